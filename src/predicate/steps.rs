//! A formula whose comparisons are all thresholds on one sum is a union of intervals of that sum.

use super::builder::{Axis, Builder};
use super::{Literal, Node, Sum};

/// A truth value along an axis.
struct Steps {
    /// The value below every change.
    first: bool,
    /// The values from which it is the opposite of before, ascending.
    changes: Vec<i128>,
}

impl Builder {
    /// A connective whose operands lie on `axis`, with the fewest thresholds; `None` if the effort is spent.
    pub(super) fn on_axis(&mut self, axis: Axis, node: &Node) -> Option<Literal> {
        let Steps { first, changes } = self.steps(node)?;
        let terms = self.terms_of(axis).to_vec();
        if !self.can_afford(terms.len() * changes.len()) {
            return None;
        } else if changes.is_empty() {
            return Some(Self::constant(first));
        }
        let reached: Vec<_> = changes
            .iter()
            .map(|change| self.intern(Node::Threshold(Sum { terms: terms.clone(), constant: -change })))
            .collect();
        // It holds from its first rise on, if it starts false, and outside each gap after that.
        let (rise, gaps) = reached.split_at((!first).into());
        let mut parts = rise.to_vec();
        for gap in gaps.chunks(2) {
            parts.push(
                !self.plain_and(
                    gap.iter().enumerate().map(|(index, end)| end.negated_if(index == 1)).collect(),
                ),
            );
        }
        Some(self.plain_and(parts))
    }

    fn steps(&mut self, node: &Node) -> Option<Steps> {
        let mut holding = 0;
        let mut events = Vec::new();
        for &part in node.children() {
            let Steps { first, changes } = match self.node(part) {
                Node::Threshold(sum) => Steps { first: false, changes: vec![-sum.constant] },
                inner => self.steps(&inner.clone())?,
            };
            if !self.can_afford(changes.len()) {
                return None;
            }
            let first = first != part.negated;
            holding += usize::from(first);
            events.extend(changes.into_iter().enumerate().map(|(index, at)| (at, first == (index % 2 == 1))));
        }
        events.sort_unstable();
        let mut steps = Steps { first: node.accepts(holding), changes: Vec::new() };
        for together in events.chunk_by(|a, b| a.0 == b.0) {
            let rising = together.iter().filter(|(_, rises)| *rises).count();
            let before = node.accepts(holding);
            holding = holding + rising - (together.len() - rising);
            if node.accepts(holding) != before {
                steps.changes.push(together[0].0);
            }
        }
        Some(steps)
    }
}
