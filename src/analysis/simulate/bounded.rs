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
use super::run::{Flow, Selector, fire};
use super::sum_tree::SumTree;

/// A candidate that had less than this chance counts against the ceilings of its reactants.
const FAIR_CHANCE: f64 = 0.7;
/// The wasted candidates that a ceiling is allowed, besides one for each reaction that it bounds.
const PATIENCE: usize = 8;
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
        for &(species, need) in &kinetics.reactants[reaction] {
            let (species, count) = (species.index(), counts[species.index()]);
            if self.ceilings[species] > count {
                // A species that has run out is the less likely to come back.
                self.wasted[species] += if (count as u64) < need { 4 } else { 1 };
                if self.wasted[species] > PATIENCE + kinetics.users[species].len() {
                    self.move_ceiling(species, count);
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
    fn fire(&mut self, reaction: usize, counts: &mut [i64]) -> Flow {
        let change = &self.rates.kinetics.changes[reaction];
        fire(change, counts)?;
        for &(species, _) in change {
            let count = counts[species];
            if count > self.ceilings[species] {
                self.move_ceiling(species, count.saturating_add(count / HEADROOM));
            }
        }
        Ok(())
    }
}
