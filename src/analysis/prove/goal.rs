//! A protocol's starts and goal as claims.
//!
//! A remainder, a minimum or a count of truths gets a new variable, defined by claims that some value
//! always satisfies and no two do. So asserting a definition rules out no start, under any negation.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use rustc_hash::FxHashMap;

use super::arithmetic::{Claim, Linear};
use super::lattice::Kind;
use super::smt::Question;
use crate::network::{Condition, Epsilon, Protocol, SpeciesId};
use crate::spec::{Formula, Relation, Term};

/// Any start that the protocol admits and that is not empty, as a count for each species.
pub(super) fn any_start(protocol: &Protocol, question: &mut Question) -> Vec<Linear> {
    let mut start = vec![Linear::default(); protocol.network.species().len()];
    for species in protocol.startable() {
        start[species.index()] = question.natural(Kind::Start);
    }
    if let Some(fuel) = protocol.fuel {
        question.assert(start[fuel.index()].positive());
    }
    for &(species, count) in &protocol.context {
        start[species.index()].constant += count;
    }
    if protocol.fuel.is_none() {
        question.assert(Linear::sum(&start).positive());
    }
    if let Some(require) = &protocol.require {
        let admitted = condition(require, &start, &start, question);
        question.assert(admitted);
    }
    start
}

/// That `now` meets the goal of the runs from `start`.
pub(super) fn met(protocol: &Protocol, start: &[Linear], now: &[Linear], question: &mut Question) -> Claim {
    match (&protocol.predicate, &protocol.goal) {
        (Some(predicate), _) => {
            let expected = condition(predicate, start, start, question);
            let present =
                |voters: &[SpeciesId]| Claim::any(voters.iter().map(|voter| now[voter.index()].positive()));
            Claim::all([
                !present(&protocol.yes).differs_from(expected.clone()),
                present(&protocol.no).differs_from(expected),
            ])
        }
        (None, Some(goal)) => condition(goal, start, now, question),
        (None, None) => Claim::truth(false),
    }
}

/// That the share of molecules in `now` that do not vote is within the promised EPS.
pub(super) fn amplified(protocol: &Protocol, now: &[Linear]) -> Claim {
    let Some(Epsilon(epsilon)) = &protocol.amplify else { return Claim::truth(true) };
    let all = Linear::sum(now);
    let voters = Linear::sum_at(now, protocol.yes.iter().chain(&protocol.no).map(|voter| voter.index()));
    (all.times(epsilon.numer()) - &(all - &voters).times(epsilon.denom())).non_negative()
}

fn condition(condition: &Condition, start: &[Linear], now: &[Linear], question: &mut Question) -> Claim {
    let variables = condition.spec.variables.iter().zip(&condition.species);
    let counts =
        variables.map(|(variable, species)| &(if variable.initial { start } else { now })[species.index()]);
    Encoder { counts: counts.collect(), question, remainders: FxHashMap::default() }
        .formula(&condition.spec.formula)
}

/// A numerator over a positive denominator.
struct Fraction(Linear, BigInt);

struct Encoder<'a> {
    counts: Vec<&'a Linear>,
    question: &'a mut Question,
    remainders: FxHashMap<(Linear, BigInt), Linear>,
}

