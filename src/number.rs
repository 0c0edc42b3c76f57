//! Exact numbers as people write them, and units of concentration.

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// An exact fraction.
pub(crate) type Rational = num_rational::BigRational;

pub(crate) fn integer(value: impl Into<BigInt>) -> Rational {
    Rational::from_integer(value.into())
}

/// The nearest float.
pub(crate) fn approximate(value: &Rational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// Why a text is not a usable number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BadNumber {
    Malformed,
    /// So many digits, or so large an exponent, that no limit could admit it.
    Extreme,
}

/// Reads `12`, `1_000`, `1e6`, `0.05` or `.5` exactly. There is no sign.
pub(crate) fn parse_decimal(text: &str) -> Result<Rational, BadNumber> {
    const MOST_DIGITS: usize = 400;
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (whole, fraction) = (whole.replace('_', ""), fraction.replace('_', ""));
    let digits = format!("{whole}{fraction}");
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    if text.starts_with('_') || [&digits, magnitude].iter().any(|part| part.is_empty() || !is_digits(part)) {
        return Err(BadNumber::Malformed);
    }
    let exponent: i32 = exponent.parse().map_err(|_| BadNumber::Extreme)?;
    if digits.len() > MOST_DIGITS || exponent.unsigned_abs() as usize > MOST_DIGITS {
        return Err(BadNumber::Extreme);
    }
    let digits: BigInt = digits.parse().map_err(|_| BadNumber::Malformed)?;
    Ok(integer(digits) * integer(10).pow(exponent - fraction.len() as i32))
}

/// Writes a number exactly: as a decimal where one exists, else as `a/b`.
pub(crate) fn show(value: &Rational) -> String {
    let mut rest = value.denom().clone();
    let mut places = 0;
    for prime in [2u32, 5] {
        let mut power = 0;
        while (&rest % prime).is_zero() {
            rest /= prime;
            power += 1;
        }
        places = places.max(power);
    }
    if !rest.is_one() || places == 0 {
        return value.to_string();
    }
    let digits = (value.abs() * integer(10).pow(places as i32)).to_integer().to_string();
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{}{whole}.{fraction}", if value.is_negative() { "-" } else { "" })
}

/// `1 reaction`, `2 reactions`.
pub(crate) fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// The units of concentration, as they are listed in messages.
pub(crate) const UNITS: &str = "pM, nM, uM (or µM) and mM";

/// How many nanomolar one `unit` is.
pub(crate) fn nanomolar_in(unit: &str) -> Option<Rational> {
    let exponent = match unit {
        "pM" => -3,
        "nM" => 0,
        "uM" | "\u{b5}M" | "\u{3bc}M" => 3,
        "mM" => 6,
        _ => return None,
    };
    Some(integer(10).pow(exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_read_and_written_exactly() {
        for (text, shown) in
            [("1_000", "1000"), ("1e6", "1000000"), ("0.05", "0.05"), (".5", "0.5"), ("25E-4", "0.0025")]
        {
            assert_eq!(show(&parse_decimal(text).unwrap()), shown);
        }
        assert_eq!(show(&(integer(-1) / integer(3))), "-1/3");
        assert_eq!(show(&(integer(-3) / integer(2))), "-1.5");
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", ".", "-1", "1e", "e5", "1.2.3", "inf", "0x10", "_1"] {
            assert_eq!(parse_decimal(text), Err(BadNumber::Malformed), "{text}");
        }
        assert_eq!(parse_decimal("1e999999999999"), Err(BadNumber::Extreme));
    }
}
