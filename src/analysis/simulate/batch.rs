//! Exact batches of firings, for large counts.
//!
//! A batch draws a box around the counts. Inside it, each propensity lies between a floor and a ceiling,
//! so each reaction is the sum of two streams: *sure* firings at the constant rate of the floor, and
//! *doubtful* candidates at the rate of the gap, which need the counts to be decided. Until the first
//! candidate, the sure firings are independent Poisson numbers in a uniformly random order. If no order
//! of them can leave the box, they are applied at once. Otherwise the interval is halved, down to the
//! very firing that leaves. A batch ends at that firing, at the first candidate, or at the end of its
//! window: a stopping time, after which the next batch starts afresh. Nothing is approximated; the box
//! and the window only set the speed. A batch holds about the square root of the count.

use rand::RngExt;
use rand_distr::{Binomial, Exp1, Poisson};

use super::run::{End, Flow, Run, configuration};
use super::{Generator, Progress};

/// The doubtful candidates to expect in a window. This many gives the longest batches on average.
const DOUBTS: f64 = 1.25;
/// The box reaches this many standard deviations past the expected flow.
const DEVIATIONS: f64 = 2.5;
/// The most firings to expect in a window. The library's samplers lose digits far above it.
const MOST_FIRINGS: f64 = 4e9;
/// A species is scarce if this many firings of one reaction would match its count.
const SCARCE: i64 = 32;

/// The mean and the variance of the molecules that a species gains, or loses, in a window.
#[derive(Clone, Copy, Default)]
struct Flux {
    mean: f64,
    variance: f64,
}

impl Flux {
    /// A number of molecules that is rarely passed.
    fn reach(self) -> i64 {
        if self.mean == 0.0 {
            return 0;
        }
        (self.mean + DEVIATIONS * self.variance.sqrt() + self.variance / self.mean) as i64
    }
}

pub(super) struct Batcher {
    /// The length of the next window, in ticks.
    window: f64,
    /// The box.
    low: Vec<i64>,
    high: Vec<i64>,
    /// For each reaction, the rate of its sure firings and of its doubtful candidates.
    floors: Vec<f64>,
    gaps: Vec<f64>,
    /// The sure firings of each reaction in the interval at hand.
    firings: Vec<u64>,
    /// For each species, what it is expected to lose and to gain.
    fluxes: Vec<[Flux; 2]>,
    /// For each species, what it loses and gains by the firings at hand.
    moves: Vec<[i64; 2]>,
}

impl Batcher {
    pub fn new(run: &Run) -> Self {
        let (species, reactions) = (run.counts.len() - 1, run.rates.reactions());
        Self {
            window: 0.0,
            low: run.counts.clone(),
            high: run.counts.clone(),
            floors: vec![0.0; reactions],
            gaps: vec![0.0; reactions],
            firings: vec![0; reactions],
            fluxes: vec![Default::default(); species],
            moves: vec![[0; 2]; species],
        }
    }

    /// Runs batches while they hold more firings than single steps would take in the same time, or with
    /// `always` while they can. Says whether that was more than a brief try.
    pub fn run_while_it_pays(&mut self, run: &mut Run, always: bool, progress: Progress) -> Flow<bool> {
        // What a batch costs, in single steps.
        let cost = 14 + (self.floors.len() + self.moves.len()) as i128 / 2;
        let total: f64 = (0..self.floors.len()).map(|at| run.rates.propensity(at, &run.counts)).sum();
        self.window = 4.0 * cost as f64 / total;
        let (mut credit, mut batches) = (2 * cost, 0u64);
        while credit > 0 || always {
            let before = run.steps;
            let Some(doubt) = self.plan(run) else { break };
            self.advance(run, doubt)?;
            self.window *= (DOUBTS / (doubt * self.window)).sqrt().clamp(0.25, 2.0);
            credit = (credit + (run.steps - before) as i128 - cost).min(16 * cost);
            batches += 1;
            if batches.is_multiple_of(1024) {
                progress(Some(run.time), run.steps);
            }
        }
        Ok(batches > 32)
    }

    /// Sets the box, the floors and the gaps, and returns the sum of the gaps. `None` at the end of a
    /// trial and at the edges of a float's range, which are left to single steps.
    fn plan(&mut self, run: &Run) -> Option<f64> {
        let Run { rates, counts, .. } = run;
        let mut total = 0.0;
        for (reaction, floor) in self.floors.iter_mut().enumerate() {
            *floor = rates.propensity(reaction, counts);
            total += *floor;
        }
        self.window = self.window.min(MOST_FIRINGS / total);
        let end = run.time + self.window * rates.kinetics.tick;
        if !(total.is_normal() && self.window.is_normal() && end.is_finite()) || run.steps == run.max_steps {
            return None;
        }
        self.fluxes.fill(Default::default());
        let negligible = 0.25 / self.floors.len() as f64;
        for (reaction, floor) in self.floors.iter_mut().enumerate() {
            let (expected, change) = (*floor * self.window, &rates.kinetics.changes[reaction]);
            let is_scarce = |&(species, step): &(usize, i64)| {
                counts[species] / SCARCE < step.abs() && !rates.kinetics.users[species].is_empty()
            };
            // A rare reaction is all doubtful, so that the box need not leave room for it.
            if expected < negligible || (expected < DOUBTS && change.iter().any(is_scarce)) {
                *floor = 0.0;
                continue;
            }
            for &(species, step) in change {
                let (flux, size) = (&mut self.fluxes[species][usize::from(step > 0)], (step as f64).abs());
                flux.mean += expected * size;
                flux.variance += expected * size * size;
            }
        }
        for (species, [loss, gain]) in self.fluxes.iter().enumerate() {
            let is_needed = !rates.kinetics.users[species].is_empty();
            self.low[species] = (counts[species] - loss.reach()).max(0);
            self.high[species] =
                counts[species].saturating_add(if is_needed { gain.reach() } else { i64::MAX });
        }
        let mut doubt = 0.0;
        for (reaction, (floor, gap)) in self.floors.iter_mut().zip(&mut self.gaps).enumerate() {
            if *floor > 0.0 {
                *floor = rates.propensity(reaction, &self.low);
            }
            *gap = (rates.propensity(reaction, &self.high) - *floor).max(0.0);
            doubt += *gap;
        }
        doubt.is_finite().then_some(doubt)
    }

