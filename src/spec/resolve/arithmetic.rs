//! Literals, sums, products and remainders.

use std::ops::Range;

use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Resolver;
use super::value::Number;
use crate::limits;
use crate::number::{self, Rational};
use crate::spec::Term;
use crate::syntax::assignment::split_unit;
use crate::syntax::tree::{Expr, Factor, Kind, Sign};
use crate::syntax::{self, past_limit};

/// The factors of a product, or nothing for any other expression.
pub(super) fn factors_of(expr: &Expr) -> &[(Factor, Expr)] {
    match &expr.kind {
        Kind::Product(factors) => factors,
        _ => &[],
    }
}

/// Where a product, with no parentheses around it, takes its first remainder.
pub(super) fn remainder_in(expr: &Expr) -> Option<usize> {
    factors_of(expr).iter().position(|(factor, _)| matches!(factor, Factor::Percent | Factor::Mod))
}

impl Resolver<'_> {
    fn within_limit(&mut self, value: Rational, at: &Range<usize>) -> Option<Rational> {
        let fits = |part: &num_bigint::BigInt| {
            part.magnitude().to_u64().is_some_and(|part| part <= limits::CONSTANT)
        };
        if fits(value.numer()) && fits(value.denom()) {
            Some(value)
        } else {
            self.report(at, |_, place| past_limit(place))
        }
    }

    pub(super) fn constant(&mut self, value: Rational, at: &Range<usize>) -> Option<Number> {
        self.within_limit(value, at).map(Number::constant)
    }

    fn digits(&mut self, text: &str, at: &Range<usize>) -> Option<Rational> {
        // Long literals are slow to read, and a definition may repeat them.
        self.spend(text.len() / 8, at)?;
        match text.parse::<u64>() {
            Ok(whole) => Some(number::integer(whole)),
            Err(_) => {
                number::parse_decimal(text).ok().or_else(|| self.report(at, |_, place| past_limit(place)))
            }
        }
    }

    pub(super) fn literal(&mut self, at: &Range<usize>) -> Option<Number> {
        let value = self.digits(self.text(at), at)?;
        self.constant(value, at)
    }

    pub(super) fn concentration(&mut self, at: &Range<usize>) -> Option<Number> {
        if self.scope.is_lone {
            let fix = "write it as a multiple of the reference input, such as `3*ref`";
            return self.refuse(
                at,
                "a network's conditions are over counts, so they cannot hold a concentration",
                fix,
            );
        }
        let (before, unit) = split_unit(self.text(at));
        let digits = before.split(|c: char| !c.is_ascii_graphic() || c == '#').next().unwrap_or(before);
        let nanomolar = self.digits(digits, at)? * number::nanomolar_in(unit)?;
        self.within_limit(nanomolar, at).map(Number::concentration)
    }

    pub(super) fn signed(&mut self, is_negative: bool, operand: &Expr) -> Option<Number> {
        let number = self.number(operand)?;
        if is_negative { self.scale(number, &-Rational::one(), &operand.at) } else { Some(number) }
    }

    fn scale(&mut self, number: Number, factor: &Rational, at: &Range<usize>) -> Option<Number> {
        let mut scaled = match number.term {
            Term::Constant(value) => return self.constant(value * factor, at),
            Term::Scaled(inner, part) => {
                let factor = self.within_limit(inner * factor, at)?;
                Number { term: Term::Scaled(factor, part), ..number }
            }
            _ => number.wrap(|part| Term::Scaled(factor.clone(), part)),
        };
        scaled.has.fraction = match &scaled.term {
            Term::Scaled(factor, part) if matches!(**part, Term::Count(_)) => !factor.is_integer(),
            _ => scaled.has.fraction || !factor.is_integer(),
        };
        Some(scaled)
    }

    pub(super) fn implied(&mut self, [literal, operand]: &[Expr; 2], at: &Range<usize>) -> Option<Number> {
        self.check_unit(literal, operand)?;
        let (literal, operand) = (self.number(literal), self.number(operand));
        self.multiply(literal?, operand?, at)
    }

    /// A sum. With `last`, its last operand is only those factors, the rest being a congruence's `mod`.
    pub(super) fn sum(&mut self, terms: &[(Sign, Expr)], last: Option<&[(Factor, Expr)]>) -> Option<Number> {
        let at = terms[0].1.at.start..terms[terms.len() - 1].1.at.end;
        let whole = &terms[..terms.len() - usize::from(last.is_some())];
        // A sum that starts with a remainder shows how its writer binds them.
        if remainder_in(&terms[0].1).is_none()
            && let Some((term, index)) = whole.iter().find_map(|(_, term)| Some((term, remainder_in(term)?)))
        {
            let split = factors_of(term)[index - 1].1.at.end;
            let [before, inside, summed, modulus] =
                [at.start..term.at.start, term.at.clone(), at.start..split, split..term.at.end]
                    .map(|part| self.show(&part));
            let place = at.start..term.at.end;
            let fix = format!("write `({summed}) {modulus}`, or else `{before} ({inside})`");
            return self.refuse(&place, format!("`{}` has two readings", self.show(&place)), fix);
        }
        let parts = self.each(terms.iter().enumerate(), |this, (index, (sign, term))| {
            let number = match last {
                Some(factors) if index == whole.len() => this.product(factors),
                _ => this.number(term),
            }?;
            if *sign == Sign::Minus { this.scale(number, &-Rational::one(), &term.at) } else { Some(number) }
        })?;
        if parts.iter().any(|part| part.as_constant().is_none()) {
            return Some(Number::join(parts, Term::Sum));
        }
        let mut total = Rational::zero();
        for part in parts.iter().filter_map(Number::as_constant) {
            total += part;
            if total.denom().bits() > 256 {
                break;
            }
        }
        self.constant(total, &at)
    }

    pub(super) fn product(&mut self, factors: &[(Factor, Expr)]) -> Option<Number> {
        let first = &factors[0].1;
        let mut product = self.number(first);
        for (index, (factor, operand)) in factors.iter().enumerate().skip(1) {
            let at = first.at.start..operand.at.end;
            let right = self.check_binding(&at, *factor, operand).and_then(|()| self.number(operand));
            product = product.zip(right).and_then(|(left, right)| {
                let result = match factor {
                    Factor::Times => self.multiply(left, right, &at),
                    Factor::Over => self.divide(left, &right, &operand.at),
                    Factor::Percent
                        if right.has.input
                            && matches!(factors[index - 1].1.kind, Kind::Number)
                            && left.as_constant().is_some() =>
                    {
                        self.report(&at, |this, place| {
                            syntax::percentage(place, this.text(&factors[index - 1].1.at))
                        })
                    }
                    Factor::Percent | Factor::Mod => self.remainder(left, &right, &at, &operand.at),
                }?;
                self.check_size(result.size, &at).map(|()| result)
            });
        }
        product
    }

    /// Refuses `1/2x`: people disagree on whether an implied product binds tighter than `/`.
    fn check_binding(&mut self, at: &Range<usize>, factor: Factor, operand: &Expr) -> Option<()> {
        let unsigned = if let Kind::Negate { operand, .. } = &operand.kind { operand } else { operand };
        let (Kind::Implied(parts), true) = (&unsigned.kind, factor != Factor::Times) else { return Some(()) };
        let [before, literal, rest] =
            [at.start..operand.at.start, operand.at.start..parts[0].at.end, parts[1].at.clone()]
                .map(|part| self.show(&part));
        let before = if factor == Factor::Over { before } else { before + " " };
        let fix = format!("write `({before}{literal})*{rest}`, or else `{before}({literal}*{rest})`");
        self.refuse(at, format!("`{}` has two readings", self.show(at)), fix)
    }

    fn multiply(&mut self, left: Number, right: Number, at: &Range<usize>) -> Option<Number> {
        match (&left.term, &right.term) {
            (Term::Constant(factor), _) => self.scale(right, factor, at),
            (_, Term::Constant(factor)) => self.scale(left, factor, at),
            _ if left.has.input && right.has.input => self.refuse(
                at,
                format!("`{}` multiplies two counts, and no network can decide that", self.show(at)),
                "one factor must be a constant; `min(x, y)` or `x and y` may say what you mean",
            ),
            _ => self.refuse(
                at,
                "a concentration can be multiplied only by a plain number",
                "drop the unit from the factor",
            ),
        }
    }

    fn divide(&mut self, left: Number, right: &Number, at: &Range<usize>) -> Option<Number> {
        match right.as_constant() {
            Some(divisor) if divisor.is_zero() => {
                self.refuse(at, "this divides by zero", "divide by another constant")
            }
            Some(divisor) => self.scale(left, &divisor.recip(), at),
            None => self.refuse(
                at,
                format!("a divisor must be a plain number, and `{}` is not", self.show(at)),
                "multiply both sides by it: for x/y >= 2 write `x >= 2*y`",
            ),
        }
    }

    fn remainder(
        &mut self,
        left: Number,
        right: &Number,
        at: &Range<usize>,
        modulus_at: &Range<usize>,
    ) -> Option<Number> {
        let modulus = self.modulus(right, modulus_at)?;
        self.check_whole(&left, at)?;
        if let Some(value) = left.as_constant() {
            return Some(Number::constant(number::integer(value.numer().mod_floor(&modulus.into()))));
        }
        let mut remainder = left.wrap(|part| Term::Remainder(part, modulus));
        remainder.has.count = true;
        Some(remainder)
    }

    pub(super) fn modulus(&mut self, number: &Number, at: &Range<usize>) -> Option<u64> {
        let cause = match number.as_constant() {
            Some(value) if !value.is_positive() => {
                format!("a modulus must be at least 1, and this is {}", number::show(value))
            }
            Some(value) if value.is_integer() => return value.numer().to_u64(),
            Some(value) => format!("a modulus must be a whole number, and this is {}", number::show(value)),
            None if number.has.input => "a modulus must be a constant".to_owned(),
            None => "a modulus cannot be a concentration".to_owned(),
        };
        self.refuse(at, cause, "write a whole number from 1 up, as in `x % 3`")
    }

    /// Refuses a term that has no remainder.
    pub(super) fn check_whole(&mut self, number: &Number, at: &Range<usize>) -> Option<()> {
        if number.has.concentration {
            self.refuse(
                at,
                "a concentration has no remainder",
                "a remainder depends on single molecules; compare with `<=` or `>=`",
            )
        } else if number.has.fraction {
            self.refuse(
                at,
                "only whole numbers have remainders, and this holds a fraction",
                "multiply it out: for (x/2) % 3 == 1 write `x % 6 == 2`",
            )
        } else {
            Some(())
        }
    }
}
