//! Traps: strongly connected components in which a fair run can stay for ever.
//!
//! A trap in the explored part of a graph is also one of the whole, so it is a certain failure however
//! large the rest may be.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Fairness;
use crate::analysis::explore::{Budget, Components, Id, Space};
use crate::network::ReactionId;

pub(super) struct Traps {
    components: Components,
    /// The members of each trap, its nearest first, and the nearest trap first.
    traps: Vec<Vec<Id>>,
    /// The reduced graph has a component that it does not show to be left, so it proves nothing.
    pub doubtful: bool,
    /// Past this, nothing more is looked at.
    most_work: u64,
}

impl Traps {
    pub fn find(space: &mut Space<'_>, fairness: Fairness, budget: Budget) -> Self {
        let nodes = if space.suspects.is_empty() { 0 } else { space.len() };
        let (mut members, mut moves) = (Vec::new(), Vec::new());
        // A search that has used up its work still gets a little, to look at what it has.
        let most_work = budget.work.max(space.work + budget.work / 16);
        let mut found =
            Self { components: Components::new(nodes), traps: Vec::new(), doubtful: false, most_work };
        for at in 0..space.suspects.len() {
            let root = space.suspects[at];
            while found.components.next(root, &mut members, |id, targets| {
                if space.work <= most_work {
                    space.followed(id, &mut moves);
                    // A run that keeps coming back to a reaction that always escapes is not fair.
                    let may_stay = !space.rules().any_always_escapes(&moves);
                    moves.retain(|&reaction| may_stay && space.rules().rule(reaction).may_loop);
                    space.successors(id, &moves, |_, target| targets.push(target));
                }
            }) {
                if members.len() > 1 {
                    found.judge(space, &mut members, fairness);
                }
            }
            if space.work > most_work {
                break;
            }
        }
        found.traps.sort_unstable_by_key(|members| members[0]);
        found
    }

    /// Whether the work has run out, so that a trap or its loop may have been missed.
    pub fn cut_short(&self, space: &Space<'_>) -> bool {
        space.work > self.most_work
    }

    fn judge(&mut self, space: &mut Space<'_>, members: &mut [Id], fairness: Fairness) {
        if self.is_left(space, members, fairness, Space::followed) {
            return;
        }
        self.doubtful |= space.is_reduced();
        if !space.is_reduced() || !self.is_left(space, members, fairness, Space::applicable) {
            members.sort_unstable();
            self.traps.push(members.to_vec());
        }
    }

    /// Whether fairness forces a run out of a component, by one of the reactions that `list` gives.
    fn is_left<'a>(
        &self,
        space: &mut Space<'a>,
        members: &[Id],
        fairness: Fairness,
        list: fn(&mut Space<'a>, Id, &mut Vec<ReactionId>),
    ) -> bool {
        let (mut escaping, mut moves) = (Vec::new(), Vec::new());
        for (at, &id) in members.iter().enumerate() {
            if self.cut_short(space) {
                return true;
            }
            list(space, id, &mut moves);
            if fairness == Fairness::Weak && at > 0 {
                moves.retain(|reaction| escaping.binary_search(reaction).is_ok());
            }
            moves.sort_unstable();
            let inner = self.inner_steps(space, id, &moves);
            moves.retain(|reaction| inner.binary_search_by_key(reaction, |&(reaction, _)| reaction).is_err());
            std::mem::swap(&mut escaping, &mut moves);
            match fairness {
                Fairness::Weak if escaping.is_empty() => return false,
                Fairness::Strong if !escaping.is_empty() => return true,
                _ => {}
            }
        }
        fairness == Fairness::Weak
    }

    /// Those of the applicable `moves` that stay in the component, and where they lead.
    fn inner_steps(
        &self,
        space: &mut Space<'_>,
        id: Id,
        moves: &[ReactionId],
    ) -> SmallVec<[(ReactionId, Id); 16]> {
        let mut inner = SmallVec::new();
        space.successors(id, moves, |reaction, target| {
            inner
                .extend((self.components.of(target) == self.components.of(id)).then_some((reaction, target)));
        });
        inner
    }

