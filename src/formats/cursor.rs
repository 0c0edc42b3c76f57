//! Reading names, counts and sums of molecules from text.

use std::borrow::Cow;
use std::ops::Range;

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{self, assignment};

/// A step of reading, which fails with one cause.
pub(super) type Step<T> = Result<T, Diagnostic>;

/// Splits a line at its first `#` outside quotes.
pub(super) fn split_comment(line: &str) -> (&str, &str) {
    let mut from = 0;
    while let Some(at) = line[from..].find(|c| c == '#' || Cursor::QUOTES.contains(&c)).map(|at| from + at) {
        if line[at..].starts_with('#') {
            return line.split_at(at);
        }
        let Some((_, length)) = syntax::unquote(&line[at..]) else { break };
        from = at + length;
    }
    (line, "")
}

/// A name and where it stands.
pub(super) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub range: Range<usize>,
}

/// A position in a stretch of text. Each method skips white space first.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    span: &'a Span,
    text: &'a str,
    rest: &'a str,
    /// Where `rest` ends in the span.
    end: usize,
}

impl<'a> Cursor<'a> {
    /// Each arrow, and whether it goes both ways. No arrow comes after one that it contains.
    pub const ARROWS: [(&'static str, bool); 11] = [
        ("<=>", true),
        ("<->", true),
        ("->", false),
        ("−>", false),
        ("–>", false),
        ("→", false),
        ("⟶", false),
        ("⇌", true),
        ("⇄", true),
        ("↔", true),
        ("⟷", true),
    ];
    pub const QUOTES: [char; 4] = ['"', '“', '”', '„'];

    pub fn new(span: &'a Span) -> Self {
        Self::within(span, 0..span.range.len())
    }

    pub fn within(span: &'a Span, range: Range<usize>) -> Self {
        Self { span, text: span.text(), end: range.end, rest: &span.text()[range] }
    }

    /// Reads a copy of the span's text that has spaces for some of its bytes.
    pub fn over(span: &'a Span, text: &'a str) -> Self {
        Self { span, text, end: text.len(), rest: text }
    }

    pub fn rest(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.rest
    }

    pub fn at_end(&mut self) -> bool {
        self.rest().is_empty()
    }

    /// The offset of the next thing to read.
    pub fn position(&mut self) -> usize {
        self.end - self.rest().len()
    }

    pub fn place(&self, range: Range<usize>) -> Span {
        self.span.part(range)
    }

    /// From an earlier position to the end of what has been read.
    pub fn since(&self, start: usize) -> Span {
        let read = &self.text[start..(self.end - self.rest.len()).max(start)];
        self.place(start..start + read.trim_end().len())
    }

    /// Takes all that is left, without the space around it.
    pub fn remainder(&mut self) -> Span {
        let start = self.position();
        self.take(self.rest.len());
        self.since(start)
    }

    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest().split_at(length);
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        self.take(rest.find(|c| !wanted(c)).unwrap_or(rest.len()))
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.take(if found { token.len() } else { 0 });
        found
    }

    pub fn expect(&mut self, token: &str) -> Step<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn expect_end(&mut self) -> Step<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    /// An error about the next word or sign.
    pub fn expected(&mut self, wanted: &str) -> Diagnostic {
        let (start, rest) = (self.position(), self.rest);
        let is_arrow_part = |c| "<=->".contains(c);
        let word = self.clone().take_while(if rest.starts_with(is_arrow_part) {
            is_arrow_part
        } else {
            char::is_alphanumeric
        });
        let found = if word.is_empty() { &rest[..rest.ceil_char_boundary(1)] } else { word };
        let shown = match &found[..found.floor_char_boundary(40)] {
            "" => "nothing".to_owned(),
            "\"" | "'" | "\\" => format!("`{found}`"),
            shown => format!("`{}`", shown.escape_debug()),
        };
        Diagnostic::error(format!("expected {wanted}, found {shown}"))
            .at(self.place(start..start + found.len()), "")
    }

