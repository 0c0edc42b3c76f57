//! The margin construction, whose answer can be read in bulk.
//!
//! Each subformula becomes a wire that is at least 0 exactly when it holds: a comparison is its own
//! sum, `and` is the least of its wires, `or` the greatest and `at_least(k, ...)` the k-th largest.
//! Nothing is halved, so the last wire is the sample's distance from the boundary, and that many
//! `P` (yes) or `N` (no) are left. `T` settles an exact tie.

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::draft::Draft;
use super::readout;
use super::wire::Wire;
use crate::diagnostic::{Diagnostic, Result};
use crate::predicate::{Atom, Literal, Node, NodeId, Predicate};

/// Whether the predicate is made of thresholds over counts alone.
pub(crate) fn applies(predicate: &Predicate) -> bool {
    predicate.remainders().is_empty()
        && !predicate.nodes().iter().any(|node| matches!(node, Node::Congruence(..)))
}

pub(crate) fn build(predicate: &Predicate) -> Result<Draft> {
    if !applies(predicate) {
        let error = Diagnostic::error(
            "the margin construction takes thresholds, but this predicate has a remainder or a congruence",
        );
        return Err(error.help("use --construction compact").into());
    }
    let mut builder =
        Builder { predicate, circuit: Circuit::new(predicate.inputs().len()), margins: FxHashMap::default() };
    let margin = builder.margin(predicate.root());
    let mut circuit = builder.circuit;
    let (positive, negative, _) = circuit.cancel(&margin, None);
    if circuit.too_large {
        let error = Diagnostic::error("the margin network would be past the limit of 2 million products");
        return Err(error.help("use --construction compact").into());
    }
    circuit.draft.set_vote(positive, true);
    readout::add_for_few(&mut circuit.draft, circuit.fuel, &[negative], true);
    circuit.draft.signals = Some((positive, negative));
    Ok(circuit.draft)
}

struct Builder<'a> {
    predicate: &'a Predicate,
    circuit: Circuit,
    margins: FxHashMap<NodeId, Wire>,
}

impl Builder<'_> {
    fn margin(&mut self, literal: Literal) -> Wire {
        if !self.margins.contains_key(&literal.node) {
            let margin = self.build(literal.node);
            self.margins.insert(literal.node, margin);
        }
        let margin = &self.margins[&literal.node];
        if literal.negated { self.circuit.complement(margin) } else { margin.clone() }
    }

    fn margins(&mut self, literals: &[Literal]) -> Vec<Wire> {
        literals.iter().map(|&literal| self.margin(literal)).collect()
    }

    fn build(&mut self, node: NodeId) -> Wire {
        match self.predicate.node(node) {
            Node::Present(input) => self.circuit.offset(&self.circuit.input(*input), -1),
            Node::Threshold(sum) => {
                let count = |&(atom, factor)| {
                    if let Atom::Input(input) = atom {
                        Some((factor, self.circuit.input(input)))
                    } else {
                        None
                    }
                };
                let counts: Vec<_> = sum.terms.iter().filter_map(count).collect();
                self.circuit
                    .offset(&Wire::combine(counts.iter().map(|(factor, wire)| (*factor, wire))), sum.constant)
            }
            Node::And(parts) => {
                let margins = self.margins(parts);
                self.circuit.kth_largest(parts.len(), margins)
            }
            Node::AtLeast(k, parts) => {
                let margins = self.margins(parts);
                self.circuit.kth_largest(*k, margins)
            }
            Node::Xor(parts) => self.parity(parts),
            // `applies` has ruled out a congruence.
            Node::True | Node::Congruence(..) => Wire::default(),
        }
    }

    /// Of two, the greater holds and the lesser does not.
    fn parity(&mut self, parts: &[Literal]) -> Wire {
        if let [only] = parts {
            return self.margin(*only);
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let halves = vec![self.parity(left), self.parity(right)];
        let (greater, lesser) =
            (self.circuit.kth_largest(1, halves.clone()), self.circuit.kth_largest(2, halves));
        self.circuit.kth_largest(2, vec![greater, self.circuit.complement(&lesser)])
    }
}
