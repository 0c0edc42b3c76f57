//! Every state that a round can be in, and the expected time from there to its end.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

use super::graph::{Edge, Graph};
use super::meter::Meter;
use super::policy::{Policy, SetId, Sets, Targets};
use super::{Stop, chain};
use crate::analysis::explore::{Id, Limit, Partition};
use crate::network::{Protocol, ReactionId};

/// A state of one [`Rounds`].
pub(super) type StateId = u32;

/// In place of the next state, for a step that ends the round.
const END: StateId = StateId::MAX;
/// For each state: itself, its place in the table and in a component, its cost and its worst end.
const BYTES_EACH: usize = 84;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    configuration: Id,
    targets: SetId,
    /// The targets that have been applicable since the round began. With none, any step ends it.
    pending: SetId,
}

pub(super) struct Rounds<'a> {
    graph: &'a Graph,
    pub policy: Targets,
    sets: Sets,
    states: Vec<State>,
    /// Where each step of each state leads, in the order of its configuration's edges.
    next: Vec<StateId>,
    next_offsets: Vec<usize>,
    /// The states in which each configuration's round may begin.
    openings: Vec<StateId>,
    opening_offsets: Vec<usize>,
    /// Each lies within one component of the graph.
    pub components: Partition,
    /// The expected time to the end of the round.
    pub costs: Vec<f64>,
}

impl<'a> Rounds<'a> {
    pub fn under(
        policy: Policy,
        protocol: &Protocol,
        graph: &'a Graph,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut sets = Sets::new();
        let mut rounds = Self {
            graph,
            policy: Targets::new(policy, protocol, graph, &mut sets)?,
            sets,
            states: Vec::new(),
            next: Vec::new(),
            next_offsets: vec![0],
            openings: Vec::new(),
            opening_offsets: vec![0],
            components: Partition::default(),
            costs: Vec::new(),
        };
        meter.spend(2000 + 4 * protocol.network.reactions.len())?;
        rounds.explore(meter)?;
        rounds.components = Partition::of(rounds.states.len(), |state, targets| {
            targets.extend(rounds.steps(state).filter_map(|(_, next)| next));
        });
        let steps = |state| rounds.steps(state).map(|(edge, next)| (next, edge.strength));
        rounds.costs = chain::absorption_times(rounds.states.len(), rounds.components.iter(), steps, meter)?;
        Ok(rounds)
    }

    fn explore(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        let (mut table, mut offers) = (HashTable::new(), Vec::new());
        for configuration in 0..self.graph.len() as Id {
            self.policy.offer(self.graph, configuration, &mut self.sets, &mut offers);
            for &targets in &offers {
                let pending = self.applicable(targets, configuration);
                let targets = if pending == SetId::EMPTY { pending } else { targets };
                let opening = self.intern(&mut table, State { configuration, targets, pending });
                self.openings.push(opening);
            }
            self.opening_offsets.push(self.openings.len());
            meter.keep(offers.len() * 2 * size_of::<StateId>())?;
        }
        while let Some(&state) = self.states.get(self.next_offsets.len() - 1) {
            let edges = self.edges(state);
            for edge in edges {
                let next = self.after(state, edge).map_or(END, |next| self.intern(&mut table, next));
                self.next.push(next);
            }
            self.next_offsets.push(self.next.len());
            meter.keep(
                BYTES_EACH + 2 * edges.len() * size_of::<StateId>() + std::mem::take(&mut self.sets.bytes),
            )?;
            meter.borrow((self.states.len() + 1 - self.next_offsets.len()) * BYTES_EACH)?;
            meter.spend(40 + edges.len() * (20 + edges.len()))?;
        }
        Ok(())
    }

    fn intern(&mut self, table: &mut HashTable<StateId>, state: State) -> StateId {
        let states = &mut self.states;
        let hash = |state: &State| FxBuildHasher.hash_one(state);
        let entry =
            table.entry(hash(&state), |&id| states[id as usize] == state, |&id| hash(&states[id as usize]));
        let id = *entry.or_insert(states.len() as StateId).get();
        if id as usize == states.len() {
            states.push(state);
        }
        id
    }

    fn applicable(&mut self, set: SetId, configuration: Id) -> SetId {
        self.sets.meet(set, self.graph.steps(configuration).iter().map(|edge| edge.reaction))
    }

    /// The state after a step, unless the step ends the round.
    fn after(&mut self, state: State, edge: &Edge) -> Option<State> {
        if state.pending == SetId::EMPTY || self.sets.contains(state.targets, edge.reaction) {
            return None;
        }
        let pending =
            Some(self.applicable(state.pending, edge.target)).filter(|&left| left != SetId::EMPTY)?;
        let targets = self.policy.narrow(self.graph, edge.target, state.targets, &mut self.sets);
        Some(State { configuration: edge.target, targets, pending })
    }

    /// A void step matters only where it ends the round.
    fn edges(&self, state: State) -> &'a [Edge] {
        match state.pending {
            SetId::EMPTY => self.graph.edges(state.configuration),
            _ => self.graph.steps(state.configuration),
        }
    }

    /// Each step from a state, with the next state unless it ends the round.
    pub fn steps(&self, state: StateId) -> impl Iterator<Item = (&'a Edge, Option<StateId>)> {
        let next = self.next[self.next_offsets[state as usize]..].iter();
        self.edges(self.states[state as usize]).iter().zip(next.map(|&next| (next != END).then_some(next)))
    }

    /// The states in which a round with this effective configuration may begin: one for each target set.
    pub fn openings(&self, id: Id) -> &[StateId] {
        &self.openings[self.opening_offsets[id as usize]..self.opening_offsets[id as usize + 1]]
    }

    pub fn configuration(&self, state: StateId) -> Id {
        self.states[state as usize].configuration
    }

    pub fn pending(&self, state: StateId) -> &[ReactionId] {
        self.sets.get(self.states[state as usize].pending)
    }
}
