//! Snapshots of every format for each kind of predicate.

use crate::common::{crnc, snapshot};

#[test]
fn every_format_for_each_kind_of_predicate() {
    let kinds: [(&str, &[&str]); 6] = [
        ("threshold", &["-e", "infected > \"IL-6\"", "--input", "infected=3,IL-6=2"]),
        ("congruence", &["-e", "x % 3 == 1"]),
        ("detection", &["-e", "a and not b"]),
        ("connective", &["-e", "x > y and x % 2 == 0", "--fuse-inputs"]),
        ("concentration", &["-e", "x >= 10 nM", "--input", "x=12nM"]),
        ("amplified", &["-e", "x > y", "--fuse-inputs", "--amplify", "0.25"]),
    ];
    for (kind, source) in kinds {
        for format in ["crn", "json", "dsd", "dsd-editor", "sbml", "nuskell", "dot"] {
            let run = crnc(&[&["compile", "--no-check", "--emit", format], source].concat());
            snapshot("formats/emitted", &format!("{kind}-{format}"), run.expect(0));
        }
    }
}

#[test]
fn a_header_says_only_what_the_directives_do() {
    let header = |path: &str| {
        let text = crnc(&["compile", path]).expect(0).to_owned();
        text.lines().take_while(|line| line.starts_with("# ")).collect::<Vec<_>>().join("\n")
    };
    let headers = ["decider", "goal"].map(|name| header(&format!("tests/formats/stored/{name}.crn")));
    snapshot("formats/emitted", "headers", &headers.join("\n\n"));
    assert_eq!(crnc(&["compile", "-e", "A -> B"]).expect(0), "A -> B\n");
}

#[test]
fn an_example_start_is_announced_and_admitted() {
    for format in crate::EXPORTS {
        let run = crnc(&["compile", "stdlib/protocols/vote-amplifier.crn", "--emit", format]);
        assert!(run.expect(0).contains("only an example") && run.stderr.contains("--input"), "{format}");
        let start = &crate::network(&run.stdout, &[])["start"];
        assert_ne!(start["P0"].is_null(), start["P1"].is_null(), "`require` asks for just one: {start}");
    }
}
