//! The ways in which a run can fail, each as a question that every such run answers with a model.

use super::arithmetic::{Claim, Linear};
use super::goal;
use super::lattice::Kind;
use super::lemmas::Stretch;
use super::smt::Question;
use super::structure::Structure;
use crate::network::{Guarantee, Protocol};

/// The stretches of a failing run that a scenario speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// From the start to a late configuration.
    Approach,
    /// What fires for ever after that. It is no real stretch, but traps and siphons hold of it.
    Recurrence,
    /// From the late configuration to one that misses the goal.
    Lapse,
}

#[derive(Clone)]
pub(super) struct Scenario {
    pub question: Question,
    pub approach: Stretch,
    pub recurrence: Option<Stretch>,
    pub lapse: Option<Stretch>,
}

/// What is known of the runs that never halt and never finish.
pub(super) struct Endless {
    /// For each step, whether it may fire for ever in one.
    pub live: Vec<bool>,
    /// Whether each ends up touring a finite bottom component, as under strong fairness without growth.
    pub tours: bool,
}

impl Scenario {
    pub fn stretches(&self) -> impl Iterator<Item = (Part, &Stretch)> {
        let parts = [
            (Part::Approach, Some(&self.approach)),
            (Part::Recurrence, self.recurrence.as_ref()),
            (Part::Lapse, self.lapse.as_ref()),
        ];
        parts.into_iter().filter_map(|(part, stretch)| Some((part, stretch?)))
    }

    /// A run that halts and misses the goal.
    pub fn wrong_halt(protocol: &Protocol, structure: &Structure) -> Self {
        Self::halt(protocol, structure, |start, end, question| goal::met(protocol, start, end, question))
    }

    /// A run that halts with too few voters.
    pub fn faint_halt(protocol: &Protocol, structure: &Structure) -> Self {
        Self::halt(protocol, structure, |_, end, _| goal::amplified(protocol, end))
    }

    fn halt(
        protocol: &Protocol,
        structure: &Structure,
        promise: impl FnOnce(&[Linear], &[Linear], &mut Question) -> Claim,
    ) -> Self {
        let mut question = Question::default();
        let start = goal::any_start(protocol, &mut question);
        let most = structure.most_at_halt();
        let count = |most: &Option<u64>| {
            if *most == Some(0) { Linear::default() } else { question.natural(Kind::Kept) }
        };
        let end: Vec<_> = most.iter().map(count).collect();
        let kept = promise(&start, &end, &mut question);
        question.assert(!kept);
        structure.steps.iter().for_each(|step| question.assert(!step.applicable(&end)));
        let approach = stretch(structure, start, end, &mut question);
        Self { question, approach, recurrence: None, lapse: None }
    }

    /// A fair run that never halts and never finishes, seen at any configuration that is late enough.
    pub fn endless(protocol: &Protocol, structure: &Structure, known: &Endless) -> Self {
        let mut question = Question::default();
        let start = goal::any_start(protocol, &mut question);
        let late = configuration(structure, &mut question);
        let approach = stretch(structure, start, late.clone(), &mut question);

        let fired = firings(&known.live, &mut question);
        for effect in structure.effect(&fired) {
            question.assert(if known.tours { effect.zero() } else { effect.non_negative() });
        }
        let recurrence = Stretch { from: late.clone(), fired, to: late.clone() };
        question.assert(Linear::sum(&recurrence.fired).positive());
        assert_can_begin(structure, &recurrence, &mut question);
        assert_fair(structure, &late, &recurrence.fired, known.tours, &mut question);

        let lapse = (protocol.guarantee == Guarantee::Stable).then(|| {
            let wrong = configuration(structure, &mut question);
            let met = goal::met(protocol, &approach.from, &wrong, &mut question);
            question.assert(!met);
            let lapse = stretch(structure, late, wrong, &mut question);
            assert_can_begin(structure, &lapse, &mut question);
            if known.tours {
                assert_fair(structure, &lapse.to, &recurrence.fired, true, &mut question);
                for (once, for_ever) in lapse.fired.iter().zip(&recurrence.fired) {
                    question.assert(once.positive().implies(for_ever.positive()));
                }
            }
            lapse
        });
        Self { question, approach, recurrence: Some(recurrence), lapse }
    }

