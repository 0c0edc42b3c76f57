//! Predicates to protocols: which construction builds the draft, and the passes that follow it.

mod amplify;
mod choices;
mod circuit;
mod compact;
mod detection;
mod draft;
mod finish;
mod margin;
mod names;
mod passes;
mod readout;
mod reference;
mod selection;
mod wire;

use self::choices::{Choices, Score};
use self::draft::Draft;
use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Epsilon, Order, Protocol};
use crate::predicate::{Class, Predicate};

/// How a network is built. A detection predicate gets a network of order log n under each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Construction {
    /// The cheapest network that crnc can find
    Compact,
    /// The construction of Condon, Emek and Harlev, as published
    Reference,
    /// For thresholds: leaves a signal in proportion to the distance from the boundary
    Margin,
}

/// What is asked of a network, besides its predicate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub construction: Construction,
    pub amplify: Option<&'a Epsilon>,
    pub fuse_inputs: bool,
    pub max_products: Option<u64>,
    pub max_reactions: usize,
}

/// The construction for a predicate whose user named none.
pub(crate) fn default_construction(predicate: &Predicate, has_concentrations: bool) -> Construction {
    if has_concentrations && margin::applies(predicate) {
        Construction::Margin
    } else {
        Construction::Compact
    }
}

/// A decider for the predicate, which does not record the predicate yet.
pub(crate) fn build(predicate: &Predicate, request: Request) -> Result<Protocol> {
    let draft = match request.construction {
        Construction::Reference => {
            let mut draft = reference::build(predicate, request.max_reactions)?;
            if request.fuse_inputs {
                passes::fuse::run(&mut draft, true);
            }
            draft
        }
        Construction::Margin if predicate.class() == Class::Semilinear => {
            request.tidied(margin::build(predicate)?)
        }
        Construction::Margin | Construction::Compact => {
            let mut plans = compact::Plans::default();
            let found = choices::cheapest(|choices| {
                let draft = request.candidate(predicate, choices, &mut plans)?;
                Some((request.score(&draft), draft))
            });
            let too_large = || {
                Diagnostic::error(
                    "the network would be past the limit of 2 million products, or of 1e37 for a coefficient",
                )
            };
            found.ok_or_else(too_large)?.1
        }
    };
    request.complete(draft, predicate)
}

impl Request<'_> {
    fn candidate(
        &self,
        predicate: &Predicate,
        choices: &mut Choices,
        plans: &mut compact::Plans,
    ) -> Option<Draft> {
        let draft = match predicate.class() {
            Class::Detection => detection::build(predicate, choices, self.amplify),
            Class::Semilinear => compact::build(predicate, choices, plans),
        };
        Some(self.tidied(draft?))
    }

    /// The amplifier for a draft. One of order log n has made its own arrangement.
    fn amplifier(&self, draft: &Draft) -> Option<&Epsilon> {
        self.amplify.filter(|_| draft.order == Order::Linear)
    }

    fn tidied(&self, mut draft: Draft) -> Draft {
        // Behind the amplifier's ignition the inputs are already copies, and free to be fused.
        let fuse_inputs = self.fuse_inputs || self.amplifier(&draft).is_some();
        passes::prune::run(&mut draft, !fuse_inputs);
        passes::fuse::run(&mut draft, fuse_inputs);
        draft
    }

    fn score(&self, draft: &Draft) -> Score {
        let narrowed = self.max_products.map(|widest| {
            let mut draft = draft.clone();
            passes::narrow::run(&mut draft, widest.into());
            draft
        });
        let draft = narrowed.as_ref().unwrap_or(draft);
        let voters = self.amplifier(draft).map_or(0, |_| draft.voters().count());
        let reactions = draft.rules.len() + voters * amplify::PER_VOTER.0;
        (
            reactions > self.max_reactions,
            draft.cost().saturating_add(voters as u128 * amplify::PER_VOTER.1),
            reactions,
        )
    }

    /// The passes that only the chosen draft goes through.
    fn complete(&self, mut draft: Draft, predicate: &Predicate) -> Result<Protocol> {
        let optimize = self.construction != Construction::Reference;
        if optimize {
            passes::merge::run(&mut draft, self.fuse_inputs);
        }
        if let Some(epsilon) = self.amplifier(&draft) {
            amplify::wrap(&mut draft, epsilon)?;
            if optimize {
                passes::inline::run(&mut draft, u128::MAX);
            }
        }
        if let Some(widest) = self.max_products {
            passes::narrow::run(&mut draft, widest.into());
            if optimize && widest > 2 {
                passes::inline::run(&mut draft, widest.into());
            }
        }
        if draft.rules.len() > self.max_reactions {
            let error = Diagnostic::error(format!(
                "the network needs {} reactions, and the limit is {}",
                draft.rules.len(),
                self.max_reactions
            ));
            return Err(error
                .help(if optimize {
                    "raise --max-reactions"
                } else {
                    "use --construction compact, or raise --max-reactions"
                })
                .into());
        }
        Ok(Protocol { amplify: self.amplify.cloned(), ..draft.finish(predicate.inputs())? })
    }
}

/// The candidate that arbitrary choices give, whatever it costs, if they give one.
#[cfg(test)]
pub(crate) fn build_arbitrary(
    predicate: &Predicate,
    request: Request,
    seed: u64,
) -> Option<Result<Protocol>> {
    let draft =
        request.candidate(predicate, &mut Choices::arbitrary(seed), &mut compact::Plans::default())?;
    Some(request.complete(draft, predicate))
}

/// The unordered pairs of numbers below `count`, equal ones included.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |u| (u..count).map(move |v| (u, v)))
}
