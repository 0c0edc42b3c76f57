//! Any Boolean function of two halting deciders.
//!
//! The two run side by side on their own copies of the inputs. The `G` merge into one, which
//! remembers the last vote that it met from each, and meets voters only as catalysts. So both copies
//! halt as they would alone, and then `G` settles.

use super::plan::Plan;
use super::{Site, Size, Voters};

pub(super) fn size(operands: [Size; 2], inputs: usize) -> Size {
    let own = inputs as u128 + 1 + super::pair_count(4);
    let with_gate = |size: Size| size.reactions.saturating_add(size.voters.saturating_mul(2));
    Size { reactions: operands.map(with_gate).into_iter().fold(own, u128::saturating_add), voters: 4 }
}

pub(super) fn build(operands: &[Plan; 2], function: fn(bool, bool) -> bool, site: &mut Site) -> Voters {
    // Bit 0 of an index is the first operand's vote, and bit 1 the second's.
    let gate = ["00", "10", "01", "11"].map(|votes| site.draft.species(site.label("G").of(votes)));
    let waste = site.draft.species(site.label("W"));
    let ignitions: Vec<_> =
        site.sources.iter().map(|&source| site.draft.react(site.ignition, &[source], &[])).collect();
    let voters = operands.each_ref().map(|operand| {
        let part = site.draft.part();
        let mut sources: Vec<_> =
            (1..ignitions.len()).map(|input| site.draft.species(part.label("X").at(input))).collect();
        sources.push(site.draft.species(part.label("F")));
        ignitions.iter().zip(&sources).for_each(|(&rule, &copy)| site.draft.produce(rule, copy, 1));
        let ignition = site.draft.stage(part.label("ignition"));
        operand.build(&mut Site { draft: site.draft, sources: &sources, ignition, part: Some(part) })
    });
    site.draft.produce(ignitions[ignitions.len() - 1], gate[0], 1);

    let (elect, follow) = (site.stage("elect"), site.stage("follow"));
    for (a, b) in crate::construct::pairs(gate.len()) {
        site.draft.react(elect, &[gate[a], gate[b]], &[gate[0], waste]);
    }
    for (bit, voters) in voters.iter().enumerate() {
        for (&(voter, vote), state) in
            voters.iter().flat_map(|voter| (0..gate.len()).map(move |state| (voter, state)))
        {
            if (state >> bit & 1 == 1) != vote {
                site.draft.react(follow, &[gate[state], voter], &[gate[state ^ 1 << bit], voter]);
            }
        }
    }
    gate.into_iter()
        .zip(0..)
        .map(|(species, state)| (species, function(state & 1 == 1, state & 2 == 2)))
        .collect()
}
