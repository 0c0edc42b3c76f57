//! What many trials have in common, gathered in bounded memory.

use super::{Stopped, Trial};

/// The spread of some numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spread {
    pub count: u64,
    pub mean: f64,
    pub least: f64,
    pub greatest: f64,
    /// The root of the sum of squared distances from the mean. The sum itself could overflow.
    scatter: f64,
    /// The first few, for quantiles. Trials are independent, so these are a fair sample.
    kept: Vec<f64>,
}

impl Spread {
    const KEPT: usize = 1_000_000;

    fn add(&mut self, value: f64) {
        self.least = if self.count == 0 { value } else { self.least.min(value) };
        self.greatest = self.greatest.max(value);
        self.count += 1;
        let (distance, count) = (value - self.mean, self.count as f64);
        self.mean += distance / count;
        self.scatter = self.scatter.hypot(distance * (1.0 - 1.0 / count).sqrt());
        if self.kept.len() < Self::KEPT {
            self.kept.push(value);
        }
    }

    /// The sample standard deviation, of two numbers or more.
    pub fn deviation(&self) -> f64 {
        self.scatter / (self.count as f64 - 1.0).sqrt()
    }

    /// The number that each of these shares of all lies at or below, of one number or more.
    pub fn quantiles<const N: usize>(&self, shares: [f64; N]) -> [f64; N] {
        let mut sorted = self.kept.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        shares.map(|share| sorted[((share * sorted.len() as f64).ceil() as usize).max(1) - 1])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub trials: u64,
    pub halted: u64,
    pub out_of_time: u64,
    pub out_of_steps: u64,
    pub yes: u64,
    pub no: u64,
    /// Of the trials that halted and have a clock.
    pub halting_times: Spread,
    steps: f64,
    counts: Vec<f64>,
}

impl Summary {
    pub fn add(&mut self, trial: &Trial, vote: Option<bool>) {
        self.trials += 1;
        *match trial.stopped {
            Stopped::Halted => &mut self.halted,
            Stopped::Time => &mut self.out_of_time,
            Stopped::Steps => &mut self.out_of_steps,
        } += 1;
        self.yes += u64::from(vote == Some(true));
        self.no += u64::from(vote == Some(false));
        if let (Stopped::Halted, Some(time)) = (trial.stopped, trial.time) {
            self.halting_times.add(time);
        }
        self.steps += trial.steps as f64;
        self.counts.resize(trial.counts.len(), 0.0);
        self.counts.iter_mut().zip(&trial.counts).for_each(|(sum, &count)| *sum += count as f64);
    }

    pub fn mean_steps(&self) -> f64 {
        self.steps / self.trials as f64
    }

    /// The mean final count of each species.
    pub fn mean_counts(&self) -> Vec<f64> {
        self.counts.iter().map(|sum| sum / self.trials as f64).collect()
    }
}
