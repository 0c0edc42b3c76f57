//! Known protocols get their known verdicts.

use serde_json::json;

use crate::common::{self, snapshot};
use crate::{example, verify};

#[test]
fn the_examples_have_their_numbers_of_configurations() {
    for row in common::table("expected.tsv") {
        let full = example(&row[0], &format!("--input {} --no-reduce --json", row[1])).json(0);
        assert_eq!(full["configurations"].to_string(), row[3], "{row:?}");
        assert_eq!(example(&row[0], &format!("--input {} --json", row[1])).json(0)["verdict"], "correct");
    }
}

#[test]
fn the_reference_networks_have_their_numbers_of_configurations() {
    for (predicate, start, configurations) in [
        ("x < y", "x=3,y=2", 178),
        ("x % 7 == 3", "x=3", 20),
        ("x < y and x % 2 == 1", "x=1,y=1", 601),
        ("present(a) and absent(b)", "a=2,b=1,F=2", 81),
        ("x < y and x % 2 == 1", "x=3,y=3", 368_022),
    ] {
        let flags = format!("--construction reference --no-check --input {start} --no-reduce --json");
        assert_eq!(verify(predicate, &flags).json(0)["configurations"], configurations, "{predicate}");
    }
}

#[test]
fn the_wrong_examples_fail_at_their_smallest_starts() {
    for (name, start, strong) in [
        ("four-state-majority", json!({"A": 2, "B": 1}), 0),
        ("random-walk-broadcast", json!({"P0": 1, "P1": 0, "V0": 1, "V1": 1}), 0),
        ("cartesian-product", json!({"DD": 0}), 0),
        ("approximate-majority", json!({"X": 2, "Y": 1}), 1),
    ] {
        for search in ["", "--no-reduce"] {
            let result = example(name, &format!("--up-to 7 --json {search}")).json(1);
            assert_eq!(result["counterexample"]["input"], start, "{name}");
            example(name, &format!("--up-to 7 --fairness strong {search}")).expect(strong);
        }
        snapshot("verify", name, example(name, "--up-to 7").expect(1));
    }
}

#[test]
fn the_reduction_leaves_few_configurations() {
    for (predicate, flags, most) in [
        ("x > y and (x + y) % 3 == 0", "--input x=1000,y=998", 9_000),
        ("x >= 1000", "--input x=100000,F=50", 400_000),
        ("x < y and x % 2 == 1", "--input x=3,y=3 --construction reference", 20_000),
        ("x > y", "--input x=5,y=4 --amplify 0.5", 20_000),
    ] {
        let result = verify(predicate, &format!("{flags} --no-check --json")).json(0);
        assert!(result["configurations"].as_u64().unwrap() <= most, "{predicate}: {result}");
    }
}

#[test]
fn stabilizing_without_halting_is_said() {
    example("wide-targets", "--up-to 5").expect(0);
    assert_eq!(example("wide-targets", "--input X=2 --guarantee halting --json").json(1)["stabilizes"], true);
    snapshot("verify", "stabilizes", example("wide-targets", "--input X=2 --guarantee halting").expect(1));
    assert!(example("four-state-majority", "--up-to 3 --json").json(1)["stabilizes"].is_null());
}

#[test]
fn a_loop_that_meets_the_goal_but_could_leave_it_is_not_stable() {
    let network = "#: goal C == 0\n#: guarantee stable\nA <=> B\nB -> C\nC -> D\n";
    snapshot("verify", "never-stable", verify(network, "--input A=1").expect(1));
    verify(network, "--input A=1 --fairness strong").expect(0);
}

#[test]
fn a_loop_that_nothing_leaves_fails_under_strong_fairness() {
    let network = "#: inputs A\n#: predicate A > 0\n#: yes B\n#: no C\nA -> B\nB <=> C\n";
    snapshot("verify", "strong", verify(network, "--input A=1 --fairness strong").expect(1));
}

#[test]
fn a_reaction_that_changes_nothing_neither_prevents_a_halt_nor_is_starved() {
    verify("#: goal A == 0\nA -> B\nB -> B\n", "--input A=2").expect(0);
    let result = verify("#: goal true\nA <=> B\nC -> C\n", "--input A=1,C=1 --json").json(1);
    assert_eq!(result["counterexample"]["cycle"], json!(["r1", "r2", "r3"]));
}

#[test]
fn reactions_may_have_no_reactants_or_many() {
    verify("#: goal D == 2 and A == 1\n3 A + B + C -> D\n", "--input A=7,B=5,C=5").expect(0);
    let result = verify("#: goal true\n-> A\nA ->\n", "--input A=0 --max-configurations 1000 --json").json(1);
    assert_eq!(result["counterexample"]["cycle"], json!(["r1", "r2"]));
}

#[test]
fn the_promised_share_of_voters_is_checked() {
    let network = "#: inputs x\n#: predicate x >= 0\n#: yes Y\nx -> 3 Y + W\n";
    verify(network, "--input x=2 --amplify 0.25").expect(0);
    assert!(verify(network, "--input x=2 --amplify 0.24").expect(1).contains("more than the promised 0.24"));
}

#[test]
fn a_sweep_takes_every_start_that_is_not_empty() {
    let starts =
        |network, size: u32| verify(network, &format!("--up-to {size} --json")).json(0)["starts"].clone();
    assert_eq!(starts("#: inputs A B\n#: goal true\nA -> B\n", 3), 9);
    assert_eq!(starts("#: inputs A B\n#: fuel F\n#: goal true\nA + F -> B\n", 3), 10);
    assert_eq!(starts("#: inputs A B\n#: context C\n#: goal true\nA + C -> B\n", 3), 10);
    assert_eq!(starts("#: inputs A B\n#: require A > B\n#: goal true\nA -> B\n", 3), 4);
}

#[test]
fn a_sweep_gives_the_same_bytes_on_any_number_of_threads() {
    for (network, code) in
        [("#: goal B < 9\nA + C -> B\nC -> D\n", 1), ("#: goal true\nA + C -> B\nC -> D\n", 0)]
    {
        let outputs = ["1", "2", "7"].map(|threads| {
            let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_crnc"));
            command.args(["verify", "-", "--up-to", "12", "--json"]).env("RAYON_NUM_THREADS", threads);
            command.write_stdin(network).assert().code(code).get_output().stdout.clone()
        });
        assert!(outputs.iter().all(|output| *output == outputs[0]));
    }
}

#[test]
fn a_question_without_a_start_or_a_goal_is_refused() {
    let runs = [
        example("four-state-majority", ""),
        example("approximate-majority", "--input X=1,Y=1"),
        example("four-state-majority", "--up-to 0"),
        example("round-inflation", "--up-to 0"),
        example("four-state-majority", "--input A=0..3"),
        verify("A -> B\n", "--input A=1"),
    ];
    let messages = runs.map(|run| {
        assert_eq!(run.expect(2), "");
        run.stderr
    });
    snapshot("verify", "refusals", &messages.concat());
}
