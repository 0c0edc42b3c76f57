//! Gillespie's direct method, for a few reactions.
//!
//! At this size a mispredicted branch costs more than all the arithmetic. So each reaction has a lane
//! that holds the two factors of its propensity, a firing adds one fixed row to all lanes at once, and
//! the next reaction is found by counting. Every sum is made anew, so no rounding error is carried along.

use rand::RngExt;
use rand_distr::{Distribution, Exp1};

use super::Generator;
use super::kinetics::{Kinetics, Law, Rates};
use super::run::{Flow, Selector, fire};

/// The numbers of lanes that the method is compiled for.
const WIDTHS: [usize; 5] = [4, 8, 12, 16, 24];
/// A factor is exact up to 2^53. Steps up to this size cannot bring a rounded one down to where the
/// rounding would matter, before the next reset reads the counts again.
const LARGEST_STEP: i64 = 1 << 20;

/// What the firings of a small network do.
pub(super) struct Table {
    pub lanes: usize,
    /// For each reaction, what it adds to each lane's first factor, then to each lane's second.
    rows: Vec<f64>,
    /// For each reaction, its changes, filled up to one length with changes of 0.
    changes: Vec<(usize, i64)>,
    longest_change: usize,
}

impl Table {
    /// `None` for a network that the method does not suit.
    pub fn new(kinetics: &Kinetics) -> Option<Self> {
        let lanes = WIDTHS.into_iter().find(|&lanes| kinetics.laws.len() <= lanes)?;
        let factors = |law: &Law| match *law {
            Law::Pair { first, second, .. } => Some([first as usize, second as usize]),
            Law::Wide => None,
        };
        let factors: Vec<_> = kinetics.laws.iter().map(factors).collect::<Option<_>>()?;
        let all_changes = || (0..factors.len()).map(|reaction| &kinetics.changes[reaction]);
        if all_changes().flatten().any(|(_, step)| step.abs() > LARGEST_STEP) {
            return None;
        }
        let longest_change = all_changes().map(<[_]>::len).max()?;
        let (mut rows, mut changes) = (Vec::new(), Vec::new());
        for change in all_changes() {
            let step_of =
                |wanted| change.iter().find(|(species, _)| *species == wanted).map_or(0, |found| found.1);
            for side in 0..2 {
                rows.extend(
                    (0..lanes).map(|lane| factors.get(lane).map_or(0, |pair| step_of(pair[side])) as f64),
                );
            }
            let filler = std::iter::repeat((kinetics.network.species().len(), 0));
            changes.extend(change.iter().copied().chain(filler).take(longest_change));
        }
        Some(Self { lanes, rows, changes, longest_change })
    }
}

pub(super) struct Direct<'a, const LANES: usize> {
    laws: &'a [Law],
    table: &'a Table,
    rows: &'a [[[f64; LANES]; 2]],
    constants: [f64; LANES],
    factors: [[f64; LANES]; 2],
}

impl<'a, const LANES: usize> Direct<'a, LANES> {
    pub fn new(rates: Rates<'a>, table: &'a Table) -> Self {
        Self {
            laws: &rates.kinetics.laws,
            table,
            rows: table.rows.as_chunks().0.as_chunks().0,
            constants: std::array::from_fn(|lane| rates.constants.get(lane).copied().unwrap_or(0.0)),
            factors: [[0.0; LANES]; 2],
        }
    }
}

impl<const LANES: usize> Selector for Direct<'_, LANES> {
    fn reset(&mut self, counts: &[i64]) {
        for (lane, law) in self.laws.iter().enumerate() {
            [self.factors[0][lane], self.factors[1][lane]] = law.factors(counts).unwrap_or_default();
        }
    }

    #[inline(always)]
    fn draw(&mut self, _: &[i64], rng: &mut Generator) -> Option<(f64, usize)> {
        let (uniform, wait): (f64, f64) = (rng.random(), Exp1.sample(rng));
        let [first, second] = &self.factors;
        let mut sums: [f64; LANES] =
            std::array::from_fn(|lane| self.constants[lane] * (first[lane] * second[lane]));
        for lane in 1..LANES {
            sums[lane] += sums[lane - 1];
        }
        let total = sums[LANES - 1];
        if !(total > f64::MIN_POSITIVE && total < f64::INFINITY) {
            return None;
        }
        // The target is below the total, so it lands on a reaction whose propensity is not 0.
        let target = uniform * total;
        let passed = |passed: usize, &sum: &f64| passed.wrapping_add((sum <= target).into());
        Some((wait / total, sums[..LANES - 1].iter().fold(0, passed)))
    }

    #[inline(always)]
    fn fire(&mut self, reaction: usize, counts: &mut [i64]) -> Flow {
        for (factors, steps) in self.factors.iter_mut().zip(&self.rows[reaction]) {
            *factors = std::array::from_fn(|lane| factors[lane] + steps[lane]);
        }
        let length = self.table.longest_change;
        fire(&self.table.changes[reaction * length..][..length], counts)
    }
}
