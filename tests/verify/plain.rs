//! Random small networks, and a plain, slow checker that follows the definitions word for word.

use std::collections::{BTreeMap, BTreeSet};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub type Counts = Vec<u32>;

/// The seeds of a property test. `CRNC_SEEDS=0..100000` gives others.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let given = std::env::var("CRNC_SEEDS").ok().map(|text| {
        let (from, to) = text.split_once("..").expect("CRNC_SEEDS is a range");
        from.parse().unwrap()..to.parse().unwrap()
    });
    given.unwrap_or(0..usual)
}

#[derive(Clone, Debug)]
pub enum Goal {
    Always,
    Avoid(Counts),
    AtMost(usize, u32),
}

#[derive(Clone, Debug)]
pub struct Case {
    /// Reactants and products.
    pub reactions: Vec<(Counts, Counts)>,
    /// Each reaction's stage, in order. Stage 0 is never a target.
    pub stages: Vec<u32>,
    pub start: Counts,
    pub goal: Goal,
}

pub struct Graph {
    pub configurations: Vec<Counts>,
    /// For each configuration, where each applicable reaction leads.
    pub edges: Vec<BTreeMap<usize, usize>>,
    /// For each configuration, all that it reaches.
    pub reach: Vec<BTreeSet<usize>>,
}

