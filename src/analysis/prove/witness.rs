//! Counterexamples from starts that are too large to search.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rustc_hash::{FxHashMap, FxHashSet};

use super::verdict::Suspect;
use crate::analysis::burst::Burster;
use crate::analysis::verify::{Counterexample, Fairness, Options};
use crate::network::{Guarantee, Network, Protocol, ReactionId};

/// Counts and reactions that one pass over a network may look at, in all.
const WORK: usize = 100_000;
/// Random runs from one start, and the bursts in each.
const RUNS: u64 = 8;
const BURSTS: u64 = 10_000;

type Prefix = Vec<(ReactionId, u128)>;

/// The suspect's own firings if they can be put in order, and else the shortest of some random runs.
pub(super) fn by_bursts(protocol: &Protocol, suspect: &Suspect, options: Options) -> Option<Counterexample> {
    let network = &protocol.network;
    let judge = |(mut prefix, mut counts): (Prefix, Vec<u128>)| {
        let cycle = round_robin(network, &mut prefix, &mut counts)?;
        let goal = protocol.goal_from(&suspect.start.counts)?;
        let plainly_unfinished =
            options.guarantee == Guarantee::Halting || !protocol.meets(goal, &suspect.start.counts, &counts);
        // In any other case a replay has to search everything that follows the loop.
        let affordable =
            (options.fairness == Fairness::Weak && plainly_unfinished) || few_follow(network, counts);
        let found = Counterexample { start: suspect.start.clone(), prefix, cycle };
        (affordable && found.replays(protocol, options.fairness, options.guarantee)).then_some(found)
    };
    let burster = Burster::new(network);
    let random = |seed| {
        let (mut prefix, mut rng) = (Vec::new(), Xoshiro256PlusPlus::seed_from_u64(seed));
        let note = |id, times, _: &[u128]| append(&mut prefix, id, times);
        let run = burster.run(suspect.start.configuration(), BURSTS, &mut rng, note);
        (prefix, run.counts)
    };
    judge(follow(network, suspect))
        .or_else(|| (0..RUNS).map(random).filter_map(judge).min_by_key(|found| found.prefix.len()))
}

fn append(prefix: &mut Prefix, id: ReactionId, times: u128) {
    match prefix.last_mut() {
        Some((last, earlier)) if *last == id && earlier.checked_add(times).is_some() => *earlier += times,
        _ => prefix.push((id, times)),
    }
}

/// Fires as much of the suspect's firings as can be, each reaction as often in a row as it can.
fn follow(network: &Network, suspect: &Suspect) -> (Prefix, Vec<u128>) {
    let (mut prefix, mut counts, mut owed) =
        (Vec::new(), suspect.start.configuration(), suspect.firings.clone());
    for _ in 0..BURSTS / owed.len().max(1) as u64 {
        let before = counts.clone();
        for (id, left) in &mut owed {
            let reaction = network.reaction(*id);
            // A binary digit at a time, from the highest.
            for times in (0..u128::BITS - left.leading_zeros()).rev().map(|digit| 1 << digit) {
                if times <= *left && reaction.fire(&mut counts, times).is_some() {
                    *left -= times;
                    append(&mut prefix, *id, times);
                }
            }
        }
        if counts == before {
            break;
        }
    }
    (prefix, counts)
}

/// Gives each reaction a turn, round after round, until a round begins as an earlier one did. Returns
/// the rounds between, which are a weakly fair loop, or nothing at a halt. The ones before join `prefix`.
fn round_robin(network: &Network, prefix: &mut Prefix, counts: &mut [u128]) -> Option<Vec<ReactionId>> {
    let (mut fired, mut seen) = (Vec::new(), FxHashMap::default());
    for _ in 0..=WORK / (8 * network.reactions.len() + counts.len() + 32) + 1 {
        if let Some(entry) = seen.insert(counts.to_vec(), fired.len()) {
            let mut cycle = fired.split_off(entry);
            fired.into_iter().for_each(|id| append(prefix, id, 1));
            if cycle.iter().all(|&id| network.reaction(id).change().is_empty()) {
                cycle.clear();
            }
            return Some(cycle);
        }
        fired.extend(network.reaction_ids().filter(|&id| network.reaction(id).fire(counts, 1).is_some()));
    }
    None
}

/// Whether only a few configurations are reachable from this one.
fn few_follow(network: &Network, counts: Vec<u128>) -> bool {
    let (mut seen, mut unvisited, mut work) = (FxHashSet::from_iter([counts.clone()]), vec![counts], 0);
    while let Some(counts) = unvisited.pop() {
        work += network.reactions.len();
        for reaction in network.reactions.iter().filter(|reaction| reaction.applicable(&counts)) {
            let mut next = counts.clone();
            work += next.len();
            if work > WORK || reaction.fire(&mut next, 1).is_none() {
                return false;
            }
            if seen.insert(next.clone()) {
                unvisited.push(next);
            }
        }
    }
    true
}
