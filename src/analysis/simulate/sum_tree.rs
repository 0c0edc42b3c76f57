//! Weights that can be changed and drawn from in logarithmic time.

const FAN: usize = 8;

#[derive(Clone, Default)]
struct Node {
    weights: [f64; FAN],
    /// The sum of the weights before each one.
    before: [f64; FAN],
    is_stale: bool,
}

struct Level {
    nodes: Vec<Node>,
    stale: Vec<usize>,
}

impl Level {
    #[inline]
    fn set(&mut self, index: usize, weight: f64) {
        let node = &mut self.nodes[index / FAN];
        if node.weights[index % FAN] != weight {
            node.weights[index % FAN] = weight;
            if !std::mem::replace(&mut node.is_stale, true) {
                self.stale.push(index / FAN);
            }
        }
    }
}

/// A sum is always made anew from its parts, never adjusted, so rounding errors do not add up.
pub(super) struct SumTree {
    /// From the leaves to the root.
    levels: Vec<Level>,
    total: f64,
}

impl SumTree {
    /// All weights are 0.
    pub fn new(weights: usize) -> Self {
        let above = |&size: &usize| (size > 1).then(|| size.div_ceil(FAN));
        let sizes = std::iter::successors(Some(weights.div_ceil(FAN).max(1)), above);
        let levels = sizes.map(|size| Level { nodes: vec![Node::default(); size], stale: Vec::new() });
        Self { levels: levels.collect(), total: 0.0 }
    }

    #[inline]
    pub fn set(&mut self, index: usize, weight: f64) {
        self.levels[0].set(index, weight);
    }

    /// Brings the sums up to date, each one once however many of its weights were set.
    #[inline]
    pub fn total(&mut self) -> f64 {
        if !self.levels[0].stale.is_empty() {
            self.repair();
        }
        self.total
    }

    fn repair(&mut self) {
        let mut levels = &mut self.levels[..];
        while let Some((level, above)) = levels.split_first_mut() {
            while let Some(index) = level.stale.pop() {
                let node = &mut level.nodes[index];
                let mut sum = 0.0;
                for (before, weight) in node.before.iter_mut().zip(node.weights) {
                    *before = sum;
                    sum += weight;
                }
                node.is_stale = false;
                match above.first_mut() {
                    Some(parents) => parents.set(index, sum),
                    None => self.total = sum,
                }
            }
            levels = above;
        }
    }

    /// The index and the weight that span `target`, which lies below [`Self::total`]. `None` if
    /// rounding takes the target past the last weight of a node.
    #[inline]
    pub fn find(&self, mut target: f64) -> Option<(usize, f64)> {
        let (mut index, mut weight) = (0, 0.0);
        for level in self.levels.iter().rev() {
            let node = level.nodes.get(index)?;
            // A binary search without a branch to mispredict.
            let passed =
                |child: usize, step: usize| child + step * usize::from(node.before[child + step] <= target);
            let child = [FAN / 2, FAN / 4, FAN / 8].into_iter().fold(0, passed);
            target -= node.before[child];
            (index, weight) = (index * FAN + child, node.weights[child]);
        }
        (weight > 0.0).then_some((index, weight))
    }
}