impl Encoder<'_> {
    fn formula(&mut self, formula: &Formula) -> Claim {
        match formula {
            Formula::Constant(value) => Claim::truth(*value),
            Formula::Present(variable) => self.counts[variable.index()].positive(),
            Formula::Compare(left, relation, right) => {
                let Fraction(difference, _) = self.difference(left, right);
                match relation {
                    Relation::Less => difference.at_most(-1),
                    Relation::AtMost => difference.at_most(0),
                    Relation::Equal => difference.zero(),
                    Relation::Unequal => !difference.zero(),
                    Relation::AtLeast => difference.at_least(0),
                    Relation::Greater => difference.at_least(1),
                }
            }
            Formula::Congruent(left, right, modulus) => {
                let difference = self.difference(left, right);
                self.remainder(difference, *modulus).0.at_most(0)
            }
            Formula::Not(inner) => !self.formula(inner),
            Formula::And(parts) => Claim::All(self.formulas(parts)),
            Formula::Or(parts) => Claim::Any(self.formulas(parts)),
            Formula::Xor(parts) => Claim::Odd(self.formulas(parts)),
            Formula::Iff(parts) => !Claim::Odd(self.formulas(parts).into_iter().map(|part| !part).collect()),
            Formula::Implies(parts) => {
                let mut premises = self.formulas(parts);
                let conclusion = premises.pop().unwrap_or(Claim::truth(true));
                Claim::All(premises).implies(conclusion)
            }
            Formula::AtLeast(bound, parts) => self.truths(parts).at_least(*bound),
            Formula::AtMost(bound, parts) => self.truths(parts).at_most(*bound),
            Formula::ExactlyOne(parts) => (self.truths(parts) - &Linear::constant(1)).zero(),
        }
    }

    fn formulas(&mut self, parts: &[Formula]) -> Vec<Claim> {
        parts.iter().map(|part| self.formula(part)).collect()
    }

    /// How many of the parts hold.
    fn truths(&mut self, parts: &[Formula]) -> Linear {
        let mut count = Linear::default();
        for part in self.formulas(parts) {
            let bit = self.question.natural(Kind::Kept);
            self.question.assert(Claim::all([bit.at_most(1), !part.differs_from(bit.positive())]));
            count = count + &bit;
        }
        count
    }

    fn term(&mut self, term: &Term) -> Fraction {
        match term {
            Term::Constant(value) => Fraction(Linear::constant(value.numer().clone()), value.denom().clone()),
            Term::Count(variable) => Fraction(self.counts[variable.index()].clone(), BigInt::one()),
            Term::Sum(parts) => {
                let (parts, denominator) = self.numerators(parts);
                Fraction(Linear::sum(&parts), denominator)
            }
            Term::Scaled(factor, inner) => {
                let Fraction(numerator, denominator) = self.term(inner);
                Fraction(numerator.times(factor.numer()), denominator * factor.denom())
            }
            Term::Remainder(inner, modulus) => {
                let inner = self.term(inner);
                self.remainder(inner, *modulus)
            }
            Term::Max(parts) => {
                let (parts, denominator) = self.numerators(parts);
                Fraction(self.greatest(&parts), denominator)
            }
            Term::Min(parts) => {
                let (parts, denominator) = self.numerators(parts);
                let opposites: Vec<_> = parts.iter().map(opposite).collect();
                Fraction(opposite(&self.greatest(&opposites)), denominator)
            }
            Term::Abs(inner) => {
                let Fraction(numerator, denominator) = self.term(inner);
                Fraction(self.greatest(&[opposite(&numerator), numerator]), denominator)
            }
        }
    }

    /// Terms over their least common denominator.
    fn numerators<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> (Vec<Linear>, BigInt) {
        let fractions: Vec<_> = terms.into_iter().map(|term| self.term(term)).collect();
        let common = fractions.iter().fold(BigInt::one(), |common, Fraction(_, below)| common.lcm(below));
        (fractions.iter().map(|Fraction(above, below)| above.times(&(&common / below))).collect(), common)
    }

    fn difference(&mut self, left: &Term, right: &Term) -> Fraction {
        let (sides, denominator) = self.numerators([left, right]);
        Fraction(sides[0].clone() - &sides[1], denominator)
    }

    fn greatest(&mut self, parts: &[Linear]) -> Linear {
        // A definition that nothing satisfies would prove anything.
        assert!(!parts.is_empty(), "the language has no extreme of nothing");
        let greatest = self.question.integer(Kind::Kept);
        let excesses = || parts.iter().map(|part| greatest.clone() - part);
        self.question.assert(Claim::all(excesses().map(Linear::non_negative)));
        self.question.assert(Claim::any(excesses().map(|excess| excess.at_most(0))));
        greatest
    }

    /// The remainder of the division that rounds down, so never negative.
    fn remainder(&mut self, Fraction(dividend, denominator): Fraction, modulus: u64) -> Fraction {
        assert!(modulus > 0, "the language has no modulus 0");
        let entry = self.remainders.entry((dividend, &denominator * modulus));
        let remainder = entry.or_insert_with_key(|(dividend, modulus)| {
            let (quotient, remainder) =
                (self.question.integer(Kind::Start), self.question.natural(Kind::Kept));
            self.question.assert(remainder.at_most(modulus - 1));
            self.question
                .equations
                .divisions
                .push((modulus.clone(), quotient.times(modulus) + &remainder - dividend));
            remainder
        });
        Fraction(remainder.clone(), denominator)
    }
}

fn opposite(sum: &Linear) -> Linear {
    sum.map(|number| -number)
}
