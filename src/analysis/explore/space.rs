//! A breadth-first search that keeps the configurations and works out the edges again when asked.

use super::layout::{Layout, Word};
use super::store::{self, Store};
use super::stubborn::Stubborn;
use super::{Budget, Id, Limit, Rules};
use crate::network::{ReactionId, SpeciesId, Start};

/// Successors are looked up this many words at a time.
const BATCH: usize = 256;
/// The work of one look-up, beside that of its words.
const LOOKUP: u64 = 8;
/// Bytes for each configuration beside its words: its slot, its parent, and its place in a component.
const OVERHEAD: u64 = 48;

/// A successor that is yet to be looked up. Its words are in `Space::packed`.
#[derive(Clone, Copy)]
struct Edge {
    source: Id,
    /// Whether it could close a loop that nothing is sure to escape.
    suspect: bool,
    hash: u64,
}

/// The configurations found so far from one start.
pub(crate) struct Space<'a> {
    rules: &'a Rules,
    budget: Budget,
    layout: Layout,
    store: Store,
    /// Where each configuration was first reached from.
    parents: Vec<Id>,
    /// The configurations before this one have had their successors added.
    expanded: Id,
    followed: usize,
    stubborn: Option<Stubborn>,
    /// The configuration in hand, its counts, and the species that are present in it.
    loaded: Option<Id>,
    counts: Vec<u128>,
    present: Vec<SpeciesId>,
    edges: Vec<Edge>,
    packed: Vec<Word>,
    moves: Vec<ReactionId>,
    /// The configurations in which nothing can fire, for the caller to take.
    pub halted: Vec<Id>,
    /// A member of every component of several configurations, but for some that a reaction escapes.
    pub suspects: Vec<Id>,
    pub work: u64,
}

impl<'a> Space<'a> {
    /// With `reduce`, only the reactions of a stubborn set are followed.
    pub fn new(rules: &'a Rules, start: &Start, reduce: bool, budget: Budget) -> Self {
        let layout = Layout::holding(&start.counts);
        let mut packed = vec![0; layout.words()];
        for (species, &count) in (0..).zip(&start.counts).filter(|&(_, &count)| count > 0) {
            layout.add(&mut packed, SpeciesId(species), count.into());
        }
        let mut store = Store::new(layout.words());
        store.push(&packed, store::hash(&packed));
        packed.clear();
        Self {
            rules,
            budget,
            layout,
            store,
            parents: vec![0],
            expanded: 0,
            followed: 0,
            stubborn: reduce.then(|| Stubborn::new(rules)),
            loaded: None,
            counts: vec![0; rules.species()],
            present: Vec::new(),
            edges: Vec::new(),
            packed,
            moves: Vec::new(),
            halted: Vec::new(),
            suspects: Vec::new(),
            work: (400 + 4 * rules.species() + rules.reactions() / 2) as u64,
        }
    }

    pub fn rules(&self) -> &'a Rules {
        self.rules
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn is_reduced(&self) -> bool {
        self.stubborn.is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.expanded as usize == self.len()
    }

    /// How many edges leave the configurations that have been expanded.
    pub fn edges(&self) -> usize {
        self.followed
    }

    pub fn bytes(&self) -> usize {
        self.len() * bytes_each(&self.layout) as usize
    }

    /// Adds the successors of the next few configurations. After an error it must not be called again.
    pub fn advance(&mut self) -> Result<(), Limit> {
        if self.work > self.budget.work {
            return Err(Limit::Work);
        }
        let mut moves = std::mem::take(&mut self.moves);
        let mut source = self.expanded;
        let pause = self.work + 16 * BATCH as u64;
        while (source as usize) < self.len() && self.work < pause {
            self.followed(source, &mut moves);
            if moves.is_empty() {
                self.halted.push(source);
            }
            let escapes = !self.is_reduced() && moves.iter().any(|&id| self.rules.rule(id).always_escapes);
            for &reaction in &moves {
                while let Err((species, count)) = self.fire(source, reaction) {
                    self.flush()?;
                    self.widen(species, count)?;
                }
                let hash = store::hash(&self.packed[self.packed.len() - self.layout.words()..]);
                self.edges.push(Edge {
                    source,
                    suspect: !escapes && self.rules.rule(reaction).may_loop,
                    hash,
                });
                if self.packed.len() >= BATCH {
                    self.flush()?;
                }
            }
            self.followed += moves.len();
            source += 1;
        }
        self.flush()?;
        (self.expanded, self.moves) = (source, moves);
        Ok(())
    }

    /// After the budget has stopped the search, adds to `halted` what was found but not expanded.
    pub fn survey_frontier(&mut self) {
        self.packed.clear();
        let mut moves = Vec::new();
        for id in self.expanded..self.len() as Id {
            if self.work > self.budget.work {
                break;
            }
            self.applicable(id, &mut moves);
            if moves.is_empty() {
                self.halted.push(id);
            }
        }
    }

