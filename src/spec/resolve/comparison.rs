//! Comparisons, their chains, and congruences.

use std::ops::Range;

use super::Resolver;
use super::arithmetic::{factors_of, remainder_in};
use super::value::{Number, Size, Truth};
use crate::spec::{Formula, Relation};
use crate::syntax::tree::{Comparator, Comparison, Expr, Factor, Kind};

fn relation(comparator: Comparator) -> Relation {
    match comparator {
        Comparator::Less => Relation::Less,
        Comparator::AtMost => Relation::AtMost,
        Comparator::Equal | Comparator::Congruent => Relation::Equal,
        Comparator::Unequal | Comparator::Incongruent => Relation::Unequal,
        Comparator::AtLeast => Relation::AtLeast,
        Comparator::Greater => Relation::Greater,
    }
}

fn is_equation(comparator: Comparator) -> bool {
    matches!(relation(comparator), Relation::Equal | Relation::Unequal)
}

fn needs_modulus(comparator: Comparator) -> bool {
    matches!(comparator, Comparator::Congruent | Comparator::Incongruent)
}

/// The operands of a sum, or the expression itself.
fn summands(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        Kind::Sum(terms) => terms.iter().map(|(_, term)| term).collect(),
        _ => vec![expr],
    }
}

impl Resolver<'_> {
    pub(super) fn comparison(&mut self, comparison: &Comparison, at: &Range<usize>) -> Option<Truth> {
        let Comparison { first, links, .. } = comparison;
        let earlier =
            std::iter::once(first).chain(links[..links.len() - 1].iter().map(|(_, operand)| operand));
        let (operands, last) = (self.each(earlier, Self::number), self.last_operand(comparison, at));
        let (mut operands, (last, modulus)) = (operands?, last?);
        operands.push(last);
        self.check_operands(comparison, &operands, modulus.is_some(), at)?;

        let mut operands = operands.into_iter();
        let mut left = operands.next();
        let mut parts = Vec::new();
        for ((comparator, _), right) in links.iter().zip(operands) {
            let shared = (parts.len() + 1 < links.len()).then(|| right.clone());
            self.spend(shared.as_ref().map_or(0, |shared| shared.size.nodes), at)?;
            let left = std::mem::replace(&mut left, shared)?;
            let size = Size::over([left.size, right.size]).at_least_one_term();
            let truth = |formula| Truth { formula, size };
            parts.push(match (modulus, relation(*comparator)) {
                (None, relation) => truth(Formula::Compare(left.term, relation, right.term)),
                (Some(modulus), Relation::Equal) => truth(Formula::Congruent(left.term, right.term, modulus)),
                (Some(modulus), _) => !truth(Formula::Congruent(left.term, right.term, modulus)),
            });
        }
        if parts.len() == 1 { parts.pop() } else { Some(Truth::join(parts, Formula::And)) }
    }

    fn check_operands(
        &mut self,
        comparison: &Comparison,
        operands: &[Number],
        has_modulus: bool,
        at: &Range<usize>,
    ) -> Option<()> {
        let mut comparators = comparison.links.iter().map(|&(comparator, _)| comparator);
        let mixes =
            operands.iter().any(|side| side.has.concentration) && operands.iter().any(|side| side.has.count);
        if has_modulus && !comparators.clone().all(is_equation) {
            self.refuse_order(at)
        } else if has_modulus {
            operands.iter().try_for_each(|operand| self.check_whole(operand, at))
        } else if comparators.any(needs_modulus) {
            self.refuse(at, "this congruence has no modulus", "add one, as in `x ≡ 3 (mod 7)`, or write `==`")
        } else if mixes {
            let fix = "give every constant in it a unit; a remainder is a count too";
            self.refuse(at, "this comparison mixes a concentration with a count of molecules", fix)
        } else {
            Some(())
        }
    }

    /// The last operand and the modulus, if there is one: in `(mod m)`, or a bare `mod m` that ends
    /// the right side of `≡` or a constant right side of an equation.
    fn last_operand(&mut self, comparison: &Comparison, at: &Range<usize>) -> Option<(Number, Option<u64>)> {
        let (comparator, right) = comparison.links.last()?;
        if let Some(modulus) = &comparison.modulus {
            let (right, modulus) = (self.number(right), self.modulus_of(modulus));
            return Some((right?, Some(modulus?)));
        }
        let terms = summands(right);
        let has_mod = |term: &&Expr| factors_of(term).iter().any(|(factor, _)| *factor == Factor::Mod);
        if !terms.iter().any(has_mod) {
            return Some((self.number(right)?, None));
        } else if !is_equation(*comparator) {
            // Nobody who writes `x < 3 mod 7` means the remainder of 3.
            let right = self.number(right)?;
            return if right.as_constant().is_some() { self.refuse_order(at) } else { Some((right, None)) };
        }
        // In `x mod 3 == y mod 2`, the left side shows that remainders are meant.
        let compares_remainders = !needs_modulus(*comparator)
            && summands(&comparison.first).iter().any(|term| remainder_in(term).is_some());
        let Some(((Factor::Mod, modulus), factors)) = factors_of(terms.last()?).split_last() else {
            if compares_remainders {
                return Some((self.number(right)?, None));
            }
            let fix = "put the remainder in parentheses, or end a congruence with `(mod m)`";
            return self.refuse(at, format!("`{}` has two readings", self.show(at)), fix);
        };
        let residue = match &right.kind {
            Kind::Sum(terms) => self.sum(terms, Some(factors)),
            _ => self.product(factors),
        }?;
        if needs_modulus(*comparator) || residue.as_constant().is_some() {
            return Some((residue, Some(self.modulus_of(modulus)?)));
        } else if compares_remainders {
            return Some((self.number(right)?, None));
        }
        let split = factors.last()?.1.at.end;
        let [equation, left, residue, modulus] =
            [at.start..split, at.start..right.at.start, right.at.start..split, modulus.at.clone()]
                .map(|part| self.show(&part));
        let residue = if terms.len() > 1 { format!("({residue})") } else { residue };
        let fix = format!(
            "write the congruence `{equation} (mod {modulus})`, or else the remainder `{left} {residue} % {modulus}`"
        );
        self.refuse(at, format!("`{}` has two readings", self.show(at)), fix)
    }

    fn refuse_order<T>(&mut self, at: &Range<usize>) -> Option<T> {
        self.refuse(at, "a congruence has no order", "compare the remainder, as in `x % 7 < 3`")
    }

    fn modulus_of(&mut self, expr: &Expr) -> Option<u64> {
        let number = self.number(expr)?;
        self.modulus(&number, &expr.at)
    }
}
