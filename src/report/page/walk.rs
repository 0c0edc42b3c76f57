//! Looks for counts that give formulas the values wanted, by walking downhill on how far they are from that.

use std::cmp::Ordering::{Equal, Greater, Less};

use rustc_hash::FxHashSet;

use crate::limits;
use crate::network::{Condition, SpeciesId};
use crate::number;
use crate::spec::{Formula, Relation, Term};

/// About the terms that one walk may evaluate.
const WORK: usize = 400_000;

/// A part of a condition, and the value that it should have.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub condition: &'a Condition,
    pub formula: &'a Formula,
    pub value: bool,
}

/// How far something is from its goal, and the comparisons that would have to change.
#[derive(Default)]
struct Gap<'a> {
    distance: f64,
    unmet: Vec<Goal<'a>>,
}

impl<'a> Gap<'a> {
    /// To close so many of these gaps, the smallest.
    fn of_some(number: usize, mut gaps: Vec<Self>) -> Self {
        gaps.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let lacking = Self { distance: number.saturating_sub(gaps.len()) as f64, unmet: Vec::new() };
        gaps.into_iter().take(number).fold(lacking, |mut all, gap| {
            all.distance += gap.distance;
            all.unmet.extend(gap.unmet);
            all
        })
    }
}

pub(super) struct Walk {
    /// The share of its smaller side by which each comparison should hold.
    margin: f64,
    spent: usize,
}

impl Walk {
    pub fn new(margin: f64) -> Self {
        Self { margin, spent: 0 }
    }

    /// Changes the counts of the `free` species, and says whether the goals are then met.
    pub fn reach(&mut self, goals: &[Goal], counts: &mut [u64], free: &[SpeciesId]) -> bool {
        if self.spent > WORK {
            return false;
        }
        // One comparison at a time is cheap. The simplest go first, and each leaves alone what another has set.
        let mut unset: FxHashSet<SpeciesId> = free.iter().copied().collect();
        for _ in 0..2 {
            let mut unmet: Vec<_> =
                self.gap(goals, counts).unmet.into_iter().map(|goal| (goal, goal.species())).collect();
            unmet.sort_by_key(|(_, species)| species.len());
            for (goal, mut species) in unmet {
                species.retain(|species| unset.remove(species));
                self.descend(&[goal], counts, &species);
            }
        }
        self.descend(goals, counts, free)
    }

    /// Moves each count to a round number nearer `usual`, where the goals stay met.
    pub fn round(&mut self, goals: &[Goal], counts: &mut [u64], free: &[SpeciesId], usual: u64) {
        for species in free.iter().chain(free).map(|species| species.index()) {
            let found = counts[species];
            let round = (0..17)
                .flat_map(|power| [10, 15, 20, 30, 40, 50, 70].map(|digits| digits * 10u64.pow(power)));
            let mut nearer: Vec<_> =
                round.filter(|count| (found.min(usual)..=found.max(usual)).contains(count)).collect();
            nearer.sort_by_key(|count| count.abs_diff(usual));
            let keeps_goals = |&count: &u64| {
                counts[species] = count;
                count == found || self.spent <= WORK && self.gap(goals, counts).distance == 0.0
            };
            counts[species] = nearer.into_iter().find(keeps_goals).unwrap_or(found);
        }
    }

