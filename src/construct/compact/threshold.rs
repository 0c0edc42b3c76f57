//! Comparisons by halving: a sum is at least 0 exactly if it still is after division, rounded down,
//! by a power of two, and the quotient has small coefficients.

use rustc_hash::FxHashMap;

use super::{Builder, place};
use crate::construct::choices::Question;
use crate::construct::circuit::Leftover;
use crate::construct::wire::Wire;
use crate::predicate::{Literal, Node};

/// What a halving reaction costs with its one product.
const HALVING: u128 = 4;

/// The few depths that promise to cost least, best first.
fn promising_depths(wire: &Wire) -> Vec<u32> {
    let estimate = |depth: u32| {
        let low = |coefficient: i128| (coefficient & ((1 << depth) - 1)).unsigned_abs();
        let lowest =
            wire.terms().iter().map(|&(_, coefficient)| coefficient.trailing_zeros()).min().unwrap_or(0);
        let molecules = wire.terms().iter().map(|&(_, coefficient)| {
            u128::from(low(coefficient).count_ones()) + (coefficient >> depth).unsigned_abs()
        });
        molecules.fold(HALVING * u128::from(depth.saturating_sub(lowest)), u128::saturating_add)
    };
    let deepest = if wire.bits() > 1 { wire.bits() } else { 0 };
    let mut depths: Vec<_> = (0..=deepest).map(|depth| (estimate(depth), depth)).collect();
    depths.sort_unstable();
    depths.into_iter().take(3).map(|(_, depth)| depth).collect()
}

impl Builder<'_> {
    fn divide(&mut self, wire: &Wire, place: u64) -> (Wire, Vec<Leftover>) {
        let depths = promising_depths(wire);
        let depth = depths[self.choices.pick(Question::Depth, place, depths.len())];
        self.circuit.divide(wire, depth)
    }

    /// A wire with small coefficients that is at least 0 exactly if `sign` is.
    pub(super) fn scale_down(&mut self, sign: &Wire, place: u64) -> Wire {
        if sign.bits() > 1 && self.choices.flips(Question::Mirror, place) {
            let (opposite, _) = self.divide(&self.circuit.complement(sign), place);
            return self.circuit.complement(&opposite);
        }
        self.divide(sign, place).0
    }

    /// Finds, in a conjunction, the two ends of a band `0 <= w < 2^j` on one sum; an equality has
    /// `j = 0`. One chain serves both ends: `w` is in the band exactly if its quotient, and its
    /// binary digits from place `j` up, are zero. Returns those defects, and the other literals.
    pub(super) fn bands(&mut self, parts: &[Literal]) -> (Vec<Leftover>, Vec<Literal>) {
        let predicate = self.predicate;
        let threshold = |literal: Literal| {
            if let Node::Threshold(sum) = predicate.node(literal.node) { Some(sum) } else { None }
        };
        let upper_ends = parts
            .iter()
            .filter(|part| part.negated)
            .filter_map(|&part| threshold(part).map(|sum| (&sum.terms, (part, sum.constant))));
        let mut upper_ends: FxHashMap<_, _> = upper_ends.collect();
        let (mut defects, mut served) = (Vec::new(), rustc_hash::FxHashSet::default());
        for &lower in parts.iter().filter(|part| !part.negated) {
            let Some(sum) = threshold(lower) else { continue };
            let Some((upper, constant)) = upper_ends.remove(&sum.terms) else { continue };
            let Some(width) =
                u128::try_from(sum.constant - constant).ok().filter(|width| width.is_power_of_two())
            else {
                continue;
            };
            if self.choices.flips(Question::Band, place(lower)) {
                continue;
            }
            let wire = self.sum(sum);
            let (within, _) = self.circuit.divide(&wire, width.trailing_zeros());
            let (quotient, digits) = self.divide(&within, place(lower));
            let balance = self.circuit.balance(&quotient);
            defects.extend(digits.into_iter().chain([balance.surplus, balance.deficit]));
            served.extend([lower, upper]);
        }
        (defects, parts.iter().copied().filter(|part| !served.contains(part)).collect())
    }
}
