//! The only way to make nodes: constructors that simplify, and share what is equal.
//!
//! While it is being built, presence is the threshold `x - 1 >= 0`, so one set of rules serves both.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Atom, Literal, Node, NodeId, Remainder, RemainderId, Sum};

pub(super) const TRUE: Literal = Literal { node: NodeId(0), negated: false };
pub(super) const FALSE: Literal = Literal { node: NodeId(0), negated: true };

/// The terms of a threshold, without its constant. Thresholds on one axis are ordered.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Axis(u32);

pub(super) struct Builder {
    pub nodes: Vec<Node>,
    node_ids: FxHashMap<Node, NodeId>,
    /// For each node, the axis of all its comparisons, if they are thresholds that share one.
    node_axes: Vec<Option<Axis>>,
    axes: Vec<Vec<(Atom, i128)>>,
    axis_ids: FxHashMap<Vec<(Atom, i128)>, Axis>,
    pub remainders: Vec<Remainder>,
    remainder_ids: FxHashMap<Remainder, RemainderId>,
    /// The steps left for simplifications that may be skipped. It keeps the whole about linear.
    effort: usize,
}

impl Builder {
    /// Starts with these remainders, which keep their ids.
    pub fn new(remainders: &[Remainder]) -> Self {
        let mut builder = Self {
            nodes: Vec::new(),
            node_ids: FxHashMap::default(),
            node_axes: Vec::new(),
            axes: Vec::new(),
            axis_ids: FxHashMap::default(),
            remainders: Vec::new(),
            remainder_ids: FxHashMap::default(),
            effort: crate::syntax::MOST_STEPS,
        };
        builder.intern(Node::True);
        remainders.iter().for_each(|remainder| _ = builder.intern_remainder(remainder.clone()));
        builder
    }

    pub fn constant(value: bool) -> Literal {
        if value { TRUE } else { FALSE }
    }

    pub fn node(&self, literal: Literal) -> &Node {
        &self.nodes[literal.node.0 as usize]
    }

    pub fn axis(&self, literal: Literal) -> Option<Axis> {
        self.node_axes[literal.node.0 as usize]
    }

    pub fn terms_of(&self, axis: Axis) -> &[(Atom, i128)] {
        &self.axes[axis.0 as usize]
    }

    /// Whether so many more steps may go into simplifying.
    pub fn can_afford(&mut self, steps: usize) -> bool {
        self.effort = self.effort.saturating_sub(steps);
        self.effort > 0
    }

    /// The node as it is, which must already be normal.
    pub fn intern(&mut self, node: Node) -> Literal {
        if let Some(&node) = self.node_ids.get(&node) {
            return Literal { node, negated: false };
        }
        let axis = match &node {
            Node::Threshold(sum) => Some(*self.axis_ids.entry(sum.terms.clone()).or_insert_with(|| {
                self.axes.push(sum.terms.clone());
                Axis(self.axes.len() as u32 - 1)
            })),
            _ => self.common_axis(node.children()),
        };
        let id = NodeId(self.nodes.len() as u32);
        self.node_axes.push(axis);
        self.node_ids.insert(node.clone(), id);
        self.nodes.push(node);
        Literal { node: id, negated: false }
    }

    pub fn intern_remainder(&mut self, remainder: Remainder) -> RemainderId {
        *self.remainder_ids.entry(remainder).or_insert_with_key(|remainder| {
            self.remainders.push(remainder.clone());
            RemainderId(self.remainders.len() as u32 - 1)
        })
    }

    fn common_axis(&self, parts: &[Literal]) -> Option<Axis> {
        self.axis(*parts.first()?).filter(|&axis| parts.iter().all(|&part| self.axis(part) == Some(axis)))
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Literal>) -> Literal {
        const ROUNDS: usize = 4;
        let mut parts: Vec<_> = parts.into_iter().filter(|&part| part != TRUE).collect();
        if let [only] = parts[..] {
            return only;
        }
        parts = self.conjuncts(parts);
        for _ in 0..ROUNDS {
            if parts.len() < 2 || !self.can_afford(parts.len()) {
                break;
            }
            let merged = self.merge_axes(&parts);
            let simpler = self.apply_facts(&self.conjuncts(merged));
            let simpler = self.conjuncts(simpler);
            if std::mem::replace(&mut parts, simpler) == parts {
                break;
            }
        }
        self.factored(&parts).unwrap_or_else(|| self.plain_and(parts))
    }

