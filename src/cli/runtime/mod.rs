//! `crnc runtime`.

mod output;

use std::path::PathBuf;

use super::source::SourceArgs;
use super::start::{self, StartArgs};
use super::verdict::{self, BudgetFlag};
use super::{Exit, Outcome, files, terminal};
use crate::analysis::explore::Budget;
use crate::analysis::runtime::{MOST_TARGET_SETS, Options, Policy, Starts, Stop, Timer};
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Protocol, Start};
use crate::syntax::assignment::Value;

/// The most starts that ranges may span, and the most counts that those may hold together.
const MOST_STARTS: u64 = 100_000;
const MOST_COUNTS: u64 = 20_000_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc runtime -e 'x > y' --input x=3,y=2 --worst-run
  crnc runtime -e 'x % 3 == 1' --input x=0..20 --plot runtime.svg
  crnc runtime -e 'a and not b' --up-to 12 --guarantee stable
  crnc stdlib long-skip | crnc runtime - --input X=3 --policy optimal --no-skip

A count in --input may be a range, as in x=0..20. Times are in the model's units, with a volume of n.
Exit codes: 0 done, 1 the network is wrong on a start, 2 bad input, 3 a budget ran out.")]
pub(super) struct Args {
    /// Find the worst start of each size, up to N input and fuel molecules
    #[arg(long, value_name = "N", value_parser = start::count, conflicts_with_all = ["input", "volume"])]
    up_to: Option<u64>,
    /// Which reactions a round waits for [default: declared; without stages, optimal if affordable, else escaping]
    #[arg(long, value_name = "POLICY")]
    policy: Option<Policy>,
    /// Do not let the adversary skip ahead when a round begins
    #[arg(long)]
    no_skip: bool,
    /// Show the worst run, round by round
    #[arg(long)]
    worst_run: bool,
    /// Draw the runtimes against n
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    budget: BudgetFlag,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    start: StartArgs,
}

/// The starts of `--input`: one, or every combination from its ranges, the last changing fastest.
fn listed_starts(args: &StartArgs, protocol: &Protocol) -> Result<Vec<Start>> {
    let values = args.text().map(|text| protocol.parse_values(&text)).transpose()?.unwrap_or_default();
    if !values.iter().any(|(_, value, _)| matches!(value, Value::Range(..))) {
        return Ok(vec![verdict::single_start(args, protocol)?]);
    }
    if args.has_tube_flags() {
        let error = Diagnostic::error("a range is in counts, so it takes no --volume, --k-uni or --k-bi");
        return Err(error.into());
    }
    let most = MOST_STARTS.min(MOST_COUNTS / protocol.network.species().len() as u64);
    let (mut ranges, mut starts) = (Vec::new(), 1u64);
    for (species, value, place) in values {
        let (low, high) = match value {
            Value::Count(count) => (count, count),
            Value::Range(low, high) => (low, high),
            Value::Nanomolar(_) => {
                let error = Diagnostic::error("a start mixes a range and a concentration").at(place, "");
                return Err(error.help("give every amount as a count").into());
            }
        };
        starts = starts.saturating_mul(high - low + 1);
        if starts > most {
            let error = Diagnostic::error(format!("the ranges are past the limit of {most} starts"));
            return Err(error.at(place, "").help("take a shorter range").into());
        }
        ranges.push((species, low, high - low + 1));
    }
    let start = |mut number: u64| {
        protocol.start_with(ranges.iter().rev().map(|&(species, low, length)| {
            let count = low + number % length;
            number /= length;
            (species, count)
        }))
    };
    Ok((0..starts).map(start).collect())
}

pub(super) fn run(args: &Args) -> Outcome {
    let protocol = args.source.load()?.protocol;
    let timer = Timer::new(&protocol)?;
    let listed = if args.up_to.is_some() { Vec::new() } else { listed_starts(&args.start, &protocol)? };
    args.plot.as_deref().map(|path| files::check_plot(path, args.json)).transpose()?;
    args.plot.as_deref().map(files::check_writable).transpose()?;
    let most = args.budget.max_configurations;
    let options = Options {
        policy: args.policy,
        skip: !args.no_skip,
        worst_run: args.worst_run,
        ..Options::of(&protocol, Budget::of(most))
    };
    let series = {
        let spinner = verdict::spinner();
        let starts = args.up_to.map_or(Starts::Listed(&listed), Starts::WorstUpTo);
        timer.series(starts, options, |start| spinner.set_position(start.size() as u64))
    };
    let report =
        output::Report { protocol: &protocol, series: &series, options, worst_only: args.up_to.is_some() };
    let verdict = match &series.stop {
        None if series.points.is_empty() => {
            return Err(verdict::none_admitted(&protocol, "there is no start to time").into());
        }
        None => None,
        Some((_, Stop::Incorrect(found))) => {
            Some(verdict::incorrect(&protocol, timer.verifier(), found, options.verification()))
        }
        Some((start, Stop::Exhausted(limit))) => {
            Some(verdict::out_of_budget(&protocol, start, Some(*limit), most))
        }
        Some((start, Stop::SeriesExhausted)) => Some(verdict::out_of_budget(&protocol, start, None, most)),
        Some((start, Stop::TooManyTargetSets)) => {
            let start = protocol.name_start(start);
            let error = Diagnostic::error(format!(
                "from {start}, --policy optimal is past its limit of {MOST_TARGET_SETS} target sets"
            ))
            .note("in each configuration it tries every set of the reactions that can still fire")
            .help("take a smaller start, or --policy escaping");
            return Err(error.into());
        }
    };
    if args.json {
        let mut json = report.json();
        if let Some(verdict) = &verdict {
            verdict.json.as_object().into_iter().flatten().for_each(|(key, value)| json[key] = value.clone());
            terminal::say(verdict.text.lines().next().unwrap_or_default());
        }
        terminal::print_json(&json)?;
    } else {
        let table = (!series.points.is_empty()).then(|| report.text());
        let parts: Vec<_> =
            table.into_iter().chain(verdict.as_ref().map(|verdict| verdict.text.clone())).collect();
        terminal::print(&parts.join("\n"))?;
    }
    if let Some(path) = args.plot.as_ref().filter(|_| !series.points.is_empty()) {
        files::write(path, &report.plot().to_svg())?;
    }
    Ok(verdict.map_or(Exit::Done, |verdict| verdict.exit))
}
