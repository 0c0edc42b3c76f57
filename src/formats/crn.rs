//! `.crn` files: reactions as text, with directives in `#:` comments. Nuskell's files are read here too.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cursor::{Cursor, Name, Step, split_comment};
use super::directive::{self, Directive};
use super::draft::{self, Draft, Errors, Held};
use super::kinetics::{self, Units};
use super::text::Text;
use super::{header, show_float};
use crate::diagnostic::{Diagnostic, Result, Source, Span};
use crate::network::{Molecules, Protocol};
use crate::number::Rational;

/// Nuskell's `A @initial 3`.
struct Initial<'a> {
    name: Name<'a>,
    amount: Rational,
    is_constant: bool,
}

pub(super) fn read(source: &Arc<Source>) -> Result<Draft> {
    let whole = source.whole();
    let (mut draft, mut errors) = (Draft::default(), Errors::default());
    let (mut initials, mut in_nanomolar) = (Vec::new(), false);
    let mut start = 0;
    for line in source.text.split_inclusive('\n') {
        let (code, comment) = split_comment(line);
        if let Some(rest) = comment.strip_prefix("#:") {
            let from = start + line.len() - rest.len();
            let directive = whole.part(from..from + rest.trim_end().len());
            if !code.trim().is_empty() {
                errors.note(misplaced_directive(Cursor::new(&directive)))?;
            } else if split_comment(rest).0.split_whitespace().eq(["units", "nM"]) {
                in_nanomolar = true;
            } else {
                errors.note(draft.directive_line(&directive))?;
            }
        }
        let cursor = Cursor::within(&whole, start..start + code.trim_end().len());
        errors.note(statements(&mut draft, &mut initials, cursor))?;
        start += line.len();
    }
    errors.stop()?;
    import(&mut draft, initials, in_nanomolar, &whole)?;
    Ok(draft)
}

/// Takes in Nuskell's amounts. Whole ones are counts, beside constants that are ours as they stand.
/// Otherwise the file is in nM and seconds, and a missing constant is 1 as it is for Nuskell.
fn import(draft: &mut Draft, initials: Vec<Initial<'_>>, in_nanomolar: bool, whole: &Span) -> Step<()> {
    let (mut amounts, mut held, mut seen) = (Vec::new(), Held::new(), FxHashSet::default());
    for Initial { name, amount, is_constant } in initials {
        let place = whole.part(name.range);
        let species = draft.species(&name.text).map_err(|error| error.at(place.clone(), ""))?;
        if !seen.insert(species) {
            return Err(Diagnostic::error("this species has an amount already").at(place, ""));
        }
        held.extend(is_constant.then_some((species, place)));
        amounts.push((species, amount));
    }
    draft.refuse_held(&held, &draft.network().reactions)?;
    if !in_nanomolar && amounts.iter().all(|(_, amount)| amount.is_integer()) {
        return kinetics::import_amounts(draft, &amounts, &Units::Counts);
    }
    let units = Units::nanomolar_and_seconds();
    let rates: Vec<_> =
        draft.network().reactions.iter().map(|reaction| reaction.rate.unwrap_or(1.0)).collect();
    kinetics::import_amounts(draft, &amounts, &units)?;
    kinetics::import_constants(draft, rates.into_iter().map(kinetics::decimal), &units)
}

/// A comment after a reaction is a comment, unless it looks as if it was meant to be more.
fn misplaced_directive(mut cursor: Cursor<'_>) -> Step<()> {
    let start = cursor.position();
    let word = cursor.take_while(char::is_alphanumeric);
    if word != "stage" && Directive::named(word).is_none() {
        return Ok(());
    }
    Err(Diagnostic::error("a directive must start its line")
        .at(cursor.since(start), "")
        .help("give it a line of its own"))
}

