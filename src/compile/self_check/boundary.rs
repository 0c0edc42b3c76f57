//! Finding where one comparison changes its value, by evaluating it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::limits;
use crate::number::{self, Rational};
use crate::spec::{Formula, Term};

const LARGEST: u128 = limits::CONSTANT as u128;

/// Moves `counts` next to the boundary of a comparison. Returns a variable, and two counts for it
/// at which the comparison fails and holds. Adds to `work`.
pub(super) fn cross(
    comparison: &Formula,
    counts: &mut [u128],
    rng: &mut impl Rng,
    work: &mut u64,
) -> Option<(usize, [u128; 2])> {
    const ATTEMPTS: usize = 6;
    let (left, right, modulus) = match comparison {
        Formula::Present(variable) => return Some((variable.index(), [0, 1])),
        Formula::Compare(left, _, right) => (left, right, None),
        Formula::Congruent(left, right, modulus) => (left, right, Some(*modulus)),
        _ => return None,
    };
    let parts = Parts::of([left, right]);
    let gap = |counts: &[u128]| left.value(counts) - right.value(counts);
    for _ in 0..ATTEMPTS {
        *work += 400 + 40 * parts.variables.len() as u64;
        let remainder = parts.remainders.choose(rng).filter(|_| rng.random_ratio(3, 4));
        let (variable, near) = match (modulus, remainder) {
            (Some(modulus), _) => {
                let variable = *parts.variables.choose(rng)?;
                let mut at =
                    |residue: i128| move_to_residue(gap, variable, &residue.into(), &modulus.into(), counts);
                (
                    variable,
                    vec![
                        at(0),
                        at(if rng.random() { 1 } else { -1 }),
                        at(rng.random_range(0..modulus).into()),
                    ],
                )
            }
            (None, Some(&(inner, modulus))) => {
                let Some(&variable) = Parts::of([inner]).variables.choose(rng) else { continue };
                let at = |residue: u128, counts: &mut [u128]| {
                    move_to_residue(
                        |counts| inner.value(counts),
                        variable,
                        &residue.into(),
                        &modulus.into(),
                        counts,
                    )
                };
                let start = rng.random_range(0..modulus).into();
                let root =
                    secant(start, (modulus - 1).into(), |residue| (at(residue, counts), gap(counts)).1);
                // The other boundary of a remainder is where it wraps around.
                let root = if rng.random_ratio(1, 4) { 0 } else { root };
                (
                    variable,
                    [root, root + 1, root + u128::from(modulus) - 1]
                        .map(|residue| at(residue, counts))
                        .to_vec(),
                )
            }
            (None, None) => {
                let variable = *parts.variables.choose(rng)?;
                let helper = *parts.variables.choose(rng)?;
                approach(gap, variable, counts);
                if helper != variable {
                    tighten(gap, variable, helper, rng.random_range(-1..=1), counts);
                }
                let root = approach(gap, variable, counts);
                (variable, vec![root, (root + 1).min(LARGEST), root.saturating_sub(1)])
            }
        };
        // The first is on the boundary, and is paired with a neighbour that differs.
        let mut value_at = |count| {
            counts[variable] = count;
            comparison.holds(counts)
        };
        let on = value_at(near[0]);
        let first = rng.random_range(0..2);
        if let Some(off) = [near[1 + first], near[2 - first]].into_iter().find(|&count| value_at(count) != on)
        {
            return Some((variable, if on { [off, near[0]] } else { [near[0], off] }));
        }
        counts[variable] = near[0];
    }
    None
}

/// What some terms are made of.
#[derive(Default)]
struct Parts<'a> {
    variables: Vec<usize>,
    remainders: Vec<(&'a Term, u64)>,
}

impl<'a> Parts<'a> {
    fn of(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        let (mut parts, mut pending) = (Self::default(), Vec::from_iter(terms));
        while let Some(term) = pending.pop() {
            match term {
                Term::Count(variable) => parts.variables.push(variable.index()),
                Term::Remainder(inner, modulus) => parts.remainders.push((inner, *modulus)),
                _ => {}
            }
            pending.extend(term.parts());
        }
        parts
    }
}

/// A place in `0..=last` where a piecewise linear function is nearest 0, if secants from `start` find one.
fn secant(start: u128, last: u128, mut value: impl FnMut(u128) -> Rational) -> u128 {
    let mut here = start;
    for _ in 0..4 {
        let height = value(here);
        if height.is_zero() {
            break;
        }
        let next = if here < last { here + 1 } else { here.saturating_sub(1) };
        let slope = if next > here { value(next) - &height } else { &height - value(next) };
        let root = match slope.is_zero() {
            // On a flat piece of a `min` or `max`, look at an end.
            true => {
                if here == 0 {
                    last / 1000
                } else {
                    0
                }
            }
            false => (BigInt::from(here) - (height / slope).round().to_integer())
                .clamp(0.into(), last.into())
                .to_u128()
                .unwrap_or(0),
        };
        if std::mem::replace(&mut here, root) == root {
            break;
        }
    }
    here
}

/// Moves a variable to where `gap` is nearest 0, and returns its count.
fn approach(gap: impl Fn(&[u128]) -> Rational, variable: usize, counts: &mut [u128]) -> u128 {
    let root = secant(counts[variable], LARGEST, |count| {
        counts[variable] = count;
        gap(counts)
    });
    counts[variable] = root;
    root
}

fn slope(value: impl Fn(&[u128]) -> Rational, variable: usize, counts: &mut [u128]) -> Rational {
    let here = value(counts);
    counts[variable] += 1;
    let next = value(counts);
    counts[variable] -= 1;
    next - here
}

/// With large coefficients a step of one variable jumps over the boundary. This moves a `helper` so
/// that `variable` can then bring the gap to exactly `steps` of its least change.
fn tighten(
    gap: impl Fn(&[u128]) -> Rational,
    variable: usize,
    helper: usize,
    steps: i32,
    counts: &mut [u128],
) {
    let (main, other) = (slope(&gap, variable, counts), slope(&gap, helper, counts));
    let whole = number::integer(main.denom().lcm(other.denom()).lcm(gap(counts).denom()));
    let (main, other) = ((main * &whole).to_integer().abs(), (other * &whole).to_integer());
    if main > 1.into() {
        move_to_residue(|counts| gap(counts) * &whole, helper, &(main.gcd(&other) * steps), &main, counts);
    }
}

/// Moves a variable so that a whole number that is linear in it has this residue, or the nearest
/// that it can have. Returns its count.
fn move_to_residue(
    value: impl Fn(&[u128]) -> Rational,
    variable: usize,
    residue: &BigInt,
    modulus: &BigInt,
    counts: &mut [u128],
) -> u128 {
    let step = slope(&value, variable, counts).to_integer().mod_floor(modulus).extended_gcd(modulus);
    let period = modulus / &step.gcd;
    let steps = ((residue - value(counts).to_integer()).div_floor(&step.gcd) * step.x).mod_floor(&period);
    let above = steps + counts[variable];
    let count = if above >= period { above - period } else { above };
    counts[variable] = count.to_u128().unwrap_or(LARGEST).min(LARGEST);
    counts[variable]
}
