//! Deterministic mass action: the limit of many molecules.

mod system;

use ivp::methods::{BDF, DOPRI5};
use ivp::prelude::{ControlFlag, FirstOrderSystem, Status, StepInterpolant};
use ivp::solout::SolOut;

use super::kinetics::rate_constants;
use super::trajectory::Recorder;
use super::{Clock, Progress, Stopped, Trajectory};
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Network, Protocol, Setup, SpeciesId};
use crate::syntax::quote;
use system::System;

const RELATIVE_TOLERANCE: f64 = 1e-8;
/// The absolute tolerance, as a share of the least starting amount.
const ABSOLUTE_TOLERANCE: f64 = 1e-10;
/// The stiff method factors a dense matrix. Past this many species an explicit one takes its place.
const MOST_STIFF_SPECIES: usize = 1000;
/// The default budget: this many steps, or as many as take about this many operations.
const MOST_STEPS: usize = 1_000_000;
const MOST_WORK: usize = 1_000_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Solution {
    /// Never [`Stopped::Halted`].
    pub stopped: Stopped,
    pub time: f64,
    pub steps: usize,
    /// The final amount of each species: in nM for a tube, else in molecules.
    pub amounts: Vec<f64>,
    pub trajectory: Trajectory<f64>,
}

/// The sum of the yes-voters' amounts, and of the no-voters'.
pub(crate) fn signals(protocol: &Protocol, amounts: &[f64]) -> (f64, f64) {
    let sum = |voters: &[SpeciesId]| voters.iter().fold(0.0, |sum, voter| sum + amounts[voter.index()]);
    (sum(&protocol.yes), sum(&protocol.no))
}

/// Integrates up to `until`: in seconds for a tube, else in the model's time. Fails if an amount
/// grows without bound or the solver cannot go on.
pub(crate) fn solve(network: &Network, setup: &Setup, until: f64) -> Result<Solution> {
    solve_within(network, setup, until, None, &|_, _| ())
}

/// [`solve`], with a budget of the solver's steps.
pub(crate) fn solve_within(
    network: &Network,
    setup: &Setup,
    until: f64,
    max_steps: Option<usize>,
    progress: Progress,
) -> Result<Solution> {
    // Counts are solved for as concentrations in the model's volume.
    let (start, volume) = match setup {
        Setup::Tube(tube) => (tube.concentrations(), 1.0),
        Setup::Counts(start) => {
            (start.counts.iter().map(|&count| count as f64 / start.volume()).collect(), start.volume())
        }
    };
    let system = System::new(network, &rate_constants(network, setup), &start)?;
    let is_small = system.species.len() <= MOST_STIFF_SPECIES;
    let step_cost =
        1 + system.size() + if is_small { system.species.len().pow(2) / 8 } else { system.species.len() };
    let mut observer = Observer {
        species: &system.species,
        all_species: start.len(),
        volume,
        until,
        max_steps: max_steps.unwrap_or(MOST_STEPS.min(MOST_WORK / step_cost)),
        progress,
        recorder: Recorder::new(Clock::of(setup), start.len(), Some(until)),
        time: 0.0,
        steps: 0,
        variables: system.variables(&start),
    };
    let status = integrate(&system, is_small, &mut observer);
    // The last step may fall short of the end by a rounding error.
    let (stopped, time) = if observer.time >= until * (1.0 - 1e-12) {
        (Stopped::Time, until)
    } else {
        (Stopped::Steps, observer.time)
    };
    let amounts = observer.amounts(&observer.variables);
    let overflowed = amounts.iter().any(|amount| !amount.is_finite());
    if overflowed || (stopped == Stopped::Steps && observer.steps < observer.max_steps) {
        return Err(failure(network, status, time, &start, &amounts, volume).into());
    }
    let mut trajectory = observer.recorder.finish(time, amounts.clone());
    trajectory.nanomolar = matches!(setup, Setup::Tube(_));
    Ok(Solution { stopped, time, steps: observer.steps, amounts, trajectory })
}

