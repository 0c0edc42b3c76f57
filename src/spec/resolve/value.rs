//! What an expression resolves to, with the facts about it that later checks need.

use num_traits::Zero;

use crate::number::Rational;
use crate::spec::reference::NANOMOLAR;
use crate::spec::{Formula, Term, VariableId};

#[derive(Clone)]
pub(super) enum Value {
    Number(Number),
    Truth(Truth),
}

#[derive(Clone)]
pub(super) struct Truth {
    pub formula: Formula,
    pub size: Size,
}

#[derive(Clone)]
pub(super) struct Number {
    pub term: Term,
    pub size: Size,
    pub has: Contents,
}

/// What a term holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub input: bool,
    pub concentration: bool,
    /// A remainder, or a constant that is not zero and multiplies nothing.
    pub count: bool,
    pub fraction: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Size {
    /// What the limit on terms counts: names, and the constants in lists.
    pub terms: usize,
    pub nodes: usize,
    pub height: usize,
}

impl Size {
    pub const TERM: Self = Self { terms: 1, nodes: 1, height: 1 };

    /// Of a node with these children.
    pub fn over(children: impl IntoIterator<Item = Self>) -> Self {
        children.into_iter().fold(Self { terms: 0, ..Self::TERM }, |all, child| Self {
            terms: all.terms + child.terms,
            nodes: all.nodes + child.nodes,
            height: all.height.max(child.height + 1),
        })
    }

    pub fn at_least_one_term(self) -> Self {
        Self { terms: self.terms.max(1), ..self }
    }
}

impl Value {
    pub fn size(&self) -> Size {
        match self {
            Self::Number(number) => number.size,
            Self::Truth(truth) => truth.size,
        }
    }
}

impl Truth {
    pub fn join(parts: Vec<Self>, join: impl FnOnce(Vec<Formula>) -> Formula) -> Self {
        let size = Size::over(parts.iter().map(|part| part.size));
        Self { formula: join(parts.into_iter().map(|part| part.formula).collect()), size }
    }
}

impl std::ops::Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        match self.formula {
            Formula::Not(part) => Self { formula: *part, ..self },
            formula => Self { formula: Formula::Not(Box::new(formula)), size: Size::over([self.size]) },
        }
    }
}

impl Number {
    pub fn constant(value: Rational) -> Self {
        let has = Contents { count: !value.is_zero(), fraction: !value.is_integer(), ..Contents::default() };
        Self { term: Term::Constant(value), size: Size::over([]), has }
    }

    pub fn count(variable: VariableId) -> Self {
        Self {
            term: Term::Count(variable),
            size: Size::TERM,
            has: Contents { input: true, ..Contents::default() },
        }
    }

    pub fn concentration(nanomolar: Rational) -> Self {
        let term = Term::Scaled(nanomolar, Box::new(Term::Count(NANOMOLAR)));
        Self { term, size: Size::TERM, has: Contents { concentration: true, ..Contents::default() } }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        match &self.term {
            Term::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn join(parts: Vec<Self>, join: impl FnOnce(Vec<Term>) -> Term) -> Self {
        let size = Size::over(parts.iter().map(|part| part.size.at_least_one_term()));
        let any = |has: fn(Contents) -> bool| parts.iter().any(|part| has(part.has));
        let has = Contents {
            input: any(|has| has.input),
            concentration: any(|has| has.concentration),
            count: any(|has| has.count),
            fraction: any(|has| has.fraction),
        };
        Self { term: join(parts.into_iter().map(|part| part.term).collect()), size, has }
    }

    pub fn wrap(self, wrap: impl FnOnce(Box<Term>) -> Term) -> Self {
        Self { term: wrap(Box::new(self.term)), size: Size::over([self.size]), has: self.has }
    }
}
