//! One timed trial: its state, single steps, and the choice between those and batches.

use super::batch::Batcher;
use super::bounded::Bounded;
use super::direct::{Direct, Table};
use super::kinetics::{Rates, out_of_range};
use super::trajectory::Recorder;
use super::{Batching, Generator, Progress, Stopped, Trial};
use crate::diagnostic::{Diagnostic, Result};
use crate::network::Start;
use crate::syntax::quote;

/// A way to draw the next firing with its exact distribution.
pub(super) trait Selector {
    /// Starts afresh from these counts.
    fn reset(&mut self, counts: &[i64]);
    /// The ticks until the next firing, and its reaction. `None` if the total propensity is 0 or infinite.
    fn draw(&mut self, counts: &[i64], rng: &mut Generator) -> Option<(f64, usize)>;
    /// Changes the counts by one firing.
    fn fire(&mut self, reaction: usize, counts: &mut [i64]) -> Flow;
}

/// Why a trial cannot go on.
#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    /// The total propensity is 0, or out of a float's range.
    Stuck,
    /// The next firing lies past the time limit.
    Time,
    Steps,
    /// The count of this species would pass 63 bits.
    Overflow(usize),
}

pub(super) type Flow<T = ()> = std::result::Result<T, End>;

pub(super) struct Run<'a> {
    pub rates: Rates<'a>,
    pub counts: Vec<i64>,
    pub time: f64,
    pub steps: u128,
    pub until: f64,
    pub max_steps: u128,
    pub rng: Generator,
    pub recorder: Option<&'a mut Recorder<u128>>,
}

/// The counts of the species, without the 1 that follows them.
pub(super) fn configuration(counts: &[i64]) -> Vec<u128> {
    counts[..counts.len() - 1].iter().map(|&count| count as u128).collect()
}

impl<'a> Run<'a> {
    pub fn new(
        rates: Rates<'a>,
        start: &Start,
        until: f64,
        max_steps: u128,
        rng: Generator,
        recorder: Option<&'a mut Recorder<u128>>,
    ) -> Self {
        let counts = start.counts.iter().map(|&count| count as i64).chain([1]).collect();
        Self { rates, counts, time: 0.0, steps: 0, until, max_steps, rng, recorder }
    }

    /// Runs to the end, by the direct method if there is a table for it.
    pub fn finish(mut self, table: Option<&Table>, batching: Batching, progress: Progress) -> Result<Trial> {
        let rates = self.rates;
        let Err(end) = match table.map(|table| (table.lanes, table)) {
            Some((4, table)) => self.alternate(Direct::<4>::new(rates, table), batching, progress),
            Some((8, table)) => self.alternate(Direct::<8>::new(rates, table), batching, progress),
            Some((12, table)) => self.alternate(Direct::<12>::new(rates, table), batching, progress),
            Some((16, table)) => self.alternate(Direct::<16>::new(rates, table), batching, progress),
            Some((24, table)) => self.alternate(Direct::<24>::new(rates, table), batching, progress),
            _ => self.alternate(Bounded::new(rates), batching, progress),
        };
        let stopped = self.explain(end)?;
        if stopped == Stopped::Time {
            self.wait_until(self.until);
        }
        Ok(Trial { stopped, time: Some(self.time), steps: self.steps, counts: configuration(&self.counts) })
    }

    /// Takes single steps, and now and then tries batches: the less they pay, the more rarely. Each
    /// change of method depends only on the past, so it leaves the distribution as it is.
    fn alternate(
        &mut self,
        mut selector: impl Selector,
        batching: Batching,
        progress: Progress,
    ) -> Flow<std::convert::Infallible> {
        let size = (self.rates.reactions() + self.counts.len()) as u64;
        let (shortest, longest) = match batching {
            Batching::Auto => (200 + 8 * size, 20_000 + 200 * size),
            Batching::Always => (1, 1),
            Batching::Never => (20_000 + 200 * size, 20_000 + 200 * size),
        };
        let (mut stretch, mut batcher) = (shortest, None);
        loop {
            selector.reset(&self.counts);
            self.take_steps(&mut selector, stretch)?;
            if stretch == longest {
                progress(Some(self.time), self.steps);
            }
            if batching != Batching::Never {
                let batcher = batcher.get_or_insert_with(|| Batcher::new(self));
                let paid = batcher.run_while_it_pays(self, batching == Batching::Always, progress)?;
                stretch = if paid { shortest } else { longest.min(2 * stretch) };
            }
        }
    }

