//! The decider for `a·x ≡ b (mod m)`.
//!
//! Every reaction keeps the sum of the indices modulo `m`, and the `L` merge into one.

use super::{Site, Size, Voters, pair_count};

#[derive(Clone, Debug)]
pub(super) struct Modulo {
    /// Each from 0 to `m - 1`, as the residue is.
    pub coefficients: Vec<(usize, i128)>,
    pub residue: i128,
    pub modulus: i128,
}

impl Modulo {
    pub fn size(&self, inputs: usize) -> Size {
        let voters = self.modulus.unsigned_abs();
        Size { reactions: pair_count(voters).saturating_add(inputs as u128 + 1), voters }
    }

    pub fn build(&self, site: &mut Site) -> Voters {
        let l: Vec<_> = (0..self.modulus).map(|u| site.draft.species(site.label("L").at(u))).collect();
        let waste = site.draft.species(site.label("Y"));
        site.ignite(&self.coefficients, |u| l[u as usize]);
        let stage = site.stage("merge");
        for (u, v) in crate::construct::pairs(l.len()) {
            site.draft.react(stage, &[l[u], l[v]], &[l[(u + v) % l.len()], waste]);
        }
        l.into_iter().zip(0..).map(|(species, u)| (species, u == self.residue)).collect()
    }
}
