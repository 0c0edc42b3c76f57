//! The starts of each size.

use std::ops::RangeInclusive;

use crate::network::{Protocol, Start};

/// Every start that is not empty and has a number of input and fuel molecules in `sizes`, with that
/// number, smallest first. Whether `require` admits it is not asked.
pub(crate) fn every_start(
    protocol: &Protocol,
    sizes: RangeInclusive<u64>,
) -> impl Iterator<Item = (u64, Start)> {
    let species = protocol.startable();
    let fuel = u64::from(protocol.fuel.is_some());
    let least = fuel.max(protocol.context.is_empty().into()).max(*sizes.start());
    let most = if species.is_empty() { 0 } else { *sizes.end() };
    (least..=most).flat_map(move |size| {
        let species = species.clone();
        splits(size - fuel, species.len()).map(move |counts| {
            let count = |(&species, count)| (species, count + u64::from(protocol.fuel == Some(species)));
            (size, protocol.start_with(species.iter().zip(counts).map(count)))
        })
    })
}

/// About how many starts have at most `size` input and fuel molecules.
pub(crate) fn count_starts(protocol: &Protocol, size: u64) -> f64 {
    (1..=protocol.startable().len()).map(|kinds| 1.0 + size as f64 / kinds as f64).product()
}

/// The work of listing a start and handing it to a thread, whether or not it is admitted.
pub(crate) fn listing_work(start: &Start) -> u64 {
    200 + start.counts.len() as u64
}

/// Every way to write `total` as an ordered sum of `parts` counts, from all in the first to all in the last.
fn splits(total: u64, parts: usize) -> impl Iterator<Item = Vec<u64>> {
    let first = (0..parts).map(|part| if part == 0 { total } else { 0 }).collect();
    std::iter::successors(Some(first), |counts: &Vec<u64>| {
        let (&last, others) = counts.split_last()?;
        let giver = others.iter().rposition(|&count| count > 0)?;
        let mut next = counts.clone();
        next[others.len()] = 0;
        next[giver] -= 1;
        next[giver + 1] = last + 1;
        Some(next)
    })
}
