//! Text to syntax trees.

pub(crate) mod assignment;
mod encoding;
mod name;
mod parse;
mod refusals;
mod slips;
mod token;
pub(crate) mod tree;

pub(crate) use encoding::decode;
pub(crate) use name::{canonical, continues_name, quote, unquote};
pub(crate) use parse::parse;
pub(crate) use refusals::{MOST_STEPS, past_limit, too_deep, too_many_terms};
pub(crate) use slips::percentage;

/// The start of a text that may be too long for a message, on one line.
pub(crate) fn abridge(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown = &text[..text.floor_char_boundary(LONGEST)];
    let ending = if shown.len() < text.len() { "…" } else { "" };
    shown.split_whitespace().collect::<Vec<_>>().join(" ") + ending
}