    /// How often each step fires in one round of the recurrence.
    pub fn recurring(&self) -> &[Linear] {
        self.recurrence.as_ref().map_or(&[], |recurrence| &recurrence.fired)
    }

    /// That one round of the recurrence leaves more molecules than it found.
    pub fn grows(&self, structure: &Structure) -> Claim {
        Linear::sum(&structure.effect(self.recurring())).positive()
    }

    pub fn with(&self, claim: Claim) -> Self {
        let mut narrower = self.clone();
        narrower.question.assert(claim);
        narrower
    }
}

/// A count for each step: any for those allowed, and 0 for the others.
pub(super) fn firings(allowed: &[bool], question: &mut Question) -> Vec<Linear> {
    allowed
        .iter()
        .map(|&allowed| if allowed { question.natural(Kind::Kept) } else { Linear::default() })
        .collect()
}

fn configuration(structure: &Structure, question: &mut Question) -> Vec<Linear> {
    structure.species().map(|_| question.natural(Kind::Kept)).collect()
}

/// The state equation `to = from + N f`.
fn stretch(structure: &Structure, from: Vec<Linear>, to: Vec<Linear>, question: &mut Question) -> Stretch {
    let mut fired = vec![Linear::default(); structure.steps.len()];
    structure.upstream_first.iter().for_each(|&step| fired[step] = question.natural(Kind::Firings));
    let effect = structure.effect(&fired);
    let balance = |&species: &usize| from[species].clone() + &effect[species] - &to[species];
    question.equations.cells.extend(structure.cells.iter().map(|cell| cell.iter().map(balance).collect()));
    Stretch { from, fired, to }
}

/// For each species, how often steps fire that move it in one direction. A long sum gets a name, since
/// every reaction of the species mentions it.
fn movement(structure: &Structure, fired: &[Linear], sign: i128, question: &mut Question) -> Vec<Linear> {
    let named = |species| {
        let sum = Linear::sum_at(fired, structure.moving(species, sign));
        if sum.terms.len() <= 2 {
            return sum;
        }
        let name = question.natural(Kind::Kept);
        question.assert((sum - &name).zero());
        name
    };
    structure.species().map(named).collect()
}

/// Some step fires first, and each reactant of a step that fires is there already or is made by another.
fn assert_can_begin(structure: &Structure, stretch: &Stretch, question: &mut Question) {
    let made = movement(structure, &stretch.fired, 1, question);
    let mut firsts = Vec::new();
    for (step, fired) in
        structure.steps.iter().zip(&stretch.fired).filter(|(_, fired)| !fired.terms.is_empty())
    {
        let supplied = |&(species, need): &(usize, u64)| {
            let by_others =
                if step.increases(species) { made[species].clone() - fired } else { made[species].clone() };
            Claim::any([stretch.from[species].at_least(need), by_others.positive()])
        };
        question.assert(fired.positive().implies(Claim::all(step.reactants.iter().map(supplied))));
        firsts.push(Claim::all([fired.positive(), step.applicable(&stretch.from)]));
    }
    question.assert(Linear::sum(&stretch.fired).positive().implies(Claim::Any(firsts)));
}

/// A step that is applicable in a late configuration fires for ever. Unless the run tours its
/// component, it is excused if a step that does fire for ever uses up one of its reactants.
fn assert_fair(
    structure: &Structure,
    late: &[Linear],
    recurring: &[Linear],
    tours: bool,
    question: &mut Question,
) {
    let excuses = (!tours).then(|| movement(structure, recurring, -1, question));
    for (step, fired) in structure.steps.iter().zip(recurring) {
        let excused = excuses
            .iter()
            .flat_map(|used| step.reactants.iter().map(|&(species, _)| used[species].positive()));
        question.assert(step.applicable(late).implies(Claim::any(excused.chain([fired.positive()]))));
    }
}
