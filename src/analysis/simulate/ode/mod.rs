//! Deterministic mass action: the limit of many molecules.

mod system;

use ivp::methods::{BDF, DOPRI5};
use ivp::prelude::{ControlFlag, FirstOrderSystem, StepInterpolant};
use ivp::solout::SolOut;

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
const MOST_STIFF_SPECIES: usize = 500;
/// The default budget: this many steps, or as many as take about this many operations.
const MOST_STEPS: usize = 1_000_000;
const MOST_WORK: usize = 300_000_000;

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
/// grows without bound or the solver cannot go on. Without `max_steps`, the network's size sets the budget.
pub(crate) fn solve(
    network: &Network,
    setup: &Setup,
    until: f64,
    max_steps: Option<usize>,
    progress: Progress,
) -> Result<Solution> {
    let system = System::new(network, setup)?;
    let variables = system.start.len();
    let step_cost =
        1 + system.size() + if variables <= MOST_STIFF_SPECIES { variables.pow(2) / 2 } else { 0 };
    let mut course = Course {
        system: &system,
        until,
        max_steps: max_steps.unwrap_or(MOST_STEPS.min(MOST_WORK / step_cost)),
        progress,
        recorder: Recorder::new(Clock::of(setup), network.species().len(), Some(until)),
        time: 0.0,
        steps: 0,
        variables: system.start.clone(),
    };
    course.integrate();
    // The last step may fall short of the end by a rounding error.
    let is_done = course.time >= until * (1.0 - 1e-12);
    let (stopped, time) = if is_done { (Stopped::Time, until) } else { (Stopped::Steps, course.time) };
    let amounts = system.amounts(&course.variables);
    if amounts.iter().any(|amount| amount.is_infinite()) || (!is_done && course.steps < course.max_steps) {
        return Err(failure(network, time, &system.amounts(&system.start), &amounts).into());
    }
    let nanomolar = matches!(setup, Setup::Tube(_));
    let trajectory = Trajectory { nanomolar, ..course.recorder.finish(time, amounts.clone()) };
    Ok(Solution { stopped, time, steps: course.steps, amounts, trajectory })
}

/// Why the solver gave up at this time.
fn failure(network: &Network, time: f64, start: &[f64], amounts: &[f64]) -> Diagnostic {
    let unbounded = 1e3 * start.iter().copied().fold(1.0, f64::max);
    let most = amounts.iter().zip(network.species()).max_by(|a, b| a.0.total_cmp(b.0));
    match most.filter(|(amount, _)| **amount > unbounded) {
        Some((_, name)) => {
            Diagnostic::error(format!("`{}` grows without bound near time {time:.3e}", quote(name)))
                .help("stop before that, with --until")
        }
        None => Diagnostic::error(format!("the solver cannot get past time {time:.3e}"))
            .help("the rates may be too far apart; bring them nearer, or use another scheduler"),
    }
}

/// An integration, which follows the solver from step to step.
struct Course<'a> {
    system: &'a System,
    until: f64,
    max_steps: usize,
    progress: Progress<'a>,
    recorder: Recorder<f64>,
    time: f64,
    steps: usize,
    variables: Vec<f64>,
}

impl Course<'_> {
    /// Goes as far as the solver gets, which the time and the steps then tell.
    fn integrate(&mut self) {
        let (system, start, until) = (self.system, &self.system.start, self.until);
        if start.is_empty() || until == 0.0 {
            self.recorder.cover(until, |_| system.amounts(start));
            self.time = until;
            return;
        }
        let least = start.iter().copied().filter(|&amount| amount > 0.0).fold(1.0, f64::min);
        let (relative, absolute) =
            (RELATIVE_TOLERANCE.into(), (ABSOLUTE_TOLERANCE * least).max(1e-150).into());
        // The solvers' own first guess squares the derivatives, which overflows for the fastest rates.
        let mut derivative = vec![0.0; start.len()];
        system.derivative(0.0, start, &mut derivative);
        let safe_step = |(amount, slope): (&f64, &f64)| (amount + least) * 1e-6 / slope.abs();
        let first_step = start.iter().zip(&derivative).map(safe_step).fold(until, f64::min).max(1e-305);
        // The solvers count rejected steps too.
        let attempts = self.max_steps.saturating_mul(4).saturating_add(2000);
        let outcome = if start.len() <= MOST_STIFF_SPECIES {
            let method = BDF::builder().max_steps(attempts).first_step(first_step).build();
            method.solve(system, 0.0, start, until, relative, absolute, Some(self))
        } else {
            let method = DOPRI5::builder().max_steps(attempts).first_step(first_step).stiff_test(usize::MAX);
            method.build().solve(system, 0.0, start, until, relative, absolute, Some(self))
        };
        outcome.expect("the tolerances, the first step and the budget are positive");
    }
}

impl SolOut for Course<'_> {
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
                self.system.amounts(&self.variables)
            });
            self.variables.copy_from_slice(variables);
            (self.time, self.steps) = (*time, self.steps + 1);
            (self.progress)(Some(self.time), self.steps as u128);
        }
        if self.steps < self.max_steps { ControlFlag::Continue } else { ControlFlag::Interrupt }
    }
}
