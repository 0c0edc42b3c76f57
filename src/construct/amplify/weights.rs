//! Weights of at least 1 for the species, such that no reaction's products outweigh its reactants.
//!
//! A linear program in floating point proposes them, and they are used only once they have been
//! checked in integers.

use std::collections::BTreeSet;

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::construct::draft::Draft;
use crate::network::{SpeciesId, add_up};

/// Weights are whole multiples of its inverse. It has many divisors, so that simple fractions are exact.
pub(super) const UNIT: u128 = 720_720 << 10;

/// The species solved for at once. A small network is one block, and gets the least weights of all.
const BLOCK: usize = 200;

/// A reaction's net change, by species. Weighted, it must not be positive.
type Row = Vec<(usize, i128)>;

/// Each species' weight times [`UNIT`], with those of the sources as low as the blocks allow.
pub(super) fn least(draft: &Draft) -> Option<Vec<u128>> {
    let representatives = representatives(draft);
    let rows = rows(draft, &representatives)?;
    // A species' weight depends on those of its partners and products, which are settled first.
    let mut graph = DiGraph::<(), ()>::with_capacity(draft.species.len(), 0);
    let nodes: Vec<NodeIndex> = draft.species.iter().map(|_| graph.add_node(())).collect();
    let mut rows_of = vec![Vec::new(); nodes.len()];
    for row in &rows {
        let payers: Vec<usize> = row.iter().filter(|entry| entry.1 < 0).map(|entry| entry.0).collect();
        rows_of[*payers.first()?].push(row);
        for (&payer, &(other, _)) in
            payers.iter().flat_map(|payer| row.iter().map(move |entry| (payer, entry)))
        {
            graph.add_edge(nodes[payer], nodes[other], ());
        }
    }
    let mut weights = vec![UNIT as i128; nodes.len()];
    let mut components = petgraph::algo::kosaraju_scc(&graph).into_iter().peekable();
    let mut block: Vec<usize> = Vec::new();
    while let Some(component) = components.next() {
        block.extend(component.iter().map(|node| node.index()));
        if block.len() >= BLOCK || components.peek().is_none() {
            let rows: Vec<&Row> =
                block.iter().flat_map(|&species| rows_of[species].iter().copied()).collect();
            settle(&block, &rows, draft.fuel().index(), &mut weights)?;
            block.clear();
        }
    }
    Some(representatives.iter().map(|species| weights[species.index()].unsigned_abs()).collect())
}

/// For each species, the one whose weight it takes. The busy species of one family, such as the `L` of
/// a large reference threshold, share a weight: that turns its many rows into few.
fn representatives(draft: &Draft) -> Vec<SpeciesId> {
    const BUSY: usize = 40;
    let mut uses = vec![0; draft.species.len()];
    draft.rules.iter().flat_map(|rule| &rule.reactants).for_each(|species| uses[species.index()] += 1);
    let mut firsts = FxHashMap::default();
    let representative = |species: SpeciesId| match uses[species.index()] > BUSY {
        true => *firsts.entry(draft.species[species.index()].label.family()).or_insert(species),
        false => species,
    };
    draft.species_ids().map(representative).collect()
}

/// The distinct rows of the reactions that make anything.
fn rows(draft: &Draft, representatives: &[SpeciesId]) -> Option<BTreeSet<Row>> {
    let mut rows = BTreeSet::new();
    for rule in &draft.rules {
        let made = rule.products.iter().map(|&(species, count)| Some((species, i64::try_from(count).ok()?)));
        let changes = made.chain(rule.reactants.iter().map(|&species| Some((species, -1))));
        let entry = |change: Option<(SpeciesId, i64)>| {
            change.map(|(species, count)| (representatives[species.index()].index(), count.into()))
        };
        let mut row: Row = changes.map(entry).collect::<Option<_>>()?;
        add_up(&mut row, |a, b| a + b);
        row.retain(|entry| entry.1 != 0);
        rows.extend(row.iter().any(|entry| entry.1 > 0).then_some(row));
    }
    Some(rows)
}

fn gain(row: &Row, weights: &[i128]) -> Option<i128> {
    row.iter()
        .try_fold(0i128, |sum, &(species, change)| sum.checked_add(change.checked_mul(weights[species])?))
}

/// Sets the weights of a block so that its rows hold exactly. If rounding breaks one, all are given
/// room to spare.
fn settle(block: &[usize], rows: &[&Row], last_source: usize, weights: &mut [i128]) -> Option<()> {
    for room in [0.0, 1e-7, 1e-5, 1e-3, 1e-1] {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut variable = |species: usize| {
            problem.add_var(if species <= last_source { 1e3 } else { 1.0 }, (1.0, f64::INFINITY))
        };
        let variables: FxHashMap<usize, _> =
            block.iter().map(|&species| (species, variable(species))).collect();
        for row in rows {
            let unknown: Vec<_> = row
                .iter()
                .filter_map(|(species, change)| Some((*variables.get(species)?, *change as f64)))
                .collect();
            let known = row.iter().filter(|(species, _)| !variables.contains_key(species));
            let known: f64 =
                known.map(|&(species, change)| change as f64 * weights[species] as f64 / UNIT as f64).sum();
            let scale: f64 = known + unknown.iter().map(|(_, change)| change.abs()).sum::<f64>();
            problem.add_constraint(unknown, ComparisonOp::Le, -known - room * scale);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        for &species in block {
            weights[species] =
                ((solution[variables[&species]] * UNIT as f64).round() as i128).max(UNIT as i128);
        }
        if rows.iter().all(|row| gain(row, weights).is_some_and(|gain| gain <= 0)) {
            return Some(());
        }
    }
    None
}
