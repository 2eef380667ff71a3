//! Draws all that the root reaches. The components are laid out in columns, and the members of a
//! recursive one stand above each other in a box.

use std::collections::VecDeque;

use checkxml_runtime_core::dtd::metric::{Component, EdgeClass, Graph};
use maud::Markup;

use super::layout::{self, Port, Rectangle};
use super::svg::{NODE_HEIGHT, Picture, caption_width};
use super::{Metric, marks};

/// Beyond any of these, the drawing would be a tangle.
const MOST_NODES: usize = 150;
const MOST_EDGES: usize = 250;
const MOST_MEMBERS: usize = 20;
const MOST_LANES: usize = 1000;

/// Within a box: from one member to the next, the room for the caption, and the room at each side.
const PITCH: f32 = NODE_HEIGHT + 30.0;
const HEADROOM: f32 = 24.0;
const SIDE: f32 = 40.0;
/// A bend ends this early, so that an arrowhead lies level.
const ARROW: f32 = 8.0;

/// `None` if the graph is too large to read.
pub fn whole(metric: &Metric) -> Option<Markup> {
    let graph = &metric.graph;
    let blocks = blocks(graph);
    let edges: usize = graph.reached().map(|(_, node)| node.edges.len()).sum();
    let is_crowded = blocks.iter().any(|block| block.members.len() > MOST_MEMBERS);
    if metric.counts.elements > MOST_NODES || edges > MOST_EDGES || is_crowded {
        return None;
    }

    let mut picture = Picture::new(metric);
    let mut ports = vec![Port { block: 0, depth: 0.0 }; graph.nodes.len()];
    let mut sizes = Vec::new();
    for (block, component) in blocks.iter().enumerate() {
        let mut top = if component.cycles > 0 { HEADROOM } else { 0.0 };
        for member in &component.members {
            ports[*member] = Port { block, depth: top + NODE_HEIGHT / 2.0 };
            top += PITCH;
        }
        sizes.push(size(&picture, metric, component));
    }
    let members = || blocks.iter().flat_map(|block| &block.members);
    let edges = members().flat_map(|from| graph.nodes[*from].edges.iter().map(|it| (*from, *it)));
    let (inner, outer): (Vec<_>, Vec<_>) =
        edges.partition(|(from, edge)| ports[*from].block == ports[edge.to].block);
    let ends: Vec<_> = outer.iter().map(|(from, edge)| (ports[*from], ports[edge.to])).collect();
    let layout = layout::arrange(&sizes, &ends, MOST_LANES)?;

    let place = |node: usize| {
        let Port { block, depth } = ports[node];
        let side = if blocks[block].cycles > 0 { SIDE } else { 0.0 };
        let Rectangle { x, y, .. } = layout.blocks[block];
        let (y, width) = (y + depth - NODE_HEIGHT / 2.0, sizes[block].width - 2.0 * side);
        Rectangle { x: x + side, y, width, height: NODE_HEIGHT }
    };
    for ((component, column), size) in blocks.iter().zip(&layout.blocks).zip(&sizes) {
        if component.cycles > 0 {
            let frame = Rectangle { width: size.width, ..*column };
            picture.frame("component", frame, &metric.caption(component));
        }
    }
    members().for_each(|node| picture.node(*node, place(*node)));
    let within =
        inner.iter().map(|(from, edge)| within_box(place(*from), place(edge.to), edge.class));
    let between = outer.iter().zip(&layout.lanes).map(|((from, edge), lanes)| {
        let [start, end] = [*from, edge.to].map(|node| layout.blocks[ports[node].block]);
        // A decoration stands where its edge is farthest from the others.
        let shares_end = outer.iter().filter(|(_, other)| other.to == edge.to).count() > 1;
        let along = match (graph.nodes[*from].edges.len() > 1, shares_end) {
            (_, false) => 0.8,
            (false, true) => 0.15,
            (true, true) => 0.55,
        };
        between_columns((place(*from), start), lanes, (place(edge.to), end), along)
    });
    for ((from, edge), course) in inner.iter().chain(&outer).zip(within.chain(between)) {
        picture.edge(edge.class.word(), &course.path);
        picture.mark(&marks(&graph.nodes[*from])(edge.to), &course.spots);
    }
    Some(picture.finish(layout.width, layout.height, "The And/Or graph"))
}

