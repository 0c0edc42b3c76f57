//! Every order of events, from given starts.

mod counterexample;
mod explain;
mod search;
mod sweep;
mod traps;

pub(crate) use counterexample::Counterexample;
pub(crate) use explain::{abridged, show_configuration, show_contents};
pub(crate) use sweep::{Gap, Sweep};

use super::explore::{self, Budget, Limit, Rules};
use crate::diagnostic::Result;
use crate::network::{Guarantee, Protocol, Start};

/// The configurations that a search gets when it can only improve on an answer.
const SECOND_LOOK: u64 = 100_000;

/// Which infinite runs count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Fairness {
    /// No reaction stays applicable for ever without firing.
    #[default]
    Weak,
    /// Whatever stays reachable is reached.
    Strong,
}

impl Fairness {
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::Weak => "weak fairness (per reaction)",
            Self::Strong => "strong fairness",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub fairness: Fairness,
    pub guarantee: Guarantee,
    pub reduce: bool,
    pub max_configurations: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Correct,
    /// It has been replayed.
    Incorrect(Counterexample),
    /// The budget ran out.
    Inconclusive,
}

#[derive(Clone, Debug)]
pub(crate) struct Verification {
    pub outcome: Outcome,
    /// The size of the graph that gave the outcome.
    pub configurations: u64,
    /// All the work that was done, in the units of [`Budget::work`]. It is the same in every run.
    pub work: u64,
    /// What cut a search short. There is one whenever the outcome is inconclusive.
    pub limit: Option<Limit>,
}

/// A protocol, prepared once for checking from many starts.
pub(crate) struct Verifier<'a> {
    protocol: &'a Protocol,
    rules: Rules,
}

impl<'a> Verifier<'a> {
    pub fn new(protocol: &'a Protocol) -> Result<Self> {
        protocol.need_goal()?;
        Ok(Self { protocol, rules: Rules::new(&protocol.network) })
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    pub fn verify(&self, start: &Start, options: Options) -> Verification {
        self.within(start, options, self.paced(Budget::of(options.max_configurations)))
    }

    /// The budget with less work for a network that is too large for the cache, where each unit takes longer.
    pub fn paced(&self, budget: Budget) -> Budget {
        let slowdown = (1 + self.rules.reactions() as u64 / 4000).min(5);
        Budget { work: budget.work / slowdown, ..budget }
    }

    /// Gives up after about `max_work` of [`Verification::work`].
    pub fn verify_within(&self, start: &Start, options: Options, max_work: u64) -> Verification {
        self.within(start, options, Budget { work: max_work, ..Budget::of(options.max_configurations) })
    }

    /// Decides on the reduced graph where that is enough, and else on the full one.
    pub fn within(&self, start: &Start, options: Options, budget: Budget) -> Verification {
        let first = self.search(start, options, budget);
        let configurations = match (&first.outcome, first.limit) {
            _ if !options.reduce => return first,
            (Outcome::Correct, _) => return first,
            (Outcome::Incorrect(found), _) if found.cycle.is_empty() => return first,
            (Outcome::Inconclusive, None) => budget.configurations,
            // The full graph may have a shorter way into the loop, or a loop that the reduced one skips.
            _ => SECOND_LOOK.min(budget.configurations),
        };
        let rest = Budget { configurations, work: budget.work.saturating_sub(first.work), ..budget };
        let second = self.search(start, Options { reduce: false, ..options }, rest);
        let work = first.work + second.work;
        let starved = [first.limit, second.limit].into_iter().flatten().find(|&limit| limit == Limit::Memory);
        let undecided = first.outcome == Outcome::Inconclusive && first.limit.is_none();
        let chosen = if undecided || second.outcome != Outcome::Inconclusive { second } else { first };
        Verification { work, limit: starved.or(chosen.limit), ..chosen }
    }

    /// Whether a start that fails to halt still stabilizes rightly, as far as a short search shows.
    pub fn only_fails_to_halt(&self, found: &Counterexample, options: Options) -> bool {
        let max_configurations = options.max_configurations.min(10 * SECOND_LOOK);
        let stable = Options { guarantee: Guarantee::Stable, max_configurations, ..options };
        options.guarantee == Guarantee::Halting
            && !found.cycle.is_empty()
            && self.verify(&found.start, stable).outcome == Outcome::Correct
    }
}

/// Every admitted start with exactly `size` input and fuel molecules, in a fixed order.
pub(crate) fn starts_of_size(protocol: &Protocol, size: u64) -> impl Iterator<Item = Start> {
    let starts = explore::every_start(protocol, size..=size).map(|(_, start)| start);
    starts.filter(|start| protocol.admits(&start.counts))
}
