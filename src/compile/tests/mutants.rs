//! The self-check must fail on broken networks. `tests/compile/mutants.rs` has the prover judge
//! every mutant; here are the faults that need one part of the self-check each.

use crate::compile::{Options, compile, self_check};
use crate::formats::Format;
use crate::network::Protocol;

/// Why the self-check refuses the network for `predicate` once `from` is replaced with `to`.
fn failure(predicate: &str, amplify: Option<&str>, from: &str, to: &str) -> String {
    let options = Options {
        amplify: amplify.map(|text| text.parse().unwrap()),
        fuse_inputs: true,
        ..Options::default()
    };
    let text = compile(predicate, &options).unwrap().protocol.write(Format::Crn).unwrap();
    assert!(text.contains(from), "{text}");
    self_check::run(&Protocol::read(&text.replace(from, to), Format::Crn).unwrap()).unwrap_err().to_string()
}

#[test]
fn a_constant_that_is_off_by_one_is_caught_at_its_boundary() {
    for (predicate, from, to, start) in [
        ("x >= 1000000000", "x >= 1000000000", "x >= 1000000001", "x=1000000000"),
        ("x >= 5000 and y % 1000003 == 42", "== 42", "== 43", "x="),
        ("1234*x - 987*y >= 432100", ">= 432100", "> 432100", "x="),
    ] {
        let message = failure(predicate, None, from, to);
        assert!(message.contains("failed its self-check") && message.contains(start), "{message}");
    }
}

#[test]
fn a_broken_promise_of_amplification_is_caught() {
    assert!(failure("8x >= y", Some("0.5"), "#: amplify 0.5", "#: amplify 0.01").contains("0.01"));
}
