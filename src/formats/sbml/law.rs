//! Kinetic laws. Each is multiplied out, so that mass action is known however it is written.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::xml::Element;
use crate::diagnostic::Diagnostic;
use crate::formats::cursor::Step;
use crate::formats::kinetics;
use crate::limits;
use crate::network::SpeciesId;
use crate::number::{Rational, integer};

/// The amounts that are multiplied, in order and with repeats.
pub(super) type Monomial = Vec<SpeciesId>;

/// A sum of monomials, none with a coefficient of 0.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Polynomial(BTreeMap<Monomial, Rational>);

/// Past these, a polynomial is no law of mass action that we take.
const MOST_MONOMIALS: usize = 256;
const MOST_DEGREE: usize = 24;

impl Polynomial {
    pub fn term(monomial: Monomial, coefficient: Rational) -> Self {
        Self((!coefficient.is_zero()).then_some((monomial, coefficient)).into_iter().collect())
    }

    pub fn constant(value: Rational) -> Self {
        Self::term(Monomial::new(), value)
    }

    /// `A (A - 1) B` for `A A B`.
    fn falling(monomial: &Monomial) -> Option<Self> {
        let mut factors = monomial.chunk_by(PartialEq::eq).flat_map(|run| run.iter().enumerate());
        factors.try_fold(Self::constant(Rational::one()), |product, (taken, &species)| {
            product.times(&Self::term(vec![species], Rational::one()).plus(Self::constant(-integer(taken)))?)
        })
    }

    fn as_constant(&self) -> Option<Rational> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().sum())
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Rational) -> Option<()> {
        let sum = match self.0.remove(&monomial) {
            Some(earlier) => earlier + coefficient,
            None => coefficient,
        };
        let fits = monomial.len() <= MOST_DEGREE && self.0.len() < MOST_MONOMIALS;
        self.0.extend(Self::term(monomial, kinetics::bounded(sum)?).0);
        fits.then_some(())
    }

    fn plus(mut self, other: Self) -> Option<Self> {
        other.0.into_iter().try_for_each(|(monomial, coefficient)| self.add_term(monomial, coefficient))?;
        Some(self)
    }

    fn negated(self) -> Self {
        Self(self.0.into_iter().map(|(monomial, coefficient)| (monomial, -coefficient)).collect())
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::default();
        (self.0.len() * other.0.len() <= MOST_MONOMIALS).then_some(())?;
        for ((left, a), (right, b)) in
            self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)))
        {
            let mut monomial = [&left[..], right].concat();
            monomial.sort_unstable();
            product.add_term(monomial, a * b)?;
        }
        Some(product)
    }

    fn power(&self, exponent: &Rational) -> Option<Self> {
        if let Some(base) = self.as_constant() {
            return kinetics::power(&base, exponent).map(Self::constant);
        }
        let times = exponent.to_usize().filter(|&times| exponent.is_integer() && times <= MOST_DEGREE)?;
        (0..times).try_fold(Self::constant(Rational::one()), |product, _| product.times(self))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The species that it depends on, with repeats.
    pub fn species(&self) -> impl Iterator<Item = SpeciesId> {
        self.0.keys().flatten().copied()
    }

    /// Reads it as mass action on `forward`, less mass action on `backward` if that is given and needed.
    pub fn mass_action(&self, forward: &Monomial, backward: Option<&Monomial>) -> Option<MassAction> {
        let with = |uses_powers: bool| {
            // The longer side goes first, as its falling factorial may hold the other's monomial.
            let mut sides = [(0, Some(forward)), (1, backward)];
            sides.sort_by_key(|(_, side)| std::cmp::Reverse(side.map(Vec::len)));
            let (mut rest, mut constants) = (self.clone(), [None, None]);
            for (index, side) in sides {
                let Some((side, coefficient)) = side.and_then(|side| rest.0.get_key_value(side)) else {
                    continue;
                };
                let shape = if uses_powers {
                    Self::term(side.clone(), Rational::one())
                } else {
                    Self::falling(side)?
                };
                constants[index] = Some(if index == 0 { coefficient.clone() } else { -coefficient });
                let part = shape.times(&Self::constant(-coefficient))?;
                rest = rest.plus(part)?;
            }
            let fits = rest.is_zero() && constants.iter().flatten().all(Signed::is_positive);
            fits.then_some(MassAction { constants, uses_powers })
        };
        let repeats = |side: &Monomial| side.windows(2).any(|pair| pair[0] == pair[1]);
        if repeats(forward) || backward.is_some_and(repeats) {
            return with(false).or_else(|| with(true));
        }
        with(true).map(|found| MassAction { uses_powers: false, ..found })
    }
}

pub(super) struct MassAction {
    /// Forward and backward; `None` for a direction that the law does not have.
    pub constants: [Option<Rational>; 2],
    /// It has `A A` where a propensity has `A (A - 1)`.
    pub uses_powers: bool,
}

/// What a name in a formula stands for.
pub(super) enum Symbol {
    Value(Rational),
    /// This multiple of the species' amount.
    Species(SpeciesId, Rational),
}

