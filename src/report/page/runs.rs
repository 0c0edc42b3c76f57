//! One simulated run from each sample.

use minijinja::Value;

use super::samples::Sample;
use super::{counted, figure, rounded};
use crate::analysis::simulate::{Clock, Options, Scheduler, Simulator, Stopped, Trajectory, ode};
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
    let missing = unseen.map(|answer| {
        let outcome = format!("A short search found no start where the answer is {}.", word(answer));
        figure(None, outcome + " If there is one, give it with --input.")
    });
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
    STEPS / (1 + protocol.network.reactions.len().isqrt() / 40) as u128
}

fn in_counts(protocol: &Protocol, setup: &Setup, start: &Start) -> Result<(Plot, String)> {
    let steps = step_budget(protocol);
    let options = match start.size() > steps / 10 {
        true => Options { scheduler: Scheduler::Burst, max_steps: Some(steps / 20), ..Options::default() },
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
    let end = match protocol.vote(&trial.counts) {
        _ if trial.stopped != Stopped::Halted => {
            format!("this page's budget ends after {steps}, before it halts")
        }
        _ if !has_voters(protocol) => format!("it halts after {steps}"),
        Some(vote) => format!("it halts after {steps}, and votes {}", word(vote)),
        None => format!("it halts after {steps}, without a vote"),
    };
    let plot = if has_voters(protocol) {
        vote_plot(protocol, &trajectory)
    } else {
        Plot::of_run(protocol, &trajectory)
    };
    Ok((plot, format!("{method}, with seed 1: {end}.")))
}

fn has_voters(protocol: &Protocol) -> bool {
    !protocol.yes.is_empty() || !protocol.no.is_empty()
}

/// Each side's voters together. The working species would dwarf them, so they are left out.
fn vote_plot(protocol: &Protocol, trajectory: &Trajectory<u128>) -> Plot {
    const EARLIEST: f64 = 0.01;
    let is_timed = trajectory.clock != Clock::Bursts;
    let log_x = is_timed && trajectory.even.last().is_some_and(|last| last.time > 50.0);
    let samples = if log_x { &trajectory.geometric } else { &trajectory.even };
    let shown = || samples.iter().filter(|sample| !log_x || sample.time >= EARLIEST);
    let series = |(name, vote, species): (&str, Option<bool>, &Vec<SpeciesId>)| Series {
        name: name.into(),
        vote,
        points: shown()
            .map(|sample| (sample.time, species.iter().map(|id| sample.amounts[id.index()] as f64).sum()))
            .collect(),
    };
    let lines = [
        ("yes-voters", Some(true), &protocol.yes),
        ("no-voters", Some(false), &protocol.no),
        ("inputs", None, &protocol.inputs),
    ];
    Plot {
        x_label: if is_timed { "time" } else { "bursts" }.into(),
        y_label: "molecules".into(),
        log_x,
        series: lines.into_iter().filter(|line| !line.2.is_empty()).map(series).collect(),
        ..Plot::default()
    }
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
    let solution = ode::solve(&protocol.network, setup, HOURS * 3600.0, Some(MOST_ODE_STEPS), &|_, _| ())?;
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
    if !has_voters(protocol) {
        return Ok((Plot::of_run(protocol, &solution.trajectory), format!("{method}.")));
    }
    let points: Vec<_> = solution
        .trajectory
        .even
        .iter()
        .map(|sample| (sample.time / 3600.0, readings(protocol, &sample.amounts)))
        .collect();
    let last = readings(protocol, &solution.amounts);
    // A trace beside the other signal would only distract.
    let [yes, no] = last.map(|amount| {
        if amount < 0.001 && last[0].max(last[1]) > 0.1 { "under 0.001".to_owned() } else { rounded(amount) }
    });
    Ok((
        reading_plot(protocol, "time (h)".into(), &points),
        format!("{method}: after {HOURS} hours the yes signal is {yes} nM and the no signal {no} nM."),
    ))
}
