//! Running the built `crnc` as a user would.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::path::{Path, PathBuf};

/// What a command did.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Standard output, after checking the exit code.
    #[track_caller]
    pub fn expect(&self, code: i32) -> &str {
        assert_eq!(self.code, code, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        &self.stdout
    }

    #[track_caller]
    pub fn json(&self, code: i32) -> serde_json::Value {
        serde_json::from_str(self.expect(code)).expect("standard output is JSON")
    }
}

pub fn root() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
}

/// Runs `crnc` in the project's root.
pub fn crnc(arguments: &[&str]) -> Run {
    crnc_in(&root(), arguments, b"")
}

/// Runs `crnc` in the project's root, with this standard input.
pub fn crnc_with(arguments: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    crnc_in(&root(), arguments, stdin.as_ref())
}

pub fn crnc_in(folder: &Path, arguments: &[&str], stdin: &[u8]) -> Run {
    finish(
        assert_cmd::Command::new(env!("CARGO_BIN_EXE_crnc"))
            .current_dir(folder)
            .args(arguments)
            .write_stdin(stdin),
    )
}

/// Runs a bash script with `crnc` on its PATH. Its standard error goes to standard output.
pub fn shell(folder: &Path, script: &str) -> Run {
    let binaries = Path::new(env!("CARGO_BIN_EXE_crnc")).parent().expect("a file is in a folder");
    let script = format!("exec 2>&1; PATH='{}':$PATH\n{script}", binaries.display());
    finish(assert_cmd::Command::new("bash").current_dir(folder).args(["-c", &script]))
}

fn finish(command: &mut assert_cmd::Command) -> Run {
    let output = command.output().expect("the command starts");
    Run {
        code: output.status.code().expect("it was not killed by a signal"),
        stdout: String::from_utf8(output.stdout).expect("standard output is UTF-8"),
        stderr: String::from_utf8(output.stderr).expect("standard error is UTF-8"),
    }
}

/// The rows of a table in `tests/data`, without its heading.
pub fn table(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(root().join("tests/data").join(name)).expect("the table exists");
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// Compares `text` with `snapshots/<folder>/<name>.snap`. `INSTA_UPDATE=always` rewrites it.
#[track_caller]
pub fn snapshot(folder: &str, name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(root().join("snapshots").join(folder));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
