//! What is in the tube at the beginning, in counts or in concentrations.

use num_traits::ToPrimitive;

use super::{Protocol, SpeciesId};
use crate::diagnostic::{Diagnostic, Result};
use crate::number::{self, Rational};
use crate::syntax::quote;

/// Molecules in a litre at 1 nM.
pub(super) const NANOMOLE: u64 = 602_214_076_000_000;

/// How much of one species a user asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Amount {
    Count(u64),
    Nanomolar(Rational),
}

/// A whole starting configuration, fuel and context included, indexed by [`SpeciesId`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Start {
    pub counts: Vec<u64>,
}

impl Start {
    /// The number of molecules, `n`.
    pub fn size(&self) -> u128 {
        self.counts.iter().map(|&count| u128::from(count)).sum()
    }

    /// The model's volume: `n`, and 1 for an empty tube.
    pub fn volume(&self) -> f64 {
        self.size().max(1) as f64
    }

    /// The configuration, widened for running.
    pub fn configuration(&self) -> Vec<u128> {
        self.counts.iter().map(|&count| count.into()).collect()
    }
}

/// The laboratory rates that a network's constants are multiples of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RateScale {
    /// Per second.
    pub unimolecular: f64,
    /// Per molar and second.
    pub bimolecular: f64,
}

impl Default for RateScale {
    fn default() -> Self {
        Self { unimolecular: 0.01, bimolecular: 1e6 }
    }
}

impl RateScale {
    /// The factor that turns the constant of a reaction with this many reactant molecules into nM and
    /// seconds. Each reactant past the first multiplies it as the second does.
    pub fn factor(self, reactants: u128) -> f64 {
        let per_nanomolar = self.bimolecular * 1e-9;
        match reactants {
            1 => self.unimolecular,
            2 => per_nanomolar,
            _ => self.unimolecular * (per_nanomolar / self.unimolecular).powf(reactants as f64 - 1.0),
        }
    }
}

/// A start in concentrations.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tube {
    /// Indexed by [`SpeciesId`], with the reference and the fuel filled in.
    pub nanomolar: Vec<Rational>,
    pub scale: RateScale,
    /// The volume in litres, and the counts that it gives.
    pub volume: Option<(f64, Start)>,
}

impl Tube {
    /// The fuel of a start that does not name it: little, so that it does not show in bulk.
    pub fn default_fuel() -> Rational {
        number::integer(1) / number::integer(10)
    }

    /// The molecules that 1 nM is in this volume.
    pub fn molecules_per_nanomolar(&self) -> Option<f64> {
        self.volume.as_ref().map(|(litres, _)| litres * NANOMOLE as f64)
    }

    /// The concentrations in nM, for computing.
    pub fn concentrations(&self) -> Vec<f64> {
        self.nanomolar.iter().map(number::approximate).collect()
    }

    /// Counts in the same proportions, on which a predicate over concentrations has the same value.
    pub fn proportions(&self) -> Option<Vec<u64>> {
        let scale = self
            .nanomolar
            .iter()
            .fold(1.into(), |scale, amount| num_integer::lcm(scale, amount.denom().clone()));
        self.nanomolar.iter().map(|amount| (amount * &scale).to_integer().to_u64()).collect()
    }
}

/// A start of either kind.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Setup {
    Counts(Start),
    Tube(Tube),
}

impl Setup {
    /// The start in counts, which concentrations have only with a volume.
    pub fn counts(&self) -> Result<&Start> {
        match self {
            Self::Counts(start) | Self::Tube(Tube { volume: Some((_, start)), .. }) => Ok(start),
            Self::Tube(_) => Err(Diagnostic::error("this needs counts, and the start is in concentrations")
                .help("give --volume, such as 1pL or 100uL, or name the counts, the reference's too")
                .into()),
        }
    }
}

impl Protocol {
    /// The species that a start may name: the inputs and the fuel, or all where no input is declared.
    pub(crate) fn startable(&self) -> Vec<SpeciesId> {
        if self.inputs.is_empty() && self.fuel.is_none() {
            return self.network.species_ids().collect();
        }
        self.inputs.iter().copied().chain(self.fuel).collect()
    }

    /// The start with these counts, one molecule of fuel unless it is among them, and the context.
    pub(crate) fn start_with(&self, given: impl IntoIterator<Item = (SpeciesId, u64)>) -> Start {
        let mut counts = vec![0; self.network.species().len()];
        for (species, count) in self.fuel.map(|fuel| (fuel, 1)).into_iter().chain(given) {
            counts[species.index()] = count;
        }
        for &(species, count) in &self.context {
            counts[species.index()] += count;
        }
        Start { counts }
    }

    /// What `--input` would say to give this start: the startable species, without the context.
    /// Where any species may start, those with a count of 0 are left out.
    pub(crate) fn given(&self, start: &Start) -> Vec<(SpeciesId, u64)> {
        let mut counts = start.counts.clone();
        for &(species, count) in &self.context {
            counts[species.index()] -= count;
        }
        let declared = !self.inputs.is_empty() || self.fuel.is_some();
        let counted = self.startable().into_iter().map(|species| (species, counts[species.index()]));
        counted.filter(|&(_, count)| declared || count > 0).collect()
    }

    /// A start for use in a sentence.
    pub(crate) fn name_start(&self, start: &Start) -> String {
        Some(self.show_start(start))
            .filter(|text| !text.is_empty())
            .unwrap_or_else(|| "the empty input".into())
    }

    /// A start as `--input` takes it: `x=3,y=2,F=1`.
    pub(crate) fn show_start(&self, start: &Start) -> String {
        let entry = |(species, count)| format!("{}={count}", quote(self.network.name(species)));
        self.given(start).into_iter().map(entry).collect::<Vec<_>>().join(",")
    }
}
