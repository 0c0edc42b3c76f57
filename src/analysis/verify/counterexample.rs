//! Counterexamples, and their replay. The replay shares no code with the search.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde_json::json;

use super::Fairness;
use crate::network::{Guarantee, Network, Protocol, ReactionId, Start};

/// A prefix of at most this many firings is written out in JSON, without `repeats`.
const SPELLED_OUT: u128 = 10_000;
/// The memory for the configurations that follow a loop. The time spent on them is charged to it too.
const CLOSURE_BYTES: usize = 1_000_000_000;

/// A fair run that never finishes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Counterexample {
    pub start: Start,
    /// Each step, and how many times in a row it fires.
    pub prefix: Vec<(ReactionId, u128)>,
    /// A closed walk from the end of the prefix. Empty for a wrong halt.
    pub cycle: Vec<ReactionId>,
}

impl Counterexample {
    /// Joins repeated steps, and gives the reactions that change nothing their turn in the cycle.
    pub(super) fn new(
        protocol: &Protocol,
        start: &Start,
        path: &[ReactionId],
        cycle: Vec<ReactionId>,
    ) -> Self {
        let prefix = path.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u128)).collect();
        let mut found = Self { start: start.clone(), prefix, cycle };
        let network = &protocol.network;
        if let Some(entry) = found.entry(network).filter(|_| !found.cycle.is_empty()) {
            let starved = found.starved(network, &entry).unwrap_or_default();
            found.cycle.extend(starved.into_iter().filter(|&id| network.reaction(id).change().is_empty()));
        }
        found
    }

    /// The configuration at the end of the prefix, if the prefix can fire.
    pub(super) fn entry(&self, network: &Network) -> Option<Vec<u128>> {
        let mut counts = self.start.configuration();
        self.prefix.iter().try_for_each(|&(id, times)| network.reaction(id).fire(&mut counts, times))?;
        Some(counts)
    }

    /// The reactions that stay applicable round the cycle and never fire. `None` if it is no cycle.
    fn starved(&self, network: &Network, entry: &[u128]) -> Option<Vec<ReactionId>> {
        let mut starved: Vec<_> = network.reaction_ids().collect();
        let mut counts = entry.to_vec();
        for &step in &self.cycle {
            network.reaction(step).fire(&mut counts, 1)?;
            starved.retain(|&id| id != step && network.reaction(id).applicable(&counts));
        }
        (counts == entry).then_some(starved)
    }

    /// Runs it again with nothing but the definition of a step, and says whether it is one.
    pub fn replays(&self, protocol: &Protocol, fairness: Fairness, guarantee: Guarantee) -> bool {
        let (network, start) = (&protocol.network, &self.start.counts);
        let (Some(goal), Some(entry)) = (protocol.goal_from(start), self.entry(network)) else {
            return false;
        };
        let meets = |counts: &[u128]| protocol.meets(goal, start, counts);
        let halted = network
            .reactions
            .iter()
            .all(|reaction| !reaction.applicable(&entry) || reaction.change().is_empty());
        if !protocol.admits(start) || halted != self.cycle.is_empty() {
            return false;
        }
        if halted {
            return !meets(&entry) || !protocol.keeps_amplification(&entry);
        }
        if self.starved(network, &entry).is_none_or(|starved| !starved.is_empty()) {
            return false;
        }
        let unstable =
            || Closure::search(network, &entry, |counts| !meets(counts)).is_some_and(|all| all.stopped);
        let closed = || Closure::search(network, &entry, |_| false).is_some_and(|all| all.all_return());
        (fairness == Fairness::Weak || closed()) && (guarantee == Guarantee::Halting || unstable())
    }

    /// The value of the `counterexample` key in JSON output.
    pub fn to_json(&self, protocol: &Protocol) -> serde_json::Value {
        let network = &protocol.network;
        let name = |id: ReactionId| &network.reaction(id).name;
        let given = protocol.given(&self.start).into_iter();
        let input: serde_json::Map<_, _> =
            given.map(|(species, count)| (network.name(species).to_owned(), count.into())).collect();
        let firings = self.prefix.iter().fold(0, |sum: u128, &(_, times)| sum.saturating_add(times));
        let most = if firings <= SPELLED_OUT { 1 } else { u64::MAX.into() };
        let (mut prefix, mut repeats) = (Vec::new(), Vec::new());
        for &(id, times) in &self.prefix {
            // A count past 64 bits is split into a few steps; one far past them is given in digits.
            let piece = if times / most > SPELLED_OUT { times } else { most };
            let mut left = times;
            while left > 0 {
                let times = left.min(piece);
                prefix.push(name(id));
                repeats.push(
                    u64::try_from(times).map_or_else(|_| json!(times.to_string()), |times| json!(times)),
                );
                left -= times;
            }
        }
        let cycle: Vec<_> = self.cycle.iter().map(|&id| name(id)).collect();
        let mut value = json!({"input": input, "prefix": prefix, "cycle": cycle});
        if repeats.iter().any(|times| times != 1) {
            value["repeats"] = repeats.into();
        }
        value
    }
}

