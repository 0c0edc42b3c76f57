//! Lays out a graph in rows from the top down, after Sugiyama: rows by longest path, then an order
//! within each row that crosses few edges, then positions near each node's neighbours.

const GAP: f64 = 14.0;
const SWEEPS: usize = 24;

pub(super) type Point = (f64, f64);

pub(super) struct Layout {
    /// Each node's centre: its distance from the left, and its row.
    pub centres: Vec<Point>,
    /// The points that each edge passes, from the top down, both ends included.
    pub routes: Vec<Vec<Point>>,
    pub width: f64,
    pub rows: usize,
}

/// A node, or a place where an edge passes through a row.
#[derive(Default)]
struct Slot {
    width: f64,
    row: usize,
    x: f64,
    above: Vec<usize>,
    below: Vec<usize>,
}

/// Each edge leads from a lower index to a higher one, and so downwards. The first `pinned` nodes have
/// no edge from above, and stay in the top row.
pub(super) fn lay_out(widths: &[f64], edges: &[(usize, usize)], pinned: usize) -> Layout {
    let row_of = assign_rows(widths.len(), edges, pinned);
    let mut slots: Vec<Slot> =
        widths.iter().zip(&row_of).map(|(&width, &row)| Slot { width, row, ..Slot::default() }).collect();
    let mut chains = Vec::new();
    for &(from, to) in edges {
        let passes = slots.len();
        slots.extend((row_of[from] + 1..row_of[to]).map(|row| Slot { row, ..Slot::default() }));
        let chain: Vec<usize> = [from].into_iter().chain(passes..slots.len()).chain([to]).collect();
        for pair in chain.windows(2) {
            slots[pair[0]].below.push(pair[1]);
            slots[pair[1]].above.push(pair[0]);
        }
        chains.push(chain);
    }
    let mut rows = vec![Vec::new(); row_of.iter().max().map_or(0, |last| last + 1)];
    slots.iter().enumerate().for_each(|(index, slot)| rows[slot.row].push(index));
    let rows = untangle(&mut slots, rows);
    for sweep in 0..2 * SWEEPS {
        for index in 0..rows.len() {
            place(&mut slots, &rows[if sweep % 2 == 0 { index } else { rows.len() - 1 - index }]);
        }
    }
    let left = slots.iter().map(|slot| slot.x - slot.width / 2.0).fold(f64::INFINITY, f64::min) - GAP;
    let point = |index: usize| (slots[index].x - left, slots[index].row as f64);
    Layout {
        centres: (0..widths.len()).map(point).collect(),
        routes: chains.into_iter().map(|chain| chain.into_iter().map(point).collect()).collect(),
        width: slots.iter().map(|slot| slot.x + slot.width / 2.0 - left).fold(0.0, f64::max) + GAP,
        rows: rows.len(),
    }
}

fn assign_rows(nodes: usize, edges: &[(usize, usize)], pinned: usize) -> Vec<usize> {
    let mut rows = vec![0; nodes];
    for node in 0..nodes {
        rows[node] =
            edges.iter().filter(|edge| edge.1 == node).map(|edge| rows[edge.0] + 1).max().unwrap_or(0);
    }
    // A node with more edges down than up shortens them by sinking.
    for node in (pinned..nodes).rev() {
        let below: Vec<_> = edges.iter().filter(|edge| edge.0 == node).map(|edge| rows[edge.1] - 1).collect();
        if below.len() > edges.iter().filter(|edge| edge.1 == node).count() {
            rows[node] = below.into_iter().fold(usize::MAX, usize::min);
        }
    }
    rows
}

fn mean_x<'a>(slots: &[Slot], neighbours: impl Iterator<Item = &'a usize>) -> Option<f64> {
    let (sum, count) =
        neighbours.fold((0.0, 0.0), |(sum, count), &index| (sum + slots[index].x, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Sorts each row by where its neighbours are, down and up in turn, and keeps the best order seen.
fn untangle(slots: &mut [Slot], mut rows: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let number = |slots: &mut [Slot], row: &[usize]| {
        row.iter()
            .enumerate()
            .for_each(|(place, &index)| slots[index].x = place as f64 - row.len() as f64 / 2.0);
    };
    rows.iter().for_each(|row| number(slots, row));
    let mut best = (usize::MAX, Vec::new());
    for sweep in 0..SWEEPS {
        let (is_down, count) = (sweep % 2 == 0, rows.len());
        for index in 0..count {
            let row = &mut rows[if is_down { index } else { count - 1 - index }];
            let pull = |&index: &usize| {
                let Slot { above, below, x, .. } = &slots[index];
                mean_x(slots, if is_down { above } else { below }.iter()).unwrap_or(*x)
            };
            row.sort_by(|a, b| pull(a).total_cmp(&pull(b)));
            number(slots, row);
        }
        let crossings = rows.iter().map(|row| crossings_below(slots, row)).sum();
        if crossings < best.0 {
            best = (crossings, rows.clone());
        }
    }
    best.1
}

fn crossings_below(slots: &[Slot], row: &[usize]) -> usize {
    let ends = |&index: &usize| slots[index].below.iter().map(move |&below| (slots[index].x, slots[below].x));
    let edges: Vec<Point> = row.iter().flat_map(ends).collect();
    edges.iter().map(|a| edges.iter().filter(|b| a.0 < b.0 && a.1 > b.1).count()).sum()
}

/// Moves a row's slots as near to their neighbours as their order and widths allow, by least squares:
/// slots that would overlap move as one block.
fn place(slots: &mut [Slot], row: &[usize]) {
    let mut offsets = Vec::new();
    let mut blocks: Vec<(f64, usize)> = Vec::new();
    let mut edge = 0.0;
    for &index in row {
        let slot = &slots[index];
        let offset = edge + slot.width / 2.0;
        edge += slot.width + GAP;
        offsets.push(offset);
        let mut block = (mean_x(slots, slot.above.iter().chain(&slot.below)).unwrap_or(slot.x) - offset, 1);
        while let Some(left) = blocks.pop_if(|left| left.0 / left.1 as f64 > block.0 / block.1 as f64) {
            block = (left.0 + block.0, left.1 + block.1);
        }
        blocks.push(block);
    }
    let shifts = blocks.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
    row.iter().zip(offsets).zip(shifts).for_each(|((&index, offset), shift)| slots[index].x = offset + shift);
}