fn integrate(system: &System, is_small: bool, observer: &mut Observer) -> Option<Status> {
    let (start, until) = (observer.variables.clone(), observer.until);
    if start.is_empty() || until == 0.0 {
        observer.time = until;
        return Some(Status::Success);
    }
    let least = start.iter().copied().filter(|&amount| amount > 0.0).fold(1.0, f64::min);
    let absolute = (ABSOLUTE_TOLERANCE * least).max(1e-150);
    // The solvers' own first guess squares the derivatives, which overflows for the fastest rates.
    let mut derivative = vec![0.0; start.len()];
    system.derivative(0.0, &start, &mut derivative);
    let safe_step = |(amount, slope): (&f64, &f64)| (amount + least) * 1e-6 / slope.abs();
    let first_step = start.iter().zip(&derivative).map(safe_step).fold(until, f64::min).max(1e-305);
    // Rejected steps count too, and the observer never sees those.
    let attempts = observer.max_steps.saturating_mul(4).saturating_add(10_000);
    let (relative, absolute) = (RELATIVE_TOLERANCE.into(), absolute.into());
    let result = if is_small {
        let method = BDF::builder().max_steps(attempts).first_step(first_step).build();
        method.solve(system, 0.0, &start, until, relative, absolute, Some(observer))
    } else {
        let method =
            DOPRI5::builder().max_steps(attempts).first_step(first_step).stiff_test(usize::MAX).build();
        method.solve(system, 0.0, &start, until, relative, absolute, Some(observer))
    };
    result.ok().map(|result| result.status)
}

fn failure(
    network: &Network,
    status: Option<Status>,
    time: f64,
    start: &[f64],
    amounts: &[f64],
    volume: f64,
) -> Diagnostic {
    const UNBOUNDED: f64 = 1e6;
    let _ = status;
    let at_start = volume * start.iter().copied().fold(1.0, f64::max);
    let most = amounts.iter().zip(network.species()).max_by(|a, b| a.0.total_cmp(b.0));
    match most.filter(|(amount, _)| **amount > UNBOUNDED * at_start) {
        Some((_, name)) => {
            Diagnostic::error(format!("`{}` grows without bound near time {time:.4e}", quote(name)))
                .help("stop before that, with --until")
        }
        None => Diagnostic::error(format!("the solver cannot get past time {time:.4e}"))
            .help("the rates may be too far apart; bring them nearer, or use another scheduler"),
    }
}

/// Follows the solver from step to step.
struct Observer<'a> {
    /// The species of each variable.
    species: &'a [SpeciesId],
    all_species: usize,
    volume: f64,
    until: f64,
    max_steps: usize,
    progress: Progress<'a>,
    recorder: Recorder<f64>,
    time: f64,
    steps: usize,
    variables: Vec<f64>,
}

/// An amount for each species, given the variables of these.
fn amounts(species: &[SpeciesId], variables: &[f64], all_species: usize, volume: f64) -> Vec<f64> {
    let mut amounts = vec![0.0; all_species];
    for (species, &variable) in species.iter().zip(variables).filter(|(_, variable)| **variable > 0.0) {
        amounts[species.index()] = variable * volume;
    }
    amounts
}

impl Observer<'_> {
    fn amounts(&self, variables: &[f64]) -> Vec<f64> {
        amounts(self.species, variables, self.all_species, self.volume)
    }
}

impl SolOut for Observer<'_> {
    fn solout(
        &mut self,
        _: f64,
        time: &mut f64,
        variables: &mut [f64],
        step: Option<&StepInterpolant>,
    ) -> ControlFlag {
        if variables.iter().any(|variable| !variable.is_finite()) {
            return ControlFlag::Interrupt;
        }
        if let Some(step) = step {
            self.recorder.cover(time.min(self.until), |time| {
                // The start is known exactly.
                if time > 0.0 {
                    step.interpolate(time, &mut self.variables);
                }
                amounts(self.species, &self.variables, self.all_species, self.volume)
            });
            self.variables.copy_from_slice(variables);
            (self.time, self.steps) = (*time, self.steps + 1);
            (self.progress)(Some(self.time), self.steps as u128);
        }
        if self.steps < self.max_steps { ControlFlag::Continue } else { ControlFlag::Interrupt }
    }
}
