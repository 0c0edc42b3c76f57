//! Pitfalls: configurations from which no run finishes without a slow step.

use std::collections::BinaryHeap;

use super::graph::Graph;
use crate::analysis::explore::Id;

/// The least `s` for which some configuration is an s-pitfall.
///
/// Every configuration can finish by steps stronger than `s` exactly if every unfinished one can leave
/// its component by such steps. So each component is judged alone.
pub(super) fn least(graph: &Graph) -> Option<f64> {
    graph.unfinished_components().map(|members| bottleneck(graph, members)).reduce(f64::min)
}

/// The weakest step that some member cannot avoid on its way out. The set of members that can leave
/// grows by the strongest step into it, as in Prim's algorithm.
fn bottleneck(graph: &Graph, members: &[Id]) -> f64 {
    if let [only] = members {
        return graph.steps(*only).iter().map(|edge| edge.strength).fold(0.0, f64::max);
    }
    // Positive floats are ordered as their bits are.
    let mut offers = BinaryHeap::new();
    let mut inner = Vec::new();
    for (source, &id) in (0u32..).zip(members) {
        for edge in graph.steps(id) {
            match members.binary_search(&edge.target) {
                Ok(target) => inner.push((target as u32, source, edge.strength.to_bits())),
                Err(_) => offers.push((edge.strength.to_bits(), source)),
            }
        }
    }
    inner.sort_unstable();
    let (mut leaves, mut weakest) = (vec![false; members.len()], f64::INFINITY);
    while let Some((strength, member)) = offers.pop() {
        if !std::mem::replace(&mut leaves[member as usize], true) {
            weakest = weakest.min(f64::from_bits(strength));
            let arriving = inner[inner.partition_point(|edge| edge.0 < member)..].iter();
            offers.extend(arriving.take_while(|edge| edge.0 == member).map(|edge| (edge.2, edge.1)));
        }
    }
    weakest
}
