//! Within a conjunction, each operand may assume the others: absorption, and implied comparisons.
//!
//! Two operands never excuse each other. A connective assumes only comparisons and older nodes, and
//! a comparison only those of a simpler kind or a larger modulus.

use std::collections::BTreeMap;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::builder::{Axis, Builder, FALSE, TRUE};
use super::sum::{self, Bounds};
use super::{Atom, Literal, Node, Sum};

/// How many operands are compared in pairs.
const MOST_PAIRED: usize = 32;

/// What the operands of a conjunction say.
struct Facts<'a> {
    builder: &'a Builder,
    /// Sorted.
    operands: &'a [Literal],
    on_axes: FxHashMap<Axis, Bounds>,
    on_atoms: FxHashMap<Atom, Bounds>,
    /// Sums that are multiples of a modulus, by their first atom, with the operand that says so. For an
    /// equality the modulus is 0.
    multiples: FxHashMap<Atom, Vec<(Sum, i128, Literal)>>,
}

impl Builder {
    /// The operands of a conjunction, sorted, less what the others settle.
    pub(super) fn apply_facts(&mut self, operands: &[Literal]) -> Vec<Literal> {
        let size = |part: &Literal| self.node(*part).sum().map_or(1, |sum| sum.terms.len());
        let within =
            |part: &Literal| size(part) + self.node(*part).children().iter().map(size).sum::<usize>();
        let cost = operands
            .iter()
            .map(|part| within(part) + self.node(*part).children().iter().map(within).sum::<usize>())
            .sum();
        if !self.can_afford(cost) {
            return operands.to_vec();
        }
        let facts = Facts::new(self, operands);
        let mut simpler = Vec::new();
        let mut shortened = Vec::new();
        for &operand in operands {
            let node = self.node(operand);
            let values: Vec<_> = node.children().iter().map(|&part| facts.value(part, 1)).collect();
            if let Some(value) = facts.comparison(operand, true) {
                simpler.push(Self::constant(value));
            } else if values.iter().any(Option::is_some) {
                let parts = node
                    .children()
                    .iter()
                    .zip(values)
                    .map(|(&part, value)| value.map_or(part, Self::constant));
                shortened.push((operand, parts.collect()));
            } else if !facts.subsumes(operand) {
                simpler.push(operand);
            }
        }
        for (operand, parts) in shortened {
            let node = self.node(operand).clone();
            simpler.push(self.connective(&node, parts).negated_if(operand.negated));
        }
        self.last_residues(simpler)
    }

    /// The connective of `node` over other operands.
    pub(super) fn connective(&mut self, node: &Node, parts: Vec<Literal>) -> Literal {
        match node {
            Node::Xor(_) => self.xor(parts),
            Node::AtLeast(least, _) => self.at_least(*least as u64, parts),
            _ => self.and(parts),
        }
    }

    /// Where all residues of a sum but one are ruled out, it has that one.
    fn last_residues(&mut self, operands: Vec<Literal>) -> Vec<Literal> {
        let (mut kept, mut excluded) = (Vec::new(), BTreeMap::<_, BTreeMap<i128, Literal>>::new());
        for operand in operands {
            match self.node(operand) {
                Node::Congruence(sum, modulus) if operand.negated && *modulus > 2 => {
                    excluded.entry((sum.terms.clone(), *modulus)).or_default().insert(sum.constant, operand);
                }
                _ => kept.push(operand),
            }
        }
        for ((terms, modulus), constants) in excluded {
            if (constants.len() as i128) < modulus - 1 {
                kept.extend(constants.into_values());
            } else {
                let last = (0..modulus).find(|constant| !constants.contains_key(constant));
                kept.push(last.map_or(FALSE, |constant| self.congruence(Sum { terms, constant }, modulus)));
            }
        }
        kept
    }
}

