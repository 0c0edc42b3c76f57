//! The predicate language, through `crnc check` and `crnc stdlib`.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod limits;
mod meaning;
mod messages;
mod stdlib;
mod tube;

/// What `check --json` says of a program.
#[track_caller]
fn check(program: &str) -> serde_json::Value {
    common::crnc_with(&["check", "-", "--json"], program).json(0)
}

/// Its value on a start.
#[track_caller]
fn value(program: &str, start: &str) -> bool {
    common::crnc(&["check", "-e", program, "--input", start, "--json"]).json(0)["value"].as_bool().unwrap()
}

/// A folder that holds these files.
fn folder<N: AsRef<str>, T: AsRef<[u8]>>(files: impl IntoIterator<Item = (N, T)>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name.as_ref());
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}