/// A plain breadth-first search from one configuration.
pub(super) struct Closure {
    /// For each configuration, the steps that lead to it. The first is the one that found it.
    sources: Vec<Vec<(u32, ReactionId)>>,
    /// It ended at a configuration that was wanted, which is the last.
    pub stopped: bool,
}

impl Closure {
    /// `None` if the memory runs out.
    pub fn search(network: &Network, entry: &[u128], wanted: impl Fn(&[u128]) -> bool) -> Option<Self> {
        let differences = |counts: &[u128]| -> Rc<[(usize, u128)]> {
            counts.iter().copied().enumerate().filter(|&(at, count)| count != entry[at]).collect()
        };
        let mut found = vec![differences(entry)];
        let mut numbers = FxHashMap::from_iter([(Rc::clone(&found[0]), 0)]);
        let mut closure = Self { sources: vec![Vec::new()], stopped: wanted(entry) };
        let (mut next, mut bytes) = (0, 0);
        while next < found.len() && !closure.stopped {
            let mut counts = entry.to_vec();
            found[next].iter().for_each(|&(at, count)| counts[at] = count);
            for id in network.reaction_ids().filter(|&id| network.reaction(id).applicable(&counts)) {
                let mut after = counts.clone();
                network.reaction(id).fire(&mut after, 1)?;
                let number = *numbers.entry(differences(&after)).or_insert_with_key(|key| {
                    bytes += 200 + size_of_val(&**key);
                    found.push(Rc::clone(key));
                    closure.sources.push(Vec::new());
                    closure.stopped = wanted(&after);
                    found.len() - 1
                });
                closure.sources[number].push((next as u32, id));
                bytes += 16 + entry.len() / 4;
                if closure.stopped {
                    break;
                }
            }
            bytes += network.reactions.len() / 4;
            if bytes > CLOSURE_BYTES {
                return None;
            }
            next += 1;
        }
        Some(closure)
    }

    /// Whether every configuration can get back to the first.
    fn all_return(&self) -> bool {
        let mut returns = vec![false; self.sources.len()];
        let mut stack = vec![0];
        while let Some(number) = stack.pop() {
            if !std::mem::replace(&mut returns[number], true) {
                stack.extend(self.sources[number].iter().map(|&(source, _)| source as usize));
            }
        }
        returns.iter().all(|&returns| returns)
    }

    /// The steps to the last configuration.
    pub fn path(&self) -> Vec<ReactionId> {
        let (mut path, mut number) = (Vec::new(), self.sources.len() - 1);
        while number > 0 {
            let (source, reaction) = self.sources[number][0];
            path.push(reaction);
            number = source as usize;
        }
        path.reverse();
        path
    }
}
