//! Reaction networks, the plain step that counterexamples are replayed with, and protocols.

mod epsilon;
mod input;
mod protocol;
mod start;

use rustc_hash::FxHashMap;

pub use epsilon::Epsilon;
pub use protocol::Protocol;
pub(crate) use protocol::{Condition, Goal, Guarantee, Order, Stage};
pub(crate) use start::{Amount, RateScale, Setup, Start, Tube};

/// A species of one [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SpeciesId(pub u32);

/// A reaction of one [`Network`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ReactionId(pub u32);

impl SpeciesId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl ReactionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Some molecules: each species at most once, with a positive count, in the order written.
pub(crate) type Molecules = Vec<(SpeciesId, u64)>;

/// Sorts entries by their keys, and joins those of one key with `add`.
pub(crate) fn add_up<K: Ord + Copy, V: Copy>(entries: &mut Vec<(K, V)>, add: impl Fn(V, V) -> V) {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 = add(earlier.1, later.1);
        }
        same
    });
}

/// How many molecules there are in all.
pub(crate) fn size(molecules: &[(SpeciesId, u64)]) -> u128 {
    molecules.iter().map(|&(_, count)| u128::from(count)).sum()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reaction {
    pub name: String,
    pub reactants: Molecules,
    pub products: Molecules,
    /// The mass-action constant, if it is not the default of [`Network::rates`].
    pub rate: Option<f64>,
}

impl Reaction {
    /// The net change of each species that has one, by species.
    pub fn change(&self) -> Vec<(SpeciesId, i128)> {
        let mut change = Vec::with_capacity(self.reactants.len() + self.products.len());
        change.extend(self.reactants.iter().map(|&(species, count)| (species, -i128::from(count))));
        change.extend(self.products.iter().map(|&(species, count)| (species, i128::from(count))));
        add_up(&mut change, |a, b| a + b);
        change.retain(|&(_, amount)| amount != 0);
        change
    }

    pub fn applicable(&self, counts: &[u128]) -> bool {
        self.reactants.iter().all(|&(species, need)| counts[species.index()] >= u128::from(need))
    }

    /// Fires `times` times in a row. `None`, with `counts` unchanged, if one of those firings is not
    /// applicable or a count would pass 128 bits.
    pub fn fire(&self, counts: &mut [u128], times: u128) -> Option<()> {
        let Some(earlier) = times.checked_sub(1) else { return Some(()) };
        let change = self.change();
        let after = |species: SpeciesId, firings: u128| {
            let step = change.binary_search_by_key(&species, |&(id, _)| id).map_or(0, |at| change[at].1);
            let (count, moved) = (counts[species.index()], step.unsigned_abs().checked_mul(firings)?);
            if step < 0 { count.checked_sub(moved) } else { count.checked_add(moved) }
        };
        // Counts move in a straight line, so the first firing and the last speak for all.
        let last_applies =
            |&(species, need): &(SpeciesId, u64)| after(species, earlier) >= Some(u128::from(need));
        if !self.applicable(counts) || !self.reactants.iter().all(last_applies) {
            return None;
        }
        let results: Vec<u128> =
            change.iter().map(|&(species, _)| after(species, times)).collect::<Option<_>>()?;
        for (&(species, _), count) in change.iter().zip(results) {
            counts[species.index()] = count;
        }
        Some(())
    }
}

/// Named species and the reactions between them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Network {
    species: Vec<String>,
    by_name: FxHashMap<String, SpeciesId>,
    pub reactions: Vec<Reaction>,
}

impl Network {
    /// The species of this name, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> SpeciesId {
        self.find(name).unwrap_or_else(|| {
            let id = SpeciesId(self.species.len() as u32);
            self.species.push(name.to_owned());
            self.by_name.insert(name.to_owned(), id);
            id
        })
    }

    pub fn find(&self, name: &str) -> Option<SpeciesId> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, species: SpeciesId) -> &str {
        &self.species[species.index()]
    }

    /// Every species' name, indexed by [`SpeciesId`].
    pub fn species(&self) -> &[String] {
        &self.species
    }

    pub fn species_ids(&self) -> impl Iterator<Item = SpeciesId> + use<> {
        (0..self.species.len() as u32).map(SpeciesId)
    }

    pub fn reaction(&self, id: ReactionId) -> &Reaction {
        &self.reactions[id.index()]
    }

    pub fn reaction_ids(&self) -> impl Iterator<Item = ReactionId> + use<> {
        (0..self.reactions.len() as u32).map(ReactionId)
    }

    /// Adds a reaction, named `r1`, `r2`, ... by its position.
    pub fn react(&mut self, reactants: Molecules, products: Molecules, rate: Option<f64>) -> ReactionId {
        let name = format!("r{}", self.reactions.len() + 1);
        self.reactions.push(Reaction { name, reactants, products, rate });
        ReactionId(self.reactions.len() as u32 - 1)
    }

    /// The rate constant that each reaction has unless it is given one: 1, divided by the orderings
    /// of identical reactants, and split evenly between reactions with the same reactants.
    pub fn default_rates(&self) -> Vec<f64> {
        let key = |reaction: &Reaction| {
            let mut reactants = smallvec::SmallVec::<[_; 2]>::from_slice(&reaction.reactants);
            reactants.sort_unstable();
            reactants
        };
        let mut sharers =
            FxHashMap::<_, f64>::with_capacity_and_hasher(self.reactions.len(), rustc_hash::FxBuildHasher);
        for reaction in &self.reactions {
            *sharers.entry(key(reaction)).or_default() += 1.0;
        }
        // 170! is the last factorial that a float holds.
        let factorial = |count: u64| (2..=count.min(170)).map(|factor| factor as f64).product::<f64>();
        let rate = |reaction: &Reaction| {
            let orderings: f64 = reaction.reactants.iter().map(|&(_, count)| factorial(count)).product();
            (1.0 / orderings / sharers[&key(reaction)]).max(f64::MIN_POSITIVE)
        };
        self.reactions.iter().map(rate).collect()
    }

    /// Each reaction's constant `k`. With `r` reactant molecules in volume `V` its propensity is
    /// `k / V^(r-1)` times the falling factorials of the counts.
    pub fn rates(&self) -> Vec<f64> {
        self.reactions
            .iter()
            .zip(self.default_rates())
            .map(|(reaction, default)| reaction.rate.unwrap_or(default))
            .collect()
    }

    /// Reactions plus the molecules written in them: a stand-in for the DNA strands to order.
    pub fn cost(&self) -> u128 {
        self.reactions.iter().map(|reaction| 1 + size(&reaction.reactants) + size(&reaction.products)).sum()
    }

    /// Molecules as in a `.crn` file: `2 A + B`.
    pub fn show_molecules(&self, molecules: &[(SpeciesId, u64)]) -> String {
        let term = |&(species, count): &(SpeciesId, u64)| {
            let name = crate::syntax::quote(self.name(species));
            if count == 1 { name } else { format!("{count} {name}") }
        };
        molecules.iter().map(term).collect::<Vec<_>>().join(" + ")
    }

    /// A reaction as in a `.crn` file, without its rate.
    pub fn show_reaction(&self, id: ReactionId) -> String {
        let Reaction { reactants, products, .. } = self.reaction(id);
        format!("{} -> {}", self.show_molecules(reactants), self.show_molecules(products)).trim().to_owned()
    }
}
