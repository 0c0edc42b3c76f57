//! A detection predicate over *sensors*, each of which asks whether any of some inputs is present.

use rustc_hash::FxHashMap;

use crate::construct::selection::{Extreme, kth_largest};
use crate::predicate::{Literal, Node, NodeId, Predicate};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// Some one of these inputs is present. With none it is false.
    Sensor(Vec<usize>),
    And(Vec<Literal>),
    Xor(Literal, Literal),
}

/// Its literals name its own gates, and a gate follows its operands.
pub(crate) struct Logic<'a> {
    pub inputs: &'a [String],
    pub(super) gates: Vec<Gate>,
    pub root: Literal,
    known: FxHashMap<Gate, NodeId>,
}

impl<'a> Logic<'a> {
    /// `None` if `at_least` takes so many gates that they cannot fit in `most` reactions.
    pub fn of(predicate: &'a Predicate, most: usize) -> Option<Self> {
        let mut logic = Self {
            inputs: predicate.inputs(),
            gates: Vec::new(),
            root: predicate.root(),
            known: FxHashMap::default(),
        };
        // Each gate of an `at_least` takes a reaction, but for the few that are joined into others.
        let most_gates = most.saturating_mul(2).saturating_add(8 * predicate.nodes().len());
        let mut lowered: Vec<Literal> = Vec::new();
        let signed = |lowered: &[Literal], literal: Literal| {
            let plain = lowered[literal.node.0 as usize];
            if literal.negated { !plain } else { plain }
        };
        for node in predicate.nodes() {
            let operands =
                |parts: &[Literal]| parts.iter().map(|&part| signed(&lowered, part)).collect::<Vec<_>>();
            let literal = match node {
                Node::True => !logic.add(Gate::Sensor(Vec::new())),
                Node::Present(input) => logic.add(Gate::Sensor(vec![input.0 as usize])),
                Node::And(parts) => logic.and(operands(parts)),
                Node::Xor(parts) => logic.xor(&operands(parts)),
                Node::AtLeast(k, parts) => {
                    kth_largest(*k, operands(parts), |extreme, &a, &b| match extreme {
                        _ if logic.gates.len() > most_gates => a,
                        Extreme::Min => logic.and(vec![a, b]),
                        Extreme::Max => !logic.and(vec![!a, !b]),
                    })
                }
                Node::Threshold(_) | Node::Congruence(..) => {
                    unreachable!("a detection predicate has no comparison")
                }
            };
            lowered.push(literal);
        }
        logic.root = signed(&lowered, predicate.root());
        (logic.gates.len() <= most_gates).then_some(logic)
    }

    pub(super) fn gate(&self, literal: Literal) -> &Gate {
        &self.gates[literal.node.0 as usize]
    }

    fn add(&mut self, gate: Gate) -> Literal {
        let node = *self.known.entry(gate).or_insert_with_key(|gate| {
            self.gates.push(gate.clone());
            NodeId(self.gates.len() as u32 - 1)
        });
        Literal { node, negated: false }
    }

    /// All the absences in a conjunction are one sensor.
    fn and(&mut self, mut parts: Vec<Literal>) -> Literal {
        let mut absent = Vec::new();
        parts.retain(|&part| match self.gate(part) {
            Gate::Sensor(inputs) if part.negated => {
                absent.extend(inputs);
                false
            }
            _ => true,
        });
        if !absent.is_empty() {
            absent.sort_unstable();
            absent.dedup();
            parts.push(!self.add(Gate::Sensor(absent)));
        }
        parts.dedup();
        if let [only] = parts[..] { only } else { self.add(Gate::And(parts)) }
    }

    /// A chain, because a sensor has fewer witnesses than a gate; in pieces, to keep it shallow.
    fn xor(&mut self, parts: &[Literal]) -> Literal {
        const LONGEST_CHAIN: usize = 16;
        match parts {
            [only] => *only,
            _ => {
                let (front, back) = parts.split_at(if parts.len() > LONGEST_CHAIN {
                    parts.len() / 2
                } else {
                    parts.len() - 1
                });
                let gate = Gate::Xor(self.xor(front), self.xor(back));
                self.add(gate)
            }
        }
    }

    /// Whether the root depends on each gate.
    pub fn needed(&self) -> Vec<bool> {
        let mut needed = vec![false; self.gates.len()];
        needed[self.root.node.0 as usize] = true;
        for (index, gate) in self.gates.iter().enumerate().rev() {
            let operands = match gate {
                Gate::And(parts) if needed[index] => &parts[..],
                Gate::Xor(a, b) if needed[index] => &[*a, *b][..],
                _ => &[],
            };
            operands.iter().for_each(|operand| needed[operand.node.0 as usize] = true);
        }
        needed
    }

    /// The value where exactly these inputs are present.
    pub fn holds(&self, is_present: impl Fn(usize) -> bool) -> bool {
        let mut values: Vec<bool> = Vec::with_capacity(self.gates.len());
        let value = |values: &[bool], literal: &Literal| values[literal.node.0 as usize] != literal.negated;
        for gate in &self.gates {
            values.push(match gate {
                Gate::Sensor(inputs) => inputs.iter().any(|&input| is_present(input)),
                Gate::And(parts) => parts.iter().all(|part| value(&values, part)),
                Gate::Xor(a, b) => value(&values, a) != value(&values, b),
            });
        }
        value(&values, &self.root)
    }
}
