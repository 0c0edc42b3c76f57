//! Thresholds, equalities, congruences and remainders, each in its one smallest form.

use num_integer::Integer;

use super::builder::{Builder, FALSE};
use super::sum::{self, Bounds};
use super::{Atom, Literal, Node, Remainder, Sum};

impl Builder {
    pub(super) fn remainder_of(&self, atom: Atom) -> Option<&Remainder> {
        match atom {
            Atom::Input(_) => None,
            Atom::Remainder(id) => Some(&self.remainders[id.0 as usize]),
        }
    }

    pub(super) fn bounds_of(&self, atom: Atom) -> Bounds {
        (Some(0), self.remainder_of(atom).map(|remainder| remainder.modulus - 1))
    }

    /// `sum >= 0`.
    pub(super) fn threshold(&mut self, sum: Sum) -> Literal {
        if let Some(value) = sum::sign(sum.bounds(|atom| self.bounds_of(atom))) {
            return Self::constant(value);
        }
        let divisor = sum.content();
        let sum = sum.map(|number| number.div_euclid(divisor));
        if sum.terms[0].1 > 0 {
            self.intern(Node::Threshold(sum))
        } else {
            !self.intern(Node::Threshold(sum.negated().plus(-1)))
        }
    }

    /// `sum == 0`.
    pub(super) fn equality(&mut self, sum: Sum) -> Literal {
        let remainder = |atom| self.remainder_of(atom).cloned();
        if let [(atom, factor)] = sum.terms[..]
            && let Some(Remainder { sum: inner, modulus }) = remainder(atom)
        {
            let (value, rest) = (-sum.constant).div_rem(&factor);
            let is_possible = rest == 0 && (0..modulus).contains(&value);
            return if is_possible { self.congruence(inner.plus(-value), modulus) } else { FALSE };
        }
        if let [(first, factor), (second, opposite)] = sum.terms[..]
            && let (Some(first), Some(second)) = (remainder(first), remainder(second))
            && (factor + opposite, sum.constant, first.modulus) == (0, 0, second.modulus)
        {
            let second = second.sum.negated();
            let difference =
                Sum::new([first.sum.terms, second.terms].concat(), first.sum.constant + second.constant);
            return self.congruence(difference, first.modulus);
        }
        let sides = [self.threshold(sum.clone()), self.threshold(sum.negated())];
        self.and(sides)
    }

    /// `sum` is a multiple of `modulus`.
    pub(super) fn congruence(&mut self, sum: Sum, modulus: i128) -> Literal {
        let sum = self.reduce(sum, modulus);
        let divisor = sum.content().gcd(&modulus);
        if sum.constant % divisor != 0 || divisor == modulus {
            return Self::constant(sum.constant == 0);
        }
        let (sum, modulus) = (sum.map(|number| number / divisor), modulus / divisor);
        if modulus == 2 {
            // Odd and even share a node.
            let is_even = sum.constant == 0;
            return self.intern(Node::Congruence(Sum { constant: 1, ..sum }, 2)).negated_if(is_even);
        }
        // What the coefficients still share is prime to the modulus, so it has an inverse.
        let primitive = |sum: Sum| {
            let inverse = sum.content().extended_gcd(&modulus).x;
            sum.map(|number| (number * inverse).rem_euclid(modulus))
        };
        let weight = |sum: &Sum| (sum.terms.iter().map(|term| term.1).sum::<i128>(), sum.terms.clone());
        let (plain, opposite) = (primitive(sum.clone()), primitive(sum.negated().modulo(modulus)));
        self.intern(Node::Congruence(std::cmp::min_by_key(plain, opposite, weight), modulus))
    }

    /// `sum % modulus`, as a sum.
    pub(super) fn remainder(&mut self, sum: Sum, modulus: i128) -> Sum {
        let sum = self.reduce(sum, modulus);
        if sum.bounds(|atom| self.bounds_of(atom)).1.is_some_and(|greatest| greatest < modulus) {
            return sum;
        }
        // (d s + c) % (d m) is d ((s + c div d) % m) + c % d.
        let divisor = sum.content().gcd(&modulus);
        let constant = sum.constant % divisor;
        let id = self.intern_remainder(Remainder {
            sum: sum.map(|number| number / divisor),
            modulus: modulus / divisor,
        });
        Sum { terms: vec![(Atom::Remainder(id), divisor)], constant }
    }

    /// A sum with the same remainder, its numbers below the modulus. `(x % 6) % 3` needs only `x`.
    fn reduce(&self, sum: Sum, modulus: i128) -> Sum {
        let (mut pending, mut terms, mut constant) = (sum.terms, Vec::new(), sum.constant);
        while let Some((atom, coefficient)) = pending.pop() {
            let coefficient = coefficient.rem_euclid(modulus);
            match self.remainder_of(atom).filter(|inner| (coefficient * inner.modulus) % modulus == 0) {
                Some(Remainder { sum: inner, .. }) => {
                    pending.extend(inner.terms.iter().map(|&(atom, factor)| (atom, factor * coefficient)));
                    constant = (constant + inner.constant * coefficient) % modulus;
                }
                None => terms.push((atom, coefficient)),
            }
        }
        Sum::new(terms, constant).modulo(modulus)
    }
}
