//! The points where a construction can go more than one way, and the search for the cheapest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;

/// A kind of decision. Option 0 is the one that is usually cheapest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Question {
    /// Which polarity to build, and how to read it out.
    Top,
    /// Counting down, or halving and cancelling.
    Counter,
    /// Which of the most promising depths a halving chain gets.
    Depth,
    /// Whether to divide a sum or its complement.
    Mirror,
    /// Whether to test the two ends of a band on one chain.
    Band,
    /// Summing defects, or `min` and `max`.
    Connective,
    /// Which of a formula and its negation gives its 0 or 1.
    Side,
    /// A ring, unary residues, or coprime factors.
    Modulus,
    /// Which of the most promising units a congruence is multiplied by.
    Unit,
    /// Which defects share one cell before the readout.
    Gather,
}

/// One decision: its kind, and a number that tells its places in the formula apart.
type Site = (Question, u64);

/// An answer to every question, which a build consults and which remembers what it was asked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    everywhere: FxHashMap<Question, usize>,
    here: FxHashMap<Site, usize>,
    /// In place of the answers above: arbitrary ones, drawn from this seed.
    seed: Option<u64>,
    asked: Vec<(Site, usize)>,
}

impl Choices {
    /// Answers that pay no heed to cost, so that tests reach the candidates that rarely win.
    #[cfg(test)]
    pub fn arbitrary(seed: u64) -> Self {
        Self { seed: Some(seed), ..Self::default() }
    }

    /// A number below `options`, the same each time that the site is asked.
    pub fn pick(&mut self, question: Question, place: u64, options: usize) -> usize {
        use std::hash::BuildHasher;
        if options < 2 {
            return 0;
        }
        self.asked.push(((question, place), options));
        match self.seed {
            Some(seed) => {
                (rustc_hash::FxBuildHasher.hash_one((seed, question, place)) >> 8) as usize % options
            }
            None => self.answer((question, place)).min(options - 1),
        }
    }

    /// Whether the second of two options is taken.
    pub fn flips(&mut self, question: Question, place: u64) -> bool {
        self.pick(question, place, 2) == 1
    }

    fn answer(&self, site: Site) -> usize {
        self.here.get(&site).or(self.everywhere.get(&site.0)).copied().unwrap_or(0)
    }

    /// These answers with one changed, at one place or at all.
    fn with(&self, (question, place, option): Change) -> Self {
        let mut changed =
            Self { everywhere: self.everywhere.clone(), here: self.here.clone(), ..Self::default() };
        match place {
            Some(place) => changed.here.insert((question, place), option),
            None => changed.everywhere.insert(question, option),
        };
        changed
    }

    /// Every other answer to what was asked: for a question as a whole, or site by site.
    fn changes(&self, by_site: bool) -> Vec<Change> {
        let mut seen = FxHashSet::default();
        let others =
            self.asked.iter().filter(|(site, _)| site.0 != Question::Top).flat_map(|&(site, options)| {
                let current = self.answer(site);
                (0..options)
                    .filter(move |&option| option != current)
                    .map(move |option| (site.0, by_site.then_some(site.1), option))
            });
        others.filter(|&change| seen.insert(change)).collect()
    }
}

type Change = (Question, Option<u64>, usize);

/// Less is better: whether it has too many reactions, its cost, and its reactions.
pub(crate) type Score = (bool, u128, usize);

struct Candidate {
    choices: Choices,
    built: Option<(Score, Draft)>,
}

impl Candidate {
    fn score(&self) -> Score {
        self.built.as_ref().map_or((true, u128::MAX, usize::MAX), |built| built.0)
    }
}

/// The cheapest draft that a descent finds from each answer to [`Question::Top`]. It changes one
/// answer at a time, first for a question as a whole and then site by site, and keeps what helps.
/// Its budgets count the species built, so the result is the same on every machine.
pub(crate) fn cheapest(
    mut build: impl FnMut(&mut Choices) -> Option<(Score, Draft)>,
) -> Option<(Score, Draft)> {
    const BUDGETS: [(bool, usize); 2] = [(false, 300_000), (true, 3_000)];
    let mut attempt = |mut choices: Choices| Candidate { built: build(&mut choices), choices };
    let first = attempt(Choices::default());
    let tops = first
        .choices
        .asked
        .iter()
        .find(|(site, _)| site.0 == Question::Top)
        .map_or(1, |&(_, options)| options);
    let mut candidates = vec![first];
    candidates
        .extend((1..tops).map(|option| attempt(Choices::default().with((Question::Top, None, option)))));

    for (by_site, mut budget) in BUDGETS {
        candidates.sort_by_key(Candidate::score);
        for best in &mut candidates {
            let mut improved = true;
            while std::mem::take(&mut improved) {
                for change in best.choices.changes(by_site) {
                    let work = best.built.as_ref().map_or(budget, |(_, draft)| draft.species.len().max(1));
                    let Some(rest) = budget.checked_sub(work.max(1)) else { break };
                    budget = rest;
                    let other = attempt(best.choices.with(change));
                    if other.score() < best.score() {
                        (*best, improved) = (other, true);
                    }
                }
            }
        }
    }
    candidates.into_iter().min_by_key(Candidate::score)?.built
}
