//! The k-th largest of several values, from nothing but `min` and `max` of two.
//!
//! Over truth values these are `and` and `or`, and the k-th largest is `at_least(k, ...)`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extreme {
    Min,
    Max,
}

/// The `k`-th largest of `values`, for `k` from 1 to their number. It keeps the top `k` of each half
/// and merges them by Batcher's odd-even method, so it takes O(n log² k) steps, and is a balanced
/// tree for the largest and the smallest.
pub(crate) fn kth_largest<T>(k: usize, values: Vec<T>, mut combine: impl FnMut(Extreme, &T, &T) -> T) -> T {
    let count = values.len();
    // Near the bottom it is cheaper to select from that end.
    let (rank, front, back) = if 2 * k <= count + 1 {
        (k, Extreme::Max, Extreme::Min)
    } else {
        (count + 1 - k, Extreme::Min, Extreme::Max)
    };
    let mut plan = Plan { leaves: count, steps: Vec::new(), front, back };
    let result = plan.top(rank, 0..count)[rank - 1];

    let mut needed = vec![false; count + plan.steps.len()];
    needed[result] = true;
    for (index, &(_, a, b)) in plan.steps.iter().enumerate().rev() {
        if needed[count + index] {
            (needed[a], needed[b]) = (true, true);
        }
    }
    // Where each value that is needed stands in `values`.
    let mut place: Vec<usize> = (0..count).collect();
    let mut values = values;
    for (index, &(extreme, a, b)) in plan.steps.iter().enumerate() {
        place.push(values.len());
        if needed[count + index] {
            values.push(combine(extreme, &values[place[a]], &values[place[b]]));
        }
    }
    values.swap_remove(place[result])
}

/// Values by number: first the leaves, then one for each step.
struct Plan {
    leaves: usize,
    steps: Vec<(Extreme, usize, usize)>,
    front: Extreme,
    back: Extreme,
}

impl Plan {
    fn top(&mut self, k: usize, leaves: std::ops::Range<usize>) -> Vec<usize> {
        if leaves.len() == 1 {
            return vec![leaves.start];
        }
        let middle = leaves.start + leaves.len().div_ceil(2);
        let (left, right) = (self.top(k, leaves.start..middle), self.top(k, middle..leaves.end));
        let mut merged = self.merge(&left, &right);
        merged.truncate(k);
        merged
    }

    fn merge(&mut self, left: &[usize], right: &[usize]) -> Vec<usize> {
        match (left, right) {
            ([], sorted) | (sorted, []) => return sorted.to_vec(),
            (&[a], &[b]) => return self.order(a, b).to_vec(),
            _ => {}
        }
        let every_other =
            |list: &[usize], from: usize| list.iter().copied().skip(from).step_by(2).collect::<Vec<_>>();
        let even = self.merge(&every_other(left, 0), &every_other(right, 0));
        let odd = self.merge(&every_other(left, 1), &every_other(right, 1));
        let mut merged = vec![even[0]];
        for index in 0..odd.len().max(even.len() - 1) {
            match (odd.get(index), even.get(index + 1)) {
                (Some(&a), Some(&b)) => merged.extend(self.order(a, b)),
                (a, b) => merged.extend(a.or(b)),
            }
        }
        merged
    }

    fn order(&mut self, a: usize, b: usize) -> [usize; 2] {
        self.steps.extend([(self.front, a, b), (self.back, a, b)]);
        let end = self.leaves + self.steps.len();
        [end - 2, end - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A network of `min` and `max` that is right on zeros and ones is right on all numbers.
    #[test]
    fn selects_rightly_on_all_truth_values() {
        for count in 1..=10 {
            for bits in 0u32..1 << count {
                for k in 1..=count {
                    let values = (0..count).map(|bit| bits >> bit & 1 == 1).collect();
                    let selected =
                        kth_largest(
                            k,
                            values,
                            |extreme, &a, &b| if extreme == Extreme::Min { a && b } else { a || b },
                        );
                    assert_eq!(selected, bits.count_ones() as usize >= k, "{k} of {bits:b}");
                }
            }
        }
    }
}
