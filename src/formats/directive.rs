//! The directives: their names, and a protocol's values for them as text.

use super::cursor::Cursor;
use super::text::printable;
use crate::diagnostic::{Diagnostic, Span};
use crate::network::{Amount, Order, Protocol, ReactionId, SpeciesId, Stage};
use crate::number;
use crate::syntax::{quote, unquote};

/// What a file can say about its network, apart from its stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Directive {
    Name,
    Predicate,
    Goal,
    Require,
    Species,
    Inputs,
    Fuel,
    Context,
    Reference,
    Yes,
    No,
    Signals,
    Guarantee,
    Order,
    Amplify,
    Start,
}

/// Each directive's word, in the order in which they are written.
const WORDS: [(Directive, &str); 16] = [
    (Directive::Name, "name"),
    (Directive::Predicate, "predicate"),
    (Directive::Goal, "goal"),
    (Directive::Require, "require"),
    (Directive::Species, "species"),
    (Directive::Inputs, "inputs"),
    (Directive::Fuel, "fuel"),
    (Directive::Context, "context"),
    (Directive::Reference, "reference"),
    (Directive::Yes, "yes"),
    (Directive::No, "no"),
    (Directive::Signals, "signals"),
    (Directive::Guarantee, "guarantee"),
    (Directive::Order, "order"),
    (Directive::Amplify, "amplify"),
    (Directive::Start, "start"),
];

pub(super) const ORDERS: [(Order, &str); 3] =
    [(Order::Logarithmic, "log n"), (Order::Linear, "n"), (Order::Linearithmic, "n log n")];

impl Directive {
    pub fn named(word: &str) -> Option<Self> {
        WORDS.iter().find(|(_, known)| *known == word).map(|&(directive, _)| directive)
    }

    pub fn word(self) -> &'static str {
        WORDS[self as usize].1
    }

    pub fn unknown(word: Span) -> Diagnostic {
        let words = || WORDS.iter().map(|&(_, word)| word).chain(["stage"]);
        Diagnostic::error(format!("there is no directive `{}`", word.text()))
            .suggest(word.text(), words())
            .note(format!("the directives are {}", words().collect::<Vec<_>>().join(", ")))
            .at(word, "")
    }

    /// The protocol's value as it stands in a `.crn`, if it has one.
    pub fn value(self, protocol: &Protocol) -> Option<String> {
        let network = &protocol.network;
        let name = |species: SpeciesId| quote(network.name(species));
        let list = |species: &[SpeciesId]| {
            (!species.is_empty()).then(|| species.iter().copied().map(name).collect::<Vec<_>>().join(" "))
        };
        Some(match self {
            Self::Name => show_title(protocol.name.as_ref()?),
            Self::Predicate => protocol.predicate.as_ref()?.spec.to_string(),
            Self::Goal => protocol.goal.as_ref()?.spec.to_string(),
            Self::Require => protocol.require.as_ref()?.spec.to_string(),
            Self::Species => list(&species_to_list(protocol))?,
            Self::Inputs => list(&protocol.inputs)?,
            Self::Fuel => name(protocol.fuel?),
            Self::Context => {
                Some(network.show_molecules(&protocol.context)).filter(|text| !text.is_empty())?
            }
            Self::Reference => {
                let (species, nanomolar) = protocol.reference.as_ref()?;
                format!("{} {} nM", name(*species), number::show(nanomolar))
            }
            Self::Yes => list(&protocol.yes)?,
            Self::No => list(&protocol.no)?,
            Self::Signals => list(&<[SpeciesId; 2]>::from(protocol.signals?))?,
            Self::Guarantee => {
                let has_goal = protocol.predicate.is_some() || protocol.goal.is_some();
                (has_goal || protocol.guarantee != Default::default())
                    .then_some(protocol.guarantee)?
                    .to_string()
            }
            Self::Order => ORDERS.iter().find(|(order, _)| Some(*order) == protocol.order)?.1.to_owned(),
            Self::Amplify => protocol.amplify.as_ref()?.to_string(),
            Self::Start => {
                let entry = |(species, amount): &(SpeciesId, Amount)| {
                    format!("{}={}", name(*species), show_amount(amount))
                };
                protocol.start.as_ref()?.iter().map(entry).collect::<Vec<_>>().join(", ")
            }
        })
    }
}

/// The protocol's directives, each as a line without its comment sign: `yes A B`.
pub(super) fn lines(protocol: &Protocol, left_out: &[Directive]) -> Vec<String> {
    let wanted = WORDS.iter().filter(|(directive, _)| !left_out.contains(directive));
    wanted
        .filter_map(|(directive, word)| {
            Some(format!("{word} {}", directive.value(protocol)?).trim_end().to_owned())
        })
        .collect()
}

pub(super) fn show_amount(amount: &Amount) -> String {
    match amount {
        Amount::Count(count) => count.to_string(),
        Amount::Nanomolar(amount) => format!("{} nM", number::show(amount)),
    }
}

/// A title or a stage's name: as it is, or in quotes if it would not read back so.
pub(super) fn show_title(title: &str) -> String {
    if title.trim() == title
        && printable(title) == title
        && !title.contains('#')
        && !title.contains(Cursor::QUOTES)
    {
        title.to_owned()
    } else {
        quote(title)
    }
}

pub(super) fn read_title(text: &str) -> String {
    let text = text.trim();
    unquote(text)
        .filter(|&(_, length)| length == text.len())
        .map_or_else(|| text.to_owned(), |(title, _)| title)
}

/// The reactions as text files list them: those in no stage, and then each stage.
pub(super) fn sections(protocol: &Protocol) -> Vec<(Option<&Stage>, Vec<ReactionId>)> {
    let loose = protocol.unstaged();
    let stages = protocol.policy.iter().map(|stage| (Some(stage), stage.targets.clone()));
    (!loose.is_empty()).then_some((None, loose)).into_iter().chain(stages).collect()
}

/// The species in no reaction; or all of them, if a reader would otherwise put them in another order.
fn species_to_list(protocol: &Protocol) -> Vec<SpeciesId> {
    let network = &protocol.network;
    let in_reactions: Vec<SpeciesId> = sections(protocol)
        .into_iter()
        .flat_map(|(_, reactions)| reactions)
        .flat_map(|id| network.reaction(id).reactants.iter().chain(&network.reaction(id).products))
        .map(|&(species, _)| species)
        .collect();
    let mut inert = vec![true; network.species().len()];
    in_reactions.iter().for_each(|species| inert[species.index()] = false);
    let inert: Vec<_> = network.species_ids().filter(|species| inert[species.index()]).collect();
    // The order is the network's own if no species is met before all those with a lower number.
    let mut met = protocol.inputs.iter().chain(&protocol.fuel).chain(&in_reactions).chain(&inert);
    let in_order = met.try_fold(0, |next, species| (species.0 <= next).then(|| next.max(species.0 + 1)));
    if in_order.is_some() { inert } else { network.species_ids().collect() }
}
