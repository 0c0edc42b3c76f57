//! What the user asked for: an expression with its names resolved and its types checked.

mod evaluate;
mod print;
mod reference;
mod resolve;
mod scope;

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Result, Source, Span};
use crate::limits;
use crate::number::Rational;
pub(crate) use scope::NoFiles;
use scope::Scope;

/// A condition on molecule counts, as it was written but for expanded definitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spec {
    /// For a predicate, its inputs in order.
    pub variables: Vec<Variable>,
    pub formula: Formula,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub name: String,
    /// Written `initial(X)` in a goal.
    pub initial: bool,
}

/// An index into [`Spec::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct VariableId(pub u32);

impl VariableId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// A truth value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Formula {
    Constant(bool),
    Present(VariableId),
    Compare(Term, Relation, Term),
    /// Two integer terms differ by a multiple of the modulus, which is at least 1.
    Congruent(Term, Term, u64),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// An odd number hold.
    Xor(Vec<Formula>),
    /// An even number fail.
    Iff(Vec<Formula>),
    /// The last holds, or one of the others fails.
    Implies(Vec<Formula>),
    AtLeast(u64, Vec<Formula>),
    AtMost(u64, Vec<Formula>),
    ExactlyOne(Vec<Formula>),
}

/// An exact number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Term {
    Constant(Rational),
    Count(VariableId),
    Sum(Vec<Term>),
    Scaled(Rational, Box<Term>),
    /// Of an integer term, from 0 to the modulus less one.
    Remainder(Box<Term>, u64),
    Min(Vec<Term>),
    Max(Vec<Term>),
    Abs(Box<Term>),
}

impl Formula {
    /// The operands of a connective.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Present(_) | Self::Compare(..) | Self::Congruent(..) => &[],
            Self::Not(part) => std::slice::from_ref(part),
            Self::And(parts)
            | Self::Or(parts)
            | Self::Xor(parts)
            | Self::Iff(parts)
            | Self::Implies(parts)
            | Self::AtLeast(_, parts)
            | Self::AtMost(_, parts)
            | Self::ExactlyOne(parts) => parts,
        }
    }
}

impl Term {
    /// The terms directly within it.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Constant(_) | Self::Count(_) => &[],
            Self::Scaled(_, part) | Self::Remainder(part, _) | Self::Abs(part) => std::slice::from_ref(part),
            Self::Sum(parts) | Self::Min(parts) | Self::Max(parts) => parts,
        }
    }
}

/// The input that stands for every concentration in a predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reference {
    pub name: String,
    pub nanomolar: Rational,
}

/// A whole predicate program, resolved.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    /// Over counts alone: a concentration has become a multiple of the reference.
    pub spec: Spec,
    pub reference: Option<Reference>,
    /// The expression that is decided, for messages about it as a whole.
    pub place: Span,
    pub warnings: Vec<Diagnostic>,
}

/// Finds the files that `use` names.
pub(crate) trait Loader {
    /// The file at `path` relative to `from`. Every path to one file gives the same `Arc`.
    fn load(&mut self, from: &Source, path: &str) -> std::result::Result<Arc<Source>, String>;
}

impl Program {
    pub fn parse(source: &Arc<Source>, loader: &mut dyn Loader) -> Result<Self> {
        let program = resolve::resolve(&Scope::of_program(source, loader)?, Role::OverStart)?;
        // A network carries its predicate as one line, so that line must be within the limits too.
        let line =
            program.spec.line(limits::SOURCE_BYTES as usize).ok_or_else(|| too_long(&program.place))?;
        Spec::parse(&Source::new("", line).whole(), Role::OverStart, None).map_err(|error| {
            let causes = error.diagnostics().iter().take(1).map(Diagnostic::message).collect::<String>();
            Diagnostic::error(format!("with its definitions written out, {causes}"))
                .at(program.place.clone(), "")
                .help("simplify the predicate")
        })?;
        Ok(program)
    }
}

/// Where a lone expression stands, which decides whether `initial(X)` is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A `predicate` or a `require`: every name is a starting count.
    OverStart,
    /// A `goal`: a name is a final count and `initial(X)` a starting one.
    Goal,
}

impl Spec {
    /// Reads a lone expression of a network file. Its variables are its names in order of first
    /// appearance; with `known`, any other name is an error.
    pub fn parse(text: &Span, role: Role, known: Option<&[String]>) -> Result<Self> {
        if text.range.len() as u64 > limits::SOURCE_BYTES {
            return Err(too_long(text).into());
        }
        Ok(resolve::resolve(&Scope::of_expression(text, known)?, role)?.spec)
    }

    /// The exact value, with one count for each variable.
    pub fn holds(&self, counts: &[u128]) -> bool {
        self.formula.holds(counts)
    }
}

fn too_long(place: &Span) -> Diagnostic {
    let megabytes = limits::SOURCE_BYTES / 1_000_000;
    Diagnostic::error(format!("written out, this expression is larger than the limit of {megabytes} MB"))
        .at(place.clone(), "")
        .help("take shorter names, or fewer terms")
}
