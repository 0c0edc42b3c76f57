//! Solving a question's equations over the integers before the solver sees them.
//!
//! A solver branches on the variables that it is given, and firing counts are bad ones: unbounded, and
//! tied together only modulo something. This module changes variables, as on the way to a Hermite
//! normal form, until each equation is either gone or reads `d k + (kept variables) = 0`. Those are the
//! network's linear and modular invariants, and `k` is bounded wherever the kept variables are.
//!
//! Every step maps the integer solutions one to one, so it is sound to stop after any of them.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::arithmetic::{Claim, Linear, Model, Variable};

/// Machine words of coefficients that solving may write, after which equations are passed on as they are.
const WORK: u64 = 1_000_000;
/// The most multipliers tried on one congruence.
const MULTIPLIERS: usize = 128;

/// How gladly a variable is solved for, most gladly first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Firings,
    Start,
    /// Never: it is what the solver should reason about.
    Kept,
}

/// Sums that are zero.
#[derive(Clone, Default)]
pub(super) struct Equations {
    /// A group for each cell of the network, upstream first.
    pub cells: Vec<Vec<Linear>>,
    /// Each defines a remainder by its modulus.
    pub divisions: Vec<(BigInt, Linear)>,
}

/// A change of variables.
#[derive(Default)]
pub(super) struct Substitution {
    /// Each replaced variable, over variables that are not replaced.
    definitions: FxHashMap<Variable, Linear>,
    /// For each variable, the replaced ones whose definitions may mention it.
    mentions: FxHashMap<Variable, Vec<Variable>>,
    work: u64,
}

impl Substitution {
    /// Returns what is left of the equations, which has the same solutions under the substitution. New
    /// variables are added to `kinds`.
    ///
    /// The order only decides how plain the result is. Going down the cells, and putting off what needs
    /// Euclid's algorithm, keeps one cell's coefficients out of another's invariant.
    pub fn solve(equations: &Equations, kinds: &mut Vec<Kind>) -> (Self, Vec<Linear>) {
        let mut substitution = Self::default();
        let (mut postponed, mut left) = (Vec::new(), Vec::new());
        for cell in &equations.cells {
            let unsolved: Vec<_> =
                cell.iter().filter(|sum| !substitution.solve_for_unit(sum, kinds)).collect();
            for sum in unsolved {
                if cell.len() > 1 && substitution.computes_a_remainder(sum, equations, kinds) {
                    left.extend(substitution.absorb(sum, kinds));
                } else {
                    postponed.push(sum);
                }
            }
        }
        postponed.retain(|sum| !substitution.solve_for_unit(sum, kinds));
        let last = postponed.into_iter().chain(equations.divisions.iter().map(|(_, sum)| sum));
        left.extend(last.filter_map(|sum| substitution.absorb(sum, kinds)));
        (substitution, left)
    }

    /// Whether the last equation of a cycle looks like a division by a modulus of the goal.
    fn computes_a_remainder(&self, equation: &Linear, equations: &Equations, kinds: &[Kind]) -> bool {
        let divides =
            |factor: &BigInt| equations.divisions.iter().any(|(modulus, _)| modulus.is_multiple_of(factor));
        self.work <= WORK
            && self
                .apply(equation)
                .terms
                .iter()
                .any(|(variable, factor)| kinds[variable.0] == Kind::Firings && divides(factor))
    }

    /// Solves an equation for a variable whose coefficient is 1 or -1, if it has one.
    fn solve_for_unit(&mut self, equation: &Linear, kinds: &[Kind]) -> bool {
        if self.work > WORK {
            return false;
        }
        let mut rest = self.apply(equation);
        self.work += words(&rest);
        let Some((variable, factor)) = pivot(&rest, kinds).filter(|(_, factor)| factor.magnitude().is_one())
        else {
            return false;
        };
        rest.terms.remove(&variable);
        self.define(variable, &rest.times(&-factor));
        true
    }

    pub fn apply(&self, sum: &Linear) -> Linear {
        let mut result = Linear::constant(sum.constant.clone());
        for (variable, coefficient) in &sum.terms {
            match self.definitions.get(variable) {
                Some(definition) => result.add_multiple(coefficient, definition),
                None => result.add_term(coefficient.clone(), *variable),
            }
        }
        result
    }

    /// Gives the replaced variables their values.
    pub fn complete(&self, model: &mut Model) {
        for (variable, definition) in &self.definitions {
            model.0[variable.0] = definition.value(model);
        }
    }

