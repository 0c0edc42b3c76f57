//! A breadth-first search that keeps the configurations and works out the edges again when asked.

use super::layout::{Layout, Word};
use super::store::{self, Store};
use super::stubborn::Stubborn;
use super::{Budget, Id, Limit, Rules};
use crate::network::{ReactionId, SpeciesId, Start};

/// Successors are looked up this many words at a time.
const BATCH: usize = 128;
/// The work of one look-up, beside that of its words.
const LOOKUP: u64 = 8;
/// Bytes for each configuration beside its words: its slot, its arrival, and its place in a component.
const OVERHEAD: u64 = 48;

/// A successor that is yet to be looked up. Its words are in `Space::packed`.
#[derive(Clone, Copy)]
struct Edge {
    source: Id,
    reaction: ReactionId,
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
    /// The step that first reached each configuration after the start.
    arrivals: Vec<ReactionId>,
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
    /// A member of every loop along which the search follows no reaction that always escapes.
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
            arrivals: Vec::new(),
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
        let pause = self.work + 64 * BATCH as u64;
        while (source as usize) < self.len() && self.work < pause {
            self.followed(source, &mut moves);
            if moves.is_empty() {
                self.halted.push(source);
            }
            self.expand(source, &moves)?;
            self.followed += moves.len();
            source += 1;
        }
        self.flush()?;
        (self.expanded, self.moves) = (source, moves);
        Ok(())
    }

    fn expand(&mut self, source: Id, moves: &[ReactionId]) -> Result<(), Limit> {
        let rules = self.rules;
        let may_stay = !rules.any_always_escapes(moves);
        let last = source
            .checked_sub(1)
            .filter(|_| !self.is_reduced())
            .map(|at| rules.rule(self.arrivals[at as usize]));
        for &reaction in moves {
            let rule = rules.rule(reaction);
            let suspect = may_stay & rule.may_loop;
            if !suspect & last.is_some_and(|last| rule.could_precede(last)) {
                continue;
            }
            while let Err((species, count)) = self.fire(source, reaction, suspect) {
                self.flush()?;
                self.widen(species, count)?;
            }
            if self.packed.len() >= BATCH {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// After the budget has stopped the search, adds to `halted` what was found but not expanded.
    pub fn survey_frontier(&mut self) {
        self.edges.clear();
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

    /// Queues a successor of the configuration in hand, or names a count that does not fit its field.
    #[inline]
    fn fire(&mut self, source: Id, reaction: ReactionId, suspect: bool) -> Result<(), (SpeciesId, u128)> {
        let change = &self.rules.rule(reaction).change;
        self.work += LOOKUP + (self.layout.words() + change.len()) as u64;
        let at = self.packed.len();
        match self.store.get(source) {
            &[word] => self.packed.push(word),
            words => self.packed.extend_from_slice(words),
        }
        let packed = &mut self.packed[at..];
        for &(species, step) in change {
            let count = self.counts[species.index()].wrapping_add_signed(step);
            if !self.layout.fits(species, count) {
                self.packed.truncate(at);
                return Err((species, count));
            }
            self.layout.add(packed, species, step);
        }
        self.edges.push(Edge { source, reaction, suspect, hash: store::hash(packed) });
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
                    self.arrivals.push(edge.reaction);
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
            self.work += (4 + self.layout.words() + 2 * self.present.len()) as u64;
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
            for watch in watched {
                let [first, last] =
                    watch.needs.map(|(species, need)| self.counts[species.index()] >= need.into());
                moves.push(watch.reaction);
                moves.truncate(moves.len() - usize::from(!(first & last)));
            }
        }
        if self.rules.has_wide {
            moves.retain(|&id| self.rules.rule(id).applicable(&self.counts));
        }
    }

    /// Lists the reactions that the search follows from a configuration.
    pub fn followed(&mut self, id: Id, moves: &mut Vec<ReactionId>) {
        self.applicable(id, moves);
        if let Some(stubborn) = &mut self.stubborn {
            stubborn.reduce(self.rules, &self.counts, moves, &mut self.work);
        }
    }

    /// Calls `visit` with each of these applicable reactions and where it leads, if that has been found.
    pub fn successors(&mut self, id: Id, moves: &[ReactionId], mut visit: impl FnMut(ReactionId, Id)) {
        self.counts(id);
        for batch in moves.chunks(BATCH.div_ceil(self.layout.words())) {
            // What does not fit the layout has not been found.
            batch.iter().for_each(|&reaction| self.fire(id, reaction, false).unwrap_or_default());
            self.store.prefetch(self.edges.iter().map(|edge| edge.hash));
            for (edge, packed) in self.edges.drain(..).zip(self.packed.chunks_exact(self.layout.words())) {
                self.store
                    .find(packed, edge.hash)
                    .into_iter()
                    .for_each(|target| visit(edge.reaction, target));
            }
            self.packed.clear();
        }
    }

    /// A shortest way from the start, along the edges that the search follows.
    pub fn path_to(&self, id: Id) -> Vec<ReactionId> {
        let (mut path, mut packed, mut here) = (Vec::new(), self.store.get(id).to_vec(), Some(id));
        while let Some(id @ 1..) = here {
            let arrival = self.arrivals[id as usize - 1];
            for &(species, step) in &self.rules.rule(arrival).change {
                self.layout.add(&mut packed, species, -step);
            }
            path.push(arrival);
            here = self.store.find(&packed, store::hash(&packed));
        }
        path.reverse();
        path
    }
}

fn bytes_each(layout: &Layout) -> u64 {
    (layout.words() * size_of::<Word>()) as u64 + OVERHEAD
}
