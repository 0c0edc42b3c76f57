//! The runtimes from many starts.

use std::ops::ControlFlow;

use super::{Growth, Options, Point, Policy, Stop, Timer};
use crate::analysis::explore::{self, Limit};
use crate::network::Start;

/// The starts to time. Those that `require` does not admit are passed over.
#[derive(Clone, Copy)]
pub(crate) enum Starts<'a> {
    /// A point for each.
    Listed(&'a [Start]),
    /// A point for the worst start of each size, up to this many input and fuel molecules.
    WorstUpTo(u64),
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// The one that all the points were measured under.
    pub policy: Policy,
    pub points: Vec<Point>,
    /// The start at which it ended early, and why.
    pub stop: Option<(Start, Stop)>,
}

impl Series {
    /// The greatest of one of the times at each `n`, in order.
    pub fn worst_by_size(&self, time: impl Fn(&Point) -> f64) -> Vec<(u128, f64)> {
        let mut worst: Vec<_> = self.points.iter().map(|point| (point.start.size(), time(point))).collect();
        worst.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        worst.dedup_by_key(|&mut (n, _)| n);
        worst
    }

    /// The growth that fits one of the times.
    pub fn growth(&self, time: impl Fn(&Point) -> f64) -> Option<Growth> {
        Growth::fit(&self.worst_by_size(time))
    }
}

impl Timer<'_> {
    /// Times the starts in order, on all cores, until one has no runtime. `progress` hears of each.
    pub fn series(&self, starts: Starts<'_>, options: Options, progress: impl Fn(&Start) + Sync) -> Series {
        let declared = (!self.protocol.policy.is_empty()).then_some(Policy::Declared);
        if let Some(policy) = options.policy.or(declared) {
            return self.series_under(policy, starts, options, &progress);
        }
        let optimal = self.series_under(Policy::Optimal, starts, options, &progress);
        match optimal.stop {
            Some((_, Stop::TooManyTargetSets | Stop::SeriesExhausted)) => {
                self.series_under(Policy::Escaping, starts, options, &progress)
            }
            _ => optimal,
        }
    }

    fn series_under(
        &self,
        policy: Policy,
        starts: Starts<'_>,
        options: Options,
        progress: &(impl Fn(&Start) + Sync),
    ) -> Series {
        let (count, each): (f64, Box<dyn Iterator<Item = Start> + Send>) = match starts {
            Starts::Listed(list) => (list.len() as f64, Box::new(list.iter().cloned())),
            Starts::WorstUpTo(size) => (
                explore::count_starts(self.protocol, size),
                Box::new(explore::every_start(self.protocol, 0..=size).map(|(_, start)| start)),
            ),
        };
        let mut work = options.budget.work_for_many(count);
        let mut series = Series { policy, points: Vec::new(), stop: None };
        let competes = |point: &Point, start: &Start| {
            matches!(starts, Starts::WorstUpTo(_)) && point.start.size() == start.size()
        };
        explore::in_order(
            each,
            options.budget,
            |start, budget| {
                self.protocol
                    .admits(&start.counts)
                    .then(|| self.measure(start, policy, Options { budget, ..options }))
            },
            |measured| matches!(measured, Some((Err(Stop::Exhausted(Limit::Memory)), _))),
            |start, measured| {
                progress(&start);
                let measured = if work == 0 { Some((Err(Stop::SeriesExhausted), 0)) } else { measured };
                let spent = measured.as_ref().map_or(0, |&(_, spent)| spent);
                work = work.saturating_sub(explore::listing_work(&start) + spent);
                let Some((point, _)) = measured else { return ControlFlow::Continue(()) };
                let rival = series.points.pop_if(|point| competes(point, &start));
                match point {
                    // A tie, to within rounding, goes to the earlier start.
                    Ok(point) => series.points.push(
                        rival
                            .filter(|rival| rival.adversarial * (1.0 + 1e-9) >= point.adversarial)
                            .unwrap_or(point),
                    ),
                    // The worst start of this size is then unknown, so its rival goes too.
                    Err(stop) => {
                        series.stop = Some((start, stop));
                        return ControlFlow::Break(());
                    }
                }
                ControlFlow::Continue(())
            },
        );
        series
    }
}
