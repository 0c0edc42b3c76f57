//! The starts that the page runs: one for each answer, well off the boundary where that can be.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::walk::{Goal, Walk};
use crate::analysis::bulk;
use crate::network::{Amount, Protocol, RateScale, Setup, SpeciesId};
use crate::number;

const RESTARTS: usize = 20;
/// The share of its smaller side by which each comparison should hold, tried in turn.
const MARGINS: [f64; 3] = [0.4, 0.05, 0.0];
/// A search in concentrations counts in parts of the reference, so many to the whole.
const PARTS: u64 = 10;
/// What a sample holds of an input unless the predicate needs otherwise; less if it has many.
const USUAL: u64 = 20;
const MANY_INPUTS: usize = 100;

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
    let goals: Vec<_> = wanted
        .map(|(condition, value)| Goal { condition, formula: &condition.spec.formula, value })
        .collect();
    let free = analytes(protocol);
    let part =
        protocol.reference.as_ref().map_or(number::integer(1), |(_, amount)| amount / number::integer(PARTS));
    let reference = protocol.reference.as_ref().map(|&(species, _)| (species, PARTS));
    let sample = |counts: &[u64]| {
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
    let usual = if free.len() > MANY_INPUTS { 1 } else { USUAL };
    for margin in MARGINS {
        let mut walk = Walk::new(margin);
        for restart in 0..RESTARTS {
            let draw = |&species: &SpeciesId| match restart {
                0 => (species, usual),
                1 => (species, 0),
                _ => (species, rng.random_range(0..=3 * usual)),
            };
            let mut counts = protocol.start_with(free.iter().map(draw).chain(reference)).counts;
            if walk.reach(&goals, &mut counts, &free) {
                walk.round(&goals, &mut counts, &free, usual);
                if let Some(sample) = sample(&counts) {
                    return Some(sample);
                }
            }
        }
    }
    None
}
