//! The example protocols, and small networks that each aim at one step of the argument.

use serde_json::json;

use crate::common::{crnc, crnc_with, root, snapshot};
use crate::{assert_proved, prove, refutation};

const STRONG: &[&str] = &["--fairness", "strong"];

pub fn example(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("stdlib/protocols/{name}.crn"))).expect("the example exists")
}

/// A network from its directives and reactions, both separated by `;`.
fn network(directives: &str, reactions: &str) -> String {
    directives.split(';').map(|directive| format!("#: {}\n", directive.trim())).collect::<String>()
        + reactions
}

#[test]
fn the_right_examples_are_proved_by_both_solvers() {
    let names = "distracted-epidemic leader-majority long-skip many-pitfalls narrow-targets round-inflation \
                 vote-amplifier wide-targets";
    for name in names.split(' ') {
        assert_proved(&example(name), &["--solver", "z3"]);
        assert_proved(&example(name), &["--solver", "cvc5", "--fairness", "strong"]);
    }
}

#[test]
fn wide_targets_stabilizes_and_never_halts() {
    let proved = prove(&example("wide-targets"), &[]);
    assert!(proved["proved"].as_str().unwrap().contains("stabilizes"));
    assert_ne!(refutation(&example("wide-targets"), &["--guarantee", "halting"])["cycle"], json!([]));
}

#[test]
fn three_examples_need_strong_fairness() {
    for name in ["four-state-majority", "random-walk-broadcast", "cartesian-product"] {
        assert_proved(&example(name), STRONG);
        assert_proved(&example(name), &["--fairness", "strong", "--solver", "cvc5", "--guarantee", "stable"]);
        assert_ne!(refutation(&example(name), &[])["cycle"], json!([]));
    }
    assert_eq!(refutation(&example("four-state-majority"), &[])["input"], json!({"A": 2, "B": 1}));
    refutation(&example("approximate-majority"), STRONG);
}

#[test]
fn failures_that_need_a_large_start_are_found_at_the_smallest() {
    let race = network("inputs X; goal A != 123456789 or B != 1000", "X -> A; X -> B");
    let found = refutation(&race, &[]);
    assert_eq!(found["input"], json!({"X": 123_457_789}));
    assert_eq!(found["repeats"], json!([123_456_789, 1000]));

    let livelock = network("inputs X; goal true", "1000000 X -> A; A -> B; B -> A");
    for flags in [&[], STRONG] {
        assert_eq!(refutation(&livelock, flags)["input"], json!({"X": 1_000_000}));
    }
    assert_proved(&livelock, &["--guarantee", "stable"]);
    refutation(&livelock, &["--guarantee", "stable", "--goal", "B == 0"]);
}

#[test]
fn strong_fairness_is_not_assumed_of_weak_runs_at_large_starts() {
    let late = example("four-state-majority") + "#: require A >= 2000 and B >= 1000\n";
    assert_proved(&late, STRONG);
    assert_ne!(prove(&late, &[])["verdict"], "correct");
}

#[test]
fn a_goal_that_holds_on_every_fair_run_need_not_be_stable() {
    // C is gone in the end on each run, but as long as the loop turns it can come back.
    let lapsing = network(
        "inputs X; context A; require X >= 5000; goal C == 0; guarantee stable",
        "A -> B; B -> A; B -> D; D -> C; C ->",
    );
    assert_ne!(prove(&lapsing, &[])["verdict"], "correct");
    assert_proved(&lapsing, STRONG);
}

#[test]
fn growth_is_never_taken_for_a_halt() {
    for reactions in ["-> A", "X -> 2 X", "X -> X + A; A ->", "-> A; A -> ; X -> 2 X; 2 X -> X"] {
        let growing = network("inputs X; species X; goal X >= initial(X) or X > 0", reactions);
        for fairness in ["weak", "strong"] {
            assert_ne!(prove(&growing, &["--fairness", fairness])["verdict"], "correct", "{reactions}");
            assert_proved(&growing, &["--fairness", fairness, "--guarantee", "stable"]);
        }
    }
    // A random walk may drift off for ever, though 0 stays reachable.
    assert_ne!(prove(&network("inputs X; goal X == 0", "X -> 2 X; X ->"), STRONG)["verdict"], "correct");
}