fn statements<'a>(draft: &mut Draft, initials: &mut Vec<Initial<'a>>, mut cursor: Cursor<'a>) -> Step<()> {
    let may_have_amounts = cursor.rest().contains('@');
    while !cursor.at_end() {
        if !cursor.eat(";") {
            let mut ahead = cursor.clone();
            if may_have_amounts && ahead.name().is_ok() && ahead.eat("@") {
                draft::within_limit(initials.len(), draft::MOST_ITEMS, "initial amounts")?;
                initials.push(initial(&mut cursor)?);
            } else {
                reaction(draft, &mut cursor)?;
            }
            if !cursor.at_end() && !cursor.eat(";") {
                let error = cursor.expected("the end of the reaction");
                return Err(
                    error.help("join molecules with `+`, and put a rate in brackets: `A -> B + C [k = 2]`")
                );
            }
        }
    }
    Ok(())
}

fn initial<'a>(cursor: &mut Cursor<'a>) -> Step<Initial<'a>> {
    let name = cursor.name()?;
    cursor.expect("@")?;
    let mut before = cursor.clone();
    let is_constant = match cursor.take_while(char::is_alphabetic) {
        "i" | "initial" => false,
        "c" | "constant" => true,
        _ => return Err(before.expected("`initial`")),
    };
    let mut before = cursor.clone();
    let amount = kinetics::signed(cursor.numeral()).ok_or_else(|| before.expected("an amount"))?;
    Ok(Initial { name, amount, is_constant })
}

fn side(draft: &mut Draft, cursor: &mut Cursor<'_>) -> Step<Molecules> {
    let (mut terms, places) = (Molecules::new(), cursor.clone());
    cursor.molecules(|name, count| {
        draft.add_term(&mut terms, &name.text, count).map_err(|error| error.at(places.place(name.range), ""))
    })?;
    Ok(terms)
}

fn reaction(draft: &mut Draft, cursor: &mut Cursor<'_>) -> Step<()> {
    let start = cursor.position();
    let reactants = side(draft, cursor)?;
    let reversible = cursor.arrow().ok_or_else(|| {
        cursor.expected(if reactants.is_empty() { "a reaction" } else { "`+` or an arrow" }).help(
            "a reaction is written `2 A + B -> C`, or with `<=>` for both ways; a comment starts with `#`",
        )
    })?;
    let products = side(draft, cursor)?;
    let [forward, backward] = rates(cursor, reversible)?;
    let back = reversible.then(|| (products.clone(), reactants.clone(), backward));
    for (from, to, rate) in [(reactants, products, forward)].into_iter().chain(back) {
        draft.react(from, to, rate).map_err(|error| error.at(cursor.since(start), ""))?;
    }
    Ok(())
}

/// `[k = 1]` or `[1]`; after `<=>`, `[kf = 1, kr = 2]` or `[1, 2]`.
fn rates(cursor: &mut Cursor<'_>, reversible: bool) -> Step<[Option<f64>; 2]> {
    if !cursor.eat("[") {
        return Ok([None; 2]);
    }
    let form = if reversible {
        "`<=>` takes two rates: `[kf = 1, kr = 2]`"
    } else {
        "`->` takes one rate: `[k = 1]`"
    };
    let mut read = || {
        let forward = rate(cursor, if reversible { &["kf", "fw"] } else { &["k"] })?;
        let backward = reversible
            .then(|| cursor.expect(",").and_then(|()| rate(cursor, &["kr", "bw", "rv"])))
            .transpose()?;
        cursor.expect("]").map(|()| [Some(forward), backward])
    };
    read().map_err(|error| error.help(form))
}

fn rate(cursor: &mut Cursor<'_>, labels: &[&str]) -> Step<f64> {
    let label = cursor.clone().take_while(char::is_alphanumeric);
    if labels.contains(&label) {
        cursor.take(label.len());
        cursor.expect("=")?;
    }
    let mut before = cursor.clone();
    cursor.numeral().parse().map_err(|_| before.expected("a number above 0"))
}

pub(super) fn write(protocol: &Protocol) -> Step<String> {
    let network = &protocol.network;
    let defaults = network.default_rates();
    let mut text = Text::default();
    text.paragraph("# ", header::lines(protocol));
    text.paragraph("#: ", directive::lines(protocol, &[]));
    text.reactions(protocol, "#:", |id| {
        Ok(match network.reaction(id).rate.filter(|&rate| rate != defaults[id.index()]) {
            Some(rate) => format!("{} [k = {}]", network.show_reaction(id), show_float(rate)),
            None => network.show_reaction(id),
        })
    })?;
    Ok(text.finish())
}
