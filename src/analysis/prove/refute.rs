//! From a suspicion to a counterexample that replays.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::argument::{Argument, Suspicion};
use super::arithmetic::{Claim, Linear};
use super::smt::Trouble;
use super::structure::Structure;
use super::verdict::{Doubt, Failing, Suspect, Verdict};
use super::witness;
use crate::analysis::explore;
use crate::analysis::verify::{Counterexample, Fairness, Options, Outcome, Verifier};
use crate::diagnostic::Result;
use crate::limits;
use crate::network::{Protocol, Start};

/// The search's work on all small starts together: a glance after a proof, and more after a suspicion.
const GLANCE: u64 = 500_000;
const SWEEP: u64 = 4_000_000;
/// Its work on the first suspect's start. The n-th gets that divided by n squared.
const SEARCH: u64 = 10_000_000;
/// The size of start up to which the search, whose counterexamples are short, comes before bursts.
const SMALL: u128 = 100;
/// The starts tried for one suspicion, smallest first.
const SUSPECTS: usize = 4;

pub(super) struct Refuter<'a> {
    protocol: &'a Protocol,
    structure: &'a Structure,
    verifier: Verifier<'a>,
    options: Options,
    /// The work that small starts have had, and what came of it.
    swept: (u64, Option<Counterexample>),
    /// The suspects that have been run.
    tried: Vec<Suspect>,
    pub configurations: u64,
}

impl<'a> Refuter<'a> {
    pub fn new(protocol: &'a Protocol, structure: &'a Structure, fairness: Fairness) -> Result<Self> {
        let guarantee = protocol.guarantee;
        let options =
            Options { fairness, guarantee, reduce: true, max_configurations: limits::CONFIGURATIONS };
        Ok(Self {
            protocol,
            structure,
            verifier: Verifier::new(protocol)?,
            options,
            swept: (0, None),
            tried: Vec::new(),
            configurations: 0,
        })
    }

    /// The smallest failing start, if it is among the first few.
    pub fn small_failure(&mut self) -> Option<Counterexample> {
        self.sweep(GLANCE)
    }

    fn sweep(&mut self, budget: u64) -> Option<Counterexample> {
        if self.swept.0 < budget && self.swept.1.is_none() {
            self.swept.0 = budget;
            let mut work = 0;
            for (_, start) in explore::every_start(self.protocol, 0..=budget) {
                work += 1_000 + start.counts.len() as u64;
                if self.protocol.admits(&start.counts) {
                    // One start that grows without bound must leave something for the others.
                    self.swept.1 = self.search(&start, budget / 8, &mut work);
                }
                if work > budget || self.swept.1.is_some() {
                    break;
                }
            }
        }
        self.swept.1.clone()
    }

    fn search(&mut self, start: &Start, budget: u64, work: &mut u64) -> Option<Counterexample> {
        let checked = self.verifier.verify_within(start, self.options, budget);
        self.configurations += checked.configurations;
        *work += checked.work;
        if let Outcome::Incorrect(found) = checked.outcome { Some(found) } else { None }
    }

    /// Searches the small starts, and then the smallest that the suspicion allows. Never `Correct`.
    pub fn pursue(
        &mut self,
        failing: Failing,
        mut suspicion: Suspicion,
        argument: &mut Argument<'_>,
    ) -> std::result::Result<Verdict, Trouble> {
        // A counterexample's loop closes, so a run that grows for ever can only be suspected.
        if suspicion.scenario.recurrence.is_some() {
            let closed = suspicion.scenario.with(!suspicion.scenario.grows(self.structure));
            let Some(looping) = argument.find(closed)? else {
                shrink(&mut suspicion, argument)?;
                return Ok(Verdict::Inconclusive(Doubt::Growth(self.suspect(&suspicion))));
            };
            suspicion = looping;
        }
        if let Some(found) = self.sweep(SWEEP) {
            return Ok(Verdict::Incorrect(found));
        }
        let mut first = None;
        for _ in 0..SUSPECTS {
            // If the solver fails here, the smallest suspect so far is still worth a run.
            let shrunk = shrink(&mut suspicion, argument);
            let Some(suspect) = self.suspect(&suspicion) else { break };
            if let Some(found) = self.confirm(&suspect) {
                return Ok(Verdict::Incorrect(found));
            }
            shrunk?;
            first.get_or_insert(suspect);
            let Suspicion { scenario, model } = &suspicion;
            let same = scenario
                .approach
                .from
                .iter()
                .map(|count| (count.clone() - &Linear::constant(count.value(model))).zero());
            let Some(next) = argument.find(scenario.with(!Claim::all(same)))? else { break };
            suspicion = next;
        }
        Ok(Verdict::Inconclusive(Doubt::Suspected(failing, first)))
    }

    fn suspect(&self, Suspicion { scenario, model }: &Suspicion) -> Option<Suspect> {
        let counts =
            |sums: &[Linear]| sums.iter().map(|sum| sum.value(model).to_u128()).collect::<Option<Vec<_>>>();
        let start = counts(&scenario.approach.from)?.into_iter().map(|count| count.try_into().ok());
        let start = Start { counts: start.collect::<Option<_>>()? };
        if self.protocol.given(&start).iter().any(|&(_, count)| count > limits::CONSTANT) {
            return None;
        }
        let ids = self.structure.steps.iter().map(|step| step.id);
        let recurring = scenario.recurrence.iter().flat_map(|recurrence| recurrence.used(model));
        Some(Suspect {
            start,
            firings: ids.zip(counts(&scenario.approach.fired)?).filter(|&(_, times)| times > 0).collect(),
            end: counts(&scenario.approach.to)?,
            recurring: recurring.map(|step| self.structure.steps[step].id).collect(),
        })
    }

    fn confirm(&mut self, suspect: &Suspect) -> Option<Counterexample> {
        if self.tried.contains(suspect) {
            return None;
        }
        self.tried.push(suspect.clone());
        let (protocol, options, budget) =
            (self.protocol, self.options, SEARCH / self.tried.len().pow(2) as u64);
        let bursts = || witness::by_bursts(protocol, suspect, options);
        let mut search = || self.search(&suspect.start, budget, &mut 0);
        if suspect.start.size() <= SMALL { search().or_else(bursts) } else { bursts().or_else(search) }
    }
}

/// Replaces the model with one whose start has the fewest molecules, by bisection.
fn shrink(suspicion: &mut Suspicion, argument: &mut Argument<'_>) -> std::result::Result<(), Trouble> {
    let size = Linear::sum(&suspicion.scenario.approach.from);
    let mut least = BigInt::from(1);
    // The solver's own model is often the smallest, so that is asked first.
    let mut bound: BigInt = size.value(&suspicion.model) - 1;
    while least <= bound {
        match argument.find(suspicion.scenario.with(size.at_most(bound.clone())))? {
            Some(smaller) => suspicion.model = smaller.model,
            None => least = bound + 1,
        }
        bound = (&least + size.value(&suspicion.model) - 1) / 2;
    }
    Ok(())
}
