//! The normal form in the language of predicates.

use std::fmt;

use super::{Atom, Literal, Node, Predicate, Sum};
use crate::number;
use crate::spec::{Formula, Relation, Spec, Term, Variable, VariableId};

impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables =
            self.inputs.iter().map(|name| Variable { name: name.clone(), initial: false }).collect();
        Spec { variables, formula: self.formula(self.root) }.fmt(f)
    }
}

impl Predicate {
    fn formula(&self, literal: Literal) -> Formula {
        let each = |parts: &[Literal]| parts.iter().map(|&part| self.formula(part)).collect();
        let plain = match self.node(literal.node) {
            Node::True => return Formula::Constant(!literal.negated),
            Node::Threshold(sum) => return self.threshold(sum, literal.negated),
            Node::And(parts) => return self.conjunction(parts, literal.negated),
            Node::AtLeast(least, parts) if literal.negated => {
                return Formula::AtMost(*least as u64 - 1, each(parts));
            }
            Node::AtLeast(least, parts) => Formula::AtLeast(*least as u64, each(parts)),
            Node::Xor(parts) if literal.negated && parts.len() == 2 => return Formula::Iff(each(parts)),
            Node::Xor(parts) => Formula::Xor(each(parts)),
            Node::Present(input) => Formula::Present(VariableId(input.0)),
            Node::Congruence(sum, modulus) => {
                let congruent = |residue| {
                    Formula::Congruent(self.term(&sum.terms, 0), self.term(&[], residue), *modulus as u64)
                };
                if literal.negated && *modulus == 2 {
                    return congruent(0);
                }
                congruent((-sum.constant).rem_euclid(*modulus))
            }
        };
        if literal.negated { Formula::Not(Box::new(plain)) } else { plain }
    }

    /// Two neighbouring thresholds that leave a sum one value are shown as an equality.
    fn conjunction(&self, mut parts: &[Literal], negated: bool) -> Formula {
        let mut shown = Vec::new();
        while let [first, rest @ ..] = parts {
            let equality = rest
                .first()
                .and_then(|&second| self.equality(*first, second).or(self.equality(second, *first)));
            shown.push(match equality {
                Some(sum) => self.comparison(sum, if negated { Relation::Unequal } else { Relation::Equal }),
                None => self.formula(first.negated_if(negated)),
            });
            parts = &rest[equality.is_some().into()..];
        }
        match shown.len() {
            1 => shown.remove(0),
            _ if negated => Formula::Or(shown),
            _ => Formula::And(shown),
        }
    }

    /// The sum that is 0 exactly if both bounds hold.
    pub fn equality(&self, lower: Literal, upper: Literal) -> Option<&Sum> {
        let (Node::Threshold(sum), Node::Threshold(next)) = (self.node(lower.node), self.node(upper.node))
        else {
            return None;
        };
        (!lower.negated && upper.negated && next.constant == sum.constant - 1 && next.terms == sum.terms)
            .then_some(sum)
    }

    fn threshold(&self, sum: &Sum, negated: bool) -> Formula {
        // `x > y` reads better than `x >= y + 1`, and `x <= 200` than `x < 201`.
        let is_strict = sum.constant == -1 || sum.constant % 10 == -1 || sum.constant % 10 == 9;
        let relation = match (is_strict, negated) {
            (true, false) => Relation::Greater,
            (true, true) => Relation::AtMost,
            (false, false) => Relation::AtLeast,
            (false, true) => Relation::Less,
        };
        self.comparison(&sum.clone().plus(is_strict.into()), relation)
    }

    /// `sum` against 0, with each number on the side where it is positive.
    fn comparison(&self, sum: &Sum, relation: Relation) -> Formula {
        let side = |sign: i128| {
            let terms = sum.terms.iter().map(|&(atom, coefficient)| (atom, sign * coefficient));
            self.term(&terms.filter(|term| term.1 > 0).collect::<Vec<_>>(), (sign * sum.constant).max(0))
        };
        Formula::Compare(side(1), relation, side(-1))
    }

    fn term(&self, terms: &[(Atom, i128)], constant: i128) -> Term {
        let multiple = |&(atom, coefficient): &(Atom, i128)| {
            let term = match atom {
                Atom::Input(input) => Term::Count(VariableId(input.0)),
                Atom::Remainder(id) => {
                    let remainder = &self.remainders[id.0 as usize];
                    Term::Remainder(
                        Box::new(self.term(&remainder.sum.terms, remainder.sum.constant)),
                        remainder.modulus as u64,
                    )
                }
            };
            if coefficient == 1 { term } else { Term::Scaled(number::integer(coefficient), Box::new(term)) }
        };
        let mut parts: Vec<_> = terms.iter().map(multiple).collect();
        if constant != 0 || parts.is_empty() {
            parts.push(Term::Constant(number::integer(constant)));
        }
        if parts.len() == 1 { parts.remove(0) } else { Term::Sum(parts) }
    }
}
