//! Small moduli in unary: a species for each residue, any two of which merge into their sum.
//!
//! Merging keeps the total modulo `m`, and ends with one molecule at most.

use crate::construct::circuit::{Circuit, Leftover};
use crate::construct::draft::{Draft, StageId};
use crate::construct::names::Label;
use crate::construct::wire::Wire;
use crate::network::Order;
use crate::predicate::{Atom, Sum};

/// Past this modulus the `m²/2` reactions cost more than a ring.
pub(super) const LARGEST: i128 = 5;

/// A whole decider for a congruence over inputs. The fuel is residue 0, so exactly one molecule is
/// left, and it votes.
pub(super) fn decider(inputs: usize, sum: &Sum, modulus: i128, vote: bool) -> Draft {
    let mut draft = Draft::new(inputs, Order::Linear);
    let label = |residue| Label::from("R").at(residue);
    let residues: Vec<_> = (0..modulus)
        .map(|residue| draft.voter(label(residue), ((residue + sum.constant) % modulus == 0) == vote))
        .collect();
    let ignitions: Vec<_> =
        draft.inputs().map(|input| draft.react(StageId::IGNITION, &[input], &[])).collect();
    for &(atom, factor) in &sum.terms {
        if let Atom::Input(input) = atom {
            draft.produce(ignitions[input.0 as usize], residues[factor as usize], 1);
        }
    }
    draft.react(StageId::IGNITION, &[draft.fuel()], &[residues[0]]);
    let stage = draft.stage("add");
    for (u, v) in crate::construct::pairs(residues.len()) {
        draft.react(stage, &[residues[u], residues[v]], &[residues[(u + v) % residues.len()]]);
    }
    draft
}

/// A cell for a wire whose coefficients are residues. Residue 0 is no molecule at all, so the
/// others are the defects.
pub(super) fn cell(circuit: &mut Circuit, wire: &Wire, modulus: i128) -> Vec<Leftover> {
    let part = circuit.draft.part();
    let stage = circuit.draft.stage(part.label("add"));
    // Index `u` is residue `u + 1`.
    let species: Vec<_> =
        (1..modulus).map(|residue| circuit.draft.species(part.label("R").at(residue))).collect();
    let mut made: Vec<_> =
        (1..modulus).map(|residue| wire.map(|_, coefficient| i128::from(coefficient == residue))).collect();
    let mut used = vec![Wire::default(); species.len()];
    for (u, v) in crate::construct::pairs(species.len()) {
        let firings = Wire::firings(circuit.draft.react(stage, &[species[u], species[v]], &[]));
        for reactant in [u, v] {
            used[reactant] = &used[reactant] + &firings;
        }
        if let Some(product) = ((u + v + 2) % modulus as usize).checked_sub(1) {
            made[product] = &made[product] + &firings;
        }
    }
    let leftover = |(index, &species): (usize, _)| {
        circuit.feed(species, &made[index]);
        Leftover { wire: &made[index] - &used[index], species: Some(species), binary: true }
    };
    species.iter().enumerate().map(leftover).collect()
}
