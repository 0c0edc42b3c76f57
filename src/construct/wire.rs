//! Numbers carried by a network, as integer combinations of how often its reactions fire.

use std::ops::{Add, Neg, Sub};

use crate::network::{ReactionId, add_up};

/// A sum of firing counts with integer coefficients, taken over a whole run. Every wire that a
/// construction relies on has the same value in all runs from one start.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Wire(Vec<(ReactionId, i128)>);

impl Wire {
    pub fn firings(rule: ReactionId) -> Self {
        Self(vec![(rule, 1)])
    }

    /// Each rule that it names, once and in order, with its coefficient, which is not zero.
    pub fn terms(&self) -> &[(ReactionId, i128)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether it only ever grows, so that it can be the count of one species.
    pub fn is_monotone(&self) -> bool {
        self.0.iter().all(|&(_, coefficient)| coefficient > 0)
    }

    /// The wire with each coefficient replaced.
    pub fn map(&self, replace: impl Fn(ReactionId, i128) -> i128) -> Self {
        Self(
            self.0
                .iter()
                .map(|&(rule, old)| (rule, replace(rule, old)))
                .filter(|&(_, new)| new != 0)
                .collect(),
        )
    }

    pub fn times(&self, factor: i128) -> Self {
        self.map(|_, coefficient| coefficient * factor)
    }

    /// The monotone wires whose difference it is: what counts for it, and what counts against.
    pub fn split(&self) -> (Self, Self) {
        (self.map(|_, coefficient| coefficient.max(0)), self.map(|_, coefficient| (-coefficient).max(0)))
    }

    /// The sum of each wire times its factor. A coefficient that would pass 128 bits stays at the
    /// end of the range; see [`Self::is_within`].
    pub fn combine<'a>(parts: impl IntoIterator<Item = (i128, &'a Wire)>) -> Self {
        let mut terms = Vec::new();
        for (factor, wire) in parts {
            terms
                .extend(wire.0.iter().map(|&(rule, coefficient)| (rule, coefficient.saturating_mul(factor))));
        }
        add_up(&mut terms, |sum, more| {
            sum.checked_add(more).filter(|_| sum != i128::MAX).unwrap_or(i128::MAX)
        });
        terms.retain(|&(_, coefficient)| coefficient != 0);
        Self(terms)
    }

    pub fn sum<'a>(wires: impl IntoIterator<Item = &'a Wire>) -> Self {
        Self::combine(wires.into_iter().map(|wire| (1, wire)))
    }

    /// The binary digits of its largest coefficient.
    pub fn bits(&self) -> u32 {
        self.0
            .iter()
            .map(|&(_, coefficient)| u128::BITS - coefficient.unsigned_abs().leading_zeros())
            .max()
            .unwrap_or(0)
    }

    /// Whether no coefficient has more than this many binary digits.
    pub fn is_within(&self, bits: u32) -> bool {
        self.bits() <= bits
    }

    /// For each of the lowest `depth` binary places, the rules whose coefficient has a one there.
    /// Negative coefficients count in two's complement.
    pub fn digits(&self, depth: u32) -> Vec<Self> {
        (0..depth).map(|place| self.map(|_, coefficient| coefficient >> place & 1)).collect()
    }

    /// What [`Self::digits`] leaves over, in units of `2^depth`.
    pub fn above(&self, depth: u32) -> Self {
        self.map(|_, coefficient| coefficient >> depth)
    }
}

impl Add<&Wire> for &Wire {
    type Output = Wire;

    fn add(self, other: &Wire) -> Wire {
        Wire::sum([self, other])
    }
}

impl Sub<&Wire> for &Wire {
    type Output = Wire;

    fn sub(self, other: &Wire) -> Wire {
        Wire::combine([(1, self), (-1, other)])
    }
}

impl Neg for &Wire {
    type Output = Wire;

    fn neg(self) -> Wire {
        self.times(-1)
    }
}
