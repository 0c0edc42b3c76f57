//! One search of one graph, reduced or full, that ends at the first certain failure.

use super::traps::Traps;
use super::{Counterexample, Options, Outcome, Verification, Verifier};
use crate::analysis::explore::{Budget, Id, Limit, Space};
use crate::network::{Guarantee, ReactionId, Start};

/// Loops are first looked for at this many configurations, and again each time there are eight times as many.
const FIRST_CHECKPOINT: usize = 2048;

/// Where a counterexample's prefix ends, and its cycle.
type Failure = (Id, Vec<ReactionId>);

impl Verifier<'_> {
    /// An inconclusive outcome without a limit means that the reduced graph does not decide.
    pub(super) fn search(&self, start: &Start, options: Options, budget: Budget) -> Verification {
        let protocol = self.protocol;
        let goal = protocol.goal_from(&start.counts);
        let terms = protocol.goal.as_ref().map_or(0, |goal| 16 * goal.species.len());
        let judging = (terms + (protocol.yes.len() + protocol.no.len()) / 2) as u64;
        let meets = |space: &mut Space<'_>, id| {
            space.work += judging;
            goal.is_some_and(|goal| protocol.meets(goal, &start.counts, space.counts(id)))
        };
        let mut space = Space::new(&self.rules, start, options.reduce, budget);
        let (mut limit, mut checkpoint) = (None, FIRST_CHECKPOINT);
        let (failure, doubtful): (Option<Failure>, bool) = loop {
            if let Err(reached) = space.advance() {
                limit = Some(reached);
                space.survey_frontier();
            }
            let wrong_halt = std::mem::take(&mut space.halted)
                .into_iter()
                .find(|&id| !meets(&mut space, id) || !protocol.keeps_amplification(space.counts(id)));
            if let Some(id) = wrong_halt {
                break (Some((id, Vec::new())), false);
            }
            let last = limit.is_some() || space.is_complete();
            if last || space.len() >= checkpoint {
                checkpoint = space.len() * 8;
                let traps = Traps::find(&mut space, options.fairness, budget);
                let failure = match options.guarantee {
                    Guarantee::Halting => traps.nearest(&mut space),
                    Guarantee::Stable => traps.unstable(&mut space, meets),
                };
                limit = limit.or(traps.cut_short(&space).then_some(Limit::Work));
                if last || limit.is_some() || failure.is_some() {
                    break (failure, traps.doubtful);
                }
            }
        };
        let outcome = match failure {
            None if limit.is_none() && !doubtful => Outcome::Correct,
            None => Outcome::Inconclusive,
            Some((end, cycle)) => {
                let found = Counterexample::new(protocol, start, &space.path_to(end), cycle);
                let (configurations, work) = (space.len() as u64, space.work);
                // The replay gets the search's memory.
                drop(space);
                return if found.replays(protocol, options.fairness, options.guarantee) {
                    Verification { outcome: Outcome::Incorrect(found), configurations, work, limit }
                } else {
                    Verification {
                        outcome: Outcome::Inconclusive,
                        configurations,
                        work,
                        limit: Some(Limit::Memory),
                    }
                };
            }
        };
        Verification { outcome, configurations: space.len() as u64, work: space.work, limit }
    }
}
