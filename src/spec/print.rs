//! A spec as one line, with the parentheses that it needs and those that prevent a second reading.

use std::fmt::{self, Write};

use num_traits::{One, Signed};

use super::{Formula, Reference, Relation, Spec, Term, VariableId};
use crate::limits;
use crate::number::{self, Rational};
use crate::syntax::quote;

/// One line that [`Spec::parse`] reads back with the same meaning.
impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(self, f).formula(&self.formula, Level::Iff)
    }
}

impl Spec {
    /// As the user wrote it, with each multiple of the reference as a concentration.
    pub fn in_concentrations(&self, reference: &Reference) -> String {
        let variable = self.variables.iter().position(|variable| variable.name == reference.name);
        let reference = variable.map(|index| (Term::Count(VariableId(index as u32)), &reference.nanomolar));
        fmt::from_fn(|f| {
            Printer { reference: reference.clone(), ..Printer::new(self, f) }
                .formula(&self.formula, Level::Iff)
        })
        .to_string()
    }

    /// The printed line, unless it has more than `most` bytes.
    pub(super) fn line(&self, most: usize) -> Option<String> {
        struct Capped(String, usize);
        impl Write for Capped {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                if self.0.len() + text.len() > self.1 { Err(fmt::Error) } else { self.0.write_str(text) }
            }
        }
        let mut line = Capped(String::new(), most);
        write!(line, "{self}").ok().map(|()| line.0)
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        })
    }
}

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Iff,
    Implies,
    Or,
    Xor,
    And,
    Not,
    Sum,
    /// Below a product, so that it gets parentheses within a sum.
    Remainder,
    Product,
    Atom,
}

struct Printer<'a> {
    names: Vec<String>,
    out: &'a mut dyn Write,
    /// The parentheses that are open.
    depth: usize,
    /// The variable to show as so many nM.
    reference: Option<(Term, &'a Rational)>,
}

impl<'a> Printer<'a> {
    fn new(spec: &Spec, out: &'a mut dyn Write) -> Self {
        let names = spec.variables.iter().map(|variable| {
            let name = quote(&variable.name);
            if variable.initial { format!("initial({name})") } else { name }
        });
        Self { names: names.collect(), out, depth: 0, reference: None }
    }

    fn grouped(&mut self, needed: bool, inner: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        if !needed {
            return inner(self);
        }
        self.out.write_char('(')?;
        self.depth += 1;
        inner(self)?;
        self.depth -= 1;
        self.out.write_char(')')
    }

    /// Whether parentheses that only help the reader are far from the limit on nesting.
    fn has_room(&self) -> bool {
        self.depth < limits::NESTING / 2
    }

    fn call<T>(
        &mut self,
        function: &str,
        bound: Option<u64>,
        arguments: &[T],
        print: impl Fn(&mut Self, &T, Level) -> fmt::Result,
    ) -> fmt::Result {
        self.out.write_str(function)?;
        self.grouped(true, |printer| {
            bound.into_iter().try_for_each(|bound| write!(printer.out, "{bound}, "))?;
            arguments.iter().enumerate().try_for_each(|(index, argument)| {
                printer.out.write_str(if index == 0 { "" } else { ", " })?;
                print(printer, argument, Level::Iff)
            })
        })
    }

    fn detection(&mut self, is_present: bool, variable: VariableId) -> fmt::Result {
        let name = &self.names[variable.index()];
        match (self.has_room(), is_present) {
            (true, true) => write!(self.out, "present({name})"),
            (true, false) => write!(self.out, "absent({name})"),
            (false, true) => write!(self.out, "{name}"),
            (false, false) => write!(self.out, "not {name}"),
        }
    }

    /// Prints a formula where nothing looser than `context` may stand.
    fn formula(&mut self, formula: &Formula, context: Level) -> fmt::Result {
        let (parts, word, level, within) = match formula {
            Formula::Constant(value) => return write!(self.out, "{value}"),
            Formula::Present(variable) => return self.detection(true, *variable),
            Formula::Compare(left, relation, right) => return self.comparison(left, *relation, right),
            Formula::Congruent(left, right, modulus) => {
                return self.congruence(left, Relation::Equal, right, *modulus);
            }
            Formula::Not(part) => return self.negation(part),
            Formula::AtLeast(least, parts) => {
                return self.call("at_least", Some(*least), parts, Self::formula);
            }
            Formula::AtMost(most, parts) => {
                return self.call("at_most", Some(*most), parts, Self::formula);
            }
            Formula::ExactlyOne(parts) => return self.call("exactly_one", None, parts, Self::formula),
            Formula::And(parts) if is_chain(parts) => return self.chain(parts),
            Formula::And(parts) => (parts, " and ", Level::And, Level::And),
            Formula::Xor(parts) => (parts, " xor ", Level::Xor, Level::And),
            Formula::Or(parts) => (parts, " or ", Level::Or, Level::Or),
            Formula::Implies(parts) => (parts, " implies ", Level::Implies, Level::Or),
            Formula::Iff(parts) => (parts, " iff ", Level::Iff, Level::Implies),
        };
        // `(a and b) or c` needs no parentheses, but reads better with them.
        let is_innermost = || parts.iter().all(|part| part.parts().len() < 2);
        let helps = level == Level::And
            && context > Level::Iff
            && context < level
            && self.has_room()
            && is_innermost();
        self.grouped(level < context || helps, |printer| {
            parts.iter().enumerate().try_for_each(|(index, part)| {
                printer.out.write_str(if index == 0 { "" } else { word })?;
                printer.formula(part, within)
            })
        })
    }

