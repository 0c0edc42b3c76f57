//! The normal form: thresholds, congruences and presence under a few connectives.

mod arithmetic;
mod builder;
mod detection;
mod facts;
mod lower;
mod rewrite;
mod show;
mod steps;
mod sum;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::diagnostic::{Diagnostic, Result, Source, Span};
use crate::limits;
use crate::spec::{Program, Spec};
use crate::syntax::too_many_terms;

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
    pub fn normalize(program: &Program) -> Result<Self> {
        Self::at(&program.spec, &program.place)
    }

    /// The normal form of a network's predicate.
    pub fn of_spec(spec: &Spec) -> Result<Self> {
        Self::at(spec, &Source::new("the network's predicate", spec.to_string()).whole())
    }

    fn at(spec: &Spec, place: &Span) -> Result<Self> {
        // Comparisons of one sum are merged while they still show that sum; `x + y > 0` is split after.
        let lowered = lower::lower(spec).map_err(|refusal| refusal(place.clone()))?;
        let predicate = detection::recognize(lowered.with_presence());
        // The source's terms are within the limit, but equalities and `exactly_one` name theirs twice.
        if predicate.written_terms() > 8 * limits::TERMS {
            return Err(too_many_terms(place.clone()).into());
        }
        Ok(predicate)
    }

    /// The value that it has on every start, if the normal form shows one.
    pub fn constant(&self) -> Option<bool> {
        (*self.node(self.root.node) == Node::True).then_some(!self.root.negated)
    }

    /// What the normal form shows about the source: that it is always true, or always false.
    pub fn warnings(&self, program: &Program) -> Vec<Diagnostic> {
        let warn = |value| {
            Diagnostic::warning(format!("this predicate is always {value}"))
                .at(program.place.clone(), "")
                .note("counts are whole and never negative, and `t % m` lies between 0 and m - 1")
        };
        self.constant().map(warn).into_iter().collect()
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
    pub fn holds(&self, counts: &[u128]) -> bool {
        self.values(counts)[self.root.node.0 as usize] != self.root.negated
    }

    /// The value of each node.
    fn values(&self, counts: &[u128]) -> Vec<bool> {
        let total = |sum: &Sum, remainders: &[BigInt]| {
            let term = |&(atom, coefficient): &(Atom, i128)| match atom {
                Atom::Input(input) => BigInt::from(counts[input.0 as usize]) * coefficient,
                Atom::Remainder(remainder) => &remainders[remainder.0 as usize] * coefficient,
            };
            sum.terms.iter().map(term).sum::<BigInt>() + sum.constant
        };
        let mut remainders = Vec::new();
        for Remainder { sum, modulus } in &self.remainders {
            remainders.push(total(sum, &remainders).mod_floor(&(*modulus).into()));
        }
        let mut values: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let holding = node.children().iter().filter(|part| values[part.node.0 as usize] != part.negated);
            values.push(match node {
                Node::Present(input) => counts[input.0 as usize] > 0,
                Node::Threshold(sum) => !total(sum, &remainders).is_negative(),
                Node::Congruence(sum, modulus) => (total(sum, &remainders) % modulus).is_zero(),
                _ => node.accepts(holding.count()),
            });
        }
        values
    }

    /// The terms that it takes to write it out, shared ones counted each time.
    fn written_terms(&self) -> usize {
        let weigh = |sum: &Sum, remainders: &[usize]| {
            let weights = sum.terms.iter().map(|(atom, _)| match atom {
                Atom::Input(_) => 1,
                Atom::Remainder(remainder) => remainders[remainder.0 as usize],
            });
            weights.fold(0, usize::saturating_add)
        };
        let (mut remainders, mut nodes) = (Vec::new(), Vec::<usize>::new());
        self.remainders.iter().for_each(|remainder| remainders.push(weigh(&remainder.sum, &remainders)));
        for node in &self.nodes {
            let own = node.sum().map_or(node.children().is_empty().into(), |sum| weigh(sum, &remainders));
            nodes.push(
                node.children()
                    .iter()
                    .map(|part| nodes[part.node.0 as usize])
                    .fold(own, usize::saturating_add),
            );
        }
        nodes[self.root.node.0 as usize]
    }
}

impl Node {
    /// The operands of a connective.
    pub fn children(&self) -> &[Literal] {
        match self {
            Self::And(parts) | Self::Xor(parts) | Self::AtLeast(_, parts) => parts,
            _ => &[],
        }
    }

    /// The sum of a threshold or a congruence.
    pub fn sum(&self) -> Option<&Sum> {
        match self {
            Self::Threshold(sum) | Self::Congruence(sum, _) => Some(sum),
            _ => None,
        }
    }

    /// Whether a connective holds when so many of its operands do.
    fn accepts(&self, holding: usize) -> bool {
        match self {
            Self::Xor(_) => holding % 2 == 1,
            Self::AtLeast(least, _) => holding >= *least,
            _ => holding == self.children().len(),
        }
    }
}

impl Literal {
    fn negated_if(self, condition: bool) -> Self {
        if condition { !self } else { self }
    }
}
