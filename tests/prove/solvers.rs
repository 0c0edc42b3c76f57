//! Solvers that are missing or misbehave, and what is left running afterwards.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::common::root;
use crate::protocols::example;
use crate::{assert_proved, prove};

/// Wrong only from a million molecules up, where no search of small starts can save the prover.
const WRONG: &str = "#: inputs X\n#: goal A < 1e6\nX -> A";

/// A shell script in the place of a solver. `$0.pid` is a file that it may write.
struct Script(tempfile::TempDir);

impl Script {
    fn new(body: &str) -> Self {
        let script = Self(tempfile::tempdir().unwrap());
        // Written by another process: a file that a sibling test inherits open cannot be run.
        let write = Command::new("sh")
            .args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$1\" > \"$0\"", &script.path(), body])
            .status();
        assert!(write.unwrap().success());
        std::fs::set_permissions(script.path(), std::fs::Permissions::from_mode(0o755)).unwrap();
        script
    }

    fn path(&self) -> String {
        self.0.path().join("solver").to_str().unwrap().into()
    }

    fn recorded_process(&self) -> String {
        let file = PathBuf::from(self.path() + ".pid");
        eventually(|| std::fs::read_to_string(&file).is_ok_and(|text| text.ends_with('\n')));
        std::fs::read_to_string(file).unwrap().trim().into()
    }
}

#[track_caller]
fn eventually(condition: impl Fn() -> bool) {
    let waited = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        condition()
    });
    assert!(waited, "it never happened");
}

/// An orphan that was killed may stay in the table until something collects it.
fn is_gone(process: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", process]).output().unwrap().stdout;
    state.trim_ascii().is_empty() || state.trim_ascii().starts_with(b"Z")
}

fn crnc() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_crnc"));
    command.current_dir(root()).args(["prove", "stdlib/protocols/long-skip.crn"]);
    command
}

#[test]
fn a_missing_solver_is_an_error_that_says_how_to_get_one() {
    let empty = tempfile::tempdir().unwrap();
    for flags in
        [&[][..], &["--solver", "cvc5"], &["--solver", "./no/such/z3"], &["--solver", "./Cargo.toml"]]
    {
        let output = crnc().args(flags).env("PATH", empty.path()).output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]));
        assert!(String::from_utf8_lossy(&output.stderr).contains("apt install z3"));
    }
}

#[test]
fn cvc5_is_found_where_there_is_no_z3() {
    let folder = tempfile::tempdir().unwrap();
    let path = std::env::var_os("PATH").unwrap();
    let cvc5 = std::env::split_paths(&path).map(|folder| folder.join("cvc5")).find(|file| file.exists());
    std::os::unix::fs::symlink(cvc5.expect("cvc5 is on PATH"), folder.path().join("cvc5")).unwrap();
    let output = crnc().arg("--json").env("PATH", folder.path()).output().unwrap();
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!([&json["verdict"], &json["solver"]], ["correct", "cvc5"]);
}

#[test]
fn a_solver_that_misbehaves_never_gives_correct() {
    let answering =
        |answer: &str| format!("while read -r line; do case $line in *check-sat*) {answer};; esac; done");
    let edited =
        |edit: &str| format!("z3 \"$@\" | {{ n=0; while read -r line; do {edit}; echo \"$line\"; done; }}");
    for (body, reason) in [
        ("exit 0".into(), "ended without an answer"),
        ("kill -KILL $$".into(), "ended without an answer"),
        ("echo unsat".into(), "test question"),
        ("yes unsat".into(), "test question"),
        ("yes sat".into(), "answered \"sat\""),
        ("printf '\\377\\000\\033[2J(\\n'".into(), "answered"),
        (answering("echo unsat"), "test question"),
        (answering("echo unknown"), "`unknown`"),
        (answering("echo unsatisfied"), "unsatisfied"),
        (answering("echo '(error \"a ( b\")'; echo unsat"), "error"),
        (answering("echo sat; echo '((v0 1) (v1 1))'"), "does not satisfy"),
        // These pass the first test questions, and then go wrong.
        (edited("case $line in *sat) n=$((n+1)); [ $n -gt 3 ] && line=unsat;; esac"), "the solver"),
        (edited("case $line in *sat) n=$((n+1)); [ $n -gt 3 ] && line=unknown;; esac"), "`unknown`"),
    ] {
        let script = Script::new(&body);
        for network in [WRONG, &example("long-skip")] {
            let json = prove(network, &["--solver", &script.path()]);
            assert!(json["reason"].as_str().is_some_and(|text| text.contains(reason)), "{body}\n{json}");
        }
    }
}

#[test]
fn a_wrapper_around_a_real_solver_works() {
    assert_proved(&example("long-skip"), &["--solver", &Script::new("echo success; z3 \"$@\"").path()]);
}

#[test]
fn what_is_sent_is_standard_smt_lib() {
    let strict = Script::new("exec cvc5 --lang=smt2.6 --incremental --strict-parsing");
    let pedantic = Script::new("exec z3 -in smtlib2_compliant=true");
    let network =
        "#: inputs A B\n#: goal (A - B) % 3 != 7 xor abs(A - 2) < 0 xor at_most(0, A >= 0)\n3 A -> 2 A";
    for script in [strict, pedantic] {
        assert_proved(network, &["--solver", &script.path()]);
        assert_proved(&example("four-state-majority"), &["--solver", &script.path(), "--fairness", "strong"]);
    }
}

const HANGS: &str = "sleep 600 & echo $! > \"$0.pid\"; wait";

#[test]
fn a_solver_that_hangs_is_ended_with_all_that_it_started() {
    let script = Script::new(HANGS);
    let output = crnc().args(["--solver", &script.path(), "--timeout", "2"]).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stdout).contains("--timeout"));
    eventually(|| is_gone(&script.recorded_process()));
}

#[test]
fn an_interrupt_leaves_no_solver() {
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let script = Script::new(HANGS);
        let child = crnc().args(["--solver", &script.path()]).stdout(Stdio::piped()).spawn().unwrap();
        let solver = script.recorded_process();
        assert!(!is_gone(&solver));
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(130), &b""[..]));
        eventually(|| is_gone(&solver));
    }
}

#[test]
fn twenty_thousand_reactions_end_within_two_gigabytes() {
    let command = "ulimit -v 2000000; exec \"$0\" prove -e 'x % 199 == 3' --construction reference --no-check --timeout 3";
    let output = Command::new("sh").args(["-c", command, env!("CARGO_BIN_EXE_crnc")]).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(text.starts_with("correct") || text.starts_with("inconclusive: the time ran out"), "{output:?}");
}
