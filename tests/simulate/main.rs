//! `crnc simulate`, under each scheduler.

#[path = "../common/mod.rs"]
mod common;
mod distributions;
mod files;
mod limits;
mod ode;
mod runs;
mod statistics;
mod tube;

use serde_json::Value;

const MAJORITY: &str = "A + B -> 2 U; A + U -> 2 A; B + U -> 2 B";

/// Runs a network or a predicate from a start, with flags that are separated by spaces.
fn simulate(source: &str, start: &str, flags: &str) -> common::Run {
    let mut arguments = vec!["simulate", "-", "--input", start];
    arguments.extend(flags.split_whitespace());
    common::crnc_with(&arguments, source)
}

/// The trials of a seeded run.
#[track_caller]
fn trials(source: &str, start: &str, flags: &str) -> Vec<Value> {
    let seed = if flags.contains("--seed") { "" } else { "--seed 1" };
    let mut document = simulate(source, start, &format!("{flags} {seed} --json")).json(0);
    serde_json::from_value(document["trials"].take()).unwrap()
}

#[track_caller]
fn trial(source: &str, start: &str, flags: &str) -> Value {
    trials(source, start, flags).remove(0)
}

/// The number at a JSON pointer in each trial.
#[track_caller]
fn column(trials: &[Value], pointer: &str) -> Vec<f64> {
    trials.iter().map(|trial| trial.pointer(pointer).and_then(Value::as_f64).unwrap()).collect()
}

/// The same network with enough idle reactions that it is simulated as a large one.
fn padded(network: &str) -> String {
    (0..70).fold(network.to_owned(), |text, index| format!("{text}\nidle{index} -> idle"))
}

/// The message of a refusal.
#[track_caller]
fn refusal(source: &str, start: &str, flags: &str) -> String {
    let run = simulate(source, start, flags);
    assert_eq!(run.expect(2), "");
    run.stderr
}
