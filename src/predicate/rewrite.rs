//! From a builder to a predicate, and back to replace its comparisons.

use super::builder::{Builder, TRUE};
use super::{Atom, InputId, Literal, Node, NodeId, Predicate, Remainder, RemainderId, Sum};
use crate::limits;

impl Builder {
    pub(super) fn present(&mut self, input: InputId) -> Literal {
        self.threshold(Sum::of(Atom::Input(input)).plus(-1))
    }

    /// Keeps what the root needs, in the order it was made.
    pub(super) fn finish(self, root: Literal, inputs: Vec<String>) -> Predicate {
        let mut needed_nodes = vec![false; self.nodes.len()];
        let mut needed_remainders = vec![false; self.remainders.len()];
        let need_atoms = |sum: &Sum, needed: &mut [bool]| {
            for &(atom, _) in &sum.terms {
                if let Atom::Remainder(id) = atom {
                    needed[id.0 as usize] = true;
                }
            }
        };
        needed_nodes[root.node.0 as usize] = true;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if needed_nodes[index] {
                node.children().iter().for_each(|part| needed_nodes[part.node.0 as usize] = true);
                node.sum().into_iter().for_each(|sum| need_atoms(sum, &mut needed_remainders));
            }
        }
        for (index, remainder) in self.remainders.iter().enumerate().rev() {
            if needed_remainders[index] {
                need_atoms(&remainder.sum, &mut needed_remainders);
            }
        }

        let (node_ids, remainder_ids) = (renumbering(&needed_nodes), renumbering(&needed_remainders));
        let literal = |old: Literal| Literal { node: NodeId(node_ids[old.node.0 as usize]), ..old };
        let literals = |old: Vec<Literal>| old.into_iter().map(literal).collect();
        let sum = |mut sum: Sum| {
            for (atom, _) in &mut sum.terms {
                if let Atom::Remainder(id) = atom {
                    *id = RemainderId(remainder_ids[id.0 as usize]);
                }
            }
            sum
        };
        let nodes = kept(self.nodes, &needed_nodes).map(|node| match node {
            Node::Threshold(old) => match (&old.terms[..], old.constant) {
                (&[(Atom::Input(input), 1)], -1) => Node::Present(input),
                _ => Node::Threshold(sum(old)),
            },
            Node::Congruence(old, modulus) => Node::Congruence(sum(old), modulus),
            Node::And(parts) => Node::And(literals(parts)),
            Node::Xor(parts) => Node::Xor(literals(parts)),
            Node::AtLeast(least, parts) => Node::AtLeast(least, literals(parts)),
            Node::True | Node::Present(_) => node,
        });
        let remainders =
            kept(self.remainders, &needed_remainders).map(|old| Remainder { sum: sum(old.sum), ..old });
        Predicate { inputs, nodes: nodes.collect(), remainders: remainders.collect(), root: literal(root) }
    }
}

fn renumbering(needed: &[bool]) -> Vec<u32> {
    needed
        .iter()
        .scan(0, |next, &is_needed| Some(std::mem::replace(next, *next + u32::from(is_needed))))
        .collect()
}

fn kept<T>(items: Vec<T>, needed: &[bool]) -> impl Iterator<Item = T> {
    items.into_iter().zip(needed).filter_map(|(item, &is_needed)| is_needed.then_some(item))
}

impl Predicate {
    /// Builds it anew with each threshold and congruence replaced. `replace` gets the node's index, its
    /// sum, and its modulus if it has one.
    pub(super) fn rewrite<E>(
        &self,
        mut replace: impl FnMut(&mut Builder, usize, &Sum, Option<i128>) -> Result<Literal, E>,
    ) -> Result<Self, E> {
        let mut builder = Builder::new(&self.remainders);
        let mut built: Vec<Literal> = Vec::with_capacity(self.nodes.len());
        let renamed = |old: Literal, built: &[Literal]| built[old.node.0 as usize].negated_if(old.negated);
        for (index, node) in self.nodes.iter().enumerate() {
            built.push(match node {
                Node::True => TRUE,
                Node::Present(input) => builder.present(*input),
                Node::Threshold(sum) => replace(&mut builder, index, sum, None)?,
                Node::Congruence(sum, modulus) => replace(&mut builder, index, sum, Some(*modulus))?,
                _ => builder
                    .connective(node, node.children().iter().map(|&part| renamed(part, &built)).collect()),
            });
        }
        Ok(builder.finish(renamed(self.root, &built), self.inputs.clone()))
    }

    /// The same predicate with each remainder split into cases, or `None` if that takes more than
    /// `most` comparisons.
    pub fn without_remainders(&self, most: usize) -> Option<Self> {
        let mut left = most;
        self.rewrite(|builder, _, sum, modulus| builder.split(sum.clone(), modulus, &mut left).ok_or(())).ok()
    }
}

impl Builder {
    pub(super) fn comparison(&mut self, sum: Sum, modulus: Option<i128>) -> Literal {
        match modulus {
            Some(modulus) => self.congruence(sum, modulus),
            None => self.threshold(sum),
        }
    }

    /// A comparison by the cases of its last remainder, and so on until none is left.
    fn split(&mut self, mut sum: Sum, modulus: Option<i128>, left: &mut usize) -> Option<Literal> {
        let remainders = sum.terms.iter().filter(|term| matches!(term.0, Atom::Remainder(_))).count();
        if remainders == 0 {
            *left = left.checked_sub((!sum.terms.is_empty()).into())?;
            let is_in_limit = sum.constant.unsigned_abs() <= u128::from(limits::CONSTANT) + 1;
            let literal = self.comparison(sum, modulus);
            return (is_in_limit || !matches!(self.node(literal), Node::Threshold(_))).then_some(literal);
        } else if remainders > left.checked_ilog2()? as usize + 1 {
            return None;
        }
        let (atom, coefficient) = sum.terms.pop()?;
        let Remainder { sum: inner, modulus: cases } = self.remainder_of(atom)?.clone();
        // A remainder alone against a constant needs only the values on the side that has fewer.
        let (values, negated) = match modulus {
            None if sum.terms.is_empty() && coefficient == 1 => {
                let least = (-sum.constant).clamp(0, cases);
                if 2 * least < cases { (0..least, true) } else { (least..cases, false) }
            }
            _ => (0..cases, false),
        };
        if values.end - values.start > *left as i128 {
            return None;
        }
        let mut alternatives = Vec::new();
        for value in values {
            let guard = self.split(inner.clone().plus(-value), Some(cases), left)?;
            let holds = self.split(sum.clone().plus(coefficient * value), modulus, left)?;
            alternatives.push(self.and([guard, holds.negated_if(negated)]));
        }
        Some(self.or(alternatives).negated_if(negated))
    }
}
