//! One simulated run from each sample.

use minijinja::Value;

use super::samples::Sample;
use super::{counted, figure, rounded};
use crate::analysis::simulate::{Options, Scheduler, Simulator, Stopped, ode};
use crate::analysis::verify::abridged;
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Protocol, Setup, SpeciesId, Start, Tube};
use crate::number;
use crate::report::plot::{Plot, Series};
use crate::syntax::quote;

/// When a tube is read.
pub(super) const HOURS: f64 = 4.0;
/// The solver's work grows with the cube of the species.
const MOST_ODE_SPECIES: usize = 300;
const MOST_ODE_STEPS: usize = 5000;
/// The firings of a run of a small network. A larger one gets fewer.
const STEPS: u128 = 2_000_000;

pub(super) fn figures(protocol: &Protocol, samples: &[Sample]) -> Vec<Value> {
    let run = |sample: &Sample| {
        let subject = if sample.is_given { "The given start" } else { "An example start" };
        let title = sample
            .expected
            .map_or(subject.to_owned(), |answer| format!("{subject}, where the answer is {}", word(answer)));
        let (start, run) = match &sample.setup {
            Setup::Counts(start) => (show_counts(protocol, start), in_counts(protocol, &sample.setup, start)),
            Setup::Tube(tube) => (show_tube(protocol, tube), in_bulk(protocol, &sample.setup, tube)),
        };
        match run {
            Ok((plot, outcome)) => figure(Some(&Plot { title, ..plot }), format!("From {start}. {outcome}")),
            Err(error) => figure(
                None,
                format!("{title}, is {start}. It was not run: {}.", error.diagnostics()[0].message()),
            ),
        }
    };
    let unseen = [true, false].into_iter().filter(|&answer| {
        protocol.predicate.is_some() && samples.iter().all(|sample| sample.expected != Some(answer))
    });
    let missing = unseen.map(|answer| figure(None, format!("A short search found no start where the answer is {}. If there is one, give it with --input.", word(answer))));
    samples.iter().map(run).chain(missing).collect()
}

fn word(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

fn show_counts(protocol: &Protocol, start: &Start) -> String {
    let entries = protocol
        .given(start)
        .into_iter()
        .map(|(species, count)| format!("{} = {count}", quote(protocol.network.name(species))));
    Some(abridged(entries, ", "))
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| "the empty input".to_owned())
}

fn show_tube(protocol: &Protocol, tube: &Tube) -> String {
    let entry = |species: SpeciesId| {
        format!(
            "{} = {} nM",
            quote(protocol.network.name(species)),
            number::show(&tube.nanomolar[species.index()])
        )
    };
    abridged(protocol.startable().into_iter().map(entry), ", ")
}

/// The firings that one run of this network may take.
pub(super) fn step_budget(protocol: &Protocol) -> u128 {
    STEPS / (1 + protocol.network.reactions.len().isqrt() / 10) as u128
}

fn in_counts(protocol: &Protocol, setup: &Setup, start: &Start) -> Result<(Plot, String)> {
    let steps = step_budget(protocol);
    let options = match start.size() > steps / 10 {
        true => Options { scheduler: Scheduler::Burst, max_steps: Some(steps / 50), ..Options::default() },
        false => Options { max_steps: Some(steps), ..Options::default() },
    };
    let (trial, trajectory) =
        Simulator::new(&protocol.network, setup, Options { seed: 1, ..options })?.traced(0)?;
    let (method, steps) = match trial.time {
        Some(time) => {
            ("Exact mass action", format!("{} and time {}", counted(trial.steps, "firing"), rounded(time)))
        }
        None => (
            "Too many molecules to time here, so each reaction fires in bursts",
            counted(trial.steps, "burst"),
        ),
    };
    let end = if trial.stopped == Stopped::Halted { "halts" } else { "has not halted" };
    let vote = match protocol.vote(&trial.counts) {
        _ if protocol.yes.is_empty() && protocol.no.is_empty() => String::new(),
        Some(vote) => format!(", and votes {}", word(vote)),
        None => ", and has no vote".to_owned(),
    };
    Ok((Plot::of_run(protocol, &trajectory), format!("{method}, with seed 1: it {end} after {steps}{vote}.")))
}

pub(super) fn fits_solver(protocol: &Protocol) -> bool {
    protocol.network.species().len() <= MOST_ODE_SPECIES
}

/// A tube's course until it is read.
pub(super) fn solve(protocol: &Protocol, setup: &Setup) -> Result<ode::Solution> {
    let refuse = |cause: String| {
        Err(Diagnostic::error(cause + "; crnc simulate --scheduler ode has a larger budget").into())
    };
    if !fits_solver(protocol) {
        return refuse(format!("this page solves for at most {MOST_ODE_SPECIES} species"));
    }
    let solution =
        ode::solve_within(&protocol.network, setup, HOURS * 3600.0, Some(MOST_ODE_STEPS), &|_, _| ())?;
    if solution.stopped == Stopped::Steps {
        refuse(format!("it takes more than {MOST_ODE_STEPS} steps"))
    } else {
        Ok(solution)
    }
}

/// What a plate reader sees on each side: the signal, or else all the voters together.
pub(super) fn readings(protocol: &Protocol, amounts: &[f64]) -> [f64; 2] {
    protocol
        .signals
        .map_or_else(
            || ode::signals(protocol, amounts),
            |(yes, no)| (amounts[yes.index()], amounts[no.index()]),
        )
        .into()
}

/// The two readings against `x`.
pub(super) fn reading_plot(protocol: &Protocol, x_label: String, points: &[(f64, [f64; 2])]) -> Plot {
    let signals = protocol.signals.map(<[_; 2]>::from);
    let series = |(side, vote): (usize, bool)| Series {
        name: signals.map_or(format!("{}-voters", word(vote)), |signals| {
            format!("{} ({})", protocol.network.name(signals[side]), word(vote))
        }),
        vote: Some(vote),
        points: points.iter().map(|(x, readings)| (*x, readings[side])).collect(),
    };
    Plot {
        x_label,
        y_label: "signal (nM)".into(),
        series: [(0, true), (1, false)].map(series).into(),
        ..Plot::default()
    }
}

fn in_bulk(protocol: &Protocol, setup: &Setup, tube: &Tube) -> Result<(Plot, String)> {
    let solution = solve(protocol, setup)?;
    let method = format!(
        "Deterministic mass action, at {} /s for one reactant and {} /M/s for two",
        rounded(tube.scale.unimolecular),
        rounded(tube.scale.bimolecular)
    );
    if protocol.yes.is_empty() && protocol.no.is_empty() {
        return Ok((Plot::of_run(protocol, &solution.trajectory), format!("{method}.")));
    }
    let points: Vec<_> = solution
        .trajectory
        .even
        .iter()
        .map(|sample| (sample.time / 3600.0, readings(protocol, &sample.amounts)))
        .collect();
    let last = readings(protocol, &solution.amounts);
    // What is left of the losing side is below the solver's accuracy.
    let [yes, no] = last
        .map(|amount| if amount < 1e-6 * last[0].max(last[1]) { "0".to_owned() } else { rounded(amount) });
    Ok((
        reading_plot(protocol, "time (h)".into(), &points),
        format!("{method}: after {HOURS} hours the yes signal is {yes} nM and the no signal {no} nM."),
    ))
}