    /// Takes `wanted` single steps, unless the trial ends first.
    #[inline(never)]
    fn take_steps(&mut self, selector: &mut impl Selector, wanted: u64) -> Flow {
        let allowed = (self.max_steps - self.steps).min(wanted.into()) as u64;
        let (tick, began) = (self.rates.kinetics.tick, self.time);
        // The waits of one stretch are summed apart from the clock, which would round them away.
        let (mut elapsed, mut taken) = (0.0, 0);
        let mut alarm = self.alarm();
        let mut rng = self.rng.clone();
        let flow = loop {
            if taken == allowed {
                break if allowed < wanted { Err(End::Steps) } else { Ok(()) };
            }
            let Some((wait, reaction)) = selector.draw(&self.counts, &mut rng) else { break Err(End::Stuck) };
            let next = elapsed + wait * tick;
            if began + next > alarm {
                if began + next > self.until.min(f64::MAX) {
                    break Err(End::Time);
                }
                self.wait_until(began + next);
                alarm = self.alarm();
            }
            if let Err(end) = selector.fire(reaction, &mut self.counts) {
                break Err(end);
            }
            (elapsed, taken) = (next, taken + 1);
        };
        (self.rng, self.time) = (rng, began + elapsed);
        self.steps += u128::from(taken);
        flow
    }

    /// The next time at which there is more to do than fire.
    fn alarm(&self) -> f64 {
        self.recorder.as_ref().map_or(f64::MAX, |recorder| recorder.due()).min(self.until)
    }

    /// Lets time pass without a firing.
    pub fn wait_until(&mut self, time: f64) {
        if let Some(recorder) = &mut self.recorder {
            recorder.cover(time, |_| configuration(&self.counts));
        }
        self.time = time;
    }

    /// Fires once, now.
    pub fn fire(&mut self, reaction: usize) -> Flow {
        fire(&self.rates.kinetics.changes[reaction], &mut self.counts)?;
        self.steps += 1;
        Ok(())
    }

    fn explain(&self, end: End) -> Result<Stopped> {
        let kinetics = self.rates.kinetics;
        let applicable = (0..self.rates.reactions()).filter(|&at| kinetics.applicable(at, &self.counts));
        let propensities = applicable.map(|at| (self.rates.propensity(at, &self.counts), kinetics.id(at)));
        let fastest = propensities.max_by(|a, b| a.0.total_cmp(&b.0));
        let error = match (end, fastest) {
            (End::Overflow(species), _) => {
                let name = quote(&kinetics.network.species()[species]);
                Diagnostic::error(format!("the count of `{name}` passes the limit of 9.2e18 for a timed run"))
                    .help("stop earlier with --until or --max-steps, or use --scheduler burst, which counts to 3.4e38")
            }
            (_, None) => return Ok(Stopped::Halted),
            (End::Steps, _) => return Ok(Stopped::Steps),
            // Something can fire, so the total either overflowed or underflowed.
            (End::Stuck, Some((propensity, id))) if propensity > 1.0 => {
                out_of_range(kinetics.network, id, "large")
            }
            _ if self.until.is_finite() => return Ok(Stopped::Time),
            (_, Some((_, id))) => out_of_range(kinetics.network, id, "small"),
        };
        Err(error.into())
    }
}

#[inline(always)]
pub(super) fn fire(change: &[(usize, i64)], counts: &mut [i64]) -> Flow {
    for &(species, step) in change {
        counts[species] = counts[species].checked_add(step).ok_or(End::Overflow(species))?;
    }
    Ok(())
}