pub(super) type Symbols<'a> = FxHashMap<Cow<'a, str>, Symbol>;
pub(super) type Locals<'a> = FxHashMap<Cow<'a, str>, Polynomial>;

/// The names and functions of a model.
pub(super) struct Scope<'a> {
    pub symbols: Symbols<'a>,
    /// The `<lambda>` of each.
    pub functions: FxHashMap<Cow<'a, str>, Element<'a>>,
    /// The elements that may still be evaluated, for functions can call each other without end.
    pub budget: usize,
}

pub(super) fn not_mass_action(place: Element<'_>) -> Diagnostic {
    place.error("kinetics other than mass action are not supported")
}

impl<'a> Scope<'a> {
    pub fn evaluate(&mut self, math: Element<'a>, locals: &Locals<'a>, depth: usize) -> Step<Polynomial> {
        if depth > limits::NESTING || self.budget == 0 {
            return Err(math.error("functions call each other too deeply or too often here"));
        }
        self.budget -= 1;
        match math.name() {
            "math" | "semantics" => {
                let formula = math.children().next().ok_or_else(|| math.error("this formula is empty"))?;
                self.evaluate(formula, locals, depth + 1)
            }
            "cn" => number(math).map(Polynomial::constant),
            "ci" => {
                let name = math.text()?;
                let global = self.symbols.get(&name).map(|symbol| match symbol {
                    Symbol::Value(value) => Polynomial::constant(value.clone()),
                    Symbol::Species(species, factor) => Polynomial::term(vec![*species], factor.clone()),
                });
                locals
                    .get(&name)
                    .cloned()
                    .or(global)
                    .ok_or_else(|| math.error(format!("`{name}` has no value")))
            }
            "apply" => self.apply(math, locals, depth + 1),
            other => Err(not_mass_action(math).note(format!("the law uses <{other}>"))),
        }
    }

    fn apply(&mut self, math: Element<'a>, locals: &Locals<'a>, depth: usize) -> Step<Polynomial> {
        let operator = math.children().next().ok_or_else(|| math.error("this applies nothing"))?;
        if !matches!(operator.name(), "plus" | "minus" | "times" | "divide" | "power" | "ci") {
            return Err(not_mass_action(operator).note(format!("the law uses <{}>", operator.name())));
        }
        if math.children().nth(MOST_MONOMIALS).is_some() {
            return Err(not_mass_action(math));
        }
        let operands = math.children().skip(1).map(|operand| self.evaluate(operand, locals, depth));
        let operands = operands.collect::<Step<Vec<_>>>()?;
        let value = match (operator.name(), &operands[..]) {
            ("ci", _) => return self.call(operator, operands, depth),
            ("plus", _) => operands.into_iter().try_fold(Polynomial::default(), Polynomial::plus),
            ("times", []) => Some(Polynomial::constant(Rational::one())),
            ("times", [first, others @ ..]) => {
                others.iter().try_fold(first.clone(), |product, it| product.times(it))
            }
            ("minus", [only]) => Some(only.clone().negated()),
            ("minus", [left, right]) => left.clone().plus(right.clone().negated()),
            ("divide", [above, below]) => below
                .as_constant()
                .and_then(|below| kinetics::quotient(Rational::one(), &below))
                .and_then(|factor| above.times(&Polynomial::constant(factor))),
            ("power", [base, exponent]) => exponent.as_constant().and_then(|exponent| base.power(&exponent)),
            _ => {
                return Err(operator.error(format!("<{}> has the wrong number of operands", operator.name())));
            }
        };
        value.ok_or_else(|| not_mass_action(operator))
    }

    fn call(&mut self, function: Element<'a>, arguments: Vec<Polynomial>, depth: usize) -> Step<Polynomial> {
        let name = function.text()?;
        let lambda = *self
            .functions
            .get(&name)
            .ok_or_else(|| function.error(format!("there is no function `{name}`")))?;
        let parts: Vec<_> = lambda.children().take(arguments.len() + 2).collect();
        let Some((body, parameters)) = parts.split_last().filter(|(_, rest)| rest.len() == arguments.len())
        else {
            return Err(function.error(format!("`{name}` does not take {} arguments", arguments.len())));
        };
        let names = parameters.iter().map(|parameter| parameter.child("ci").unwrap_or(*parameter).text());
        let locals = names.zip(arguments).map(|(name, value)| Ok((name?, value))).collect::<Step<_>>()?;
        self.evaluate(*body, &locals, depth + 1)
    }
}

fn number(cn: Element<'_>) -> Step<Rational> {
    let text = cn.text()?;
    let parts: Vec<_> = text.split_whitespace().take(3).collect();
    let value = match (cn.attribute("type").as_deref(), &parts[..]) {
        (Some("e-notation"), [mantissa, exponent]) => kinetics::signed(&format!("{mantissa}e{exponent}")),
        (Some("rational"), [above, below]) => {
            kinetics::signed(above).zip(kinetics::signed(below)).and_then(|(a, b)| kinetics::quotient(a, &b))
        }
        (_, [only]) => kinetics::signed(only),
        _ => None,
    };
    value.ok_or_else(|| cn.error("this is not a finite number"))
}
