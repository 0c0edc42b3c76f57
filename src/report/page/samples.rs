//! The starts that the page runs: one for each answer, well off the boundary where that can be.
//!
//! They are found by walking downhill on how far a formula is from the value wanted, in round steps.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::analysis::bulk;
use crate::limits;
use crate::network::{Amount, Condition, Protocol, RateScale, Setup, SpeciesId};
use crate::number::{self, Rational};
use crate::spec::{Formula, Relation, Term};

/// The terms that may be evaluated for one sample at one margin.
const WORK: usize = 300_000;
const RESTARTS: usize = 20;
/// The share of its two sides by which each comparison should hold, tried in turn.
const MARGINS: [f64; 3] = [0.2, 0.03, 0.0];
/// A search in concentrations counts in parts of the reference, so many to the whole.
const PARTS: u64 = 10;

pub(super) struct Sample {
    pub setup: Setup,
    /// The predicate's value, if there is one that this start settles.
    pub expected: Option<bool>,
    pub is_given: bool,
}

/// The user's start, then one for each answer that it does not have.
pub(super) fn choose(protocol: &Protocol, given: Option<&Setup>) -> Vec<Sample> {
    let scale = match given {
        Some(Setup::Tube(tube)) => Some(tube.scale),
        Some(Setup::Counts(_)) => None,
        None => protocol.reference.as_ref().map(|_| RateScale::default()),
    };
    let given = given.map(|setup| Sample {
        setup: setup.clone(),
        expected: expected(protocol, setup),
        is_given: true,
    });
    let answers = if protocol.predicate.is_some() { vec![Some(true), Some(false)] } else { vec![None] };
    let missing =
        answers.into_iter().filter(|&answer| given.as_ref().is_none_or(|given| given.expected != answer));
    let found: Vec<_> = missing.filter_map(|answer| find(protocol, answer, scale)).collect();
    given.into_iter().chain(found).collect()
}

/// The inputs that a sample holds: all but the fuel and the reference.
pub(super) fn analytes(protocol: &Protocol) -> Vec<SpeciesId> {
    let reference = protocol.reference.as_ref().map(|(species, _)| *species);
    protocol
        .startable()
        .into_iter()
        .filter(|&species| ![protocol.fuel, reference].contains(&Some(species)))
        .collect()
}

fn expected(protocol: &Protocol, setup: &Setup) -> Option<bool> {
    bulk::value(protocol.predicate.as_ref()?, setup).ok()
}

/// A start with this answer; in concentrations if there are rates for a tube.
fn find(protocol: &Protocol, answer: Option<bool>, scale: Option<RateScale>) -> Option<Sample> {
    let wanted = protocol.predicate.iter().zip(answer).chain(protocol.require.iter().zip([true]));
    let wanted: Vec<(&Condition, bool)> = wanted.collect();
    let cost = 1 + wanted.iter().map(|(condition, _)| condition.spec.to_string().len() / 4).sum::<usize>();
    let mut free = analytes(protocol);
    let part =
        protocol.reference.as_ref().map_or(number::integer(1), |(_, amount)| amount / number::integer(PARTS));
    let reference = protocol.reference.as_ref().map(|&(species, _)| (species, PARTS));
    let sample = |counts: &[u64], free: &[SpeciesId]| {
        let amount = |species: SpeciesId| match scale {
            Some(_) => Amount::Nanomolar(&part * number::integer(counts[species.index()])),
            None => Amount::Count(counts[species.index()]),
        };
        let amounts: Vec<_> = free
            .iter()
            .copied()
            .chain(reference.map(|it| it.0))
            .map(|species| (species, amount(species)))
            .collect();
        let setup = protocol.setup(&amounts, scale.unwrap_or_default(), None).ok()?;
        (protocol.admits(counts) && expected(protocol, &setup) == answer).then_some(Sample {
            setup,
            expected: answer,
            is_given: false,
        })
    };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for margin in MARGINS {
        let mut walk = Walk { wanted: &wanted, margin, evaluations: (WORK / cost).max(20) };
        for restart in 0..RESTARTS {
            free.shuffle(&mut rng);
            let draw = |&species: &SpeciesId| match restart {
                0 => (species, 20),
                1 => (species, 0),
                _ => (species, rng.random_range(0..60)),
            };
            let mut counts =
                protocol.start_with(free.iter().map(draw).chain(reference).collect::<Vec<_>>()).counts;
            if walk.descend(&mut counts, &free) == Some(true)
                && let Some(sample) = sample(&counts, &free)
            {
                return Some(sample);
            }
        }
    }
    None
}

struct Walk<'a> {
    wanted: &'a [(&'a Condition, bool)],
    margin: f64,
    evaluations: usize,
}

