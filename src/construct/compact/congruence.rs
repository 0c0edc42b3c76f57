//! Congruences and remainders, on a ring: a halving chain of `d` levels whose top puts back
//! `2^d - m`, so that the value it holds never changes modulo `m`.
//!
//! At the halt each level holds one molecule at most, so the value is below `2^d`. The fuel brings
//! at least `2^d - m`, and the top leaves at least that. So the ring ends on the one number in that
//! range of `m` numbers that is congruent to all it was fed.

use num_integer::Integer;

use super::{Builder, unary};
use crate::construct::choices::Question;
use crate::construct::circuit::{Leftover, PutBack};
use crate::construct::wire::Wire;
use crate::network::ReactionId;

#[derive(Clone, Copy)]
struct Ring {
    modulus: i128,
    depth: u32,
    fuel: ReactionId,
}

impl Ring {
    fn new(modulus: i128, fuel: ReactionId) -> Self {
        Self { modulus, depth: i128::BITS - (modulus - 1).leading_zeros(), fuel }
    }

    /// The least value that the ring ends on.
    fn floor(self) -> i128 {
        (1 << self.depth) - self.modulus
    }

    /// What a firing of `rule` puts in, for a coefficient: the congruent number with fewest ones,
    /// and for the fuel no less than the floor.
    fn entry(self, rule: ReactionId, coefficient: i128) -> i128 {
        let least = coefficient.rem_euclid(self.modulus);
        let other = least + self.modulus;
        let is_better = rule == self.fuel || other.count_ones() < least.count_ones();
        if least < self.floor() && is_better { other } else { least }
    }

    /// A monotone wire congruent to `wire`, in which the fuel has its part even where `wire` lacks it.
    fn entries(self, wire: &Wire) -> Wire {
        let residues = wire.map(|_, coefficient| coefficient.rem_euclid(self.modulus));
        Wire::combine([(1, &residues), (self.modulus, &Wire::firings(self.fuel))])
            .map(|rule, coefficient| self.entry(rule, coefficient))
    }
}

/// The powers of distinct small primes in `modulus`, and what is left of it.
fn coprime_factors(mut modulus: i128) -> Vec<i128> {
    let mut factors = Vec::new();
    for divisor in 2..(modulus.isqrt() + 1).min(100) {
        let mut power = 1;
        while modulus % divisor == 0 {
            (modulus, power) = (modulus / divisor, power * divisor);
        }
        factors.extend((power > 1).then_some(power));
    }
    factors.extend((modulus > 1).then_some(modulus));
    factors
}

impl Builder<'_> {
    fn ring(&mut self, ring: Ring, wire: &Wire) -> Vec<Leftover> {
        let top = ring.depth as usize - 1;
        let put_backs: Vec<_> =
            (0..=top).filter(|to| ring.floor() >> to & 1 == 1).map(|to| PutBack { from: top, to }).collect();
        self.circuit.chain("ring", &ring.entries(wire).digits(ring.depth), &put_backs).left
    }

    /// `wire % modulus`: the ring's value above its floor.
    pub(super) fn remainder(&mut self, wire: &Wire, modulus: i128) -> Wire {
        let ring = Ring::new(modulus, self.circuit.fuel);
        let digits = self.ring(ring, &self.circuit.offset(wire, ring.floor()));
        let value = Wire::combine(digits.iter().enumerate().map(|(place, digit)| (1 << place, &digit.wire)));
        self.circuit.offset(&value, -ring.floor())
    }

    /// Defects that are all zero exactly if `wire` is a multiple of `modulus`.
    pub(super) fn congruence(&mut self, wire: &Wire, modulus: i128, place: u64) -> Vec<Leftover> {
        let factors = coprime_factors(modulus);
        let mut splits = vec![vec![modulus]];
        if factors.len() > 2 {
            splits.push(vec![factors[0], modulus / factors[0]]);
        }
        if factors.len() > 1 {
            splits.push(factors);
        }
        let split = splits.swap_remove(self.choices.pick(Question::Modulus, place, splits.len()));
        let mut defects = Vec::new();
        for (factor, index) in split.into_iter().zip(1..) {
            defects.extend(self.unsplit(wire, factor, place + (index << 32)));
        }
        defects
    }

    fn unsplit(&mut self, wire: &Wire, modulus: i128, place: u64) -> Vec<Leftover> {
        let ring = Ring::new(modulus, self.circuit.fuel);
        let wire = wire.map(|_, coefficient| coefficient.rem_euclid(modulus));
        if (3..=unary::LARGEST).contains(&modulus) && self.choices.flips(Question::Modulus, place) {
            return unary::cell(&mut self.circuit, &wire, modulus);
        }
        // A power of two needs no put-back and has floor 0, so the ring can aim at being empty.
        let aim = if ring.floor() == 0 { 0 } else { (1 << ring.depth) - 1 };
        let mut multiples: Vec<Wire> = units(&wire, modulus)
            .into_iter()
            .map(|unit| self.circuit.offset(&wire.times(unit), aim))
            .collect();
        multiples.sort_by_cached_key(|wire| {
            wire.terms()
                .iter()
                .map(|&(rule, coefficient)| ring.entry(rule, coefficient).count_ones())
                .sum::<u32>()
        });
        let chosen = self.choices.pick(Question::Unit, place, multiples.len().min(3));
        let digits = self.ring(ring, &multiples[chosen]);
        if aim == 0 {
            return digits;
        }
        let filled = super::total(&digits);
        vec![self.circuit.offset(&-&filled, ring.depth.into()).into()]
    }
}

/// Numbers coprime to the modulus, by which a congruence may be multiplied to thin out its binary
/// digits: those that turn one coefficient into plus or minus a power of two.
fn units(wire: &Wire, modulus: i128) -> Vec<i128> {
    const MOST: usize = 24;
    let inverses = wire
        .terms()
        .iter()
        .map(|&(_, coefficient)| coefficient.extended_gcd(&modulus))
        .filter(|found| found.gcd == 1)
        .take(2);
    let bases: Vec<i128> = std::iter::once(1).chain(inverses.map(|found| found.x)).collect();
    let doublings = if modulus.is_odd() { modulus.ilog2() } else { 0 };
    let mut units = Vec::new();
    for shift in 0..=doublings {
        for unit in
            bases.iter().flat_map(|base| [base << shift, -base << shift]).map(|unit| unit.rem_euclid(modulus))
        {
            if !units.contains(&unit) && units.len() < MOST {
                units.push(unit);
            }
        }
    }
    units
}
