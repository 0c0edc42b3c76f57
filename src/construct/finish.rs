//! From a draft to a protocol: names, the order of species, and the policy.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, collected};
use super::names::{self, Numbering};
use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::network::{Molecules, Network, Protocol, SpeciesId, Stage};

impl Draft {
    /// The finished network, with the user's names for the inputs and a distinct one for all else.
    /// It has no predicate yet.
    pub fn finish(mut self, inputs: &[String]) -> Result<Protocol> {
        self.rules.sort_by_key(|rule| rule.stage);
        let used = self.species_in_order();
        let species_labels =
            used[self.fuel().index() + 1..].iter().map(|species| &self.species[species.index()].label);
        let numbering =
            Numbering::of(species_labels.chain(self.rules.iter().map(|rule| self.stage_label(rule.stage))));

        let mut network = Network::default();
        let mut ids = vec![SpeciesId(0); self.species.len()];
        for &species in &used {
            let name = inputs.get(species.index()).cloned().unwrap_or_else(|| {
                if species == self.fuel() {
                    return fuel_name(&network);
                }
                names::unused(numbering.name(&self.species[species.index()].label, ""), |name| {
                    network.find(name).is_some()
                })
            });
            ids[species.index()] = network.intern(&name);
        }
        let mut policy: Vec<Stage> = Vec::new();
        let mut stage_names = FxHashSet::default();
        for rules in self.rules.chunk_by(|a, b| a.stage == b.stage) {
            let name = names::unused(numbering.name(self.stage_label(rules[0].stage), "_"), |name| {
                stage_names.contains(name)
            });
            stage_names.insert(name.clone());
            let mut targets = Vec::new();
            for rule in rules {
                let reactants = molecules(rule.reactants.iter().map(|&species| (species, 1)), &ids)?;
                targets.push(network.react(reactants, molecules(rule.products.iter().copied(), &ids)?, None));
            }
            policy.push(Stage { name, targets });
        }
        let id = |species: SpeciesId| ids[species.index()];
        let side = |vote| {
            used.iter()
                .filter(|&&species| self.vote(species) == Some(vote))
                .map(|&species| id(species))
                .collect()
        };
        Ok(Protocol {
            inputs: self.inputs().collect(),
            fuel: Some(self.fuel()),
            yes: side(true),
            no: side(false),
            order: Some(self.order),
            signals: self.signals.map(|(yes, no)| (id(yes), id(no))),
            network,
            policy,
            ..Protocol::default()
        })
    }

    /// The sources, then the species of the rules as they appear: the order that a `.crn` file implies.
    fn species_in_order(&self) -> Vec<SpeciesId> {
        let in_rules = self
            .rules
            .iter()
            .flat_map(|rule| rule.reactants.iter().copied().chain(rule.products.iter().map(|entry| entry.0)));
        let all = self.sources().chain(in_rules).chain(self.signals.into_iter().flat_map(<[_; 2]>::from));
        let mut seen = vec![false; self.species.len()];
        all.filter(|species| !std::mem::replace(&mut seen[species.index()], true)).collect()
    }
}

/// `F`, unless an input has that name.
pub(crate) fn fuel_name(inputs: &Network) -> String {
    names::unused("F".into(), |name| inputs.find(name).is_some())
}

/// One side of a finished reaction, in the order written.
fn molecules(
    written: impl Iterator<Item = (SpeciesId, u128)> + Clone,
    ids: &[SpeciesId],
) -> Result<Molecules> {
    let mut totals: FxHashMap<_, _> = collected(written.clone()).into_iter().collect();
    let entry = |(species, count): (SpeciesId, u128)| {
        let count = u64::try_from(count).ok().filter(|&count| count <= limits::CONSTANT);
        Ok((ids[species.index()], count.ok_or_else(too_many_molecules)?))
    };
    written.filter_map(|(species, _)| totals.remove_entry(&species)).map(entry).collect()
}

pub(super) fn too_many_molecules() -> Diagnostic {
    Diagnostic::error("a reaction would make more molecules of one species than the limit of 1e18")
        .help("use smaller constants, a larger EPS, or the compact construction")
}
