//! Concentrations become multiples of one more input, the reference.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Formula, Reference, Spec, Term, Variable, VariableId};
use crate::diagnostic::{Result, Span};
use crate::limits;
use crate::number::Rational;
use crate::syntax::past_limit;

/// Until the reference is chosen, a concentration is its amount in nM times this variable.
pub(super) const NANOMOLAR: VariableId = VariableId(u32::MAX);

/// Adds the reference as the last input, if any concentration is not zero. Its amount is the largest
/// that divides every concentration, so that its coefficients are whole and as small as can be, and
/// no other coefficient changes.
pub(super) fn introduce(spec: &mut Spec, place: &Span) -> Result<Option<Reference>> {
    let mut nanomolar = Rational::zero();
    let is_in_limit = |amount: &Rational| *amount.denom() <= limits::CONSTANT.into();
    spec.formula.each_concentration(&mut |amount, _| {
        if is_in_limit(&nanomolar) {
            nanomolar =
                Rational::new(nanomolar.numer().gcd(amount.numer()), nanomolar.denom().lcm(amount.denom()));
        }
    });
    if !is_in_limit(&nanomolar) {
        return Err(past_limit(place.clone()).into());
    }
    let variable = VariableId(spec.variables.len() as u32);
    spec.formula.each_concentration(&mut |amount, term| {
        *term = match amount {
            _ if amount.is_zero() => Term::Constant(amount),
            _ if (&amount / &nanomolar).is_one() => Term::Count(variable),
            _ => Term::Scaled(amount / &nanomolar, Box::new(Term::Count(variable))),
        };
    });
    Ok(nanomolar.is_positive().then(|| {
        let taken: rustc_hash::FxHashSet<&str> =
            spec.variables.iter().map(|variable| &*variable.name).collect();
        let mut name = "ref".to_owned();
        for suffix in 2.. {
            if !taken.contains(&*name) {
                break;
            }
            name = format!("ref{suffix}");
        }
        spec.variables.push(Variable { name: name.clone(), initial: false });
        Reference { name, nanomolar }
    }))
}

impl Formula {
    /// Visits each concentration, with its amount in nM.
    fn each_concentration(&mut self, visit: &mut impl FnMut(Rational, &mut Term)) {
        match self {
            Self::Constant(_) | Self::Present(_) => {}
            Self::Compare(left, _, right) | Self::Congruent(left, right, _) => {
                left.each_concentration(visit);
                right.each_concentration(visit);
            }
            Self::Not(part) => part.each_concentration(visit),
            Self::And(parts)
            | Self::Or(parts)
            | Self::Xor(parts)
            | Self::Iff(parts)
            | Self::Implies(parts)
            | Self::AtLeast(_, parts)
            | Self::AtMost(_, parts)
            | Self::ExactlyOne(parts) => parts.iter_mut().for_each(|part| part.each_concentration(visit)),
        }
    }
}

impl Term {
    fn each_concentration(&mut self, visit: &mut impl FnMut(Rational, &mut Self)) {
        match self {
            Self::Scaled(amount, part) if **part == Self::Count(NANOMOLAR) => visit(amount.clone(), self),
            Self::Constant(_) | Self::Count(_) => {}
            Self::Scaled(_, part) | Self::Remainder(part, _) | Self::Abs(part) => {
                part.each_concentration(visit)
            }
            Self::Sum(parts) | Self::Min(parts) | Self::Max(parts) => {
                parts.iter_mut().for_each(|part| part.each_concentration(visit));
            }
        }
    }
}
