//! Random predicates as text, each with its values worked out as it is written. They lean on few
//! sums and small constants, so that the simplifications have something to do.

use num_integer::Integer;
use num_traits::{Signed, Zero};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::number::{Rational, integer};

pub const INPUTS: [&str; 3] = ["x", "y", "\"z-1\""];

/// An expression, how tightly it binds, and its value on each start.
#[derive(Clone)]
pub struct Written<T> {
    pub text: String,
    level: u8,
    pub values: Vec<T>,
}

const COMPARISON: u8 = 6;
const SUM: u8 = 7;
const REMAINDER: u8 = 8;
const PRODUCT: u8 = 9;
const ATOM: u8 = 10;

impl<T> Written<T> {
    fn at(&self, level: u8) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }
}

fn joined<T>(parts: &[Written<T>], level: u8, separator: &str) -> String {
    parts.iter().map(|part| part.at(level)).collect::<Vec<_>>().join(separator)
}

fn combine<T: Clone, U>(
    text: String,
    level: u8,
    parts: &[Written<T>],
    value: impl Fn(&[T]) -> U,
) -> Written<U> {
    let on_start =
        |index: usize| value(&parts.iter().map(|part| part.values[index].clone()).collect::<Vec<_>>());
    Written { text, level, values: (0..parts[0].values.len()).map(on_start).collect() }
}

