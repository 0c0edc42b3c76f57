//! The promise of vote amplification.

use std::fmt;
use std::str::FromStr;

use num_traits::{One, ToPrimitive, Zero};

use crate::diagnostic::{Diagnostic, Error, Result, Source, Span};
use crate::limits;
use crate::number::{self, Rational};
use crate::syntax::assignment::amount;

/// The largest share of molecules that may end without a vote: an exact fraction strictly between
/// 0 and 1, parsed from text such as `0.25`, `1e-3` or `1/3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Epsilon(pub(crate) Rational);

impl Epsilon {
    pub(crate) fn parse(place: &Span) -> Result<Self> {
        let refuse = |cause: String| {
            Diagnostic::error(format!("EPS must lie strictly between 0 and 1: {cause}"))
                .at(place.clone(), "")
                .help("0.1 leaves at most a tenth of the molecules without a vote")
        };
        let (above, below) = place.text().split_once('/').unwrap_or((place.text(), "1"));
        let (above, below) = (amount(above).map_err(refuse)?, amount(below).map_err(refuse)?);
        if above.is_zero() || above >= below {
            return Err(refuse(format!("`{}` does not", place.text().trim())).into());
        }
        let epsilon = above / below;
        if &epsilon * number::integer(limits::CONSTANT) < Rational::one() {
            return Err(Diagnostic::error("EPS is below the limit of 1e-18").at(place.clone(), "").into());
        }
        Ok(Self(epsilon))
    }

    /// The fewest voters beside which `others / per` molecules that do not vote keep the promise.
    pub(crate) fn voters_for(&self, others: u128, per: u128) -> Option<u128> {
        let others = number::integer(others) / number::integer(per);
        (others * (Rational::one() - &self.0) / &self.0).ceil().to_integer().to_u128()
    }
}

impl FromStr for Epsilon {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(&Source::new("EPS", text).whole())
    }
}

impl fmt::Display for Epsilon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&number::show(&self.0))
    }
}
