//! The compact construction: a circuit of cells, of a size that grows with the digits of the constants.
//!
//! A formula is carried in one of three forms, each of which can be had from the others:
//! - its *defects*: numbers that are never negative, and all zero exactly if it holds;
//! - its *sign*: a wire that is at least 0 exactly if it holds;
//! - its *bit*: a wire that is 1 if it holds and 0 if not.

mod congruence;
mod counter;
mod threshold;
mod unary;

use rustc_hash::FxHashMap;

pub(crate) use self::counter::Plans;
use super::choices::{Choices, Question};
use super::circuit::{Circuit, Leftover};
use super::draft::Draft;
use super::wire::Wire;
use super::{margin, readout};
use crate::predicate::{Atom, Literal, Node, Predicate, Sum};

/// One candidate, before any tidying. `None` if it grew too large.
pub(crate) fn build(predicate: &Predicate, choices: &mut Choices, plans: &mut Plans) -> Option<Draft> {
    let root = predicate.root();
    let residues = match predicate.node(root.node) {
        Node::Congruence(sum, modulus) if *modulus <= unary::LARGEST && predicate.remainders().is_empty() => {
            Some((sum, *modulus))
        }
        _ => None,
    };
    let may_be_margin = margin::applies(predicate) && predicate.nodes().len() <= MOST_FOR_MARGIN;
    // Either polarity with either readout, or a construction of its own.
    let top = choices.pick(Question::Top, 0, 4 + usize::from(residues.is_some() || may_be_margin));
    if top == 4 {
        return match residues {
            Some((sum, modulus)) => {
                Some(unary::decider(predicate.inputs().len(), sum, modulus, !root.negated))
            }
            None => margin::build(predicate).ok().map(Draft::without_signals),
        };
    }
    let circuit = Circuit::new(predicate.inputs().len());
    let mut builder = Builder {
        predicate,
        circuit,
        choices,
        plans,
        remainders: Vec::new(),
        defects: FxHashMap::default(),
        signs: FxHashMap::default(),
    };
    for remainder in predicate.remainders() {
        let sum = builder.sum(&remainder.sum);
        let wire = builder.remainder(&sum, remainder.modulus);
        builder.remainders.push(wire);
    }
    let (literal, vote) = if top.is_multiple_of(2) { (root, true) } else { (!root, false) };
    if top < 2 {
        builder.read_defects(literal, vote);
    } else {
        builder.read_sign(literal, vote);
    }
    (!builder.circuit.too_large).then_some(builder.circuit.draft)
}

struct Builder<'a> {
    predicate: &'a Predicate,
    circuit: Circuit,
    choices: &'a mut Choices,
    plans: &'a mut Plans,
    remainders: Vec<Wire>,
    defects: FxHashMap<Literal, Vec<Leftover>>,
    signs: FxHashMap<Literal, Wire>,
}

/// Where a decision about a literal stands. Both polarities share it.
fn place(literal: Literal) -> u64 {
    literal.node.0.into()
}

/// Added to a literal's place, for a decision about the sum of its defects.
const DEFECTS: u64 = 1 << 48;
/// The place of a decision about the readout.
const READOUT: u64 = u64::MAX;

/// Past this many operands, selecting by `min` and `max` is not tried against adding bits.
const MOST_SELECTED: usize = 8;

/// Past this many nodes, the margin construction as a whole is not tried.
const MOST_FOR_MARGIN: usize = 64;

fn total(defects: &[Leftover]) -> Wire {
    Wire::sum(defects.iter().map(|defect| &defect.wire))
}

