//! What came of an attempt at a proof, and how to say it.

use super::smt::Trouble;
use crate::analysis::verify::{Counterexample, Fairness, show_configuration};
use crate::network::{Guarantee, Protocol, ReactionId, Start};

/// The most reactions that a message lists.
const LISTED: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub verdict: Verdict,
    pub fairness: Fairness,
    /// The solver's answers made a proof, and a search found a counterexample all the same.
    pub overruled: bool,
    /// Visited in the search for a counterexample.
    pub configurations: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Correct,
    /// It has been replayed.
    Incorrect(Counterexample),
    Inconclusive(Doubt),
}

/// The ways in which a run can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failing {
    /// It halts and misses the goal.
    WrongHalt,
    /// It is fair, never halts and never finishes.
    Endless,
    /// It halts with more non-voters than `amplify` allows.
    FaintHalt,
}

/// Where an attempt stuck.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// On a way to fail, or before or after those.
    Solver(Trouble, Option<Failing>),
    /// Neither ruled out nor replayed. There is no suspect where its counts pass the limit.
    Suspected(Failing, Option<Suspect>),
    /// The only endless runs that were not ruled out grow without bound, so none can be replayed.
    Growth(Option<Suspect>),
}

/// A model of a failure, which no run may match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Suspect {
    pub start: Start,
    /// How often each reaction fires on the way to `end`.
    pub firings: Vec<(ReactionId, u128)>,
    pub end: Vec<u128>,
    /// The reactions that fire for ever from there.
    pub recurring: Vec<ReactionId>,
}

impl Proof {
    /// One sentence, without its full stop: what was proved, what fails, or where the attempt stuck.
    pub fn statement(&self, protocol: &Protocol) -> String {
        let fairness = self.fairness.in_words();
        match &self.verdict {
            Verdict::Correct => format!("{}, under {fairness}", theorem(protocol)),
            Verdict::Incorrect(found) => {
                format!("it fails from {} under {fairness}", protocol.name_start(&found.start))
            }
            Verdict::Inconclusive(doubt) => doubt.describe(protocol),
        }
    }
}

fn theorem(protocol: &Protocol) -> String {
    let starts = match (protocol.require.is_some(), protocol.fuel.is_some()) {
        (false, true) => "every input and any amount of fuel",
        (true, true) => "every input that `require` admits and any amount of fuel",
        (false, false) => "every start that is not empty",
        (true, false) => "every start that `require` admits",
    };
    let finishes = match (protocol.guarantee, protocol.predicate.is_some()) {
        (Guarantee::Halting, true) => "halts with the right vote",
        (Guarantee::Halting, false) => "halts with the goal met",
        (Guarantee::Stable, true) => "stabilizes on the right vote",
        (Guarantee::Stable, false) => "stabilizes with the goal met",
    };
    let promise = |epsilon| format!(", and at a halt at most {epsilon} of the molecules do not vote");
    format!(
        "for {starts}, every run {finishes}{}",
        protocol.amplify.as_ref().map(promise).unwrap_or_default()
    )
}

impl Failing {
    fn describe(self, guarantee: Guarantee) -> &'static str {
        match (self, guarantee) {
            (Self::WrongHalt, _) => "a run that halts wrongly",
            (Self::Endless, Guarantee::Halting) => "a fair run that never halts",
            (Self::Endless, Guarantee::Stable) => "a fair run that never stabilizes rightly",
            (Self::FaintHalt, _) => "a halt with more non-voters than `amplify` allows",
        }
    }
}

impl Doubt {
    fn describe(&self, protocol: &Protocol) -> String {
        let story = |suspect: &Option<Suspect>| {
            suspect
                .as_ref()
                .map_or("has counts too large to run".into(), |suspect| suspect.describe(protocol))
        };
        match self {
            Self::Solver(trouble, failing) => {
                let what = match trouble {
                    Trouble::Timeout => "the time ran out".into(),
                    Trouble::Unknown => "the solver answered `unknown`".into(),
                    Trouble::Broken(deed) => format!("the solver {deed}"),
                };
                let during = failing
                    .map(|failing| format!(" while ruling out {}", failing.describe(protocol.guarantee)));
                what + &during.unwrap_or_default()
            }
            Self::Suspected(failing, suspect) => {
                let failing = failing.describe(protocol.guarantee);
                format!("{failing} was neither ruled out nor found; the suspect {}", story(suspect))
            }
            Self::Growth(suspect) => {
                format!("a fair run may grow without bound; the suspect {}", story(suspect))
            }
        }
    }
}

impl Suspect {
    fn describe(&self, protocol: &Protocol) -> String {
        let network = &protocol.network;
        let (start, end) = (protocol.name_start(&self.start), show_configuration(network, &self.end));
        if self.recurring.is_empty() {
            return format!("starts from {start} and halts in {end}");
        }
        let names = self.recurring.iter().take(LISTED).map(|&id| network.reaction(id).name.as_str());
        let names: Vec<_> = names.chain((self.recurring.len() > LISTED).then_some("...")).collect();
        format!("starts from {start}, reaches {end} and fires {} for ever", names.join(", "))
    }
}
