//! Removes what can never fire, and what no voter can notice.
//!
//! A reaction with a reactant that nothing makes is in no run. Of the rest, a species *matters* if it
//! votes or is a reactant of a reaction that changes a species that matters. Without the others
//! every run is the same on the species that matter, and halts no later.

use super::{keep_rules, makers, users};
use crate::construct::draft::Draft;
use crate::network::SpeciesId;

/// With `consume_inputs`, an input keeps its ignition even if that makes nothing.
pub(crate) fn run(draft: &mut Draft, consume_inputs: bool) {
    let users = users(draft);
    let (can_fire, exists) = reachable(draft, &users);
    let makers = makers(draft);
    let mut matters = vec![false; draft.species.len()];
    let mut keep = vec![false; draft.rules.len()];
    let inputs = draft.inputs().filter(|_| consume_inputs);
    let mut pending: Vec<SpeciesId> = draft.voters().map(|(voter, _)| voter).chain(inputs).collect();
    while let Some(species) = pending.pop() {
        if std::mem::replace(&mut matters[species.index()], true) {
            continue;
        }
        for &index in users[species.index()].iter().chain(&makers[species.index()]) {
            let rule = &draft.rules[index as usize];
            let taken = rule.reactants.iter().filter(|&&reactant| reactant == species).count() as u128;
            if can_fire[index as usize]
                && !keep[index as usize]
                && (taken == 0 || rule.makes(species) != taken)
            {
                keep[index as usize] = true;
                pending.extend(&rule.reactants);
            }
        }
    }
    keep_rules(draft, &keep);
    // A catalyst of a reaction that stays is one of its reactants, so it stays as well.
    draft.rules.iter_mut().for_each(|rule| rule.products.retain(|(species, _)| matters[species.index()]));
    let is_signal = |species| draft.signals.is_some_and(|(yes, no)| species == yes || species == no);
    let absent: Vec<_> =
        draft.species_ids().filter(|&species| !exists[species.index()] && !is_signal(species)).collect();
    absent.into_iter().for_each(|species| draft.species[species.index()].vote = None);
}

/// The rules that might fire, and the species that might be made.
fn reachable(draft: &Draft, users: &[smallvec::SmallVec<[u32; 4]>]) -> (Vec<bool>, Vec<bool>) {
    let (mut can_fire, mut exists) = (vec![false; draft.rules.len()], vec![false; draft.species.len()]);
    let mut pending: Vec<SpeciesId> = draft.sources().collect();
    while let Some(species) = pending.pop() {
        if std::mem::replace(&mut exists[species.index()], true) {
            continue;
        }
        for &index in &users[species.index()] {
            let rule = &draft.rules[index as usize];
            if rule.reactants.iter().all(|reactant| exists[reactant.index()]) {
                can_fire[index as usize] = true;
                pending.extend(rule.products.iter().map(|&(product, _)| product));
            }
        }
    }
    (can_fire, exists)
}
