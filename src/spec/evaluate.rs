//! The exact value of a formula, straight from its tree. This is what networks are judged against, so
//! it shares nothing with the normalizer.

use std::cmp::Ordering;

use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::{Formula, Relation, Term};
use crate::number::{self, Rational};

impl Relation {
    /// Whether it holds of a left side that compares so with the right.
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }
}

impl Formula {
    pub fn holds(&self, counts: &[u128]) -> bool {
        let holding = |parts: &[Self]| parts.iter().filter(|part| part.holds(counts)).count();
        match self {
            Self::Constant(value) => *value,
            Self::Present(variable) => counts[variable.index()] > 0,
            Self::Compare(left, relation, right) => relation.admits(compare(left, right, None, counts)),
            Self::Congruent(left, right, modulus) => compare(left, right, Some(*modulus), counts).is_eq(),
            Self::Not(part) => !part.holds(counts),
            Self::And(parts) => parts.iter().all(|part| part.holds(counts)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(counts)),
            Self::Xor(parts) => holding(parts) % 2 == 1,
            Self::Iff(parts) => (parts.len() - holding(parts)).is_multiple_of(2),
            Self::Implies(parts) => {
                parts.iter().enumerate().any(|(index, part)| part.holds(counts) == (index + 1 == parts.len()))
            }
            Self::AtLeast(least, parts) => holding(parts) as u64 >= *least,
            Self::AtMost(most, parts) => holding(parts) as u64 <= *most,
            Self::ExactlyOne(parts) => holding(parts) == 1,
        }
    }
}

impl Term {
    pub fn value(&self, counts: &[u128]) -> Rational {
        match value::<Small>(self, counts) {
            Some(Small { above, below: 1 }) => number::integer(above),
            Some(Small { above, below }) => Rational::new(above.into(), below.into()),
            None => value(self, counts).expect("big fractions do not overflow"),
        }
    }
}

/// Compares two terms, or their remainders: in machine words where those suffice.
fn compare(left: &Term, right: &Term, modulus: Option<u64>, counts: &[u128]) -> Ordering {
    fn attempt<N: Exact>(
        left: &Term,
        right: &Term,
        modulus: Option<u64>,
        counts: &[u128],
    ) -> Option<Ordering> {
        let (left, right) = (value::<N>(left, counts)?, value::<N>(right, counts)?);
        match modulus {
            Some(modulus) => left.remainder(modulus)?.compare(&right.remainder(modulus)?),
            None => left.compare(&right),
        }
    }
    attempt::<Small>(left, right, modulus, counts)
        .or_else(|| attempt::<Rational>(left, right, modulus, counts))
        .expect("big fractions do not overflow")
}

fn value<N: Exact>(term: &Term, counts: &[u128]) -> Option<N> {
    let extreme = |parts: &[Term], better: Ordering| {
        let mut best = value::<N>(parts.first()?, counts)?;
        for part in &parts[1..] {
            let next = value::<N>(part, counts)?;
            if next.compare(&best)? == better {
                best = next;
            }
        }
        Some(best)
    };
    match term {
        Term::Constant(constant) => N::constant(constant),
        Term::Count(variable) => N::count(counts[variable.index()]),
        Term::Sum(parts) => parts.iter().try_fold(N::count(0)?, |sum, part| sum.plus(value(part, counts)?)),
        Term::Scaled(factor, part) => N::constant(factor)?.times(value(part, counts)?),
        Term::Remainder(part, modulus) => value::<N>(part, counts)?.remainder(*modulus),
        Term::Min(parts) => extreme(parts, Ordering::Less),
        Term::Max(parts) => extreme(parts, Ordering::Greater),
        Term::Abs(part) => value::<N>(part, counts)?.magnitude(),
    }
}

/// Arithmetic that is exact or gives `None`.
trait Exact: Sized {
    fn constant(value: &Rational) -> Option<Self>;
    fn count(count: u128) -> Option<Self>;
    fn plus(self, other: Self) -> Option<Self>;
    fn times(self, other: Self) -> Option<Self>;
    fn magnitude(self) -> Option<Self>;
    /// Of a whole number.
    fn remainder(self, modulus: u64) -> Option<Self>;
    fn compare(&self, other: &Self) -> Option<Ordering>;
}

/// A fraction that is not reduced, over a positive denominator.
#[derive(Clone, Copy)]
struct Small {
    above: i128,
    below: i64,
}

impl Exact for Small {
    fn constant(value: &Rational) -> Option<Self> {
        Some(Self { above: value.numer().to_i64()?.into(), below: value.denom().to_i64()? })
    }

    fn count(count: u128) -> Option<Self> {
        Some(Self { above: count.try_into().ok()?, below: 1 })
    }

    fn plus(self, other: Self) -> Option<Self> {
        if self.below == other.below {
            return Some(Self { above: self.above.checked_add(other.above)?, ..self });
        }
        let below = (self.below / self.below.gcd(&other.below)).checked_mul(other.below)?;
        let widen = |part: Self| part.above.checked_mul((below / part.below).into());
        Some(Self { above: widen(self)?.checked_add(widen(other)?)?, below })
    }

    fn times(self, other: Self) -> Option<Self> {
        Some(Self {
            above: self.above.checked_mul(other.above)?,
            below: self.below.checked_mul(other.below)?,
        })
    }

    fn magnitude(self) -> Option<Self> {
        Some(Self { above: self.above.checked_abs()?, ..self })
    }

    fn remainder(self, modulus: u64) -> Option<Self> {
        (self.below == 1).then(|| Self { above: self.above.rem_euclid(modulus.into()), ..self })
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.below == other.below {
            return Some(self.above.cmp(&other.above));
        }
        Some(self.above.checked_mul(other.below.into())?.cmp(&other.above.checked_mul(self.below.into())?))
    }
}

impl Exact for Rational {
    fn constant(value: &Rational) -> Option<Self> {
        Some(value.clone())
    }

    fn count(count: u128) -> Option<Self> {
        Some(number::integer(count))
    }

    fn plus(self, other: Self) -> Option<Self> {
        Some(self + other)
    }

    fn times(self, other: Self) -> Option<Self> {
        Some(self * other)
    }

    fn magnitude(self) -> Option<Self> {
        Some(self.abs())
    }

    fn remainder(self, modulus: u64) -> Option<Self> {
        Some(number::integer(self.to_integer().mod_floor(&modulus.into())))
    }

    fn compare(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