    /// Euclid's algorithm on the coefficients of the variables that are not kept.
    fn absorb(&mut self, original: &Linear, kinds: &mut Vec<Kind>) -> Option<Linear> {
        let mut equation = original.clone();
        while self.work <= WORK {
            equation = primitive(self.apply(&equation));
            if self.solve_for_unit(&equation, kinds) {
                return None;
            }
            let Some((variable, factor)) =
                pivot(&equation, kinds).filter(|(_, factor)| !factor.magnitude().is_one())
            else {
                break;
            };
            let mut rest = equation;
            rest.terms.remove(&variable);
            let alone = pivot(&rest, kinds).is_none();
            let fresh = Variable(kinds.len());
            kinds.push(if alone { Kind::Kept } else { kinds[variable.0] });
            let multiplier = if alone { tidiest_multiplier(&rest, &factor) } else { BigInt::one() };
            let (reduced, definition) = reduce(&factor, &rest, &multiplier, fresh);
            self.define(variable, &definition);
            equation = reduced;
        }
        (equation != Linear::default()).then_some(equation)
    }

    fn define(&mut self, variable: Variable, definition: &Linear) {
        self.definitions.insert(variable, variable.into());
        for user in self.mentions.remove(&variable).unwrap_or_default().into_iter().chain([variable]) {
            let Some(sum) = self.definitions.get_mut(&user) else { continue };
            let Some(coefficient) = sum.terms.remove(&variable) else { continue };
            for &mentioned in definition.terms.keys().filter(|mentioned| !sum.terms.contains_key(mentioned)) {
                self.mentions.entry(mentioned).or_default().push(user);
            }
            sum.add_multiple(&coefficient, definition);
            self.work += words(definition) * (1 + coefficient.bits() / 64);
        }
    }
}

/// The variable with the smallest coefficient, of those that are not kept. Of equals, the newest.
fn pivot(equation: &Linear, kinds: &[Kind]) -> Option<(Variable, BigInt)> {
    let free = equation.terms.iter().filter(|(variable, _)| kinds[variable.0] != Kind::Kept);
    let best =
        free.min_by_key(|&(variable, factor)| (factor.magnitude(), kinds[variable.0], Reverse(*variable)));
    best.map(|(&variable, factor)| (variable, factor.clone()))
}

/// For a congruence `d k + ... = 0` with a large `d`, the truism that `k` is one of the values near 0 or
/// lies beyond them. It makes a solver fix `k` first, where it would otherwise try every binary digit.
/// Variables from the number `given` on were made here.
pub(super) fn cases(congruence: &Linear, given: usize) -> Option<Claim> {
    const NEAR: i32 = 3;
    let (&k, _) = congruence.terms.last_key_value().filter(|(k, d)| k.0 >= given && d.bits() > 4)?;
    let k = Linear::from(k);
    let near = (-NEAR..=NEAR).map(|value| (k.clone() - &Linear::constant(value)).zero());
    Some(Claim::any(near.chain([k.at_least(NEAR + 1), k.at_most(-NEAR - 1)])))
}

fn words(sum: &Linear) -> u64 {
    sum.terms.values().map(|coefficient| 1 + coefficient.bits() / 64).sum()
}

/// An equation divided by the greatest divisor of all its numbers.
fn primitive(equation: Linear) -> Linear {
    let divisor =
        equation.terms.values().fold(equation.constant.abs(), |divisor, number| divisor.gcd(number));
    if divisor > BigInt::one() { equation.map(|number| number / &divisor) } else { equation }
}

/// Restates `d k + rest = 0` as `d fresh + small = 0`, where `small` is `u rest` modulo `d`, and `u` is
/// coprime to `d`. Returns that equation, and `k` in terms of `fresh`.
///
/// With `u rest = small + d whole` and `u v = 1 + d w`, the two are related by `fresh = u k + whole` and
/// `k = v fresh + w rest - v whole`.
fn reduce(d: &BigInt, rest: &Linear, u: &BigInt, fresh: Variable) -> (Linear, Linear) {
    let v = u.extended_gcd(&d.abs()).x;
    let w = (u * &v - 1) / d;
    let mut small = rest.map(|number| residue(&(number * u), d));
    let whole = (rest.times(u) - &small).map(|number| number / d);
    let mut k = rest.times(&w) - &whole.times(&v);
    k.add_term(v, fresh);
    small.add_term(d.clone(), fresh);
    (small, k)
}

/// The residue nearest to zero.
fn residue(number: &BigInt, modulus: &BigInt) -> BigInt {
    let modulus = modulus.abs();
    let residue = number.mod_floor(&modulus);
    if &residue * 2 > modulus { residue - modulus } else { residue }
}

/// The unit that gives a congruence its shortest coefficients. Elimination finds an invariant only up
/// to such a factor, which turns the weights 1, 2, 4, ... of binary digits into a knapsack problem.
fn tidiest_multiplier(sum: &Linear, modulus: &BigInt) -> BigInt {
    let inverses = sum.terms.values().take(MULTIPLIERS).filter_map(|number| number.modinv(&modulus.abs()));
    let length = |unit: &BigInt| -> u64 {
        sum.terms.values().take(8 * MULTIPLIERS).map(|number| residue(&(number * unit), modulus).bits()).sum()
    };
    inverses.filter(|unit| !unit.is_zero()).min_by_key(length).unwrap_or_else(BigInt::one)
}
