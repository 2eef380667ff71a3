//! The shapes that the page's drawings are made of. Their colours are in `page.css`.

use checkxml_runtime_core::base::content::clipped;
use checkxml_runtime_core::dtd::metric::{Kind, Origin};
use maud::{Markup, html};

use super::layout::Rectangle;
use super::{Metric, kind};
use crate::html::text;

pub const NODE_HEIGHT: f32 = 38.0;
pub const CHIP_HEIGHT: f32 = 22.0;

/// The advance of the monospaced font at the sizes of names and of figures.
const NAME_ADVANCE: f32 = 7.4;
const FIGURE_ADVANCE: f32 = 6.2;
const LONGEST_NAME: usize = 30;
const MARK_RADIUS: f32 = 7.0;
const MARGIN: f32 = 8.0;

/// The arrowheads, which a page holds once.
pub fn definitions() -> Markup {
    html! {
        svg.definitions aria-hidden="true" {
            @for id in ["arrow", "back-arrow"] {
                marker id=(id) viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8" markerHeight="8"
                    markerUnits="userSpaceOnUse" orient="auto" { path d="M0 0L8 4L0 8z" {} }
            }
        }
    }
}

/// A drawing in the making. Edges lie over frames, and nodes and marks over edges.
pub struct Picture<'m> {
    metric: &'m Metric,
    frames: Vec<Markup>,
    edges: Vec<Markup>,
    nodes: Vec<Markup>,
    marked: Vec<(f32, f32)>,
}

impl<'m> Picture<'m> {
    pub fn new(metric: &'m Metric) -> Self {
        let [frames, edges, nodes] = Default::default();
        Self { metric, frames, edges, nodes, marked: Vec::new() }
    }

    pub fn finish(self, width: f32, height: f32, description: &str) -> Markup {
        let Self { frames, edges, nodes, .. } = self;
        let (width, height) = ((width + 2.0 * MARGIN).ceil(), (height + 2.0 * MARGIN).ceil());
        html! {
            svg viewBox={ (-MARGIN) " " (-MARGIN) " " (width) " " (height) }
                style={ "--width:" (width) "px" } aria-label=(text(description))
            { @for shape in [frames, edges, nodes].iter().flatten() { (shape) } }
        }
    }

    /// The room that [`Self::node`] needs.
    pub fn node_width(&self, node: usize) -> f32 {
        let name = width(&self.name(node), NAME_ADVANCE);
        (name.max(width(&self.figures(node), FIGURE_ADVANCE)) + 22.0).ceil()
    }

    /// The name over its kind and (NC, DC).
    pub fn node(&mut self, node: usize, place: Rectangle) {
        let (x, y) = (place.x + place.width / 2.0, place.y);
        let words = html! {
            text.name x=(x) y=(y + 16.0) { (text(&self.name(node))) }
            text.figures x=(x) y=(y + 30.0) { (self.figures(node)) }
        };
        self.shape(node, place, words);
    }

    /// The room that [`Self::chip`] needs.
    pub fn chip_width(&self, node: usize) -> f32 {
        let pair = width(&self.metric.pair(node), FIGURE_ADVANCE);
        (width(&self.name(node), NAME_ADVANCE) + pair + 32.0).ceil()
    }

    /// A node on one line, with `mark` after its name.
    pub fn chip(&mut self, node: usize, mark: &str, place: Rectangle) {
        let words = html! {
            text x=(place.x + 9.0) y=(place.y + 15.0) {
                (text(&self.name(node))) (mark) " " tspan { (self.metric.pair(node)) }
            }
        };
        self.shape(node, place, words);
    }

    /// A box around several nodes, with a caption at its top.
    pub fn frame(&mut self, class: &str, place: Rectangle, caption: &str) {
        self.frames.push(html! {
            g class=(class) {
                (rectangle(place, 8.0))
                text x=(place.x + 10.0) y=(place.y + 15.0) { (text(caption)) }
            }
        });
    }

    /// An arrow along `path`, which is in the notation of SVG.
    pub fn edge(&mut self, class: &str, path: &str) {
        self.edges.push(html! { path class={ "edge " (class) } d=(path) {} });
    }

    /// An edge's decoration, if it has one, at the first of `spots` that is free.
    pub fn mark(&mut self, mark: &str, spots: &[(f32, f32)]) {
        let is_free = |(x, y): &&(f32, f32)| {
            self.marked.iter().all(|taken| (taken.0 - x).hypot(taken.1 - y) >= 2.0 * MARK_RADIUS)
        };
        let spot = match spots {
            _ if mark.is_empty() => None,
            [only] => Some(only),
            _ => spots.iter().find(is_free).or(spots.first()),
        };
        let Some(&(x, y)) = spot else { return };
        self.marked.push((x, y));
        self.nodes.push(html! {
            g.mark {
                ellipse cx=(x) cy=(y) rx=(4 + 3 * mark.len()) ry=(MARK_RADIUS) {}
                text x=(x) y=(y + 4.0) { (mark) }
            }
        });
    }

    /// A link to the element's own drawing.
    fn shape(&mut self, number: usize, place: Rectangle, words: Markup) {
        let node = &self.metric.graph.nodes[number];
        let (element, origin) = match node.origin {
            Origin::Declared => (number, ""),
            Origin::Virtual(owner) => (owner, " virtual"),
            Origin::Undeclared => (number, " undeclared"),
        };
        let corner = if node.kind == Kind::Or { place.height / 2.0 } else { 3.0 };
        self.nodes.push(html! {
            a href={ "#e" (element) } class={ (node.kind.word()) (origin) } {
                (rectangle(place, corner)) (words)
            }
        });
    }

    fn name(&self, node: usize) -> String {
        clipped(&self.metric.graph.nodes[node].name, LONGEST_NAME).into_owned()
    }

    fn figures(&self, node: usize) -> String {
        format!("{} {}", kind(&self.metric.graph.nodes[node]), self.metric.pair(node))
    }
}

/// The room that [`Picture::frame`] needs for its caption.
pub fn caption_width(caption: &str) -> f32 {
    (width(caption, FIGURE_ADVANCE) + 20.0).ceil()
}

fn rectangle(Rectangle { x, y, width, height }: Rectangle, corner: f32) -> Markup {
    html! { rect x=(x) y=(y) width=(width) height=(height) rx=(corner) {} }
}

/// The scripts of East Asia take two cells a character.
fn width(text: &str, advance: f32) -> f32 {
    text.chars().map(|it| if it < '\u{2E80}' { advance } else { 2.0 * advance }).sum()
}
