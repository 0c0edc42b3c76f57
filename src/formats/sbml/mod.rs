//! SBML with mass-action kinetics. Level 3 Version 2 is written; Levels 2 and 3 are read.

mod law;
mod read;
mod units;
mod write;
mod xml;

pub(super) use read::read;
pub(super) use write::write;

/// The namespace of the annotation that holds our directives and stages.
const NAMESPACE: &str = "urn:crnc:protocol:1";
