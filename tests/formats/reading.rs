//! `.crn` and `.json` as people write and save them, and flags over their directives.

use serde_json::json;

use crate::common::{crnc_in, crnc_with};
use crate::{PROPENSITY, convert, dimerization, network, rates};

const MAJORITY: &str = "#: predicate x > y\n#: inputs x y\n#: fuel F\n#: yes x\n#: no F y\n\
    #: stage cancel\nx + y -> F\n#: stage readout\nF + x -> x\n2 F -> F\n";

#[test]
fn other_spellings_are_the_same_network() {
    let expected = network(MAJORITY, &[]);
    for (from, to) in [
        ("->", "→"),
        ("->", "⟶"),
        ("->", "−>"),
        (" -> ", "->"),
        (" ", "\t"),
        (" ", "\u{a0}"),
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  # a comment with \" and -> in it\n\n"),
        ("#: ", "  #:"),
        ("x y", "x, y"),
        ("x y", "“x”,\"y\""),
        ("2 F", "F + F"),
        ("2 F", "2F"),
        ("x\n2 F", "x; 2 F"),
        ("F -> F\n", "F -> F [k = 0.5]"),
        ("F -> F\n", "F -> F [5E-1];"),
        ("#: predicate", "\u{feff}#: predicate"),
    ] {
        assert_eq!(network(&MAJORITY.replace(from, to), &[]), expected, "{from:?} as {to:?}");
    }
}

#[test]
fn files_are_read_however_they_were_saved() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("A.CRN", MAJORITY.to_owned()),
        ("A.JSON", convert(MAJORITY, "json", &[])),
        ("A.XML", format!("<?xml version='1.0' encoding='UTF-16'?>\n{}", dimerization(PROPENSITY, ""))),
        ("dsd.crn", convert(MAJORITY, "dsd", &[])),
        ("network.txt", MAJORITY.to_owned()),
    ] {
        let saved = format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n"));
        let bytes: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        std::fs::write(folder.path().join(name), bytes).unwrap();
        assert_eq!(
            crnc_in(folder.path(), &["compile", name], b"").expect(0),
            convert(&text, "crn", &[]),
            "{name}"
        );
    }
}

#[test]
fn predicates_are_not_taken_for_networks() {
    for predicate in [
        "directive and x",
        "lambda + time >\ndirective",
        "a\n|| b",
        "\"a -> b\" > 1",
        "x > 1 # -> y",
        "digraph",
    ] {
        let run = crnc_with(&["check", "-", "--json"], predicate);
        assert!(run.json(0)["normal_form"].is_string(), "{predicate}");
    }
}

#[test]
fn reactions_take_every_form() {
    let read =
        network("A <=> 2 B [kf = 2, kr = 3]; B ⇌ ∅ [4, 5]\nC + D -> ; D + C -> 2e5 + X'\n3 A -> A", &[]);
    assert_eq!(rates(&read), [2.0, 3.0, 4.0, 5.0, 0.5, 0.5, 1.0 / 6.0]);
    assert_eq!(
        read["reactions"][3],
        json!({"name": "r4", "reactants": {}, "products": {"B": 1}, "rate": 5.0})
    );
    assert_eq!(read["reactions"][5]["products"], json!({"e5": 2, "X'": 1}));
}

#[test]
fn flags_override_in_the_same_way_in_every_format() {
    for format in ["crn", "json"].iter().chain(&crate::EXPORTS) {
        let text = convert(MAJORITY, format, &[]);
        let read =
            network(&text, &["--goal", "y == 0", "--guarantee", "stable", "--yes", "y", "--no", "x,F"]);
        assert_eq!([&read["predicate"], &read["goal"]], [&json!(null), &json!("y == 0")], "{format}");
        assert_eq!(
            [&read["guarantee"], &read["voters"]],
            [&json!("stable"), &json!({"yes": ["y"], "no": ["x", "F"]})]
        );
        let back = network(&convert(&read.to_string(), format, &[]), &["--predicate", "x >= y"]);
        assert_eq!([&back["predicate"], &back["goal"]], [&json!("x >= y"), &json!(null)], "{format}");
    }
}

#[test]
fn flags_amend_a_compiled_network() {
    let read =
        network("x > y", &["--name", "a # b", "--goal", "x == 0", "--species", "spare", "--start", "y=2"]);
    assert_eq!(
        [&read["name"], &read["predicate"], &read["start"]],
        [&json!("a # b"), &json!(null), &json!({"y": 2})]
    );
    assert_eq!(read["species"].as_array().unwrap().last().unwrap(), "spare");
}

#[test]
fn a_predicate_supplies_missing_inputs() {
    assert_eq!(
        network("A + B -> C", &["--predicate", "B > A", "--yes", "B", "--no", "A,C"])["inputs"],
        json!(["B", "A"])
    );
}

#[test]
fn signals_go_with_the_voters_that_they_were() {
    let text = "#: yes P\n#: no N\n#: signals P N\nP + N -> T";
    assert_eq!(network(text, &["--yes", "P,T"])["signals"], json!({"yes": "P", "no": "N"}));
    assert!(network(text, &["--yes", "T"])["signals"].is_null());
}
