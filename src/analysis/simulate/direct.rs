//! Gillespie's direct method, for a few reactions.

use rand::RngExt;
use rand_distr::Exp1;

use super::Generator;
use super::kinetics::{Lists, Rates};
use super::run::Selector;

/// Every sum is made anew from the propensities, so no rounding error is carried along.
pub(super) struct Direct<'a> {
    rates: Rates<'a>,
    dependents: &'a Lists<usize>,
    propensities: Vec<f64>,
    sums: Vec<f64>,
}

impl<'a> Direct<'a> {
    pub fn new(rates: Rates<'a>, dependents: &'a Lists<usize>) -> Self {
        let zeros = vec![0.0; rates.reactions()];
        Self { rates, dependents, propensities: zeros.clone(), sums: zeros }
    }
}

impl Selector for Direct<'_> {
    fn reset(&mut self, counts: &[i64]) {
        for (reaction, propensity) in self.propensities.iter_mut().enumerate() {
            *propensity = self.rates.propensity(reaction, counts);
        }
    }

    #[inline]
    fn draw(&mut self, _: &[i64], rng: &mut Generator) -> Option<(f64, usize)> {
        let mut total = 0.0;
        for (sum, propensity) in self.sums.iter_mut().zip(&self.propensities) {
            total += propensity;
            *sum = total;
        }
        if !total.is_normal() {
            return None;
        }
        // Counting has no branch to mispredict. The target is below the total, so it lands on a
        // reaction whose propensity is not 0.
        let target = rng.random::<f64>() * total;
        let reaction = self.sums.iter().filter(|&&sum| sum <= target).count();
        Some((rng.sample::<f64, _>(Exp1) / total, reaction))
    }

    #[inline]
    fn fired(&mut self, reaction: usize, counts: &[i64]) {
        for &dependent in &self.dependents[reaction] {
            self.propensities[dependent] = self.rates.propensity(dependent, counts);
        }
    }
}
