//! What a library user can do with a [`Protocol`].

use crate::analysis::verify::{self, Fairness, Outcome, Verifier};
use crate::compile::source;
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::formats::{self, Format};
use crate::limits;
use crate::network::{Protocol, RateScale, ReactionId};

/// What a search of every order of events found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Every fair run finishes rightly.
    Correct,
    /// Some fair run does not. The text describes one, which has been replayed.
    Incorrect(String),
    /// The search ran out of its budget of configurations (10 million), memory or work.
    Inconclusive,
}

impl Protocol {
    /// Reads a network. [`Format::Dot`] cannot be read.
    pub fn read(text: &str, format: Format) -> Result<Self> {
        formats::read(&source("<network>", text, limits::NETWORK)?, format, &[], &mut Vec::new())
    }

    /// Writes the network. A format that needs a start gets the network's own, or a small example.
    pub fn write(&self, format: Format) -> Result<String> {
        formats::write(self, format, None, &mut Vec::new())
    }

    /// The names of the species.
    pub fn species(&self) -> impl ExactSizeIterator<Item = &str> {
        self.network.species().iter().map(String::as_str)
    }

    /// The reactions, as in a `.crn` file: `x + y -> F`.
    pub fn reactions(&self) -> impl ExactSizeIterator<Item = String> {
        (0..self.network.reactions.len() as u32).map(|index| self.network.show_reaction(ReactionId(index)))
    }

    /// Checks every order of events from a start such as `x=3,y=2`, against the network's own guarantee.
    pub fn verify(&self, start: &str, fairness: Fairness) -> Result<Verdict> {
        let verifier = Verifier::new(self)?;
        let setup = self.setup(
            &self.parse_start(&Source::new("<start>", start).whole())?,
            RateScale::default(),
            None,
        )?;
        let start = setup.counts()?;
        if !self.admits(&start.counts) {
            return Err(Diagnostic::error("this start does not meet the network's `require`").into());
        }
        let options = verify::Options {
            fairness,
            guarantee: self.guarantee,
            reduce: true,
            max_configurations: limits::CONFIGURATIONS,
        };
        Ok(match verifier.verify(start, options).outcome {
            Outcome::Correct => Verdict::Correct,
            Outcome::Incorrect(found) => Verdict::Incorrect(found.explain(self, fairness, self.guarantee)),
            Outcome::Inconclusive => Verdict::Inconclusive,
        })
    }
}
