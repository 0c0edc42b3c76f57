//! What all commands share: starts, files, help, the manual and the package.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod manual;
mod package;

use common::{crnc, snapshot};

#[test]
fn a_start_may_be_written_in_many_ways() {
    let decides = |input: &str| {
        crnc(&["check", "-e", r#""IL 6" + "a,b=c" == 1000 + y"#, "--json", "--input", input]).json(0)["value"]
            .clone()
    };
    for input in ["IL 6=1000", " IL 6 = 1e3 , y=0,", r#""IL 6"=1_000"#, r#""a,b=c"=1001.0,y=1,F=7"#] {
        assert_eq!(decides(input), true, "{input}");
    }
    assert_eq!(decides(""), false);
}

#[test]
fn a_starting_count_is_taken_up_to_its_limit() {
    let run = |input| crnc(&["simulate", "-e", "x > y", "--scheduler", "burst", "--json", "--input", input]);
    assert_eq!(run("x=1e18,y=999999999999999999").json(0)["trials"][0]["vote"], true);
    assert!(run("x=1000000000000000001").stderr.contains("limit of 1e18"));
}

#[test]
fn a_volume_turns_concentrations_into_counts() {
    let run = crnc(&[
        "simulate",
        "-e",
        "A -> B",
        "--input",
        "A=10nM",
        "--volume",
        "100µL",
        "--scheduler",
        "burst",
        "--json",
    ]);
    assert_eq!(run.json(0)["trials"][0]["final"]["B"], 602_214_076_000u64);
}

#[test]
fn each_bad_start() {
    let cases: [&[&str]; 17] = [
        &["sik=3"],
        &["sick=3,sick=4"],
        &["sick=-1,healthy=1.5"],
        &["sick=1,000"],
        &["sick"],
        &["sick="],
        &["sick=3 healthy=2"],
        &["sick=many"],
        &["sick=1e19"],
        &["F=0"],
        &["sick=1..5"],
        &["sick=3,healthy=2nM"],
        &["sick=3nm"],
        &["sick=3nM"],
        &["sick=3mM", "--volume", "1L"],
        &["sick=3nM", "--volume", "100"],
        &["sick=3", "--k-bi", "1e5"],
    ];
    let refusal = |flags: &&[&str]| {
        let run = crnc(&[&["verify", "-e", "sick > healthy", "--no-check", "--input"], *flags].concat());
        assert_eq!(run.expect(2), "");
        format!(
            "$ crnc verify -e 'sick > healthy' --input {}\n{}",
            flags.join(" "),
            &run.stderr[run.stderr.find("error").unwrap()..]
        )
    };
    snapshot("cli", "starts", &cases.iter().map(refusal).collect::<String>());
}

#[test]
fn every_command_has_help_with_examples_and_completions() {
    let completions = crnc(&["completions", "bash"]);
    for command in
        ["compile", "check", "verify", "prove", "simulate", "runtime", "report", "stdlib", "completions"]
    {
        assert!(crnc(&[command, "--help"]).expect(0).contains(&format!("  crnc {command}")), "{command}");
        assert!(completions.expect(0).contains(command));
    }
    let mut bash = assert_cmd::Command::new("bash");
    bash.arg("-n").write_stdin(completions.stdout).assert().success();
}

/// Each of these could go wrong in silence, so it is refused or warned of.
#[test]
fn what_could_mislead_is_said() {
    let tube = ["--input", "x=100nM", "--emit", "nuskell"];
    let cases: [(&[&str], &[&str], i32, &str); 12] = [
        (&["check", "-e", "x > y"], &["--predicate", "x < y"], 2, "applies to a network"),
        (&["runtime", "-e", "x > y"], &["--input", "x=1", "--plot", "a.png"], 2, "SVG only"),
        (&["compile", "-e", "x >= 10 nM and absent(y)"], &tube, 0, "gives no signal"),
        (&["compile", "-e", "x >= 10 nM", "--volume", "0.01fL"], &tube, 0, "rounded to x=1,ref=0,F=1"),
        (&["compile", "-e", "x >= 10 nM"], &["--input", "x=1nM", "--k-bi", "1e5"], 0, "does not record"),
        (&["compile", "-e", "x > y"], &["--predicate", "x >= y"], 0, "about the network before"),
        (&["check", "-e", "x < 3 mod 7"], &[], 2, "a congruence has no order"),
        (&["report", "-e", "x > y"], &["-o", "page.pdf"], 2, "not a .pdf file"),
        (&["prove", "-e", "x > y"], &["--input", "x=3"], 2, "crnc verify --input"),
        (
            &["prove", "-e", "2 x -> Y", "--inputs", "x", "--context", "x"],
            &["--predicate", "x >= 2", "--yes", "Y"],
            2,
            "also in the context",
        ),
        (
            &["prove", "-e", "x -> Y", "--inputs", "x", "--context", "x"],
            &["--require", "x == 0", "--goal", "Y"],
            2,
            "also in the context",
        ),
        (
            &["runtime", "-e", "A -> B [1e308]", "--inputs", "A"],
            &["--goal", "A == 0", "--input", "A=3"],
            2,
            "1e100",
        ),
    ];
    for (command, flags, code, words) in cases {
        let run = crnc(&[command, flags].concat());
        assert!(run.code == code && run.stderr.contains(words), "{command:?}: {run:?}");
    }
}
