//! What a network's guarantee is worth at laboratory concentrations.

use num_traits::Signed;

use crate::diagnostic::{Diagnostic, Result};
use crate::network::{Condition, Protocol, Setup, SpeciesId, Tube};
use crate::number::{self, Rational};
use crate::spec::{Formula, Relation, Term};
use crate::syntax::quote;

/// The ways in which a predicate can turn on single molecules.
#[derive(Default)]
struct Reliance {
    /// The largest constant that is a count, without its sign; 0 if there is none.
    count: Rational,
    remainder: bool,
    equality: bool,
    presence: bool,
}

/// What a user who starts this network in concentrations should know.
pub(crate) fn warnings(protocol: &Protocol, tube: &Tube) -> Vec<Diagnostic> {
    let reliance = protocol.predicate.as_ref().map(Reliance::of).unwrap_or_default();
    let warn = |cause: &str, fix: &str| {
        Diagnostic::warning(format!("the network relies on single molecules: {cause}")).help(fix)
    };
    let mut warnings = Vec::new();
    if reliance.count.is_positive() {
        let cause = format!(
            "its constant {} is a count, and 1 nM in 100 µL is 6e10 molecules",
            number::show(&reliance.count)
        );
        warnings.push(warn(
            &cause,
            "give the constant a unit, as in `x >= 10 nM`, or compare with a control species",
        ));
    }
    if reliance.remainder {
        warnings.push(warn(
            "one more of them changes a remainder",
            "no concentration has a remainder; write a range, as in `10 nM <= x <= 30 nM`",
        ));
    }
    if reliance.equality {
        warnings.push(warn(
            "one more of them breaks an equality",
            "write a tolerance, as in `abs(x - y) <= 2 nM`",
        ));
    }
    if reliance.presence && protocol.signals.is_some() {
        warnings.push(warn(
            "a sample without an input lies on the boundary of `present` and `absent`, and gives no signal",
            "compare with a small amount, as in `y >= 1 nM` or `y < 1 nM`",
        ));
    }
    let is_decider = protocol.predicate.is_some() && !protocol.network.reactions.is_empty();
    if warnings.is_empty() && is_decider && protocol.signals.is_none() {
        let cause = "the network names no signals, so its answer may be a single molecule, \
                     which no plate reader sees";
        let fix = "compile its predicate with --construction margin; \
                   if two voters do stay in bulk, name them with --signals";
        warnings.push(Diagnostic::warning(cause).help(fix));
    }
    warnings.extend(too_much_fuel(protocol, tube));
    warnings.extend(too_coarse(protocol, tube));
    warnings
}

/// Fuel that has not yet met other fuel shows in the signals, so there must be little beside the inputs.
fn too_much_fuel(protocol: &Protocol, tube: &Tube) -> Option<Diagnostic> {
    let fuel = protocol.fuel.filter(|_| protocol.signals.is_some())?;
    let largest = protocol.inputs.iter().map(|input| &tube.nanomolar[input.index()]).max()?;
    let amount = &tube.nanomolar[fuel.index()];
    (largest.is_positive() && amount * number::integer(5) > *largest).then(|| {
        let (name, little) = (quote(protocol.network.name(fuel)), largest / number::integer(100));
        Diagnostic::warning(format!(
            "the fuel, at {} nM, is not small beside the inputs, and may hide the signals",
            number::show(amount)
        ))
        .help(format!("name less of it in the start, such as {name}={}nM", number::approximate(&little)))
    })
}

/// In a very small volume, rounding to whole molecules makes a different sample.
fn too_coarse(protocol: &Protocol, tube: &Tube) -> Option<Diagnostic> {
    let (_, start) = tube.volume.as_ref()?;
    let exact = |species: SpeciesId| {
        Some(number::approximate(&tube.nanomolar[species.index()]) * tube.molecules_per_nanomolar()?)
    };
    let is_off = |species: &SpeciesId| {
        exact(*species)
            .is_some_and(|exact| (exact - start.counts[species.index()] as f64).abs() > exact / 100.0)
    };
    let species =
        protocol.network.species_ids().filter(|&species| Some(species) != protocol.fuel).find(is_off)?;
    let name = quote(protocol.network.name(species));
    let warning = Diagnostic::warning(format!(
        "in this volume `{name}` is {:.2} molecules, so the start is rounded to {}",
        exact(species)?,
        protocol.name_start(start)
    ));
    Some(warning.help("the answer is for those counts; a larger --volume keeps the proportions"))
}

/// The value of a predicate on a start of either kind. Concentrations without a volume are taken in a
/// tube so large that a small count in the predicate is as nothing beside any of them.
pub(crate) fn value(predicate: &Condition, setup: &Setup) -> Result<bool> {
    const SMALL_COUNT: u32 = 1000;
    const LARGE_TUBE: u128 = 10u128.pow(19);
    if let Setup::Tube(tube @ Tube { volume: None, .. }) = setup
        && let Reliance { count, remainder: false, .. } = Reliance::of(predicate)
        && count <= number::integer(SMALL_COUNT)
        && let Some(proportions) = tube.proportions()
    {
        let count = |species: &SpeciesId| u128::from(proportions[species.index()]) * LARGE_TUBE;
        return Ok(predicate.spec.holds(&predicate.species.iter().map(count).collect::<Vec<_>>()));
    }
    Ok(predicate.holds_at_start(&setup.counts()?.counts))
}

impl Reliance {
    fn of(predicate: &Condition) -> Self {
        let mut reliance = Self::default();
        reliance.formula(&predicate.spec.formula);
        reliance
    }

    fn formula(&mut self, formula: &Formula) {
        match formula {
            // What a remainder is compared with is no amount, and needs no warning of its own.
            Formula::Compare(left, _, right) if has_remainder(left) || has_remainder(right) => {
                self.remainder = true
            }
            Formula::Compare(left, relation, right) => {
                self.equality |= matches!(relation, Relation::Equal | Relation::Unequal);
                self.term(left);
                self.term(right);
            }
            Formula::Congruent(..) => self.remainder = true,
            Formula::Present(_) => self.presence = true,
            _ => formula.parts().iter().for_each(|part| self.formula(part)),
        }
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Constant(count) => self.count = count.abs().max(self.count.clone()),
            _ => term.parts().iter().for_each(|part| self.term(part)),
        }
    }
}

fn has_remainder(term: &Term) -> bool {
    matches!(term, Term::Remainder(..)) || term.parts().iter().any(has_remainder)
}
