//! Starts that put a network to the test: next to one comparison's boundary, and with the rest of
//! the formula set so that this comparison decides the answer. They are found from the source alone.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use super::boundary;
use crate::limits;
use crate::network::{Condition, Protocol, Start};
use crate::spec::{Formula, Spec};

/// The powers of ten that counts are drawn up to, in turn.
const SCALES: [u32; 7] = [9, 1, 15, 0, 3, 2, 6];

pub(super) struct Probe {
    counts: Vec<u64>,
    fuel: u64,
    /// The comparison's value, if the probe is one of two next to each other that differ in it.
    pub side: Option<bool>,
}

impl Probe {
    pub fn start(&self, protocol: &Protocol, predicate: &Condition) -> Start {
        let counts = predicate.species.iter().copied().zip(self.counts.iter().copied());
        protocol.start_with(counts.chain(protocol.fuel.map(|fuel| (fuel, self.fuel))))
    }
}

pub(super) struct Prober<'a> {
    spec: &'a Spec,
    /// Each subformula, with the index of its parent and its place there.
    tree: Vec<(&'a Formula, Option<(usize, usize)>)>,
    /// Indices into `tree`, shuffled, so that a budget that covers a part covers no one end.
    comparisons: Vec<usize>,
    /// The comparisons evaluated so far, weighted to match the work of a run.
    pub work: u64,
}

/// Every connective depends only on how many operands *count*. An operand counts if it has this value.
fn counts_when(formula: &Formula, operand: usize) -> bool {
    !matches!(formula, Formula::Implies(parts) if operand + 1 < parts.len())
}

fn value_when(formula: &Formula, counting: usize) -> bool {
    match formula {
        Formula::And(parts) => counting == parts.len(),
        Formula::Xor(_) => counting % 2 == 1,
        Formula::Iff(parts) => (parts.len() - counting).is_multiple_of(2),
        Formula::AtLeast(least, _) => counting as u64 >= *least,
        Formula::AtMost(most, _) => counting as u64 <= *most,
        Formula::ExactlyOne(_) => counting == 1,
        Formula::Not(_) => counting == 0,
        _ => counting > 0,
    }
}

impl<'a> Prober<'a> {
    pub fn new(spec: &'a Spec, rng: &mut impl Rng) -> Self {
        let mut tree = vec![(&spec.formula, None)];
        let mut next = 0;
        while let Some(&(formula, _)) = tree.get(next) {
            tree.extend(
                formula.parts().iter().enumerate().map(|(place, operand)| (operand, Some((next, place)))),
            );
            next += 1;
        }
        let is_comparison = |&index: &usize| {
            matches!(tree[index].0, Formula::Present(_) | Formula::Compare(..) | Formula::Congruent(..))
        };
        let mut comparisons: Vec<_> = (0..tree.len()).filter(is_comparison).collect();
        comparisons.shuffle(rng);
        Self { spec, tree, comparisons, work: 0 }
    }

    pub fn comparisons(&self) -> usize {
        self.comparisons.len()
    }

    /// Two starts on either side of a comparison's boundary, or one if it has none within reach.
    /// `turn` picks the scale of the counts and of the fuel. Without one they are as small as can be found.
    pub fn around(&mut self, comparison: usize, turn: Option<usize>, rng: &mut impl Rng) -> Vec<Probe> {
        const ATTEMPTS: usize = 12;
        let scale = turn.map_or(0, |turn| 10u128.pow(SCALES[turn % SCALES.len()]));
        let mut best = Vec::new();
        for attempt in 0..if self.tree.len() < 200 { ATTEMPTS } else { 2 } {
            // Constants may lie far below the scale, so later attempts start from small counts.
            let scale = if attempt < ATTEMPTS / 2 || turn.is_none() {
                scale
            } else {
                10u128.pow(rng.random_range(0..3))
            };
            let draw = |_| if rng.random_ratio(1, 5) { 0 } else { rng.random_range(0..=2 * scale) };
            let mut counts: Vec<u128> = (0..self.spec.variables.len()).map(draw).collect();
            let pair = self
                .comparisons
                .get(comparison)
                .copied()
                .and_then(|node| self.expose(node, &mut counts, rng));
            match pair {
                Some([fails, holds]) => {
                    let decides = self.spec.holds(&fails) != self.spec.holds(&holds);
                    best = vec![(fails, Some(false)), (holds, Some(true))];
                    if decides {
                        break;
                    }
                }
                None if best.is_empty() => best = vec![(counts, None)],
                None => {}
            }
        }
        let probe = |(counts, side): (Vec<u128>, _)| {
            let much = rng.random_range(1..=1000 * scale.max(1) as u64);
            let fuel = [1, much, 2, 1, 3][turn.unwrap_or(0) % 5];
            Probe {
                counts: counts.into_iter().map(|count| count.min(limits::CONSTANT.into()) as u64).collect(),
                fuel,
                side,
            }
        };
        best.into_iter().map(probe).collect()
    }

