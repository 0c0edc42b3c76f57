//! Amounts over time, sampled so that memory does not grow with the length of a run.

use std::collections::VecDeque;

use crate::network::Setup;

/// What a run measures its time in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clock {
    /// The model's time, in which a reaction with one reactant takes 1 on average.
    Model,
    Seconds,
    Bursts,
}

impl Clock {
    pub fn of(setup: &Setup) -> Self {
        match setup {
            Setup::Counts(_) => Self::Model,
            Setup::Tube(_) => Self::Seconds,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sample<T> {
    pub time: f64,
    /// Indexed by species.
    pub amounts: Vec<T>,
}

#[derive(Clone, Debug)]
pub(crate) struct Trajectory<T> {
    pub clock: Clock,
    /// Whether the amounts are in nM rather than molecules.
    pub nanomolar: bool,
    /// At equal distances from time 0, and then at the end. Never empty.
    pub even: Vec<Sample<T>>,
    /// At equal ratios and then at the end, for a logarithmic axis. Never empty.
    pub geometric: Vec<Sample<T>>,
}

/// Samples a run whose length is not known beforehand. Whenever the even grid is full, it drops
/// every other sample and doubles its span; the geometric grid forgets its oldest.
pub(super) struct Recorder<T> {
    clock: Clock,
    /// The most samples in each grid.
    capacity: usize,
    /// The time that a full even grid covers.
    span: f64,
    even: Vec<Sample<T>>,
    geometric: VecDeque<Sample<T>>,
    /// The next geometric sample is at this time.
    next_geometric: f64,
}

impl<T: Clone> Recorder<T> {
    /// The ratio of the last time of a full geometric grid to its first.
    const RANGE: f64 = 1e16;

    /// A run that reaches `until` is sampled at round fractions of it.
    pub fn new(clock: Clock, species: usize, until: Option<f64>) -> Self {
        const AMOUNTS_HELD: usize = 1_000_000;
        let capacity = [1000, 200, 40].into_iter().find(|rows| rows * species <= AMOUNTS_HELD).unwrap_or(10);
        let span = until.unwrap_or(capacity as f64);
        Self {
            clock,
            capacity,
            span,
            even: Vec::new(),
            geometric: VecDeque::new(),
            next_geometric: f64::INFINITY,
        }
    }

    fn next_even(&self) -> f64 {
        self.span / self.capacity as f64 * self.even.len() as f64
    }

    /// The time of the next sample.
    pub fn due(&self) -> f64 {
        self.next_even().min(self.next_geometric)
    }

    /// Takes every sample that is due before `end`. `amounts_at` is asked in order of time.
    pub fn cover(&mut self, end: f64, mut amounts_at: impl FnMut(f64) -> Vec<T>) {
        if end <= self.due() {
            return;
        }
        // Bursts are sampled at whole numbers only.
        if self.even.is_empty() && self.clock != Clock::Bursts {
            let first = end.max(f64::MIN_POSITIVE * 1e6);
            while self.span >= 2.0 * first {
                self.span /= 2.0;
            }
            self.next_geometric = first / 2.0;
        }
        while self.span < end && self.span <= f64::MAX / 2.0 {
            self.span *= 2.0;
            self.even = std::mem::take(&mut self.even).into_iter().step_by(2).collect();
        }
        self.next_geometric = self.next_geometric.max(end / Self::RANGE);
        while self.due() < end {
            let time = self.due();
            let sample = Sample { time, amounts: amounts_at(time) };
            if time < self.next_geometric {
                self.even.push(sample);
                continue;
            }
            if self.geometric.len() == self.capacity {
                self.geometric.pop_front();
            }
            self.geometric.push_back(sample);
            self.next_geometric *= Self::RANGE.powf(1.0 / self.capacity as f64);
        }
    }

    /// Adds the last sample.
    pub fn finish(mut self, time: f64, amounts: Vec<T>) -> Trajectory<T> {
        let last = Sample { time, amounts };
        // Rounding may have put a sample a hair before the end.
        self.even.pop_if(|sample| sample.time >= time * (1.0 - 1e-12));
        self.even.push(last.clone());
        self.geometric.push_back(last);
        Trajectory { clock: self.clock, nanomolar: false, even: self.even, geometric: self.geometric.into() }
    }
}
