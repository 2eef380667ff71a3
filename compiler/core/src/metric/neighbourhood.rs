//! Draws one element: those that use it above, and below it a tree of its model.

use checkxml_runtime_core::dtd::Occurs;
use checkxml_runtime_core::dtd::metric::{Kind, Origin};
use maud::Markup;

use super::Metric;
use super::layout::Rectangle;
use super::svg::{CHIP_HEIGHT, NODE_HEIGHT, Picture, caption_width};
use crate::diagnostic::counted;

/// Where the rows of a tray wrap.
const WIDTH: f32 = 760.0;
/// From a node's left side to the line down to its items, and to their left sides.
const STEM: f32 = 20.0;
const INDENT: f32 = 68.0;
const GAP: f32 = 8.0;
/// A longer run of names in one group goes on a tray, with one arrow for all.
const MOST_LOOSE: usize = 6;

/// More users than this would push the element itself out of sight, so they are only counted.
pub const MOST_USERS: usize = 16;

type Item = (usize, Occurs);

/// `users` are the elements whose models name `element`.
pub fn draw(metric: &Metric, element: usize, users: &[usize]) -> Markup {
    let mut tree = Tree { metric, picture: Picture::new(metric), right: 0.0, bottom: 0.0 };
    if !users.is_empty() {
        let caption = format!("Used by {}", counted(users.len(), "element"));
        let users: Vec<Item> = users.iter().map(|user| (*user, Occurs::Once)).collect();
        let tray = match users.len() > MOST_USERS {
            true => tree.tray(0.0, &[], &format!("{caption}, listed below")),
            false => tree.tray(0.0, &users, &caption),
        };
        tree.bottom += 20.0;
        tree.picture.edge("tree", &format!("M{STEM} {}V{}", tray.bottom(), tree.bottom));
    }
    let top = tree.node(0.0, element);
    let mut open = vec![(top, element, metric.graph.nodes[element].items.as_slice())];
    while let Some((parent, group, items)) = open.pop() {
        let Some(&(first, occurs)) = items.first() else { continue };
        let names = items.iter().take_while(|(item, _)| !tree.is_group(*item)).count();
        if names > MOST_LOOSE {
            let caption = match metric.graph.nodes[group].kind {
                Kind::Or => format!("{names} of the alternatives"),
                _ => format!("{names} in this order"),
            };
            let tray = tree.tray(parent.x + INDENT, &items[..names], &caption);
            tree.branch(parent, Rectangle { height: NODE_HEIGHT, ..tray }, Occurs::Once);
            open.push((parent, group, &items[names..]));
            continue;
        }
        let place = tree.node(parent.x + INDENT, first);
        tree.branch(parent, place, occurs);
        open.push((parent, group, &items[1..]));
        if tree.is_group(first) {
            open.push((place, first, &metric.graph.nodes[first].items));
        }
    }
    let description = format!("The neighbours of {}", metric.graph.nodes[element].name);
    tree.picture.finish(tree.right, tree.bottom - GAP, &description)
}

/// A picture that grows downward.
struct Tree<'m> {
    metric: &'m Metric,
    picture: Picture<'m>,
    right: f32,
    bottom: f32,
}

impl Tree<'_> {
    fn is_group(&self, node: usize) -> bool {
        matches!(self.metric.graph.nodes[node].origin, Origin::Virtual(_))
    }

    fn node(&mut self, x: f32, node: usize) -> Rectangle {
        let width = self.picture.node_width(node);
        let place = self.occupy(x, width, NODE_HEIGHT);
        self.picture.node(node, place);
        place
    }

    /// Nodes in rows, in a frame.
    fn tray(&mut self, x: f32, items: &[Item], caption: &str) -> Rectangle {
        let (left, mut right) = (x + GAP, x + caption_width(caption));
        let mut chip =
            Rectangle { x: left, y: self.bottom + 22.0, width: 0.0, height: CHIP_HEIGHT };
        for (node, occurs) in items {
            chip.width = self.picture.chip_width(*node);
            if chip.x > left && chip.right() + GAP > WIDTH.max(x + WIDTH / 2.0) {
                (chip.x, chip.y) = (left, chip.bottom() + GAP / 2.0);
            }
            self.picture.chip(*node, occurs.mark(), chip);
            right = right.max(chip.right() + GAP);
            chip.x = chip.right() + GAP / 2.0;
        }
        let bottom = if items.is_empty() { chip.y } else { chip.bottom() + GAP };
        let place = self.occupy(x, right - x, bottom - self.bottom);
        self.picture.frame("tray", place, caption);
        place
    }

    fn occupy(&mut self, x: f32, width: f32, height: f32) -> Rectangle {
        let place = Rectangle { x, y: self.bottom, width, height };
        (self.right, self.bottom) = (self.right.max(place.right()), place.bottom() + GAP);
        place
    }

    fn branch(&mut self, from: Rectangle, to: Rectangle, occurs: Occurs) {
        let (x, y) = (from.x + STEM, to.middle());
        self.picture.edge("tree", &format!("M{x} {}V{y}H{}", from.bottom(), to.x));
        self.picture.mark(occurs.mark(), &[(x + 20.0, y)]);
    }
}