    /// A fair loop in the nearest trap.
    pub fn nearest(&self, space: &mut Space<'_>) -> Option<(Id, Vec<ReactionId>)> {
        self.fair_loop(space, self.traps.first()?[0])
    }

    /// A fair loop through a configuration that misses the goal, or else one from which such can be reached.
    pub fn unstable(
        &self,
        space: &mut Space<'_>,
        meets: impl Fn(&mut Space<'_>, Id) -> bool,
    ) -> Option<(Id, Vec<ReactionId>)> {
        let missing = self.traps.iter().find_map(|members| members.iter().find(|&&id| !meets(space, id)));
        if let Some(&id) = missing {
            return self.fair_loop(space, id);
        }
        let mut seen = vec![false; if self.traps.is_empty() { 0 } else { space.len() }];
        let mut moves = Vec::new();
        for members in &self.traps {
            let mut stack = vec![members[0]];
            while let Some(id) = stack.pop().filter(|_| !self.cut_short(space)) {
                if !meets(space, id) {
                    return self.fair_loop(space, members[0]);
                }
                space.applicable(id, &mut moves);
                space.successors(id, &moves, |_, target| {
                    stack.extend((!std::mem::replace(&mut seen[target as usize], true)).then_some(target));
                });
            }
        }
        None
    }

    /// A closed walk in the trap of `entry` on which each reaction fires or is somewhere inapplicable.
    fn fair_loop(&self, space: &mut Space<'_>, entry: Id) -> Option<(Id, Vec<ReactionId>)> {
        let rules = space.rules();
        let (mut owed, mut walk, mut here) = (Vec::new(), Vec::new(), entry);
        space.applicable(entry, &mut owed);
        owed.sort_unstable();
        while !owed.is_empty() || here != entry {
            let at_once =
                owed.chunks(8).find_map(|moves| self.inner_steps(space, here, moves).first().copied());
            let pays = |space: &mut Space<'_>, reaction, target| {
                space.work += owed.len() as u64;
                let counts = space.counts(target);
                owed.iter().any(|&id| id == reaction || !rules.rule(id).applicable(counts))
            };
            let leg = match at_once {
                _ if self.cut_short(space) => return None,
                Some(step) => vec![step],
                None if owed.is_empty() => self.shortest_leg(space, here, |_, _, target| target == entry)?,
                None => self.shortest_leg(space, here, pays)?,
            };
            for (reaction, target) in leg {
                space.work += owed.len() as u64;
                let counts = space.counts(target);
                owed.retain(|&id| id != reaction && rules.rule(id).applicable(counts));
                walk.push(reaction);
                here = target;
            }
        }
        Some((entry, walk))
    }

    /// The shortest walk within a component that ends with a `wanted` step.
    fn shortest_leg(
        &self,
        space: &mut Space<'_>,
        from: Id,
        wanted: impl Fn(&mut Space<'_>, ReactionId, Id) -> bool,
    ) -> Option<Vec<(ReactionId, Id)>> {
        let mut reached: FxHashMap<Id, (Id, ReactionId)> = FxHashMap::default();
        let (mut queue, mut moves) = (VecDeque::from([from]), Vec::new());
        while let Some(mut id) = queue.pop_front().filter(|_| !self.cut_short(space)) {
            space.applicable(id, &mut moves);
            for (reaction, target) in self.inner_steps(space, id, &moves) {
                if wanted(space, reaction, target) {
                    let mut leg = vec![(reaction, target)];
                    while let Some(&(before, reaction)) = reached.get(&id) {
                        leg.push((reaction, id));
                        id = before;
                    }
                    leg.reverse();
                    return Some(leg);
                }
                if target != from && !reached.contains_key(&target) {
                    reached.insert(target, (id, reaction));
                    queue.push_back(target);
                }
            }
        }
        None
    }
}
