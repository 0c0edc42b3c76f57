//! `crnc verify`.

use std::time::Duration;

use indicatif::ProgressBar;
use serde_json::json;

use super::source::SourceArgs;
use super::start::{self, StartArgs};
use super::{Exit, Outcome, terminal};
use crate::analysis::explore::Limit;
use crate::analysis::verify::{self, Counterexample, Fairness, Gap, Options, Sweep, Verifier};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::network::{Guarantee, Protocol, Start};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc verify -e 'x > y and (x + y) % 3 == 0' --input x=1000,y=998
  crnc verify -e 'x % 5 == 2' --construction reference --up-to 8 --no-reduce
  crnc stdlib four-state-majority | crnc verify - --up-to 6 --fairness strong
  crnc verify -e 'A + B -> 2 B' --inputs A,B --require 'B > 0' --goal 'A == 0' --up-to 20

Exit codes: 0 correct, 1 incorrect, 2 bad input, 3 inconclusive.")]
pub(super) struct Args {
    /// Check every start with at most N input and fuel molecules, smallest first
    #[arg(long, value_name = "N", value_parser = start::count, conflicts_with_all = ["input", "volume"])]
    up_to: Option<u64>,
    /// Which endless runs count
    #[arg(long, value_name = "KIND", default_value = "weak")]
    fairness: Fairness,
    /// Visit every configuration, even where the order of events cannot matter
    #[arg(long)]
    no_reduce: bool,
    #[command(flatten)]
    budget: BudgetFlag,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    start: StartArgs,
}

#[derive(clap::Args)]
pub(super) struct BudgetFlag {
    /// Give up on a start after this many configurations; memory and work are budgeted in proportion
    #[arg(long, value_name = "N", default_value_t = limits::CONFIGURATIONS, value_parser = at_least_one)]
    pub max_configurations: u64,
}

fn at_least_one(text: &str) -> std::result::Result<u64, String> {
    start::count(text)
        .and_then(|count| if count > 0 { Ok(count) } else { Err("it must be at least 1".into()) })
}

/// `count` of a thing whose plural ends in s.
pub(super) fn counted(count: u64, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// The one start of `--input` or of the file, which `require` must admit.
pub(super) fn single_start(args: &StartArgs, protocol: &Protocol) -> Result<Start> {
    let setup = args.required(protocol).map_err(|mut error| {
        if args.text().is_none() && protocol.start.is_none() {
            error.0 =
                error.0.into_iter().map(|it| it.help("or take all small starts, with --up-to 6")).collect();
        }
        error
    })?;
    let start = setup.counts()?;
    if protocol.admits(&start.counts) {
        Ok(start.clone())
    } else {
        Err(none_admitted(protocol, &format!("{} does not count as a start", protocol.name_start(start))))
    }
}

/// The refusal to give a verdict about no start at all.
pub(super) fn none_admitted(protocol: &Protocol, message: &str) -> crate::Error {
    let error = Diagnostic::error(message);
    match &protocol.require {
        Some(require) => error.note(format!("the network requires {}", require.spec)).into(),
        None => error.help("give a larger --up-to").into(),
    }
}

/// A sign of life for a long command, on a terminal only.
pub(super) fn spinner() -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear);
    if !spinner.is_hidden() {
        let style = indicatif::ProgressStyle::with_template("{spinner} at {pos} molecules, {elapsed}");
        spinner.set_style(style.unwrap_or_else(|_| spinner.style()));
        spinner.enable_steady_tick(Duration::from_millis(200));
    }
    spinner
}

pub(super) fn run(args: &Args) -> Outcome {
    let protocol = args.source.load()?.protocol;
    let verifier = Verifier::new(&protocol)?;
    let options = Options {
        fairness: args.fairness,
        guarantee: protocol.guarantee,
        reduce: !args.no_reduce,
        max_configurations: args.budget.max_configurations,
    };
    let (sweep, scope) = match args.up_to {
        Some(size) => {
            let spinner = spinner();
            let sweep = verifier.sweep(size, options, |size| spinner.set_position(size));
            let scope = format!("with at most {}", counted(size, "molecule"));
            if sweep.configurations == 0 && sweep.gap.is_none() {
                return Err(none_admitted(&protocol, &format!("there is no start {scope}")).into());
            }
            let scope = format!("every start {scope} ({})", counted(sweep.starts, "start"));
            (sweep, scope)
        }
        None => {
            let start = single_start(&args.start, &protocol)?;
            (sweep_of_one(&verifier, &start, options), protocol.name_start(&start))
        }
    };
    let mut verdict = match (&sweep.counterexample, &sweep.gap) {
        (Some(found), _) => incorrect(&protocol, &verifier, found, options),
        (None, Some(gap)) => inconclusive(&protocol, gap, sweep.starts, options),
        (None, None) => correct(&scope, sweep.configurations, options),
    };
    verdict.json["configurations"] = sweep.configurations.into();
    verdict.json["starts"] = sweep.starts.into();
    verdict.print(args.json, options.fairness, options.guarantee)
}

