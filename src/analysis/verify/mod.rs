//! Every order of events, from given starts.

use crate::diagnostic::Result;
use crate::network::{Guarantee, Protocol, ReactionId, Start};

/// Which infinite runs count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Fairness {
    /// No reaction stays applicable for ever without firing.
    #[default]
    Weak,
    /// Whatever stays reachable is reached.
    Strong,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub fairness: Fairness,
    pub guarantee: Guarantee,
    pub reduce: bool,
    pub max_configurations: u64,
}

/// A fair run that never finishes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Counterexample {
    pub start: Start,
    /// Each step, and how many times in a row it fires.
    pub prefix: Vec<(ReactionId, u128)>,
    /// A closed walk from the end of the prefix. Empty for a wrong halt.
    pub cycle: Vec<ReactionId>,
}

impl Counterexample {
    /// Runs it again with nothing but the definition of a step, and says whether it is one.
    pub fn replays(&self, _protocol: &Protocol, _fairness: Fairness, _guarantee: Guarantee) -> bool {
        todo!()
    }

    /// The trouble, for a person.
    pub fn explain(&self, _protocol: &Protocol, _fairness: Fairness, _guarantee: Guarantee) -> String {
        todo!()
    }

    /// The value of the `counterexample` key in JSON output.
    pub fn to_json(&self, _protocol: &Protocol) -> serde_json::Value {
        todo!()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Correct,
    /// It has been replayed.
    Incorrect(Counterexample),
    /// The budget ran out.
    Inconclusive,
}

#[derive(Clone, Debug)]
pub(crate) struct Verification {
    pub outcome: Outcome,
    pub configurations: u64,
}

/// A protocol, prepared once for checking from many starts.
pub(crate) struct Verifier<'a> {
    protocol: &'a Protocol,
}

impl<'a> Verifier<'a> {
    pub fn new(protocol: &'a Protocol) -> Result<Self> {
        protocol.need_goal()?;
        Ok(Self { protocol })
    }

    pub fn verify(&self, _start: &Start, _options: Options) -> Verification {
        todo!()
    }
}

/// Every admitted start with exactly `size` input and fuel molecules, in a fixed order.
pub(crate) fn starts_of_size(_protocol: &Protocol, _size: u64) -> impl Iterator<Item = Start> {
    std::iter::empty()
}
