//! Budgets, and the edges of what a number holds.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::{padded, refusal, simulate, trial};

#[test]
fn a_budget_is_met_exactly() {
    for network in ["A -> B".to_owned(), padded("A -> B")] {
        for batching in ["never", "always", "auto"] {
            for (budget, stopped, steps) in [
                (0, "steps", 0),
                (99_999, "steps", 99_999),
                (100_000, "halted", 100_000),
                (100_001, "halted", 100_000),
            ] {
                let trial = trial(&network, "A=1e5", &format!("--max-steps {budget} --batching {batching}"));
                assert_eq!((&trial["stopped"], &trial["steps"]), (&json!(stopped), &json!(steps)));
                assert_eq!(trial["final"]["B"], steps);
            }
        }
    }
    for (budget, stopped) in [(1, "steps"), (2, "halted")] {
        let flags = format!("--scheduler burst --max-steps {budget}");
        assert_eq!(trial("A -> B; B -> C", "A=1", &flags)["stopped"], stopped);
    }
}

#[test]
fn the_largest_counts_are_exact() {
    let trial = trial("A + B -> 2 C", "A=1e18,B=1e18", "--max-steps 123456789012");
    let left = 10u64.pow(18) - 123_456_789_012;
    assert_eq!(trial["final"], json!({"A": left, "B": left, "C": 246_913_578_024u64}));
}

#[test]
fn a_stoichiometry_of_1e18_works_until_a_count_is_too_large() {
    let network = "A -> 1000000000000000000 B";
    for batching in ["never", "always"] {
        let flags = format!("--batching {batching}");
        assert_eq!(trial(network, "A=9", &flags)["final"]["B"], 9 * 10u64.pow(18));
        assert!(refusal(network, "A=10", &flags).contains("`B` passes the limit of 9.2e18"));
    }
    let burst = simulate(network, "A=1e18", "--scheduler burst --json");
    assert!(burst.expect(0).contains(&format!("\"B\":{}}}", 10u128.pow(36))));
    let twice = "A -> 1000000000000000000 B; B -> 1000000000000000000 C";
    assert!(refusal(twice, "A=1e18", "--scheduler burst").contains("3.4e38"));
}

#[test]
fn a_reaction_that_needs_1e18_molecules_takes_no_time_to_weigh() {
    let network = "1000000000000000000 A -> B";
    assert_eq!(trial(network, "A=999999999999999999", "")["stopped"], "halted");
    assert_eq!(trial(network, "A=1e18", "--until 1e9")["stopped"], "time");
    assert_eq!(trial(network, "A=1e18", "--scheduler burst")["final"], json!({"A": 0, "B": 1}));
    assert!(refusal(network, "A=1e18", "").contains("too small"));
}

#[test]
fn extreme_rates_only_change_the_time() {
    for network in
        [|k: &str| format!("A + B -> C [k = {k}]"), |k: &str| padded(&format!("A + B -> C [k = {k}]"))]
    {
        let time = |k: &str| trial(&network(k), "A=1e6,B=2e6", "")["time"].as_f64().unwrap();
        assert!((20.0..100.0).contains(&(time("1e300") * 1e300)));
        assert!((20.0..100.0).contains(&(time("1e-300") * 1e-300)));
    }
    assert!(refusal("A -> B [k = 0]", "A=1", "").contains("above 0"));
    assert_eq!(trial("A -> B [k = 1e300]; B -> C [k = 1e-300]", "A=1000", "")["final"]["C"], 1000);
    assert!(
        refusal("A -> B [k = 1e300]; B -> C [k = 1e-300]", "A=1e18", "").contains("`A -> B` is too large")
    );
    assert_eq!(trial("A -> B [k = 1e300]", "A=1e18", "--max-steps 1e9")["final"]["B"], 1_000_000_000);
}

#[test]
fn twenty_thousand_reactions_run_under_each_scheduler() {
    let chain: String = (0..20_000).map(|link| format!("S{link} -> S{}\n", link + 1)).collect();
    for scheduler in ["stochastic", "skewed", "burst"] {
        let flags = format!("--scheduler {scheduler}");
        assert_eq!(trial(&chain, "S0=5", &flags)["final"]["S20000"], 5);
        let flags = format!("{flags} --construction reference --no-check");
        assert_eq!(trial("x % 199 == 3", "x=1993", &flags)["vote"], true);
    }
    let solved = simulate(&chain, "S0=1000", "--scheduler ode --until 2 --json").json(0);
    assert!((solved["final"]["S2"].as_f64().unwrap() - 2000.0 * (-2f64).exp()).abs() < 1e-3);
    let flags = "--construction reference --no-check --scheduler ode --until 1 --json";
    let solved = simulate("x % 199 == 3", "x=1000", flags).json(0);
    assert!((solved["final"]["x"].as_f64().unwrap() - 1000.0 * (-1f64).exp()).abs() < 1e-3);
}

#[test]
fn a_billion_trials_start_to_print_at_once_and_end_with_the_pipe() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_crnc"));
    command.args(["simulate", "-e", "A -> B", "--input", "A=1", "--trials", "1e9", "--seed", "1", "--json"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let lines: Vec<_> =
        BufReader::new(child.stdout.take().unwrap()).lines().take(4).map(Result::unwrap).collect();
    assert!(lines[3].contains(r#""stopped":"halted""#));
    assert!(child.wait().unwrap().success());
}