    /// Much of one input or of the fuel, and next to nothing else: where a promised EPS is tightest.
    pub fn lopsided(&self, turn: usize, rng: &mut impl Rng) -> Probe {
        let little = rng.random_range(0..=2);
        let mut counts: Vec<u64> =
            (0..=self.spec.variables.len()).map(|_| rng.random_range(0..=little)).collect();
        let much = turn % counts.len();
        counts[much] = rng.random_range(1_000_000_000..1_000_000_000_000);
        let fuel = counts.pop().unwrap_or(0).max(1);
        Probe { counts, fuel, side: None }
    }

    /// Tries to let a comparison decide the whole formula, then finds its boundary.
    fn expose(&mut self, node: usize, counts: &mut [u128], rng: &mut impl Rng) -> Option<[Vec<u128>; 2]> {
        let mut pair = None;
        // Each move may undo another, so all are made twice.
        for _ in 0..2 {
            let mut child = node;
            while let Some((parent, place)) = self.tree[child].1 {
                let formula = self.tree[parent].0;
                self.recount(
                    formula,
                    Some(place),
                    |others| value_when(formula, others) != value_when(formula, others + 1),
                    counts,
                    rng,
                );
                child = parent;
            }
            pair = self.cross(self.tree[node].0, counts, rng).or(pair);
        }
        self.work += (self.tree.len() + counts.len()) as u64 * 16;
        pair
    }

    fn cross(
        &mut self,
        comparison: &Formula,
        counts: &mut [u128],
        rng: &mut impl Rng,
    ) -> Option<[Vec<u128>; 2]> {
        let (variable, values) = boundary::cross(comparison, counts, rng, &mut self.work)?;
        Some(values.map(|value| {
            counts[variable] = value;
            counts.to_vec()
        }))
    }

    /// Flips as few operands as it can, all but `spared`, so that the number that count is `wanted`.
    fn recount(
        &mut self,
        formula: &Formula,
        spared: Option<usize>,
        wanted: impl Fn(usize) -> bool,
        counts: &mut [u128],
        rng: &mut impl Rng,
    ) {
        let parts = formula.parts();
        let others = (0..parts.len()).filter(|&place| Some(place) != spared);
        let (counting, idle): (Vec<usize>, Vec<usize>) =
            others.partition(|&place| parts[place].holds(counts) == counts_when(formula, place));
        self.work += parts.len() as u64 * 4;
        let targets = (0..=counting.len() + idle.len()).filter(|&number| wanted(number));
        let Some(target) = targets.min_by_key(|number| number.abs_diff(counting.len())) else { return };
        let raise = target > counting.len();
        let flipped: Vec<usize> = (if raise { &idle } else { &counting })
            .sample(rng, target.abs_diff(counting.len()))
            .copied()
            .collect();
        for place in flipped {
            self.force(&parts[place], counts_when(formula, place) == raise, counts, rng);
        }
    }

    /// Tries to give a formula a value.
    fn force(&mut self, formula: &Formula, value: bool, counts: &mut [u128], rng: &mut impl Rng) {
        if self.work > 2 * super::BUDGETS.runs {
            return;
        }
        if !formula.parts().is_empty() {
            self.recount(formula, None, |counting| value_when(formula, counting) == value, counts, rng);
        } else if formula.holds(counts) != value
            && let Some((variable, sides)) = boundary::cross(formula, counts, rng, &mut self.work)
        {
            // Some way past the boundary, where that is still its side, later moves are less likely to undo it.
            let (near, far) = (sides[usize::from(value)], sides[usize::from(!value)]);
            let slack = rng.random_range(0..=near / 2 + 2);
            counts[variable] = if near > far { near + slack } else { near.saturating_sub(slack) };
            if formula.holds(counts) != value {
                counts[variable] = near;
            }
        }
    }
}
