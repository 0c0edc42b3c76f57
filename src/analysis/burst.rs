//! Burst runs: pick any applicable reaction and fire it many times at once.
//!
//! A burst run is an ordinary run with its repeats written as one step, so whatever it reaches is
//! reachable. It has no clock, and the number of bursts grows with the digits of the counts.

use rand::{Rng, RngExt};

use crate::network::{Network, ReactionId, SpeciesId};

/// Why a burst run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// No reaction changes the configuration.
    Halted,
    /// The budget of bursts ran out.
    Budget,
    /// A count would pass 128 bits.
    Overflow,
}

#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub stop: Stop,
    pub counts: Vec<u128>,
    pub bursts: u64,
    /// The counts written and the reactions looked at: a measure of time that is the same on every machine.
    pub work: u64,
}

/// A network, prepared once for many burst runs.
pub(crate) struct Burster<'a> {
    network: &'a Network,
    changes: Vec<Vec<(SpeciesId, i128)>>,
    /// For each species, the reactions that need it and change something, with how many they need.
    users: Vec<Vec<(ReactionId, u64)>>,
    /// For each species, the most that any reaction needs.
    most_needed: Vec<u128>,
    /// A run also ends once its [`Run::work`] is past this.
    pub most_work: u64,
}

/// The applicable reactions, as a set that can be drawn from in constant time.
struct Ready {
    members: Vec<ReactionId>,
    position: Vec<usize>,
    /// For each reaction, how many of its reactant species fall short.
    lacking: Vec<u32>,
}

impl Ready {
    fn insert(&mut self, reaction: ReactionId) {
        self.position[reaction.index()] = self.members.len();
        self.members.push(reaction);
    }

    fn reactant_changed(&mut self, reaction: ReactionId, suffices: bool) {
        let lacking = &mut self.lacking[reaction.index()];
        *lacking = if suffices { *lacking - 1 } else { *lacking + 1 };
        match (suffices, *lacking) {
            (true, 0) => self.insert(reaction),
            (false, 1) => {
                let at = self.position[reaction.index()];
                self.members.swap_remove(at);
                if let Some(moved) = self.members.get(at) {
                    self.position[moved.index()] = at;
                }
            }
            _ => {}
        }
    }
}

impl<'a> Burster<'a> {
    pub fn new(network: &'a Network) -> Self {
        let changes: Vec<_> = network.reactions.iter().map(|reaction| reaction.change()).collect();
        let mut users = vec![Vec::new(); network.species().len()];
        for id in network.reaction_ids().filter(|id| !changes[id.index()].is_empty()) {
            for &(species, need) in &network.reaction(id).reactants {
                users[species.index()].push((id, need));
            }
        }
        let most_needed =
            users.iter().map(|users| users.iter().map(|&(_, need)| need.into()).max().unwrap_or(0)).collect();
        Self { network, changes, users, most_needed, most_work: u64::MAX }
    }

    /// Runs from `counts` for at most `budget` bursts. `observe` sees each burst, as the reaction and
    /// how often it fired, and the configuration after it.
    pub fn run(
        &self,
        mut counts: Vec<u128>,
        budget: u64,
        rng: &mut impl Rng,
        mut observe: impl FnMut(ReactionId, u128, &[u128]),
    ) -> Run {
        let mut ready = self.ready(&counts);
        let (mut bursts, mut work) = (0, (counts.len() + self.changes.len()) as u64);
        let stop = loop {
            if ready.members.is_empty() {
                break Stop::Halted;
            }
            if bursts == budget || work > self.most_work {
                break Stop::Budget;
            }
            let reaction = ready.members[rng.random_range(0..ready.members.len())];
            let most = self.most_firings(reaction, &counts);
            // Partial bursts give odd interleavings; whole ones make sure of progress.
            let times = if most > 1 && rng.random_ratio(1, 4) { rng.random_range(1..=most) } else { most };
            let Some(touched) = self.fire(reaction, times, &mut counts, &mut ready) else {
                break Stop::Overflow;
            };
            (bursts, work) = (bursts + 1, work + 2 + touched as u64);
            observe(reaction, times, &counts);
        };
        Run { stop, counts, bursts, work }
    }

    fn ready(&self, counts: &[u128]) -> Ready {
        let short = |&&(species, need): &&(SpeciesId, u64)| counts[species.index()] < need.into();
        let lacking = self
            .network
            .reactions
            .iter()
            .map(|reaction| reaction.reactants.iter().filter(short).count() as u32);
        let mut ready =
            Ready { members: Vec::new(), position: vec![0; self.changes.len()], lacking: lacking.collect() };
        for id in self.network.reaction_ids() {
            if ready.lacking[id.index()] == 0 && !self.changes[id.index()].is_empty() {
                ready.insert(id);
            }
        }
        ready
    }

    /// How often an applicable reaction can fire in a row. One that uses nothing up fires once.
    fn most_firings(&self, reaction: ReactionId, counts: &[u128]) -> u128 {
        let change = &self.changes[reaction.index()];
        let limit = |&(species, need): &(SpeciesId, u64)| {
            let step = change[change.binary_search_by_key(&species, |&(id, _)| id).ok()?].1;
            let spare = counts[species.index()] - u128::from(need);
            match step {
                -1 => Some(spare + 1),
                -2 => Some(spare / 2 + 1),
                _ => (step < 0).then(|| spare / step.unsigned_abs() + 1),
            }
        };
        self.network.reaction(reaction).reactants.iter().filter_map(limit).min().unwrap_or(1)
    }

    /// Returns the counts and reactions that it touched; `None`, with nothing changed, if a count would pass 128 bits.
    fn fire(
        &self,
        reaction: ReactionId,
        times: u128,
        counts: &mut [u128],
        ready: &mut Ready,
    ) -> Option<usize> {
        let change = &self.changes[reaction.index()];
        for &(species, step) in change.iter().filter(|&&(_, step)| step > 0) {
            counts[species.index()].checked_add(step.unsigned_abs().checked_mul(times)?)?;
        }
        let mut touched = change.len();
        for &(species, step) in change {
            let (before, moved) = (counts[species.index()], step.unsigned_abs() * times);
            let after = if step > 0 { before + moved } else { before - moved };
            counts[species.index()] = after;
            if before.min(after) < self.most_needed[species.index()] {
                touched += self.users[species.index()].len() / 2;
                for &(user, need) in &self.users[species.index()] {
                    let suffices = after >= need.into();
                    if suffices != (before >= need.into()) {
                        ready.reactant_changed(user, suffices);
                    }
                }
            }
        }
        Some(touched)
    }
}