    /// `(a or b) and (a or c)` as `a or (b and c)`, if every conjunct has an alternative in common.
    fn factored(&mut self, conjuncts: &[Literal]) -> Option<Literal> {
        let clauses: Vec<_> = conjuncts.iter().map(|&part| self.clause(part)).collect::<Option<_>>()?;
        let size = clauses.iter().map(|clause| clause.len()).sum();
        let mut common = clauses.first().filter(|_| clauses.len() > 1)?.to_vec();
        clauses[1..].iter().for_each(|clause| common.retain(|part| clause.binary_search(part).is_ok()));
        let rest = |clause: &[Literal]| {
            clause.iter().copied().filter(|part| common.binary_search(part).is_err()).collect()
        };
        let rests: Vec<_> = clauses.into_iter().map(rest).collect();
        if !self.can_afford(size) || common.is_empty() {
            return None;
        }
        let rests: Vec<_> = rests.into_iter().map(|rest| !self.plain_and(rest)).collect();
        common.push(!self.and(rests));
        Some(!self.and(common))
    }

    /// The negations of a disjunction's alternatives, sorted.
    pub fn clause(&self, literal: Literal) -> Option<&[Literal]> {
        match self.node(literal) {
            Node::And(parts) if literal.negated => Some(parts),
            _ => None,
        }
    }

    /// A conjunction with no more simplifying than makes it normal.
    pub fn plain_and(&mut self, parts: Vec<Literal>) -> Literal {
        let parts = self.conjuncts(parts);
        match parts[..] {
            [] => TRUE,
            [only] => only,
            _ => self.intern(Node::And(parts)),
        }
    }

    /// Flattened, sorted and distinct; `FALSE` alone if two are opposite.
    fn conjuncts(&self, parts: Vec<Literal>) -> Vec<Literal> {
        let mut flat = Vec::with_capacity(parts.len());
        for part in parts.into_iter().filter(|&part| part != TRUE) {
            match self.node(part) {
                Node::And(inner) if !part.negated => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let is_false =
            flat.first() == Some(&FALSE) || flat.windows(2).any(|pair| pair[0].node == pair[1].node);
        if is_false { vec![FALSE] } else { flat }
    }

    /// Joins the conjuncts on each axis into the fewest that say the same.
    fn merge_axes(&mut self, parts: &[Literal]) -> Vec<Literal> {
        let mut by_axis: BTreeMap<Option<Axis>, Vec<Literal>> = BTreeMap::new();
        parts.iter().for_each(|&part| by_axis.entry(self.axis(part)).or_default().push(part));
        let mut merged = Vec::new();
        for (axis, group) in by_axis {
            match axis
                .filter(|_| group.len() > 1)
                .and_then(|axis| self.on_axis(axis, &Node::And(group.clone())))
            {
                Some(one) => merged.push(one),
                None => merged.extend(group),
            }
        }
        merged
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Literal>) -> Literal {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub fn xor(&mut self, parts: Vec<Literal>) -> Literal {
        let mut flat = Vec::new();
        let mut negated = false;
        // odd(x) xor odd(y) is odd(x + y).
        let mut parity = Vec::new();
        for part in parts {
            negated ^= part.negated;
            let own = [Literal { negated: false, ..part }];
            for &inner in if let Node::Xor(inner) = self.node(part) { &inner[..] } else { &own } {
                match self.node(inner) {
                    Node::True => negated ^= true,
                    Node::Congruence(sum, 2) => parity.extend(&sum.terms),
                    _ => flat.push(inner),
                }
            }
        }
        let odd = self.congruence(Sum::new(parity, 1), 2);
        negated ^= odd.negated != (odd.node == TRUE.node);
        flat.extend((odd.node != TRUE.node).then_some(Literal { negated: false, ..odd }));
        flat.sort_unstable();
        let unpaired: Vec<_> =
            flat.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect();
        match unpaired[..] {
            [] => FALSE,
            [only] => only,
            _ => self.counting(Node::Xor(unpaired)),
        }
        .negated_if(negated)
    }

    pub fn at_least(&mut self, least: u64, mut parts: Vec<Literal>) -> Literal {
        parts.sort_unstable();
        let (mut certain, mut open) = (0, Vec::new());
        for run in parts.chunk_by(|a, b| a.node == b.node) {
            let (plain, negated) = run.split_at(run.partition_point(|part| !part.negated));
            if run[0].node == TRUE.node {
                certain += plain.len();
            } else {
                // Exactly one of a literal and its negation holds.
                let pairs = plain.len().min(negated.len());
                certain += pairs;
                open.extend(plain[pairs..].iter().chain(&negated[pairs..]));
            }
        }
        match usize::try_from(least).unwrap_or(usize::MAX).saturating_sub(certain) {
            0 => TRUE,
            least if least > open.len() => FALSE,
            1 => self.or(open),
            least if least == open.len() || open.first() == open.last() => self.and(open),
            least => self.counting(Node::AtLeast(least, open)),
        }
    }

    /// An `Xor` or an `AtLeast`, or the intervals that it comes to if it is on one axis.
    fn counting(&mut self, node: Node) -> Literal {
        self.common_axis(node.children())
            .and_then(|axis| self.on_axis(axis, &node))
            .unwrap_or_else(|| self.intern(node))
    }
}