pub struct Generator {
    rng: Xoshiro256PlusPlus,
    pub starts: Vec<[u128; 3]>,
    /// Whole terms and formulas made so far, to be used again.
    terms: Vec<Written<Rational>>,
    formulas: Vec<Written<bool>>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut starts: Vec<_> = (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2]).collect();
        for most in [3, 6, 12] {
            starts.extend((0..10).map(|_| [(); 3].map(|()| rng.random_range(0..=most))));
        }
        starts.extend((0..2).map(|_| [(); 3].map(|()| u128::MAX - rng.random_range(0..9))));
        Self { rng, starts, terms: Vec::new(), formulas: Vec::new() }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.rng).unwrap()
    }

    fn several<T>(&mut self, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.pick(&[2, 2, 2, 3, 3, 4])).map(|_| make(self)).collect()
    }

    fn constant(&mut self) -> Written<Rational> {
        let value: i32 = self.rng.random_range(-1..7);
        Written { text: value.to_string(), level: ATOM, values: vec![integer(value); self.starts.len()] }
    }

    fn input(&mut self) -> Written<Rational> {
        let index = self.pick(&[0, 0, 0, 1, 1, 2]);
        Written {
            text: INPUTS[index].into(),
            level: ATOM,
            values: self.starts.iter().map(|start| integer(start[index])).collect(),
        }
    }

    fn whole(&mut self, depth: u32) -> Written<Rational> {
        if self.rng.random_bool(0.4)
            && let Some(term) = self.terms.choose(&mut self.rng)
        {
            return term.clone();
        } else if depth == 0 {
            return if self.rng.random_bool(0.2) { self.constant() } else { self.input() };
        }
        let pair = [self.whole(depth - 1), self.whole(depth - 1)];
        let [a, b] = &pair;
        let number = self.rng.random_range(1..=6);
        let term = match self.rng.random_range(0..10) {
            0 | 1 => combine(joined(&pair, PRODUCT, " + "), SUM, &pair, |v| &v[0] + &v[1]),
            2 => combine(joined(&pair, PRODUCT, " - "), SUM, &pair, |v| &v[0] - &v[1]),
            3 => combine(format!("{number}*{}", a.at(ATOM)), PRODUCT, &pair, |v| &v[0] * integer(number)),
            4 => combine(format!("-{}", a.at(ATOM)), PRODUCT, &pair, |v| -&v[0]),
            5 | 6 => combine(format!("{} % {number}", a.at(REMAINDER)), REMAINDER, &pair, |v| {
                integer(v[0].numer().mod_floor(&number.into()))
            }),
            7 => combine(format!("abs({} - {})", a.at(PRODUCT), b.at(PRODUCT)), ATOM, &pair, |v| {
                (&v[0] - &v[1]).abs()
            }),
            8 => combine(format!("min({})", joined(&pair, SUM, ", ")), ATOM, &pair, |v| {
                v.iter().min().unwrap().clone()
            }),
            _ => {
                let three = [a.clone(), b.clone(), self.whole(0)];
                combine(format!("max({})", joined(&three, SUM, ", ")), ATOM, &three, |v| {
                    v.iter().max().unwrap().clone()
                })
            }
        };
        self.terms.extend((term.text.len() < 20).then(|| term.clone()));
        term
    }

    fn side(&mut self) -> Written<Rational> {
        let depth = self.pick(&[0, 0, 1, 1, 2]);
        let term = [self.whole(depth)];
        match self.rng.random_range(0..12) {
            0 => combine(format!("{}/3", term[0].at(PRODUCT)), PRODUCT, &term, |v| &v[0] / integer(3)),
            1 => {
                combine(format!("1.5({})", term[0].text), PRODUCT, &term, |v| &v[0] * integer(3) / integer(2))
            }
            _ => term[0].clone(),
        }
    }

    fn comparison(&mut self) -> Written<bool> {
        if self.rng.random_bool(0.2) {
            let (depth, modulus, equal) =
                (self.pick(&[0, 1, 2]), self.pick(&[1, 2, 2, 3, 3, 4, 6]), self.pick(&[true, false]));
            let sides = [self.whole(depth), self.constant()];
            let ending =
                if self.rng.random() { format!("(mod {modulus})") } else { format!("mod {modulus}") };
            let text = format!("{} {ending}", joined(&sides, SUM, if equal { " ≡ " } else { " != " }));
            return combine(text, COMPARISON, &sides, |v| {
                ((&v[0] - &v[1]) % integer(modulus)).is_zero() == equal
            });
        }
        let (symbol, admits) = self.pick(&[
            (" < ", [true, false, false]),
            (" <= ", [true, true, false]),
            (" == ", [false, true, false]),
            (" != ", [true, false, true]),
            (" >= ", [false, true, true]),
            (" > ", [false, false, true]),
        ]);
        let sides = match self.rng.random_range(0..6) {
            0 => vec![self.constant(), self.side(), self.constant()],
            1 | 2 => vec![self.side(), self.side()],
            _ => vec![self.side(), self.constant()],
        };
        let holds =
            |v: &[Rational]| v.windows(2).all(|pair| admits[(pair[0].cmp(&pair[1]) as i8 + 1) as usize]);
        combine(joined(&sides, SUM, symbol), COMPARISON, &sides, holds)
    }

    pub fn formula(&mut self, depth: u32) -> Written<bool> {
        if self.rng.random_bool(0.15)
            && let Some(formula) = self.formulas.choose(&mut self.rng)
        {
            return formula.clone();
        }
        let formula = if depth > 0 && self.rng.random_bool(0.85) {
            self.connective(depth - 1)
        } else if self.rng.random_bool(0.2) {
            let input = [self.input()];
            combine(input[0].text.clone(), ATOM, &input, |v| v[0].is_positive())
        } else {
            self.comparison()
        };
        self.formulas.push(formula.clone());
        formula
    }

    fn connective(&mut self, depth: u32) -> Written<bool> {
        let parts = self.several(|this| this.formula(depth));
        let holding = |v: &[bool]| v.iter().filter(|&&value| value).count();
        let infix = |word: &str, level: u8, join: fn(bool, bool) -> bool| {
            let value = |v: &[bool]| v.iter().copied().rev().reduce(|right, left| join(left, right)).unwrap();
            combine(joined(&parts, level + 1, word), level, &parts, value)
        };
        let (bound, list) = (self.rng.random_range(0..4), joined(&parts, 0, ", "));
        match self.rng.random_range(0..15) {
            0 => infix(" iff ", 0, |a, b| a == b),
            1 => infix(" implies ", 1, |a, b| !a || b),
            2..6 => infix(" or ", 2, |a, b| a || b),
            6 => infix(" xor ", 3, |a, b| a != b),
            7..11 => infix(" and ", 4, |a, b| a && b),
            11 => combine(format!("not {}", parts[0].at(5)), 5, &parts, |v| !v[0]),
            12 => combine(format!("at_least({bound}, {list})"), ATOM, &parts, |v| holding(v) >= bound),
            13 => combine(format!("at_most({bound}, {list})"), ATOM, &parts, |v| holding(v) <= bound),
            _ => combine(format!("exactly_one({list})"), ATOM, &parts, |v| holding(v) == 1),
        }
    }
}
