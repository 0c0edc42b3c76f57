//! `crnc runtime`.

#[path = "../common/mod.rs"]
mod common;
mod known;
mod orders;
#[allow(dead_code, reason = "the tests of `verify` use the rest")]
#[path = "../verify/plain.rs"]
mod plain;
mod random;
mod usage;

use common::Run;
use serde_json::Value;

/// Runs `crnc runtime` on a network or a predicate. The flags are split at spaces.
fn runtime(source: &str, flags: &str) -> Run {
    common::crnc_with(
        &["runtime", "-"].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>(),
        source,
    )
}

/// The text of an example protocol.
fn example(name: &str) -> String {
    std::fs::read_to_string(common::root().join(format!("stdlib/protocols/{name}.crn"))).unwrap()
}

/// The only point of a run.
fn point(source: &str, flags: &str) -> Value {
    runtime(source, &format!("{flags} --json")).json(0)["points"][0].clone()
}

/// A time from JSON. Unbounded is infinite.
fn time(value: &Value) -> f64 {
    if value == "unbounded" { f64::INFINITY } else { value.as_f64().expect("a time") }
}

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.min(b)
}
