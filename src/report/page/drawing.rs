//! A drawing of the network: each species and reaction, or for a large one the flow between its stages.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::{Value, context};

use super::layout::{self, Point};
use super::{counted, reactions};
use crate::network::{Molecules, Protocol, SpeciesId};

/// Past this many arrows, single reactions cannot be followed.
const MOST_ARROWS: usize = 200;
const MOST_FLOWS: usize = 20;
const ROW: f64 = 54.0;
const NODE_HEIGHT: f64 = 22.0;
/// About the width of a letter.
const LETTER: f64 = 7.4;
const LONGEST_LABEL: usize = 40;

struct Node {
    label: String,
    /// Its class in the style sheet.
    kind: &'static str,
    tip: String,
}

struct Arrow {
    from: usize,
    to: usize,
    /// How many molecules, or species.
    count: u64,
    is_catalytic: bool,
}

/// Its nodes are in an order in which most arrows lead forward.
#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
    /// So many of the first nodes are in the start.
    sources: usize,
}

pub(super) fn draw(protocol: &Protocol) -> Value {
    let network = &protocol.network;
    let arrows: usize =
        network.reactions.iter().map(|reaction| reaction.reactants.len() + reaction.products.len()).sum();
    let is_detailed = arrows.max(network.species().len()).max(network.reactions.len()) <= MOST_ARROWS;
    if is_detailed { Graph::of_reactions(protocol) } else { Graph::of_stages(protocol) }.render(is_detailed)
}

impl Graph {
    fn add(&mut self, label: &str, kind: &'static str, tip: String) -> usize {
        let is_long = label.chars().nth(LONGEST_LABEL).is_some();
        let label = label.chars().take(LONGEST_LABEL).chain(is_long.then_some('…')).collect();
        self.nodes.push(Node { label, kind, tip });
        self.nodes.len() - 1
    }

    /// A species comes just before the first reaction, in the order of the policy, that needs it.
    fn of_reactions(protocol: &Protocol) -> Self {
        let network = &protocol.network;
        let mut graph = Self::default();
        let mut places = BTreeMap::new();
        let mut place = |graph: &mut Self, species: SpeciesId| {
            let (kind, role) = role(protocol, species);
            let name = network.name(species);
            *places.entry(species).or_insert_with(|| graph.add(name, kind, format!("{name}{role}")))
        };
        protocol.inputs.iter().chain(&protocol.fuel).for_each(|&species| _ = place(&mut graph, species));
        graph.sources = graph.nodes.len();
        let mut added = Vec::new();
        for id in reactions::stages(protocol).into_iter().flat_map(|stage| stage.targets) {
            let reaction = network.reaction(id);
            reaction.reactants.iter().for_each(|&(species, _)| _ = place(&mut graph, species));
            added.push((reaction, graph.add(&reaction.name, "reaction", network.show_reaction(id))));
        }
        network.species_ids().for_each(|species| _ = place(&mut graph, species));
        for (reaction, node) in added {
            let holds = |side: &Molecules, molecules| side.contains(&molecules);
            for &(species, count) in &reaction.reactants {
                let is_catalytic = holds(&reaction.products, (species, count));
                graph.arrows.push(Arrow { from: places[&species], to: node, count, is_catalytic });
            }
            for &(species, count) in
                reaction.products.iter().filter(|&&molecules| !holds(&reaction.reactants, molecules))
            {
                graph.arrows.push(Arrow { from: node, to: places[&species], count, is_catalytic: false });
            }
        }
        graph
    }

    /// An arrow stands for the species that one part makes, and that another is the next to need.
    fn of_stages(protocol: &Protocol) -> Self {
        let network = &protocol.network;
        let mut graph = Self::default();
        let mut makers = vec![BTreeSet::new(); network.species().len()];
        let mut users = makers.clone();
        let start: Vec<_> = protocol.inputs.iter().chain(&protocol.fuel).collect();
        if !start.is_empty() {
            let node = graph.add(
                &format!("the start: {} species", start.len()),
                "input",
                "The inputs and the fuel".into(),
            );
            start.iter().for_each(|species| _ = makers[species.index()].insert(node));
            graph.sources = 1;
        }
        for group in reactions::groups(protocol) {
            let size = counted(group.reactions().count() as u128, "reaction");
            let node = graph.add(&group.name, "stage", size);
            for reaction in group.reactions().map(|id| network.reaction(id)) {
                reaction.reactants.iter().for_each(|(species, _)| _ = users[species.index()].insert(node));
                let made = reaction.change().into_iter().filter(|&(_, change)| change > 0);
                made.for_each(|(species, _)| _ = makers[species.index()].insert(node));
            }
        }
        let mut flows = BTreeMap::new();
        let mut flow = |from: usize, to: usize| *flows.entry((from, to)).or_insert(0) += 1;
        for (makers, users) in makers.iter().zip(&users) {
            for &maker in makers {
                let next =
                    users.range(maker + 1..).next().or(users.first().filter(|_| !users.contains(&maker)));
                next.into_iter().for_each(|&user| flow(maker, user));
            }
        }
        for (voters, kind) in [(&protocol.yes, "yes"), (&protocol.no, "no")]
            .into_iter()
            .filter(|(voters, _)| !voters.is_empty())
        {
            let node =
                graph.add(&format!("{kind}: {} species", voters.len()), kind, format!("The {kind}-voters"));
            voters
                .iter()
                .filter_map(|voter| makers[voter.index()].last())
                .for_each(|&maker| flow(maker, node));
        }
        // Of many flows, each part keeps its largest in and its largest out; all would hide the shape.
        let largest = |touches: &dyn Fn(&(usize, usize)) -> bool| {
            flows
                .iter()
                .filter(|(ends, _)| touches(ends))
                .max_by_key(|(_, count)| **count)
                .map(|(&ends, &count)| (ends, count))
        };
        let kept = (0..graph.nodes.len())
            .flat_map(|node| [largest(&|ends| ends.1 == node), largest(&|ends| ends.0 == node)]);
        let kept = if flows.len() <= MOST_FLOWS { flows.clone() } else { kept.flatten().collect() };
        graph.arrows = kept
            .into_iter()
            .map(|((from, to), count)| Arrow { from, to, count, is_catalytic: false })
            .collect();
        graph
    }

