//! The full graph of a start, with its propensities and components.

use rustc_hash::FxHashSet;

use super::meter::Meter;
use super::{Options, Timer};
use crate::analysis::explore::{Id, Limit, Partition, Space};
use crate::network::{Guarantee, Network, Reaction, ReactionId, Start};

/// Stands for all the steps that change nothing.
const VOID: ReactionId = ReactionId(u32::MAX);

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub reaction: ReactionId,
    pub target: Id,
    /// The propensity times the volume.
    pub strength: f64,
}

impl Edge {
    pub fn is_void(&self) -> bool {
        self.reaction == VOID
    }
}

/// What propensities need to know of a network.
pub(super) struct Kinetics {
    rates: Vec<f64>,
    /// Whether a reaction is the one that speaks for all with its reactants.
    first_with_reactants: Vec<bool>,
    /// The reactions that change nothing.
    idle: Vec<ReactionId>,
}

/// How many ways a reaction has to pick its reactants in order, times the volume if it has one reactant.
fn ways(reaction: &Reaction, counts: &[u128], volume: f64) -> f64 {
    let count = |at: usize| counts[reaction.reactants[at].0.index()] as f64;
    match reaction.reactants[..] {
        [(_, 1)] => count(0) * volume,
        [_] => count(0) * (count(0) - 1.0),
        _ => count(0) * count(1),
    }
}

impl Kinetics {
    pub fn new(network: &Network) -> Self {
        let mut seen = FxHashSet::default();
        let first = |reaction: &Reaction| {
            let mut reactants = reaction.reactants.clone();
            reactants.sort_unstable();
            seen.insert(reactants)
        };
        Self {
            rates: network.rates(),
            first_with_reactants: network.reactions.iter().map(first).collect(),
            idle: network.reaction_ids().filter(|&id| network.reaction(id).change().is_empty()).collect(),
        }
    }

    /// The strength of the void steps: of molecules and pairs that have no reaction, and of reactions
    /// that change nothing. Infinite in an empty tube, where no time can pass.
    fn void(&self, network: &Network, counts: &[u128], all: f64, moves: &[ReactionId], volume: f64) -> f64 {
        if all == 0.0 {
            return f64::INFINITY;
        }
        let ways = |id| ways(network.reaction(id), counts, volume);
        let taken = |&id: &ReactionId| match network.reaction(id).reactants[..] {
            _ if !self.first_with_reactants[id.index()] => 0.0,
            [(_, 2)] => ways(id) / 2.0,
            _ => ways(id),
        };
        let unused =
            all * volume + all * (all - 1.0) / 2.0 - moves.iter().chain(&self.idle).map(taken).sum::<f64>();
        unused.max(0.0) + self.idle.iter().map(|&id| self.rates[id.index()] * ways(id)).sum::<f64>()
    }
}

pub(super) struct Graph {
    /// Each configuration's edges by reaction, and last a loop for its void steps if it has any.
    edges: Vec<Edge>,
    offsets: Vec<usize>,
    pub components: Partition,
    /// For each component.
    finished: Vec<bool>,
}

impl Graph {
    /// The graph of a start on which the protocol is right, and its configurations.
    pub fn explore<'a>(
        timer: &'a Timer<'_>,
        start: &Start,
        options: Options,
        meter: &mut Meter,
    ) -> Result<(Self, Space<'a>), Limit> {
        /// For each configuration: this graph's own lists, and those of the analyses on it.
        const BYTES_EACH: usize = 56;
        let (protocol, kinetics, volume) = (timer.protocol, &timer.kinetics, start.volume());
        let mut space = Space::new(timer.verifier.rules(), start, false, options.budget);
        while !space.is_complete() {
            let advanced = space.advance();
            meter.spend(std::mem::take(&mut space.work) as usize)?;
            advanced?;
            meter.borrow(space.bytes() + space.len() * BYTES_EACH + space.edges() * size_of::<Edge>())?;
        }
        let most_edges = space.edges() + space.len();
        meter.keep(space.bytes() + space.len() * BYTES_EACH + most_edges * size_of::<Edge>())?;
        let (mut edges, mut offsets, mut moves) = (Vec::with_capacity(most_edges), vec![0], Vec::new());
        for id in 0..space.len() as Id {
            space.applicable(id, &mut moves);
            moves.sort_unstable();
            let first = edges.len();
            space.successors(id, &moves, |reaction, target| {
                edges.push(Edge { reaction, target, strength: 0.0 })
            });
            for Edge { reaction, strength, .. } in &mut edges[first..] {
                let ways = ways(protocol.network.reaction(*reaction), space.counts(id), volume);
                *strength = kinetics.rates[reaction.index()] * ways;
            }
            let all = space.contents(id).map(|(_, count)| count as f64).sum();
            let strength = kinetics.void(&protocol.network, space.counts(id), all, &moves, volume);
            edges.extend((strength > 0.0).then_some(Edge { reaction: VOID, target: id, strength }));
            offsets.push(edges.len());
            meter.spend(
                std::mem::take(&mut space.work) as usize + 16 * moves.len() + 4 * kinetics.idle.len(),
            )?;
        }
        let mut graph = Self { edges, offsets, components: Partition::default(), finished: Vec::new() };
        graph.components = Partition::of(graph.len(), |id, targets| {
            targets.extend(graph.steps(id).iter().map(|edge| edge.target))
        });
        let goal = protocol.goal_from(&start.counts);
        for (number, members) in graph.components.iter().enumerate() {
            let settled = |id: &Id| {
                let mut later = graph.steps(*id).iter().map(|edge| graph.components.number(edge.target));
                later.all(|later| later == number || graph.finished[later])
            };
            let meets =
                |&id: &Id| goal.is_some_and(|goal| protocol.meets(goal, &start.counts, space.counts(id)));
            let finished = match options.guarantee {
                Guarantee::Halting => graph.steps(members[0]).is_empty(),
                Guarantee::Stable => members.iter().all(settled) && members.iter().all(meets),
            };
            graph.finished.push(finished);
        }
        Ok((graph, space))
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The edges of a configuration, the void one included.
    pub fn edges(&self, id: Id) -> &[Edge] {
        &self.edges[self.offsets[id as usize]..self.offsets[id as usize + 1]]
    }

    /// The edges that change a configuration: one for each applicable reaction.
    pub fn steps(&self, id: Id) -> &[Edge] {
        match self.edges(id) {
            [steps @ .., last] if last.is_void() => steps,
            steps => steps,
        }
    }

    pub fn step(&self, id: Id, reaction: ReactionId) -> Option<&Edge> {
        let edges = self.edges(id);
        edges.binary_search_by_key(&reaction, |edge| edge.reaction).ok().map(|at| &edges[at])
    }

    pub fn is_finished(&self, id: Id) -> bool {
        self.finished[self.components.number(id)]
    }

    /// Each comes after all that it leads to.
    pub fn unfinished_components(&self) -> impl Iterator<Item = &[Id]> {
        self.components.iter().filter(|members| !self.is_finished(members[0]))
    }
}
