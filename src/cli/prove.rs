//! `crnc prove`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::json;

use super::solver::Program;
use super::source::SourceArgs;
use super::{Exit, Outcome, terminal, verdict};
use crate::analysis::prove::{self, Doubt, Proof, Trouble, Verdict};
use crate::analysis::verify::{Fairness, Options, Verifier};
use crate::diagnostic::{Diagnostic, Result};
use crate::network::Protocol;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  crnc prove -e 'x > y and (x + y) % 3 == 0'
  crnc prove -e 'x >= 1000' --amplify 0.1 --solver cvc5
  crnc stdlib four-state-majority | crnc prove - --fairness strong
  crnc prove -e 'A + B -> 2 B' --inputs A,B --require 'B > 0' --goal 'A == 0'

Exit codes: 0 correct, 1 incorrect, 2 bad input or no solver, 3 inconclusive.")]
pub(super) struct Args {
    /// Which endless runs count
    #[arg(long, value_name = "KIND", default_value = "weak")]
    fairness: Fairness,
    /// z3, cvc5, or the path of either [default: z3 if it is on PATH, else cvc5]
    #[arg(long, value_name = "PROGRAM")]
    solver: Option<PathBuf>,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Duration,
    /// Only here to be refused with a better hint than `--inputs`
    #[arg(long, hide = true)]
    input: Option<String>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

fn seconds(text: &str) -> std::result::Result<Duration, String> {
    const MOST: f64 = 1e9;
    let seconds = text.trim().parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    let seconds = seconds.ok_or("it must be a number of seconds, such as 60 or 0.5")?;
    Ok(Duration::from_secs_f64(seconds.min(MOST)))
}

pub(super) fn run(args: &Args) -> Outcome {
    let began = Instant::now();
    if args.input.is_some() {
        let error = Diagnostic::error("`crnc prove` takes every input at once, so it has no --input");
        return Err(error.help("for one start, use `crnc verify --input`").into());
    }
    let protocol = args.source.load()?.protocol;
    protocol.need_goal()?;
    let solver = Program::require(args.solver.as_deref())?;
    let proof = prove::prove(
        &protocol,
        args.fairness,
        &mut solver.start(args.timeout.saturating_sub(began.elapsed()))?,
    )?;
    if proof.overruled {
        let warning =
            Diagnostic::warning("the solver's answers made a proof, yet this counterexample replays");
        terminal::diagnose(&[warning.note(format!("that is a fault in {} or in crnc", solver.name()))]);
    }
    let mut verdict = present(&protocol, &proof, args.timeout)?;
    verdict.json["configurations"] = proof.configurations.into();
    verdict.json["solver"] = solver.name().into();
    verdict.print(args.json, args.fairness, protocol.guarantee)
}

fn present(protocol: &Protocol, proof: &Proof, timeout: Duration) -> Result<verdict::Verdict> {
    let statement = proof.statement(protocol);
    Ok(match &proof.verdict {
        Verdict::Correct => verdict::Verdict {
            exit: Exit::Done,
            text: format!("correct: {statement}\n"),
            json: json!({"verdict": "correct", "proved": statement}),
        },
        Verdict::Incorrect(found) => {
            let (fairness, guarantee) = (proof.fairness, protocol.guarantee);
            // The time may be used up, so the look at whether it at least stabilizes is a short one.
            let max_configurations = 500_000 / (protocol.network.reactions.len() as u64 + 100) + 1;
            let options = Options { fairness, guarantee, reduce: true, max_configurations };
            verdict::incorrect(protocol, &Verifier::new(protocol)?, found, options)
        }
        Verdict::Inconclusive(doubt) => {
            let advice = match doubt {
                Doubt::Solver(Trouble::Timeout, _) => {
                    format!(
                        "Raise --timeout from {} seconds, or try another --solver.",
                        timeout.as_secs_f64()
                    )
                }
                Doubt::Solver(..) => "Try another --solver.".into(),
                Doubt::Growth(_) => {
                    "A counterexample needs a loop that closes, so crnc cannot show such a run.".into()
                }
                Doubt::Suspected(..) => {
                    "No run need match the suspect; `crnc verify` decides one start at a time.".into()
                }
            };
            verdict::Verdict {
                exit: Exit::Inconclusive,
                text: format!("inconclusive: {statement}\n{advice}\n"),
                json: json!({"verdict": "inconclusive", "reason": statement}),
            }
        }
    })
}
