//! The decider for `a·x < b`.
//!
//! Every reaction keeps the sum of all indices. The `L` merge into one, which holds that sum clamped
//! to `±s` and leaves the excess as `Y`. As `s > |b|`, clamping does not change its vote.

use super::{Site, Size, Voters, pair_count};

#[derive(Clone, Debug)]
pub(super) struct Threshold {
    pub coefficients: Vec<(usize, i128)>,
    pub bound: i128,
}

impl Threshold {
    /// `s`, the largest index of an `L`.
    pub fn span(&self) -> i128 {
        self.coefficients
            .iter()
            .map(|&(_, coefficient)| coefficient.abs())
            .fold(self.bound.abs() + 1, i128::max)
    }

    pub fn size(&self, inputs: usize) -> Size {
        let span = self.span().unsigned_abs();
        let voters = 2 * span + 1;
        Size { reactions: pair_count(voters).saturating_add(inputs as u128 + 2 + 4 * span), voters }
    }

    pub fn build(&self, site: &mut Site) -> Voters {
        let s = self.span();
        let leaders: Vec<_> = (-s..=s).map(|u| site.draft.species(site.label("L").at(u))).collect();
        let followers = [-1, 0, 1].map(|j| site.draft.species(site.label("Y").at(j)));
        let l = |u: i128| leaders[(u + s) as usize];
        let y = |j: i128| followers[(j + 1) as usize];
        site.ignite(&self.coefficients, l);
        let [cancel, merge, absorb] = ["cancel", "merge", "absorb"].map(|name| site.stage(name));
        let draft = &mut *site.draft;
        for (u, v) in (-s..=s).flat_map(|u| (u..=s).map(move |v| (u, v))) {
            let kept = (u + v).clamp(-s, s);
            let excess = u + v - kept;
            let rule = draft.react(if u * v < 0 { cancel } else { merge }, &[l(u), l(v)], &[l(kept)]);
            draft.produce(rule, y(excess.signum()), excess.unsigned_abs().max(1));
        }
        draft.react(cancel, &[y(-1), y(1)], &[y(0), y(0)]);
        for (u, j) in (-s..=s).flat_map(|u| [(u, -1), (u, 1)]).filter(|(u, j)| (u + j).abs() <= s) {
            draft.react(if u * j < 0 { cancel } else { absorb }, &[l(u), y(j)], &[l(u + j), y(0)]);
        }
        (-s..=s).map(|u| (l(u), u < self.bound)).collect()
    }
}
