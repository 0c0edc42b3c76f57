//! Snapshots of every error and warning of the readers and writers.

use crate::common::{crnc_in, snapshot};
use crate::{PROPENSITY, dimerization, sbml};

/// A file's text, other arguments, and the exit code.
type Case = (String, &'static [&'static str], i32);

fn refused<T: Into<String>>(texts: impl IntoIterator<Item = T>) -> impl Iterator<Item = Case> {
    texts.into_iter().map(|text| (text.into(), &[][..], 2))
}

fn warned<T: Into<String>>(texts: impl IntoIterator<Item = T>) -> impl Iterator<Item = Case> {
    refused(texts).map(|(text, flags, _)| (text, flags, 0))
}

/// Snapshots what `crnc compile` says of each file. Short files are shown whole.
fn check(name: &str, file: &str, cases: impl IntoIterator<Item = Case>) {
    let folder = tempfile::tempdir().unwrap();
    let mut transcript = String::new();
    for (text, flags, code) in cases {
        std::fs::write(folder.path().join(file), &text).unwrap();
        let run = crnc_in(folder.path(), &[&["compile", file], flags].concat(), b"");
        assert_eq!(run.code, code, "{text}\n{}", run.stderr);
        assert!(!run.stderr.is_empty() && run.stdout.is_empty() == (code != 0), "{text}");
        let shown = if text.len() < 160 { text.replace('\n', " ⏎ ") } else { String::new() };
        let heading = format!("── {shown} {}", flags.join(" "));
        transcript += &format!("{}\n{}\n\n", heading.trim_end(), run.stderr.trim_end());
    }
    snapshot("formats/errors", name, &transcript);
}

#[test]
fn reactions() {
    let texts = [
        "# nothing",
        "#: guarantee stable\n->",
        "A + B",
        "A => B",
        "A --> B",
        "A + -> B",
        "A -> B C\nA -> B, C",
        "1. A -> B",
        "IL-6 -> B",
        "\"A -> B",
        "0.5 A -> B\n1e3 A -> B\nA -> 0",
        "A -> 1000000000000000001 B",
        "A -> 1000000000000000000 B + B",
        "A -> B [k = 0]\nA -> B [k = -1]\nA -> B [k = 1e999]\nA -> B [k = 0,5]",
        "A <=> B [k = 1]",
        "A @soon 3\nA @i many",
        "A @i 3\nA @i 4",
        "A @i 1e19",
        "A @constant 3\nA -> B",
    ];
    check("reactions", "a.crn", refused(texts));
}

#[test]
fn directives() {
    let file = |directives: &str| format!("{directives}\nsick + well -> 2 sick");
    let wrong = [
        "#: imputs sick",
        "#:",
        "A -> B #: stage late",
        "#: yes sick\n#: yes well",
        "#: yes sikc\n#: no well well",
        "#: yes sick + well",
        "#: yes sick\n#: no sick",
        "#: inputs sick\n#: fuel sick",
        "#: fuel sick well",
        "#: context sick, well",
        "#: predicate sick > 1\n#: goal well == 0",
        "#: inputs sick\n#: predicate sick > well\n#: require well > 0",
        "#: predicate sick > wel",
        "#: guarantee soon\n#: order n^2\n#: amplify 1\n#: signals sick",
        "#: yes sick\n#: no well\n#: signals well sick",
        "#: inputs sick\n#: reference sick 10",
        "#: inputs sick\n#: reference sick 0 nM",
        "#: inputs sick\n#: reference well 10 nM",
        "#: inputs sick\n#: start well=3",
        "#: inputs sick\n#: context 2 well\nwell @i 3",
        "#: alias sick well",
        "#: alias sick a\n#: alias sick b",
    ];
    let doubtful = ["#: inputs sikc well", "#: inputs sick\n#: fuel well\nsick @i 3"];
    let flags: [&[&str]; 2] = [&["--inputs", "sikc"], &["--yes", "sick", "--no", "ill"]];
    let flagged = flags.map(|flags| (file(""), flags, 2));
    check("directives", "a.crn", refused(wrong.map(file)).chain(flagged).chain(warned(doubtful.map(file))));
}

