//! What a cycle of reactions is sure to hold once a step has put something back into it.
//!
//! In a chain of halvings whose top step returns a part to the bottom, the equation has solutions that
//! go round once too often. Weigh the cycle's species so that no other step lowers the sum. Then after
//! that step has fired, the sum is at least what it put back, plus what earlier refills had left there.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::arithmetic::{Claim, Linear};
use super::lattice::Kind;
use super::lemmas::{Stretch, Trap};
use super::smt::{Question, Session, Trouble};
use super::structure::Structure;
use crate::network::Protocol;

/// Steps and species that the search for refills may visit.
const WORK: usize = 1_000_000;

/// In a run from a start, once `step` has fired the trap's sum is never below its level.
pub(super) struct Refill {
    step: usize,
    trap: Trap,
    /// The steps that may fire before `step` ever has.
    earlier: Vec<bool>,
}

impl Refill {
    pub fn claim(&self, run: &Stretch) -> Claim {
        run.fired[self.step].positive().implies(self.trap.reached(&run.to))
    }

    /// The least that `weights` give to what is left beside `step`'s reactants, whenever it fires.
    fn leaves(&self, step: usize, weights: &Trap, structure: &Structure) -> BigInt {
        if self.earlier[step] {
            return BigInt::zero();
        }
        let spare = &self.trap.level - self.trap.weigh(&structure.steps[step].reactants);
        let scaled = |(species, own): (&usize, &BigInt)| {
            weights.weights.get(species).map_or(BigInt::zero(), |weight| (&spare * weight).div_ceil(own))
        };
        self.trap.weights.iter().map(scaled).min().unwrap_or_default().max(BigInt::zero())
    }
}

/// The refills of the steps that take a single species and lie on a cycle.
pub(super) fn find(
    protocol: &Protocol,
    structure: &Structure,
    session: &mut Session<'_>,
) -> Result<Vec<Refill>, Trouble> {
    let at_start =
        protocol.startable().into_iter().chain(protocol.context.iter().map(|&(species, _)| species));
    let at_start: Vec<_> = at_start.map(|species| species.index()).collect();
    let mut cycling = vec![true; structure.steps.len()];
    structure.strike_exhausting(&mut cycling);
    let takes_several = |step: usize| matches!(structure.steps[step].reactants[..], [(_, 2..)]);
    let candidates = (0..cycling.len()).filter(|&step| cycling[step] && takes_several(step));
    let affordable = WORK / (structure.steps.len() + structure.species().len() + 1);
    let mut candidates: Vec<_> =
        candidates.take(affordable).map(|step| (step, fire_without(step, &at_start, structure))).collect();
    candidates.sort_by_cached_key(|(_, earlier)| earlier.iter().filter(|&&fires| fires).count());
    let mut refills: Vec<Refill> = Vec::new();
    for (step, earlier) in candidates {
        let Some(mut trap) = conserved_weights(step, &cycle(step, &earlier, structure), structure, session)?
        else {
            continue;
        };
        let left = refills.iter().map(|refill| refill.leaves(step, &trap, structure)).max();
        trap.level += left.unwrap_or_default();
        refills.push(Refill { step, trap, earlier });
    }
    Ok(refills)
}

/// The steps that may fire in a run in which `barred` does not, going by presence alone.
fn fire_without(barred: usize, at_start: &[usize], structure: &Structure) -> Vec<bool> {
    let steps = &structure.steps;
    let mut lacking: Vec<_> = steps.iter().map(|step| step.reactants.len()).collect();
    lacking[barred] += 1;
    let products = |step: usize| steps[step].products.iter().map(|&(species, _)| species);
    let spontaneous = (0..steps.len()).filter(|&step| lacking[step] == 0).flat_map(products);
    let mut arriving: Vec<_> = spontaneous.chain(at_start.iter().copied()).collect();
    let mut present = vec![false; structure.species().len()];
    while let Some(species) = arriving.pop() {
        if !std::mem::replace(&mut present[species], true) {
            for &step in &structure.as_reactant[species] {
                lacking[step] -= 1;
                if lacking[step] == 0 {
                    arriving.extend(products(step));
                }
            }
        }
    }
    lacking.into_iter().map(|count| count == 0).collect()
}

/// The species on the ways from `step`'s products back to its reactant. The ways lead through earlier
/// steps, and through the splitting of a product one molecule at a time.
fn cycle(step: usize, earlier: &[bool], structure: &Structure) -> BTreeSet<usize> {
    let steps = &structure.steps;
    let species = |side: &[(usize, u64)]| side.iter().map(|&(species, _)| species).collect::<Vec<_>>();
    let splits = |other: usize| matches!(steps[other].reactants[..], [(_, 1)]);
    let mut passable = earlier.to_vec();
    closure(species(&steps[step].products), |product| {
        let splitters = structure.as_reactant[product].iter().filter(|&&other| splits(other));
        splitters
            .inspect(|&&other| passable[other] = true)
            .flat_map(|&other| species(&steps[other].products))
            .collect()
    });
    let downstream = closure(species(&steps[step].products), |from| {
        structure
            .moving(from, -1)
            .filter(|&other| passable[other])
            .flat_map(|other| species(&steps[other].products))
            .collect()
    });
    let reactant =
        species(&steps[step].reactants).into_iter().filter(|reactant| downstream.contains(reactant));
    closure(reactant.collect(), |to| {
        let sources = structure
            .moving(to, 1)
            .filter(|&other| passable[other])
            .flat_map(|other| species(&steps[other].reactants));
        sources.filter(|source| downstream.contains(source)).collect()
    })
}

fn closure(mut unvisited: Vec<usize>, mut neighbours: impl FnMut(usize) -> Vec<usize>) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    while let Some(species) = unvisited.pop() {
        if found.insert(species) {
            unvisited.extend(neighbours(species));
        }
    }
    found
}

/// Weights on `cycle` that every other step which uses up one of its species conserves, with what
/// `step` puts back for a level.
fn conserved_weights(
    step: usize,
    cycle: &BTreeSet<usize>,
    structure: &Structure,
    session: &mut Session<'_>,
) -> Result<Option<Trap>, Trouble> {
    let consumers: BTreeSet<_> = cycle.iter().flat_map(|&species| structure.moving(species, -1)).collect();
    // With many more conditions than weights, there is little hope and much work.
    if cycle.is_empty() || consumers.len() > 2 * cycle.len() {
        return Ok(None);
    }
    let mut question = Question::default();
    let mut weights = vec![Linear::default(); structure.species().len()];
    cycle.iter().for_each(|&species| weights[species] = question.natural(Kind::Firings));
    let change = |other: usize| Linear::combination(&weights, structure.steps[other].change.iter().copied());
    question.equations.cells.push(consumers.into_iter().filter(|&other| other != step).map(change).collect());
    let put_back = Linear::combination(&weights, structure.steps[step].products.iter().copied());
    question.assert(put_back.positive());
    let Some(model) = session.open(question).solve()? else { return Ok(None) };
    let weights = cycle.iter().map(|&species| (species, weights[species].value(&model)));
    let weights = weights.filter(|(_, weight)| weight.is_positive()).collect();
    Ok(Some(Trap { weights, level: put_back.value(&model) }))
}
