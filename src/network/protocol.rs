//! A network together with its starts, its goal and its runtime policy.

use std::fmt;

use super::{Amount, Epsilon, Molecules, Network, ReactionId, SpeciesId};
use crate::diagnostic::{Diagnostic, Result};
use crate::number::Rational;
use crate::spec::Spec;
use crate::syntax::quote;

/// When a run has finished.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Guarantee {
    /// The goal is met and no reaction changes the configuration.
    #[default]
    Halting,
    /// The goal is met, now and in everything that can follow.
    Stable,
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Halting => "halting",
            Self::Stable => "stable",
        })
    }
}

/// The adversarial runtime that a construction promises under its policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// Halts in order log n.
    Logarithmic,
    /// Halts in order n.
    Linear,
    /// Stabilizes in order n, and halts in O(n log n).
    Linearithmic,
}

/// One stage of a policy. The targets are the first stage that has an applicable reaction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stage {
    pub name: String,
    pub targets: Vec<ReactionId>,
}

/// A [`Spec`] whose variables are species.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    pub spec: Spec,
    /// The species of each of the spec's variables.
    pub species: Vec<SpeciesId>,
}

impl Condition {
    pub fn bind(spec: Spec, network: &Network) -> Result<Self> {
        let find = |name: &str| {
            network.find(name).ok_or_else(|| {
                Diagnostic::error(format!("there is no species `{}`", quote(name)))
                    .suggest(name, network.species().iter().map(String::as_str))
            })
        };
        let species = spec
            .variables
            .iter()
            .map(|variable| find(&variable.name))
            .collect::<std::result::Result<_, _>>()?;
        Ok(Self { spec, species })
    }

    /// The value in configuration `now` of a run that began in `start`.
    pub fn holds(&self, start: &[u64], now: &[u128]) -> bool {
        self.evaluate(
            |species, initial| if initial { start[species.index()].into() } else { now[species.index()] },
        )
    }

    /// The value where every name is a starting count.
    pub fn holds_at_start(&self, start: &[u64]) -> bool {
        self.evaluate(|species, _| start[species.index()].into())
    }

    fn evaluate(&self, count: impl Fn(SpeciesId, bool) -> u128) -> bool {
        let variables = self.spec.variables.iter().zip(&self.species);
        let counts: smallvec::SmallVec<[u128; 8]> =
            variables.map(|(variable, &species)| count(species, variable.initial)).collect();
        self.spec.holds(&counts)
    }
}

/// A reaction network with what it is for: its inputs, voters, predicate and runtime policy.
///
/// Only the reactions are required. A protocol without a goal can be simulated and converted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Protocol {
    pub(crate) name: Option<String>,
    pub(crate) network: Network,
    pub(crate) inputs: Vec<SpeciesId>,
    pub(crate) fuel: Option<SpeciesId>,
    pub(crate) context: Molecules,
    /// What a decider decides, over the starting counts. Never together with `goal`.
    pub(crate) predicate: Option<Condition>,
    pub(crate) yes: Vec<SpeciesId>,
    pub(crate) no: Vec<SpeciesId>,
    /// A condition on the final counts.
    pub(crate) goal: Option<Condition>,
    /// Which starts count.
    pub(crate) require: Option<Condition>,
    pub(crate) guarantee: Guarantee,
    /// Disjoint stages. A reaction in none is never a target.
    pub(crate) policy: Vec<Stage>,
    /// The start to use when none is given, without the context.
    pub(crate) start: Option<Vec<(SpeciesId, Amount)>>,
    /// The largest fraction of molecules that do not vote at the halt.
    pub(crate) amplify: Option<Epsilon>,
    /// The input that stands for concentrations, and its amount in nM.
    pub(crate) reference: Option<(SpeciesId, Rational)>,
    pub(crate) order: Option<Order>,
    /// The yes-voter and the no-voter that can be read in bulk.
    pub(crate) signals: Option<(SpeciesId, SpeciesId)>,
}

/// What the runs from one start have to reach.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal<'a> {
    Vote(bool),
    Counts(&'a Condition),
}

impl Protocol {
    /// Refuses a protocol that does not say what it should do.
    pub(crate) fn need_goal(&self) -> Result<()> {
        let missing = match (&self.predicate, &self.goal) {
            (None, None) => "the network does not say what it should do",
            (Some(_), _) if self.yes.is_empty() && self.no.is_empty() => {
                "the network has a predicate but no voters"
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::error(missing)
            .help("give --inputs with --predicate, --yes and --no, or with --goal; or write them in the file, as in `#: yes A`")
            .into())
    }

    /// The goal of the runs from `start`; `None` where [`Self::need_goal`] refuses.
    pub(crate) fn goal_from(&self, start: &[u64]) -> Option<Goal<'_>> {
        match &self.predicate {
            Some(predicate) => Some(Goal::Vote(predicate.holds_at_start(start))),
            None => self.goal.as_ref().map(Goal::Counts),
        }
    }

    /// The vote of a configuration: `None` unless it has voters of exactly one side.
    pub(crate) fn vote(&self, counts: &[u128]) -> Option<bool> {
        let has = |voters: &[SpeciesId]| voters.iter().any(|voter| counts[voter.index()] > 0);
        let yes = has(&self.yes);
        (yes != has(&self.no)).then_some(yes)
    }

    pub(crate) fn meets(&self, goal: Goal<'_>, start: &[u64], now: &[u128]) -> bool {
        match goal {
            Goal::Vote(expected) => self.vote(now) == Some(expected),
            Goal::Counts(condition) => condition.holds(start, now),
        }
    }

    /// Whether the share of non-voters in a halted configuration is within the promised EPS.
    pub(crate) fn keeps_amplification(&self, counts: &[u128]) -> bool {
        self.amplify.as_ref().is_none_or(|Epsilon(epsilon)| {
            let all: num_bigint::BigInt = counts.iter().copied().sum();
            let voters: num_bigint::BigInt =
                self.yes.iter().chain(&self.no).map(|voter| counts[voter.index()]).sum();
            (&all - voters) * epsilon.denom() <= all * epsilon.numer()
        })
    }

    /// The reactions that are in no stage.
    pub(crate) fn unstaged(&self) -> Vec<ReactionId> {
        let mut is_staged = vec![false; self.network.reactions.len()];
        self.policy.iter().flat_map(|stage| &stage.targets).for_each(|id| is_staged[id.index()] = true);
        self.network.reaction_ids().filter(|id| !is_staged[id.index()]).collect()
    }

    /// Whether `require` admits this start.
    pub(crate) fn admits(&self, start: &[u64]) -> bool {
        self.require.as_ref().is_none_or(|require| require.holds_at_start(start))
    }
}
