//! Exactly what was checked or proved.

use minijinja::{Value, context};

use super::counted;
use crate::analysis::explore;
use crate::analysis::prove::{Proof, Verdict};
use crate::analysis::verify::{Counterexample, Fairness, Options, Outcome, Verifier};
use crate::network::Protocol;

const LARGEST_START: u64 = 12;
/// In the units of [`explore::Budget::work`].
const WORK: u64 = 20_000_000;

/// What came of asking a solver.
pub(crate) enum Proving {
    Tried {
        solver: String,
        proof: Proof,
    },
    /// Why not, as a sentence.
    Skipped(String),
}

/// Every order of events from the smallest starts.
pub(super) struct Search {
    /// Every start with at most this many input and fuel molecules is right.
    size: u64,
    starts: u64,
    configurations: u64,
    failure: Option<Counterexample>,
}

impl Search {
    /// `None` if the network does not say what it should do.
    pub fn of(protocol: &Protocol) -> Option<Self> {
        let verifier = Verifier::new(protocol).ok()?;
        let options = Options {
            fairness: Fairness::Weak,
            guarantee: protocol.guarantee,
            reduce: true,
            max_configurations: 200_000,
        };
        let mut search = Self { size: 0, starts: 0, configurations: 0, failure: None };
        let mut work = WORK;
        for size in 0..=LARGEST_START {
            // A size counts only once all of its starts are done.
            let (mut starts, mut configurations) = (0, 0);
            for (_, start) in explore::every_start(protocol, size..=size) {
                let Some(left) = work.checked_sub(explore::listing_work(&start)) else { return Some(search) };
                work = left;
                if protocol.admits(&start.counts) {
                    let checked = verifier.verify_within(&start, options, work);
                    work = work.saturating_sub(checked.work);
                    match checked.outcome {
                        Outcome::Correct => {
                            (starts, configurations) = (starts + 1, configurations + checked.configurations)
                        }
                        Outcome::Incorrect(found) => return Some(Self { failure: Some(found), ..search }),
                        Outcome::Inconclusive => return Some(search),
                    }
                }
            }
            search = Self {
                size,
                starts: search.starts + starts,
                configurations: search.configurations + configurations,
                failure: None,
            };
        }
        Some(search)
    }

    fn row(&self, protocol: &Protocol) -> (&'static str, String) {
        match &self.failure {
            Some(found) => {
                ("failed", format!("It fails from the start '{}'.", protocol.show_start(&found.start)))
            }
            None if self.starts == 0 => {
                ("not run", "No size of start fits this page's budget; crnc verify has a larger one.".into())
            }
            None => (
                "passed",
                format!(
                    "Every order of events, under weak fairness per reaction, from every start with at most {}: {} and {}.",
                    counted(self.size.into(), "input and fuel molecule"),
                    counted(self.starts.into(), "start"),
                    counted(self.configurations.into(), "configuration"),
                ),
            ),
        }
    }
}

pub(super) fn failure<'a>(search: Option<&'a Search>, proving: &'a Proving) -> Option<&'a Counterexample> {
    search.and_then(|search| search.failure.as_ref()).or(match proving {
        Proving::Tried { proof: Proof { verdict: Verdict::Incorrect(found), .. }, .. } => Some(found),
        _ => None,
    })
}

pub(super) fn describe(
    protocol: &Protocol,
    self_check: Option<&str>,
    search: Option<&Search>,
    proving: &Proving,
) -> Value {
    let proof = match proving {
        Proving::Skipped(reason) => ("not run", reason.clone()),
        Proving::Tried { solver, proof } => {
            let statement = proof.statement(protocol);
            match proof.verdict {
                Verdict::Correct => ("proved", format!("With {solver}: {statement}.")),
                Verdict::Incorrect(_) => ("failed", format!("With {solver}: {statement}.")),
                Verdict::Inconclusive(_) => {
                    ("inconclusive", format!("With {solver}: {statement}; crnc prove can try for longer."))
                }
            }
        }
    };
    let failure = failure(search, proving);
    let (mood, headline) = match search {
        _ if failure.is_some() => ("failed", "Wrong under weak fairness"),
        _ if proof.0 == "proved" => ("proved", "Proved for every input"),
        Some(search) if search.starts > 0 || self_check.is_some() => {
            ("passed", "Checked on some inputs, not proved")
        }
        _ => ("open", "Not checked"),
    };
    let rows = [
        ("Proof", Some(proof)),
        ("Exhaustive search", search.map(|search| search.row(protocol))),
        (
            "Compiler's self-check",
            self_check.map(|covered| ("passed", format!("Against the source expression: {covered}."))),
        ),
    ];
    let rows = rows
        .into_iter()
        .filter_map(|(method, row)| row.map(|(result, text)| context! { method, result, text }));
    context! {
        mood,
        headline,
        rows => rows.collect::<Vec<_>>(),
        counterexample => failure.map(|found| found.explain(protocol, Fairness::Weak, protocol.guarantee)),
    }
}
