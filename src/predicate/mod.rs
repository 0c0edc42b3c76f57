//! The normal form: thresholds, congruences and presence under a few connectives.

use crate::diagnostic::Result;
use crate::spec::Program;

/// A predicate in normal form. Equal subformulas are one node, and a node follows its children.
#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    inputs: Vec<String>,
    nodes: Vec<Node>,
    remainders: Vec<Remainder>,
    root: Literal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct InputId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RemainderId(pub u32);

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal {
    pub node: NodeId,
    pub negated: bool,
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { negated: !self.negated, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// Only ever the root.
    True,
    /// The input's count is at least 1.
    Present(InputId),
    /// The sum is at least 0. Its coefficients have no common divisor and the first is positive.
    Threshold(Sum),
    /// The sum is a multiple of the modulus, which is at least 2. Its numbers lie in `0..modulus`.
    Congruence(Sum, i128),
    /// Two or more, none of them an `And` that is not negated.
    And(Vec<Literal>),
    /// An odd number of two or more hold. None is negated or an `Xor`.
    Xor(Vec<Literal>),
    /// At least this many hold: more than one and fewer than all. A literal may repeat.
    AtLeast(usize, Vec<Literal>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Atom {
    Input(InputId),
    Remainder(RemainderId),
}

/// An integer combination with sorted, distinct atoms. No number is beyond the limit on constants
/// by more than one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    pub terms: Vec<(Atom, i128)>,
    pub constant: i128,
}

/// `sum % modulus`. The sum's numbers lie in `0..modulus`, and it names only earlier remainders.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Remainder {
    pub sum: Sum,
    pub modulus: i128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Only presence matters: there is no `Threshold` and no `Congruence`.
    Detection,
    Semilinear,
}

impl Predicate {
    pub fn normalize(_program: &Program) -> Result<Self> {
        todo!()
    }

    /// What the normal form shows about the source: that it is always true, or always false.
    pub fn warnings(&self, _program: &Program) -> Vec<crate::diagnostic::Diagnostic> {
        todo!()
    }

    pub fn inputs(&self) -> &[String] {
        &self.inputs
    }

    pub fn root(&self) -> Literal {
        self.root
    }

    /// Every node that the root needs and no other, indexed by [`NodeId`].
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// Every remainder that the root needs and no other, indexed by [`RemainderId`].
    pub fn remainders(&self) -> &[Remainder] {
        &self.remainders
    }

    pub fn class(&self) -> Class {
        let counts = |node: &Node| matches!(node, Node::Threshold(_) | Node::Congruence(..));
        if self.nodes.iter().any(counts) { Class::Semilinear } else { Class::Detection }
    }

    /// The value with one count for each input.
    pub fn holds(&self, _counts: &[u128]) -> bool {
        todo!()
    }

    /// The same predicate with each remainder split into cases, or `None` if that takes more than
    /// `most` comparisons.
    pub fn without_remainders(&self, _most: usize) -> Option<Self> {
        todo!()
    }
}
