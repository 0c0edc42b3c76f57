//! Telling formats apart, by extension and by content.

use super::Format;
use super::cursor::{Cursor, split_comment};
use super::directive::Directive;

impl Format {
    /// The format that a file name asks for.
    pub(crate) fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "crn" => Self::Crn,
            "json" => Self::Json,
            "dsd" => Self::Dsd,
            "dna" => Self::DsdEditor,
            "xml" | "sbml" => Self::Sbml,
            "nuskell" => Self::Nuskell,
            "dot" | "gv" => Self::Dot,
            _ => return None,
        })
    }

    /// The network format that a text is in, or `None` if it is a predicate. Content comes before the
    /// extension, since several tools name their files `.crn`.
    pub(crate) fn detect(extension: Option<&str>, text: &str) -> Option<Self> {
        if extension.is_some_and(|extension| extension.eq_ignore_ascii_case("pred")) {
            return None;
        }
        let named = extension.and_then(Self::from_extension);
        let text = text.trim_start_matches('\u{feff}').trim_start();
        by_opening(text).or_else(|| by_lines(text, named)).or(named)
    }
}

fn by_opening(text: &str) -> Option<Format> {
    let after = |opening: &str| text.strip_prefix(opening);
    if after("{").is_some() {
        Some(Format::Json)
    } else if ["<?xml", "<!", "<sbml"].into_iter().any(|opening| after(opening).is_some()) {
        Some(Format::Sbml)
    } else if (after("//").is_some() || after("digraph").is_some())
        && text.lines().any(|line| line.starts_with("digraph") && line.ends_with('{'))
    {
        Some(Format::Dot)
    } else {
        None
    }
}

/// What the first line that only one format could hold says.
fn by_lines(text: &str, named: Option<Format>) -> Option<Format> {
    let is_network = named.is_some();
    let commented = text.starts_with("//") || text.starts_with("(*");
    if commented && named == Some(Format::Json) {
        return named;
    }
    let (mut has_reaction, mut has_hash) = (false, false);
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if has_reaction
            && !line.starts_with(['#', '/', 'd'])
            && !line.bytes().any(|byte| b"|{".contains(&byte))
        {
            continue;
        }
        if let Some(rest) = line.strip_prefix("#:") {
            let word = rest.split_whitespace().next().unwrap_or_default();
            if word == "stage" || Directive::named(word).is_some() {
                return Some(Format::Crn);
            }
        }
        has_hash |= line.starts_with('#') && !commented;
        let code = unquoted(split_comment(line).0);
        let has_arrow = Cursor::ARROWS.iter().any(|(arrow, _)| code.contains(arrow));
        let has_bar = code.split("||").any(|part| part.contains('|'));
        let could_be_dsd = is_network || has_arrow || has_reaction;
        let looks_like_dsd = is_dsd_directive(&code)
            || line.starts_with("//:")
            || (could_be_dsd && (commented || has_bar || code.contains('{')));
        if looks_like_dsd && !has_hash {
            return Some(Format::Dsd);
        }
        if !is_network && !has_reaction && !commented && compares(&code) {
            return None;
        }
        has_reaction |= has_arrow;
    }
    let is_named_dsd = matches!(named, Some(Format::Dsd | Format::DsdEditor)) && !has_hash;
    (has_reaction && !is_named_dsd).then_some(Format::Crn)
}

/// A line without its quoted names.
fn unquoted(mut line: &str) -> String {
    let mut code = String::new();
    while let Some(at) = line.find(Cursor::QUOTES) {
        code.push_str(&line[..at]);
        line = crate::syntax::unquote(&line[at..]).map_or("", |(_, length)| &line[at + length..]);
    }
    code + line
}

/// `directive simulation`, but not the predicate `directive and x`.
fn is_dsd_directive(code: &str) -> bool {
    let mut words = code.split_whitespace();
    words.next() == Some("directive")
        && words.next().is_some_and(|word| {
            word.starts_with(|c: char| c.is_ascii_lowercase())
                && !["and", "or", "xor", "implies", "iff", "mod"].contains(&word)
        })
}

/// Whether a line holds a comparison, so that an arrow in it was meant as `implies` or `iff`.
fn compares(code: &str) -> bool {
    let rest = Cursor::ARROWS.iter().fold(code.to_owned(), |rest, (arrow, _)| rest.replace(arrow, " "));
    rest.contains(['<', '>', '≤', '≥'])
        || ["==", "present(", "absent("].iter().any(|sign| rest.contains(sign))
}
