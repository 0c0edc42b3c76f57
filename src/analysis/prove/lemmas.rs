//! What every real stretch of a run satisfies beyond its equation, found when a model breaks it.
//!
//! A run read backwards is a run of the network with its arrows turned. So each lemma is written once
//! and used in both directions: a siphon is a trap backwards, and a first firing a last one.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::arithmetic::{Claim, Linear, Model};
use super::lattice::Kind;
use super::smt::{Question, Session, Trouble};
use super::structure::{Side, Structure};

/// Entries of the index that one model's new traps may touch, after the first trap.
const TRAP_WORK: usize = 50_000;

/// A stretch of a run: a configuration, how often each step fires, and the configuration after that.
#[derive(Clone)]
pub(super) struct Stretch {
    pub from: Vec<Linear>,
    pub fired: Vec<Linear>,
    pub to: Vec<Linear>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Direction {
    Forwards,
    Backwards,
}

/// Weights on some species, and a level. Once their weighted sum has reached the level it stays there,
/// unless a step fires that lowers the sum and whose own products weigh less than the level.
///
/// A trap in the usual sense has 1 for every weight and for the level.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Trap {
    pub weights: BTreeMap<usize, BigInt>,
    pub level: BigInt,
}

impl Trap {
    pub fn weigh(&self, side: &Side) -> BigInt {
        side.iter().filter_map(|(species, count)| Some(self.weights.get(species)? * count)).sum()
    }

    pub fn reached(&self, counts: &[Linear]) -> Claim {
        let weights = self.weights.iter().map(|(&species, weight)| (species, weight.clone()));
        Linear::combination(counts, weights).at_least(self.level.clone())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lemma {
    Trap(Direction, Trap),
    /// Just after a step last fired, its products were all there.
    LastFiring(Direction, usize),
}

/// A stretch and its network, read in one direction.
struct View<'a> {
    structure: &'a Structure,
    direction: Direction,
    origin: &'a [Linear],
    fired: &'a [Linear],
    end: &'a [Linear],
    takers: &'a [Vec<usize>],
    givers: &'a [Vec<usize>],
}

impl Stretch {
    fn view<'a>(&'a self, structure: &'a Structure, direction: Direction) -> View<'a> {
        let (origin, end, takers, givers) = match direction {
            Direction::Forwards => (&self.from, &self.to, &structure.as_reactant, &structure.as_product),
            Direction::Backwards => (&self.to, &self.from, &structure.as_product, &structure.as_reactant),
        };
        View { structure, direction, origin, fired: &self.fired, end, takers, givers }
    }

    /// The steps that fire in a model.
    pub fn used(&self, model: &Model) -> Vec<usize> {
        (0..self.fired.len()).filter(|&step| self.fired[step].value(model).is_positive()).collect()
    }

    pub fn state(&self, lemma: &Lemma, structure: &Structure, question: &mut Question) {
        let claim = match lemma {
            Lemma::Trap(direction, trap) => self.view(structure, *direction).trap(trap),
            Lemma::LastFiring(direction, step) => {
                self.view(structure, *direction).last_firing(*step, question)
            }
        };
        question.assert(claim);
    }

    /// Small traps and siphons that a model breaks. If it breaks any, there is one among them.
    pub fn broken_traps(&self, structure: &Structure, model: &Model) -> BTreeSet<Lemma> {
        let views =
            [Direction::Forwards, Direction::Backwards].map(|direction| self.view(structure, direction));
        views.iter().flat_map(|view| view.broken_traps(model)).collect()
    }

    /// A trap or siphon with weights that a model breaks, if there is one. Finding it takes a solver.
    pub fn broken_weighted_trap(
        &self,
        structure: &Structure,
        model: &Model,
        session: &mut Session<'_>,
    ) -> Result<Option<Lemma>, Trouble> {
        let (used, all) = (self.used(model), Vec::from_iter(0..self.fired.len()));
        for direction in [Direction::Forwards, Direction::Backwards] {
            let view = self.view(structure, direction);
            if let Some(for_used) = view.find_weights(model, &used, &used, session)? {
                let for_all = if all.len() > used.len() {
                    view.find_weights(model, &used, &all, session)?
                } else {
                    None
                };
                return Ok(Some(Lemma::Trap(direction, for_all.unwrap_or(for_used))));
            }
        }
        Ok(None)
    }

    /// The first and the last firing of each step that a model uses.
    pub fn firings(&self, model: &Model) -> impl Iterator<Item = Lemma> + use<> {
        let both = |step| [Direction::Forwards, Direction::Backwards].map(|way| Lemma::LastFiring(way, step));
        self.used(model).into_iter().flat_map(both)
    }
}

impl View<'_> {
    fn gives(&self, step: usize) -> &Side {
        let step = &self.structure.steps[step];
        if self.direction == Direction::Forwards { &step.products } else { &step.reactants }
    }

    fn takes(&self, step: usize) -> &Side {
        let step = &self.structure.steps[step];
        if self.direction == Direction::Forwards { &step.reactants } else { &step.products }
    }

    fn trap(&self, trap: &Trap) -> Claim {
        let touching =
            trap.weights.keys().flat_map(|&species| self.takers[species].iter().chain(&self.givers[species]));
        let (mut filling, mut draining) = (Linear::default(), Linear::default());
        for &step in BTreeSet::from_iter(touching) {
            let given = trap.weigh(self.gives(step));
            if given >= trap.level {
                filling = filling + &self.fired[step];
            } else if given < trap.weigh(self.takes(step)) {
                draining = draining + &self.fired[step];
            }
        }
        Claim::any([trap.reached(self.origin), filling.positive()])
            .implies(Claim::any([trap.reached(self.end), draining.positive()]))
    }