    fn negation(&mut self, part: &Formula) -> fmt::Result {
        match part {
            Formula::Present(variable) => self.detection(false, *variable),
            Formula::Congruent(left, right, modulus) => {
                self.congruence(left, Relation::Unequal, right, *modulus)
            }
            _ => {
                self.out.write_str("not ")?;
                let helps = matches!(part, Formula::Compare(..))
                    || is_chain(part.parts()) && matches!(part, Formula::And(_));
                self.grouped(helps && self.has_room(), |printer| printer.formula(part, Level::Not))
            }
        }
    }

    fn comparison(&mut self, left: &Term, relation: Relation, right: &Term) -> fmt::Result {
        self.term(left, Level::Sum)?;
        write!(self.out, " {relation} ")?;
        self.term(right, Level::Sum)
    }

    fn congruence(&mut self, left: &Term, relation: Relation, right: &Term, modulus: u64) -> fmt::Result {
        self.comparison(left, relation, right)?;
        write!(self.out, " (mod {modulus})")
    }

    fn chain(&mut self, links: &[Formula]) -> fmt::Result {
        self.formula(&links[0], Level::Not)?;
        for link in &links[1..] {
            if let Formula::Compare(_, relation, right) = link {
                write!(self.out, " {relation} ")?;
                self.term(right, Level::Sum)?;
            }
        }
        Ok(())
    }

    fn term(&mut self, term: &Term, context: Level) -> fmt::Result {
        match term {
            Term::Constant(value) => self
                .grouped(Level::Product < context && !value.is_integer(), |printer| {
                    printer.out.write_str(&number::show(value))
                }),
            Term::Count(_) if self.reference.as_ref().is_some_and(|reference| reference.0 == *term) => {
                self.product(&Rational::one(), term)
            }
            Term::Count(variable) => self.out.write_str(&self.names[variable.index()]),
            Term::Sum(parts) => self.grouped(Level::Sum < context, |printer| printer.sum(parts)),
            Term::Scaled(factor, part) => {
                self.grouped(Level::Product < context, |printer| printer.product(factor, part))
            }
            Term::Remainder(part, modulus) => self.grouped(Level::Remainder < context, |printer| {
                printer.term(part, Level::Atom)?;
                write!(printer.out, " % {modulus}")
            }),
            Term::Min(parts) => self.call("min", None, parts, Self::term),
            Term::Max(parts) => self.call("max", None, parts, Self::term),
            Term::Abs(part) => self.call("abs", None, std::slice::from_ref(&**part), Self::term),
        }
    }

    fn sum(&mut self, parts: &[Term]) -> fmt::Result {
        parts.iter().enumerate().try_for_each(|(index, part)| match part {
            _ if index == 0 => self.term(part, Level::Product),
            Term::Constant(value) if value.is_negative() => write!(self.out, " - {}", number::show(&-value)),
            Term::Scaled(factor, part) if factor.is_negative() => {
                self.out.write_str(" - ")?;
                self.product(&-factor, part)
            }
            _ => {
                self.out.write_str(" + ")?;
                self.term(part, Level::Product)
            }
        })
    }

    /// `2*x`, `-x`, `0.05*x`, `x/2` or `2*x/3`.
    fn product(&mut self, factor: &Rational, part: &Term) -> fmt::Result {
        if let Some((_, nanomolar)) = self.reference.as_ref().filter(|reference| reference.0 == *part) {
            let amount = number::show(&(factor * *nanomolar));
            let (above, below) = amount.split_at(amount.find('/').unwrap_or(amount.len()));
            return write!(self.out, "{above} nM{below}");
        }
        let shown = number::show(&factor.abs());
        let divides =
            shown.contains('/') || factor.numer().magnitude().is_one() && *factor.denom() < 10.into();
        let multiplier = if divides { factor.numer().magnitude().to_string() } else { shown };
        self.out.write_str(if factor.is_negative() { "-" } else { "" })?;
        if multiplier != "1" {
            write!(self.out, "{multiplier}*")?;
        }
        self.term(part, Level::Atom)?;
        if divides && !factor.is_integer() { write!(self.out, "/{}", factor.denom()) } else { Ok(()) }
    }
}

/// Whether these read as `a <= b < c`.
fn is_chain(parts: &[Formula]) -> bool {
    let rises = |relation: &Relation| matches!(relation, Relation::Less | Relation::AtMost);
    let falls = |relation: &Relation| matches!(relation, Relation::Greater | Relation::AtLeast);
    parts.len() > 1
        && parts.windows(2).all(|pair| match pair {
            [Formula::Compare(_, first, end), Formula::Compare(start, second, _)] => {
                (rises(first) && rises(second) || falls(first) && falls(second)) && end == start
            }
            _ => false,
        })
}
