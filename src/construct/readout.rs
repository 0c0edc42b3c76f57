//! Turning "none of these species is left" into a vote.

use super::draft::{Draft, StageId};
use crate::network::{ReactionId, SpeciesId};

/// Makes the `objectors` vote `!vote`, and adds a species `T` that votes `vote` and is left exactly
/// if no objector is. `ignition` is the fuel's. Returns `T`, and the stage that it was given.
///
/// Each objector removes `T` as a catalyst, so at the halt they do not stand together. If none is
/// left, a `T` is: either there never was an objector and the fuel's `T` is still there, or the
/// reaction that took the last one made a `T`, which nothing could then remove. A reaction that
/// makes an objector is neither of these, and makes no `T`.
pub(crate) fn add(
    draft: &mut Draft,
    ignition: ReactionId,
    objectors: &[SpeciesId],
    vote: bool,
) -> (SpeciesId, StageId) {
    let token = draft.voter("T", vote);
    let mut objects = vec![false; draft.species.len()];
    objectors.iter().for_each(|species| objects[species.index()] = true);
    for (index, rule) in draft.rules.iter_mut().enumerate() {
        let takes_one = index == ignition.index() || rule.consumed().any(|species| objects[species.index()]);
        if takes_one && !rule.products.iter().any(|(species, _)| objects[species.index()]) {
            rule.products.push((token, 1));
        }
    }
    let stage = draft.stage("readout");
    for objector in draft.species_ids().filter(|species| objects[species.index()]) {
        draft.set_vote(objector, !vote);
        draft.react(stage, &[token, objector], &[objector]);
    }
    (token, stage)
}

/// The same where an objector may be a single molecule. It would take order n log n to remove n
/// of `T` one by one, so the `T` also thin each other out.
pub(crate) fn add_for_few(draft: &mut Draft, ignition: ReactionId, objectors: &[SpeciesId], vote: bool) {
    let (token, stage) = add(draft, ignition, objectors, vote);
    draft.react(stage, &[token, token], &[token]);
}