    /// Runs one planned batch.
    fn advance(&mut self, run: &mut Run, doubt: f64) -> Flow {
        let tick = run.rates.kinetics.tick;
        let (candidate, left) = (run.rng.sample::<f64, _>(Exp1) / doubt, (run.until - run.time) / tick);
        let length = self.window.min(candidate).min(left);
        for (firings, floor) in self.firings.iter_mut().zip(&self.floors) {
            *firings = poisson(floor * length, &mut run.rng);
        }
        if !self.fire_inside_box(run, length * tick)? {
            return Ok(());
        }
        if length == left {
            return Err(End::Time);
        }
        if length == candidate {
            let mut target = run.rng.random::<f64>() * doubt;
            for (reaction, (gap, floor)) in self.gaps.iter().zip(&self.floors).enumerate() {
                if target < *gap {
                    let fires = target < run.rates.propensity(reaction, &run.counts) - floor;
                    return if fires { run.fire(reaction) } else { Ok(()) };
                }
                target -= gap;
            }
        }
        Ok(())
    }

    /// Applies the sure firings, which are spread over `duration`, up to the first that leaves the box
    /// or uses up the budget. Says whether there was no such firing.
    fn fire_inside_box(&mut self, run: &mut Run, mut duration: f64) -> Flow<bool> {
        let mut later: Vec<(Vec<u64>, f64)> = Vec::new();
        loop {
            let all: u64 = self.firings.iter().sum();
            if u128::from(all) < run.max_steps - run.steps && self.stays_inside(run) {
                self.apply(run, duration);
                run.steps += u128::from(all);
                let Some(next) = later.pop() else { return Ok(true) };
                (self.firings, duration) = next;
            } else if all > 1 {
                duration /= 2.0;
                later.push((take_share(&mut self.firings, 0.5, &mut run.rng), duration));
            } else {
                let reaction = self.firings.iter().take_while(|&&firings| firings == 0).count();
                let time = run.time + run.rng.random::<f64>() * duration;
                run.wait_until(time.min(run.until));
                return run.fire(reaction).map(|()| false);
            }
        }
    }

    /// Whether the firings at hand keep to the box in every order.
    fn stays_inside(&mut self, run: &Run) -> bool {
        self.moves.fill([0; 2]);
        for (reaction, &firings) in self.firings.iter().enumerate().filter(|(_, firings)| **firings > 0) {
            for &(species, step) in &run.rates.kinetics.changes[reaction] {
                let moved = &mut self.moves[species][usize::from(step > 0)];
                let Some(sum) =
                    step.abs().checked_mul(firings as i64).and_then(|more| moved.checked_add(more))
                else {
                    return false;
                };
                *moved = sum;
            }
        }
        let room = run.counts.iter().zip(self.low.iter().zip(&self.high));
        self.moves
            .iter()
            .zip(room)
            .all(|(&[loss, gain], (count, (low, high)))| loss <= count - low && gain <= high - count)
    }

    /// Applies firings that [`Self::stays_inside`] has just passed.
    fn apply(&self, run: &mut Run, duration: f64) {
        let end = (run.time + duration).min(run.until);
        if run.recorder.as_ref().is_some_and(|recorder| recorder.due() < end) {
            self.record(run, end);
        }
        for (count, [loss, gain]) in run.counts.iter_mut().zip(&self.moves) {
            *count += gain - loss;
        }
        run.time = end;
    }

    /// Samples the counts inside a batch. That takes its own generator, so recording changes no trial.
    #[cold]
    fn record(&self, run: &mut Run, end: f64) {
        let mut rng = run.rng.clone();
        rng.jump();
        let (mut counts, mut firings, mut from) = (run.counts.clone(), self.firings.clone(), run.time);
        let changes = &run.rates.kinetics.changes;
        let Some(recorder) = &mut run.recorder else { return };
        recorder.cover(end, |time| {
            let done = take_share(&mut firings, (time - from) / (end - from), &mut rng);
            for (reaction, &times) in done.iter().enumerate() {
                changes[reaction].iter().for_each(|&(species, step)| counts[species] += step * times as i64);
            }
            from = time;
            configuration(&counts)
        });
    }
}

/// Takes each firing away with probability `share`, and returns those taken.
fn take_share(firings: &mut [u64], share: f64, rng: &mut Generator) -> Vec<u64> {
    let take = |firings: &mut u64| {
        let taken = Binomial::new(*firings, share).map_or(0, |binomial| rng.sample(binomial));
        *firings -= taken;
        taken
    };
    firings.iter_mut().map(take).collect()
}

#[inline]
fn poisson(mean: f64, rng: &mut Generator) -> u64 {
    // Below this, counting arrivals is faster than setting up the library's sampler.
    const FEW: f64 = 12.0;
    if mean >= FEW {
        return Poisson::new(mean).map_or(0, |poisson| rng.sample(poisson) as u64);
    }
    let (mut left, mut arrivals) = (mean, 0);
    while left > 0.0 {
        left -= rng.sample::<f64, _>(Exp1);
        arrivals += u64::from(left > 0.0);
    }
    arrivals
}
