//! The mass-action equations of a network, and their Jacobian.

use ivp::prelude::{FirstOrderSystem, Matrix};

use crate::analysis::simulate::kinetics::out_of_range;
use crate::diagnostic::Result;
use crate::network::{Network, ReactionId, SpeciesId};

/// One reaction, over the variables of a [`System`].
struct Term {
    id: ReactionId,
    constant: f64,
    reactants: Vec<(usize, u64)>,
    change: Vec<(usize, f64)>,
}

/// The equations of the species that can ever be present. The others stay out, and so stay at exactly 0:
/// a solver's rounding error would be enough to seed one that copies itself.
pub(super) struct System {
    /// The species of each variable.
    pub species: Vec<SpeciesId>,
    terms: Vec<Term>,
}

impl System {
    pub fn new(network: &Network, constants: &[f64], start: &[f64]) -> Result<Self> {
        let mut users = vec![Vec::new(); start.len()];
        let mut lacking = vec![0; constants.len()];
        let mut ready = Vec::new();
        for id in network.reaction_ids() {
            let reactants = &network.reaction(id).reactants;
            reactants.iter().for_each(|(species, _)| users[species.index()].push(id));
            lacking[id.index()] = reactants.len();
            ready.extend(reactants.is_empty().then_some(id));
        }
        let mut arriving: Vec<_> =
            network.species_ids().filter(|species| start[species.index()] > 0.0).collect();
        let (mut species, mut variable, mut live) = (Vec::new(), vec![None; start.len()], Vec::new());
        while !(arriving.is_empty() && ready.is_empty()) {
            for new in arriving.drain(..) {
                variable[new.index()].get_or_insert_with(|| {
                    for &id in &users[new.index()] {
                        lacking[id.index()] -= 1;
                        ready.extend((lacking[id.index()] == 0).then_some(id));
                    }
                    species.push(new);
                    species.len() - 1
                });
            }
            arriving
                .extend(ready.iter().flat_map(|&id| &network.reaction(id).products).map(|product| product.0));
            live.append(&mut ready);
        }
        let term = |id: ReactionId| {
            let (reaction, constant) = (network.reaction(id), constants[id.index()]);
            let reactants =
                reaction.reactants.iter().filter_map(|&(id, need)| Some((variable[id.index()]?, need)));
            let change = reaction
                .change()
                .into_iter()
                .filter_map(|(id, step)| Some((variable[id.index()]?, step as f64)));
            Term { id, constant, reactants: reactants.collect(), change: change.collect() }
        };
        let system = Self {
            species,
            terms: live.into_iter().map(term).filter(|term| !term.change.is_empty()).collect(),
        };
        let amounts = system.variables(start);
        match system.terms.iter().find(|term| !term.rate(&amounts).is_finite()) {
            Some(term) => Err(out_of_range(network, term.id, "large").into()),
            None => Ok(system),
        }
    }

    /// The variables, given an amount for each species.
    pub fn variables(&self, amounts: &[f64]) -> Vec<f64> {
        self.species.iter().map(|species| amounts[species.index()]).collect()
    }

    /// About the operations that one derivative takes.
    pub fn size(&self) -> usize {
        self.terms.iter().map(|term| term.reactants.len() + term.change.len()).sum()
    }
}

/// An amount that a step has left a hair below 0 counts as 0, or two such would drive each other down.
fn power(amount: f64, exponent: u64) -> f64 {
    let amount = if amount < 0.0 { 0.0 } else { amount };
    match exponent {
        0 => 1.0,
        1 => amount,
        2 => amount * amount,
        _ => amount.powf(exponent as f64),
    }
}

impl Term {
    fn rate(&self, amounts: &[f64]) -> f64 {
        self.constant * self.reactants.iter().map(|&(at, need)| power(amounts[at], need)).product::<f64>()
    }

    /// The derivative of the rate by one of its reactants.
    fn slope(&self, by: usize, amounts: &[f64]) -> f64 {
        let factor = |&(at, need): &(usize, u64)| {
            if at == by { need as f64 * power(amounts[at], need - 1) } else { power(amounts[at], need) }
        };
        if amounts[by] < 0.0 {
            0.0
        } else {
            self.constant * self.reactants.iter().map(factor).product::<f64>()
        }
    }
}

impl FirstOrderSystem for System {
    fn derivative(&self, _time: f64, amounts: &[f64], derivative: &mut [f64]) {
        derivative.fill(0.0);
        for term in &self.terms {
            let rate = term.rate(amounts);
            term.change.iter().for_each(|&(at, step)| derivative[at] += step * rate);
        }
    }

    fn jac(&self, _time: f64, amounts: &[f64], jacobian: &mut Matrix) {
        jacobian.fill(0.0);
        for term in &self.terms {
            for &(by, _) in &term.reactants {
                let slope = term.slope(by, amounts);
                term.change.iter().for_each(|&(at, step)| jacobian[(at, by)] += step * slope);
            }
        }
    }
}
