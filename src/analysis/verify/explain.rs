//! A counterexample in words.

use super::counterexample::Closure;
use super::{Counterexample, Fairness};
use crate::network::{Goal, Guarantee, Network, Protocol, ReactionId, SpeciesId};
use crate::syntax::quote;

/// A longer list of steps loses its middle.
const MOST_STEPS: usize = 60;
/// A longer list of species or reactions loses its end.
const MOST_ITEMS: usize = 24;

pub(crate) fn abridged(items: impl Iterator<Item = String>, separator: &str) -> String {
    let mut items: Vec<_> = items.collect();
    if items.len() > MOST_ITEMS {
        let more = format!("... ({} more)", items.len() - MOST_ITEMS);
        items.splice(MOST_ITEMS.., [more]);
    }
    items.join(separator)
}

/// Species and their counts, written like one side of a reaction.
pub(crate) fn show_contents(network: &Network, contents: impl Iterator<Item = (SpeciesId, u128)>) -> String {
    let term = |(species, count)| match count {
        0 => None,
        1 => Some(quote(network.name(species))),
        _ => Some(format!("{count} {}", quote(network.name(species)))),
    };
    let text = abridged(contents.filter_map(term), " + ");
    if text.is_empty() { "nothing".into() } else { text }
}

pub(crate) fn show_configuration(network: &Network, counts: &[u128]) -> String {
    show_contents(network, network.species_ids().zip(counts.iter().copied()))
}

/// Fires the steps, and lists each with the configuration after it.
fn show_steps(network: &Network, counts: &mut [u128], steps: &[(ReactionId, u128)]) -> String {
    let hidden = MOST_STEPS / 2..steps.len().saturating_sub(MOST_STEPS / 2);
    let mut rows = Vec::new();
    for (at, &(id, times)) in steps.iter().enumerate() {
        network.reaction(id).fire(counts, times);
        if !hidden.contains(&at) {
            let repeats = if times == 1 { String::new() } else { format!("  ({times} times)") };
            let step = format!("{}: {}{repeats}", network.reaction(id).name, network.show_reaction(id));
            rows.push((step, format!("leaves {}", show_configuration(network, counts))));
        } else if at == hidden.start {
            rows.push((format!("... {} more steps", hidden.len()), String::new()));
        }
    }
    let width = rows.iter().map(|(step, _)| step.chars().count()).max().unwrap_or(0).min(60);
    rows.iter()
        .map(|(step, after)| format!("  {step:width$}   {after}").trim_end().to_owned() + "\n")
        .collect()
}

fn once_each(steps: &[ReactionId]) -> Vec<(ReactionId, u128)> {
    steps.iter().map(|&id| (id, 1)).collect()
}

fn side(vote: bool) -> &'static str {
    if vote { "yes" } else { "no" }
}

/// How a configuration misses its goal.
fn shortfall(protocol: &Protocol, goal: Goal<'_>, counts: &[u128]) -> String {
    match (goal, protocol.vote(counts)) {
        (Goal::Counts(_), _) => "misses the goal".into(),
        (Goal::Vote(_), Some(vote)) => format!("votes {}", side(vote)),
        _ if protocol.yes.iter().any(|voter| counts[voter.index()] > 0) => "has voters of both sides".into(),
        _ => "has no voter".into(),
    }
}

impl Counterexample {
    /// The trouble, for a person. Every line ends with a newline.
    pub fn explain(&self, protocol: &Protocol, fairness: Fairness, guarantee: Guarantee) -> String {
        let (network, start) = (&protocol.network, &self.start.counts);
        let Some(goal) = protocol.goal_from(start) else { return String::new() };
        let meets = |counts: &[u128]| protocol.meets(goal, start, counts);
        let mut counts = self.start.configuration();
        let duty = match goal {
            Goal::Vote(vote) => format!("vote {}", side(vote)),
            Goal::Counts(condition) => format!("reach {}", condition.spec),
        };
        let mut text =
            format!("It starts with {}, and should {duty}.\n", show_configuration(network, &counts));
        if !self.prefix.is_empty() {
            text += &format!("These steps can happen:\n{}", show_steps(network, &mut counts, &self.prefix));
        }
        if self.cycle.is_empty() {
            let fault = match &protocol.amplify {
                Some(epsilon) if meets(&counts) => {
                    format!("has more than the promised {epsilon} of non-voters")
                }
                _ => shortfall(protocol, goal, &counts),
            };
            return text + &format!("Now nothing can change it, and it {fault}.\n");
        }
        let entry = counts.clone();
        let steps = show_steps(network, &mut counts, &once_each(&self.cycle));
        text += &format!("Then this loop can repeat for ever:\n{steps}");
        text += &self.why_fair(network, &entry, fairness);
        if !meets(&entry) {
            text + &format!(
                "The run never settles: each time round, it {}.\n",
                shortfall(protocol, goal, &entry)
            )
        } else if guarantee == Guarantee::Halting {
            text + "The run never halts.\n"
        } else {
            let path =
                Closure::search(network, &entry, |counts| !meets(counts)).map(|closure| closure.path());
            let steps = show_steps(network, &mut counts, &once_each(&path.unwrap_or_default()));
            let fault = shortfall(protocol, goal, &counts);
            text + &format!(
                "The run is never stable, as it could always go on like this:\n{steps}Then it {fault}.\n"
            )
        }
    }

    fn why_fair(&self, network: &Network, entry: &[u128], fairness: Fairness) -> String {
        if fairness == Fairness::Strong {
            return "No run gets away: whatever fires, it can come back to this loop.\n".into();
        }
        let name = |id: ReactionId| network.reaction(id).name.clone();
        let mut fired = self.cycle.clone();
        fired.sort_unstable();
        fired.dedup();
        // For each reaction that does not fire: whether it is ever applicable, and a step after which it is not.
        let idle = network.reaction_ids().filter(|id| fired.binary_search(id).is_err());
        let mut idle: Vec<_> = idle.map(|id| (id, false, None)).collect();
        let mut counts = entry.to_vec();
        for (at, &step) in self.cycle.iter().enumerate() {
            network.reaction(step).fire(&mut counts, 1);
            for (id, ever, pause) in &mut idle {
                if network.reaction(*id).applicable(&counts) {
                    *ever = true;
                } else {
                    pause.get_or_insert(at);
                }
            }
        }
        let mut text =
            "The loop is weakly fair, as no reaction stays applicable without firing:\n".to_owned();
        text += &format!("  fired: {}\n", abridged(fired.into_iter().map(name), ", "));
        let starved = idle.iter().filter(|(_, ever, _)| *ever).filter_map(|&(id, _, pause)| {
            let (reaction, step) = (network.show_reaction(id), pause? + 1);
            Some(format!(
                "  starved: {} ({reaction}), which is not applicable after step {step} of the loop",
                name(id)
            ))
        });
        let starved = abridged(starved, "\n");
        if !starved.is_empty() {
            text += &(starved + "\n");
        }
        let never = abridged(idle.iter().filter(|(_, ever, _)| !ever).map(|&(id, ..)| name(id)), ", ");
        if never.is_empty() { text } else { text + &format!("  never applicable: {never}\n") }
    }
}
