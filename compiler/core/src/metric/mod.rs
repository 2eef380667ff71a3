//! The complexity of a DTD and of each of its elements, as text, JSON, Graphviz or an HTML page.

pub mod dot;
mod drawing;
pub mod json;
mod layout;
mod neighbourhood;
pub mod page;
mod svg;
pub mod text;

use std::collections::BTreeSet;

use checkxml_runtime_core::dtd::Dtd;
use checkxml_runtime_core::dtd::metric::{
    Component, Counts, Graph, Node, Origin, Recursion, Score, Weights,
};

/// What every format shows.
pub struct Metric {
    graph: Graph,
    weights: Weights,
    recursion: Recursion,
    /// Of what the root reaches.
    counts: Counts,
    /// For each node.
    dc: Vec<Score>,
}

impl Metric {
    /// `None` if `root` is not declared.
    pub fn new(dtd: &Dtd, root: &str, weights: Weights, recursion: Recursion) -> Option<Self> {
        let graph = Graph::new(dtd, root, recursion)?;
        let (counts, dc) = (graph.counts_from(graph.root), graph.complexities(weights));
        Some(Self { graph, weights, recursion, counts, dc })
    }

    fn root(&self) -> &str {
        &self.graph.nodes[self.graph.root].name
    }

    fn complexity(&self) -> Score {
        self.dc[self.graph.root]
    }

    fn nc(&self, node: usize) -> Score {
        self.weights.score(self.graph.nodes[node].counts)
    }

    fn component_nc(&self, component: &Component) -> Score {
        self.weights.score(self.graph.counts_in(component))
    }

    /// `(NC, DC)`, as the paper's figures have it.
    fn pair(&self, node: usize) -> String {
        format!("({}, {})", self.nc(node), self.dc[node])
    }

    /// The words on a component's box.
    fn caption(&self, component: &Component) -> String {
        format!("b = {}, NC {}", component.cycles, self.component_nc(component))
    }

    /// The four counts, each with its noun and its weight.
    fn terms(&self) -> impl Iterator<Item = (usize, &'static str, Score)> {
        let cycle = if self.recursion == Recursion::Cycles { "cycle" } else { "back edge" };
        let nouns = ["element", "alternative", "decoration", cycle];
        let counted = self.counts.in_order().into_iter().zip(nouns);
        counted.zip(self.weights.0).map(|((count, noun), weight)| (count, noun, weight))
    }

    /// The recursive components that the root reaches, outermost first.
    fn recursions(&self) -> impl Iterator<Item = &Component> {
        let is_reached = |member: &usize| self.graph.nodes[*member].is_reached;
        let recursive = self.graph.components.iter().rev().filter(|it| it.cycles > 0);
        recursive.filter(move |component| component.members.iter().any(is_reached))
    }

    fn names<'m>(&'m self, nodes: &'m [usize]) -> impl Iterator<Item = &'m str> {
        nodes.iter().map(|node| self.graph.nodes[*node].name.as_str())
    }

    /// What sets a node apart from a plain element that documents can use.
    fn remarks(&self, node: &Node) -> Vec<&'static str> {
        let remarks = [
            (matches!(node.origin, Origin::Virtual(_)), "virtual"),
            (node.origin == Origin::Undeclared, "undeclared"),
            (self.graph.components[node.component].cycles > 0, "recursive"),
            (!node.is_reached, "not reached"),
        ];
        remarks.into_iter().filter(|(applies, _)| *applies).map(|(_, remark)| remark).collect()
    }
}

/// The node's kind with the mark on its whole model, as in `or*`.
fn kind(node: &Node) -> String {
    format!("{}{}", node.kind.word(), node.occurs.mark())
}

/// For each node that `node` uses, the distinct marks that it has there.
fn marks(node: &Node) -> impl Fn(usize) -> String + use<> {
    let marked: BTreeSet<_> = node.items.iter().map(|(used, it)| (*used, it.mark())).collect();
    move |used| marked.range((used, "")..(used + 1, "")).map(|(_, mark)| *mark).collect()
}
