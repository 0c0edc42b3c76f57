//! Tables, worst runs, plots, refusals and limits.

use serde_json::json;

use crate::common::snapshot;
use crate::{close, example, point, runtime, time};

#[test]
fn tables_and_worst_runs_read_well() {
    for (snapshot_name, name, flags) in [
        ("range", "many-pitfalls", "--input X=0..12"),
        ("up-to", "leader-majority", "--up-to 7"),
        ("worst-run", "long-skip", "--input X=3 --worst-run"),
        ("unbounded", "leader-majority", "--input X0=3,X1=2 --policy full --worst-run"),
    ] {
        snapshot("runtime", snapshot_name, runtime(&example(name), flags).expect(0));
    }
}

#[test]
fn up_to_gives_the_worst_start_of_each_size() {
    let points =
        |flags| runtime(&example("leader-majority"), flags).json(0)["points"].as_array().unwrap().clone();
    let (worst, all) = (points("--up-to 6 --json"), points("--input X0=0..6,X1=0..6 --json"));
    assert_eq!(all.len(), 42);
    assert_eq!(
        worst.iter().map(|point| point["n"].as_u64().unwrap()).collect::<Vec<_>>(),
        [2, 3, 4, 5, 6, 7]
    );
    for point in worst {
        let rivals = all.iter().filter(|rival| rival["n"] == point["n"]);
        assert!(close(
            time(&point["adversarial"]),
            rivals.map(|it| time(&it["adversarial"])).fold(0.0, f64::max)
        ));
        assert!(all.contains(&point));
    }
}

#[test]
fn a_wrong_start_ends_the_table_with_its_counterexample() {
    let network = example("four-state-majority");
    let result = runtime(&network, "--input A=0..5,B=1 --json").json(1);
    assert_eq!(result["points"].as_array().unwrap().len(), 2);
    assert_eq!(result["counterexample"]["input"], json!({"A": 2, "B": 1}));
    assert!(runtime(&network, "--input A=2,B=1").expect(1).starts_with("incorrect"));
}

#[test]
fn without_stages_the_policy_is_chosen_and_named() {
    let network = example("narrow-targets").replace("#: stage finish", "");
    let result = runtime(&network, "--input X=3 --json").json(0);
    assert_eq!((&result["policy"], time(&result["points"][0]["adversarial"])), (&json!("optimal"), 5.0));
    assert_eq!(
        point(&network, "--input X=3 --policy declared"),
        point(&network, "--input X=3 --policy full")
    );
    assert!(runtime(&chain(30), "--input S0=1").expect(0).contains("escaping policy"));
}

fn chain(reactions: usize) -> String {
    let steps: String = (0..reactions).map(|at| format!("S{at} -> S{}\n", at + 1)).collect();
    format!("#: goal S{reactions} == 1\n{steps}")
}

#[test]
fn the_optimal_policy_is_refused_past_its_limit() {
    assert!(close(time(&point(&chain(14), "--input S0=1 --policy optimal")["adversarial"]), 14.0));
    let refused = runtime(&chain(19), "--input S0=1 --policy optimal");
    assert!(refused.expect(2).is_empty() && refused.stderr.contains("limit of 1000000"));
}

#[test]
fn large_networks_and_counts_are_timed() {
    assert!(close(time(&point(&chain(20_000), "--input S0=1")["stochastic"]), 20_000.0));
    let point = point("#: goal A == 0\nA -> 1000000000000000000 B\n", "--input A=2,B=1e18");
    assert!(close(time(&point["adversarial"]), 1.5));
    assert_eq!(point["n"], 1_000_000_000_000_000_002u64);
}

#[test]
fn the_budget_ends_a_range_after_the_points_that_it_allows() {
    let run = runtime(&example("narrow-targets"), "--input X=1..20 --max-configurations 10 --json");
    assert_eq!(run.json(3)["points"].as_array().unwrap().len(), 4);
    assert!(run.stderr.contains("--max-configurations"));
}

#[test]
fn the_plot_has_both_times() {
    let folder = tempfile::tempdir().unwrap();
    let network = crate::common::root().join("stdlib/protocols/many-pitfalls.crn");
    let arguments = ["runtime", network.to_str().unwrap(), "--input", "X=1..9", "--plot", "out.svg"];
    crate::common::crnc_in(folder.path(), &arguments, b"").expect(0);
    let svg = std::fs::read_to_string(folder.path().join("out.svg")).unwrap();
    assert!(svg.contains("<svg") && svg.contains("adversarial") && svg.contains("stochastic"));
}

#[test]
fn what_has_no_runtime_is_refused() {
    let runs = [
        runtime("#: goal true\n3 A -> B\n", "--input A=3"),
        runtime("#: goal true\n-> B\n", "--input B=3"),
        runtime("A -> B\n", "--input A=3"),
        runtime("#: goal true\nA -> B\n", "--input A=0..1e18"),
        runtime("#: goal true\nA -> B\n", "--input A=0..3,B=2nM"),
        runtime("#: goal true\nA -> B\n", "--input A=0..3 --volume 1fL"),
        runtime(&example("leader-majority"), "--input X0=2..2,X1=2"),
        runtime(&example("leader-majority"), "--up-to 3 --plot no/such/folder.svg"),
    ];
    let messages = runs.map(|run| {
        assert_eq!(run.expect(2), "");
        run.stderr
    });
    snapshot("runtime", "refusals", &messages.concat());
}
