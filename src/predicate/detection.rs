//! Finds where only presence matters, since detection can be decided much faster than counting.

use std::convert::Infallible;

use super::builder::Builder;
use super::sum;
use super::{Atom, Class, InputId, Literal, Node, Predicate, Remainder, Sum};

/// The most inputs whose patterns of presence are all tried.
const MOST_INPUTS: usize = 14;
/// The most nodes and terms that are evaluated for that.
const MOST_STEPS: usize = 1_000_000;
/// The most comparisons that are tried both ways on one pattern.
const MOST_GUESSES: usize = 12;

impl Predicate {
    /// Rewrites thresholds that say something simpler: `3x + 5y >= 2` that one of `x` and `y` is
    /// present, `x % 5 >= 1` and `x % 5 >= 4` that a congruence fails or holds.
    pub(super) fn with_presence(&self) -> Self {
        let Ok(predicate) = self.rewrite(|builder, _, sum, modulus| {
            let least = -sum.constant;
            Ok::<_, Infallible>(match (modulus, &sum.terms[..]) {
                (None, &[(atom, _)]) if let Some(Remainder { modulus, .. }) = builder.remainder_of(atom) => {
                    match least {
                        1 => !builder.equality(Sum::of(atom)),
                        _ if least == modulus - 1 => builder.equality(sum.clone()),
                        _ => builder.threshold(sum.clone()),
                    }
                }
                (None, terms)
                    if least > 0 && !sum.has_remainder() && terms.iter().all(|term| term.1 >= least) =>
                {
                    builder.any_present(sum, true)
                }
                _ => builder.comparison(sum.clone(), modulus),
            })
        });
        predicate
    }
}

impl Builder {
    /// Whether any input with a coefficient of this sign is present.
    fn any_present(&mut self, sum: &Sum, positive: bool) -> Literal {
        let chosen = sum.terms.iter().filter(|term| (term.1 > 0) == positive);
        let parts: Vec<_> = chosen.map(|&(atom, _)| self.threshold(Sum::of(atom).plus(-1))).collect();
        self.or(parts)
    }
}

/// Tries each pattern of presence. If each has one value however its open comparisons come out, the
/// predicate is a detection; if all have the same, a constant.
pub(super) fn recognize(predicate: Predicate) -> Predicate {
    let Some(mut search) = Search::new(&predicate) else { return predicate };
    let is_detection = predicate.class() == Class::Detection;
    let mut seen = [false; 2];
    // With everything present, most predicates that count show it at once.
    for pattern in (0..1 << search.inputs.len()).rev() {
        let Some(value) = search.value_on(pattern) else { return predicate };
        seen[usize::from(value)] = true;
        if is_detection && seen == [true; 2] {
            return predicate;
        }
    }
    if seen != [true; 2] {
        return Builder::new(&[]).finish(Builder::constant(seen[1]), predicate.inputs);
    }
    // Each comparison may become anything that agrees with it on the patterns that settle it.
    let Ok(detection) = predicate.rewrite(|builder, index, sum, modulus| {
        Ok::<_, Infallible>(match search.on_empty[index] {
            value if modulus.is_some() || sum.has_remainder() => Builder::constant(value),
            true => !builder.any_present(sum, false),
            false => builder.any_present(sum, true),
        })
    });
    detection
}

struct Search<'a> {
    predicate: &'a Predicate,
    /// The inputs that it names, sorted. A pattern has a bit for each.
    inputs: Vec<InputId>,
    /// For each node that is no connective, the pattern of the inputs that it names.
    supports: Vec<u32>,
    /// Each node's value when nothing is present.
    on_empty: Vec<bool>,
    size: usize,
    steps: usize,
}

impl<'a> Search<'a> {
    fn new(predicate: &'a Predicate) -> Option<Self> {
        let atoms = |node: &Node| match node {
            Node::Present(input) => vec![Atom::Input(*input)],
            _ => node.sum().iter().flat_map(|sum| &sum.terms).map(|term| term.0).collect(),
        };
        let inner = predicate.remainders.iter().flat_map(|remainder| &remainder.sum.terms).map(|term| term.0);
        let named = predicate.nodes.iter().flat_map(atoms).chain(inner);
        let mut inputs: Vec<_> =
            named.filter_map(|atom| if let Atom::Input(input) = atom { Some(input) } else { None }).collect();
        let size = inputs.len() + predicate.nodes.iter().map(|node| 1 + node.children().len()).sum::<usize>();
        inputs.sort_unstable();
        inputs.dedup();
        if inputs.len() > MOST_INPUTS {
            return None;
        }
        let support = |atom: Atom, remainders: &[u32]| match atom {
            Atom::Input(input) => bit(&inputs, input),
            Atom::Remainder(remainder) => remainders[remainder.0 as usize],
        };
        let mut remainders = Vec::new();
        for remainder in &predicate.remainders {
            remainders
                .push(remainder.sum.terms.iter().fold(0, |all, term| all | support(term.0, &remainders)));
        }
        let supports = predicate
            .nodes
            .iter()
            .map(|node| atoms(node).into_iter().fold(0, |all, atom| all | support(atom, &remainders)))
            .collect();
        let on_empty = predicate.values(&vec![0; predicate.inputs.len()]);
        Some(Self { predicate, inputs, supports, on_empty, size, steps: 0 })
    }

    /// The one value that it has on all starts with this pattern, if that can be shown.
    fn value_on(&mut self, pattern: u32) -> Option<bool> {
        let bounds = |atom| match atom {
            Atom::Input(input) if pattern & bit(&self.inputs, input) != 0 => (Some(1), None),
            _ => (Some(0), Some(0)),
        };
        let leaves = self.predicate.nodes.iter().enumerate().map(|(index, node)| match node {
            _ if pattern & self.supports[index] == 0 => Some(self.on_empty[index]),
            Node::Present(_) => Some(true),
            Node::Threshold(sum) if !sum.has_remainder() => sum::sign(sum.bounds(bounds)),
            _ => None,
        });
        self.settle(&mut leaves.collect::<Vec<_>>(), MOST_GUESSES)
    }

    /// The root's value, if it is the same whatever the open comparisons are.
    fn settle(&mut self, values: &mut [Option<bool>], guesses: usize) -> Option<bool> {
        self.steps += self.size;
        if self.steps > MOST_STEPS {
            return None;
        }
        let value = |literal: Literal, values: &[Option<bool>]| {
            values[literal.node.0 as usize].map(|value| value != literal.negated)
        };
        let Predicate { nodes, root, .. } = self.predicate;
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| !node.children().is_empty()) {
            let count =
                |wanted| node.children().iter().filter(|&&part| value(part, values) == wanted).count();
            let (holding, open) = (count(Some(true)), count(None));
            let is_settled = open == 0
                || !matches!(node, Node::Xor(_)) && node.accepts(holding) == node.accepts(holding + open);
            values[index] = is_settled.then(|| node.accepts(holding));
        }
        if let Some(value) = value(*root, values) {
            return Some(value);
        }
        let mut open = root.node.0 as usize;
        while let Some(part) = nodes[open].children().iter().find(|&&part| value(part, values).is_none()) {
            open = part.node.0 as usize;
        }
        let mut guess = |value| {
            values[open] = Some(value);
            self.settle(values, guesses.checked_sub(1)?)
        };
        let outcome = guess(false).filter(|&first| guess(true) == Some(first));
        values[open] = None;
        outcome
    }
}

fn bit(inputs: &[InputId], input: InputId) -> u32 {
    1 << inputs.partition_point(|&other| other < input)
}