#[test]
fn json() {
    let file = |keys: &str| format!(r#"{{"format": "crnc", "version": 1, {keys}}}"#);
    let reaction = |keys: &str| file(&format!(r#""reactions": [{{"products": {{}}, {keys}}}]"#));
    let staged = |targets: &str| {
        file(&format!(
            r#""reactions": [{{"reactants": {{}}, "products": {{}}}}], "policy": [{{"name": "s", "targets": [{targets}]}}]"#
        ))
    };
    let texts = [
        "{\"reactions\": [,]}".to_owned(),
        "{\"cells\": []}".to_owned(),
        r#"{"format": "crnc", "version": 2}"#.to_owned(),
        file(r#""species": []"#),
        file(r#""reactions": [], "polcy": []"#),
        file(r#""reactions": [], "species": ["A", "A", ""]"#),
        file(r#""reactions": [], "species": ["sick"], "inputs": ["sikc"]"#),
        file(r#""reactions": [], "amplify": true"#),
        file(r#""species": ["sick"], "reactions": [{"reactants": {"sikc": 1}, "products": {}}]"#),
        reaction(r#""reactants": ["A"]"#),
        reaction(r#""reactants": {"A": 1, "A": 1}"#),
        reaction(r#""reactants": {"A": 0}"#),
        reaction(r#""reactants": {"A": 1.5}"#),
        reaction(r#""reactants": {}, "rate": 0"#),
        reaction(r#""reactants": {}, "name": "a\nb""#),
        reaction(r#""reactants": {}}, {"name": "r1", "reactants": {}, "products": {}"#),
        staged(r#""r2""#),
        staged(r#""r1", "r1""#),
    ];
    check("json", "a.json", refused(texts));
}

#[test]
fn dsd() {
    let texts = [
        "A ->[k * [A] / (1 + [A])] B",
        "init A 10 @ 250 | A -> B",
        "init A {time=5}",
        "init A {spatial={random=0.2}}",
        "event A 2 @ 10",
        "query done = { [A] = 0 }",
        "module M(X) = { X -> }",
        "system S = { A -> B }",
        "| A -> B | directive simulator lna",
        "def Gate(N) = N * {t^*}[x]",
        "new t 3 * <t^ x>",
        "| 10 * <t^ x>",
        "init constant A 3 | A -> B",
        "directive simulator pde",
        "directive polymers true",
        "directive simulation {kinetics=Fast}",
        "directive stochastic {scale=0}",
        "directive units {concentration=g}",
        "directive units {time=week}",
        "directive inference {burnin=10",
        "directive parameters [rate = 1] A ->{rat} B",
        "A ->{log(2)} B",
        "A ->{1/0} B",
        "A ->{0} B",
        "A <->{1} B",
        "13 A ->{1} B",
        "init A -1",
        "A ->{1} B\nB ->{1} A",
        "(* A ->{1} B",
        "// nothing",
    ];
    check("dsd", "a.dsd", refused(texts).chain(warned(["directive sweeps [s = [k = [1; 2]]] A ->{1} B"])));
}

#[test]
fn sbml_files() {
    let valid = dimerization(PROPENSITY, "");
    let with = |from: &str, to: &str| {
        assert!(valid.contains(from), "{from}");
        valid.replacen(from, to, 1)
    };
    let listing = |list: &str, member: &str| sbml(&format!("<listOf{list}><{member}/></listOf{list}>"));
    let law = |law: &str| dimerization(law, "");
    let wrong = [
        "<?xml version='1.0'?><html/>".to_owned(),
        "<sbml level='3'><model></sbml>".to_owned(),
        "<sbml level='3'><model>".to_owned(),
        "<sbml level='3'/><sbml/>".to_owned(),
        "<sbml level='3' level='2'/>".to_owned(),
        "<sbml level='3'/>".to_owned(),
        "<sbml level='1'/>".to_owned(),
        "<sbml level='3' comp:required='true'/>".to_owned(),
        listing("Events", "event"),
        listing("Rules", "assignmentRule"),
        listing("InitialAssignments", "initialAssignment"),
        listing("Constraints", "constraint"),
        listing("Species", "species id='A'"),
        listing("Species", "species id='A' compartment='c'"),
        listing("Species", "species id='A' conversionFactor='k'"),
        listing("Compartments", "compartment id='c' size='0'"),
        with("id='B'", "id='A'"),
        with("id='B'", "id='B' boundaryCondition='true'"),
        with("id='B'", "id='B' substanceUnits='mole'"),
        with("value='0.3'", "value='INF'"),
        with("value='0.3'", "value='0'"),
        with("reversible='false'", "fast='true'"),
        with("stoichiometry='1'", "stoichiometry='0.5'"),
        with("stoichiometry='1'/>", "><stoichiometryMath/></speciesReference>"),
        with("species='B'", "species='C'"),
        law("<apply><divide/><ci>A</ci><apply><plus/><ci>k</ci><ci>A</ci></apply></apply>"),
        law("<apply><times/><ci>k</ci><ci>A</ci></apply>"),
        law("<apply><exp/><ci>A</ci></apply>"),
        law("<apply><divide/><ci>A</ci></apply>"),
        law("<apply><ci>f</ci></apply>"),
        law("<ci>q</ci>"),
        law("<cn>0x10</cn>"),
        sbml(
            "<annotation><protocol xmlns='urn:crnc:protocol:1'><directive>yes Q</directive></protocol></annotation>",
        ),
    ];
    let doubtful = [
        law("<apply><times/><ci>k</ci><ci>A</ci><ci>A</ci></apply>"),
        valid.replace("kineticLaw", "notes"),
        with("'item'", "'mole'"),
        with("initialAmount='10'", "initialAmount='0.5'"),
    ];
    check("sbml", "a.xml", refused(wrong).chain(warned(doubtful)));
}

#[test]
fn writing() {
    let cases: [(&str, &[&str], i32); 7] = [
        ("13 A -> B", &["--emit", "sbml", "--input", "A=1"], 2),
        ("A -> 3000000000 B", &["--emit", "dsd", "--input", "A=1"], 2),
        ("A -> 2000000 B", &["--emit", "dsd-editor", "--input", "A=1"], 2),
        ("A -> 3000000000 B", &["--emit", "nuskell", "--input", "A=1"], 2),
        ("#: species A", &["--emit", "nuskell", "--input", "A=1"], 0),
        ("A -> B", &["--emit", "sbml"], 0),
        ("digraph crn {\n}", &[], 2),
    ];
    check("writing", "a.crn", cases.map(|(text, flags, code)| (text.to_owned(), flags, code)));
}
