//! What a run reports, and when it stops.

use serde_json::json;

use crate::{MAJORITY, column, common, padded, refusal, simulate, trial, trials};

const VOTING: &str =
    "#: predicate x > y\n#: inputs x y\n#: fuel F\n#: yes x\n#: no F\nx + y -> F; F + x -> x; 2 F -> F";

#[test]
fn a_pair_reaction_needs_two_molecules() {
    for flags in ["", "--batching always", "--scheduler skewed", "--scheduler burst"] {
        let trial = trial("2 A -> B", "A=3", flags);
        assert_eq!(
            (&trial["final"], &trial["stopped"]),
            (&json!({"A": 1, "B": 1}), &json!("halted")),
            "{flags}"
        );
    }
}

#[test]
fn a_run_stops_at_once_when_nothing_can_change() {
    let idle = "A + B -> C; A -> A; 2 A -> 2 A";
    for network in [idle.to_owned(), padded(idle)] {
        let trial = trial(&network, "A=1e18", "--until 5");
        assert_eq!(
            (&trial["stopped"], &trial["time"], &trial["steps"]),
            (&json!("halted"), &json!(0.0), &json!(0))
        );
    }
    assert_eq!(trial("A -> B", "", "")["stopped"], "halted");
}

#[test]
fn a_time_limit_gives_the_counts_at_that_time() {
    for batching in ["never", "always"] {
        let trial = trial("A <=> B", "A=1000", &format!("--until 2.5 --batching {batching}"));
        assert_eq!((&trial["stopped"], &trial["time"]), (&json!("time"), &json!(2.5)));
    }
    assert_eq!(trial("A -> B", "A=1000", "--until 0")["final"], json!({"A": 1000, "B": 0}));
}

#[test]
fn growth_ends_at_the_default_budget() {
    for (start, steps) in [("X=1", 100_000_000u64), ("X=1e6", 1_000_000_000)] {
        let run = simulate("X -> 2 X", start, "--json");
        let trial = &run.json(0)["trials"][0];
        assert_eq!((&trial["stopped"], &trial["steps"]), (&json!("steps"), &json!(steps)));
        assert!(run.stderr.contains("--max-steps"));
    }
}

#[test]
fn a_seed_gives_the_same_bytes_on_any_number_of_threads() {
    for scheduler in ["stochastic", "skewed", "burst"] {
        let on = |threads: &str| {
            let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_crnc"));
            command.args(["simulate", "-e", MAJORITY, "--input", "A=30,B=20", "--trials", "13000", "--json"]);
            command.args(["--seed", "7", "--max-steps", "100", "--scheduler", scheduler]);
            command.env("RAYON_NUM_THREADS", threads).assert().success().get_output().stdout.clone()
        };
        assert!(on("1") == on("5"), "{scheduler}");
    }
}

#[test]
fn no_two_trials_are_alike_even_under_neighbouring_seeds() {
    let times =
        |seed: u32| column(&trials("A -> B", "A=3", &format!("--trials 15000 --seed {seed}")), "/time");
    let all: std::collections::BTreeSet<u64> = [1, 2].into_iter().flat_map(times).map(f64::to_bits).collect();
    assert_eq!(all.len(), 30000);
}

#[test]
fn a_drawn_seed_is_printed_and_repeats_the_run() {
    let [first, second] = [(); 2].map(|()| simulate(MAJORITY, "A=60,B=40", "--json").json(0));
    assert_ne!(first["seed"], second["seed"]);
    assert_eq!(simulate(MAJORITY, "A=60,B=40", &format!("--json --seed {}", first["seed"])).json(0), first);
}

#[test]
fn a_compiled_predicate_votes_rightly_under_every_scheduler() {
    let predicate = "x > y and (x + y) % 3 == 0";
    for (scheduler, yes, no) in [
        ("stochastic", "x=50001,y=49998", "x=50001,y=49999"),
        ("skewed", "x=51,y=48", "x=48,y=51"),
        ("burst", "x=1e18,y=999999999999999998", "x=1e18,y=999999999999999999"),
    ] {
        for (start, vote) in [(yes, true), (no, false)] {
            for trial in trials(predicate, start, &format!("--scheduler {scheduler} --trials 10 --no-check"))
            {
                assert_eq!(
                    (&trial["vote"], &trial["stopped"]),
                    (&json!(vote), &json!("halted")),
                    "{scheduler}"
                );
                assert_eq!(trial["time"].is_null(), scheduler == "burst");
            }
        }
    }
}

#[test]
fn results_read_well() {
    let goal = "#: goal B == initial(A)\n#: require A > 5\nA -> B";
    let cases = [
        (VOTING, "x=60,y=40", ""),
        (VOTING, "x=60,y=40", "--trials 200"),
        (VOTING, "x=50,y=50", "--trials 200 --until 150"),
        (VOTING, "x=60,y=40", "--max-steps 1"),
        (VOTING, "x=1e15,y=4e14", "--scheduler burst"),
        (VOTING, "x=12nM,y=10nM", "--volume 10fL"),
        (VOTING, "x=12nM,y=10nM", "--scheduler ode"),
        (VOTING, "x=3,y=2", "--trials 2 --json"),
        (goal, "A=4", ""),
    ];
    let show = |(network, start, flags): (&str, &str, &str)| {
        let run = simulate(network, start, &format!("{flags} --seed 1"));
        format!("$ simulate --input {start} {flags}\n{}{}\n", run.stderr, run.expect(0))
    };
    common::snapshot("simulate", "results", &cases.map(show).concat());
}

#[test]
fn bad_flags_are_refused_with_their_cause() {
    let cases = [
        ("A=1", "--trials 0"),
        ("A=1", "--trials 1000000001"),
        ("A=1", "--trials -3"),
        ("A=1", "--max-steps 1.5"),
        ("A=1", "--until -1"),
        ("A=1", "--until 1e301"),
        ("A=1nM", "--scheduler ode --until 3weeks"),
        ("A=1", "--until 4h"),
        ("A=1", "--scheduler burst --until 4"),
        ("A=1", "--scheduler ode --trials 2"),
        ("A=1nM", ""),
        ("A=1", "--plot run.png"),
        ("A=1", "--plot run.svg --csv run.svg"),
        ("A=1", "--csv - --json"),
        ("A=1", "--csv missing/run.csv"),
    ];
    let show =
        |(start, flags)| format!("$ simulate --input {start} {flags}\n{}", refusal("A -> B", start, flags));
    common::snapshot("simulate", "refusals", &cases.map(show).concat());
}
