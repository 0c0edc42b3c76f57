//! A predicate as a tree of the paper's deciders, whose size is known before it is built.

use std::rc::Rc;

use super::modulo::Modulo;
use super::threshold::Threshold;
use super::{Site, Size, Voters, closure};
use crate::construct::selection::{Extreme, kth_largest};
use crate::predicate::{Atom, Literal, Node, Predicate, Sum};

enum Decider {
    Threshold(Threshold),
    Modulo(Modulo),
    Closure([Plan; 2], fn(bool, bool) -> bool),
}

/// A decider, perhaps with its voters swapped. One that is shared here is built once for each use.
#[derive(Clone)]
pub(super) struct Plan {
    decider: Rc<Decider>,
    swapped: bool,
    size: Size,
}

/// The coefficients of a sum that has no remainders, each times `sign`.
fn coefficients(sum: &Sum, sign: i128) -> Vec<(usize, i128)> {
    let of_input = |&(atom, factor): &(Atom, i128)| {
        if let Atom::Input(input) = atom { Some((input.0 as usize, sign * factor)) } else { None }
    };
    sum.terms.iter().filter_map(of_input).collect()
}

impl Plan {
    /// For a predicate without remainders.
    pub fn of(predicate: &Predicate) -> Self {
        let inputs = predicate.inputs().len();
        let new = |decider| Self::new(decider, inputs);
        let join = |function: fn(bool, bool) -> bool, a: &Self, b: &Self| {
            new(Decider::Closure([a.clone(), b.clone()], function))
        };
        let select = |k, plans| {
            kth_largest(k, plans, |extreme, a, b| {
                join(if extreme == Extreme::Min { |u, v| u && v } else { |u, v| u || v }, a, b)
            })
        };
        let signed = |plans: &[Self], literal: &Literal| {
            plans[literal.node.0 as usize].clone().swapped_if(literal.negated)
        };
        let mut plans: Vec<Self> = Vec::new();
        for node in predicate.nodes() {
            let operands = |parts: &[Literal]| parts.iter().map(|part| signed(&plans, part)).collect();
            let plan = match node {
                Node::True => new(Decider::Threshold(Threshold { coefficients: Vec::new(), bound: 1 })),
                Node::Present(input) => new(Decider::Threshold(Threshold {
                    coefficients: vec![(input.0 as usize, -1)],
                    bound: 0,
                })),
                Node::Threshold(sum) => {
                    // `a·x + c >= 0` is `-a·x < c + 1`, and the negation of `a·x < -c`.
                    let direct = Threshold { coefficients: coefficients(sum, -1), bound: sum.constant + 1 };
                    let negation = Threshold { coefficients: coefficients(sum, 1), bound: -sum.constant };
                    let swapped = negation.span() <= direct.span();
                    new(Decider::Threshold(if swapped { negation } else { direct })).swapped_if(swapped)
                }
                &Node::Congruence(ref sum, modulus) => new(Decider::Modulo(Modulo {
                    coefficients: coefficients(sum, 1),
                    residue: (-sum.constant).rem_euclid(modulus),
                    modulus,
                })),
                Node::And(parts) => select(parts.len(), operands(parts)),
                Node::AtLeast(k, parts) => select(*k, operands(parts)),
                // Selecting the largest is a balanced tree, whatever joins its halves.
                Node::Xor(parts) => kth_largest(1, operands(parts), |_, a, b| join(|u, v| u != v, a, b)),
            };
            plans.push(plan);
        }
        signed(&plans, &predicate.root())
    }

    fn new(decider: Decider, inputs: usize) -> Self {
        let size = match &decider {
            Decider::Threshold(threshold) => threshold.size(inputs),
            Decider::Modulo(modulo) => modulo.size(inputs),
            Decider::Closure([a, b], _) => closure::size([a.size, b.size], inputs),
        };
        Self { decider: Rc::new(decider), swapped: false, size }
    }

    fn swapped_if(self, swap: bool) -> Self {
        Self { swapped: self.swapped != swap, ..self }
    }

    pub fn size(&self) -> Size {
        self.size
    }

    pub fn build(&self, site: &mut Site) -> Voters {
        let voters = match &*self.decider {
            Decider::Threshold(threshold) => threshold.build(site),
            Decider::Modulo(modulo) => modulo.build(site),
            Decider::Closure(operands, function) => closure::build(operands, *function, site),
        };
        voters.into_iter().map(|(voter, vote)| (voter, vote != self.swapped)).collect()
    }
}
