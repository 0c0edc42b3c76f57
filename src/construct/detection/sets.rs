//! Merged sets: each molecule knows a set of inputs, and two that meet both learn the union.
//!
//! Two sets are one species if no further inputs could tell them apart. Unions respect that, so at
//! the halt every molecule is the species of the set of all inputs present, and votes for it.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::logic::{Gate, Logic};
use crate::construct::draft::{Draft, StageId};
use crate::construct::names::{Label, tag};
use crate::network::Order;

/// Inputs that the same sensors watch are one *kind*. Past this many kinds the gates are cheaper.
const MOST_KINDS: usize = 11;
/// And past this many species.
const MOST_SPECIES: usize = 64;

/// Numbers the distinct keys from 0, in order of first appearance. Returns the numbers, and where
/// each first appears.
fn classify<K: Hash + Eq>(keys: impl IntoIterator<Item = K>) -> (Vec<usize>, Vec<usize>) {
    let (mut numbers, mut firsts) = (FxHashMap::default(), Vec::new());
    let number = |(index, key)| {
        *numbers.entry(key).or_insert_with(|| {
            firsts.push(index);
            firsts.len() - 1
        })
    };
    (keys.into_iter().enumerate().map(number).collect(), firsts)
}

pub(super) fn build(logic: &Logic) -> Option<Draft> {
    let mut watchers = vec![Vec::new(); logic.inputs.len()];
    for ((index, gate), needed) in logic.gates.iter().enumerate().zip(logic.needed()) {
        if let (Gate::Sensor(inputs), true) = (gate, needed) {
            inputs.iter().for_each(|&input| watchers[input].push(index));
        }
    }
    let (kind_of, examples) = classify(watchers);
    let kinds = Some(examples.len()).filter(|&kinds| kinds <= MOST_KINDS)?;

    // A set of kinds is a bit mask. Split the sets by their value, then by where each kind leads.
    let values: Vec<bool> =
        (0..1usize << kinds).map(|set| logic.holds(|input| set >> kind_of[input] & 1 == 1)).collect();
    let (mut class_of, mut sets) = classify(&values);
    loop {
        let signature = |set: usize| {
            (class_of[set], (0..kinds).map(|kind| class_of[set | 1 << kind]).collect::<Vec<_>>())
        };
        let (finer, firsts) = classify((0..values.len()).map(signature));
        if firsts.len() > MOST_SPECIES {
            return None;
        } else if firsts.len() == sets.len() {
            break;
        }
        (class_of, sets) = (finer, firsts);
    }

    let mut draft = Draft::new(logic.inputs.len(), Order::Logarithmic);
    let label = |set: usize| {
        Label::from("D")
            .of(tag(logic.inputs, (0..kinds).filter(|kind| set >> kind & 1 == 1).map(|kind| examples[kind])))
    };
    let species: Vec<_> = sets.iter().map(|&set| draft.voter(label(set), values[set])).collect();
    for (source, set) in draft.sources().zip(kind_of.iter().map(|kind| 1 << kind).chain([0])) {
        draft.react(StageId::IGNITION, &[source], &[species[class_of[set]]]);
    }
    let stage = draft.stage("spread");
    for (u, v) in crate::construct::pairs(sets.len()).filter(|(u, v)| u != v) {
        let union = species[class_of[sets[u] | sets[v]]];
        draft.react(stage, &[species[u], species[v]], &[union, union]);
    }
    Some(draft)
}
