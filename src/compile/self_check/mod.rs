//! The self-check: a finished network, judged against the source expression.
//!
//! It tries every order of events on the smallest starts, then burst runs on both sides of each
//! comparison's boundary. It is seeded and its budgets count steps, so it repeats exactly.

mod boundary;
mod probe;
mod runs;

use std::fmt;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::FxHashSet;

use self::probe::Prober;
pub(super) use self::runs::{Runner, Verdict};
use crate::analysis::verify::{self, Counterexample, Fairness, Outcome, Verifier};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::limits;
use crate::network::{Guarantee, Protocol, Start};
use crate::number::counted;

/// The work that each part may do.
#[derive(Clone, Copy)]
pub(super) struct Budgets {
    /// In the units of the verifier.
    pub search: u64,
    /// In the units of [`Runner::work`].
    pub runs: u64,
}

const BUDGETS: Budgets = Budgets { search: 6_000_000, runs: 5_000_000 };
const MOST_STARTS: usize = 500;
/// Rounds over all the comparisons. Each has its own scale of counts and of fuel.
const ROUNDS: usize = 64;

pub(super) const SEARCH: verify::Options = verify::Options {
    fairness: Fairness::Weak,
    guarantee: Guarantee::Halting,
    reduce: true,
    max_configurations: limits::CONFIGURATIONS,
};

/// What was really checked.
#[derive(Debug, Default)]
pub(super) struct Coverage {
    starts: FxHashSet<Vec<u64>>,
    /// Every start up to this many molecules is among them.
    complete_to: u64,
    runs: usize,
    largest_count: u64,
    /// Comparisons with a run on each side, and all that there are.
    boundaries: (usize, usize),
    /// Runs that had not halted when their budget ended.
    unfinished: usize,
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.starts.is_empty() {
            write!(f, "every order of events on {}", counted(self.starts.len(), "start"))?;
            if self.complete_to > 1 {
                write!(f, " (every one up to n = {})", self.complete_to)?;
            }
            write!(f, " and ")?;
        }
        write!(f, "{}", counted(self.runs, "burst run"))?;
        if self.largest_count >= 1000 {
            write!(f, " with counts up to 1e{}", self.largest_count.ilog10())?;
        }
        match self.boundaries {
            (_, 0) => {}
            (0, _) => write!(f, ", but at no boundary")?,
            (1, 1) => write!(f, ", on both sides of the boundary")?,
            (2, 2) => write!(f, ", on both sides of both boundaries")?,
            (seen, all) if seen == all => write!(f, ", on both sides of all {all} boundaries")?,
            (seen, all) => write!(f, ", on both sides of {seen} of {all} boundaries")?,
        }
        match self.unfinished {
            0 => Ok(()),
            unfinished => write!(f, " ({unfinished} more did not end within the budget)"),
        }
    }
}

fn failure(what: impl fmt::Display) -> Error {
    let error =
        Diagnostic::error(format!("the network failed its self-check, so it was not written\n{what}"));
    error.note("this is a fault in crnc; please report it with the predicate and the flags").into()
}

fn refuted(protocol: &Protocol, found: &Counterexample) -> Error {
    failure(found.explain(protocol, SEARCH.fairness, SEARCH.guarantee).trim_end())
}

pub(super) fn run(protocol: &Protocol) -> Result<Coverage> {
    run_within(protocol, BUDGETS)
}

pub(super) fn run_within(protocol: &Protocol, budgets: Budgets) -> Result<Coverage> {
    let mut coverage = Coverage::default();
    let verifier = Verifier::new(protocol)?;
    search_smallest(protocol, &verifier, budgets.search, &mut coverage)?;
    search_at_boundaries(protocol, &verifier, budgets.search, &mut coverage)?;
    run_at_boundaries(protocol, budgets.runs, &mut coverage)?;
    Ok(coverage)
}

