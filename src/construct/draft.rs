//! A decider under construction: species with labels in place of names, and rules that can still grow.

use smallvec::SmallVec;

use super::names::{Label, Part};
use crate::network::{Order, ReactionId, SpeciesId, add_up};

#[derive(Clone, Debug)]
pub(crate) struct Species {
    pub label: Label,
    pub vote: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StageId(u32);

impl StageId {
    /// The first stage of every draft.
    pub const IGNITION: Self = Self(0);
}

/// Some molecules. A species may be listed more than once.
pub(crate) type Products = SmallVec<[(SpeciesId, u128); 2]>;

/// A reaction with one or two reactant molecules.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub reactants: SmallVec<[SpeciesId; 2]>,
    pub products: Products,
    pub stage: StageId,
}

impl Rule {
    /// The number of product molecules.
    pub fn width(&self) -> u128 {
        self.products.iter().fold(0, |width, &(_, count)| width.saturating_add(count))
    }

    pub fn makes(&self, species: SpeciesId) -> u128 {
        self.products.iter().filter(|&&(product, _)| product == species).map(|&(_, count)| count).sum()
    }

    /// The reactant species that a firing leaves fewer of.
    pub fn consumed(&self) -> impl Iterator<Item = SpeciesId> {
        let twice = self.reactants.len() == 2 && self.reactants[0] == self.reactants[1];
        let distinct = self.reactants.iter().copied().skip(twice.into());
        distinct.filter(move |&species| self.makes(species) < 1 + u128::from(twice))
    }
}

/// The same molecules with each species listed once, in the order of the species.
pub(crate) fn collected(molecules: impl IntoIterator<Item = (SpeciesId, u128)>) -> Products {
    let mut molecules = Vec::from_iter(molecules);
    add_up(&mut molecules, u128::saturating_add);
    molecules.into()
}

/// A leaderless halting decider. The inputs are the first species, and the fuel is the next.
#[derive(Clone, Debug)]
pub(crate) struct Draft {
    pub species: Vec<Species>,
    pub rules: Vec<Rule>,
    stages: Vec<Label>,
    inputs: usize,
    parts: u32,
    pub order: Order,
    /// The yes-voter and the no-voter that can be read in bulk.
    pub signals: Option<(SpeciesId, SpeciesId)>,
}

impl Draft {
    pub fn new(inputs: usize, order: Order) -> Self {
        // A source's label names its copy, should an amplifier make one.
        let labels =
            (1..=inputs).map(|input| Label::from("X").at(input)).chain([Label::from("X").of("fuel")]);
        let species = labels.map(|label| Species { label, vote: None }).collect();
        Self {
            species,
            rules: Vec::new(),
            stages: vec!["ignition".into()],
            inputs,
            parts: 0,
            order,
            signals: None,
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = SpeciesId> + use<> {
        (0..self.inputs as u32).map(SpeciesId)
    }

    pub fn fuel(&self) -> SpeciesId {
        SpeciesId(self.inputs as u32)
    }

    /// What a start holds: the inputs, then the fuel.
    pub fn sources(&self) -> impl Iterator<Item = SpeciesId> + use<> {
        (0..=self.inputs as u32).map(SpeciesId)
    }

    pub fn is_source(&self, species: SpeciesId) -> bool {
        species <= self.fuel()
    }

    pub fn species_ids(&self) -> impl Iterator<Item = SpeciesId> + use<> {
        (0..self.species.len() as u32).map(SpeciesId)
    }

    pub fn part(&mut self) -> Part {
        self.parts += 1;
        Part(self.parts)
    }

    pub fn stage_label(&self, stage: StageId) -> &Label {
        &self.stages[stage.0 as usize]
    }

    pub fn species(&mut self, label: impl Into<Label>) -> SpeciesId {
        self.species.push(Species { label: label.into(), vote: None });
        SpeciesId(self.species.len() as u32 - 1)
    }

    pub fn voter(&mut self, label: impl Into<Label>, vote: bool) -> SpeciesId {
        let species = self.species(label);
        self.set_vote(species, vote);
        species
    }

    pub fn set_vote(&mut self, species: SpeciesId, vote: bool) {
        self.species[species.index()].vote = Some(vote);
    }

    pub fn vote(&self, species: SpeciesId) -> Option<bool> {
        self.species[species.index()].vote
    }

    /// Every voter, with its vote.
    pub fn voters(&self) -> impl Iterator<Item = (SpeciesId, bool)> {
        self.species_ids().filter_map(|species| Some((species, self.vote(species)?)))
    }

    /// Opens a stage of the policy after all that there are. One that stays empty is dropped.
    pub fn stage(&mut self, label: impl Into<Label>) -> StageId {
        self.stages.push(label.into());
        StageId(self.stages.len() as u32 - 1)
    }

    /// Adds a rule with one molecule for each entry.
    pub fn react(&mut self, stage: StageId, reactants: &[SpeciesId], products: &[SpeciesId]) -> ReactionId {
        let products = products.iter().map(|&species| (species, 1)).collect();
        self.rules.push(Rule { reactants: reactants.into(), products, stage });
        ReactionId(self.rules.len() as u32 - 1)
    }

    /// Adds products to a rule.
    pub fn produce(&mut self, rule: ReactionId, species: SpeciesId, count: u128) {
        if count > 0 {
            self.rules[rule.index()].products.push((species, count));
        }
    }

    pub fn without_signals(self) -> Self {
        Self { signals: None, ..self }
    }

    /// Writes `to(species)` for each species in the rules and the signals.
    pub fn rename(&mut self, to: impl Fn(SpeciesId) -> SpeciesId) {
        for rule in &mut self.rules {
            rule.reactants.iter_mut().for_each(|species| *species = to(*species));
            rule.products.iter_mut().for_each(|(species, _)| *species = to(*species));
        }
        self.signals = self.signals.map(|(yes, no)| (to(yes), to(no)));
    }

    /// Reactions plus the molecules written in them.
    pub fn cost(&self) -> u128 {
        self.rules.iter().fold(0, |cost, rule| {
            cost.saturating_add(rule.width()).saturating_add(1 + rule.reactants.len() as u128)
        })
    }
}
