//! A network indexed for searching.

use smallvec::SmallVec;

use crate::network::{Network, Reaction, ReactionId, SpeciesId};

/// One reaction.
pub(crate) struct Rule {
    pub needs: SmallVec<[(SpeciesId, u64); 2]>,
    pub change: Vec<(SpeciesId, i128)>,
    /// False if no run that returns to where it began can fire it.
    pub may_loop: bool,
    /// It is in no loop, and no loop touches its reactants. So wherever it is applicable, it escapes
    /// the strongly connected component.
    pub always_escapes: bool,
    /// Its place in the order in which applicable reactions are listed.
    rank: u32,
    /// The species that it needs, raises and lowers, each as the bit of its number modulo 64.
    needed: u64,
    raised: u64,
    lowered: u64,
}

/// A reaction that is tested whenever one species is present, laid out for a test without branches.
#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub reaction: ReactionId,
    /// Its first reactant and its last. Any between them are left to [`Rule::applicable`].
    pub needs: [(SpeciesId, u64); 2],
}

/// The reactions that concern one species. Those that change nothing are left out.
#[derive(Clone, Default)]
pub(super) struct Roles {
    /// They lower its count.
    pub consumers: Vec<ReactionId>,
    /// They raise its count.
    pub producers: Vec<ReactionId>,
    /// They need this many and do not lower its count. The neediest comes first.
    pub readers: Vec<(ReactionId, u64)>,
    /// They are tested whenever it is present. Each reaction is watched by its least used reactant.
    pub watched: Vec<Watch>,
}

pub(crate) struct Rules {
    rules: Vec<Rule>,
    roles: Vec<Roles>,
    /// The reactions that have products and no reactants.
    pub(super) spontaneous: Vec<ReactionId>,
    /// Whether some reaction needs three species or more.
    pub(super) has_wide: bool,
}

impl Rule {
    fn new(reaction: &Reaction) -> Self {
        let change = reaction.change();
        let bit = |species: SpeciesId| 1 << (species.0 % 64);
        let moved =
            |sign| change.iter().filter(|it| it.1.signum() == sign).fold(0, |all, it| all | bit(it.0));
        Self {
            needs: reaction.reactants.iter().copied().collect(),
            may_loop: !change.is_empty(),
            always_escapes: false,
            rank: 0,
            needed: reaction.reactants.iter().fold(0, |all, it| all | bit(it.0)),
            raised: moved(1),
            lowered: moved(-1),
            change,
        }
    }

    /// True only if this is listed before `last`, and wherever it can follow `last` the two can swap.
    /// A breadth-first search of the full graph has then already found where they lead.
    pub(super) fn could_precede(&self, last: &Self) -> bool {
        (self.rank < last.rank) & (self.needed & last.raised | self.lowered & last.needed == 0)
    }

    #[inline]
    pub fn applicable(&self, counts: &[u128]) -> bool {
        self.needs.iter().all(|&(species, need)| counts[species.index()] >= need.into())
    }
}

impl Rules {
    pub fn new(network: &Network) -> Self {
        let mut rules = Self {
            rules: network.reactions.iter().map(Rule::new).collect(),
            roles: vec![Roles::default(); network.species().len()],
            spontaneous: Vec::new(),
            has_wide: network.reactions.iter().any(|reaction| reaction.reactants.len() > 2),
        };
        let active: Vec<_> = network.reaction_ids().filter(|&id| !rules.rule(id).change.is_empty()).collect();
        rules.assign_roles(&active);
        rules.assign_watchers(&active);
        rules.rule_out_loops();
        rules
    }

    pub fn rule(&self, reaction: ReactionId) -> &Rule {
        &self.rules[reaction.index()]
    }

    pub(super) fn roles(&self, species: SpeciesId) -> &Roles {
        &self.roles[species.index()]
    }

    pub fn any_always_escapes(&self, moves: &[ReactionId]) -> bool {
        moves.iter().any(|&id| self.rule(id).always_escapes)
    }

    pub fn reactions(&self) -> usize {
        self.rules.len()
    }

    pub fn species(&self) -> usize {
        self.roles.len()
    }

    fn assign_roles(&mut self, active: &[ReactionId]) {
        for &id in active {
            let Rule { needs, change, .. } = &self.rules[id.index()];
            for &(species, step) in change {
                let roles = &mut self.roles[species.index()];
                if step < 0 { &mut roles.consumers } else { &mut roles.producers }.push(id);
            }
            for &(species, need) in needs {
                let roles = &mut self.roles[species.index()];
                if roles.consumers.last() != Some(&id) {
                    roles.readers.push((id, need));
                }
            }
        }
        for roles in &mut self.roles {
            roles.readers.sort_by_key(|&(_, need)| std::cmp::Reverse(need));
        }
    }

    fn assign_watchers(&mut self, active: &[ReactionId]) {
        for &id in active {
            let uses = |&species: &SpeciesId| {
                self.roles(species).consumers.len() + self.roles(species).readers.len()
            };
            let needs = &self.rules[id.index()].needs;
            match needs.iter().map(|&(species, _)| species).min_by_key(uses) {
                Some(species) => {
                    let watch = Watch { reaction: id, needs: [needs[0], needs[needs.len() - 1]] };
                    self.roles[species.index()].watched.push(watch);
                }
                None => self.spontaneous.push(id),
            }
        }
        let watched = self.roles.iter().flat_map(|roles| &roles.watched).map(|watch| &watch.reaction);
        for (rank, id) in (0..).zip(self.spontaneous.iter().chain(watched)) {
            self.rules[id.index()].rank = rank;
        }
    }

    /// A loop that lowers a count also raises it. So a species that the remaining reactions move only
    /// one way rules out all that move it, which may leave further species moving only one way.
    fn rule_out_loops(&mut self) {
        let mut movers: Vec<[usize; 2]> =
            self.roles.iter().map(|roles| [roles.consumers.len(), roles.producers.len()]).collect();
        let mut one_way: Vec<usize> = (0..movers.len()).filter(|&at| movers[at].contains(&0)).collect();
        while let Some(at) = one_way.pop() {
            for id in self.roles[at].consumers.iter().chain(&self.roles[at].producers) {
                let rule = &mut self.rules[id.index()];
                if !std::mem::take(&mut rule.may_loop) {
                    continue;
                }
                for &(species, step) in &rule.change {
                    let left = &mut movers[species.index()][usize::from(step > 0)];
                    *left -= 1;
                    if *left == 0 {
                        one_way.push(species.index());
                    }
                }
            }
        }
        for rule in &mut self.rules {
            let steady = rule.needs.iter().all(|&(species, _)| movers[species.index()] == [0, 0]);
            rule.always_escapes = steady && !rule.may_loop;
        }
    }
}
