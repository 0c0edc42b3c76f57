//! Arithmetic on sums. Their numbers stay near 1e18, so a product of two fits in 128 bits.

use num_integer::Integer;

use super::{Atom, Sum};

/// The least and the greatest value of something; `None` is no bound.
pub(super) type Bounds = (Option<i128>, Option<i128>);

impl Sum {
    /// Sorts the terms, merges those of one atom and drops those that cancel.
    pub(super) fn new(mut terms: Vec<(Atom, i128)>, constant: i128) -> Self {
        terms.sort_unstable();
        let merged =
            terms.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        Self { terms: merged.filter(|term| term.1 != 0).collect(), constant }
    }

    pub(super) fn of(atom: Atom) -> Self {
        Self { terms: vec![(atom, 1)], constant: 0 }
    }

    pub(super) fn plus(self, constant: i128) -> Self {
        Self { constant: self.constant + constant, ..self }
    }

    /// Changes every number. Terms that become zero are dropped.
    pub(super) fn map(mut self, change: impl Fn(i128) -> i128) -> Self {
        self.terms.retain_mut(|(_, coefficient)| {
            *coefficient = change(*coefficient);
            *coefficient != 0
        });
        Self { constant: change(self.constant), ..self }
    }

    pub(super) fn negated(self) -> Self {
        self.map(|number| -number)
    }

    pub(super) fn modulo(self, modulus: i128) -> Self {
        self.map(|number| number.rem_euclid(modulus))
    }

    /// The greatest common divisor of the coefficients; 0 if there is none.
    pub(super) fn content(&self) -> i128 {
        self.terms
            .iter()
            .fold(0, |divisor, (_, coefficient)| if divisor == 1 { 1 } else { divisor.gcd(coefficient) })
    }

    pub(super) fn has_remainder(&self) -> bool {
        matches!(self.terms.last(), Some((Atom::Remainder(_), _)))
    }

    /// Its bounds, given those of its atoms. One too large to compute is no bound.
    pub(super) fn bounds(&self, of_atom: impl Fn(Atom) -> Bounds) -> Bounds {
        self.terms.iter().fold(
            (Some(self.constant), Some(self.constant)),
            |(low, high), &(atom, coefficient)| {
                let add = |total: Option<i128>, value: Option<i128>| {
                    total?.checked_add(value?.checked_mul(coefficient)?)
                };
                let (least, greatest) = of_atom(atom);
                if coefficient > 0 {
                    (add(low, least), add(high, greatest))
                } else {
                    (add(low, greatest), add(high, least))
                }
            },
        )
    }
}

/// Whether a value within these bounds is at least 0, if they tell.
pub(super) fn sign((low, high): Bounds) -> Option<bool> {
    if low.is_some_and(|low| low >= 0) { Some(true) } else { high.filter(|&high| high < 0).map(|_| false) }
}