    /// A trap that no `counted` step drains, and that the model fills and yet ends below.
    fn find_weights(
        &self,
        model: &Model,
        used: &[usize],
        counted: &[usize],
        session: &mut Session<'_>,
    ) -> Result<Option<Trap>, Trouble> {
        let mut question = Question::default();
        let weights: Vec<_> = self.end.iter().map(|_| question.natural(Kind::Kept)).collect();
        let side = |side: &Side| Linear::combination(&weights, side.iter().copied());
        let [origin, end] = [self.origin, self.end].map(|counts| {
            Linear::combination(&weights, counts.iter().map(|count| count.value(model)).enumerate())
        });
        let below = question.natural(Kind::Kept);
        question.assert((end - &below).zero());
        let high = |sum: &Linear| (sum.clone() - &below).positive();
        let fillers: Vec<_> = used.iter().map(|&step| side(self.gives(step))).chain([origin]).collect();
        question.assert(Claim::any(fillers.iter().map(high)));
        let flows: Vec<_> =
            counted.iter().map(|&step| (side(self.takes(step)), side(self.gives(step)))).collect();
        for (taken, given) in &flows {
            question.assert(Claim::any([(given.clone() - taken).non_negative(), high(given)]));
        }
        let Some(found) = session.open(question).solve()? else { return Ok(None) };
        // The highest level that these weights allow gives the strongest lemma.
        let lowering = flows.iter().filter(|(taken, given)| given.value(&found) < taken.value(&found));
        let filled = fillers.iter().map(|sum| sum.value(&found)).max();
        let level = lowering.map(|(_, given)| given.value(&found)).chain(filled).min();
        let weights = weights.iter().map(|weight| weight.value(&found)).enumerate();
        let weights = weights.filter(|(_, weight)| weight.is_positive()).collect();
        Ok(level.map(|level| Trap { weights, level }))
    }

    fn last_firing(&self, step: usize, question: &mut Question) -> Claim {
        let mut claims = Vec::new();
        let mut later = vec![Linear::default(); self.fired.len()];
        for other in (0..later.len()).filter(|&other| other != step && self.fired[other] != Linear::default())
        {
            later[other] = question.natural(Kind::Kept);
            claims.push((self.fired[other].clone() - &later[other]).non_negative());
        }
        let mut needed = vec![0; self.end.len()];
        self.gives(step).iter().for_each(|&(species, count)| needed[species] = count);
        for ((end, effect), need) in self.end.iter().zip(self.structure.effect(&later)).zip(needed) {
            let then =
                if self.direction == Direction::Forwards { end.clone() - &effect } else { effect + end };
            claims.push(then.at_least(need));
        }
        self.fired[step].positive().implies(Claim::All(claims))
    }

    fn broken_traps(&self, model: &Model) -> Vec<Lemma> {
        let positive = |sums: &[Linear]| -> Vec<bool> {
            sums.iter().map(|sum| sum.value(model).is_positive()).collect()
        };
        let (used, marked_first) = (positive(self.fired), positive(self.origin));
        let empty: Vec<_> = positive(self.end).into_iter().map(|marked| !marked).collect();
        let for_used = self.largest_trap(empty, |step| used[step]);
        let for_all = self.largest_trap(for_used.clone(), |_| true);
        let ever_marked =
            |species: usize| marked_first[species] || self.givers[species].iter().any(|&step| used[step]);
        let (mut lemmas, mut work) = (Vec::new(), 0);
        for seed in self.structure.species().filter(|&species| for_used[species] && ever_marked(species)) {
            // A trap of the whole network gives a lemma without conditions.
            let set = self.grow(seed, if for_all[seed] { &for_all } else { &for_used });
            work += set
                .iter()
                .map(|&species| self.takers[species].len() + self.givers[species].len())
                .sum::<usize>();
            let weights = set.into_iter().map(|species| (species, BigInt::one())).collect();
            lemmas.push(Lemma::Trap(self.direction, Trap { weights, level: BigInt::one() }));
            if work > TRAP_WORK {
                break;
            }
        }
        lemmas
    }

    /// The largest subset that every counted step gives to if it takes from it.
    fn largest_trap(&self, mut set: Vec<bool>, counted: impl Fn(usize) -> bool) -> Vec<bool> {
        let steps = 0..self.fired.len();
        let mut gifts: Vec<_> = steps
            .clone()
            .map(|step| self.gives(step).iter().filter(|&&(species, _)| set[species]).count())
            .collect();
        let mut draining: Vec<_> = steps.filter(|&step| gifts[step] == 0).collect();
        while let Some(step) = draining.pop() {
            for &(species, _) in self.takes(step) {
                if counted(step) && std::mem::take(&mut set[species]) {
                    for &giver in &self.givers[species] {
                        gifts[giver] -= 1;
                        if gifts[giver] == 0 {
                            draining.push(giver);
                        }
                    }
                }
            }
        }
        set
    }

    /// A small trap around `seed`, inside a larger one.
    fn grow(&self, seed: usize, within: &[bool]) -> BTreeSet<usize> {
        let (mut set, mut unvisited) = (BTreeSet::from([seed]), vec![seed]);
        while let Some(species) = unvisited.pop() {
            for &step in &self.takers[species] {
                let gifts = || self.gives(step).iter().map(|&(gift, _)| gift).filter(|&gift| within[gift]);
                if gifts().all(|gift| !set.contains(&gift))
                    && let Some(gift) = gifts().min_by_key(|&gift| self.takers[gift].len())
                {
                    set.insert(gift);
                    unvisited.push(gift);
                }
            }
        }
        set
    }
}