    fn render(&self, is_detailed: bool) -> Value {
        let widths: Vec<f64> =
            self.nodes.iter().map(|node| 18.0 + LETTER * node.label.chars().count() as f64).collect();
        let edges: Vec<_> =
            self.arrows.iter().map(|arrow| (arrow.from.min(arrow.to), arrow.from.max(arrow.to))).collect();
        let mut layout = layout::lay_out(&widths, &edges, self.sources);
        attach(&mut layout.routes, &edges, &widths);
        // A wide, shallow graph gets taller rows, or its arrows would run level.
        let row_height = (layout.width / 2.0 / layout.rows as f64).clamp(ROW, 2.0 * ROW);
        let y = |row: f64| (row + 0.5) * row_height;
        let node = |((node, width), &(x, row)): ((&Node, &f64), &Point)| {
            context! {
                label => node.label.clone(), kind => node.kind, tip => node.tip.clone(),
                x => x.round() as i64, y => y(row) as i64, half => (width / 2.0).round() as i64,
            }
        };
        let arrow = |(arrow, route): (&Arrow, Vec<Point>)| {
            let mut points: Vec<Point> = route.into_iter().map(|(x, row)| (x, y(row))).collect();
            let last = points.len() - 1;
            points[0].1 += NODE_HEIGHT / 2.0;
            points[last].1 -= NODE_HEIGHT / 2.0;
            if arrow.from > arrow.to {
                points.reverse();
            }
            // A count stands on the stretch next to its reaction.
            let near = if self.nodes[arrow.to].kind == "reaction" { last - 1 } else { 0 };
            let (a, b) = (points[near], points[near + 1]);
            context! {
                path => curve(&points), is_catalytic => arrow.is_catalytic, count => arrow.count,
                x => a.0.midpoint(b.0).round() as i64, y => a.1.midpoint(b.1).round() as i64,
            }
        };
        context! {
            is_detailed,
            width => layout.width.ceil() as i64,
            height => (layout.rows as f64 * row_height) as i64,
            half_height => (NODE_HEIGHT / 2.0) as i64,
            nodes => self.nodes.iter().zip(&widths).zip(&layout.centres).map(node).collect::<Vec<_>>(),
            arrows => self.arrows.iter().zip(layout.routes).map(arrow).collect::<Vec<_>>(),
        }
    }
}

/// A species' class in the style sheet, and its role in words.
fn role(protocol: &Protocol, species: SpeciesId) -> (&'static str, &'static str) {
    match species {
        _ if protocol.yes.contains(&species) => ("yes", " votes yes"),
        _ if protocol.no.contains(&species) => ("no", " votes no"),
        _ if protocol.inputs.contains(&species) => ("input", " is an input"),
        _ if protocol.fuel == Some(species) => ("input", " is the fuel"),
        _ => ("species", ""),
    }
}

/// Spreads the ends of the routes along each node's top and bottom, in the order that they leave in.
fn attach(routes: &mut [Vec<Point>], edges: &[(usize, usize)], widths: &[f64]) {
    let mut sides: BTreeMap<(usize, bool), Vec<(f64, usize)>> = BTreeMap::new();
    for (index, (route, &(upper, lower))) in routes.iter().zip(edges).enumerate() {
        sides.entry((upper, true)).or_default().push((route[1].0, index));
        sides.entry((lower, false)).or_default().push((route[route.len() - 2].0, index));
    }
    for ((node, is_bottom), mut ends) in sides {
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let spacing = ((widths[node] - 6.0) / ends.len() as f64).min(14.0);
        for (place, &(_, index)) in ends.iter().enumerate() {
            let end = if is_bottom { 0 } else { routes[index].len() - 1 };
            routes[index][end].0 += spacing * (place as f64 - (ends.len() - 1) as f64 / 2.0);
        }
    }
}

/// A smooth SVG path through the points that starts and ends vertically, with room for an arrowhead.
fn curve(points: &[Point]) -> String {
    const HEAD: f64 = 7.0;
    let last = points.len() - 1;
    // How far a control point lies to the side: nowhere at an end or a turn, so that nothing overshoots.
    let lean = |index: usize| {
        let (before, after) = (
            points[index].0 - points[index.saturating_sub(1)].0,
            points[last.min(index + 1)].0 - points[index].0,
        );
        if before * after > 0.0 { before * after / (before + after) } else { 0.0 }
    };
    let mut path = format!("M{:.0} {:.0}", points[0].0, points[0].1);
    for index in 1..=last {
        let ((from_x, from_y), (x, end)) = (points[index - 1], points[index]);
        let y = if index == last { end - HEAD.copysign(end - from_y) } else { end };
        let (leaving, arriving, middle) = (from_x + lean(index - 1), x - lean(index), from_y.midpoint(y));
        path += &format!("C{leaving:.0} {middle:.0} {arriving:.0} {middle:.0} {x:.0} {y:.0}");
    }
    path + &format!("V{:.0}", points[last].1)
}