impl Case {
    /// A case and its graph, which has from 3 to `most` configurations. With `timed`, each reaction has
    /// one or two reactants.
    pub fn random(seed: u64, most: usize, timed: bool) -> (Self, Graph) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        loop {
            let species = rng.random_range(2..=if timed { 5 } else { 8 });
            let mut reactions: Vec<(Counts, Counts)> = Vec::new();
            for _ in 0..rng.random_range(1..=species + 2) {
                // Molecules are mostly drawn from near each other, so that parts of a network are independent.
                let near = rng.random_range(0..species);
                let molecules = |rng: &mut Xoshiro256PlusPlus, sizes: &[usize]| {
                    let mut counts = vec![0; species];
                    for _ in 0..sizes[rng.random_range(0..sizes.len())] {
                        let spread = if rng.random_ratio(1, 5) { species } else { 2 };
                        counts[(near + rng.random_range(0..spread)) % species] += 1;
                    }
                    counts
                };
                let mut reactants = molecules(&mut rng, if timed { &[1, 2, 2] } else { &[1, 1, 2, 2, 3] });
                let mut products = molecules(&mut rng, &[0, 1, 1, 1, 2, 2]);
                if reactants.iter().sum::<u32>() == 1 && rng.random_bool(0.5) {
                    let catalyst = rng.random_range(0..species);
                    reactants[catalyst] += 1;
                    products[catalyst] += 1;
                }
                if rng.random_ratio(1, 4) && matches!(products.iter().sum(), 1..=2u32) {
                    reactions.push((products.clone(), reactants.clone()));
                }
                reactions.push((reactants, products));
            }
            let mut stages: Vec<u32> =
                reactions.iter().map(|_| rng.random_range(0..8u32).div_ceil(3)).collect();
            stages.sort_unstable();
            let start = (0..species).map(|_| rng.random_range(0..=3)).collect();
            let mut case = Self { reactions, stages, start, goal: Goal::Always };
            let Some(graph) = case.graph(most).filter(|graph| graph.len() >= 3) else { continue };
            let halted: Vec<_> = (0..graph.len()).filter(|&at| graph.halted(at)).collect();
            // Avoiding one configuration catches a search that loses it.
            case.goal = match rng.random_range(0..5) {
                0 | 1 if !timed && halted.len() > 1 => {
                    Goal::Avoid(graph.configurations[halted[rng.random_range(0..halted.len())]].clone())
                }
                2 => Goal::Avoid(graph.configurations[rng.random_range(0..graph.len())].clone()),
                3 => Goal::AtMost(rng.random_range(0..species), rng.random_range(0..3)),
                _ => Goal::Always,
            };
            return (case, graph);
        }
    }

    pub fn fire(&self, counts: &Counts, reaction: usize) -> Option<Counts> {
        let (reactants, products) = &self.reactions[reaction];
        (0..counts.len()).map(|at| Some(counts[at].checked_sub(reactants[at])? + products[at])).collect()
    }

    fn graph(&self, most: usize) -> Option<Graph> {
        let (mut configurations, mut edges) = (vec![self.start.clone()], Vec::new());
        while let Some(here) = configurations.get(edges.len()).cloned() {
            let mut out = BTreeMap::new();
            for (reaction, next) in
                (0..self.reactions.len()).filter_map(|at| Some((at, self.fire(&here, at)?)))
            {
                if !configurations.contains(&next) {
                    configurations.push(next.clone());
                }
                out.insert(reaction, configurations.iter().position(|known| *known == next)?);
            }
            edges.push(out);
            if configurations.len() > most {
                return None;
            }
        }
        let reach = |from: usize| {
            let (mut seen, mut stack) = (BTreeSet::from([from]), vec![from]);
            while let Some(at) = stack.pop() {
                stack.extend(edges[at].values().filter(|&&next| seen.insert(next)));
            }
            seen
        };
        Some(Graph { reach: (0..edges.len()).map(reach).collect(), configurations, edges })
    }

    pub fn meets(&self, counts: &Counts) -> bool {
        match &self.goal {
            Goal::Always => true,
            Goal::Avoid(other) => counts != other,
            Goal::AtMost(species, most) => counts[*species] <= *most,
        }
    }

    pub fn finished(&self, graph: &Graph, at: usize, stable: bool) -> bool {
        (stable || graph.halted(at))
            && graph.reach[at].iter().all(|&later| self.meets(&graph.configurations[later]))
    }

    pub fn is_right(&self, graph: &Graph, strong: bool, stable: bool) -> bool {
        (0..graph.len()).all(|at| {
            let left =
                if strong { graph.component(at) != graph.reach[at] } else { !graph.escaping(at).is_empty() };
            left || self.finished(graph, at, stable)
        })
    }

    /// As a `.crn` file with its start.
    pub fn text(&self) -> String {
        let each = |counts: &Counts, term: fn(usize, u32) -> Option<String>, separator: &str| {
            counts
                .iter()
                .enumerate()
                .filter_map(|(at, &count)| term(at, count))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let side = |counts| each(counts, |at, count| (count > 0).then(|| format!("{count} S{at}")), " + ");
        let goal = match &self.goal {
            Goal::Always => "true".into(),
            Goal::Avoid(counts) => each(counts, |at, count| Some(format!("S{at} != {count}")), " or "),
            Goal::AtMost(species, most) => format!("S{species} <= {most}"),
        };
        let inputs = each(&self.start, |at, _| Some(format!("S{at}")), " ");
        let start = each(&self.start, |at, count| Some(format!("S{at}={count}")), ",");
        let mut text = format!("#: inputs {inputs}\n#: start {start}\n#: goal {goal}\n");
        for (at, (reactants, products)) in self.reactions.iter().enumerate() {
            if self.stages[at] > at.checked_sub(1).map_or(0, |before| self.stages[before]) {
                text += &format!("#: stage s{}\n", self.stages[at]);
            }
            text += &format!("{} -> {}\n", side(reactants), side(products));
        }
        text
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.configurations.len()
    }

    pub fn halted(&self, at: usize) -> bool {
        self.reach[at].len() == 1
    }

    pub fn component(&self, at: usize) -> BTreeSet<usize> {
        self.reach[at].iter().copied().filter(|&other| self.reach[other].contains(&at)).collect()
    }

    pub fn escaping(&self, at: usize) -> BTreeSet<usize> {
        let component = self.component(at);
        let leaves =
            |from: usize, reaction| self.edges[from].get(reaction).is_some_and(|to| !component.contains(to));
        self.edges[at]
            .keys()
            .filter(|reaction| component.iter().all(|&from| leaves(from, reaction)))
            .copied()
            .collect()
    }
}