    /// Appends the successor to `packed`, or names a count that does not fit its field.
    fn fire(&mut self, source: Id, reaction: ReactionId) -> Result<(), (SpeciesId, u128)> {
        let change = &self.rules.rule(reaction).change;
        self.work += LOOKUP + (self.layout.words() + change.len()) as u64;
        let at = self.packed.len();
        self.packed.extend_from_slice(self.store.get(source));
        for &(species, step) in change {
            let count = self.counts[species.index()].wrapping_add_signed(step);
            if !self.layout.fits(species, count) {
                self.packed.truncate(at);
                return Err((species, count));
            }
            self.layout.add(&mut self.packed[at..], species, step);
        }
        Ok(())
    }

    /// Looks up the waiting successors, and adds those that are new.
    fn flush(&mut self) -> Result<(), Limit> {
        let room = self.budget.bytes / bytes_each(&self.layout);
        self.store.prefetch(self.edges.iter().map(|edge| edge.hash));
        for (edge, packed) in self.edges.iter().zip(self.packed.chunks_exact(self.layout.words())) {
            match self.store.find(packed, edge.hash) {
                // Every loop has an edge that leads back in the numbering.
                Some(target) if edge.suspect && target < edge.source => {
                    if self.suspects.last() != Some(&edge.source) {
                        self.suspects.push(edge.source);
                    }
                }
                Some(_) => {}
                None if self.store.len() as u64 >= self.budget.configurations => {
                    return Err(Limit::Configurations);
                }
                None if self.store.len() as u64 >= room => return Err(Limit::Memory),
                None => {
                    self.store.push(packed, edge.hash);
                    self.parents.push(edge.source);
                }
            }
        }
        self.edges.clear();
        self.packed.clear();
        Ok(())
    }

    fn widen(&mut self, species: SpeciesId, count: u128) -> Result<(), Limit> {
        let wider = self.layout.widened(species, count);
        if self.len() as u64 * bytes_each(&wider) > self.budget.bytes {
            return Err(Limit::Memory);
        }
        self.work += (self.len() * (wider.words() + 8) + 4 * self.rules.species()) as u64;
        self.store.repack(wider.words(), |old, new| {
            self.layout.unpack(old, |species, count| wider.add(new, species, count as i128));
        });
        self.layout = wider;
        Ok(())
    }

    /// The count of every species in a configuration.
    pub fn counts(&mut self, id: Id) -> &[u128] {
        if self.loaded.replace(id) != Some(id) {
            self.present.drain(..).for_each(|species| self.counts[species.index()] = 0);
            self.layout.unpack(self.store.get(id), |species, count| {
                self.counts[species.index()] = count;
                self.present.push(species);
            });
            let words = self.layout.words();
            self.work += (words + 8 * self.present.len().min(words) + self.present.len()) as u64;
        }
        &self.counts
    }

    /// The species that are present in a configuration, and their counts.
    pub fn contents(&mut self, id: Id) -> impl Iterator<Item = (SpeciesId, u128)> {
        self.counts(id);
        self.present.iter().map(|&species| (species, self.counts[species.index()]))
    }

    /// Lists the reactions that would change a configuration.
    pub fn applicable(&mut self, id: Id, moves: &mut Vec<ReactionId>) {
        self.counts(id);
        moves.clone_from(&self.rules.spontaneous);
        for &species in &self.present {
            let watched = &self.rules.roles(species).watched;
            self.work += watched.len() as u64;
            moves.extend(watched.iter().filter(|&&id| self.rules.rule(id).applicable(&self.counts)));
        }
    }

    /// Lists the reactions that the search follows from a configuration.
    pub fn followed(&mut self, id: Id, moves: &mut Vec<ReactionId>) {
        self.applicable(id, moves);
        if let Some(stubborn) = &mut self.stubborn {
            stubborn.reduce(self.rules, &self.counts, moves, &mut self.work);
        }
    }

    /// Where an applicable reaction leads, if that has been found.
    pub fn successor(&mut self, id: Id, reaction: ReactionId) -> Option<Id> {
        self.counts(id);
        self.fire(id, reaction).ok()?;
        let target = self.store.find(&self.packed, store::hash(&self.packed));
        self.packed.clear();
        target
    }

    /// A shortest way from the start, along the edges that the search follows.
    pub fn path_to(&mut self, mut id: Id) -> Vec<ReactionId> {
        let (mut path, mut moves) = (Vec::new(), Vec::new());
        while id != 0 {
            let parent = self.parents[id as usize];
            self.applicable(parent, &mut moves);
            path.extend(moves.iter().find(|&&reaction| self.successor(parent, reaction) == Some(id)));
            id = parent;
        }
        path.reverse();
        path
    }
}

fn bytes_each(layout: &Layout) -> u64 {
    (layout.words() * size_of::<Word>()) as u64 + OVERHEAD
}