/// The components that the root reaches, each after all that use it, and else in the models' order.
fn blocks(graph: &Graph) -> Vec<&Component> {
    let uses = |component: usize| {
        let edges =
            graph.components[component].members.iter().flat_map(|it| &graph.nodes[*it].edges);
        edges.map(|edge| graph.nodes[edge.to].component).filter(move |used| *used != component)
    };
    let root = graph.nodes[graph.root].component;
    let mut users = vec![0_usize; root + 1];
    (0..=root).flat_map(uses).for_each(|used| users[used] += 1);
    let (mut ordered, mut ready) = (Vec::new(), VecDeque::from([root]));
    while let Some(component) = ready.pop_front() {
        ordered.push(&graph.components[component]);
        for used in uses(component) {
            users[used] -= 1;
            ready.extend((users[used] == 0).then_some(used));
        }
    }
    ordered
}

fn size(picture: &Picture<'_>, metric: &Metric, component: &Component) -> Rectangle {
    let width = component.members.iter().map(|it| picture.node_width(*it)).fold(0.0, f32::max);
    if component.cycles == 0 {
        return Rectangle { width, height: NODE_HEIGHT, ..Rectangle::default() };
    }
    let width = (width + 2.0 * SIDE).max(caption_width(&metric.caption(component)));
    let height = HEADROOM + PITCH * component.members.len() as f32 - 18.0;
    Rectangle { width, height, ..Rectangle::default() }
}

/// The way of an edge.
struct Course {
    path: String,
    /// Where its decoration can stand, the best place first.
    spots: Vec<(f32, f32)>,
}

/// Each end is a node and its block. An edge bends only between columns, where nothing stands.
/// Its decoration is best `along` its first bend, from 0 to 1.
fn between_columns(
    (from, start): (Rectangle, Rectangle),
    lanes: &[Rectangle],
    (to, end): (Rectangle, Rectangle),
    along: f32,
) -> Course {
    let last = Rectangle { x: end.x, y: to.middle(), width: to.x - end.x, height: 0.0 };
    let (mut x, mut y) = (start.right(), from.middle());
    let first = lanes.first().unwrap_or(&last);
    let spot = |along: f32| {
        let across = 1.5 * along * (1.0 - along) + along.powi(3);
        let down = along * along * (3.0 - 2.0 * along);
        ((x + (first.x - ARROW - x) * across).round(), (y + (first.y - y) * down).round())
    };
    let spots = [along, 0.4, 0.7, 0.28, 0.48, 0.62, 0.34, 0.2, 0.78].map(spot).to_vec();
    let mut path = format!("M{} {y}H{x}", from.right());
    for stretch in lanes.iter().chain([&last]) {
        let (flat, level) = (stretch.x - ARROW, stretch.y);
        let half = x.midpoint(flat);
        path += &format!("C{half} {y} {half} {level} {flat} {level}H{}", stretch.right());
        (x, y) = (stretch.right(), level);
    }
    Course { path, spots }
}

/// Straight down to the next member; else in an arc, downward on the right and back on the left.
fn within_box(from: Rectangle, to: Rectangle, class: EdgeClass) -> Course {
    let steps = ((to.y - from.y) / PITCH).round();
    if steps == 1.0 {
        let x = from.x + from.width / 2.0;
        let path = format!("M{x} {}V{}", from.bottom(), to.y);
        return Course { path, spots: vec![(x, from.bottom() + 11.0)] };
    }
    let reach = (SIDE + 4.0) * (1.0 - 1.0 / (steps.abs().max(1.0) + 1.5));
    let (x, reach) =
        if class == EdgeClass::Back { (from.x, -reach) } else { (from.right(), reach) };
    // Off the middle, which is where the edges from and to other columns meet a node.
    let (start, end) = match class {
        _ if from == to => (from.bottom() - 1.0, from.middle() + 7.0),
        EdgeClass::Back => (from.middle() - 8.0, to.middle() + 8.0),
        _ => (from.middle() + 8.0, to.middle() - 8.0),
    };
    let out = (x + reach).round();
    let path = format!("M{x} {start}C{out} {start} {out} {end} {x} {end}");
    Course { path, spots: vec![((x + reach * 0.75).round(), start.midpoint(end))] }
}
