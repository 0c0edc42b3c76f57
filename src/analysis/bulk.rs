//! What a network's guarantee is worth at laboratory concentrations.

use crate::diagnostic::Diagnostic;
use crate::network::{Protocol, Tube};

pub(crate) fn warnings(_protocol: &Protocol, _tube: &Tube) -> Vec<Diagnostic> {
    Vec::new()
}
