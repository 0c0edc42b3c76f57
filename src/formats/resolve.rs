//! From a draft's directives to a protocol: the one place where they are read and checked.

use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{Cursor, Name, Step};
use super::directive::{self, Directive, ORDERS};
use super::draft::{self, Draft, Errors};
use crate::diagnostic::{Diagnostic, Error, Result, Span};
use crate::network::{Amount, Condition, Epsilon, Guarantee, Molecules, Network, Protocol, SpeciesId};
use crate::number::{self, Rational};
use crate::spec::{Role, Spec};
use crate::syntax::{assignment, quote};

pub(super) fn resolve(mut draft: Draft, warnings: &mut Vec<Diagnostic>) -> Result<Protocol> {
    declare_species(&mut draft, warnings)?;
    let mut errors = Errors::default();
    let entries: Vec<_> =
        draft.directives.iter().map(|(&directive, entry)| (directive, entry.value.clone())).collect();
    for (directive, value) in entries {
        errors.note(apply(&mut draft.protocol, directive, &value))?;
    }
    errors.stop()?;
    if !draft.directives.contains_key(&Directive::Inputs) && draft.protocol.inputs.is_empty() {
        draft.protocol.inputs =
            draft.protocol.predicate.iter().flat_map(|each| each.species.clone()).collect();
    }
    for check in [check_goal, check_roles, check_conditions, check_signals] {
        errors.note(check(&mut draft))?;
    }
    errors.stop()?;
    settle_start(&mut draft, warnings)?;
    Ok(draft.protocol)
}

/// Adds the species that are in no reaction, and puts all in order: as `species` lists them if it
/// lists all, and otherwise the inputs and the fuel first.
fn declare_species(draft: &mut Draft, warnings: &mut Vec<Diagnostic>) -> Step<()> {
    let (mut listed, mut first) = (Vec::new(), Vec::new());
    for directive in [Directive::Species, Directive::Inputs, Directive::Fuel, Directive::Context] {
        let Some(entry) = draft.directives.get(&directive) else { continue };
        let (value, may_add) = (entry.value.clone(), !entry.overrides && !draft.lists_species);
        let mut cursor = Cursor::new(&value);
        let mut declare = |name: Name<'_>| {
            let is_new = draft.network().find(&name.text).is_none();
            if is_new && directive != Directive::Species {
                if !may_add {
                    return Ok(());
                }
                if warnings.len() < crate::limits::MOST_ERRORS {
                    let warning = Diagnostic::warning(format!("`{}` is in no reaction", quote(&name.text)));
                    warnings.push(with_fixes(warning, draft.network(), &name, &value));
                }
            }
            let species = draft.species(&name.text).map_err(|error| error.at(value.part(name.range), ""))?;
            match directive {
                Directive::Species => listed.push(species),
                Directive::Inputs | Directive::Fuel => first.push(species),
                _ => {}
            }
            draft::within_limit(listed.len().max(first.len()), draft::MOST_TERMS, "names in a list")
        };
        if directive == Directive::Context {
            cursor.molecules(|name, _| declare(name))?;
        } else {
            while let Some(name) = cursor.listed_name()? {
                declare(name)?;
            }
        }
    }
    if !draft.lists_species {
        let lists_all = listed.len() == draft.network().species().len();
        draft.put_first(if lists_all { &listed } else { &first });
    }
    Ok(())
}

fn with_fixes(problem: Diagnostic, network: &Network, name: &Name<'_>, value: &Span) -> Diagnostic {
    problem
        .at(value.part(name.range.clone()), "")
        .suggest(&name.text, network.species().iter().map(String::as_str))
        .note("a species that is in no reaction is declared with `species`")
}

fn find(network: &Network, name: &Name<'_>, value: &Span) -> Step<SpeciesId> {
    network.find(&name.text).ok_or_else(|| {
        with_fixes(
            Diagnostic::error(format!("there is no species `{}`", quote(&name.text))),
            network,
            name,
            value,
        )
    })
}

