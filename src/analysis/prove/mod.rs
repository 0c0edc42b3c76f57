//! Every input at once, in linear integer arithmetic. docs/prove.md says why each step is sound.
//!
//! Each way to fail is a [`scenario`]: a question of which every run that fails so gives a model. The
//! [`argument`] adds [`lemmas`] until the solver finds none. A model that survives goes to [`refute`].

mod argument;
mod arithmetic;
mod goal;
mod lattice;
mod lemmas;
mod refills;
mod refute;
mod scenario;
mod smt;
mod structure;
mod verdict;
mod witness;

pub(crate) use smt::{Solver, Trouble};
pub(crate) use verdict::{Doubt, Failing, Proof, Verdict};

use self::argument::Argument;
use self::refute::Refuter;
use self::structure::Structure;
use super::verify::Fairness;
use crate::diagnostic::{Diagnostic, Result};
use crate::network::Protocol;

/// Decides a protocol for every start, under its own guarantee. Time is limited only by the solver,
/// which ends the attempt with [`Trouble::Timeout`]; what follows that is a short search.
///
/// It is an error if the protocol has no goal, or no start.
pub(crate) fn prove(protocol: &Protocol, fairness: Fairness, solver: &mut dyn Solver) -> Result<Proof> {
    let structure = Structure::new(&protocol.network);
    let mut refuter = Refuter::new(protocol, &structure, fairness)?;
    let mut argument = Argument::new(protocol, &structure, fairness, solver);
    let argued = match argument.begin() {
        Ok(true) => argue(protocol, &mut argument, &mut refuter),
        Ok(false) => return Err(no_start(protocol).into()),
        Err(trouble) => Verdict::Inconclusive(Doubt::Solver(trouble, None)),
    };
    // Small starts are searched even after a proof, as a check on the solver and on this module.
    let (overruled, verdict) = match refuter.small_failure() {
        Some(found) => (argued == Verdict::Correct, Verdict::Incorrect(found)),
        None => (false, argued),
    };
    Ok(Proof { verdict, fairness, overruled, configurations: refuter.configurations })
}

fn argue(protocol: &Protocol, argument: &mut Argument<'_>, refuter: &mut Refuter<'_>) -> Verdict {
    let promised = protocol.amplify.is_some().then_some(Failing::FaintHalt);
    let mut first_doubt = None;
    for failing in [Failing::WrongHalt, Failing::Endless].into_iter().chain(promised) {
        match settle(failing, argument, refuter) {
            Ok(Verdict::Correct) => {}
            Ok(Verdict::Inconclusive(doubt)) => first_doubt = first_doubt.or(Some(doubt)),
            Ok(incorrect) => return incorrect,
            Err(trouble) => {
                return Verdict::Inconclusive(first_doubt.unwrap_or(Doubt::Solver(trouble, Some(failing))));
            }
        }
    }
    match (first_doubt, argument.session.probe()) {
        (Some(doubt), _) => Verdict::Inconclusive(doubt),
        (None, Err(trouble)) => Verdict::Inconclusive(Doubt::Solver(trouble, None)),
        (None, Ok(())) => Verdict::Correct,
    }
}

/// The verdict on one way to fail: with the cheap lemmas, then with all of them.
fn settle(
    failing: Failing,
    argument: &mut Argument<'_>,
    refuter: &mut Refuter<'_>,
) -> std::result::Result<Verdict, Trouble> {
    let mut verdict = Verdict::Correct;
    for thorough in [false, true] {
        argument.thorough = thorough;
        let Some(suspicion) = argument.rule_out(failing)? else { return Ok(Verdict::Correct) };
        verdict = refuter.pursue(failing, suspicion, argument)?;
        if matches!(verdict, Verdict::Incorrect(_)) {
            break;
        }
    }
    Ok(verdict)
}

fn no_start(protocol: &Protocol) -> Diagnostic {
    let error = Diagnostic::error("the network has no start, so there is nothing to prove");
    match &protocol.require {
        Some(require) => error.note(format!("it requires {}, and a start is never empty", require.spec)),
        None => error.help("name its inputs, with --inputs or `#: inputs`"),
    }
}
