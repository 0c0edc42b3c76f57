//! `crnc simulate`.

mod csv;
mod json;
mod progress;
mod text;

use std::path::{Path, PathBuf};

use num_traits::AsPrimitive;

use super::source::SourceArgs;
use super::start::{StartArgs, count};
use super::{Exit, Outcome, files, terminal};
use crate::analysis::simulate::{
    self, Batching, Clock, Options, Simulator, Stopped, Summary, Trajectory, ode,
};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::network::{Protocol, Setup, Tube};
use crate::number;
use crate::report::plot::Plot;
use crate::syntax::assignment::{amount, split_unit};
use crate::syntax::quote;
use progress::Bar;

const MOST_TRIALS: u64 = 1_000_000_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc simulate -e 'x > y' --input x=600,y=400 --trials 100
  crnc simulate -e 'A + B -> 2 U; A + U -> 2 A; B + U -> 2 B' --input A=51e6,B=49e6 --plot run.svg
  crnc simulate -e 'x % 1000 == 7' --input x=1e15 --scheduler burst
  crnc simulate -e '10 nM <= x <= 30 nM' --input x=20nM --scheduler ode --until 4h --csv band.csv")]
pub(super) struct Args {
    /// What decides the order of events
    #[arg(long, value_name = "NAME", default_value = "stochastic")]
    scheduler: Scheduler,
    /// How many independent runs to make
    #[arg(long, value_name = "N", default_value = "1", value_parser = trials, allow_negative_numbers = true)]
    trials: u64,
    /// The same seed gives the same output [default: a new one, which is printed]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<u64>,
    /// Stop at this time: 20, or in a tube 90s, 30min, 4h or 1d [default: at the halt; for ode 4h, or 100]
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    until: Option<Time>,
    /// Stop a trial after this many steps [default: 1000 a molecule, at least 1e8]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    max_steps: Option<u64>,
    /// Write the first trial's amounts over time as a table; - is standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the first trial's amounts over time
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print every trial as JSON
    #[arg(long)]
    json: bool,
    /// When to draw many firings at once. That is exact, and changes only the speed
    #[arg(long, value_name = "WHEN", default_value = "auto", hide_short_help = true)]
    batching: Batching,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    start: StartArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Scheduler {
    /// Exact mass action
    Stochastic,
    /// The same, with each rate multiplied by a random factor from 1e-3 to 1e3
    Skewed,
    /// Any applicable reaction, many times at once; it has no clock
    Burst,
    /// Deterministic mass action, for concentrations
    Ode,
}

#[derive(Clone, Copy)]
struct Time {
    /// In seconds, if it has a unit.
    value: f64,
    has_unit: bool,
}

fn time(text: &str) -> std::result::Result<Time, String> {
    let (digits, unit) = split_unit(text);
    let milliseconds = match unit {
        "ms" => 1,
        "" | "s" | "sec" | "second" | "seconds" => 1000,
        "m" | "min" | "minute" | "minutes" => 60_000,
        "h" | "hr" | "hour" | "hours" => 3_600_000,
        "d" | "day" | "days" => 86_400_000,
        _ => return Err("a time is a number, which in a tube may end in ms, s, min, h or d".into()),
    };
    let value =
        number::approximate(&(amount(digits)? * number::integer(milliseconds) / number::integer(1000)));
    if value != 0.0 && !(1e-300..=1e300).contains(&value) {
        return Err("a time is 0, or lies between 1e-300 and 1e300".into());
    }
    Ok(Time { value, has_unit: !unit.is_empty() })
}

fn trials(text: &str) -> std::result::Result<u64, String> {
    match count(text)? {
        0 => Err("there must be at least one trial".into()),
        trials if trials > MOST_TRIALS => Err("this is past the limit of 1e9 trials".into()),
        trials => Ok(trials),
    }
}

pub(super) fn run(args: &Args) -> Outcome {
    args.check_flags()?;
    let protocol = args.source.load()?.protocol;
    let setup = args.start.required(&protocol)?;
    args.check_start(&protocol, &setup)?;
    args.files().try_for_each(files::check_writable)?;
    match args.scheduler {
        Scheduler::Stochastic => args.run_trials(&protocol, &setup, simulate::Scheduler::Stochastic),
        Scheduler::Skewed => args.run_trials(&protocol, &setup, simulate::Scheduler::Skewed),
        Scheduler::Burst => args.run_trials(&protocol, &setup, simulate::Scheduler::Burst),
        Scheduler::Ode => args.integrate(&protocol, &setup),
    }?;
    Ok(Exit::Done)
}

impl Args {
    fn files(&self) -> impl Iterator<Item = &Path> {
        self.csv.iter().chain(&self.plot).map(PathBuf::as_path)
    }

