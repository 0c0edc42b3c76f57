//! Splits wide reactions, through *bundles* that each decay into two molecules.
//!
//! Read a bundle as all that it will become, and each run of the result is a run of the original.
//! Bundles cannot last, so both halt in the same configurations. Every wide reaction that a
//! construction makes fires only finitely often, so a fair run is in the end free of bundles, and
//! fair for the original too. The decays join the first stage, where `k` bundles cost `1/k` a round.

use rustc_hash::FxHashMap;

use crate::construct::draft::{Draft, Products, StageId, collected};
use crate::construct::names::Label;
use crate::network::SpeciesId;

/// Leaves no reaction with more than `widest` products, which is at least 2.
pub(crate) fn run(draft: &mut Draft, widest: u128) {
    let mut bundler = Bundler { draft, known: FxHashMap::default() };
    for index in 0..bundler.draft.rules.len() {
        let rule = &bundler.draft.rules[index];
        if rule.width() <= widest {
            continue;
        }
        let mut products = collected(rule.products.iter().copied());
        // A catalyst stays in the first step, so that it is never away.
        let kept = products.iter().position(|(species, _)| rule.reactants.contains(species));
        let halves = match kept {
            Some(at) => {
                let catalyst = products[at].0;
                products[at].1 -= 1;
                products.retain(|(_, count)| *count > 0);
                [catalyst, bundler.bundle(products)]
            }
            None => bundler.halves(&products),
        };
        bundler.draft.rules[index].products = halves.into_iter().map(|species| (species, 1)).collect();
    }
}

struct Bundler<'a> {
    draft: &'a mut Draft,
    known: FxHashMap<Products, SpeciesId>,
}

impl Bundler<'_> {
    /// One molecule that becomes all of these.
    fn bundle(&mut self, molecules: Products) -> SpeciesId {
        if let [(only, 1)] = molecules[..] {
            return only;
        } else if let Some(&known) = self.known.get(&molecules) {
            return known;
        }
        let halves = self.halves(&molecules);
        let bundle = self.draft.species(Label::from("S").at(self.known.len() + 1));
        self.draft.react(StageId::IGNITION, &[bundle], &halves);
        self.known.insert(molecules, bundle);
        bundle
    }

    /// Two molecules that together become two or more. Repeats are doubled, so `k` copies cost `log k`.
    fn halves(&mut self, molecules: &Products) -> [SpeciesId; 2] {
        let part = |share: fn(u128) -> u128| {
            molecules
                .iter()
                .map(|&(species, count)| (species, share(count)))
                .filter(|entry| entry.1 > 0)
                .collect::<Products>()
        };
        let (even, odd) = (part(|count| count & !1), part(|count| count & 1));
        let (first, second) = if odd.is_empty() {
            (part(|count| count / 2), part(|count| count / 2))
        } else if even.is_empty() {
            let (first, second) = odd.split_at(odd.len() / 2);
            (first.into(), second.into())
        } else {
            (odd, even)
        };
        [self.bundle(first), self.bundle(second)]
    }
}
