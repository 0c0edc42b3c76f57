//! Replaces a species that only decays by what it decays into, where that is cheaper.
//!
//! Each run of the result is a run of the original in which that decay came at once.

use super::{decay, keep_rules, makers, users};
use crate::construct::draft::Draft;

/// No reaction gets more than `widest` products.
pub(crate) fn run(draft: &mut Draft, widest: u128) {
    let (users, mut makers) = (users(draft), makers(draft));
    let mut keep = vec![true; draft.rules.len()];
    for species in draft.species_ids().filter(|&species| !draft.is_source(species)).collect::<Vec<_>>() {
        let Some(index) = decay(draft, &users, species).filter(|_| draft.vote(species).is_none()) else {
            continue;
        };
        let (products, width) = (draft.rules[index].products.clone(), draft.rules[index].width());
        let mut targets: Vec<usize> = makers[species.index()]
            .iter()
            .map(|&maker| maker as usize)
            .filter(|&maker| keep[maker])
            .collect();
        targets.sort_unstable();
        targets.dedup();
        let growth = |maker: usize| draft.rules[maker].makes(species).saturating_mul(width.saturating_sub(1));
        let fits =
            targets.iter().all(|&maker| draft.rules[maker].width().saturating_add(growth(maker)) <= widest);
        if !fits
            || targets.iter().map(|&maker| growth(maker)).fold(0, u128::saturating_add)
                >= width.saturating_add(2)
        {
            continue;
        }
        keep[index] = false;
        for maker in targets {
            let rule = &mut draft.rules[maker];
            let expand = |&(product, copies): &(_, u128)| match product == species {
                true => products.iter().map(|&(inner, count)| (inner, count * copies)).collect(),
                false => vec![(product, copies)],
            };
            rule.products = rule.products.iter().flat_map(expand).collect();
            products.iter().for_each(|(product, _)| makers[product.index()].push(maker as u32));
        }
    }
    keep_rules(draft, &keep);
}
