//! The reactions that change something, indexed by the species that they touch.
//!
//! A reaction that changes nothing plays no part in halting, stability or fairness, so it is left out.

use petgraph::graph::{DiGraph, NodeIndex};

use super::arithmetic::{Claim, Linear};
use crate::network::{Network, ReactionId};

/// One side of a reaction: an index of a species, and a count.
pub(super) type Side = Vec<(usize, u64)>;

/// A reaction that changes something. The prover numbers these from 0.
pub(super) struct Step {
    pub id: ReactionId,
    pub reactants: Side,
    pub products: Side,
    pub change: Vec<(usize, i128)>,
}

pub(super) struct Structure {
    pub steps: Vec<Step>,
    /// For each species, the steps that have it as a reactant.
    pub as_reactant: Vec<Vec<usize>>,
    /// For each species, the steps that have it as a product.
    pub as_product: Vec<Vec<usize>>,
    /// For each species, the steps that change it, and by how much.
    pub changers: Vec<Vec<(usize, i128)>>,
    /// The species, upstream first, with those together that can turn into each other.
    pub cells: Vec<Vec<usize>>,
    /// The steps in the same order.
    pub upstream_first: Vec<usize>,
}

impl Step {
    pub fn applicable(&self, counts: &[Linear]) -> Claim {
        Claim::all(self.reactants.iter().map(|&(species, need)| counts[species].at_least(need)))
    }

    pub fn increases(&self, species: usize) -> bool {
        self.change
            .binary_search_by_key(&species, |&(changed, _)| changed)
            .is_ok_and(|at| self.change[at].1 > 0)
    }
}

impl Structure {
    pub fn new(network: &Network) -> Self {
        let species = network.species().len();
        let mut structure = Self {
            steps: Vec::new(),
            as_reactant: vec![Vec::new(); species],
            as_product: vec![Vec::new(); species],
            changers: vec![Vec::new(); species],
            cells: Vec::new(),
            upstream_first: Vec::new(),
        };
        for id in network.reaction_ids() {
            let reaction = network.reaction(id);
            let [reactants, products] = [&reaction.reactants, &reaction.products]
                .map(|side| side.iter().map(|&(species, count)| (species.index(), count)).collect());
            let change: Vec<_> =
                reaction.change().into_iter().map(|(species, by)| (species.index(), by)).collect();
            if !change.is_empty() {
                structure.add(Step { id, reactants, products, change });
            }
        }
        structure.sort();
        structure
    }

    /// Finds the components of the graph that leads from what a step uses up to what it makes.
    fn sort(&mut self) {
        let species = self.species().len();
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = (0..species + self.steps.len()).map(|_| graph.add_node(())).collect();
        for (step, &node) in self.steps.iter().zip(&nodes[species..]) {
            for &(changed, by) in &step.change {
                let (from, to) = if by < 0 { (nodes[changed], node) } else { (node, nodes[changed]) };
                graph.add_edge(from, to, ());
            }
        }
        for mut component in petgraph::algo::kosaraju_scc(&graph).into_iter().rev() {
            component.sort_unstable();
            let (cell, steps): (Vec<_>, Vec<_>) =
                component.into_iter().map(NodeIndex::index).partition(|&node| node < species);
            self.upstream_first.extend(steps.into_iter().map(|node| node - species));
            self.cells.extend((!cell.is_empty()).then_some(cell));
        }
    }

    fn add(&mut self, step: Step) {
        let index = self.steps.len();
        step.reactants.iter().for_each(|&(species, _)| self.as_reactant[species].push(index));
        step.products.iter().for_each(|&(species, _)| self.as_product[species].push(index));
        step.change.iter().for_each(|&(species, by)| self.changers[species].push((index, by)));
        self.steps.push(step);
    }

    pub fn species(&self) -> std::ops::Range<usize> {
        0..self.changers.len()
    }

    /// What firing each step so often does to each species: `N f`.
    pub fn effect(&self, fired: &[Linear]) -> Vec<Linear> {
        self.changers.iter().map(|changers| Linear::combination(fired, changers.iter().copied())).collect()
    }

    /// The steps that increase a species (for a `sign` of 1) or decrease it (for -1).
    pub fn moving(&self, species: usize, sign: i128) -> impl Iterator<Item = usize> {
        self.changers[species].iter().filter(move |(_, by)| by.signum() == sign).map(|&(step, _)| step)
    }

    /// For each species, the most that a halted configuration can hold, where a step that needs nothing
    /// else sets such a limit.
    pub fn most_at_halt(&self) -> Vec<Option<u64>> {
        let limit = |&step: &usize| match self.steps[step].reactants[..] {
            [(_, need)] => Some(need - 1),
            _ => None,
        };
        self.as_reactant.iter().map(|steps| steps.iter().filter_map(limit).min()).collect()
    }

    /// Strikes from `live`, the steps that may fire for ever, each one that uses up a species that no
    /// live step makes.
    pub fn strike_exhausting(&self, live: &mut [bool]) {
        let mut makers: Vec<_> = self
            .species()
            .map(|species| self.moving(species, 1).filter(|&step| live[step]).count())
            .collect();
        let mut unmade: Vec<_> = self.species().filter(|&species| makers[species] == 0).collect();
        while let Some(species) = unmade.pop() {
            for step in self.moving(species, -1).filter(|&step| std::mem::take(&mut live[step])) {
                for &(made, _) in self.steps[step].change.iter().filter(|(_, by)| *by > 0) {
                    makers[made] -= 1;
                    if makers[made] == 0 {
                        unmade.push(made);
                    }
                }
            }
        }
    }
}
