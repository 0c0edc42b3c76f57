//! `crnc verify`.

#[path = "../common/mod.rs"]
mod common;
mod limits;
mod plain;
mod protocols;
mod random;

use common::Run;

/// Runs `crnc verify` on an example protocol. The flags are split at spaces.
fn example(name: &str, flags: &str) -> Run {
    let path = format!("stdlib/protocols/{name}.crn");
    common::crnc(&["verify", &path].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>())
}

/// Runs `crnc verify` on a network or a predicate. The flags are split at spaces.
fn verify(source: &str, flags: &str) -> Run {
    common::crnc_with(
        &["verify", "-"].into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>(),
        source,
    )
}
