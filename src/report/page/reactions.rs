//! The reactions by stage.

use minijinja::{Value, context};

use super::{counted, rounded};
use crate::network::{Protocol, ReactionId, Stage};

/// A larger network's list is folded.
const MOST_UNFOLDED: usize = 150;
/// About the most parts that a large network is shown in.
const MOST_GROUPS: usize = 10;

/// Neighbouring stages, taken together.
pub(super) struct Group {
    pub name: String,
    pub stages: Vec<Stage>,
}

impl Group {
    pub fn reactions(&self) -> impl Iterator<Item = ReactionId> {
        self.stages.iter().flat_map(|stage| stage.targets.iter().copied())
    }
}

/// Every reaction, in the order of the policy. Without a policy a long list is cut into even parts.
pub(super) fn stages(protocol: &Protocol) -> Vec<Stage> {
    let network = &protocol.network;
    let others = protocol.unstaged();
    let rest = others.chunks(others.len().div_ceil(MOST_GROUPS).max(MOST_UNFOLDED / 3)).map(|ids| {
        let name = match ids {
            _ if !protocol.policy.is_empty() => "in no stage".to_owned(),
            [first, .., last] => {
                format!("{} to {}", network.reaction(*first).name, network.reaction(*last).name)
            }
            _ => network.reaction(ids[0]).name.clone(),
        };
        Stage { name, targets: ids.to_vec() }
    });
    protocol.policy.iter().cloned().chain(rest).collect()
}

/// The stages in a few groups with about as many reactions each.
pub(super) fn groups(protocol: &Protocol) -> Vec<Group> {
    let stages = stages(protocol);
    let share = if stages.len() > MOST_GROUPS { protocol.network.reactions.len() / MOST_GROUPS } else { 0 };
    let mut groups = Vec::new();
    let (mut first, mut size) = (0, 0);
    for (last, stage) in stages.iter().enumerate() {
        size += stage.targets.len();
        if size >= share || last + 1 == stages.len() {
            let name = if first == last {
                stage.name.clone()
            } else {
                format!("stages {} to {}", first + 1, last + 1)
            };
            groups.push(Group { name, stages: stages[first..=last].to_vec() });
            (first, size) = (last + 1, 0);
        }
    }
    groups
}

pub(super) fn list(protocol: &Protocol) -> Value {
    let network = &protocol.network;
    let width =
        network.reactions.iter().map(|reaction| reaction.name.chars().count()).max().unwrap_or(0).min(20);
    let line = |&id: &ReactionId| {
        let reaction = network.reaction(id);
        let rate = reaction.rate.map_or_else(String::new, |rate| format!("  [k = {}]", rounded(rate)));
        format!("{:width$}  {}{rate}", reaction.name, network.show_reaction(id))
    };
    let stage = |stage: &Stage| {
        let lines: Vec<_> = stage.targets.iter().map(line).collect();
        context! { name => stage.name.clone(), lines => lines.join("\n") }
    };
    let group = |group: &Group| {
        context! {
            name => group.name.clone(),
            size => counted(group.reactions().count() as u128, "reaction"),
            stages => group.stages.iter().map(stage).collect::<Vec<_>>(),
        }
    };
    context! {
        is_folded => network.reactions.len() > MOST_UNFOLDED,
        has_policy => !protocol.policy.is_empty(),
        groups => groups(protocol).iter().map(group).collect::<Vec<_>>(),
    }
}
