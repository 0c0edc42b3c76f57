//! Merges species that behave alike.
//!
//! Two species are alike if they vote the same and, alone and with each partner, have reactions in
//! the same stage with the same products, where each may stand for itself. Writing one for the other
//! then maps steps to steps in both directions, so runs, votes and halts all correspond.

use rustc_hash::{FxHashMap, FxHashSet};

use super::users;
use crate::construct::draft::{Draft, collected};
use crate::network::SpeciesId;

/// Inputs stay distinct species. With `fuse_inputs`, one that is like another turns into it.
pub(crate) fn run(draft: &mut Draft, fuse_inputs: bool) {
    const ITSELF: SpeciesId = SpeciesId(u32::MAX);
    let users = users(draft);
    let mut firsts = FxHashMap::default();
    let mut names: Vec<_> = draft.species_ids().collect();
    // A partner that is merged in the same round would need the reactions of all four pairs.
    let mut pinned = vec![false; names.len()];
    for species in draft.species_ids().filter(|&species| fuse_inputs || species >= draft.fuel()) {
        let rules = || users[species.index()].iter().map(|&index| &draft.rules[index as usize]);
        let partners = || rules().flat_map(|rule| &rule.reactants).filter(|&&partner| partner != species);
        // `2 A` and `2 B` say nothing of `A + B`, so such species are never alike.
        let pairs_up = rules().any(|rule| rule.reactants[..] == [species, species]);
        let is_signal = draft.signals.is_some_and(|(yes, no)| species == yes || species == no);
        if pairs_up || is_signal || rules().next().is_none() && draft.vote(species).is_none() {
            continue;
        }
        let abstracted = |other: SpeciesId| if other == species { ITSELF } else { other };
        let behaviour = |rule: &crate::construct::draft::Rule| {
            let reactants = collected(rule.reactants.iter().map(|&reactant| (abstracted(reactant), 1)));
            (
                rule.stage,
                reactants,
                collected(rule.products.iter().map(|&(product, count)| (abstracted(product), count))),
            )
        };
        let mut behaviours: Vec<_> = rules().map(behaviour).collect();
        behaviours.sort_unstable();
        let first = *firsts.entry((draft.vote(species), behaviours)).or_insert(species);
        if first != species
            && !pinned[species.index()]
            && !pinned[first.index()]
            && partners().all(|partner| names[partner.index()] == *partner)
        {
            names[species.index()] = first;
            partners().for_each(|partner| pinned[partner.index()] = true);
        }
    }
    // A source cannot be renamed, but a wide ignition can hand over to its twin.
    for source in draft.sources() {
        let twin = std::mem::replace(&mut names[source.index()], source);
        if let Some(index) = super::decay(draft, &users, source)
            .filter(|&index| twin != source && draft.rules[index].width() > 1)
        {
            draft.rules[index].products = collected([(twin, 1)]);
        }
    }
    draft.rules.retain(|rule| rule.reactants.iter().all(|reactant| names[reactant.index()] == *reactant));
    draft.rename(|species| names[species.index()]);
    let merged: FxHashSet<_> =
        draft.species_ids().filter(|&species| names[species.index()] != species).collect();
    merged.into_iter().for_each(|species| draft.species[species.index()].vote = None);
}
