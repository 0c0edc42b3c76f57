//! A decider under construction: species with labels in place of names, and rules that can still grow.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::diagnostic::{Diagnostic, Result};
use crate::limits;
use crate::network::{Molecules, Network, Order, Protocol, ReactionId, SpeciesId, Stage};

/// What a species or a stage will be called, such as `B2_0`: a stem, the part of the network that it
/// belongs to, and its place in that part. Parts are renumbered from 1 at the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    stem: &'static str,
    part: Option<Part>,
    place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    None,
    Number(i128),
    Text(String),
}

/// A group of species and stages that share a number in their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Part(u32);

impl From<&'static str> for Label {
    fn from(stem: &'static str) -> Self {
        Self { stem, part: None, place: Place::None }
    }
}

impl Part {
    pub fn label(self, stem: &'static str) -> Label {
        Label { part: Some(self), ..stem.into() }
    }
}

impl Label {
    pub fn at(self, place: impl TryInto<i128>) -> Self {
        Self { place: place.try_into().map_or(Place::None, Place::Number), ..self }
    }

    pub fn of(self, text: impl Into<String>) -> Self {
        Self { place: Place::Text(text.into()), ..self }
    }

    fn render(&self, numbers: &FxHashMap<Part, usize>, separator: &str) -> String {
        let mut name = self.stem.to_owned();
        if let Some(number) = self.part.and_then(|part| numbers.get(&part)).filter(|_| numbers.len() > 1) {
            name += &format!("{separator}{number}");
        }
        match &self.place {
            Place::None => name,
            Place::Number(place @ ..0) => format!("{name}_m{}", place.unsigned_abs()),
            Place::Number(place) => format!("{name}_{place}"),
            Place::Text(text) => format!("{name}_{text}"),
        }
    }
}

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
    let mut molecules: Products = molecules.into_iter().collect();
    molecules.sort_unstable();
    molecules.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 = earlier.1.saturating_add(later.1);
        }
        same
    });
    molecules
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
        let source = |stem: &'static str| Species { label: stem.into(), vote: None };
        let species = (0..inputs).map(|_| source("X")).chain([source("F")]).collect();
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

    /// The finished network, with the user's names for the inputs and a distinct one for all else.
    /// It has no predicate yet.
    pub fn finish(mut self, inputs: &[String]) -> Result<Protocol> {
        self.rules.sort_by_key(|rule| rule.stage);
        let mut used = vec![false; self.species.len()];
        let in_rules = self
            .rules
            .iter()
            .flat_map(|rule| rule.reactants.iter().copied().chain(rule.products.iter().map(|entry| entry.0)));
        let signals = self.signals.into_iter().flat_map(<[_; 2]>::from);
        in_rules.chain(self.sources()).chain(signals).for_each(|species| used[species.index()] = true);
        let used: Vec<_> = self.species_ids().filter(|species| used[species.index()]).collect();
        let numbers = self.part_numbers(&used);

        let mut network = Network::default();
        let mut ids = vec![SpeciesId(0); self.species.len()];
        for &species in &used {
            let name = inputs.get(species.index()).cloned().unwrap_or_else(|| {
                unused_name(self.species[species.index()].label.render(&numbers, ""), |name| {
                    network.find(name).is_some()
                })
            });
            ids[species.index()] = network.intern(&name);
        }
        let mut policy: Vec<Stage> = Vec::new();
        let mut stage_names = FxHashSet::default();
        for rules in self.rules.chunk_by(|a, b| a.stage == b.stage) {
            let name = self.stages[rules[0].stage.0 as usize].render(&numbers, "_");
            let name = unused_name(name, |name| stage_names.contains(name));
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

    fn part_numbers(&self, used: &[SpeciesId]) -> FxHashMap<Part, usize> {
        let of_species = used.iter().map(|species| &self.species[species.index()].label);
        let of_stages = self.rules.iter().map(|rule| &self.stages[rule.stage.0 as usize]);
        let mut parts: Vec<Part> = of_species.chain(of_stages).filter_map(|label| label.part).collect();
        parts.sort_unstable();
        parts.dedup();
        parts.into_iter().zip(1..).collect()
    }
}

/// `name`, or the first of `name_1`, `name_2`, ... that is free.
pub(crate) fn unused_name(name: String, is_taken: impl Fn(&str) -> bool) -> String {
    if !is_taken(&name) {
        return name;
    }
    (1u64..).map(|number| format!("{name}_{number}")).find(|name| !is_taken(name)).unwrap_or(name)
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

pub(crate) fn too_many_molecules() -> Diagnostic {
    Diagnostic::error("a reaction would make more molecules of one species than the limit of 1e18")
        .help("use smaller constants, a larger EPS, or the compact construction")
}
