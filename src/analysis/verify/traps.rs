//! Traps: strongly connected components in which a fair run can stay for ever.
//!
//! A trap in the explored part of a graph is also one of the whole, so it is a certain failure however
//! large the rest may be.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Fairness;
use crate::analysis::explore::{Budget, Components, Id, Limit, Space};
use crate::network::ReactionId;

pub(super) struct Traps {
    components: Components,
    /// The members of each trap, its nearest first, and the nearest trap first.
    traps: Vec<Vec<Id>>,
    /// The reduced graph has a component that it does not show to be left, so it proves nothing.
    pub doubtful: bool,
    /// Why not every component was looked at.
    pub limit: Option<Limit>,
}

impl Traps {
    pub fn find(space: &mut Space<'_>, fairness: Fairness, budget: Budget) -> Self {
        let nodes = if space.suspects.is_empty() { 0 } else { space.len() };
        let mut found =
            Self { components: Components::new(nodes), traps: Vec::new(), doubtful: false, limit: None };
        let (mut members, mut moves) = (Vec::new(), Vec::new());
        // A search that has used up its work still gets a little, to look at what it has.
        let most_work = budget.work.max(space.work + budget.work / 16);
        for at in 0..space.suspects.len() {
            let root = space.suspects[at];
            while found.components.next(root, &mut members, |id, targets| {
                if space.work <= most_work {
                    space.followed(id, &mut moves);
                    moves.retain(|&reaction| space.rules().rule(reaction).may_loop);
                    targets.extend(moves.iter().filter_map(|&reaction| space.successor(id, reaction)));
                }
            }) {
                if members.len() > 1 {
                    found.judge(space, &mut members, fairness);
                }
            }
            if space.work > most_work {
                found.limit = Some(Limit::Work);
                break;
            }
        }
        found.traps.sort_unstable_by_key(|members| members[0]);
        found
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
            list(space, id, &mut moves);
            if fairness == Fairness::Weak && at > 0 {
                moves.retain(|reaction| escaping.binary_search(reaction).is_ok());
            }
            moves.retain(|&reaction| self.inner_step(space, id, reaction).is_none());
            moves.sort_unstable();
            std::mem::swap(&mut escaping, &mut moves);
            match fairness {
                Fairness::Weak if escaping.is_empty() => return false,
                Fairness::Strong if !escaping.is_empty() => return true,
                _ => {}
            }
        }
        fairness == Fairness::Weak
    }

    /// Where an applicable reaction leads, if it stays in the component.
    fn inner_step(&self, space: &mut Space<'_>, id: Id, reaction: ReactionId) -> Option<Id> {
        let target = space.rules().rule(reaction).may_loop.then(|| space.successor(id, reaction))??;
        (self.components.of(target) == self.components.of(id)).then_some(target)
    }

    /// A fair loop in the nearest trap.
    pub fn nearest(&self, space: &mut Space<'_>) -> Option<(Id, Vec<ReactionId>)> {
        self.traps.first().map(|members| self.fair_loop(space, members[0]))
    }

    /// A fair loop through a configuration that misses the goal, or else one from which such can be reached.
    pub fn unstable(
        &self,
        space: &mut Space<'_>,
        meets: impl Fn(&mut Space<'_>, Id) -> bool,
    ) -> Option<(Id, Vec<ReactionId>)> {
        let missing = self.traps.iter().find_map(|members| members.iter().find(|&&id| !meets(space, id)));
        if let Some(&id) = missing {
            return Some(self.fair_loop(space, id));
        }
        let mut seen = vec![false; if self.traps.is_empty() { 0 } else { space.len() }];
        let mut moves = Vec::new();
        for members in &self.traps {
            let mut stack = vec![members[0]];
            while let Some(id) = stack.pop() {
                if !meets(space, id) {
                    return Some(self.fair_loop(space, members[0]));
                }
                space.applicable(id, &mut moves);
                let targets = moves.iter().filter_map(|&reaction| space.successor(id, reaction));
                stack.extend(targets.filter(|&target| !std::mem::replace(&mut seen[target as usize], true)));
            }
        }
        None
    }

    /// A closed walk in the trap of `entry` on which each reaction fires or is somewhere inapplicable.
    fn fair_loop(&self, space: &mut Space<'_>, entry: Id) -> (Id, Vec<ReactionId>) {
        let rules = space.rules();
        let (mut owed, mut walk, mut here) = (Vec::new(), Vec::new(), entry);
        space.applicable(entry, &mut owed);
        owed.sort_unstable();
        while !owed.is_empty() || here != entry {
            let leg = self.shortest_leg(space, here, |space, reaction, target| {
                let disables = |counts: &[u128]| owed.iter().any(|&id| !rules.rule(id).applicable(counts));
                match owed.is_empty() {
                    true => target == entry,
                    false => owed.binary_search(&reaction).is_ok() || disables(space.counts(target)),
                }
            });
            // A trap always has one. Without it, the replay refuses the walk.
            let Some(leg) = leg else { break };
            for (reaction, target) in leg {
                let counts = space.counts(target);
                owed.retain(|&id| id != reaction && rules.rule(id).applicable(counts));
                walk.push(reaction);
                here = target;
            }
        }
        (entry, walk)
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
        while let Some(mut id) = queue.pop_front() {
            space.applicable(id, &mut moves);
            for &reaction in &moves {
                let Some(target) = self.inner_step(space, id, reaction) else { continue };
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