#[test]
fn reactions_may_be_wide_or_change_nothing() {
    assert_proved(
        &network("inputs A B; goal A == initial(A) % 3", "3 A + B -> B; 3 A -> ; A -> A; A + B -> B + A"),
        &[],
    );
    let huge =
        network("inputs A; goal A == initial(A) % 1e18", "1000000000000000000 A -> 1000000000000000000 B");
    assert_proved(&huge, &[]);
    assert_eq!(refutation(&huge, &["--goal", "B == 0"])["input"], json!({"A": 1_000_000_000_000_000_000u64}));
}

#[test]
fn first_and_last_firings_count() {
    assert_proved(&network("inputs A; goal A == min(initial(A), 2)", "3 A -> 2 A"), &[]);
    assert_proved(&network("inputs A; require A <= 4; goal B == 0", "5 A -> 4 A + B"), &[]);
    refutation(&network("inputs A; require A <= 5000; goal B == 0", "5000 A -> 4999 A + B"), &[]);
}

#[test]
fn the_starts_are_those_that_verify_takes() {
    // The empty tube is left out, but the empty input is not, beside fuel or a context.
    assert_proved(&network("inputs A; goal B > 0", "A -> B"), &[]);
    assert_eq!(
        refutation(&network("inputs A; fuel F; goal B > 0", "A -> B; F ->"), &[])["input"],
        json!({"A": 0, "F": 1})
    );
    assert_eq!(
        refutation(&network("inputs A; context C; goal B > 0", "A -> B; C ->"), &[])["input"],
        json!({"A": 0})
    );
    // Without declared inputs, any species may be in a start.
    assert_proved(&network("inputs A; goal B == initial(A)", "A -> B"), &[]);
    assert_eq!(refutation(&network("goal B == initial(A)", "A -> B"), &[])["input"], json!({"B": 1}));
    // A starting count includes the context, and the fuel may be any amount.
    assert_proved(&network("inputs A; context 2 A; goal B == initial(A) and B >= 2", "A -> B"), &[]);
    assert_eq!(
        refutation(&network("inputs A; fuel F; goal B < 70000", "F -> B; A ->"), &[])["input"]["F"],
        70_000
    );
}

#[test]
fn nothing_to_prove_is_an_error() {
    for (directives, cause) in
        [("inputs A; require A < 0; goal false", "has no start"), ("inputs A", "does not say")]
    {
        let run = crnc_with(&["prove", "-"], network(directives, "A -> B"));
        assert_eq!(run.expect(2), "");
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
    for timeout in ["-1", "soon", "nan"] {
        crnc(&["prove", "stdlib/protocols/long-skip.crn", "--timeout", timeout]).expect(2);
    }
}

#[test]
fn the_promise_of_amplification_is_part_of_the_proof() {
    let waste = network(
        "inputs x; fuel F; require x < 2000; predicate true; yes Y; no N",
        "F -> Y; 1000 x -> W; N ->; x -> Y",
    );
    assert_proved(&waste, &[]);
    assert_proved(&waste, &["--amplify", "0.5"]);
    assert_eq!(refutation(&waste, &["--amplify", "0.49"])["input"], json!({"x": 1000, "F": 1}));
}

#[test]
fn each_verdict_reads_well() {
    let mut text = String::new();
    for (network, flags, code) in [
        (example("leader-majority"), &[][..], 0),
        (example("four-state-majority"), STRONG, 0),
        (network("inputs X; goal A < 1e6", "2 X -> A"), &[], 1),
        (network("inputs X; goal true", "X -> 2 X"), &[], 3),
        (example("long-skip"), &["--timeout", "0"], 3),
    ] {
        let arguments = [&["prove", "-"], flags].concat();
        text += &format!("$ crnc {}\n{}\n", arguments.join(" "), crnc_with(&arguments, network).expect(code));
    }
    // Which configuration a suspect has reached is up to the solver.
    let (before, after) = text.split_once("reaches").expect("a suspect");
    snapshot(
        "prove",
        "verdicts",
        &format!("{before}reaches ...{}", &after[after.find(" and fires").unwrap()..]),
    );
}
