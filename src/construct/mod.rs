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
pub(crate) use self::finish::fuel_name;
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
            let mut draft = reference::build(predicate, request)?;
            if request.fuse_inputs {
                passes::fuse::run(&mut draft, true);
            }
            draft
        }
        Construction::Margin if predicate.class() == Class::Semilinear => {
            request.tidied(margin::build(predicate)?)
        }
        Construction::Margin | Construction::Compact => {
            let mut family = Family::of(predicate, request)?;
            let found = choices::cheapest(|choices| {
                let draft = family.candidate(request, choices)?;
                Some((request.score(&draft), draft))
            });
            found.ok_or_else(|| Diagnostic::error("the network would be past the limit of 2 million products, or of 1e37 for a coefficient"))?.1
        }
    };
    request.complete(draft, predicate)
}

/// The candidates for one predicate, and what they have in common.
enum Family<'a> {
    Detection(detection::Logic<'a>),
    Compact(&'a Predicate, compact::Plans),
}

impl<'a> Family<'a> {
    fn of(predicate: &'a Predicate, request: Request) -> Result<Self> {
        Ok(match predicate.class() {
            Class::Semilinear => Self::Compact(predicate, compact::Plans::default()),
            Class::Detection => {
                let logic = detection::Logic::of(predicate, request.max_reactions);
                Self::Detection(
                    logic.ok_or_else(|| request.too_many(format!("over {}", request.max_reactions)))?,
                )
            }
        })
    }

    fn candidate(&mut self, request: Request, choices: &mut Choices) -> Option<Draft> {
        let draft = match self {
            Self::Detection(logic) => detection::build(logic, choices, request.amplify),
            Self::Compact(predicate, plans) => compact::build(predicate, choices, plans),
        };
        Some(request.tidied(draft?))
    }
}

impl Request<'_> {
    fn too_many(&self, reactions: impl std::fmt::Display) -> Diagnostic {
        let limit = format!("needs {reactions} reactions, and the limit is {}", self.max_reactions);
        match self.construction {
            Construction::Reference => Diagnostic::error(format!("the reference construction {limit}"))
                .help("use --construction compact, whose size grows only with the digits of the constants, or raise --max-reactions"),
            _ => Diagnostic::error(format!("the network {limit}")).help("raise --max-reactions"),
        }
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
            return Err(self.too_many(draft.rules.len()).into());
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
    let draft = Family::of(predicate, request).ok()?.candidate(request, &mut Choices::arbitrary(seed))?;
    Some(request.complete(draft, predicate))
}

/// The unordered pairs of numbers below `count`, equal ones included.
fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |u| (u..count).map(move |v| (u, v)))
}
