//! The file formats, through the binary and against the tools that they are for.

#[path = "../common/mod.rs"]
mod common;

mod emitted;
mod errors;
mod foreign;
mod large;
mod reading;
mod round_trip;
mod stored;
mod tools;

use serde_json::Value;

use common::crnc_with;

/// The formats of other tools that we read back.
const EXPORTS: [&str; 4] = ["dsd", "dsd-editor", "sbml", "nuskell"];

/// Converts a predicate or network, which is given as text.
#[track_caller]
fn convert(text: &str, format: &str, flags: &[&str]) -> String {
    let arguments = [&["compile", "-", "--no-check", "--emit", format], flags].concat();
    crnc_with(&arguments, text).expect(0).to_owned()
}

/// All that a network says, as JSON, without the sentences that restate it.
#[track_caller]
fn network(text: &str, flags: &[&str]) -> Value {
    let mut network: Value = serde_json::from_str(&convert(text, "json", flags)).unwrap();
    network.as_object_mut().unwrap().remove("about");
    network
}

#[track_caller]
fn rates(network: &Value) -> Vec<f64> {
    network["reactions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|reaction| reaction["rate"].as_f64().unwrap())
        .collect()
}

/// A Level 3 model, in molecules, with this text inside it.
fn sbml(inside: &str) -> String {
    format!(
        "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'>\n\
         <model substanceUnits='item'>\n{inside}\n</model>\n</sbml>\n"
    )
}

/// A model of `2 A -> B` from 10 molecules, with this law and these other parts.
fn dimerization(law: &str, others: &str) -> String {
    sbml(&format!(
        "<listOfCompartments><compartment id='cell' size='2'/></listOfCompartments>\n\
         <listOfSpecies>\n\
         <species id='A' compartment='cell' initialAmount='10' hasOnlySubstanceUnits='true'/>\n\
         <species id='B' compartment='cell' initialAmount='0' hasOnlySubstanceUnits='true'/>\n\
         </listOfSpecies>\n\
         <listOfParameters><parameter id='k' value='0.3'/></listOfParameters>\n\
         <listOfReactions><reaction id='bind' reversible='false'>\n\
         <listOfReactants><speciesReference species='A' stoichiometry='2'/></listOfReactants>\n\
         <listOfProducts><speciesReference species='B' stoichiometry='1'/></listOfProducts>\n\
         <kineticLaw><math>\n{law}\n</math></kineticLaw>\n\
         </reaction></listOfReactions>\n{others}"
    ))
}

/// `k A (A - 1)`.
const PROPENSITY: &str =
    "<apply><times/><ci>k</ci><ci>A</ci><apply><minus/><ci>A</ci><cn>1</cn></apply></apply>";