    fn file_takes_stdout(&self) -> bool {
        self.files().any(|path| path == Path::new("-"))
    }

    /// Refuses flags that contradict each other.
    fn check_flags(&self) -> Result<()> {
        self.plot.as_deref().map(|path| files::check_plot(path, self.json)).transpose()?;
        let (cause, fix) = if self.scheduler == Scheduler::Burst && self.until.is_some() {
            ("a burst run has no clock, so --until does not apply", "limit it with --max-steps")
        } else if self.scheduler == Scheduler::Ode && self.trials > 1 {
            ("--scheduler ode is deterministic, so all --trials would be the same", "leave --trials out")
        } else if self.csv.is_some() && self.csv == self.plot {
            ("--csv and --plot name the same file", "give each its own")
        } else if self.json && self.file_takes_stdout() {
            ("--json and a file named - would share standard output", "give the file a name")
        } else {
            return Ok(());
        };
        Err(Diagnostic::error(cause).help(fix).into())
    }

    /// Refuses a start that the flags do not suit.
    fn check_start(&self, protocol: &Protocol, setup: &Setup) -> Result<()> {
        match setup {
            Setup::Counts(_) if self.until.is_some_and(|until| until.has_unit) => {
                let error =
                    Diagnostic::error("--until has a unit, but a start in counts runs in the model's time");
                return Err(error.help("leave the unit out, or give concentrations or a --volume").into());
            }
            Setup::Tube(Tube { volume: None, .. }) if self.scheduler != Scheduler::Ode => {
                let error =
                    Diagnostic::error("this scheduler needs counts, and the start is in concentrations");
                return Err(error.help("add --scheduler ode, or a --volume such as 1pL").into());
            }
            _ => {}
        }
        if setup.counts().is_ok_and(|start| !protocol.admits(&start.counts)) {
            terminal::diagnose(&[Diagnostic::warning("this start does not meet the network's `require`")]);
        }
        Ok(())
    }

