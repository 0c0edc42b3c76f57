//! Random programs over the whole language, each with an evaluator that shares nothing with crnc.

use std::rc::Rc;

use num_integer::Integer;
use num_traits::{Signed, Zero};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::number::{Rational, integer};

/// Some are named like generated species.
const NAMES: [&str; 7] = ["x", "F", "\"IL-6\"", "T", "N", "L", "B_0"];

type Evaluator<T> = Rc<dyn Fn(&[u64]) -> T>;

#[derive(Clone)]
pub struct Written<T> {
    pub text: String,
    value: Evaluator<T>,
}

impl<T> Written<T> {
    fn new(text: String, value: impl Fn(&[u64]) -> T + 'static) -> Self {
        Self { text, value: Rc::new(value) }
    }

    pub fn value(&self, counts: &[u64]) -> T {
        (self.value)(counts)
    }
}

/// `head(a<separator>b...)`, whose value is `apply` of the parts' values.
fn call<T: 'static, U>(
    head: &str,
    separator: &str,
    parts: Vec<Written<T>>,
    apply: impl Fn(Vec<T>) -> U + 'static,
) -> Written<U> {
    let texts: Vec<_> = parts.iter().map(|part| part.text.as_str()).collect();
    Written::new(format!("{head}({})", texts.join(separator)), move |counts| {
        apply(parts.iter().map(|part| part.value(counts)).collect())
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Presence alone.
    Detection,
    /// No remainders or congruences.
    Thresholds,
    Any,
}

pub struct Generator<'a> {
    rng: &'a mut Xoshiro256PlusPlus,
    kind: Kind,
    inputs: usize,
    /// Constants have up to this many binary digits.
    bits: u32,
    declarations: Vec<String>,
    sums: Vec<Written<Rational>>,
}

/// A whole program, with connectives up to `depth` deep.
pub fn program(rng: &mut Xoshiro256PlusPlus, kind: Kind, bits: u32, depth: u32) -> Written<bool> {
    let inputs =
        if kind == Kind::Detection { rng.random_range(2..=NAMES.len()) } else { rng.random_range(1..=3) };
    let declarations = vec![format!("input {}", NAMES[..inputs].join(", "))];
    let mut generator = Generator { rng, kind, inputs, bits, declarations, sums: Vec::new() };
    let formula = generator.formula(depth);
    Written { text: format!("{}\ndecide {}", generator.declarations.join("\n"), formula.text), ..formula }
}

impl Generator<'_> {
    fn positive(&mut self) -> u64 {
        let bits = self.rng.random_range(0..=self.bits);
        self.rng.random_range(1..=1 << bits)
    }

    fn constant(&mut self, value: u64) -> Written<Rational> {
        let mut text = value.to_string();
        if self.rng.random_ratio(1, 10) {
            text = format!("c{}", self.declarations.len());
            self.declarations.push(format!("const {text} = {value}"));
        }
        Written::new(text, move |_| integer(value))
    }

    fn input(&mut self) -> Written<Rational> {
        let index = self.rng.random_range(0..self.inputs);
        Written::new(NAMES[index].to_owned(), move |counts| integer(counts[index]))
    }

    fn several<T>(&mut self, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..*[2, 2, 2, 3, 4].choose(self.rng).unwrap()).map(|_| make(self)).collect()
    }

    /// A term with a whole value.
    fn term(&mut self, depth: u32) -> Written<Rational> {
        if let Some(again) = self.sums.choose(self.rng).cloned().filter(|_| self.rng.random_ratio(1, 4)) {
            return again;
        }
        let number = self.positive();
        let Some(depth) = depth.checked_sub(1).filter(|_| self.rng.random_ratio(4, 5)) else {
            let scaled = vec![self.constant(number), self.input()];
            return if self.rng.random() { self.input() } else { call("", " * ", scaled, |v| &v[0] * &v[1]) };
        };
        let (a, b, constant) = (self.term(depth), self.term(depth), self.constant(number + 1));
        let term = match self.rng.random_range(0..if self.kind == Kind::Any { 13 } else { 10 }) {
            0..3 => call("", " + ", vec![a, b], |v| &v[0] + &v[1]),
            3..6 => call("", " - ", vec![a, b], |v| &v[0] - &v[1]),
            6 => call("", " - ", vec![constant, a], |v| &v[0] - &v[1]),
            7 => call("min", ", ", vec![a, b], |v| v.into_iter().min().unwrap()),
            8 => call("max", ", ", vec![a, b], |v| v.into_iter().max().unwrap()),
            9 => call("abs", " - ", vec![a, b], |v| (&v[0] - &v[1]).abs()),
            _ => call("", " % ", vec![a, constant], |v| integer(v[0].numer().mod_floor(v[1].numer()))),
        };
        self.sums.push(term.clone());
        term
    }

    fn comparison(&mut self) -> Written<bool> {
        let (depth, number) = (self.rng.random_range(0..=2), self.positive());
        let left = self.term(depth);
        if self.kind == Kind::Any && self.rng.random_ratio(1, 4) {
            let modulus = self.positive() + 1;
            let text = format!("({} ≡ {number} (mod {modulus}))", left.text);
            return Written::new(text, move |counts| {
                ((left.value(counts) - integer(number)) % integer(modulus)).is_zero()
            });
        }
        let right = match self.rng.random_range(0..8) {
            0 => call("", " / ", vec![self.term(0), self.constant(3)], |v| &v[0] / &v[1]),
            1..3 => self.term(1),
            3 => {
                let width = self.positive() - 1;
                let band = vec![self.constant(number), left, self.constant(number + width)];
                return call("", " <= ", band, |v| v.is_sorted());
            }
            _ => self.constant(number),
        };
        let relations = [
            (" < ", 0b001),
            (" <= ", 0b011),
            (" == ", 0b010),
            (" != ", 0b101),
            (" >= ", 0b110),
            (" > ", 0b100),
        ];
        let (symbol, admitted) = *relations.choose(self.rng).unwrap();
        call("", symbol, vec![left, right], move |v| admitted >> (v[0].cmp(&v[1]) as i8 + 1) & 1 == 1)
    }

    fn formula(&mut self, depth: u32) -> Written<bool> {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.rng.random_ratio(5, 6)) else {
            if self.kind != Kind::Detection && self.rng.random_ratio(9, 10) {
                return self.comparison();
            }
            let (name, present) = *[("present", true), ("absent", false)].choose(self.rng).unwrap();
            return call(name, "", vec![self.input()], move |v| v[0].is_positive() == present);
        };
        let mut parts = self.several(|this| this.formula(depth));
        let holding = |values: Vec<bool>| values.into_iter().filter(|&value| value).count();
        let bound = self.rng.random_range(1..parts.len().max(3));
        let counting = |name: &str, parts, admits: fn(usize, usize) -> bool| {
            let counted = call("", ", ", parts, holding);
            Written::new(format!("{name}({bound}, {}", &counted.text[1..]), move |counts| {
                admits(counted.value(counts), bound)
            })
        };
        match self.rng.random_range(0..14) {
            0..3 => call("", " and ", parts, |v| v.iter().all(|&value| value)),
            3..6 => call("", " or ", parts, |v| v.contains(&true)),
            6 => call("", " xor ", parts, move |v| holding(v) % 2 == 1),
            7 => call("", " iff ", parts, |v| v.into_iter().reduce(|a, b| a == b).unwrap()),
            8 => call("", " implies ", parts, |v| {
                v.into_iter().rev().reduce(|then, when| !when || then).unwrap()
            }),
            9 => call("", "", vec![call("not ", " and ", parts, |v| v.contains(&false))], |v| v[0]),
            10 => counting("at_least", parts, |holding, bound| holding >= bound),
            11 => counting("at_most", parts, |holding, bound| holding <= bound),
            12 => call("exactly_one", ", ", parts, move |v| holding(v) == 1),
            _ => {
                let name = format!("unless{}", self.declarations.len());
                self.declarations.push(format!("def {name}(p, q) = p and not q"));
                parts.truncate(2);
                call(&name, ", ", parts, |v| v[0] && !v[1])
            }
        }
    }
}
