//! The exact adversarial runtime, the exact stochastic runtime, and pitfalls.
//!
//! All are computed on the full graph of a start. Times are kept in units of the volume, and
//! propensities multiplied by it, until a [`Point`] is made.

mod adversary;
mod chain;
mod graph;
mod growth;
mod iterate;
mod meter;
mod pitfall;
mod policy;
mod rounds;
mod series;

pub(crate) use growth::Growth;
pub(crate) use policy::{MOST_TARGET_SETS, Policy};
pub(crate) use series::{Series, Starts};

use super::explore::{Budget, Limit};
use super::verify::{self, Counterexample, Fairness, Outcome, Verifier};
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{self, Guarantee, Protocol, ReactionId, SpeciesId, Start};
use adversary::Adversary;
use graph::{Graph, Kinetics};
use meter::Meter;
use rounds::Rounds;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// `None` is the declared policy if there is one, else the optimal one if affordable, else the escaping one.
    pub policy: Option<Policy>,
    pub guarantee: Guarantee,
    /// Whether the adversary may skip ahead at the beginning of a round.
    pub skip: bool,
    /// Whether to keep the worst run.
    pub worst_run: bool,
    /// For one start. Several together get a few times its work.
    pub budget: Budget,
}

impl Options {
    /// The protocol's own policy and guarantee.
    pub fn of(protocol: &Protocol, budget: Budget) -> Self {
        Self { policy: None, guarantee: protocol.guarantee, skip: true, worst_run: false, budget }
    }

    /// The question that a start must pass before it has a runtime.
    pub fn verification(&self) -> verify::Options {
        let (guarantee, max_configurations) = (self.guarantee, self.budget.configurations);
        verify::Options { fairness: Fairness::Weak, guarantee, reduce: true, max_configurations }
    }
}

/// The runtimes from one start.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub start: Start,
    pub configurations: u64,
    /// Infinite if it is unbounded.
    pub adversarial: f64,
    /// Infinite if it is past the range of a float.
    pub stochastic: f64,
    /// The least `s` for which there is an s-pitfall. `None` if the start is already finished.
    pub pitfall: Option<f64>,
    /// Empty unless asked for. An unbounded run stops with a round that ends where one has begun.
    pub worst_run: Vec<Round>,
}

/// The species that are present, and their counts.
pub(crate) type Contents = Vec<(SpeciesId, u128)>;

#[derive(Clone, Debug)]
pub(crate) struct Round {
    /// The effective configuration, if the adversary skips ahead to it.
    pub skips_to: Option<Contents>,
    /// The stage's place in the declared policy.
    pub stage: Option<usize>,
    /// The targets that are applicable in the effective configuration.
    pub targets: Vec<ReactionId>,
    pub cost: f64,
    /// The step that ends the round, unless it is void.
    pub last_step: Option<ReactionId>,
    pub ends_in: Contents,
}

/// Why a start has no [`Point`].
#[derive(Clone, Debug)]
pub(crate) enum Stop {
    /// The protocol is wrong on it under weak fairness.
    Incorrect(Counterexample),
    Exhausted(Limit),
    /// The optimal policy has more than [`MOST_TARGET_SETS`] to try.
    TooManyTargetSets,
    /// The starts before it took all the work that a series may.
    SeriesExhausted,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Exhausted(limit)
    }
}

/// A protocol, prepared once for timing from many starts.
pub(crate) struct Timer<'a> {
    protocol: &'a Protocol,
    verifier: Verifier<'a>,
    kinetics: Kinetics,
}

impl<'a> Timer<'a> {
    pub fn new(protocol: &'a Protocol) -> Result<Self> {
        let network = &protocol.network;
        let reactants = |id| network::size(&network.reaction(id).reactants);
        if let Some(id) = network.reaction_ids().find(|&id| !matches!(reactants(id), 1 | 2)) {
            let (name, reaction) = (&network.reaction(id).name, network.show_reaction(id));
            let error = Diagnostic::error(format!("{name} (`{reaction}`) has {} reactants", reactants(id)))
                .note("the runtime is defined for reactions with one or two")
                .help("`crnc simulate` times any network");
            return Err(error.into());
        }
        // Beyond this, sums of propensities or of times could pass what a float holds.
        let is_extreme = |id| network.reaction(id).rate.is_some_and(|rate| !(1e-100..=1e100).contains(&rate));
        if let Some(id) = network.reaction_ids().find(|&id| is_extreme(id)) {
            let (name, reaction) = (&network.reaction(id).name, network.show_reaction(id));
            let error = Diagnostic::error(format!(
                "the rate of {name} (`{reaction}`) is not between 1e-100 and 1e100"
            ));
            return Err(error
                .help("scale all the rates by one factor; the times scale by its inverse")
                .into());
        }
        Ok(Self { protocol, verifier: Verifier::new(protocol)?, kinetics: Kinetics::new(network) })
    }

    pub fn verifier(&self) -> &Verifier<'a> {
        &self.verifier
    }

    /// The runtimes from one start under one policy, and the work that they took.
    fn measure(
        &self,
        start: &Start,
        policy: Policy,
        options: Options,
    ) -> (std::result::Result<Point, Stop>, u64) {
        let checked =
            self.verifier.within(start, options.verification(), self.verifier.paced(options.budget));
        let mut meter = Meter::new(options.budget);
        let point = match (checked.outcome, checked.limit) {
            (Outcome::Correct, _) => self.measure_correct(start, policy, options, &mut meter),
            (Outcome::Incorrect(found), _) => Err(Stop::Incorrect(found)),
            (Outcome::Inconclusive, limit) => Err(limit.unwrap_or(Limit::Work).into()),
        };
        (point, checked.work + meter.work())
    }

    fn measure_correct(
        &self,
        start: &Start,
        policy: Policy,
        options: Options,
        meter: &mut Meter,
    ) -> std::result::Result<Point, Stop> {
        let (graph, mut space) = Graph::explore(self, start, options, meter)?;
        let rounds = Rounds::under(policy, self.protocol, &graph, meter)?;
        let adversary = Adversary::play(&graph, &rounds, options.skip, meter)?;
        let steps = |id| graph.steps(id).iter().map(|edge| (Some(edge.target), edge.strength));
        let times = chain::absorption_times(graph.len(), graph.unfinished_components(), steps, meter)?;
        let volume = start.volume();
        let worst_run =
            if options.worst_run { adversary.worst_run(&mut space, volume, meter)? } else { Vec::new() };
        Ok(Point {
            start: start.clone(),
            configurations: graph.len() as u64,
            adversarial: adversary.runtime() * volume,
            stochastic: times[0] * volume,
            pitfall: pitfall::least(&graph),
            worst_run,
        })
    }
}
