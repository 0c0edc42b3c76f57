//! Mistakes that show in the tokens alone: habits from other languages, and text with two readings.

use std::ops::Range;

use super::name::{self, BadQuote};
use super::token::{Placed, Token};
use super::{abridge, too_deep};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// The slips in one declaration, in order. Once there is none, its nesting is within the limit.
pub(super) fn find<'a>(file: &'a Span, tokens: &'a [Placed]) -> impl Iterator<Item = Diagnostic> + 'a {
    let mut scan = Scan { file, tokens, next: 0, callees: Vec::new(), prefixes: 0 };
    std::iter::from_fn(move || {
        while scan.next < tokens.len() {
            if let Some(slip) = scan.step() {
                return Some(slip);
            }
        }
        None
    })
}

struct Scan<'a> {
    file: &'a Span,
    tokens: &'a [Placed],
    next: usize,
    /// For each open parenthesis, the function whose arguments it holds.
    callees: Vec<Option<&'a str>>,
    /// The length of the current run of `not`s and signs.
    prefixes: usize,
}

impl<'a> Scan<'a> {
    fn text(&self, range: Range<usize>) -> &'a str {
        &self.file.source.text[range]
    }

    fn error(&self, message: impl Into<String>, range: Range<usize>) -> Diagnostic {
        Diagnostic::error(message).at(self.file.source.span(range), "")
    }

    fn step(&mut self) -> Option<Diagnostic> {
        let (start, token, end) = self.tokens[self.next];
        let name = self.tokens[..self.next].last().filter(|before| before.1.is_name());
        self.next += 1;
        self.prefixes =
            if matches!(token, Token::Not | Token::Minus | Token::Plus) { self.prefixes + 1 } else { 0 };
        match token {
            Token::Open | Token::OpenMod => self.callees.push(name.map(|name| self.text(name.0..name.2))),
            Token::Close => drop(self.callees.pop()),
            Token::Number => return self.after_number(start, end),
            Token::Stray => return Some(self.stray(start..end)),
            _ => {}
        }
        (self.callees.len().max(self.prefixes) > limits::NESTING).then(|| {
            self.next = self.tokens.len();
            too_deep(self.file.source.span(start..end))
        })
    }

    fn after_number(&mut self, start: usize, end: usize) -> Option<Diagnostic> {
        let digits = self.text(start..end);
        let rest = &self.tokens[self.next..];
        match *rest {
            [(from, Token::Comma, to), (again, Token::Number | Token::Concentration, _), ..]
                if from == end && to == again =>
            {
                self.comma_in_number(start)
            }
            [(from, Token::Percent, to), ..] => {
                // `10%3` and `10 % 3` are remainders; `5% y`, `5 % of y` and a closing `5 %` are not.
                let is_remainder = rest.get(1).is_some_and(|&(again, token, last)| {
                    token.starts_operand() && (from > end || again == to) && self.text(again..last) != "of"
                });
                (!is_remainder).then(|| percentage(self.file.source.span(start..to), digits))
            }
            [(from, Token::Name(_), to), ..] if from == end => {
                self.joined(digits, self.text(from..to), start..to)
            }
            _ => None,
        }
    }

    /// Among arguments, `1,200` is two of them, unless it has a leading zero or they would be two
    /// constants side by side in a `min` or a `max`.
    fn comma_in_number(&mut self, start: usize) -> Option<Diagnostic> {
        let (from, _, to) = self.tokens[self.next + 1];
        let group = self.text(from..to).bytes().take_while(u8::is_ascii_digit).count();
        let has_leading_zero = group > 1 && self.text(from..to).starts_with('0');
        if let Some(Some(callee)) = self.callees.last() {
            let delimits = |index: usize| {
                matches!(self.tokens.get(index), Some((_, Token::Open | Token::Comma | Token::Close, _)))
            };
            let is_idle_pair = matches!(*callee, "min" | "max")
                && group == 3
                && delimits(self.next - 2)
                && delimits(self.next + 2);
            if !has_leading_zero && !is_idle_pair {
                return None;
            }
        }
        let mut end = to;
        while let [(_, Token::Comma, to), (from, Token::Number | Token::Concentration, last), ..] =
            self.tokens[self.next..]
            && from == to
        {
            (self.next, end) = (self.next + 2, last);
        }
        let written = abridge(self.text(start..end));
        let error = self.error("a number cannot hold a comma", start..end);
        Some(if group == 3 && !written.starts_with("0,") {
            error.help(format!("write `{}` or `{}`", written.replace(',', ""), written.replace(',', "_")))
        } else {
            error.help(format!("the decimal mark is a point: `{}`", written.replace(',', ".")))
        })
    }

    /// A name straight after a literal multiplies it, unless it may be a part of the literal.
    fn joined(&self, digits: &str, name: &str, range: Range<usize>) -> Option<Diagnostic> {
        let (written, name) = (abridge(self.text(range.clone())), abridge(name));
        if digits == "0" && name.len() > 1 && name.starts_with(['x', 'X']) {
            let error = self.error(format!("`{written}` looks hexadecimal"), range);
            return Some(error.help(format!("write the number in decimal, or the product as `0*{name}`")));
        }
        let digits = abridge(digits);
        let (mantissa, exponent) = digits.split_at(digits.find(['e', 'E'])?);
        let other = exponent.replace('+', " + ").replace('-', " - ");
        let error = self.error(format!("`{written}` has two readings"), range);
        Some(error.help(format!("write `{digits}*{name}`, or else `{mantissa}*{other}{name}`")))
    }

    fn stray(&mut self, range: Range<usize>) -> Diagnostic {
        let text = self.text(range.clone());
        if text.starts_with(['"', '“', '”', '„'])
            && let Err(fault) = name::read_quoted(text)
        {
            return bad_quote(&self.file.source.span(range), fault);
        }
        if matches!(text, "//" | "/*") {
            // What follows may be prose.
            let line = self.text(range.end..self.file.range.end).split('\n').next().unwrap_or_default();
            self.next += self.tokens[self.next..].partition_point(|token| token.0 < range.end + line.len());
        }
        let closing = match text {
            "[" => "]",
            "{" => "}",
            "‘" => "’",
            "'" | "|" | "`" | "$" => text,
            _ => "",
        };
        let partner =
            self.tokens[self.next..].iter().take(8).position(|token| self.text(token.0..token.2) == closing);
        self.next += partner.map_or(0, |offset| offset + 1);
        let shown = match text.chars().next() {
            Some('\x1b') => "a terminal's colour code".to_owned(),
            Some(c) if !c.is_ascii_graphic() && c.escape_debug().len() > 1 => {
                format!("the character U+{:04X}", u32::from(c))
            }
            Some(c) if !c.is_ascii() => format!("`{c}` (U+{:04X})", u32::from(c)),
            _ => format!("`{text}`"),
        };
        self.error(format!("{shown} has no meaning in a predicate"), range).help(fix_for(text))
    }
}

