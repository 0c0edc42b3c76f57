//! The constructions of Condon, Emek and Harlev (DNA 29, 2023), as they define them.

mod closure;
mod detection;
mod modulo;
mod plan;
mod threshold;

use self::plan::Plan;
use super::Request;
use super::draft::{Draft, StageId};
use super::names::{Label, Part};
use crate::diagnostic::Result;
use crate::network::{Order, SpeciesId};
use crate::predicate::{Class, Predicate};

/// The network, or a refusal before anything is built if it has too many reactions.
pub(crate) fn build(predicate: &Predicate, request: Request) -> Result<Draft> {
    let most = request.max_reactions;
    let within = |reactions: u128| match reactions {
        u128::MAX => Err(request.too_many("over 1e38")),
        _ if reactions > most as u128 => Err(request.too_many(reactions)),
        _ => Ok(()),
    };
    let inputs = predicate.inputs().len();
    if predicate.class() == Class::Detection {
        within(detection::reactions(inputs))?;
        return Ok(detection::build(predicate));
    }
    let split = predicate.without_remainders(most).ok_or_else(|| {
        request.too_many(format!("over {most}")).note("it splits each remainder into cases")
    })?;
    if split.class() == Class::Detection {
        return build(&split, request);
    }
    let plan = Plan::of(&split);
    within(plan.size().reactions)?;
    let mut draft = Draft::new(inputs, Order::Linear);
    let sources: Vec<_> = draft.sources().collect();
    for (voter, vote) in plan.build(&mut Site {
        draft: &mut draft,
        sources: &sources,
        ignition: StageId::IGNITION,
        part: None,
    }) {
        draft.set_vote(voter, vote);
    }
    Ok(draft)
}

/// Each voter of a decider, with its vote.
type Voters = Vec<(SpeciesId, bool)>;

/// How large a decider is. The numbers stay at `u128::MAX` once they reach it.
#[derive(Clone, Copy, Debug)]
struct Size {
    reactions: u128,
    voters: u128,
}

/// Where one decider is built: the whole network, or a renamed copy inside a closure.
struct Site<'a> {
    draft: &'a mut Draft,
    /// Its inputs, then its fuel.
    sources: &'a [SpeciesId],
    ignition: StageId,
    part: Option<Part>,
}

impl Site<'_> {
    fn label(&self, stem: &'static str) -> Label {
        self.part.map_or(stem.into(), |part| part.label(stem))
    }

    fn stage(&mut self, name: &'static str) -> StageId {
        self.draft.stage(self.label(name))
    }

    /// Turns each input into the species for its coefficient, and the fuel into that for 0.
    fn ignite(&mut self, coefficients: &[(usize, i128)], species: impl Fn(i128) -> SpeciesId) {
        let mut dense = vec![0; self.sources.len()];
        coefficients.iter().for_each(|&(input, coefficient)| dense[input] = coefficient);
        for (&source, coefficient) in self.sources.iter().zip(dense) {
            self.draft.react(self.ignition, &[source], &[species(coefficient)]);
        }
    }
}

/// How many unordered pairs, equal ones included, `count` things have.
fn pair_count(count: u128) -> u128 {
    count.checked_mul(count.saturating_add(1)).map_or(u128::MAX, |twice| twice / 2)
}