/// Reads one directive's value into the protocol.
fn apply(protocol: &mut Protocol, directive: Directive, value: &Span) -> Result<()> {
    let network = &protocol.network;
    let refuse = |message: &str| Error::from(Diagnostic::error(message).at(value.clone(), ""));
    let condition = |role| Condition::bind(Spec::parse(value, role, Some(network.species()))?, network);
    let words = || value.text().split_whitespace();
    match directive {
        Directive::Name => {
            protocol.name = Some(directive::read_title(value.text())).filter(|title| !title.is_empty());
        }
        Directive::Predicate => protocol.predicate = Some(condition(Role::OverStart)?),
        Directive::Goal => protocol.goal = Some(condition(Role::Goal)?),
        Directive::Require => protocol.require = Some(condition(Role::OverStart)?),
        Directive::Inputs => protocol.inputs = list(network, value)?,
        Directive::Yes => protocol.yes = list(network, value)?,
        Directive::No => protocol.no = list(network, value)?,
        Directive::Fuel => match list(network, value)?[..] {
            [] => protocol.fuel = None,
            [fuel] => protocol.fuel = Some(fuel),
            _ => return Err(refuse("a network has one fuel")),
        },
        Directive::Signals => match list(network, value)?[..] {
            [] => protocol.signals = None,
            [yes, no] => protocol.signals = Some((yes, no)),
            _ => return Err(refuse("`signals` takes two species: one for yes, then one for no")),
        },
        Directive::Context => protocol.context = molecules(network, value)?,
        Directive::Reference => protocol.reference = reference(network, value)?,
        Directive::Guarantee => {
            let known = [Guarantee::Halting, Guarantee::Stable];
            let found = known.into_iter().find(|guarantee| guarantee.to_string() == value.text().trim());
            protocol.guarantee = found.ok_or_else(|| refuse("the guarantee is `halting` or `stable`"))?;
        }
        Directive::Order => {
            let found = ORDERS.iter().find(|(_, text)| text.split(' ').eq(words()));
            protocol.order = Some(found.ok_or_else(|| refuse("the order is `log n`, `n` or `n log n`"))?.0);
        }
        Directive::Amplify => protocol.amplify = Some(Epsilon::parse(value)?),
        // The species are declared before all else, and the start is read after all else.
        Directive::Species | Directive::Start => {}
    }
    Ok(())
}

