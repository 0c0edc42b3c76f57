//! The decider for a detection predicate: a species for each set of inputs.
//!
//! Two molecules that differ both take the union, so all end as the set of the inputs present.

use crate::construct::draft::{Draft, StageId};
use crate::construct::names::{Label, tag};
use crate::network::Order;
use crate::predicate::Predicate;

pub(super) fn reactions(inputs: usize) -> u128 {
    let sets = u32::try_from(inputs).ok().and_then(|inputs| 1u128.checked_shl(inputs)).unwrap_or(u128::MAX);
    super::pair_count(sets - 1).saturating_add(inputs as u128 + 1)
}

pub(super) fn build(predicate: &Predicate) -> Draft {
    let names = predicate.inputs();
    let mut draft = Draft::new(names.len(), Order::Logarithmic);
    let species = |set: usize| {
        let counts: Vec<u128> = (0..names.len()).map(|input| (set >> input & 1) as u128).collect();
        let label = Label::from("D").of(tag(names, (0..names.len()).filter(|&input| counts[input] > 0)));
        draft.voter(label, predicate.holds(&counts))
    };
    let d: Vec<_> = (0..1 << names.len()).map(species).collect();
    for (source, set) in draft.sources().zip((0..names.len()).map(|input| 1 << input).chain([0])) {
        draft.react(StageId::IGNITION, &[source], &[d[set]]);
    }
    let stage = draft.stage("spread");
    for (u, v) in crate::construct::pairs(d.len()).filter(|(u, v)| u != v) {
        draft.react(stage, &[d[u], d[v]], &[d[u | v], d[u | v]]);
    }
    draft
}