impl Walk<'_> {
    /// Changes one count at a time while that helps. Whether it arrived; `None` if the work ran out.
    fn descend(&mut self, counts: &mut [u64], free: &[SpeciesId]) -> Option<bool> {
        let mut least = self.total(counts)?;
        loop {
            let before = least;
            for species in free.iter().map(|species| species.index()) {
                let (from, mut best) = (counts[species], counts[species]);
                let reach = 20.0 * (least + from as f64);
                let steps = (0..=18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
                for count in steps
                    .take_while(|&step| step as f64 <= reach)
                    .flat_map(|step| [from + step, from.saturating_sub(step)])
                {
                    if least == 0.0 {
                        break;
                    }
                    counts[species] = count.min(limits::CONSTANT);
                    let distance = self.total(counts)?;
                    if distance < least {
                        (least, best) = (distance, counts[species]);
                    }
                }
                counts[species] = best;
            }
            if least == 0.0 || least == before {
                return Some(least == 0.0);
            }
        }
    }

    fn total(&mut self, counts: &[u64]) -> Option<f64> {
        self.evaluations = self.evaluations.checked_sub(1)?;
        let distance = |&(condition, value): &(&Condition, bool)| {
            let counts: Vec<u128> =
                condition.species.iter().map(|species| counts[species.index()].into()).collect();
            self.distance(&condition.spec.formula, value, &counts)
        };
        Some(self.wanted.iter().map(distance).sum())
    }

    /// 0 where the formula has this value by the margin, and larger the further it is from that.
    fn distance(&self, formula: &Formula, value: bool, counts: &[u128]) -> f64 {
        let parts = formula.parts();
        let nearest = |parts: &[Formula], value| {
            parts.iter().map(|part| self.distance(part, value, counts)).fold(f64::INFINITY, f64::min)
        };
        let all = |parts: &[Formula], value| {
            parts.iter().map(|part| self.distance(part, value, counts)).sum::<f64>()
        };
        let some = |number: u64, value| {
            let mut distances: Vec<_> = parts.iter().map(|part| self.distance(part, value, counts)).collect();
            distances.sort_by(f64::total_cmp);
            distances.get(..number as usize).map_or(1.0, |nearest| nearest.iter().sum())
        };
        let at_least = |least: u64, value| {
            if value {
                some(least, true)
            } else {
                some((parts.len() as u64 + 1).saturating_sub(least), false)
            }
        };
        match formula {
            Formula::Compare(left, relation, right) => self.shortfall(left, *relation, right, value, counts),
            Formula::Not(part) => self.distance(part, !value, counts),
            Formula::And(_) | Formula::Or(_) if value == matches!(formula, Formula::And(_)) => {
                all(parts, value)
            }
            Formula::And(_) | Formula::Or(_) => nearest(parts, value),
            Formula::AtLeast(least, _) => at_least(*least, value),
            Formula::AtMost(most, _) => at_least(most + 1, !value),
            Formula::Implies(_) => {
                let (premises, conclusion) = parts.split_at(parts.len() - 1);
                if value {
                    nearest(premises, false).min(all(conclusion, true))
                } else {
                    all(premises, true) + all(conclusion, false)
                }
            }
            _ if formula.holds(counts) == value => {
                parts.iter().map(|part| self.distance(part, part.holds(counts), counts)).sum()
            }
            Formula::Present(variable) => (counts[variable.index()] as f64).max(1.0),
            Formula::Congruent(left, right, modulus) => {
                let turns = (left.value(counts) - right.value(counts)) / number::integer(*modulus);
                (number::approximate(&(&turns - turns.round())).abs() * *modulus as f64).max(1.0)
            }
            // The rest count their operands, so changing one is a step on the way.
            _ => parts
                .iter()
                .map(|part| self.distance(part, !part.holds(counts), counts))
                .reduce(f64::min)
                .unwrap_or(1.0),
        }
    }

    fn shortfall(&self, left: &Term, relation: Relation, right: &Term, value: bool, counts: &[u128]) -> f64 {
        use std::cmp::Ordering::{Equal, Greater, Less};
        let (left, right): (Rational, Rational) = (left.value(counts), right.value(counts));
        let gap = number::approximate(&(&left - &right));
        // Sides that move together may never be far apart, so the margin is taken of the smaller.
        let smaller = number::approximate(&left).abs().min(number::approximate(&right).abs());
        let margin = 2.0 * self.margin * smaller.max(5.0);
        let options = [(Greater, margin - gap), (Less, margin + gap), (Equal, gap.abs())].into_iter();
        let allowed = options.filter(|&(order, _)| relation.admits(order) == value);
        let is_right = relation.admits(left.cmp(&right)) == value;
        let is_one_sided = relation.admits(Less) != relation.admits(Greater);
        let distances =
            allowed.filter(|&(order, _)| order != Equal || !is_one_sided).map(|(_, distance)| distance);
        distances.fold(f64::INFINITY, f64::min).max(if is_right { 0.0 } else { 0.5 })
    }
}
