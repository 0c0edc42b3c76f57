//! From what a user says is in the tube to a whole start.

use num_traits::{ToPrimitive, Zero};

use super::start::NANOMOLE;
use super::{Amount, Protocol, RateScale, Setup, SpeciesId, Start, Tube};
use crate::diagnostic::{Diagnostic, Error, Result, Span};
use crate::limits;
use crate::number::{self, Rational};
use crate::syntax::assignment::{self, Value};
use crate::syntax::quote;

impl Protocol {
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
                if errors.len() >= limits::MOST_ERRORS {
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
}
