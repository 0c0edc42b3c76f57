//! Protocols to and from files.
//!
//! Every reader fills a [`Draft`], which alone checks directives and makes the [`Protocol`]. Every
//! writer takes its comments from [`header`] and [`directive`].

mod crn;
mod cursor;
mod detect;
mod directive;
mod dot;
mod draft;
mod dsd;
mod export;
pub(crate) mod header;
mod json;
mod kinetics;
mod names;
mod nuskell;
mod resolve;
mod sbml;
mod text;

use std::sync::Arc;

use self::draft::Draft;
use crate::diagnostic::{Diagnostic, Result, Source, Span};
use crate::network::{Protocol, Setup};

/// A file format for networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// Reactions as text, with directives in `#:` comments.
    Crn,
    /// The same as JSON.
    Json,
    /// For the CRN tab of Visual DSD.
    Dsd,
    /// For the DSD tab of Visual DSD.
    DsdEditor,
    /// SBML Level 3.
    Sbml,
    /// For Nuskell.
    Nuskell,
    /// A drawing, for Graphviz.
    Dot,
}

/// A directive given from outside the file: its name, and its value as it would stand in a `.crn`.
pub(crate) type Override = (&'static str, Span);

/// Reads a network. Each override supplies or replaces the directive of its name.
pub(crate) fn read(
    source: &Arc<Source>,
    format: Format,
    overrides: &[Override],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Protocol> {
    let draft = match format {
        Format::Crn | Format::Nuskell => crn::read(source)?,
        Format::Json => json::read(source)?,
        Format::Dsd | Format::DsdEditor => dsd::read(source, warnings)?,
        Format::Sbml => sbml::read(source, warnings)?,
        Format::Dot => {
            let error = Diagnostic::error(format!("{} is a drawing, which cannot be read back", source.name));
            return Err(error.help("use the .crn or .json of the same network").into());
        }
    };
    let protocol = draft.finish(overrides, warnings)?;
    if protocol.network.species().is_empty() {
        let error = Diagnostic::error(format!("{} holds no reaction and no species", source.name));
        return Err(error.help("a reaction is written `A + B -> 2 B`").into());
    }
    Ok(protocol)
}

/// Applies overrides to a protocol that was compiled rather than read.
pub(crate) fn amend(protocol: Protocol, overrides: &[Override]) -> Result<Protocol> {
    if overrides.is_empty() {
        return Ok(protocol);
    }
    Draft::of(protocol).finish(overrides, &mut Vec::new())
}

/// Writes a network. Without a `setup`, a format that needs a start takes the protocol's own, or a
/// small example.
pub(crate) fn write(
    protocol: &Protocol,
    format: Format,
    setup: Option<&Setup>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String> {
    match format {
        Format::Crn => Ok(crn::write(protocol)?),
        Format::Json => Ok(json::write(protocol)),
        Format::Dsd => dsd::write(protocol, dsd::Tab::Crn, setup, warnings),
        Format::DsdEditor => dsd::write(protocol, dsd::Tab::Dsd, setup, warnings),
        Format::Sbml => sbml::write(protocol, setup, warnings),
        Format::Nuskell => nuskell::write(protocol, setup, warnings),
        Format::Dot => Ok(dot::write(protocol)),
    }
}

/// The shortest text that reads back as this number: whole numbers bare, and never `1e3` or `.5`,
/// which some tools refuse.
fn show_float(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-5 { format!("{value:e}") } else { value.to_string() }
}
