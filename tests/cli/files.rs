//! Reading and writing files, and what a fault leaves behind.

use std::fs;
use std::path::Path;

use crate::common::{Run, crnc_in, shell};

const OLD: &str = "what was there before";

fn compile(folder: &Path, arguments: &[&str]) -> Run {
    crnc_in(folder, &[&["compile", "--no-check"], arguments].concat(), b"")
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn the_extension_picks_the_format_in_any_letter_case() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("a.JSON", "{"), ("a.xml", "<?xml"), ("a.Crn", "#"), ("a", "#")] {
        assert_eq!(compile(folder.path(), &["-e", "x > y", "-o", name]).expect(0), "");
        assert!(fs::read_to_string(folder.path().join(name)).unwrap().starts_with(start), "{name}");
    }
}

#[test]
fn an_input_is_never_written_over() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.pred"), "use \"defs\"\ndecide more(x, y)").unwrap();
    fs::write(folder.path().join("defs"), "def more(a, b) = a > b").unwrap();
    for target in ["main.pred", "./main.pred", "defs"] {
        let run = compile(folder.path(), &["main.pred", "--emit", "crn", "-o", target]);
        assert!(run.code == 2 && run.stderr.contains("it is an input"), "{run:?}");
    }
    if cfg!(target_os = "linux") {
        shell(folder.path(), "crnc compile - --emit crn -o main.pred < main.pred").expect(2);
    }
    assert_eq!(fs::read_to_string(folder.path().join("defs")).unwrap(), "def more(a, b) = a > b");
}

#[test]
fn a_refusal_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("out.crn"), OLD).unwrap();
    compile(folder.path(), &["-e", "x * y > 1", "-o", "out.crn"]).expect(2);
    let missing = compile(folder.path(), &["-e", "x > y", "-o", "nowhere/out.crn"]);
    assert!(missing.code == 2 && missing.stderr.contains("there is no folder nowhere"), "{missing:?}");
    assert_eq!(fs::read_to_string(folder.path().join("out.crn")).unwrap(), OLD);
    assert_eq!(names(folder.path()), ["out.crn"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_runs_out_of_room_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("out.json"), OLD).unwrap();
    let run =
        shell(folder.path(), "trap '' XFSZ; ulimit -f 1; crnc compile -e 'x >= 1e9' --no-check -o out.json");
    assert!(run.code == 2 && run.stdout.contains("cannot write out.json"), "{run:?}");
    assert_eq!(fs::read_to_string(folder.path().join("out.json")).unwrap(), OLD);
    assert_eq!(names(folder.path()), ["out.json"]);
    let full = shell(folder.path(), "crnc compile -e 'x > y' > /dev/full");
    assert!(full.code == 2 && full.stdout.contains("cannot write to standard output"), "{full:?}");
}

#[cfg(unix)]
#[test]
fn a_link_keeps_pointing_at_the_new_file() {
    let folder = tempfile::tempdir().unwrap();
    let script = "echo old > real.crn; chmod 640 real.crn; ln -s real.crn link.crn; crnc compile -e 'A -> B' -o link.crn; test -L link.crn && ls -l real.crn && cat real.crn";
    let run = shell(folder.path(), script);
    assert!(run.expect(0).starts_with("-rw-r-----") && run.stdout.contains("A -> B"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_no_error() {
    let run = shell(
        Path::new("."),
        "set -o pipefail; crnc compile -e 'x % 150 == 1' --construction reference --no-check 2>/dev/null | head -c 1",
    );
    assert_eq!(run.expect(0), "#");
}

#[test]
fn a_file_is_taken_up_to_its_limit() {
    let folder = tempfile::tempdir().unwrap();
    for (spaces, code) in [(16_000_000 - 5, 0), (16_000_000 - 4, 2)] {
        fs::write(folder.path().join("wide.pred"), format!("x > y{}", " ".repeat(spaces))).unwrap();
        let run = compile(folder.path(), &["wide.pred"]);
        assert!(run.code == code && run.stderr.contains("limit of 16 MB") == (code == 2), "{}", run.stderr);
    }
    fs::File::create(folder.path().join("huge.crn")).unwrap().set_len(256_000_001).unwrap();
    assert!(compile(folder.path(), &["huge.crn"]).stderr.contains("limit of 256 MB"));
}
