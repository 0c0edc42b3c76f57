//! Stubborn sets: the reactions that are enough to try in a configuration.
//!
//! A set is stubborn if it has an applicable reaction and is closed under three rules.
//!
//! 1. With an applicable reaction come all that consume one of its reactants.
//! 2. With an applicable reaction come all that read a species and need more of it than the reaction leaves.
//! 3. With an inapplicable reaction come all that produce one chosen reactant that it lacks.
//!
//! So reactions outside the set neither disable (1) nor enable (3) a member, and the first member
//! that a run fires could as well have fired before all of them (2).

use super::rules::Rules;
use crate::network::{ReactionId, SpeciesId};

/// Working memory. A mark counts if it is the number of the current attempt.
pub(super) struct Stubborn {
    attempt: u64,
    member: Vec<u64>,
    /// The attempt that began from each reaction.
    seeded: Vec<u64>,
    consumers_in: Vec<u64>,
    producers_in: Vec<u64>,
    /// Inapplicable members, and applicable ones, whose rules are still to be applied.
    blocked: Vec<ReactionId>,
    found: Vec<ReactionId>,
    best: Vec<ReactionId>,
}

/// What stays the same while one configuration is reduced.
struct Scene<'a> {
    rules: &'a Rules,
    counts: &'a [u128],
    first_attempt: u64,
}

impl Stubborn {
    pub fn new(rules: &Rules) -> Self {
        Self {
            attempt: 0,
            member: vec![0; rules.reactions()],
            seeded: vec![0; rules.reactions()],
            consumers_in: vec![0; rules.species()],
            producers_in: vec![0; rules.species()],
            blocked: Vec::new(),
            found: Vec::new(),
            best: Vec::new(),
        }
    }

    /// Cuts the applicable reactions down to those of a small stubborn set.
    pub fn reduce(
        &mut self,
        rules: &Rules,
        counts: &[u128],
        applicable: &mut Vec<ReactionId>,
        work: &mut u64,
    ) {
        if applicable.len() < 2 {
            return;
        }
        applicable.sort_unstable();
        *work += applicable.len() as u64 * u64::from(applicable.len().ilog2());
        self.best.clone_from(applicable);
        let scene = Scene { rules, counts, first_attempt: self.attempt + 1 };
        for &seed in applicable.iter() {
            if self.close(&scene, seed, work).is_some() {
                std::mem::swap(&mut self.best, &mut self.found);
            }
            self.seeded[seed.index()] = self.attempt;
            if self.best.len() == 1 {
                break;
            }
        }
        applicable.clone_from(&self.best);
    }

    /// Closes a set around `seed`, leaving its applicable members in `found`. `None` as soon as it
    /// cannot beat the best so far.
    fn close(&mut self, scene: &Scene<'_>, seed: ReactionId, work: &mut u64) -> Option<()> {
        self.attempt += 1;
        self.blocked.clear();
        self.found.clear();
        self.join(scene, [seed], work)?;
        let mut closed = 0;
        loop {
            if let Some(&reaction) = self.found.get(closed) {
                closed += 1;
                self.protect(scene, reaction, work)?;
            } else if let Some(reaction) = self.blocked.pop() {
                self.keep_blocked(scene, reaction, work)?;
            } else {
                return Some(());
            }
        }
    }

    fn join(
        &mut self,
        scene: &Scene<'_>,
        reactions: impl IntoIterator<Item = ReactionId>,
        work: &mut u64,
    ) -> Option<()> {
        for reaction in reactions {
            *work += 1;
            if !mark(&mut self.member[reaction.index()], self.attempt) {
                continue;
            }
            let rule = scene.rules.rule(reaction);
            *work += 1 + rule.needs.len() as u64;
            if !rule.applicable(scene.counts) {
                self.blocked.push(reaction);
                continue;
            }
            self.found.push(reaction);
            // A set that holds an earlier seed holds that seed's set too.
            if self.found.len() >= self.best.len() || self.seeded[reaction.index()] >= scene.first_attempt {
                return None;
            }
        }
        Some(())
    }

    /// Rules 1 and 2.
    fn protect(&mut self, scene: &Scene<'_>, reaction: ReactionId, work: &mut u64) -> Option<()> {
        let rule = scene.rules.rule(reaction);
        for &(species, _) in &rule.needs {
            if mark(&mut self.consumers_in[species.index()], self.attempt) {
                self.join(scene, scene.rules.roles(species).consumers.iter().copied(), work)?;
            }
        }
        for &(species, step) in rule.change.iter().filter(|&&(_, step)| step < 0) {
            let left = scene.counts[species.index()] - step.unsigned_abs();
            let readers = scene.rules.roles(species).readers.iter();
            self.join(scene, readers.take_while(|&&(_, need)| left < need.into()).map(|&(id, _)| id), work)?;
        }
        Some(())
    }

    /// Rule 3, for the lacking reactant that adds the fewest reactions.
    fn keep_blocked(&mut self, scene: &Scene<'_>, reaction: ReactionId, work: &mut u64) -> Option<()> {
        let needs = scene.rules.rule(reaction).needs.iter();
        let lacking = needs.filter(|&&(species, need)| scene.counts[species.index()] < need.into());
        let added = |&species: &SpeciesId| {
            let known = self.producers_in[species.index()] == self.attempt;
            if known { 0 } else { scene.rules.roles(species).producers.len() }
        };
        let species = lacking.map(|&(species, _)| species).min_by_key(added)?;
        if mark(&mut self.producers_in[species.index()], self.attempt) {
            self.join(scene, scene.rules.roles(species).producers.iter().copied(), work)?;
        }
        Some(())
    }
}

/// Sets a mark, and says whether it is new.
fn mark(place: &mut u64, attempt: u64) -> bool {
    std::mem::replace(place, attempt) != attempt
}
