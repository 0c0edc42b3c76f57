//! Deciders of order log n, for predicates in which only presence matters.
//!
//! Nothing here waits for two particular molecules to meet: news spreads as an epidemic, and every
//! other reaction has a catalyst that makes up a constant share of the tube.

mod gates;
mod logic;
mod sets;

pub(crate) use self::logic::Logic;
use super::choices::{Choices, Question};
use super::draft::Draft;
use crate::network::Epsilon;

/// One candidate, before any tidying. With `amplify` it keeps that promise by itself.
pub(crate) fn build(logic: &Logic, choices: &mut Choices, amplify: Option<&Epsilon>) -> Option<Draft> {
    match choices.pick(Question::Top, 0, 4) {
        0 => sets::build(logic),
        1 => gates::build(logic, gates::Output::Gate(amplify)),
        // How many `T` are left says nothing about n, so these cannot promise a share of voters.
        _ if amplify.is_some() => None,
        top => gates::build(logic, gates::Output::Witnesses { of: top == 2 }),
    }
}