    /// Changes one count at a time, in steps of 1, 2, 5, 10, ..., while that helps.
    fn descend(&mut self, goals: &[Goal], counts: &mut [u64], free: &[SpeciesId]) -> bool {
        let mut least = self.gap(goals, counts).distance;
        loop {
            let before = least;
            for species in free.iter().map(|species| species.index()) {
                let (from, mut best) = (counts[species], counts[species]);
                let reach = 20.0 * (least + from as f64);
                let steps = (0..=18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
                let moves = steps
                    .take_while(|&step| step as f64 <= reach)
                    .flat_map(|step| [from + step, from.saturating_sub(step)]);
                for count in moves {
                    if least == 0.0 || self.spent > WORK {
                        break;
                    }
                    counts[species] = count.min(limits::CONSTANT);
                    let distance = self.gap(goals, counts).distance;
                    if distance < least {
                        (least, best) = (distance, counts[species]);
                    }
                }
                counts[species] = best;
            }
            if least == 0.0 || least == before {
                return least == 0.0;
            }
        }
    }

    fn gap<'a>(&mut self, goals: &[Goal<'a>], counts: &[u64]) -> Gap<'a> {
        let gap = |&goal: &Goal<'a>| {
            let counts: Vec<u128> =
                goal.condition.species.iter().map(|species| counts[species.index()].into()).collect();
            self.spent += counts.len() / 100;
            self.gap_of(goal, &counts)
        };
        Gap::of_some(goals.len(), goals.iter().map(gap).collect())
    }

    /// `counts` are those of the condition's variables.
    fn gap_of<'a>(&mut self, goal: Goal<'a>, counts: &[u128]) -> Gap<'a> {
        let Goal { formula, value, .. } = goal;
        let all = formula.parts().len();
        let at_least =
            |least: u64, value| if value { least as usize } else { (all + 1).saturating_sub(least as usize) };
        // So many parts must get the value of `wanted`, or with none, each change its own.
        let (number, wanted) = match formula {
            _ if all == 0 => return self.gap_of_comparison(goal, counts),
            Formula::Not(_) => (1, Some(!value)),
            Formula::And(_) => (if value { all } else { 1 }, Some(value)),
            Formula::Or(_) | Formula::Implies(_) => (if value { 1 } else { all }, Some(value)),
            Formula::AtLeast(least, _) => (at_least(*least, value), Some(value)),
            Formula::AtMost(most, _) => (at_least(most + 1, !value), Some(!value)),
            _ => (1, None),
        };
        let is_met = wanted.is_none() && formula.holds(counts) == value;
        let gap = |(index, part): (usize, &'a Formula)| {
            let is_premise = matches!(formula, Formula::Implies(_)) && index + 1 < all;
            let value = wanted.map_or_else(|| part.holds(counts) == is_met, |wanted| wanted != is_premise);
            self.gap_of(Goal { formula: part, value, ..goal }, counts)
        };
        Gap::of_some(if is_met { all } else { number }, formula.parts().iter().enumerate().map(gap).collect())
    }

    fn gap_of_comparison<'a>(&mut self, goal: Goal<'a>, counts: &[u128]) -> Gap<'a> {
        self.spent += 1 + goal.species().len();
        let is_met = goal.formula.holds(counts) == goal.value;
        let distance = match goal.formula {
            Formula::Compare(left, relation, right) => {
                self.shortfall(left, *relation, right, goal.value, counts)
            }
            _ if is_met => 0.0,
            Formula::Present(variable) => counts[variable.index()] as f64,
            Formula::Congruent(left, right, modulus) => {
                let turns = (left.value(counts) - right.value(counts)) / number::integer(*modulus);
                number::approximate(&(&turns - turns.round())).abs() * *modulus as f64
            }
            _ => 0.0,
        };
        let distance = distance.max(if is_met { 0.0 } else { 0.5 });
        Gap { distance, unmet: (distance > 0.0).then_some(goal).into_iter().collect() }
    }

    /// How far a comparison is from having this value by the margin; 0 or less if it has.
    fn shortfall(&self, left: &Term, relation: Relation, right: &Term, value: bool, counts: &[u128]) -> f64 {
        let (left, right) = (left.value(counts), right.value(counts));
        let lead = number::approximate(&(&left - &right));
        let smaller = number::approximate(&left).abs().min(number::approximate(&right).abs());
        let margin = self.margin * smaller.max(5.0);
        let is_one_sided = relation.admits(Less) != relation.admits(Greater);
        let ways = [(Greater, margin - lead), (Less, margin + lead), (Equal, lead.abs())].into_iter();
        let allowed =
            ways.filter(|&(order, _)| relation.admits(order) == value && (order != Equal || !is_one_sided));
        allowed.map(|(_, distance)| distance).fold(f64::INFINITY, f64::min)
    }
}

impl Goal<'_> {
    /// The species that a comparison names, as often as it does.
    fn species(&self) -> Vec<SpeciesId> {
        let (mut variables, mut pending) = match self.formula {
            Formula::Present(variable) => (vec![*variable], Vec::new()),
            Formula::Compare(left, _, right) | Formula::Congruent(left, right, _) => {
                (Vec::new(), vec![right, left])
            }
            _ => Default::default(),
        };
        while let Some(term) = pending.pop() {
            if let Term::Count(variable) = term {
                variables.push(*variable);
            }
            pending.extend(term.parts().iter().rev());
        }
        variables.into_iter().map(|variable| self.condition.species[variable.index()]).collect()
    }
}
