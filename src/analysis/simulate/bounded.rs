//! Selection by rejection, for many reactions.
//!
//! Each species has a ceiling at or above its count. Candidates are drawn at the propensities of the
//! ceilings, and each fires with probability (true propensity) / (that bound), which thins them to the
//! exact process. A firing that stays under the ceilings updates nothing, however many reactions share
//! its species.

use rand::RngExt;
use rand_distr::Exp1;

use super::Generator;
use super::kinetics::Rates;
use super::run::Selector;
use super::sum_tree::SumTree;

/// A candidate that had less than this chance counts against the ceilings of its reactants.
const FAIR_CHANCE: f64 = 0.7;
/// A ceiling is raised to the count and this part of it.
const HEADROOM: i64 = 8;

pub(super) struct Bounded<'a> {
    rates: Rates<'a>,
    ceilings: Vec<i64>,
    /// For each species, the candidates wasted since its ceiling last moved.
    wasted: Vec<usize>,
    bounds: SumTree,
}

impl<'a> Bounded<'a> {
    pub fn new(rates: Rates<'a>) -> Self {
        Self { rates, ceilings: Vec::new(), wasted: Vec::new(), bounds: SumTree::new(rates.reactions()) }
    }

    fn move_ceiling(&mut self, species: usize, ceiling: i64) {
        (self.ceilings[species], self.wasted[species]) = (ceiling, 0);
        for &reaction in &self.rates.kinetics.users[species] {
            self.bounds.set(reaction, self.rates.propensity(reaction, &self.ceilings));
        }
    }

    /// Lowers a ceiling once it has wasted about as much work as lowering it takes. Where nothing can
    /// fire, this soon brings the total down to 0.
    fn blame(&mut self, reaction: usize, counts: &[i64]) {
        let kinetics = self.rates.kinetics;
        for species in kinetics.reactants(reaction).iter().map(|(species, _)| species.index()) {
            if self.ceilings[species] > counts[species] {
                self.wasted[species] += 1;
                if self.wasted[species] > kinetics.users[species].len() / 8 {
                    self.move_ceiling(species, counts[species]);
                }
            }
        }
    }
}

impl Selector for Bounded<'_> {
    fn reset(&mut self, counts: &[i64]) {
        counts.clone_into(&mut self.ceilings);
        self.wasted.resize(counts.len(), 0);
        for reaction in 0..self.rates.reactions() {
            self.bounds.set(reaction, self.rates.propensity(reaction, counts));
        }
    }

    #[inline]
    fn draw(&mut self, counts: &[i64], rng: &mut Generator) -> Option<(f64, usize)> {
        let mut wait = 0.0;
        loop {
            let total = self.bounds.total();
            if !total.is_normal() {
                if total == 0.0 || self.ceilings == counts {
                    return None;
                }
                // It may be only the headroom that overflows.
                self.reset(counts);
                continue;
            }
            let Some((reaction, bound)) = self.bounds.find(rng.random::<f64>() * total) else { continue };
            wait += rng.sample::<f64, _>(Exp1) / total;
            let propensity = self.rates.propensity(reaction, counts);
            if rng.random::<f64>() * bound < propensity {
                return Some((wait, reaction));
            }
            if propensity < FAIR_CHANCE * bound {
                self.blame(reaction, counts);
            }
        }
    }

    #[inline]
    fn fired(&mut self, reaction: usize, counts: &[i64]) {
        for &(species, _) in &self.rates.kinetics.changes[reaction] {
            let count = counts[species];
            if count > self.ceilings[species] {
                self.move_ceiling(species, count.saturating_add(count / HEADROOM));
            }
        }
    }
}