fn sweep_of_one(verifier: &Verifier<'_>, start: &Start, options: Options) -> Sweep {
    let checked = verifier.verify(start, options);
    let mut sweep = Sweep { configurations: checked.configurations, ..Sweep::default() };
    match checked.outcome {
        verify::Outcome::Correct => sweep.starts = 1,
        verify::Outcome::Incorrect(found) => sweep.counterexample = Some(found),
        verify::Outcome::Inconclusive => {
            sweep.gap = Some(Gap { start: start.clone(), size: 0, limit: checked.limit })
        }
    }
    sweep
}

/// One verdict in each of its forms.
pub(super) struct Verdict {
    pub exit: Exit,
    pub text: String,
    pub json: serde_json::Value,
}

impl Verdict {
    /// Beside JSON, the reason for `inconclusive` still goes to standard error.
    pub fn print(mut self, as_json: bool, fairness: Fairness, guarantee: Guarantee) -> Outcome {
        if as_json {
            self.json["fairness"] = json!(if fairness == Fairness::Weak { "weak" } else { "strong" });
            self.json["guarantee"] = guarantee.to_string().into();
            terminal::print_json(&self.json)?;
            if self.exit == Exit::Inconclusive {
                terminal::say(self.text.trim_end());
            }
        } else {
            terminal::print(&self.text)?;
        }
        Ok(self.exit)
    }
}

fn correct(scope: &str, configurations: u64, options: Options) -> Verdict {
    let finishes = if options.guarantee == Guarantee::Halting { "halts" } else { "stabilizes" };
    let text = format!(
        "correct: from {scope}, every run {finishes} rightly under {}\n{} visited\n",
        options.fairness.in_words(),
        counted(configurations, "configuration"),
    );
    Verdict { exit: Exit::Done, text, json: json!({"verdict": "correct"}) }
}

pub(super) fn incorrect(
    protocol: &Protocol,
    verifier: &Verifier<'_>,
    found: &Counterexample,
    options: Options,
) -> Verdict {
    let mut text = format!(
        "incorrect: it fails from {} under {}\n\n{}",
        protocol.name_start(&found.start),
        options.fairness.in_words(),
        found.explain(protocol, options.fairness, options.guarantee),
    );
    let mut json = json!({"verdict": "incorrect", "counterexample": found.to_json(protocol)});
    if verifier.only_fails_to_halt(found, options) {
        text +=
            "\nFrom this start it stabilizes rightly but does not halt; --guarantee stable accepts that.\n";
        json["stabilizes"] = true.into();
    }
    Verdict { exit: Exit::Incorrect, text, json }
}

/// A search from `start` met a limit; without one, the starts before it took all the work.
pub(super) fn out_of_budget(protocol: &Protocol, start: &Start, limit: Option<Limit>, most: u64) -> Verdict {
    let start = protocol.name_start(start);
    let reason = match limit {
        Some(limit) => format!("from {start}, {}", limit.describe(most)),
        None => format!(
            "at {start}, the starts together need more work than goes with --max-configurations {most}"
        ),
    };
    let text = format!("inconclusive: {reason}\n");
    Verdict { exit: Exit::Inconclusive, text, json: json!({"verdict": "inconclusive", "reason": reason}) }
}

fn inconclusive(protocol: &Protocol, gap: &Gap, right: u64, options: Options) -> Verdict {
    let mut verdict = out_of_budget(protocol, &gap.start, gap.limit, options.max_configurations);
    if right > 0 {
        let (starts, size) = (counted(right, "start"), counted(gap.size, "molecule"));
        verdict.text +=
            &format!("It is right on the {starts} before that, which include all below {size}.\n");
    }
    verdict.text += "No failure was found. Raise --max-configurations, or try `crnc prove`.\n";
    verdict
}
