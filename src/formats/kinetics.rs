//! Between our rate constants, which hold in a volume of `n`, and those of other tools.
//!
//! The arithmetic is exact, so that a constant that is written and read again is the same constant.

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::cursor::Step;
use super::draft::{self, Draft};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::network::{self, Amount, RateScale, Reaction, SpeciesId};
use crate::number::{self, Rational, integer};
use crate::syntax::quote;

/// The most reactant molecules of a reaction whose constant is converted. Visual DSD computes the
/// factorial of a coefficient in 32 bits.
const MOST_REACTANTS: u128 = 12;

/// The number of reactant molecules.
pub(super) fn molecularity(reactants: &[(SpeciesId, u64)]) -> Step<i32> {
    match network::size(reactants) {
        size @ ..=MOST_REACTANTS => Ok(size as i32),
        _ => Err(Diagnostic::error(format!(
            "a reaction with more than {MOST_REACTANTS} reactant molecules has no rate law in this format"
        ))),
    }
}

/// The ways to order the identical reactants of a reaction.
pub(super) fn orderings(reaction: &Reaction) -> Step<Rational> {
    molecularity(&reaction.reactants)?;
    Ok(integer(reaction.reactants.iter().flat_map(|&(_, count)| 1..=count).product::<u64>()))
}

/// A decimal number, with or without a sign.
pub(super) fn signed(text: &str) -> Option<Rational> {
    let text = text.trim();
    let size = number::parse_decimal(text.strip_prefix(['+', '-']).unwrap_or(text)).ok()?;
    Some(if text.starts_with('-') { -size } else { size })
}

/// The shortest decimal that stands for a float.
pub(super) fn decimal(value: f64) -> Option<Rational> {
    signed(&format!("{value:e}"))
}

/// A result of a file's arithmetic, rounded once it grows long. `None` beyond the range of floats.
pub(super) fn bounded(value: Rational) -> Option<Rational> {
    const MOST_BITS: u64 = 1200;
    if value.numer().bits() + value.denom().bits() <= MOST_BITS {
        return Some(value);
    }
    decimal(Some(number::approximate(&value)).filter(|near| near.is_normal())?)
}

pub(super) fn quotient(above: Rational, below: &Rational) -> Option<Rational> {
    if below.is_zero() { None } else { bounded(above / below) }
}

pub(super) fn power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    match exponent.to_i32().filter(|small| exponent.is_integer() && small.unsigned_abs() <= 24) {
        Some(small) if !base.is_zero() => bounded(base.pow(small)),
        _ => decimal(number::approximate(base).powf(number::approximate(exponent))),
    }
}

/// [`RateScale::factor`], exactly.
pub(super) fn tube_factor(scale: RateScale, reactants: i32) -> Rational {
    let [uni, bi] =
        [scale.unimolecular, scale.bimolecular].map(|rate| decimal(rate).unwrap_or_else(Rational::one));
    (bi / integer(1_000_000_000) / &uni).pow(reactants - 1) * uni
}

/// What a file's amounts and constants are in.
pub(super) enum Units {
    /// Molecules. A constant times the falling factorials of the counts is the propensity.
    Counts,
    /// A concentration of this many nM, and a time of this many seconds.
    Concentrations { nanomolar: Rational, seconds: Rational },
}

impl Units {
    pub fn nanomolar_and_seconds() -> Self {
        Self::Concentrations { nanomolar: Rational::one(), seconds: Rational::one() }
    }
}

/// Gives the draft the file's amounts as its start, unless there are none.
pub(super) fn import_amounts(
    draft: &mut Draft,
    amounts: &[(SpeciesId, Rational)],
    units: &Units,
) -> Step<()> {
    let convert = |(species, amount): &(SpeciesId, Rational)| {
        let converted = match units {
            _ if amount.is_zero() => Some(Amount::Count(0)),
            _ if amount.is_negative() => None,
            Units::Counts => amount.to_u64().filter(|&count| count <= limits::CONSTANT).map(Amount::Count),
            Units::Concentrations { nanomolar, .. } => Some(number::approximate(&(amount * nanomolar)))
                .filter(|near| (1e-100..=limits::CONSTANT as f64).contains(near))
                .and_then(decimal)
                .map(Amount::Nanomolar),
        };
        let name = || quote(draft.network().name(*species));
        let refuse =
            || Diagnostic::error(format!("the initial amount of `{}` is not between 0 and 1e18", name()));
        Ok((*species, converted.ok_or_else(refuse)?))
    };
    draft.initial =
        Some(amounts.iter().map(convert).collect::<Step<Vec<_>>>()?).filter(|all| !all.is_empty());
    Ok(())
}

/// Gives each reaction the rate at which it behaves, from the draft's start, as under the file's constant.
pub(super) fn import_constants(
    draft: &mut Draft,
    constants: impl IntoIterator<Item = Option<Rational>>,
    units: &Units,
) -> Step<()> {
    let count =
        |(_, amount): &(_, Amount)| if let Amount::Count(count) = amount { u128::from(*count) } else { 0 };
    let volume = integer(draft.initial.iter().flatten().map(count).sum::<u128>().max(1));
    let factor = |reactants: i32| match units {
        Units::Counts => volume.pow(reactants - 1),
        Units::Concentrations { nanomolar, seconds } => {
            nanomolar.pow(1 - reactants) / seconds / tube_factor(RateScale::default(), reactants)
        }
    };
    let factors: Vec<_> = (0..=MOST_REACTANTS as i32).map(factor).collect();
    let defaults = draft.network().default_rates();
    for (id, constant) in draft.network().reaction_ids().zip(constants) {
        let Some(constant) = constant else { continue };
        let network = &mut draft.protocol.network;
        let rate = molecularity(&network.reaction(id).reactants)
            .map(|reactants| number::approximate(&(constant * &factors[reactants as usize])))
            .and_then(|rate| draft::usable_rate(rate).map(|()| rate))
            .map_err(|error| error.note(format!("the reaction is {}", network.show_reaction(id))))?;
        // A default such as 1/3 may have lost its last digit on the way out.
        let is_default = (rate / defaults[id.index()] - 1.0).abs() < 4.0 * f64::EPSILON;
        network.reactions[id.index()].rate = (!is_default).then_some(rate);
    }
    Ok(())
}
