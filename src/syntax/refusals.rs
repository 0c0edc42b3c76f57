//! The errors for passing a limit of the language, which every stage up to the normal form may meet.

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// The steps that one stage may take. It ends work that makes few terms, as on constants alone.
pub(crate) const MOST_STEPS: usize = 30 * limits::TERMS;

pub(crate) fn too_deep(place: Span) -> Diagnostic {
    Diagnostic::error(format!("the nesting is past the limit of {} levels", limits::NESTING))
        .at(place, "")
        .help("a flat chain such as `a and b and c` or `min(a, b, c)` is one level, however long")
}

pub(crate) fn too_many_terms(place: Span) -> Diagnostic {
    Diagnostic::error(format!("this expands to more than the limit of {} terms", limits::TERMS))
        .at(place, "")
        .note("a term counts each time a definition, or a case of `min`, `max` or `abs`, repeats it")
        .help("simplify the predicate, or split it into several")
}

pub(crate) fn past_limit(place: Span) -> Diagnostic {
    Diagnostic::error("a number here is past the limit of 1e18")
        .at(place, "")
        .note("the limit also holds with products multiplied out and fractions cleared")
        .help("divide both sides by a common factor, or round to fewer digits")
}