/// Whether every order of events was tried within the budget, which shrinks by the work done.
fn search(protocol: &Protocol, verifier: &Verifier, start: &Start, budget: &mut u64) -> Result<bool> {
    let verification = verifier.verify_within(start, SEARCH, *budget);
    *budget = budget.saturating_sub(verification.work + start.counts.len() as u64);
    match verification.outcome {
        Outcome::Incorrect(found) => Err(refuted(protocol, &found)),
        outcome => Ok(outcome == Outcome::Correct),
    }
}

fn search_smallest(
    protocol: &Protocol,
    verifier: &Verifier,
    mut budget: u64,
    coverage: &mut Coverage,
) -> Result<()> {
    const LARGEST: u64 = 12;
    for size in 1..=LARGEST {
        for start in verify::starts_of_size(protocol, size) {
            if coverage.starts.len() == MOST_STARTS || !search(protocol, verifier, &start, &mut budget)? {
                return Ok(());
            }
            coverage.starts.insert(start.counts);
        }
        coverage.complete_to = size;
    }
    Ok(())
}

/// With many inputs, the smallest starts on which a comparison matters lie beyond the smallest of all.
fn search_at_boundaries(
    protocol: &Protocol,
    verifier: &Verifier,
    mut budget: u64,
    coverage: &mut Coverage,
) -> Result<()> {
    const LARGEST: u128 = 64;
    const MOST_COMPARISONS: usize = 64;
    let Some(predicate) = &protocol.predicate else { return Ok(()) };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut prober = Prober::new(&predicate.spec, &mut rng);
    for comparison in 0..prober.comparisons().min(MOST_COMPARISONS) {
        if prober.work >= budget {
            break;
        }
        for start in prober
            .around(comparison, None, &mut rng)
            .into_iter()
            .map(|probe| probe.start(protocol, predicate))
        {
            let is_new = start.size() <= LARGEST && !coverage.starts.contains(&start.counts);
            if is_new && search(protocol, verifier, &start, &mut budget)? {
                coverage.starts.insert(start.counts);
            }
        }
    }
    Ok(())
}

fn run_at_boundaries(protocol: &Protocol, budget: u64, coverage: &mut Coverage) -> Result<()> {
    let Some(predicate) = &protocol.predicate else { return Ok(()) };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut runner = Runner::new(protocol);
    let mut prober = Prober::new(&predicate.spec, &mut rng);
    let mut sides = vec![[false; 2]; prober.comparisons()];
    // A predicate without any comparison still gets its runs.
    'rounds: for turn in 0..ROUNDS * sides.len().max(1) {
        let (round, comparison) = (turn / sides.len().max(1), turn % sides.len().max(1));
        let mut probes = prober.around(comparison, Some(round + comparison), &mut rng);
        let lopsided = if protocol.amplify.is_some() { 4 } else { usize::from(turn % 4 == 3) };
        probes.extend((0..lopsided).map(|extra| prober.lopsided(turn / 4 + extra, &mut rng)));
        for probe in probes {
            let work = runner.work + prober.work;
            if work >= budget && coverage.runs + coverage.unfinished >= 2 {
                break 'rounds;
            }
            let start = probe.start(protocol, predicate);
            match runner.run(&start, &mut rng) {
                Verdict::Right => {
                    coverage.runs += 1;
                    coverage.largest_count =
                        start.counts.iter().copied().fold(coverage.largest_count, u64::max);
                    probe.side.into_iter().for_each(|side| sides[comparison][usize::from(side)] = true);
                }
                Verdict::Unfinished => coverage.unfinished += 1,
                Verdict::Wrong(found) => return Err(refuted(protocol, &found)),
                Verdict::Unbounded => {
                    return Err(failure(format!(
                        "From {} it can grow without bound.",
                        protocol.show_start(&start)
                    )));
                }
            }
        }
    }
    coverage.boundaries = (sides.iter().filter(|&&seen| seen == [true; 2]).count(), sides.len());
    Ok(())
}