    fn run_trials(&self, protocol: &Protocol, setup: &Setup, scheduler: simulate::Scheduler) -> Result<()> {
        // Short enough to type, and to pass through any reader of JSON.
        let seed = self.seed.unwrap_or_else(|| rand::random::<u32>().into());
        let (until, max_steps) = (self.until.map(|until| until.value), self.max_steps.map(u128::from));
        let options = Options { scheduler, seed, until, max_steps, batching: self.batching };
        let simulator = Simulator::new(&protocol.network, setup, options)?;
        let bar = Bar::new(self.trials, until, Some(simulator.max_steps()));
        let report = |time, steps| bar.within_trial(time, steps);
        let simulator = simulator.reporting_to(&report);
        let with_seed = |Error(causes)| {
            Error(causes.into_iter().map(|cause| cause.note(format!("the seed was {seed}"))).collect())
        };
        let mut traced = None;
        if self.files().next().is_some() {
            let (trial, trajectory) = simulator.traced(0).map_err(with_seed)?;
            bar.suspend(|| self.write_files(protocol, &trajectory))?;
            traced = Some(Ok(trial));
        }
        let others = simulator.trials(u64::from(traced.is_some())..self.trials);
        let (mut summary, mut last) = (Summary::default(), None);
        let mut json = self.json.then(|| json::Trials::new(protocol, seed));
        for trial in traced.into_iter().chain(others) {
            let trial = trial.map_err(with_seed)?;
            let vote = protocol.vote(&trial.counts);
            summary.add(&trial, vote);
            if let Some(text) = json.as_mut().and_then(|json| json.add(&trial, vote)) {
                bar.suspend(|| terminal::print(&text))?;
                if terminal::stdout_is_closed() {
                    return Ok(());
                }
            }
            bar.trials_done(summary.trials);
            last = Some(trial);
        }
        bar.clear();
        let writer = text::Writer { protocol, setup, clock: simulator.clock() };
        match (json, last) {
            (Some(json), _) => terminal::print(&json.finish())?,
            (None, Some(trial)) if self.trials == 1 => self.print(&writer.trial(&trial, seed))?,
            (None, _) => self.print(&writer.summary(&summary, seed))?,
        }
        if summary.out_of_steps > 0 && self.max_steps.is_none() {
            let warning = format!("the default budget of {} steps a trial ran out", simulator.max_steps());
            terminal::diagnose(&[Diagnostic::warning(warning).help("set another with --max-steps")]);
        }
        Ok(())
    }

    fn integrate(&self, protocol: &Protocol, setup: &Setup) -> Result<()> {
        let clock = Clock::of(setup);
        let default = if clock == Clock::Seconds { 4.0 * 3600.0 } else { 100.0 };
        let until = self.until.map_or(default, |until| until.value);
        let max_steps = self.max_steps.map(|steps| usize::try_from(steps).unwrap_or(usize::MAX));
        let bar = Bar::new(1, Some(until), None);
        let solution = ode::solve(&protocol.network, setup, until, max_steps, &|time, steps| {
            bar.within_trial(time, steps)
        })?;
        bar.clear();
        self.write_files(protocol, &solution.trajectory)?;
        if self.json {
            terminal::print_json(&json::solution(protocol, &solution))?;
        } else {
            self.print(&text::Writer { protocol, setup, clock }.solution(&solution))?;
        }
        if solution.stopped == Stopped::Steps {
            let warning = format!("the solver's budget of {} steps ran out before --until", solution.steps);
            terminal::diagnose(&[Diagnostic::warning(warning).help("raise it with --max-steps")]);
        }
        Ok(())
    }

    /// Prints the result for a person, out of the way of a file that goes to standard output.
    fn print(&self, text: &str) -> Result<()> {
        if self.file_takes_stdout() {
            terminal::say(text.trim_end());
            return Ok(());
        }
        terminal::print(text)
    }

    fn write_files<T: AsPrimitive<f64> + csv::Cell>(
        &self,
        protocol: &Protocol,
        trajectory: &Trajectory<T>,
    ) -> Result<()> {
        if let Some(path) = &self.csv {
            files::write(path, &csv::table(&protocol.network, trajectory))?;
        }
        if let Some(path) = &self.plot {
            let plot = Plot { title: title(protocol), ..Plot::of_run(protocol, trajectory) };
            files::write(path, &plot.to_svg())?;
        }
        Ok(())
    }
}

/// The network's name, or else what it decides.
fn title(protocol: &Protocol) -> String {
    match (&protocol.name, &protocol.predicate, &protocol.reference) {
        (Some(name), ..) => name.clone(),
        (_, Some(predicate), Some((reference, amount))) => {
            let reference = quote(protocol.network.name(*reference));
            format!("{}, with {reference} at {} nM", predicate.spec, number::show(amount))
        }
        (_, predicate, _) => {
            predicate.as_ref().map_or_else(String::new, |predicate| predicate.spec.to_string())
        }
    }
}
