//! What is in the tube at the beginning, in counts or in concentrations.

use num_traits::{ToPrimitive, Zero};

use super::{Protocol, SpeciesId};
use crate::diagnostic::{Diagnostic, Error, Result, Span};
use crate::limits;
use crate::number::{self, Rational};
use crate::syntax::assignment::{self, Value};
use crate::syntax::quote;

/// Molecules in a litre at 1 nM.
const NANOMOLE: u64 = 602_214_076_000_000;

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
                .help("give --volume, such as 1fL or 100uL, or name the counts, the reference's too")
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

    /// Reads a start as `--input` takes it, ranges included.
    pub(crate) fn parse_values(&self, text: &Span) -> Result<Vec<(SpeciesId, Value, Span)>> {
        let startable = self.startable();
        let mut allowed = vec![false; self.network.species().len()];
        startable.iter().for_each(|species| allowed[species.index()] = true);
        let mut named: Vec<Option<Span>> = vec![None; allowed.len()];
        let (mut values, mut errors) = (Vec::new(), Vec::new());
        for entry in assignment::parse(text)? {
            let name = quote(&entry.name);
            let Some(species) = self.network.find(&entry.name).filter(|species| allowed[species.index()])
            else {
                let names = || startable.iter().map(|&species| self.network.name(species));
                let listed: Vec<_> =
                    names().take(12).map(quote).chain((startable.len() > 12).then(|| "...".into())).collect();
                let error = Diagnostic::error(format!("there is no input `{name}`")).at(entry.name_place, "");
                errors.push(
                    error
                        .suggest(&entry.name, names())
                        .note(format!("a start may name {}", listed.join(", "))),
                );
                if errors.len() >= 10 {
                    break;
                }
                continue;
            };
            if let Some(first) = named[species.index()].replace(entry.name_place.clone()) {
                errors.push(
                    Diagnostic::error(format!("`{name}` is given twice"))
                        .at(entry.name_place, "again")
                        .at(first, "first"),
                );
            } else if self.fuel == Some(species)
                && matches!(entry.value, Value::Count(0) | Value::Range(0, _))
            {
                let error = Diagnostic::error("a start needs at least one molecule of fuel")
                    .at(entry.value_place, "");
                errors.push(error.help(format!("leave `{name}` out, or give 1 or more")));
            } else {
                values.push((species, entry.value, entry.value_place));
            }
        }
        if errors.is_empty() { Ok(values) } else { Err(Error(errors)) }
    }

    /// Reads one start, all in counts or all in concentrations.
    pub(crate) fn parse_start(&self, text: &Span) -> Result<Vec<(SpeciesId, Amount)>> {
        let values = self.parse_values(text)?;
        let place_of = |wanted: fn(&Value) -> bool| {
            values.iter().find(|entry| wanted(&entry.1)).map(|entry| entry.2.clone())
        };
        if let (Some(count), Some(concentration)) = (
            place_of(|value| matches!(value, Value::Count(1..))),
            place_of(|value| matches!(value, Value::Nanomolar(_))),
        ) {
            let error = Diagnostic::error("a start mixes counts and concentrations")
                .at(count, "a count")
                .at(concentration, "a concentration");
            return Err(error.help("give every amount a unit, or none").into());
        }
        let amount = |(species, value, place)| match value {
            Value::Count(count) => Ok((species, Amount::Count(count))),
            Value::Nanomolar(amount) => Ok((species, Amount::Nanomolar(amount))),
            Value::Range(..) => Err(Diagnostic::error("only `crnc runtime` takes a range")
                .at(place, "")
                .help("give one count")
                .into()),
        };
        values.into_iter().map(amount).collect()
    }

    /// Completes a start with the fuel, the context and, in concentrations, the reference. It is in
    /// concentrations if any amount is, or if there is a volume in litres.
    pub(crate) fn setup(
        &self,
        amounts: &[(SpeciesId, Amount)],
        scale: RateScale,
        litres: Option<&Rational>,
    ) -> Result<Setup> {
        let counts = amounts.iter().map(|(species, amount)| match amount {
            Amount::Count(count) => Some((*species, *count)),
            Amount::Nanomolar(_) => None,
        });
        let counts: Option<Vec<_>> = counts.collect();
        // Nothing but zeros reads either way; a reference says which is meant.
        let blank_sample = |counts: &[(SpeciesId, u64)]| {
            counts.iter().all(|&(_, count)| count == 0) && self.reference.is_some()
        };
        let per_nanomolar = litres.map(|litres| litres * number::integer(NANOMOLE));
        let mut nanomolar = vec![Rational::zero(); self.network.species().len()];
        let uncounted = match counts.filter(|counts| !blank_sample(counts)) {
            Some(counts) if litres.is_none() => return Ok(Setup::Counts(self.start_with(counts))),
            Some(counts) => self.network.species_ids().zip(self.start_with(counts).counts).collect(),
            None => {
                let defaults = self
                    .fuel
                    .map(|fuel| (fuel, Tube::default_fuel()))
                    .into_iter()
                    .chain(self.reference.clone());
                let given = amounts.iter().map(|(species, amount)| match amount {
                    Amount::Nanomolar(amount) => (*species, amount.clone()),
                    Amount::Count(_) => (*species, Rational::zero()),
                });
                defaults.chain(given).for_each(|(species, amount)| nanomolar[species.index()] = amount);
                self.context.clone()
            }
        };
        for (species, count) in uncounted {
            let per_nanomolar = per_nanomolar.as_ref().ok_or_else(|| {
                Diagnostic::error("the network's context is in counts, and the start in concentrations")
                    .help("give --volume, such as 100uL")
            })?;
            nanomolar[species.index()] += number::integer(count) / per_nanomolar;
        }
        let volume = match (litres, per_nanomolar) {
            (Some(litres), Some(per_nanomolar)) => {
                Some((number::approximate(litres), self.counted(&nanomolar, &per_nanomolar)?))
            }
            _ => None,
        };
        Ok(Setup::Tube(Tube { nanomolar, scale, volume }))
    }

    /// Concentrations as the nearest counts.
    fn counted(&self, nanomolar: &[Rational], per_nanomolar: &Rational) -> Result<Start> {
        let count = |(species, amount): (SpeciesId, &Rational)| {
            let count = (amount * per_nanomolar)
                .round()
                .to_integer()
                .to_u64()
                .filter(|&count| count <= limits::CONSTANT);
            count.map(|count| count.max((self.fuel == Some(species)).into())).ok_or_else(|| {
                let name = quote(self.network.name(species));
                Diagnostic::error(format!("in this volume `{name}` is past the limit of 1e18 molecules"))
                    .help("take a smaller --volume")
                    .into()
            })
        };
        Ok(Start { counts: self.network.species_ids().zip(nanomolar).map(count).collect::<Result<_>>()? })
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

    /// A start as `--input` takes it: `x=3,y=2,F=1`.
    pub(crate) fn show_start(&self, start: &Start) -> String {
        let entry = |(species, count)| format!("{}={count}", quote(self.network.name(species)));
        self.given(start).into_iter().map(entry).collect::<Vec<_>>().join(",")
    }
}
