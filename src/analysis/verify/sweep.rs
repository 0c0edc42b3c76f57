//! Every start up to a size, smallest first.

use std::ops::ControlFlow;

use super::{Counterexample, Options, Outcome, SECOND_LOOK, Verification, Verifier};
use crate::analysis::explore::{self, Budget, Limit};
use crate::network::Start;

/// The first start that was left undecided.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub start: Start,
    /// Its input and fuel molecules. Every smaller start is right.
    pub size: u64,
    /// What its own search ran out of; `None` if the sweep as a whole ran out of work.
    pub limit: Option<Limit>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sweep {
    /// The starts that were found right.
    pub starts: u64,
    pub configurations: u64,
    pub counterexample: Option<Counterexample>,
    pub gap: Option<Gap>,
}

impl Verifier<'_> {
    /// Checks the starts with at most `size` input and fuel molecules. `progress` hears of each.
    pub fn sweep(&self, size: u64, options: Options, progress: impl Fn(u64) + Sync) -> Sweep {
        let budget = self.paced(Budget::of(options.max_configurations));
        let work = budget.work_for_many(explore::count_starts(self.protocol, size));
        let mut sweep = Sweep::default();
        let stopped = self.each_start(0..=size, options, budget, work, |size, start, checked| {
            progress(size);
            sweep.configurations += checked.configurations;
            match checked.outcome {
                Outcome::Correct => sweep.starts += 1,
                Outcome::Incorrect(found) => sweep.counterexample = Some(found),
                Outcome::Inconclusive => sweep.gap = Some(Gap { start, size, limit: checked.limit }),
            }
            sweep.counterexample.is_some() || sweep.gap.is_some()
        });
        if let Some(gap) = &sweep.gap {
            // A start that is too large must not hide a plain failure in a later one.
            let brief = Budget {
                configurations: SECOND_LOOK.min(budget.configurations),
                work: budget.work / 64,
                ..budget
            };
            self.each_start(gap.size..=size, options, brief, budget.work / 16, |_, _, checked| {
                if let Outcome::Incorrect(found) = checked.outcome {
                    sweep.counterexample = Some(found);
                }
                sweep.counterexample.is_some()
            });
        }
        Sweep { gap: sweep.gap.or(stopped), ..sweep }
    }

    /// Verifies the admitted starts until `enough` says so. Returns where `work` ran out, if it did.
    fn each_start(
        &self,
        sizes: std::ops::RangeInclusive<u64>,
        options: Options,
        budget: Budget,
        mut work: u64,
        mut enough: impl FnMut(u64, Start, Verification) -> bool + Send,
    ) -> Option<Gap> {
        let mut stopped = None;
        explore::in_order(
            explore::every_start(self.protocol, sizes),
            budget,
            |(_, start), budget| {
                self.protocol.admits(&start.counts).then(|| self.within(start, options, budget))
            },
            |checked| checked.as_ref().is_some_and(|checked| checked.limit == Some(Limit::Memory)),
            |(size, start), checked| {
                if work == 0 {
                    stopped = Some(Gap { start, size, limit: None });
                    return ControlFlow::Break(());
                }
                let listing = explore::listing_work(&start);
                work = work.saturating_sub(listing + checked.as_ref().map_or(0, |checked| checked.work));
                let done = checked.is_some_and(|checked| enough(size, start, checked));
                if done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        stopped
    }
}
