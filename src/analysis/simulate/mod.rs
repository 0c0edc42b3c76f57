//! Runs of a network: exact stochastic trials, burst runs, and the deterministic limit in [`ode`].

mod batch;
mod bounded;
mod direct;
mod kinetics;
pub(crate) mod ode;
mod run;
mod sum_tree;
mod summary;
mod trajectory;

use std::borrow::Cow;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::burst::{self, Burster};
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Network, Setup, Start};
use direct::Table;
use kinetics::{Kinetics, Rates};
use run::Run;
pub(crate) use summary::{Spread, Summary};
use trajectory::Recorder;
pub(crate) use trajectory::{Clock, Sample, Trajectory};

/// Named, so that a seed keeps its meaning when `rand` changes its default.
type Generator = Xoshiro256PlusPlus;

/// The default budget of a trial: this many steps for each molecule, and at least [`LEAST_STEPS`].
const STEPS_PER_MOLECULE: u128 = 1000;
const LEAST_STEPS: u128 = 100_000_000;

/// What decides the order of events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scheduler {
    /// Exact mass action.
    #[default]
    Stochastic,
    /// The same, with each rate multiplied by a factor from 1e-3 to 1e3 that each trial draws anew.
    Skewed,
    /// Any applicable reaction, many times at once. It has no clock, and a step is one burst.
    Burst,
}

/// When many firings are drawn at once. Each choice gives the same distribution of runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Batching {
    /// While it is faster
    #[default]
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub scheduler: Scheduler,
    pub seed: u64,
    /// In seconds for a tube, else in the model's time.
    pub until: Option<f64>,
    pub max_steps: Option<u128>,
    pub batching: Batching,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stopped {
    /// Nothing can fire.
    Halted,
    Time,
    Steps,
}

#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub stopped: Stopped,
    /// A burst run has none.
    pub time: Option<f64>,
    pub steps: u128,
    /// The final count of each species.
    pub counts: Vec<u128>,
}

/// Is told now and then how far a run has come: its time, if it has one, and its steps.
pub(crate) type Progress<'a> = &'a (dyn Fn(Option<f64>, u128) + Sync);

enum Engine<'a> {
    Timed(Box<Kinetics<'a>>, Option<Table>),
    Burst(Burster<'a>),
}

/// A network and a start, prepared once for many trials. A trial depends only on the seed and its index.
pub(crate) struct Simulator<'a> {
    engine: Engine<'a>,
    start: &'a Start,
    options: Options,
    clock: Clock,
    progress: Progress<'a>,
}

impl<'a> Simulator<'a> {
    /// Refuses a start in concentrations that has no volume.
    pub fn new(network: &'a Network, setup: &'a Setup, options: Options) -> Result<Self> {
        let start = setup.counts()?;
        let (engine, clock) = match options.scheduler {
            Scheduler::Burst => (Engine::Burst(Burster::new(network)), Clock::Bursts),
            Scheduler::Stochastic | Scheduler::Skewed => {
                let kinetics = Kinetics::new(network, setup)?;
                let table = Table::new(&kinetics);
                (Engine::Timed(Box::new(kinetics), table), Clock::of(setup))
            }
        };
        Ok(Self { engine, start, options, clock, progress: &|_, _| () })
    }

    pub fn reporting_to(self, progress: Progress<'a>) -> Self {
        Self { progress, ..self }
    }

    pub fn clock(&self) -> Clock {
        self.clock
    }

    /// The budget of each trial. The bursts that a run needs do not grow with its molecules.
    pub fn max_steps(&self) -> u128 {
        self.options.max_steps.unwrap_or(match self.engine {
            Engine::Timed(..) => LEAST_STEPS.max(STEPS_PER_MOLECULE * self.start.size()),
            Engine::Burst(_) => LEAST_STEPS,
        })
    }

    /// Fails only if a count, a propensity or the time passes what its type can hold.
    pub fn trial(&self, index: u64) -> Result<Trial> {
        self.run(index, None)
    }

    /// The same trial as [`Self::trial`], with its counts over time.
    pub fn traced(&self, index: u64) -> Result<(Trial, Trajectory<u128>)> {
        let mut recorder = Recorder::new(self.clock, self.start.counts.len(), self.options.until);
        let trial = self.run(index, Some(&mut recorder))?;
        let trajectory = recorder.finish(trial.time.unwrap_or(trial.steps as f64), trial.counts.clone());
        Ok((trial, trajectory))
    }

    /// Runs trials on all cores and yields them in order, with only a few held at a time.
    pub fn trials(&self, indices: std::ops::Range<u64>) -> impl Iterator<Item = Result<Trial>> {
        const COUNTS_HELD: usize = 1 << 17;
        let group = (COUNTS_HELD / (self.start.counts.len() + 8)).max(4 * rayon::current_num_threads());
        indices.clone().step_by(group).flat_map(move |first| {
            let size = (indices.end - first).min(group as u64) as usize;
            (0..size).into_par_iter().map(|offset| self.trial(first + offset as u64)).collect::<Vec<_>>()
        })
    }

    fn run(&self, index: u64, recorder: Option<&mut Recorder<u128>>) -> Result<Trial> {
        // Scrambled first, or seed 1's second trial would be seed 2's first.
        let key = Generator::seed_from_u64(self.options.seed).next_u64();
        let mut rng = Generator::seed_from_u64(key.wrapping_add(index));
        let (kinetics, table) = match &self.engine {
            Engine::Timed(kinetics, table) => (kinetics, table),
            Engine::Burst(burster) => return self.burst(burster, &mut rng, recorder),
        };
        let mut constants = Cow::Borrowed(&kinetics.constants[..]);
        if self.options.scheduler == Scheduler::Skewed {
            for constant in constants.to_mut() {
                *constant *= 10f64.powf(rng.random_range(-3.0..=3.0));
            }
        }
        let (rates, until) = (Rates::new(kinetics, &constants), self.options.until.unwrap_or(f64::INFINITY));
        let run = Run::new(rates, self.start, until, self.max_steps(), rng, recorder);
        run.finish(table.as_ref(), self.options.batching, self.progress)
    }

    fn burst(
        &self,
        burster: &Burster,
        rng: &mut Generator,
        mut recorder: Option<&mut Recorder<u128>>,
    ) -> Result<Trial> {
        let mut bursts = 0u64;
        let mut record = |bursts: u64, counts: &[u128]| {
            if let Some(recorder) = &mut recorder {
                recorder.cover(bursts as f64 + 0.5, |_| counts.to_vec());
            }
        };
        let start = self.start.configuration();
        record(0, &start);
        let budget = u64::try_from(self.max_steps()).unwrap_or(u64::MAX);
        let run = burster.run(start, budget, rng, |_, _, counts| {
            bursts += 1;
            record(bursts, counts);
            if bursts.is_multiple_of(1 << 16) {
                (self.progress)(None, bursts.into());
            }
        });
        let stopped = match run.stop {
            burst::Stop::Halted => Stopped::Halted,
            burst::Stop::Budget => Stopped::Steps,
            burst::Stop::Overflow => {
                let error = Diagnostic::error("a count passes the limit of 3.4e38 for a burst run");
                return Err(error.help(format!("stop before that, with --max-steps {bursts}")).into());
            }
        };
        Ok(Trial { stopped, time: None, steps: run.bursts.into(), counts: run.counts })
    }
}
