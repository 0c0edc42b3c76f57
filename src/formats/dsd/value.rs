//! Visual DSD's names, and its arithmetic on numbers and parameters.

use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::formats::cursor::{Cursor, Step};
use crate::formats::kinetics;
use crate::limits;
use crate::number::Rational;

pub(super) type Parameters<'a> = FxHashMap<&'a str, Rational>;

/// Takes a name; empty if none is next.
pub(super) fn word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let is_next = cursor.rest().starts_with(char::is_alphabetic);
    cursor.take_while(|c| is_next && (c.is_alphanumeric() || c == '_' || c == '\''))
}

pub(super) fn eat_word(cursor: &mut Cursor<'_>, wanted: &str) -> bool {
    word(&mut cursor.clone()) == wanted && cursor.eat(wanted)
}

/// A number, perhaps negative.
pub(super) fn literal(cursor: &mut Cursor<'_>) -> Step<Rational> {
    let mut before = cursor.clone();
    let is_negative = cursor.eat("-");
    let size = kinetics::signed(cursor.numeral()).ok_or_else(|| before.expected("a number"))?;
    Ok(if is_negative { -size } else { size })
}

pub(super) fn expression(cursor: &mut Cursor<'_>, parameters: &Parameters<'_>) -> Step<Rational> {
    Evaluator { cursor, parameters, depth: 0 }.chain(0)
}

/// The operators from the loosest. As in Visual DSD, `/` and `^` are of one level, and all group left.
const LEVELS: [&[&str]; 3] = [&["+", "-"], &["*"], &["/", "^", "**"]];

struct Evaluator<'a, 'b> {
    cursor: &'b mut Cursor<'a>,
    parameters: &'b Parameters<'b>,
    depth: usize,
}

impl Evaluator<'_, '_> {
    fn chain(&mut self, level: usize) -> Step<Rational> {
        let Some(operators) = LEVELS.get(level) else { return self.atom() };
        let start = self.cursor.position();
        let is_negative = level == 0 && self.cursor.eat("-");
        let mut value = self.chain(level + 1).map(|value| if is_negative { -value } else { value })?;
        while let Some(operator) = self.operator(operators) {
            let operand = self.chain(level + 1)?;
            let result = match operator {
                "+" => kinetics::bounded(value + operand),
                "-" => kinetics::bounded(value - operand),
                "*" => kinetics::bounded(value * operand),
                "/" => kinetics::quotient(value, &operand),
                _ => kinetics::power(&value, &operand),
            };
            value = result.ok_or_else(|| {
                Diagnostic::error("this has no finite value").at(self.cursor.since(start), "")
            })?;
        }
        Ok(value)
    }

    /// The `*` of `3 * X()` is no operator: a species follows it.
    fn operator(&mut self, operators: &[&'static str]) -> Option<&'static str> {
        let mut ahead = self.cursor.clone();
        let operator = *operators.iter().find(|operator| ahead.eat(operator))?;
        let is_strand = ahead.rest().starts_with(['<', '[', '{']);
        if operator == "*" && (is_strand || !word(&mut ahead).is_empty() && ahead.eat("(") && ahead.eat(")"))
        {
            return None;
        }
        self.cursor.eat(operator).then_some(operator)
    }

    fn atom(&mut self) -> Step<Rational> {
        let start = self.cursor.position();
        if self.cursor.eat("(") {
            if self.depth == limits::NESTING {
                let message = format!("parentheses are nested past the limit of {}", limits::NESTING);
                return Err(Diagnostic::error(message).at(self.cursor.since(start), ""));
            }
            self.depth += 1;
            let value = self.chain(0)?;
            self.depth -= 1;
            return self.cursor.expect(")").map(|()| value);
        }
        let name = word(self.cursor);
        if name.is_empty() {
            return literal(self.cursor);
        }
        self.parameters.get(name).cloned().ok_or_else(|| {
            let place = self.cursor.since(start);
            if self.cursor.eat("(") {
                let error = Diagnostic::error(format!("the function `{name}` is not supported"));
                return error.at(place, "").help("write its value");
            }
            let mut known: Vec<_> = self.parameters.keys().copied().collect();
            known.sort_unstable();
            Diagnostic::error(format!("there is no parameter `{name}`")).at(place, "").suggest(name, known)
        })
    }
}
