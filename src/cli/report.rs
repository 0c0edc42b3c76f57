//! `crnc report`.

use std::path::PathBuf;
use std::time::Duration;

use super::solver::Program;
use super::source::{Loaded, SourceArgs};
use super::start::{StartArgs, positive};
use super::{Exit, Outcome, files, terminal};
use crate::analysis::prove;
use crate::analysis::verify::Fairness;
use crate::diagnostic::{Diagnostic, Result};
use crate::network::Protocol;
use crate::report::page::{Page, Proving};

/// A larger network is given to the solver only on request, since it would use up any short time.
const MOST_PROVED_REACTIONS: usize = 1000;
const DEFAULT_SECONDS: f64 = 5.0;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc report -e '19*sick >= healthy and absent(inhibitor)' -o screen.html
  crnc report -e '10 nM <= x <= 30 nM' --input x=12nM -o band.html
  crnc stdlib four-state-majority | crnc report - -o majority.html")]
pub(super) struct Args {
    /// Write the page to this file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How long z3 or cvc5, if one is on PATH, may look for a proof [default: 5]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    timeout: Option<f64>,
    /// Do not look for a proof
    #[arg(long, conflicts_with = "timeout")]
    no_prove: bool,
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    start: StartArgs,
}

pub(super) fn run(args: &Args) -> Outcome {
    let Loaded { protocol, checked } = args.source.load()?;
    let given = args.start.optional(&protocol)?;
    let output = args.output.clone().unwrap_or_else(|| "-".into());
    if let Some(extension) = files::extension(&output).filter(|it| !matches!(it.as_str(), "html" | "htm")) {
        let error = Diagnostic::error(format!("a report is an HTML page, not a .{extension} file"));
        return Err(error.help("end its name in .html; a browser can print it to PDF").into());
    }
    files::check_writable(&output)?;
    let (page, proving) = Page::gather_while(&protocol, given.as_ref(), || args.prove(&protocol));
    let proving = proving.unwrap_or_else(|error| {
        let cause = error.diagnostics().iter().map(Diagnostic::message).collect::<Vec<_>>().join("; ");
        Proving::Skipped(format!("No proof was possible: {cause}."))
    });
    if page.shows_a_failure(&proving) {
        let warning = Diagnostic::warning("the network is wrong under weak fairness, and the page shows how");
        terminal::diagnose(&[
            warning.help("`crnc verify` and `crnc prove` give that verdict in their exit code")
        ]);
    }
    files::write(&output, &page.render(checked.as_deref(), &proving))?;
    Ok(Exit::Done)
}

impl Args {
    fn prove(&self, protocol: &Protocol) -> Result<Proving> {
        protocol.need_goal()?;
        let is_too_large = self.timeout.is_none() && protocol.network.reactions.len() > MOST_PROVED_REACTIONS;
        let reason = match Program::find() {
            _ if self.no_prove => "The page was made with --no-prove.".to_owned(),
            None => "Neither z3 nor cvc5 was installed where this page was made.".to_owned(),
            Some(_) if is_too_large => {
                format!("Past {MOST_PROVED_REACTIONS} reactions a proof is tried only with --timeout.")
            }
            Some(solver) => {
                let limit = Duration::from_secs_f64(self.timeout.unwrap_or(DEFAULT_SECONDS).min(1e9));
                let proof = prove::prove(protocol, Fairness::Weak, &mut solver.start(limit)?)?;
                return Ok(Proving::Tried { solver: solver.name(), proof });
            }
        };
        Ok(Proving::Skipped(reason))
    }
}