fn list(network: &Network, value: &Span) -> Step<Vec<SpeciesId>> {
    let mut cursor = Cursor::new(value);
    let (mut species, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(name) = cursor.listed_name()? {
        species.push(find(network, &name, value)?);
        if !seen.insert(species[species.len() - 1]) {
            let error = Diagnostic::error(format!("`{}` is listed twice", quote(&name.text)));
            return Err(error.at(value.part(name.range), ""));
        }
    }
    Ok(species)
}

fn molecules(network: &Network, value: &Span) -> Step<Molecules> {
    let (mut cursor, mut terms) = (Cursor::new(value), Vec::new());
    cursor.molecules(|name, count| {
        terms.push((find(network, &name, value)?, count));
        draft::within_limit(terms.len(), draft::MOST_TERMS, "terms in its context")
    })?;
    cursor.expect_end().map_err(|error| error.help("write molecules as in a reaction: `2 A + B`"))?;
    draft::merged(terms).map_err(|error| error.at(value.clone(), ""))
}

/// `NAME 10 nM`, or with a fraction: `NAME 10/3 nM`.
fn reference(network: &Network, value: &Span) -> Step<Option<(SpeciesId, Rational)>> {
    let mut cursor = Cursor::new(value);
    let Some(name) = cursor.listed_name()? else { return Ok(None) };
    let species = find(network, &name, value)?;
    let place = cursor.remainder();
    let refuse = |cause: String| {
        Diagnostic::error(cause).at(place.clone(), "").help(format!("write `{} 10 nM`", quote(&name.text)))
    };
    let (digits, unit) = assignment::split_unit(place.text());
    let scale = number::nanomolar_in(unit)
        .ok_or_else(|| refuse(format!("the reference needs an amount in one of {}", number::UNITS)))?;
    let (above, below) = digits.split_once('/').unwrap_or((digits, "1"));
    let (above, below) =
        (assignment::amount(above).map_err(refuse)?, assignment::amount(below).map_err(refuse)?);
    if above.is_zero() || below.is_zero() {
        return Err(refuse("the reference's amount must be above 0".into()));
    }
    Ok(Some((species, above / below * scale)))
}

/// An error that points at those of these directives that the draft has.
fn conflict(draft: &Draft, message: String, directives: &[Directive]) -> Diagnostic {
    let entries = directives.iter().filter_map(|directive| draft.directives.get(directive));
    entries.fold(Diagnostic::error(message), |error, entry| error.at(entry.value.clone(), ""))
}

fn shown(draft: &Draft, species: SpeciesId) -> String {
    format!("`{}`", quote(draft.network().name(species)))
}

fn check_goal(draft: &mut Draft) -> Step<()> {
    if draft.protocol.predicate.is_none() || draft.protocol.goal.is_none() {
        return Ok(());
    }
    let message = "a network has a predicate or a goal, not both".to_owned();
    Err(conflict(draft, message, &[Directive::Goal, Directive::Predicate]))
}

fn check_roles(draft: &mut Draft) -> Step<()> {
    let Protocol { inputs, fuel, yes, no, reference, .. } = &draft.protocol;
    if let Some(fuel) = fuel.filter(|fuel| inputs.contains(fuel)) {
        let message = format!("{} is both an input and the fuel", shown(draft, fuel));
        return Err(conflict(draft, message, &[Directive::Fuel, Directive::Inputs]));
    }
    let yes: FxHashSet<_> = yes.iter().collect();
    if let Some(&both) = no.iter().find(|voter| yes.contains(voter)) {
        let message = format!("{} votes both yes and no", shown(draft, both));
        return Err(conflict(draft, message, &[Directive::No, Directive::Yes]));
    }
    if let Some((species, _)) = reference.as_ref().filter(|(species, _)| !inputs.contains(species)) {
        let message = format!("the reference {} is not an input", shown(draft, *species));
        return Err(conflict(draft, message, &[Directive::Reference, Directive::Inputs]));
    }
    Ok(())
}

/// A predicate is about the inputs, and `require` about what a start may name.
fn check_conditions(draft: &mut Draft) -> Step<()> {
    let protocol = &draft.protocol;
    for (directive, condition, allowed) in [
        (Directive::Predicate, &protocol.predicate, protocol.inputs.clone()),
        (Directive::Require, &protocol.require, protocol.startable()),
    ] {
        let allowed: FxHashSet<_> = allowed.into_iter().collect();
        let mut named = condition.iter().flat_map(|condition| &condition.species);
        if let Some(&other) = named.find(|species| !allowed.contains(species)) {
            let message =
                format!("`{}` names {}, which is not an input", directive.word(), shown(draft, other));
            return Err(conflict(draft, message, &[directive, Directive::Inputs])
                .help("add it to `inputs`; a condition on the counts at the end is a `goal`"));
        }
        // Such a name could mean the input alone, or the input and the context together.
        let context: FxHashSet<_> = protocol.context.iter().map(|&(species, _)| species).collect();
        let mut named = condition.iter().flat_map(|condition| &condition.species);
        if let Some(&both) = named.find(|species| context.contains(species)) {
            let message =
                format!("`{}` names {}, which is also in the context", directive.word(), shown(draft, both));
            return Err(conflict(draft, message, &[directive, Directive::Context]).help(
                "give the input a species of its own, or write a `goal`, whose `initial` counts both",
            ));
        }
    }
    Ok(())
}

/// The signals are voters. A file's own go when flags replace the voters that they were.
fn check_signals(draft: &mut Draft) -> Step<()> {
    let Protocol { yes, no, signals, .. } = &draft.protocol;
    if signals.is_none_or(|signals| yes.contains(&signals.0) && no.contains(&signals.1)) {
        return Ok(());
    }
    let overridden = |directive| draft.directives.get(&directive).is_some_and(|entry| entry.overrides);
    if (overridden(Directive::Yes) || overridden(Directive::No)) && !overridden(Directive::Signals) {
        draft.protocol.signals = None;
        return Ok(());
    }
    Err(conflict(draft, "the signals must be a yes-voter and then a no-voter".into(), &[Directive::Signals]))
}

/// Reads `start`. Without one, a tool's own initial amounts are the start, and those of species that
/// no start may name are the context.
fn settle_start(draft: &mut Draft, warnings: &mut Vec<Diagnostic>) -> Result<()> {
    if let Some(initial) = draft.initial.take() {
        let startable: FxHashSet<_> = draft.protocol.startable().into_iter().collect();
        let context: FxHashMap<_, _> = draft.protocol.context.iter().copied().collect();
        let mut start = Vec::new();
        for (species, amount) in initial {
            let fixed = context.get(&species).copied().unwrap_or(0);
            match amount {
                Amount::Count(count) if count == fixed => {}
                Amount::Count(count) if startable.contains(&species) => {
                    start.push((species, Amount::Count(count.saturating_sub(fixed))));
                }
                Amount::Nanomolar(_) if startable.contains(&species) => start.push((species, amount)),
                Amount::Count(count) if !draft.directives.contains_key(&Directive::Context) => {
                    draft.protocol.context.push((species, count));
                }
                _ if draft.directives.get(&Directive::Context).is_some_and(|entry| entry.overrides) => {}
                Amount::Nanomolar(_) if fixed > 0 => {}
                _ => {
                    let (name, amount) = (shown(draft, species), directive::show_amount(&amount));
                    let message =
                        format!("{name} starts at {amount}, which neither `inputs` nor `context` allows");
                    let error = conflict(draft, message, &[Directive::Inputs, Directive::Context]);
                    return Err(error.help("add it to `inputs`, or change its amount").into());
                }
            }
        }
        let fuel = draft.protocol.fuel;
        start.retain(|(_, amount)| *amount != Amount::Count(0));
        if let Some(fuel) = fuel.filter(|&fuel| start.iter().all(|&(species, _)| species != fuel)) {
            let name = shown(draft, fuel);
            warnings.push(Diagnostic::warning(format!(
                "the file starts with no {name}, so the least fuel is added"
            )));
        }
        start.sort_by_key(|&(species, _)| species);
        draft.protocol.start = Some(start);
    }
    if let Some(entry) = draft.directives.get(&Directive::Start) {
        draft.protocol.start = Some(draft.protocol.parse_start(&entry.value)?);
    }
    Ok(())
}
