//! Protocols to and from files.

use std::sync::Arc;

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

impl Format {
    /// The format that a file name asks for.
    pub(crate) fn from_extension(_extension: &str) -> Option<Self> {
        todo!()
    }

    /// The network format that a text is in, or `None` if it is a predicate.
    pub(crate) fn detect(_extension: Option<&str>, _text: &str) -> Option<Self> {
        None
    }
}

/// A directive given from outside the file: its name, and its value as it would stand in a `.crn`.
pub(crate) type Override = (&'static str, Span);

/// Reads a network. Each override supplies or replaces the directive of its name.
pub(crate) fn read(
    _source: &Arc<Source>,
    _format: Format,
    _overrides: &[Override],
    _warnings: &mut Vec<Diagnostic>,
) -> Result<Protocol> {
    todo!()
}

/// Applies overrides to a protocol that was compiled rather than read.
pub(crate) fn amend(protocol: Protocol, _overrides: &[Override]) -> Result<Protocol> {
    Ok(protocol)
}

/// Writes a network. Without a `setup`, a format that needs a start takes the protocol's own, or a
/// small example.
pub(crate) fn write(
    _protocol: &Protocol,
    _format: Format,
    _setup: Option<&Setup>,
    _warnings: &mut Vec<Diagnostic>,
) -> Result<String> {
    todo!()
}
