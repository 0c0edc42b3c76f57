//! Counting down: whether a sum of inputs reaches `k`, in `ceil(log2 k)` reactions and with no leader.
//!
//! Take a halving chain in which a halving may also put lower molecules back. Say that `B_0` is
//! worth 1, and `B_(j+1)` twice `B_j` less what is put back when it is made. By induction, level `j`
//! fires for the first time when the sum reaches 1 plus the worths of levels 0 to `j`, and again
//! for each further worth of `B_(j+1)`. Plain halvings reach a power of two, and a few put-backs
//! bring that down to `k`.

use rustc_hash::FxHashMap;

use super::Builder;
use crate::construct::circuit::PutBack;
use crate::construct::wire::Wire;
use crate::predicate::{Atom, Sum};

/// Whether a threshold is a sum of inputs, none of them negative, against a positive constant.
pub(super) fn applies(sum: &Sum) -> bool {
    sum.constant < 0 && sum.terms.iter().all(|&(atom, factor)| factor > 0 && matches!(atom, Atom::Input(_)))
}

/// The put-backs found so far, by `k` and the lowest level that may make one.
#[derive(Default)]
pub(crate) struct Plans(FxHashMap<(i128, usize), Vec<PutBack>>);

impl Builder<'_> {
    /// A monotone wire that is positive exactly if the threshold holds.
    pub(super) fn count_down(&mut self, sum: &Sum) -> Wire {
        let k = -sum.constant;
        let counts = self.sum(&Sum { terms: sum.terms.clone(), constant: 0 });
        // One molecule of a heavy input is enough by itself.
        let heavy = counts.map(|_, factor| i128::from(factor >= k));
        let light = counts.map(|_, factor| if factor >= k { 0 } else { factor });
        if light.is_zero() {
            return heavy;
        }
        // An input may skip only levels that put nothing back, and the last but one always may.
        let depth = depth(k);
        let entry = (light.bits() as usize - 1).min(depth.saturating_sub(2));
        let mut levels = light.digits(entry as u32);
        levels.push(light.above(entry as u32));
        levels.resize(depth, Wire::default());
        let put_backs = self.plans.0.entry((k, entry)).or_insert_with(|| plan(k, entry));
        &self.circuit.chain("count", &levels, put_backs).carry + &heavy
    }
}

fn depth(k: i128) -> usize {
    (i128::BITS - (k - 1).leading_zeros()) as usize
}

/// Few put-backs, none made below level `lowest`, with which the top level first fires at `k`. An
/// early one is doubled by each level after it, so it can stand for a run of binary digits. More than
/// one early put-back would save a molecule now and then, but nests loops past what `crnc prove` sees through.
fn plan(k: i128, lowest: usize) -> Vec<PutBack> {
    let early =
        (lowest..depth(k).saturating_sub(2)).flat_map(|from| (0..=from).map(move |to| PutBack { from, to }));
    let plans = std::iter::once(None).chain(early.map(Some)).filter_map(|early| completed(k, early));
    plans.min_by_key(Vec::len).unwrap_or_default()
}

/// The `early` put-back, followed by those of the last level but one that make the total right.
fn completed(k: i128, early: Option<PutBack>) -> Option<Vec<PutBack>> {
    let depth = depth(k);
    let mut worths: smallvec::SmallVec<[i128; 64]> = smallvec::smallvec![1];
    for level in 0..depth - 1 {
        let returned: i128 =
            early.iter().filter(|put_back| put_back.from == level).map(|put_back| worths[put_back.to]).sum();
        worths.push(Some(2 * worths[level] - returned).filter(|&worth| worth > 0)?);
    }
    let mut excess = Some(1 + worths.iter().sum::<i128>() - k)
        .filter(|&excess| (0..worths[depth - 1]).contains(&excess))?;
    let mut put_backs = Vec::from_iter(early);
    for to in (0..depth - 1).rev() {
        while excess >= worths[to] && put_backs.len() <= 2 * depth {
            put_backs.push(PutBack { from: depth - 2, to });
            excess -= worths[to];
        }
    }
    (excess == 0).then_some(put_backs)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the top level fires, by running the chain.
    fn reaches_top(sum: u128, depth: usize, put_backs: &[PutBack]) -> bool {
        let mut counts = vec![0; depth + 1];
        counts[0] = sum;
        while let Some(level) = (0..depth).find(|&level| counts[level] >= 2) {
            let firings = counts[level] / 2;
            counts[level] %= 2;
            counts[level + 1] += firings;
            put_backs
                .iter()
                .filter(|put_back| put_back.from == level)
                .for_each(|put_back| counts[put_back.to] += firings);
        }
        counts[depth] > 0
    }

    #[test]
    fn a_plan_first_fires_at_its_constant() {
        for k in (2..1100).chain([999_983, 1_000_000_000, 999_999_999_999_999_999]) {
            let put_backs = plan(k, 0);
            assert!(!reaches_top(k as u128 - 1, depth(k), &put_backs), "{k}");
            assert!(reaches_top(k as u128, depth(k), &put_backs), "{k}");
        }
    }
}
