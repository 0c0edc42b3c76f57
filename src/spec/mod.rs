//! What the user asked for: an expression with its names resolved and its types checked.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Result, Source, Span};
use crate::number::Rational;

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
    pub fn parse(_source: &Arc<Source>, _loader: &mut dyn Loader) -> Result<Self> {
        todo!()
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
    pub fn parse(_text: &Span, _role: Role, _known: Option<&[String]>) -> Result<Self> {
        todo!()
    }

    /// The exact value, with one count for each variable.
    pub fn holds(&self, _counts: &[u128]) -> bool {
        todo!()
    }
}

/// One line that [`Spec::parse`] reads back with the same meaning.
impl fmt::Display for Spec {
    fn fmt(&self, _f: &mut fmt::Formatter<'_>) -> fmt::Result {
        todo!()
    }
}