    /// Reads an arrow: whether it goes both ways.
    pub fn arrow(&mut self) -> Option<bool> {
        Self::ARROWS.iter().find(|(arrow, _)| self.eat(arrow)).map(|&(_, reversible)| reversible)
    }

    fn at_name(&mut self) -> bool {
        self.rest().starts_with(|c| c == '_' || unicode_ident::is_xid_start(c) || Self::QUOTES.contains(&c))
    }

    /// An identifier, which may hold primes, or anything in quotes.
    pub fn name(&mut self) -> Step<Name<'a>> {
        let start = self.position();
        if !self.at_name() {
            return Err(self.expected("a name"));
        }
        let text = if self.rest.starts_with(Self::QUOTES) {
            let (name, length) = syntax::unquote(self.rest).ok_or_else(|| {
                Diagnostic::error("this quoted name is not well formed")
                    .at(self.clone().remainder(), "")
                    .help("it holds something and ends with `\"`; inside it, write `\\\"` and `\\\\`")
            })?;
            self.take(length);
            Cow::Owned(name)
        } else {
            let name = self.take_while(|c| c == '\'' || unicode_ident::is_xid_continue(c));
            if name.is_ascii() { Cow::Borrowed(name) } else { Cow::Owned(syntax::canonical(name)) }
        };
        let range = start..self.end - self.rest.len();
        if self.rest.strip_prefix('-').is_some_and(|after| after.starts_with(char::is_alphanumeric)) {
            self.take_while(|c| c == '-' || c.is_alphanumeric());
            let whole = self.since(start);
            let fix = format!("write {}", syntax::quote(whole.text()));
            return Err(Diagnostic::error("a name with a hyphen needs quotes").at(whole, "").help(fix));
        }
        Ok(Name { text, range })
    }

    /// The next name of a list, which takes commas or spaces.
    pub fn listed_name(&mut self) -> Step<Option<Name<'a>>> {
        if self.at_end() {
            return Ok(None);
        }
        let name = self.name()?;
        self.eat(",");
        Ok(Some(name))
    }

    /// The text of a decimal number, perhaps with an exponent; empty if there is none.
    pub fn numeral(&mut self) -> &'a str {
        let rest = self.rest();
        let digits = |from: usize| from + rest[from..].bytes().take_while(u8::is_ascii_digit).count();
        let mut end = digits(0);
        if rest[end..].starts_with('.') {
            end = digits(end + 1);
        }
        if end > 0 && rest[end..].starts_with(['e', 'E']) {
            let exponent = end + 1 + usize::from(rest[end + 1..].starts_with(['+', '-']));
            end = if digits(exponent) > exponent { digits(exponent) } else { end };
        }
        self.take(end)
    }

    /// The plain digits before a species, or 1.
    pub fn coefficient(&mut self) -> Step<u64> {
        let start = self.position();
        let mut ahead = self.clone();
        let numeral = ahead.numeral();
        let digits = self.take_while(|c| c.is_ascii_digit());
        if numeral != digits && (numeral.contains('.') || ahead.at_name()) {
            return Err(Diagnostic::error("a coefficient is a whole number in plain digits")
                .at(ahead.since(start), ""));
        }
        if digits.is_empty() {
            return Ok(1);
        }
        match assignment::count(digits) {
            Ok(0) => Err(Diagnostic::error("a coefficient is at least 1")
                .at(self.since(start), "")
                .help("for no molecules, write nothing at all")),
            Ok(count) => Ok(count),
            Err(_) => {
                Err(Diagnostic::error("this coefficient is past the limit of 1e18").at(self.since(start), ""))
            }
        }
    }

    /// Reads `2 A + B`, or nothing, and hands over each term.
    pub fn molecules(&mut self, mut term: impl FnMut(Name<'a>, u64) -> Step<()>) -> Step<()> {
        if self.eat("∅") || !(self.at_name() || self.rest.starts_with(|c: char| c.is_ascii_digit())) {
            return Ok(());
        }
        loop {
            let count = self.coefficient()?;
            term(self.name()?, count)?;
            if !self.eat("+") {
                return Ok(());
            }
        }
    }
}
