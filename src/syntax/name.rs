//! How a name is written: bare, or in quotes.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::token::keyword;

pub(super) fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// Unicode lets an identifier hold middle dots and invisible joiners. Here a dot multiplies, and two
/// names that look alike must not differ.
pub(crate) fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c) && !matches!(c, '·' | '\u{387}' | '\u{200c}' | '\u{200d}')
}

pub(super) fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn needs_escape(c: char) -> bool {
    c.is_control() || ends_line(c)
}

/// A name as it must be written: bare if it is an identifier and no keyword, else quoted.
pub(crate) fn quote(name: &str) -> String {
    if name.starts_with(starts_name) && name.chars().all(continues_name) && keyword(name).is_none() {
        return name.to_owned();
    }
    let mut quoted = String::from('"');
    for c in name.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if needs_escape(c) => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// Why a text does not start with a quoted name, and the bytes at fault.
pub(super) enum BadQuote {
    Unclosed(Range<usize>),
    Escape(Range<usize>),
    Control(Range<usize>),
    Empty(Range<usize>),
}

/// Reads a quoted name at the start of `text`: the name, and the bytes it took.
pub(crate) fn unquote(text: &str) -> Option<(String, usize)> {
    text.starts_with(['"', '“', '”', '„']).then(|| read_quoted(text).ok())?
}

/// As [`unquote`], for a text that starts with a quote. Between straight quotes a curly one is text.
pub(super) fn read_quoted(text: &str) -> Result<(String, usize), BadQuote> {
    let is_curly = !text.starts_with('"');
    let (mut name, mut fault) = (String::new(), None);
    let mut at = text.ceil_char_boundary(1);
    while let Some(c) = text[at..].chars().next().filter(|&c| !ends_line(c)) {
        let mut end = at + c.len_utf8();
        if c == '"' || is_curly && matches!(c, '“' | '”') {
            return match fault {
                Some(fault) => Err(fault),
                None if name.is_empty() => Err(BadQuote::Empty(0..end)),
                None => Ok((canonical(&name), end)),
            };
        } else if c != '\\' {
            name.push(c);
            fault = fault.or((needs_escape(c) && c != '\t').then_some(BadQuote::Control(at..end)));
        } else if let Some((escaped, length)) = escape(&text[end..]) {
            name.push(escaped);
            end += length;
        } else {
            fault = fault.or(Some(BadQuote::Escape(at..end)));
        }
        at = end;
    }
    Err(BadQuote::Unclosed(0..at))
}

/// The character that the text after a backslash stands for, and the bytes it took.
fn escape(text: &str) -> Option<(char, usize)> {
    if let Some(c @ ('"' | '\\' | '“' | '”')) = text.chars().next() {
        return Some((c, c.len_utf8()));
    }
    let code = text.strip_prefix("u{")?;
    let digits = code.bytes().take(7).position(|byte| byte == b'}')?;
    Some((char::from_u32(u32::from_str_radix(&code[..digits], 16).ok()?)?, digits + "u{}".len()))
}

/// The one spelling of a name that Unicode can write in several ways.
pub(crate) fn canonical(name: &str) -> String {
    if name.is_ascii() { name.to_owned() } else { name.nfc().collect() }
}
