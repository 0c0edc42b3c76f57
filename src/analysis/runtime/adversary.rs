//! The game between a policy and the adversary, solved from the last component back to the start.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Round;
use super::graph::{Edge, Graph};
use super::meter::Meter;
use super::rounds::{Rounds, StateId};
use crate::analysis::explore::{Id, Limit, Space};

pub(super) struct Adversary<'a> {
    graph: &'a Graph,
    rounds: &'a Rounds<'a>,
    skip: bool,
    /// For each configuration, the runtime if a round begins there.
    runtimes: Vec<f64>,
    /// For each component of round states, the last step of the worst end that they can reach.
    ends: Vec<Option<&'a Edge>>,
    /// For each component of the graph, the worst effective configuration that it can reach.
    worst: Vec<(f64, Id)>,
}

impl<'a> Adversary<'a> {
    pub fn play(
        graph: &'a Graph,
        rounds: &'a Rounds<'a>,
        skip: bool,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let unknown = |id| if graph.is_finished(id) { 0.0 } else { f64::INFINITY };
        let mut game = Self {
            graph,
            rounds,
            skip,
            runtimes: (0..graph.len() as Id).map(unknown).collect(),
            ends: vec![None; rounds.components.len()],
            worst: Vec::new(),
        };
        let home = |&group: &u32| {
            graph.components.number(rounds.configuration(rounds.components.get(group as usize)[0]))
        };
        let mut groups: Vec<u32> = (0..rounds.components.len() as u32).collect();
        groups.sort_by_cached_key(home);
        // Every configuration opens a round, so every component has its own run of groups.
        for (members, groups) in graph.components.iter().zip(groups.chunk_by(|a, b| home(a) == home(b))) {
            game.worst.push((0.0, members[0]));
            // Runtimes fall from infinity. One stays there only if rounds can follow each other in a loop.
            loop {
                game.find_ends(groups, meter)?;
                // Only a void step ends in a lone configuration's component, and no later round asks about one.
                if !game.settle(members) || members.len() == 1 {
                    break;
                }
            }
        }
        Ok(game)
    }

    fn find_ends(&mut self, groups: &[u32], meter: &mut Meter) -> Result<(), Limit> {
        for &group in groups {
            let (mut worst, mut steps): (Option<&Edge>, _) = (None, 0);
            for (edge, next) in
                self.rounds.components.get(group as usize).iter().flat_map(|&state| self.rounds.steps(state))
            {
                let end = match next.map(|next| self.rounds.components.number(next)) {
                    None => Some(edge),
                    Some(later) => self.ends[later].filter(|_| later != group as usize),
                };
                if self.rest(end) > self.rest(worst) {
                    worst = end;
                }
                steps += 1;
            }
            self.ends[group as usize] = worst;
            meter.spend(4 + 4 * steps)?;
        }
        Ok(())
    }

    /// The runtime that remains after an end.
    fn rest(&self, end: Option<&Edge>) -> f64 {
        end.map_or(f64::NEG_INFINITY, |edge| self.runtimes[edge.target as usize])
    }

    fn end(&self, state: StateId) -> Option<&'a Edge> {
        self.ends[self.rounds.components.number(state)]
    }

    /// The policy's best opening in an effective configuration, and the runtime that it leads to.
    fn best_opening(&self, id: Id) -> (f64, StateId) {
        let runtime =
            |&state: &StateId| (self.rounds.costs[state as usize] + self.rest(self.end(state)), state);
        let openings = self.rounds.openings(id);
        openings[1..]
            .iter()
            .map(runtime)
            .fold(runtime(&openings[0]), |best, it| if it.0 < best.0 { it } else { best })
    }

    /// Works out a component's runtimes from the ends as they stand, and says whether any fell.
    fn settle(&mut self, members: &[Id]) -> bool {
        let number = self.graph.components.number(members[0]);
        if self.skip {
            let here = members.iter().map(|&id| (self.best_opening(id).0, id));
            let later = members.iter().flat_map(|&id| self.graph.steps(id));
            let later =
                later.map(|edge| self.graph.components.number(edge.target)).filter(|&later| later != number);
            let candidates = here.chain(later.map(|later| self.worst[later]));
            self.worst[number] =
                candidates.fold((0.0, members[0]), |worst, it| if it.0 > worst.0 { it } else { worst });
        }
        // The ends are the worst only for the runtimes as they stand, so none may change before all are known.
        let runtime = |&id: &Id| if self.skip { self.worst[number].0 } else { self.best_opening(id).0 };
        let runtimes: SmallVec<[f64; 4]> = members.iter().map(runtime).collect();
        let mut fell = false;
        for (&id, runtime) in members.iter().zip(runtimes) {
            if runtime < self.runtimes[id as usize] {
                (self.runtimes[id as usize], fell) = (runtime, true);
            }
        }
        fell
    }

    /// From the start.
    pub fn runtime(&self) -> f64 {
        self.runtimes[0]
    }

    pub fn worst_run(
        &self,
        space: &mut Space<'_>,
        volume: f64,
        meter: &mut Meter,
    ) -> Result<Vec<Round>, Limit> {
        let (mut run, mut begun, mut here) = (Vec::new(), FxHashSet::default(), 0);
        while !self.graph.is_finished(here) && begun.insert(here) {
            let effective = if self.skip { self.worst[self.graph.components.number(here)].1 } else { here };
            let opening = self.best_opening(effective).1;
            let Some(end) = self.end(opening) else { break };
            let round = Round {
                skips_to: (effective != here).then(|| space.contents(effective).collect()),
                stage: self.rounds.policy.stage(self.graph, effective),
                targets: self.rounds.pending(opening).to_vec(),
                cost: self.rounds.costs[opening as usize] * volume,
                last_step: (!end.is_void()).then_some(end.reaction),
                ends_in: space.contents(end.target).collect(),
            };
            // It is held here and again as text.
            meter.keep(1000 + 200 * round.ends_in.len() + 50 * round.targets.len())?;
            run.push(round);
            here = end.target;
        }
        Ok(run)
    }
}
