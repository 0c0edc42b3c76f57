//! `crnc prove`, through the binary and the real solvers.

#[path = "../common/mod.rs"]
mod common;
mod compiled;
mod goals;
mod protocols;
mod random;
mod replay;
#[cfg(unix)]
mod solvers;

use serde_json::Value;

/// The JSON verdict, which agrees with the exit code. A proof that the search had to overrule is a
/// false proof, and fails the test even though the user would have been told `incorrect`.
#[track_caller]
fn prove(network: &str, flags: &[&str]) -> Value {
    let run = common::crnc_with(&[&["prove", "-", "--json"], flags].concat(), network);
    let context = format!("{network}\n{flags:?}\n{}{}", run.stdout, run.stderr);
    assert!(!run.stderr.contains("made a proof"), "{context}");
    let json: Value = serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{context}"));
    let verdict = ["correct", "incorrect", "", "inconclusive"].get(run.code as usize);
    assert_eq!(json["verdict"].as_str().as_ref(), verdict, "{context}");
    json
}

#[track_caller]
fn assert_proved(network: &str, flags: &[&str]) {
    let json = prove(network, flags);
    assert_eq!(json["verdict"], "correct", "{network}\n{flags:?}\n{json}");
}

/// The counterexample, after a replay that shares no code with the product.
#[track_caller]
fn refutation(network: &str, flags: &[&str]) -> Value {
    let json = prove(network, flags);
    assert_eq!(json["verdict"], "incorrect", "{network}\n{flags:?}\n{json}");
    replay::check(network, &json["counterexample"]);
    json["counterexample"].clone()
}

/// Whether `verify` finds a failure among the starts of at most `size` molecules.
fn search_fails(network: &str, size: &str, flags: &[&str]) -> bool {
    let search = ["verify", "-", "--up-to", size, "--max-configurations", "2000"];
    common::crnc_with(&[&search, flags].concat(), network).code == 1
}

/// The seeds of a property test: `usual` many, or as many as `CRNC_PROVE_SEEDS` says.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CRNC_PROVE_SEEDS").map_or(usual, |count| count.parse().expect("a count"))
}
