//! Large networks and large numbers. The time that they take is for the benchmarks.

use serde_json::json;

use crate::common::crnc_with;
use crate::{EXPORTS, PROPENSITY, convert, dimerization, network, sbml};

#[test]
fn twenty_thousand_reactions_survive_every_format() {
    // No tool takes these names, and all of them come to the same legal stem.
    let name = |index: u32| {
        format!(
            "\"{}{}\"",
            char::from_u32(0x4e00 + index / 200).unwrap(),
            char::from_u32(0x4e00 + index % 200).unwrap()
        )
    };
    let text: String =
        (0..20_000).map(|index| format!("{} -> 2 {}\n", name(index), name(index + 1))).collect();
    let start = format!("{}=1", name(0));
    let expected = convert(&text, "crn", &["--input", &start]);
    for format in ["json"].iter().chain(&EXPORTS) {
        assert!(convert(&convert(&expected, format, &[]), "crn", &[]) == expected, "{format}");
    }
}

#[test]
fn a_stoichiometry_of_1e18_is_kept_or_refused_by_name() {
    let text = "A -> 999999999999999999 B + B";
    for format in ["crn", "json", "sbml"] {
        let products = &network(&convert(text, format, &[]), &[])["reactions"][0]["products"];
        assert_eq!(*products, json!({"B": 1_000_000_000_000_000_000u64}), "{format}");
    }
    assert!(convert(text, "dot", &[]).contains("label=1000000000000000000"));
    for format in ["dsd", "dsd-editor", "nuskell"] {
        let run = crnc_with(&["compile", "-", "--emit", format], text);
        assert!(run.expect(2).is_empty() && run.stderr.contains("no coefficient above"), "{format}");
    }
}

#[test]
fn deep_or_endless_files_are_refused() {
    let deep = 100_000;
    let function = |index: usize, body: String| {
        format!("<functionDefinition id='f{index}'><math><lambda>{body}</lambda></math></functionDefinition>")
    };
    let call = |index: usize| format!("<apply><ci>f{index}</ci></apply>");
    let doubling: String = (1..40)
        .map(|index| function(index, format!("<apply><plus/>{0}{0}</apply>", call(index - 1))))
        .collect();
    let with_functions = |all: String, last| {
        dimerization(&call(last), &format!("<listOfFunctionDefinitions>{all}</listOfFunctionDefinitions>"))
    };
    for (text, cause) in [
        (
            format!(
                "{{\"format\": \"crnc\", \"version\": 1, \"reactions\": {}{}}}",
                "[".repeat(deep),
                "]".repeat(deep)
            ),
            "invalid type",
        ),
        (sbml(&"<a>".repeat(deep)), "nested past the limit of 256"),
        (format!("init A {}1 | A -> B", "(".repeat(deep)), "nested past the limit of 256"),
        (format!("init A 9{} | A -> B", "^9".repeat(deep)), "no finite value"),
        (with_functions(function(0, call(0)), 0), "too deeply or too often"),
        (with_functions(function(0, "<cn>1</cn>".into()) + &doubling, 39), "too deeply or too often"),
        (dimerization("<apply><power/><ci>A</ci><cn>1e18</cn></apply>", ""), "other than mass action"),
        (format!("<!DOCTYPE sbml [<!ENTITY a 'aa'>]>{}", dimerization(PROPENSITY, "")), "no document type"),
    ] {
        let run = crnc_with(&["compile", "-"], &text);
        assert!(
            run.expect(2).is_empty() && run.stderr.contains(cause) && run.stderr.len() < 2000,
            "{}",
            run.stderr
        );
    }
}
