//! Turns an ignition with one product into a renaming.
//!
//! If all that `x` does is `x -> A`, then starting with `A` in place of `x` is the run in which that
//! ignition went first. So the network is still right with `A` called `x`.

use super::{decay, keep_rules, users};
use crate::construct::draft::Draft;

/// The fuel is always fused, and the inputs if `inputs` is set.
pub(crate) fn run(draft: &mut Draft, inputs: bool) {
    let users = users(draft);
    let mut names: Vec<_> = draft.species_ids().collect();
    let mut keep = vec![true; draft.rules.len()];
    for source in std::iter::once(draft.fuel()).chain(draft.inputs().filter(|_| inputs)) {
        let Some(index) = decay(draft, &users, source) else { continue };
        // Two sources cannot be one species: the second keeps its ignition, into the first.
        if let [(product, 1)] = draft.rules[index].products[..]
            && !draft.is_source(names[product.index()])
        {
            names[product.index()] = source;
            draft.species.swap(source.index(), product.index());
            draft.species[product.index()].vote = None;
            keep[index] = false;
        }
    }
    keep_rules(draft, &keep);
    draft.rename(|species| names[species.index()]);
}