pub(crate) fn percentage(place: Span, digits: &str) -> Diagnostic {
    let share = crate::number::parse_decimal(digits).map(|value| value / crate::number::integer(100));
    let share = share.map_or_else(|_| "0.05".to_owned(), |share| crate::number::show(&share));
    Diagnostic::error("`%` is a remainder, not a percentage")
        .at(place, "")
        .help(format!("write a share as a product, such as `{share}*total`"))
}

fn bad_quote(text: &Span, fault: BadQuote) -> Diagnostic {
    let (message, range, fix) = match fault {
        BadQuote::Unclosed(range) => {
            ("this quote is not closed", range, "end the name with `\"`, on the same line")
        }
        BadQuote::Escape(range) => {
            ("this backslash escapes nothing", range, "write `\\\\` for a backslash, and `\\\"` for a quote")
        }
        BadQuote::Control(range) => ("this name holds a control character", range, "delete it"),
        BadQuote::Empty(range) => ("a name cannot be empty", range, "put the name between the quotes"),
    };
    Diagnostic::error(message).at(text.part(range), "").help(fix)
}

fn fix_for(stray: &str) -> &'static str {
    match stray {
        "=>" => "write `>=` for at least, or `implies`",
        "=<" => "write `<=`",
        "//" => {
            "`/` divides exactly and nothing rounds, so floor(x/2) == 1 is `2 <= x < 4`; a comment starts with `#`"
        }
        "/*" => "a comment starts with `#` and ends with its line",
        "<>" | "!==" | "~=" => "write `!=`",
        "===" => "write `==`",
        ":=" | ":" => "a definition reads `const k = 3` or `def f(x) = x > k`",
        "->" | "→" | "⟶" => "write `implies`; reactions belong in a .crn file",
        "<->" | "<=>" | "↔" => "write `iff`",
        "&" => "write `and` or `&&`",
        "|" => "write `or` or `||`; an absolute value is `abs(x - y)`",
        "~" => "write `not` or `!`",
        "^" | "**" | "²" | "³" | "⁴" | "⁵" | "⁶" | "⁹" => {
            "there are no powers: write a million as `1e6`, and exclusive or as `xor`"
        }
        ".." | "…" => "write a range as `10 <= x <= 30`",
        "+/-" | "±" | "≈" => "write a tolerance as `abs(x - 10) <= 2`",
        "–" | "—" | "‐" | "‑" | "‒" => {
            "write `-` to subtract, `10 <= x <= 30` for a range, or quote a name that holds a dash"
        }
        "[" | "]" | "{" | "}" => "group with `(` and `)`; a name alone stands for its amount",
        "'" | "‘" | "’" | "`" => "a name goes in double quotes: \"IL-6\"",
        ";" => "leave it out: a declaration ends where the next keyword starts",
        "." => "a point needs a digit after it; quote a name that holds one",
        "\\" | "$" => "leave it out: a line may break anywhere, and LaTeX is not read",
        _ if stray.starts_with('\x1b') => "copy the text again, without its colours",
        _ => "delete it, or put the name that holds it in double quotes",
    }
}
