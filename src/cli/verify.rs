//! `crnc verify`.

use serde_json::json;

use super::source::SourceArgs;
use super::start::{self, StartArgs};
use super::verdict::{BudgetFlag, Verdict, incorrect, none_admitted, out_of_budget, single_start, spinner};
use super::{Exit, Outcome};
use crate::analysis::verify::{self, Fairness, Gap, Options, Sweep, Verifier};
use crate::network::{Guarantee, Protocol, Start};
use crate::number::counted;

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

fn correct(scope: &str, configurations: u64, options: Options) -> Verdict {
    let finishes = if options.guarantee == Guarantee::Halting { "halts" } else { "stabilizes" };
    let text = format!(
        "correct: from {scope}, every run {finishes} rightly under {}\n{} visited\n",
        options.fairness.in_words(),
        counted(configurations, "configuration"),
    );
    Verdict { exit: Exit::Done, text, json: json!({"verdict": "correct"}) }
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
