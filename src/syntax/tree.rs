//! The syntax tree, which keeps all that the user typed.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// A name, as an index into [`Symbols`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

/// Every name in the files of one program, each stored once.
#[derive(Default)]
pub(crate) struct Symbols {
    texts: Vec<Rc<str>>,
    by_text: FxHashMap<Rc<str>, Symbol>,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let (symbol, text) = (Symbol(self.texts.len() as u32), Rc::<str>::from(text));
            self.texts.push(Rc::clone(&text));
            self.by_text.insert(text, symbol);
            symbol
        })
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.by_text.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }
}

pub(crate) struct Name {
    pub symbol: Symbol,
    pub at: Range<usize>,
}

pub(crate) enum Declaration {
    Use(Name),
    Input(Vec<Name>),
    Define(Definition),
    Decide(Expr),
    /// An expression with no keyword before it.
    Bare(Expr),
}

/// A `def` or a `const`.
pub(crate) struct Definition {
    pub name: Name,
    pub is_const: bool,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

/// A number or a truth value; which of them is settled later.
pub(crate) struct Expr {
    /// Byte offsets into its source, where the digits of a literal are read from.
    pub at: Range<usize>,
    pub kind: Kind,
}

pub(crate) enum Kind {
    Number,
    /// A number and its unit.
    Concentration,
    Truth(bool),
    Name(Symbol),
    Call(Box<Call>),
    Group(Box<Expr>),
    /// A literal and what it multiplies: `2x`.
    Implied(Box<[Expr; 2]>),
    /// A run of signs, with an odd or even number of minuses.
    Negate {
        odd: bool,
        operand: Box<Expr>,
    },
    /// Two or more, the first with `Times`.
    Product(Box<[(Factor, Expr)]>),
    /// Two or more, the first with `Plus`.
    Sum(Box<[(Sign, Expr)]>),
    Compare(Box<Comparison>),
    /// A run of `not`s.
    Not {
        odd: bool,
        operand: Box<Expr>,
    },
    Connect(Connective, Box<[Expr]>),
}

pub(crate) struct Call {
    pub function: Name,
    pub arguments: Vec<Expr>,
}

pub(crate) struct Comparison {
    pub first: Expr,
    pub links: Vec<(Comparator, Expr)>,
    /// From a closing `(mod m)`.
    pub modulus: Option<Expr>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Factor {
    Times,
    Over,
    Percent,
    Mod,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparator {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    Congruent,
    Incongruent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Xor,
    Or,
    Implies,
    Iff,
}

impl Expr {
    /// The operands under a connective, or the first if it is alone.
    pub(super) fn connect(connective: Connective, (first, rest): (Self, Vec<Self>)) -> Self {
        let Some(last) = rest.last() else { return first };
        let at = first.at.start..last.at.end;
        Self { at, kind: Kind::Connect(connective, std::iter::once(first).chain(rest).collect()) }
    }

    /// A sum or a product, or its first operand if that is alone.
    pub(super) fn chain<T>(
        kind: impl Fn(Box<[(T, Self)]>) -> Kind,
        first: (T, Self),
        mut rest: Vec<(T, Self)>,
    ) -> Self {
        let Some((_, last)) = rest.last() else { return first.1 };
        let at = first.1.at.start..last.at.end;
        rest.insert(0, first);
        Self { at, kind: kind(rest.into()) }
    }

    /// Visits this expression and all within it, in the order written.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            Kind::Number | Kind::Concentration | Kind::Truth(_) | Kind::Name(_) => {}
            Kind::Call(call) => call.arguments.iter().for_each(|argument| argument.walk(visit)),
            Kind::Group(operand) | Kind::Negate { operand, .. } | Kind::Not { operand, .. } => {
                operand.walk(visit)
            }
            Kind::Implied(operands) => operands.iter().for_each(|operand| operand.walk(visit)),
            Kind::Product(factors) => factors.iter().for_each(|(_, factor)| factor.walk(visit)),
            Kind::Sum(terms) => terms.iter().for_each(|(_, term)| term.walk(visit)),
            Kind::Compare(comparison) => {
                comparison.first.walk(visit);
                comparison.links.iter().for_each(|(_, operand)| operand.walk(visit));
                comparison.modulus.iter().for_each(|modulus| modulus.walk(visit));
            }
            Kind::Connect(_, operands) => operands.iter().for_each(|operand| operand.walk(visit)),
        }
    }
}