impl Builder<'_> {
    /// Votes `vote` exactly if no defect is left. A defect that is a species objects by itself, and
    /// the others go through one more cell together.
    fn read_defects(&mut self, literal: Literal, vote: bool) {
        let defects = self.defects(literal);
        let gather = self.choices.pick(Question::Gather, 0, if defects.len() > 1 { 3 } else { 1 });
        let stays =
            |defect: &Leftover| defect.species.filter(|_| gather == 0 || gather == 1 && !defect.binary);
        let mut objectors: Vec<_> = defects.iter().filter_map(stays).collect();
        let rest =
            Wire::sum(defects.iter().filter(|defect| stays(defect).is_none()).map(|defect| &defect.wire));
        let rest = if rest.is_monotone() { -&rest } else { self.scale_down(&-&rest, READOUT) };
        let rest = self.circuit.balance(&rest).deficit;
        objectors.push(rest.species.unwrap_or_else(|| {
            let species = self.circuit.draft.species("N");
            self.circuit.feed(species, &rest.wire);
            species
        }));
        readout::add_for_few(&mut self.circuit.draft, self.circuit.fuel, &objectors, vote);
    }

    /// Twice the sign plus one is never zero, so exactly one of its `P` and `N` is left to vote.
    fn read_sign(&mut self, literal: Literal, vote: bool) {
        let sign = self.sign(literal);
        let (positive, negative, _) = self.circuit.cancel(&self.circuit.offset(&sign.times(2), 1), None);
        self.circuit.draft.set_vote(positive, vote);
        self.circuit.draft.set_vote(negative, !vote);
    }

    fn sum(&mut self, sum: &Sum) -> Wire {
        const MOST_BITS: u32 = 124;
        let wire_of = |atom| match atom {
            Atom::Input(input) => self.circuit.input(input),
            Atom::Remainder(remainder) => self.remainders[remainder.0 as usize].clone(),
        };
        let parts: Vec<_> = sum.terms.iter().map(|&(atom, factor)| (factor, wire_of(atom))).collect();
        let wire = Wire::combine(
            parts.iter().map(|(factor, wire)| (*factor, wire)).chain([(sum.constant, self.circuit.one())]),
        );
        self.circuit.too_large |= !wire.is_within(MOST_BITS);
        if self.circuit.too_large { Wire::default() } else { wire }
    }

    fn defects(&mut self, literal: Literal) -> Vec<Leftover> {
        if let Some(known) = self.defects.get(&literal) {
            return known.clone();
        }
        let defects = self.own_defects(literal).unwrap_or_else(|| {
            let sign = self.sign(literal);
            // A sign that is some defects less one falls short by one at most.
            let binary = self
                .defects
                .get(&!literal)
                .is_some_and(|opposite| self.circuit.offset(&total(opposite), -1) == sign);
            vec![Leftover { binary, ..self.circuit.balance(&sign).deficit }]
        });
        self.defects.insert(literal, defects.clone());
        defects
    }

    /// Whether a literal's defects come without its sign, and are the source of its negation's.
    fn has_own_defects(&mut self, literal: Literal) -> bool {
        match self.predicate.node(literal.node) {
            Node::True | Node::Xor(_) => true,
            Node::Present(_) => literal.negated,
            Node::Threshold(sum) => {
                literal.negated
                    && counter::applies(sum)
                    && !self.choices.flips(Question::Counter, place(literal))
            }
            Node::Congruence(_, modulus) => !literal.negated || *modulus == 2,
            Node::And(_) => !literal.negated && !self.choices.flips(Question::Connective, place(literal)),
            Node::AtLeast(..) => false,
        }
    }

    fn own_defects(&mut self, literal: Literal) -> Option<Vec<Leftover>> {
        if !self.has_own_defects(literal) {
            return None;
        }
        let negated = i128::from(literal.negated);
        Some(match self.predicate.node(literal.node) {
            Node::True => vec![self.circuit.one().times(negated).into()],
            Node::Present(input) => vec![self.circuit.input(*input).into()],
            Node::Threshold(sum) => vec![self.count_down(sum).into()],
            Node::Congruence(sum, modulus) => {
                let sum = self.sum(sum);
                self.congruence(&self.circuit.offset(&sum, negated), *modulus, place(literal))
            }
            Node::And(parts) => self.conjunction(parts),
            Node::Xor(parts) => {
                let ones = self.ones(parts);
                self.congruence(&self.circuit.offset(&ones, 1 - negated), 2, place(literal))
            }
            Node::AtLeast(..) => return None,
        })
    }

    fn conjunction(&mut self, parts: &[Literal]) -> Vec<Leftover> {
        let (mut defects, rest) = self.bands(parts);
        for part in rest {
            defects.extend(self.defects(part));
        }
        defects
    }

    fn sign(&mut self, literal: Literal) -> Wire {
        if let Some(known) = self.signs.get(&literal) {
            return known.clone();
        }
        let sign = if self.has_own_defects(literal) {
            let defects = total(&self.defects(literal));
            self.scale_down(&-&defects, place(literal) + DEFECTS)
        } else if self.has_own_defects(!literal) {
            let opposite = total(&self.defects(!literal));
            self.scale_down(&self.circuit.offset(&opposite, -1), place(literal) + DEFECTS)
        } else {
            self.own_sign(literal)
        };
        self.signs.insert(literal, sign.clone());
        sign
    }

    fn own_sign(&mut self, literal: Literal) -> Wire {
        let holds = match self.predicate.node(literal.node) {
            Node::Threshold(sum) => self.sum(sum),
            Node::AtLeast(k, parts)
                if parts.len() > MOST_SELECTED
                    || !self.choices.flips(Question::Connective, place(literal)) =>
            {
                let ones = self.ones(parts);
                self.circuit.offset(&ones, -(*k as i128))
            }
            Node::AtLeast(k, parts) => return self.selected(*k, parts, literal.negated),
            Node::And(parts) => return self.selected(parts.len(), parts, literal.negated),
            Node::True | Node::Present(_) | Node::Congruence(..) | Node::Xor(_) => {
                unreachable!("these have defects of their own")
            }
        };
        let sign = if literal.negated { self.circuit.complement(&holds) } else { holds };
        self.scale_down(&sign, place(literal))
    }

    /// The sign of `at_least(k, parts)`, or of its negation: all but fewer than `k` fail.
    fn selected(&mut self, k: usize, parts: &[Literal], negated: bool) -> Wire {
        let signs = parts.iter().map(|&part| self.sign(if negated { !part } else { part })).collect();
        self.circuit.kth_largest(if negated { parts.len() + 1 - k } else { k }, signs)
    }

    /// How many of the literals hold.
    fn ones(&mut self, literals: &[Literal]) -> Wire {
        let bits: Vec<_> = literals.iter().map(|&literal| self.bit(literal)).collect();
        Wire::sum(&bits)
    }

    fn bit(&mut self, literal: Literal) -> Wire {
        let side = match (self.has_own_defects(literal), self.has_own_defects(!literal)) {
            (true, false) => literal,
            (false, true) => !literal,
            _ => Literal { negated: self.choices.flips(Question::Side, place(literal)), ..literal },
        };
        let (bit, of) = match &self.defects(side)[..] {
            [defect] if defect.binary => (defect.wire.clone(), !side),
            defects => (self.circuit.balance(&self.circuit.offset(&total(defects), -1)).deficit.wire, side),
        };
        if of == literal { bit } else { self.circuit.offset(&-&bit, 1) }
    }
}
