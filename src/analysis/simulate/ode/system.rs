//! The mass-action equations of a network, and their Jacobian.

use std::collections::VecDeque;

use ivp::prelude::{FirstOrderSystem, Matrix};

use crate::analysis::simulate::kinetics::{out_of_range, rate_constants};
use crate::diagnostic::Result;
use crate::network::{Network, ReactionId, Setup};

/// One reaction, over the variables of a [`System`].
struct Term {
    constant: f64,
    reactants: Vec<(usize, u64)>,
    change: Vec<(usize, f64)>,
}

/// The equations of the species that can ever be present. The others stay out, and so stay at exactly 0:
/// a solver's rounding error would be enough to seed one that copies itself.
pub(super) struct System {
    /// Each species' variable, which is a concentration.
    variable: Vec<Option<usize>>,
    /// The amount of a species whose variable is 1.
    volume: f64,
    terms: Vec<Term>,
    pub start: Vec<f64>,
}

/// The variable of each species that can ever be present, numbered in order of appearance, and the
/// reactions that can ever fire.
fn reachable(network: &Network, start: &[f64]) -> (Vec<Option<usize>>, Vec<ReactionId>) {
    let mut users = vec![Vec::new(); start.len()];
    for id in network.reaction_ids() {
        network.reaction(id).reactants.iter().for_each(|(species, _)| users[species.index()].push(id));
    }
    let products = |id: ReactionId| network.reaction(id).products.iter().map(|(species, _)| species.index());
    let mut lacking: Vec<_> = network.reactions.iter().map(|reaction| reaction.reactants.len()).collect();
    let mut live: Vec<_> = network.reaction_ids().filter(|id| lacking[id.index()] == 0).collect();
    let present = (0..start.len()).filter(|&species| start[species] > 0.0);
    let mut arriving: VecDeque<_> = present.chain(live.iter().copied().flat_map(products)).collect();
    let (mut variable, mut numbers) = (vec![None; start.len()], 0..);
    while let Some(species) = arriving.pop_front() {
        if variable[species].is_some() {
            continue;
        }
        variable[species] = numbers.next();
        for &id in &users[species] {
            lacking[id.index()] -= 1;
            if lacking[id.index()] == 0 {
                live.push(id);
                arriving.extend(products(id));
            }
        }
    }
    (variable, live)
}

impl System {
    pub fn new(network: &Network, setup: &Setup) -> Result<Self> {
        let (amounts, volume) = match setup {
            Setup::Tube(tube) => (tube.concentrations(), 1.0),
            Setup::Counts(start) => {
                (start.counts.iter().map(|&count| count as f64).collect(), start.volume())
            }
        };
        let (variable, live) = reachable(network, &amounts);
        let mut start = vec![0.0; variable.iter().flatten().count()];
        for (variable, amount) in variable.iter().zip(amounts) {
            variable.inspect(|&at| start[at] = amount / volume);
        }
        let (constants, mut terms) = (rate_constants(network, setup), Vec::new());
        for id in live {
            let reaction = network.reaction(id);
            let reactants =
                reaction.reactants.iter().filter_map(|&(id, need)| Some((variable[id.index()]?, need)));
            let change = reaction
                .change()
                .into_iter()
                .filter_map(|(id, step)| Some((variable[id.index()]?, step as f64)));
            let term = Term {
                constant: constants[id.index()],
                reactants: reactants.collect(),
                change: change.collect(),
            };
            if term.change.iter().any(|(_, step)| !(step * term.rate(&start)).is_finite()) {
                return Err(out_of_range(network, id, "large").into());
            }
            terms.push(term);
        }
        Ok(Self { variable, volume, terms, start })
    }

    /// The amount of each species, never below 0.
    pub fn amounts(&self, variables: &[f64]) -> Vec<f64> {
        let amount = |variable: &Option<usize>| {
            variable.map(|at| variables[at] * self.volume).filter(|&amount| amount > 0.0)
        };
        self.variable.iter().map(|variable| amount(variable).unwrap_or(0.0)).collect()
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
