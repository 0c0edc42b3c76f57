//! The target sets that a policy offers in each configuration.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Stop;
use super::graph::Graph;
use crate::analysis::explore::Id;
use crate::network::{Protocol, ReactionId};

/// The most pairs of a configuration and a target set that the optimal policy tries.
pub(crate) const MOST_TARGET_SETS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Policy {
    /// The network's first stage that has an applicable reaction; without stages, the same as full.
    Declared,
    /// Every reaction.
    Full,
    /// The reactions that escape the configuration's component.
    Escaping,
    /// The best set in each configuration, out of at most a million in all.
    Optimal,
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Declared => "declared",
            Self::Full => "full",
            Self::Escaping => "escaping",
            Self::Optimal => "optimal",
        })
    }
}

/// A set of reactions in one [`Sets`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SetId(u32);

impl SetId {
    pub const EMPTY: Self = Self(0);
}

/// Sorted sets of reactions, each stored once.
pub(super) struct Sets {
    sets: Vec<Rc<[ReactionId]>>,
    ids: FxHashMap<Rc<[ReactionId]>, SetId>,
    scratch: Vec<ReactionId>,
    /// The memory taken since this was last reset.
    pub bytes: usize,
}

impl Sets {
    pub fn new() -> Self {
        let mut sets = Self { sets: Vec::new(), ids: FxHashMap::default(), scratch: Vec::new(), bytes: 0 };
        sets.intern([]);
        sets
    }

    pub fn get(&self, id: SetId) -> &[ReactionId] {
        &self.sets[id.0 as usize]
    }

    pub fn contains(&self, id: SetId, reaction: ReactionId) -> bool {
        self.get(id).binary_search(&reaction).is_ok()
    }

    fn intern(&mut self, sorted: impl IntoIterator<Item = ReactionId>) -> SetId {
        self.scratch.clear();
        self.scratch.extend(sorted);
        self.intern_scratch()
    }

    fn intern_scratch(&mut self) -> SetId {
        self.ids.get(&self.scratch[..]).copied().unwrap_or_else(|| {
            let (id, set): (_, Rc<[_]>) = (SetId(self.sets.len() as u32), self.scratch[..].into());
            self.bytes += 100 + size_of_val(&*set);
            self.sets.push(Rc::clone(&set));
            self.ids.insert(set, id);
            id
        })
    }

    /// The members of a set that are also among the `sorted` reactions.
    pub fn meet(&mut self, id: SetId, sorted: impl Iterator<Item = ReactionId>) -> SetId {
        let set = &self.sets[id.0 as usize];
        self.scratch.clear();
        self.scratch.extend(sorted.filter(|reaction| set.binary_search(reaction).is_ok()));
        if self.scratch.len() == set.len() { id } else { self.intern_scratch() }
    }
}

/// A policy, worked out for one graph.
pub(super) enum Targets {
    Everywhere(SetId),
    /// Each stage's set, and each reaction's stage.
    Stages(Vec<SetId>, Vec<Option<usize>>),
    ByComponent(Vec<SetId>),
    /// For each component, the reactions that can still fire. Any subset may be chosen.
    AnyOf(Vec<SetId>),
}

impl Targets {
    pub fn new(policy: Policy, protocol: &Protocol, graph: &Graph, sets: &mut Sets) -> Result<Self, Stop> {
        Ok(match policy {
            Policy::Declared if !protocol.policy.is_empty() => Self::stages(protocol, sets),
            Policy::Declared | Policy::Full => Self::Everywhere(sets.intern(protocol.network.reaction_ids())),
            Policy::Escaping => Self::ByComponent(
                graph.components.iter().map(|members| sets.intern(escaping(graph, members))).collect(),
            ),
            Policy::Optimal => Self::AnyOf(futures(graph, sets)?),
        })
    }

    fn stages(protocol: &Protocol, sets: &mut Sets) -> Self {
        let (mut stages, mut stage_of) = (Vec::new(), vec![None; protocol.network.reactions.len()]);
        for (at, stage) in protocol.policy.iter().enumerate() {
            let mut targets = stage.targets.clone();
            targets.sort_unstable();
            targets.iter().for_each(|target| stage_of[target.index()] = Some(at));
            stages.push(sets.intern(targets));
        }
        Self::Stages(stages, stage_of)
    }

    /// The first declared stage with an applicable reaction.
    pub fn stage(&self, graph: &Graph, id: Id) -> Option<usize> {
        let Self::Stages(_, stage_of) = self else { return None };
        graph.steps(id).iter().filter_map(|edge| stage_of[edge.reaction.index()]).min()
    }

    /// Lists the target sets to choose from.
    pub fn offer(&self, graph: &Graph, id: Id, sets: &mut Sets, offers: &mut Vec<SetId>) {
        offers.clear();
        match self {
            Self::Everywhere(all) => offers.push(*all),
            Self::Stages(stages, _) => {
                offers.push(self.stage(graph, id).map_or(SetId::EMPTY, |at| stages[at]))
            }
            Self::ByComponent(escaping) => offers.push(escaping[graph.components.number(id)]),
            Self::AnyOf(futures) => {
                let future = sets.get(futures[graph.components.number(id)]).to_vec();
                let subset =
                    |mask: u32| (0..future.len()).filter(move |at| mask >> at & 1 == 1).map(|at| future[at]);
                offers.extend((0..1 << future.len()).map(|mask| sets.intern(subset(mask))));
            }
        }
    }

    /// Drops the targets that can no longer fire, where that makes many rounds alike.
    pub fn narrow(&self, graph: &Graph, id: Id, targets: SetId, sets: &mut Sets) -> SetId {
        let Self::AnyOf(futures) = self else { return targets };
        let future = Rc::clone(&sets.sets[futures[graph.components.number(id)].0 as usize]);
        sets.meet(targets, future.iter().copied())
    }
}

/// The reactions that are applicable throughout a component, and always lead out of it.
fn escaping(graph: &Graph, members: &[Id]) -> impl Iterator<Item = ReactionId> {
    let leaves =
        |id, reaction| graph.step(id, reaction).is_some_and(|edge| !graph.components.same(id, edge.target));
    let applicable = graph.steps(members[0]).iter().map(|edge| edge.reaction);
    applicable.filter(move |&reaction| members.iter().all(|&id| leaves(id, reaction)))
}

/// For each component, the reactions that fire in it or after it.
fn futures(graph: &Graph, sets: &mut Sets) -> Result<Vec<SetId>, Stop> {
    let (mut futures, mut subsets) = (Vec::new(), 0.0);
    for members in graph.components.iter() {
        let mut future = Vec::new();
        for edge in members.iter().flat_map(|&id| graph.steps(id)) {
            let later = futures.get(graph.components.number(edge.target)).map_or(&[][..], |&id| sets.get(id));
            for &reaction in later.iter().chain([&edge.reaction]) {
                if let Err(at) = future.binary_search(&reaction) {
                    future.insert(at, reaction);
                }
            }
        }
        subsets += members.len() as f64 * (future.len() as f64).exp2();
        if subsets > MOST_TARGET_SETS as f64 {
            return Err(Stop::TooManyTargetSets);
        }
        futures.push(sets.intern(future));
    }
    Ok(futures)
}
