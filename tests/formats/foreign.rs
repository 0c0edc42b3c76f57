//! Files in other tools' own style. Each constant must behave, from the file's start, as it does there.

use serde_json::json;

use crate::common::crnc_with;
use crate::{PROPENSITY, dimerization, network, rates};

#[test]
fn dsd_constants_follow_its_kinetics_and_simulator() {
    // With 10 molecules, `k A (A - 1) / 2` is our `5 k A (A - 1) / 10`.
    for (directives, rate, start) in [
        ("", 1.5, json!(10)),
        ("directive simulation {final=1; kinetics=Deterministic}", 3.0, json!(10)),
        ("directive simulator deterministic", 3.0, json!(10)),
        ("directive simulator deterministic directive simulation {kinetics=Stochastic}", 1.5, json!(10)),
        ("directive stochastic {scale=100}", 1.5, json!(1000)),
        ("directive simulator sundials directive units {concentration=nM}", 300.0, json!("10 nM")),
        (
            "directive simulator deterministic directive units {concentration=uM; time=min}",
            0.005,
            json!("10000 nM"),
        ),
        ("directive duration 10.0 points 5\ndirective simulation deterministicstiff", 3.0, json!(10)),
    ] {
        let read = network(&format!("{directives}\ninit A 10 | A + A ->{{0.3}} B"), &[]);
        assert_eq!((rates(&read), &read["start"]["A"]), (vec![rate], &start), "{directives}");
    }
}

#[test]
fn dsd_takes_every_plain_form() {
    let text = "(* outer (* inner *) | X -> Y *)
        directive parameters [k = 2, {distribution=Uniform(1, 3); variation=Random}; n = 1.5e0;]
        directive plot_settings {h_boundaries = [0]}
        | init A k*n | 4 B // a comment | X -> Y
        | C = {value=1} | init A 1 | init constant E 1
        | E ~ A ->{k^2/8} B'
        | B <->{(1 + k)*2}{-1 + 8} | <->{1, 2} 2C | C -> ";
    let read = network(text, &[]);
    assert_eq!(read["start"], json!({"E": 1, "A": 4, "B": 4, "C": 1}));
    assert_eq!(read["reactions"][0]["products"], json!({"E": 1, "B'": 1}));
    assert_eq!(rates(&read), [5.0, 6.0, 0.7, 0.1, 10.0, 1.0]);
}

#[test]
fn amounts_that_are_no_input_become_the_context() {
    let read = network("init L 1 | init X 5 | L + X -> L", &["--inputs", "X", "--goal", "X == 0"]);
    assert_eq!([&read["context"], &read["start"]], [&json!({"L": 1}), &json!({"X": 5})]);
    let read = network("init L 1 | init X 5 | L + X -> L", &["--inputs", "X", "--context", "2 L"]);
    assert_eq!(read["context"], json!({"L": 2}));
}

#[test]
fn nuskell_amounts_are_the_default_start() {
    let read = network("A @i 3; B @initial 0\nE @c 1\nA + E <=> B + E [fw = 2, rv = 3]", &[]);
    assert_eq!((rates(&read), &read["start"]), (vec![2.0, 3.0], &json!({"A": 3, "E": 1})));
    let read = network("A @i 2.5\n2 A -> B [0.002]\nB -> A", &[]);
    assert_eq!((rates(&read), &read["start"]), (vec![2.0, 100.0], &json!({"A": "2.5 nM"})));
    let run = crnc_with(&["simulate", "-", "--json"], "A @i 3\n2 A -> B");
    assert_eq!(run.json(0)["trials"][0]["final"]["B"], 1);
}

#[test]
fn sbml_mass_action_is_known_however_it_is_written() {
    let function = "<listOfFunctionDefinitions><functionDefinition id='pairs'><math><lambda>\
        <bvar><ci>k</ci></bvar><apply><minus/><apply><power/><ci>k</ci><cn>2</cn></apply><ci>k</ci></apply>\
        </lambda></math></functionDefinition></listOfFunctionDefinitions>";
    for (law, expected) in [
        (PROPENSITY.to_owned(), vec![3.0]),
        (format!("<apply><divide/>{PROPENSITY}<ci> cell </ci></apply>"), vec![1.5]),
        (format!("<apply><times/><cn type='rational'>1<sep/>4</cn>{PROPENSITY}</apply>"), vec![0.75]),
        ("<apply><times/><cn type='e-notation'>2<sep/>-2</cn><apply><ci>pairs</ci><ci>A</ci></apply></apply>".into(), vec![0.2]),
        ("<apply><times/><ci>A</ci><ci>k</ci><!-- again --><ci>A</ci></apply>".into(), vec![3.0]),
        (format!("<apply><minus/>{PROPENSITY}<apply><times/><cn>7</cn><ci>B</ci></apply></apply>"), vec![3.0, 7.0]),
    ] {
        let read = network(&dimerization(&law, function), &[]);
        assert_eq!((rates(&read), &read["start"]), (expected, &json!({"A": 10})), "{law}");
    }
}

#[test]
fn sbml_level_2_is_read_in_its_own_units() {
    // 4 µM of S and 0.5 µM of E in 2 mL; the constant is 6 per µM and minute.
    let text = "<sbml level='2' version='4'><model name='An enzyme'><listOfUnitDefinitions>
        <unitDefinition id='substance'><listOfUnits><unit kind='mole' scale='-9'/></listOfUnits></unitDefinition>
        <unitDefinition id='volume'><listOfUnits><unit kind='litre' scale='-3'/></listOfUnits></unitDefinition>
        <unitDefinition id='time'><listOfUnits><unit kind='second' multiplier='60'/></listOfUnits></unitDefinition>
        </listOfUnitDefinitions><listOfCompartments><compartment id='c' size='2'/></listOfCompartments>
        <listOfSpecies><species id='S' compartment='c' initialConcentration='4'/>
        <species id='E' compartment='c' initialAmount='1' boundaryCondition='true'/></listOfSpecies>
        <listOfReactions><reaction id='r'><listOfReactants><speciesReference species='S'/></listOfReactants>
        <listOfModifiers><modifierSpeciesReference species='E'/></listOfModifiers>
        <kineticLaw><math><apply><times/><ci>c</ci><ci>k</ci><ci>S</ci><ci>E</ci></apply></math>
        <listOfParameters><parameter id='k' value='6'/></listOfParameters></kineticLaw>
        </reaction></listOfReactions></model></sbml>";
    let read = network(text, &[]);
    assert_eq!(
        [&read["name"], &read["start"]],
        [&json!("An enzyme"), &json!({"S": "4000 nM", "E": "500 nM"})]
    );
    let reaction = json!({"name": "r1", "reactants": {"S": 1, "E": 1}, "products": {"E": 1}, "rate": 0.1});
    assert_eq!(read["reactions"], json!([reaction]));
}

#[test]
fn an_older_directive_ends_where_its_words_do() {
    for directives in [
        "directive plot A",
        "directive plot A;\n sum(A; B); 2 * C\n",
        "directive duration 100.0 points 1000",
        "directive duration 0,\n100",
        "directive sample 100.0 1000 directive plot A directive seed 3",
        "directive sample 100.0 all",
    ] {
        let text = format!("{directives} init A 10 | A ->{{1}} B\n| B ->{{1}} C");
        let run = crate::common::crnc_with(&["compile", "-"], text);
        assert!(
            ["#: start A=10", "A -> B", "B -> C"].iter().all(|line| run.expect(0).contains(line)),
            "{directives}: {run:?}"
        );
    }
}
