//! Mass action, laid out for the hot loops.
//!
//! Counts are `i64`, which turns into a float in one instruction. One more count follows the species'
//! and is always 1: it stands for a missing reactant, so reactions with up to two share one formula.

use std::ops::Index;

use crate::diagnostic::{Diagnostic, Result};
use crate::network::{self, Network, ReactionId, Setup, SpeciesId};

/// Many short lists in one allocation.
pub(super) struct Lists<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
}

impl<T, List: IntoIterator<Item = T>> FromIterator<List> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = List>>(lists: I) -> Self {
        let (mut items, mut bounds) = (Vec::new(), vec![0]);
        for list in lists {
            items.extend(list);
            bounds.push(items.len());
        }
        Self { items, bounds }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    fn index(&self, list: usize) -> &[T] {
        &self.items[self.bounds[list]..self.bounds[list + 1]]
    }
}

/// How a propensity depends on the counts.
#[derive(Clone, Copy)]
pub(super) enum Law {
    /// `#first (#second - taken)`, where `taken` is 1 if both are one species.
    Pair { first: u32, second: u32, taken: u8 },
    /// Three or more reactant molecules.
    Wide,
}

/// The reactions that change something, numbered from 0.
pub(super) struct Kinetics<'a> {
    pub network: &'a Network,
    ids: Vec<ReactionId>,
    pub laws: Vec<Law>,
    pub constants: Vec<f64>,
    pub reactants: Lists<(SpeciesId, u64)>,
    /// For each reaction, the net change of each species that has one.
    pub changes: Lists<(usize, i64)>,
    /// For each species, the reactions that need it.
    pub users: Lists<usize>,
    volume: f64,
    /// Propensities are per tick, which is this much time. That keeps extreme rates within a float.
    pub tick: f64,
}

/// Each reaction's constant, in nM and seconds for a tube.
pub(super) fn rate_constants(network: &Network, setup: &Setup) -> Vec<f64> {
    let mut rates = network.rates();
    if let Setup::Tube(tube) = setup {
        for (rate, reaction) in rates.iter_mut().zip(&network.reactions) {
            *rate *= tube.scale.factor(network::size(&reaction.reactants));
        }
    }
    rates
}

pub(super) fn out_of_range(network: &Network, reaction: ReactionId, side: &str) -> Diagnostic {
    let shown = network.show_reaction(reaction);
    Diagnostic::error(format!("the rate of `{shown}` is too {side} for a floating-point number"))
        .help("give it a rate constant nearer to the others, or use --scheduler burst, which needs none")
}

impl<'a> Kinetics<'a> {
    pub fn new(network: &'a Network, setup: &Setup) -> Result<Self> {
        let in_tube = if let Setup::Tube(tube) = setup { tube.molecules_per_nanomolar() } else { None };
        let volume = in_tube.unwrap_or(setup.counts()?.volume());
        let rates = rate_constants(network, setup);
        let (ids, changes): (Vec<_>, Vec<_>) = network
            .reaction_ids()
            .map(|id| (id, network.reaction(id).change()))
            .filter(|(_, change)| !change.is_empty())
            .unzip();
        let tick = tick_for(ids.iter().map(|id| rates[id.index()]));
        let (mut laws, mut constants) = (Vec::new(), Vec::new());
        let mut users = vec![Vec::new(); network.species().len()];
        for (index, &id) in ids.iter().enumerate() {
            let reactants = &network.reaction(id).reactants;
            let (law, factor) = Law::of(reactants, SpeciesId(users.len() as u32), volume);
            let constant = rates[id.index()] * tick * factor;
            if !constant.is_finite() {
                return Err(out_of_range(network, id, "large").into());
            }
            laws.push(law);
            constants.push(constant);
            reactants.iter().for_each(|(species, _)| users[species.index()].push(index));
        }
        let narrow = |(species, step): (SpeciesId, i128)| {
            (species.index(), step.clamp((-i64::MAX).into(), i64::MAX.into()) as i64)
        };
        let changes: Lists<_> = changes.into_iter().map(|change| change.into_iter().map(narrow)).collect();
        let users = users.into_iter().collect();
        let reactants = ids.iter().map(|&id| network.reaction(id).reactants.iter().copied()).collect();
        Ok(Self { network, ids, laws, constants, reactants, changes, users, volume, tick })
    }

