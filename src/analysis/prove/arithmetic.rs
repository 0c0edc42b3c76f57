//! Linear integer arithmetic: sums, claims about them, and their exact values in a model.

use std::collections::BTreeMap;
use std::ops::{Add, Sub};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// An integer unknown of one question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Variable(pub usize);

/// A value for each variable, by its number.
pub(super) struct Model(pub Vec<BigInt>);

/// An integer combination of variables, plus a constant. No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Linear {
    pub terms: BTreeMap<Variable, BigInt>,
    pub constant: BigInt,
}

impl Linear {
    pub fn constant(value: impl Into<BigInt>) -> Self {
        Self { terms: BTreeMap::new(), constant: value.into() }
    }

    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        parts.into_iter().fold(Self::default(), |sum, part| sum + part)
    }

    /// The sum of the entries of `values` at these indices.
    pub fn sum_at(values: &[Self], indices: impl IntoIterator<Item = usize>) -> Self {
        Self::sum(indices.into_iter().map(|index| &values[index]))
    }

    /// The sum of these multiples of the entries of `values`.
    pub fn combination(
        values: &[Self],
        multiples: impl IntoIterator<Item = (usize, impl Into<BigInt>)>,
    ) -> Self {
        let mut sum = Self::default();
        multiples.into_iter().for_each(|(index, factor)| sum.add_multiple(&factor.into(), &values[index]));
        sum
    }

    pub fn add_term(&mut self, coefficient: BigInt, variable: Variable) {
        let entry = self.terms.entry(variable).or_default();
        *entry += coefficient;
        if entry.is_zero() {
            self.terms.remove(&variable);
        }
    }

    pub fn add_multiple(&mut self, factor: &BigInt, other: &Self) {
        for (&variable, coefficient) in &other.terms {
            self.add_term(factor * coefficient, variable);
        }
        self.constant += factor * &other.constant;
    }

    pub fn times(&self, factor: &BigInt) -> Self {
        self.map(|number| number * factor)
    }

    /// With `change` applied to every coefficient and to the constant.
    pub fn map(&self, change: impl Fn(&BigInt) -> BigInt) -> Self {
        let terms = self.terms.iter().map(|(&variable, coefficient)| (variable, change(coefficient)));
        Self {
            terms: terms.filter(|(_, number)| !number.is_zero()).collect(),
            constant: change(&self.constant),
        }
    }

    pub fn value(&self, model: &Model) -> BigInt {
        let terms = self.terms.iter().map(|(variable, coefficient)| coefficient * &model.0[variable.0]);
        terms.sum::<BigInt>() + &self.constant
    }

    pub fn non_negative(self) -> Claim {
        if self.terms.is_empty() {
            Claim::truth(!self.constant.is_negative())
        } else {
            Claim::NonNegative(self)
        }
    }

    pub fn zero(self) -> Claim {
        if self.terms.is_empty() { Claim::truth(self.constant.is_zero()) } else { Claim::Zero(self) }
    }

    pub fn at_least(&self, bound: impl Into<BigInt>) -> Claim {
        (self.clone() - &Self::constant(bound)).non_negative()
    }

    pub fn at_most(&self, bound: impl Into<BigInt>) -> Claim {
        (Self::constant(bound) - self).non_negative()
    }

    pub fn positive(&self) -> Claim {
        self.at_least(1)
    }
}

impl From<Variable> for Linear {
    fn from(variable: Variable) -> Self {
        Self { terms: BTreeMap::from([(variable, BigInt::one())]), constant: BigInt::zero() }
    }
}

impl Add<&Self> for Linear {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        self.add_multiple(&BigInt::one(), other);
        self
    }
}

impl Sub<&Self> for Linear {
    type Output = Self;

    fn sub(mut self, other: &Self) -> Self {
        self.add_multiple(&-BigInt::one(), other);
        self
    }
}

/// A statement about the variables.
#[derive(Clone, Debug)]
pub(super) enum Claim {
    NonNegative(Linear),
    Zero(Linear),
    Not(Box<Claim>),
    All(Vec<Claim>),
    Any(Vec<Claim>),
    /// An odd number hold.
    Odd(Vec<Claim>),
}

impl Claim {
    pub fn truth(value: bool) -> Self {
        if value { Self::All(Vec::new()) } else { Self::Any(Vec::new()) }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::All(parts.into_iter().collect())
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::Any(parts.into_iter().collect())
    }

    pub fn implies(self, conclusion: Self) -> Self {
        Self::any([!self, conclusion])
    }

    pub fn differs_from(self, other: Self) -> Self {
        Self::Odd(vec![self, other])
    }

    pub fn holds(&self, model: &Model) -> bool {
        match self {
            Self::NonNegative(sum) => !sum.value(model).is_negative(),
            Self::Zero(sum) => sum.value(model).is_zero(),
            Self::Not(claim) => !claim.holds(model),
            Self::All(parts) => parts.iter().all(|part| part.holds(model)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(model)),
            Self::Odd(parts) => parts.iter().filter(|part| part.holds(model)).count() % 2 == 1,
        }
    }
}

impl std::ops::Not for Claim {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(Box::new(self))
    }
}