impl<'a> Facts<'a> {
    fn new(builder: &'a Builder, operands: &'a [Literal]) -> Self {
        let mut facts = Self {
            builder,
            operands,
            on_axes: FxHashMap::default(),
            on_atoms: FxHashMap::default(),
            multiples: FxHashMap::default(),
        };
        for &operand in operands {
            match (builder.node(operand), builder.axis(operand)) {
                (Node::Threshold(sum), Some(axis)) => {
                    let bounds = facts.on_axes.entry(axis).or_default();
                    if operand.negated {
                        bounds.1 = Some(-sum.constant - 1);
                    } else {
                        bounds.0 = Some(-sum.constant);
                    }
                    let (low, high) = *bounds;
                    if let [(atom, _)] = sum.terms[..] {
                        facts.on_atoms.insert(atom, (low.or(Some(0)), high.or(builder.bounds_of(atom).1)));
                    }
                    let low = low.or(sum.terms.iter().all(|term| term.1 > 0).then_some(0));
                    if let Some(value) = low.filter(|_| low == high) {
                        facts.note_multiple(Sum { terms: sum.terms.clone(), constant: -value }, 0, TRUE);
                    }
                }
                (Node::Congruence(sum, modulus), _) if !operand.negated || *modulus == 2 => {
                    facts.note_multiple(sum.clone().plus(operand.negated.into()), *modulus, operand);
                }
                _ => {}
            }
        }
        facts
    }

    fn note_multiple(&mut self, sum: Sum, modulus: i128, source: Literal) {
        let known = self.multiples.entry(sum.terms[0].0).or_default();
        if known.len() < MOST_PAIRED {
            known.push((sum, modulus, source));
        }
    }

    /// The value of a part of an operand, looking so many connectives deep.
    fn value(&self, part: Literal, depth: usize) -> Option<bool> {
        let is_operand = |literal| self.operands.binary_search(&literal).is_ok();
        if is_operand(part) || is_operand(!part) {
            return Some(is_operand(part));
        }
        match self.builder.node(part) {
            Node::And(inner) if depth > 0 => {
                let mut values = inner.iter().map(|&inner| self.value(inner, depth - 1));
                let fails = values.clone().any(|value| value == Some(false));
                (fails || values.all(|value| value.is_some())).then_some(fails == part.negated)
            }
            _ => self.comparison(part, false),
        }
    }

    /// The value of a threshold or a congruence. An operand does not count as evidence for itself.
    fn comparison(&self, literal: Literal, is_operand: bool) -> Option<bool> {
        let value = match self.builder.node(literal) {
            Node::Threshold(sum) => {
                let shifted = |bound: Option<i128>| Some(bound? + sum.constant);
                let on_axis = self.on_axes.get(&self.builder.axis(literal)?).filter(|_| !is_operand);
                on_axis.and_then(|&(low, high)| sum::sign((shifted(low), shifted(high)))).or_else(|| {
                    let of_atom =
                        |atom| self.on_atoms.get(&atom).copied().unwrap_or(self.builder.bounds_of(atom));
                    (sum.terms.len() > 1).then(|| sum::sign(sum.bounds(of_atom)))?
                })
            }
            Node::Congruence(sum, modulus) => {
                let others = self.multiples.get(&sum.terms[0].0)?.iter().filter(|known| known.2 != literal);
                others.into_iter().find_map(|(known, divisor, _)| {
                    let common = divisor.gcd(modulus);
                    let agree = |a: i128, b: i128| (a - b) % common == 0;
                    let is_alike = known.terms.len() == sum.terms.len()
                        && known.terms.iter().zip(&sum.terms).all(|(a, b)| a.0 == b.0 && agree(a.1, b.1));
                    let is_consistent = agree(known.constant, sum.constant);
                    (is_alike && (!is_consistent || common == *modulus)).then_some(is_consistent)
                })
            }
            _ => None,
        };
        value.map(|value| value != literal.negated)
    }

    /// Whether the operand is a disjunction, and another has only some of its alternatives.
    fn subsumes(&self, operand: Literal) -> bool {
        let clause = |literal| self.builder.clause(literal);
        clause(operand).filter(|_| self.operands.len() <= MOST_PAIRED).is_some_and(|wide| {
            let mut narrower = self
                .operands
                .iter()
                .filter_map(|&other| clause(other))
                .filter(|narrow| narrow.len() < wide.len());
            narrower.any(|narrow| narrow.iter().all(|part| wide.binary_search(part).is_ok()))
        })
    }
}