    pub fn id(&self, reaction: usize) -> ReactionId {
        self.ids[reaction]
    }

    pub fn applicable(&self, reaction: usize, counts: &[i64]) -> bool {
        self.reactants[reaction].iter().all(|&(species, need)| counts[species.index()] as u64 >= need)
    }

    /// The product of the reactants' falling factorials, each factor divided by the volume.
    #[cold]
    fn wide_product(&self, reaction: usize, counts: &[i64]) -> f64 {
        const LONGEST_PRODUCT: u64 = 8;
        if !self.applicable(reaction, counts) {
            return 0.0;
        }
        let terms = self.reactants[reaction].iter().map(|&(id, need)| (counts[id.index()] as u64, need));
        if network::size(&self.reactants[reaction]) <= LONGEST_PRODUCT.into() {
            let factors = terms.flat_map(|(count, need)| (0..need).map(move |taken| count - taken));
            return factors.map(|factor| factor as f64 / self.volume).product();
        }
        terms.map(|(count, need)| ln_falling(count, need, self.volume)).sum::<f64>().exp()
    }
}

impl Law {
    /// The two factors, if it has that form.
    #[inline(always)]
    pub fn factors(self, counts: &[i64]) -> Option<[f64; 2]> {
        let Self::Pair { first, second, taken } = self else { return None };
        Some([counts[first as usize] as f64, counts[second as usize].wrapping_sub(taken.into()) as f64])
    }

    /// The law of these reactants, and the power of the volume that goes with it.
    fn of(reactants: &[(SpeciesId, u64)], one: SpeciesId, volume: f64) -> (Self, f64) {
        let pair = |first: SpeciesId, second: SpeciesId, taken| Self::Pair {
            first: first.0,
            second: second.0,
            taken,
        };
        match *reactants {
            [] => (pair(one, one, 0), volume),
            [(only, 1)] => (pair(only, one, 0), 1.0),
            [(only, 2)] => (pair(only, only, 1), 1.0 / volume),
            [(first, 1), (second, 1)] => (pair(first, second, 0), 1.0 / volume),
            _ => (Self::Wide, volume),
        }
    }
}

/// A power of two that puts the least and the greatest rate equally far from 1.
fn tick_for(rates: impl Iterator<Item = f64>) -> f64 {
    let powers = rates.filter(|rate| rate.is_normal()).map(|rate| (rate.log2(), rate.log2()));
    let (least, greatest) = powers.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
    (-(least + greatest) / 2.0).round().clamp(-1000.0, 1000.0).exp2()
}

/// `ln(count! / (count - need)! / volume^need)`, in a time that does not grow with `need`.
fn ln_falling(count: u64, need: u64, volume: f64) -> f64 {
    // From here up, Stirling's series to its third term is good to 1e-16.
    const STIRLING_FROM: u64 = 64;
    let series = |n: f64| (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / (1260.0 * n * n)) / (n * n)) / n;
    let middle = STIRLING_FROM.clamp(count - need, count);
    let small: f64 = (count - need..middle).map(|below| ((below + 1) as f64 / volume).ln()).sum();
    if middle == count {
        return small;
    }
    let (top, bottom, length) = (count as f64, middle as f64, (count - middle) as f64);
    let stirling = length * (top / volume).ln() + ((bottom + 0.5) * (length / bottom).ln_1p() - length);
    small + stirling + series(top) - series(bottom)
}

/// The kinetics with the constants of one trial.
#[derive(Clone, Copy)]
pub(super) struct Rates<'a> {
    pub kinetics: &'a Kinetics<'a>,
    laws: &'a [Law],
    pub constants: &'a [f64],
}

impl<'a> Rates<'a> {
    pub fn new(kinetics: &'a Kinetics<'a>, constants: &'a [f64]) -> Self {
        Self { kinetics, laws: &kinetics.laws, constants }
    }

    pub fn reactions(&self) -> usize {
        self.laws.len()
    }

    /// Firings per tick. It never falls when a count rises.
    #[inline(always)]
    pub fn propensity(&self, reaction: usize, counts: &[i64]) -> f64 {
        let product = match self.laws[reaction].factors(counts) {
            Some([first, second]) => first * second,
            None => self.kinetics.wide_product(reaction, counts),
        };
        self.constants[reaction] * product
    }
}
