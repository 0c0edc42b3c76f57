//! Rewrites of a draft that keep its guarantee and its runtime order. Each file gives its reason.

pub(crate) mod fuse;
pub(crate) mod inline;
pub(crate) mod merge;
pub(crate) mod narrow;
pub(crate) mod prune;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use super::draft::{Draft, Rule};
use crate::network::SpeciesId;

/// For each species, the rules that `named` lists it for, once each.
fn index<I: IntoIterator<Item = SpeciesId>>(
    draft: &Draft,
    named: impl Fn(&Rule) -> I,
) -> Vec<SmallVec<[u32; 4]>> {
    let mut rules = vec![SmallVec::new(); draft.species.len()];
    for (rule, index) in draft.rules.iter().zip(0..) {
        for species in named(rule) {
            let listed: &mut SmallVec<_> = &mut rules[species.index()];
            if listed.last() != Some(&index) {
                listed.push(index);
            }
        }
    }
    rules
}

/// For each species, the rules that it is a reactant of.
fn users(draft: &Draft) -> Vec<SmallVec<[u32; 4]>> {
    index(draft, |rule| rule.reactants.clone())
}

/// For each species, the rules that it is a product of.
fn makers(draft: &Draft) -> Vec<SmallVec<[u32; 4]>> {
    index(draft, |rule| rule.products.iter().map(|&(species, _)| species).collect::<SmallVec<[_; 8]>>())
}

/// The one rule of a species that does nothing but turn, alone, into others.
fn decay(draft: &Draft, users: &[SmallVec<[u32; 4]>], species: SpeciesId) -> Option<usize> {
    let &[only] = &users[species.index()][..] else { return None };
    let rule = &draft.rules[only as usize];
    (rule.reactants.len() == 1 && rule.makes(species) == 0).then_some(only as usize)
}

fn keep_rules(draft: &mut Draft, keep: &[bool]) {
    let mut keep = keep.iter();
    draft.rules.retain(|_| keep.next() == Some(&true));
}
