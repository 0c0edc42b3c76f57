//! Starts as text: `x=3,y=1e6`, `x=0..20`, `"a,b"=12 nM`.

use num_traits::{ToPrimitive, Zero};

use crate::diagnostic::{Diagnostic, Error, Result, Span};
use crate::limits;
use crate::number::{self, BadNumber, Rational};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Count(u64),
    /// Both ends included.
    Range(u64, u64),
    Nanomolar(Rational),
}

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub name: String,
    pub name_place: Span,
    pub value: Value,
    pub value_place: Span,
}

fn trimmed(span: &Span) -> Span {
    let text = span.text();
    let start = text.len() - text.trim_start().len();
    span.part(start..start + text.trim().len())
}

/// Reads a list of assignments. A name runs to its `=`, and needs quotes only if it holds `,` or `=`.
pub(crate) fn parse(span: &Span) -> Result<Vec<Assignment>> {
    let (mut assignments, mut errors) = (Vec::new(), Vec::new());
    let mut rest = trimmed(span);
    while !rest.text().is_empty() {
        let text = rest.text();
        let quoted = super::unquote(text).filter(|(_, end)| text[*end..].trim_start().starts_with('='));
        let from = quoted.as_ref().map_or(0, |(_, end)| *end);
        let end = text[from..].find(',').map_or(text.len(), |at| from + at);
        match text[from..end].find('=').map(|at| from + at) {
            Some(equals) if equals > 0 => {
                let (name_place, value_place) =
                    (trimmed(&rest.part(0..equals)), trimmed(&rest.part(equals + 1..end)));
                let name = quoted.map_or_else(|| super::canonical(name_place.text()), |(name, _)| name);
                match value(&value_place) {
                    Ok(value) => assignments.push(Assignment { name, name_place, value, value_place }),
                    Err(error) => errors.push(error),
                }
            }
            _ => errors.push(not_an_assignment(&rest.part(0..end))),
        }
        rest = trimmed(&rest.part((end + 1).min(text.len())..text.len()));
        if errors.len() >= limits::MOST_ERRORS {
            break;
        }
    }
    if errors.is_empty() { Ok(assignments) } else { Err(Error(errors)) }
}

fn not_an_assignment(place: &Span) -> Diagnostic {
    let is_digits = !place.text().is_empty() && place.text().bytes().all(|byte| byte.is_ascii_digit());
    Diagnostic::error("expected a name, `=` and a count").at(place.clone(), "").help(if is_digits {
        "a comma separates inputs; write a thousand as `1000`, `1_000` or `1e3`"
    } else {
        "write a start as `x=3,y=2`"
    })
}

fn value(place: &Span) -> std::result::Result<Value, Diagnostic> {
    let text = place.text();
    let refuse = |message: String| Diagnostic::error(message).at(place.clone(), "");
    if text.contains('=') {
        return Err(refuse("a count is followed by another `=`".into())
            .help("separate inputs with commas, and quote a name that holds `=`"));
    }
    if let Some((low, high)) = text.split_once("..") {
        let (low, high) = (count(low).map_err(refuse)?, count(high).map_err(refuse)?);
        if low > high {
            return Err(refuse("this range is empty".into()).help(format!("write `{high}..{low}`")));
        }
        return Ok(Value::Range(low, high));
    }
    let (digits, unit) = split_unit(text);
    if unit.is_empty() || digits.is_empty() {
        return count(text).map(Value::Count).map_err(refuse);
    }
    let scale = number::nanomolar_in(unit).ok_or_else(|| {
        refuse(format!("`{unit}` is not a unit of concentration"))
            .help(format!("the units are {}", number::UNITS))
    })?;
    let nanomolar = amount(digits).map_err(refuse)? * scale;
    if nanomolar > number::integer(limits::CONSTANT) {
        return Err(refuse("this concentration is past the limit of 1e18 nM".into()));
    }
    Ok(if nanomolar.is_zero() { Value::Count(0) } else { Value::Nanomolar(nanomolar) })
}

/// Splits `12 nM` into its number and its unit, which may be empty.
pub(crate) fn split_unit(text: &str) -> (&str, &str) {
    let digits = text.trim().trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    (digits.trim_end(), &text.trim()[digits.len()..])
}

/// A number that is not negative, or the cause of refusing it.
pub(crate) fn amount(text: &str) -> std::result::Result<Rational, String> {
    let text = text.trim();
    if text.starts_with(['-', '−']) {
        return Err(format!("`{text}` is negative"));
    }
    number::parse_decimal(text).map_err(|bad| match bad {
        BadNumber::Malformed if text.is_empty() => "a number is missing".to_owned(),
        BadNumber::Malformed => format!("`{text}` is not a number"),
        BadNumber::Extreme => "this number is past the limit of 1e18, or has too many digits".to_owned(),
    })
}

/// A whole number up to the limit, or the cause of refusing it.
pub(crate) fn count(text: &str) -> std::result::Result<u64, String> {
    let value = amount(text)?;
    if !value.is_integer() {
        return Err(format!("`{}` is not a whole number", text.trim()));
    }
    let count = value.to_integer().to_u64().filter(|&count| count <= limits::CONSTANT);
    count.ok_or_else(|| format!("`{}` is past the limit of 1e18 for a count", text.trim()))
}
