//! Budgets, huge counts and large networks.

use serde_json::json;

use crate::common::snapshot;
use crate::{example, verify};

#[test]
fn the_budget_is_exact() {
    let run =
        |most: u32| example("long-skip", &format!("--input X=10 --no-reduce --max-configurations {most}"));
    run(196).expect(0);
    snapshot("verify", "inconclusive", run(195).expect(3));
}

#[test]
fn endless_growth_is_inconclusive() {
    for network in ["#: goal true\nX -> 2 X\n", "#: goal true\n-> X\n"] {
        let run = verify(network, "--input X=1 --max-configurations 50000 --json");
        assert_eq!(run.json(3)["configurations"], 50_000);
        assert!(run.stderr.contains("--max-configurations"));
    }
}

#[test]
fn a_certain_failure_is_found_in_an_endless_graph() {
    for flags in ["", "--no-reduce", "--fairness strong", "--guarantee stable"] {
        let flags = format!("--input X=1 --max-configurations 100000 --json {flags}");
        let halt = verify("#: goal X > 0\nX -> 2 X\nX ->\n", &flags).json(1);
        assert_eq!(halt["counterexample"]["prefix"], json!(["r2"]));
        let livelock = verify("#: goal X > 0\nX -> 2 X\nX -> A\nA <=> B\n", &flags).json(1);
        assert!(livelock["configurations"].as_u64().unwrap() < 50_000);
        assert!(livelock["counterexample"]["cycle"][1].is_string());
    }
}

#[test]
fn an_endless_start_does_not_hide_a_later_failure() {
    let network = "#: inputs X A\n#: goal B == 0\nX -> 2 X\n2 A -> B\n";
    let result = verify(network, "--up-to 2 --max-configurations 1000 --json").json(1);
    assert_eq!(result["counterexample"]["input"], json!({"X": 0, "A": 2}));
    verify(network, "--up-to 1 --max-configurations 1000").expect(3);
}

#[test]
fn a_huge_sweep_stops_at_its_first_failure() {
    let result = example("four-state-majority", "--up-to 1e18 --json").json(1);
    assert_eq!(result["counterexample"]["input"], json!({"A": 2, "B": 1}));
}

#[test]
fn counts_widen_past_64_bits() {
    let network = |goal| format!("#: goal {goal}\nA -> 1000000000000000000 B + C\n");
    let flags = "--input A=40,C=1e18 --no-reduce --json";
    assert_eq!(verify(&network("B / 40 == 1e18 and C - 40 == 1e18"), flags).json(0)["configurations"], 41);
    assert!(verify(&network("B == 0"), "--input A=40").expect(1).contains("40000000000000000000 B"));
    let huge = "#: goal A == 0 and B == 1\n1000000000000000000 A -> B\n";
    verify(huge, "--input A=1e18").expect(0);
    verify(huge, "--input A=999999999999999999").expect(1);
}

#[test]
fn many_species_widen_without_losing_a_configuration() {
    let grow = |at| format!("A{at} -> 1000 B{at} + 70000 C{at} + A{}\nA{at} -> A{}\n", at + 1, at + 1);
    let network = format!("#: goal A10 == 1 and C9 == 70 B9\n{}", (0..10).map(grow).collect::<String>());
    assert_eq!(verify(&network, "--input A0=1 --no-reduce --json").json(0)["configurations"], 2047);
}

#[test]
fn a_long_prefix_has_repeats() {
    let found = |count: u32| verify("#: goal B == 0\nA -> B\n", &format!("--input A={count} --json")).json(1);
    assert_eq!(found(2)["counterexample"], json!({"input": {"A": 2}, "prefix": ["r1", "r1"], "cycle": []}));
    assert_eq!(found(50_000)["counterexample"]["repeats"], json!([50_000]));
}

#[test]
fn a_chain_of_20000_reactions_is_decided_and_its_failure_is_brief() {
    let chain: String = (0..20_000).map(|at| format!("S{at} -> S{}\n", at + 1)).collect();
    let right = verify(&format!("#: goal S20000 == 1\n{chain}"), "--input S0=1 --json").json(0);
    assert_eq!(right["configurations"], 20_001);
    let wrong = verify(&format!("#: goal S20000 == 0\n{chain}"), "--input S0=1");
    assert!(wrong.expect(1).lines().count() < 80);
}

#[test]
fn a_fair_loop_is_found_among_thousands_of_applicable_reactions() {
    let reaction = |at| format!("S{} + S{} -> S{} + S{}\n", at % 7, at / 7 % 7, at / 49 % 7, at / 343);
    let network = format!("#: goal true\n{}", (0..2401).map(reaction).collect::<String>());
    let result = verify(&network, "--input S0=1,S1=1,S2=1,S3=1,S4=1,S5=1,S6=1 --json").json(1);
    assert!(result["counterexample"]["cycle"][0].is_string());
}
