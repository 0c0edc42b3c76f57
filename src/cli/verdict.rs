//! What the commands that search have in common: the start, the budget and the verdict.

use std::time::Duration;

use indicatif::ProgressBar;
use serde_json::json;

use super::start::{self, StartArgs};
use super::{Exit, Outcome, terminal};
use crate::analysis::explore::Limit;
use crate::analysis::verify::{Counterexample, Fairness, Options, Verifier};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::network::{Guarantee, Protocol, Start};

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
