//! Vote amplification: at the halt, all but a fraction EPS of the molecules vote.
//!
//! Each source also makes *fluid* molecules, which the decider's voters convert as catalysts. So the
//! decider halts as it would alone, and the fluid then ends on its side, by the protocol of Condon,
//! Emek and Harlev. The fluid's size never changes, and the decider never has more molecules than the
//! weight of its sources, so `w (1 - EPS) / EPS` fluid molecules for a source of weight `w` are enough.

mod weights;

use super::draft::{Draft, StageId};
use super::finish::too_many_molecules;
use super::names::Label;
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Epsilon, Order, SpeciesId};

/// The reactions and the cost that the amplifier adds for each voter.
pub(crate) const PER_VOTER: (usize, u128) = (3, 15);

pub(crate) fn wrap(draft: &mut Draft, epsilon: &Epsilon) -> Result<()> {
    let weights = weights::least(draft).ok_or_else(|| {
        Diagnostic::error("the constants are too large to work out how much the amplifier needs")
            .help("use the compact construction, or leave out --amplify")
    })?;
    // The decider is renamed, and its own ignition becomes its second stage.
    let sources: Vec<_> = draft.sources().collect();
    let copy = |&source: &SpeciesId| {
        let copy = draft.species(draft.species[source.index()].label.clone());
        draft.species[copy.index()].vote = draft.species[source.index()].vote.take();
        copy
    };
    let copies: Vec<_> = sources.iter().map(copy).collect();
    draft.rename(|species| copies.get(species.index()).copied().unwrap_or(species));

    let voters: Vec<_> = draft.voters().collect();
    let fluid = |draft: &mut Draft, stem: &'static str| {
        [false, true].map(|vote| draft.voter(Label::from(stem).of(if vote { "yes" } else { "no" }), vote))
    };
    let (high, low): ([SpeciesId; 2], _) = (fluid(draft, "H"), fluid(draft, "V"));
    let decider = std::mem::take(&mut draft.rules);
    for (source, copy) in sources.into_iter().zip(copies) {
        let ignition = draft.react(StageId::IGNITION, &[source], &[copy]);
        draft.produce(
            ignition,
            low[0],
            epsilon.voters_for(weights[source.index()], weights::UNIT).ok_or_else(too_many_molecules)?,
        );
    }
    draft.rules.extend(decider);

    let stage = draft.stage("amplify");
    for (voter, vote) in voters {
        let (own, other) = (usize::from(vote), usize::from(!vote));
        for convert in [high[other], low[0], low[1]] {
            draft.react(stage, &[voter, convert], &[voter, high[own]]);
        }
    }
    draft.react(stage, &high, &low);
    draft.react(stage, &[high[0], low[1]], &[low[0], low[0]]);
    draft.react(stage, &[high[1], low[0]], &[low[1], low[1]]);
    draft.order = Order::Linearithmic;
    Ok(())
}
