//! What a chemist needs to know about a network, in a few sentences.
//!
//! Each sentence restates directives of the protocol, and claims nothing that they do not.

use crate::network::{Guarantee, Order, Protocol, SpeciesId, Tube};
use crate::number;
use crate::syntax::quote;

/// One line of a header.
pub(crate) struct Sentence {
    /// `Decides`, `Goal`, `Tube`, `Recipe`, `Answer`, `Reporters`, `Guarantee`, `Votes` or `Runtime`.
    pub topic: &'static str,
    pub text: String,
}

/// The sentences that the protocol has facts for.
pub(crate) fn sentences(protocol: &Protocol) -> Vec<Sentence> {
    let sentences = [
        ("Decides", protocol.predicate.as_ref().and_then(|predicate| brief(predicate.spec.to_string()))),
        ("Goal", protocol.goal.as_ref().and_then(|goal| brief(goal.spec.to_string()))),
        ("Tube", tube(protocol)),
        ("Recipe", recipe(protocol)),
        ("Answer", answer(protocol)),
        ("Reporters", reporters(protocol)),
        ("Guarantee", guarantee(protocol)),
        ("Votes", votes(protocol)),
        ("Runtime", runtime(protocol)),
    ];
    sentences.into_iter().filter_map(|(topic, text)| Some(Sentence { topic, text: text? })).collect()
}

/// The sentences as lines of a comment, without the comment sign.
pub(super) fn lines(protocol: &Protocol) -> Vec<String> {
    sentences(protocol).into_iter().map(|Sentence { topic, text }| format!("{topic}: {text}")).collect()
}

/// A long expression is left to its directive.
fn brief(expression: String) -> Option<String> {
    (expression.chars().count() <= 200).then_some(expression)
}

/// `a, b and c`, cut short if there are many.
fn listed(protocol: &Protocol, species: &[SpeciesId], conjunction: &str) -> String {
    const MOST: usize = 8;
    let mut names: Vec<_> = species.iter().take(MOST).map(|&id| quote(protocol.network.name(id))).collect();
    if species.len() > MOST {
        names[MOST - 1] = format!("{} others", species.len() - (MOST - 1));
    }
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => names.concat(),
    }
}

fn tube(protocol: &Protocol) -> Option<String> {
    let inputs = match protocol.inputs.len() {
        0 => None,
        1 => Some("input"),
        _ => Some("inputs"),
    };
    let context = protocol.network.show_molecules(&protocol.context);
    let parts = [
        inputs.map(|noun| format!("the {noun} {}", listed(protocol, &protocol.inputs, "and"))),
        protocol
            .fuel
            .map(|fuel| format!("any amount of the fuel {} from 1 up", listed(protocol, &[fuel], ""))),
        (!context.is_empty())
            .then(|| format!("exactly {}", brief(context).as_deref().unwrap_or("the context"))),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    let condition = protocol.require.as_ref().map_or_else(String::new, |require| {
        format!(", where {}", brief(require.spec.to_string()).as_deref().unwrap_or("`require` holds"))
    });
    (!parts.is_empty()).then(|| format!("{}{condition}.", parts.join(", with ")))
}

fn recipe(protocol: &Protocol) -> Option<String> {
    let (reference, nanomolar) = protocol.reference.as_ref()?;
    let portion =
        |species, amount| format!("{} at {} nM", listed(protocol, &[species], ""), number::show(amount));
    let little = Tube::default_fuel();
    let fuel = protocol.fuel.map_or_else(String::new, |fuel| format!(" and {}", portion(fuel, &little)));
    Some(format!("to the sample, pipette {}{fuel} (final concentrations).", portion(*reference, nanomolar)))
}

fn answer(protocol: &Protocol) -> Option<String> {
    let side = |voters: &[SpeciesId], vote| match voters {
        [] => format!("nothing means {vote}"),
        _ => format!("{} means {vote}", listed(protocol, voters, "or")),
    };
    (!protocol.yes.is_empty() || !protocol.no.is_empty())
        .then(|| format!("{}; {}.", side(&protocol.yes, "yes"), side(&protocol.no, "no")))
}

fn reporters(protocol: &Protocol) -> Option<String> {
    let [yes, no] = <[SpeciesId; 2]>::from(protocol.signals?).map(|signal| listed(protocol, &[signal], ""));
    Some(format!("put one on {yes} for yes and one on {no} for no."))
}

fn guarantee(protocol: &Protocol) -> Option<String> {
    let end = match (&protocol.predicate, &protocol.goal, protocol.guarantee) {
        (None, None, _) => return None,
        (Some(_), _, Guarantee::Halting) => "halts with only the right answer present",
        (Some(_), _, Guarantee::Stable) => "settles for good on the right answer",
        (None, _, Guarantee::Halting) => "halts with the goal met",
        (None, _, Guarantee::Stable) => "comes to meet the goal for good",
    };
    // An order is a claim under weak fairness. A file without one may mean strong fairness.
    Some(match protocol.order {
        Some(_) => format!("every run that is weakly fair to each reaction {end}."),
        None => format!("claimed, and not checked here: every fair run {end}. `crnc verify` tests it."),
    })
}

fn votes(protocol: &Protocol) -> Option<String> {
    let epsilon = protocol.amplify.as_ref()?;
    Some(format!("at the halt, at most a fraction EPS = {epsilon} of all molecules do not vote."))
}

fn runtime(protocol: &Protocol) -> Option<String> {
    let order = match protocol.order? {
        Order::Logarithmic => "order log n",
        Order::Linear => "order n",
        Order::Linearithmic => "order n to stabilize and O(n log n) to halt",
    };
    Some(format!("{order}, for n molecules at the start, even against an adversary."))
}
