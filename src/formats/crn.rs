//! `.crn` files: reactions as text, with directives in `#:` comments. Nuskell's files are read here too.

use std::sync::Arc;

use super::cursor::{Cursor, Step, split_comment};
use super::directive::{self, Directive};
use super::draft::{Draft, Errors};
use super::{header, show_float};
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::network::{Molecules, Protocol, ReactionId};

pub(super) fn read(source: &Arc<Source>) -> Result<Draft> {
    let whole = source.whole();
    let (mut draft, mut errors) = (Draft::default(), Errors::default());
    let mut start = 0;
    for line in source.text.split_inclusive('\n') {
        let (code, comment) = split_comment(line);
        if let Some(rest) = comment.strip_prefix("#:") {
            let end = start + line.len();
            errors.note(if code.trim().is_empty() {
                draft.directive_line(&whole.part(end - rest.len()..end - rest.len() + rest.trim_end().len()))
            } else {
                misplaced_directive(Cursor::within(&whole, end - rest.len()..end))
            })?;
        }
        errors.note(statements(&mut draft, Cursor::within(&whole, start..start + code.trim_end().len())))?;
        start += line.len();
    }
    errors.stop()?;
    if draft.network().reactions.is_empty() && draft.directives.is_empty() {
        let error = Diagnostic::error(format!("{} holds no reaction and no directive", source.name));
        return Err(error.help("write one reaction a line, such as `A + B -> 2 B`").into());
    }
    Ok(draft)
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

fn statements(draft: &mut Draft, mut cursor: Cursor<'_>) -> Step<()> {
    while !cursor.at_end() {
        if !cursor.eat(";") {
            reaction(draft, &mut cursor)?;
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
        let forward = rate(cursor, if reversible { "kf" } else { "k" })?;
        let backward =
            reversible.then(|| cursor.expect(",").and_then(|()| rate(cursor, "kr"))).transpose()?;
        cursor.expect("]").map(|()| [Some(forward), backward])
    };
    read().map_err(|error| error.help(form))
}

fn rate(cursor: &mut Cursor<'_>, label: &str) -> Step<f64> {
    if cursor.clone().take_while(char::is_alphanumeric) == label {
        cursor.take(label.len());
        cursor.expect("=")?;
    }
    let mut before = cursor.clone();
    cursor.numeral().parse().map_err(|_| before.expected("a number above 0"))
}

pub(super) fn write(protocol: &Protocol) -> String {
    let network = &protocol.network;
    let defaults = network.default_rates();
    let reaction =
        |id: ReactionId| match network.reaction(id).rate.filter(|&rate| rate != defaults[id.index()]) {
            Some(rate) => format!("{} [k = {}]", network.show_reaction(id), show_float(rate)),
            None => network.show_reaction(id),
        };
    let mut paragraphs =
        vec![prefixed("# ", header::lines(protocol)), prefixed("#: ", directive::lines(protocol, &[]))];
    for (stage, reactions) in directive::sections(protocol) {
        let heading = stage.map(|stage| format!("#: stage {}", directive::show_title(&stage.name)));
        paragraphs.push(prefixed("", heading.into_iter().chain(reactions.into_iter().map(reaction))));
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    if paragraphs.is_empty() { "#: species\n".into() } else { paragraphs.join("\n") }
}

fn prefixed(prefix: &str, lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| format!("{prefix}{}\n", line.trim_end())).collect()
}
