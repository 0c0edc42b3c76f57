//! One burst run of a compiled network, judged.

use rand::Rng;

use super::SEARCH;
use crate::analysis::burst::{Burster, Stop};
use crate::analysis::verify::{Counterexample, Outcome, Verifier};
use crate::network::{Condition, Goal, Protocol, Start};
use crate::spec::{Formula, Spec};

#[derive(Debug)]
pub(in crate::compile) enum Verdict {
    Right,
    Wrong(Box<Counterexample>),
    /// It came back to a configuration with molecules to spare, as no compiled network can.
    Unbounded,
    Unfinished,
}

pub(in crate::compile) struct Runner<'a> {
    protocol: &'a Protocol,
    burster: Burster<'a>,
    /// The bursts that one run may take.
    patience: u64,
    /// The counts that all runs so far have written, which is what their time goes with.
    pub work: u64,
}

impl<'a> Runner<'a> {
    pub fn new(protocol: &'a Protocol) -> Self {
        let patience = (2_000 * (protocol.network.reactions.len() as u64 + 10)).min(1_000_000);
        let mut burster = Burster::new(&protocol.network);
        burster.most_work = 4 * super::BUDGETS.runs;
        Self { protocol, burster, patience, work: 0 }
    }

    pub fn run(&mut self, start: &Start, rng: &mut (impl Rng + Clone)) -> Verdict {
        let mut again = rng.clone();
        let run = self.burster.run(start.configuration(), self.patience, rng, |_, _, _| {});
        self.work += run.work;
        let Some(goal) = self.protocol.goal_from(&start.counts) else { return Verdict::Unfinished };
        if run.stop == Stop::Halted
            && self.protocol.meets(goal, &start.counts, &run.counts)
            && self.protocol.keeps_amplification(&run.counts)
        {
            return Verdict::Right;
        }
        if run.work > self.burster.most_work && run.stop == Stop::Budget {
            return Verdict::Unfinished;
        }
        // Only a run that went wrong is worth writing down, so it is made a second time.
        let (mut prefix, mut earlier, mut grows) = (Vec::new(), start.configuration(), false);
        self.burster.run(start.configuration(), self.patience, &mut again, |reaction, times, counts| {
            prefix.push((reaction, times));
            grows = grows || counts.iter().zip(&earlier).all(|(now, then)| now >= then) && counts != earlier;
            if prefix.len() % 256 == 0 || prefix.len().is_power_of_two() {
                earlier.copy_from_slice(counts);
            }
        });
        self.work += run.work;
        let mut found = Counterexample { start: start.clone(), prefix, cycle: Vec::new() };
        if run.stop != Stop::Halted {
            let Some(rest) = self.failure_from(&run.counts, goal) else {
                return if grows { Verdict::Unbounded } else { Verdict::Unfinished };
            };
            found.prefix.extend(rest.prefix);
            found.cycle = rest.cycle;
        }
        Verdict::Wrong(Box::new(found))
    }

    /// A run that does not end may be caught in a loop, which a short search from there shows.
    fn failure_from(&mut self, counts: &[u128], goal: Goal) -> Option<Counterexample> {
        const WORK: u64 = 1_000_000;
        let Goal::Vote(expected) = goal else { return None };
        let settled = Condition {
            spec: Spec { variables: Vec::new(), formula: Formula::Constant(expected) },
            species: Vec::new(),
        };
        let protocol = Protocol { predicate: Some(settled), ..self.protocol.clone() };
        let counts = counts.iter().map(|&count| u64::try_from(count).ok()).collect::<Option<_>>()?;
        let verification = Verifier::new(&protocol).ok()?.verify_within(&Start { counts }, SEARCH, WORK);
        self.work += verification.work / 4;
        if let Outcome::Incorrect(found) = verification.outcome { Some(found) } else { None }
    }
}
