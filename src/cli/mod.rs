//! The command line. Files, terminals and child processes are touched only here.

mod check;
mod compile;
mod completions;
mod files;
mod interrupt;
mod prove;
mod report;
mod runtime;
mod simulate;
mod solver;
mod source;
mod start;
mod stdlib;
mod terminal;
mod verdict;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::diagnostic::{Diagnostic, Error};

/// Compiles predicates over molecule counts to chemical reaction networks that decide them.
#[derive(Parser)]
#[command(name = "crnc", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  crnc compile -e '19*sick >= healthy and absent(inhibitor)'
  crnc prove -e 'x > y and (x + y) % 3 == 0'
  crnc simulate -e 'x > y' --input x=600,y=400 --trials 100
  crnc report -e '10 nM <= x <= 30 nM' -o band.html

Exit codes: 0 done or correct, 1 incorrect, 2 bad input or a limit passed, 3 inconclusive.";

#[derive(Subcommand)]
enum Command {
    /// Compile a predicate to a network, or convert a network
    Compile(compile::Args),
    /// Show a predicate's normal form, its class and its value on a start
    Check(check::Args),
    /// Check every order of events from given starts
    Verify(verify::Args),
    /// Prove a network right on every input, with z3 or cvc5
    Prove(prove::Args),
    /// Run a network
    Simulate(simulate::Args),
    /// Compute the exact adversarial and stochastic runtime
    Runtime(runtime::Args),
    /// Write one self-contained HTML page about a network
    Report(report::Args),
    /// List the prelude and the example protocols, or print one
    Stdlib(stdlib::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Incorrect = 1,
    Refused = 2,
    Inconclusive = 3,
}

/// A command that ended early: what to say, and how to exit.
#[derive(Debug)]
struct Failure(Error, Exit);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error, Exit::Refused)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Error::from(diagnostic).into()
    }
}

type Outcome<T = Exit> = Result<T, Failure>;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Compile(args) => compile::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Prove(args) => prove::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Runtime(args) => runtime::run(&args),
        Command::Report(args) => report::run(&args),
        Command::Stdlib(args) => stdlib::run(&args),
        Command::Completions(args) => completions::run(&args),
    };
    let exit = outcome.unwrap_or_else(|Failure(error, exit)| {
        terminal::diagnose(error.diagnostics());
        exit
    });
    ExitCode::from(exit as u8)
}

/// A real solver from PATH, for the tests of other modules.
#[cfg(test)]
pub(crate) fn solver_for_tests(limit: std::time::Duration) -> impl crate::analysis::prove::Solver {
    solver::Program::require(None).and_then(|program| program.start(limit)).expect("a solver starts")
}
