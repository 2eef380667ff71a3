//! The complexity metric of McFadyen and Chen, on the And/Or graph of a DTD.

mod counts;
mod search;
mod simple;

use foldhash::{HashMap, HashSet};

pub use counts::{Counts, Score, Weights, WeightsError};

use super::{Content, Dtd, Element, Occurs, Term};

/// The And/Or graph: a node for each element and each nested group, and an edge for each use.
pub struct Graph {
    /// Each declared element followed by its groups, and then the undeclared ones.
    pub nodes: Vec<Node>,
    /// Each comes after all that it reaches. Every node is in one.
    pub components: Vec<Component>,
    pub root: usize,
    numbers: HashMap<String, usize>,
}

pub struct Node {
    pub name: String,
    pub kind: Kind,
    pub origin: Origin,
    /// The mark on its whole model.
    pub occurs: Occurs,
    /// The nodes in its model, in order, each with its mark.
    pub items: Vec<(usize, Occurs)>,
    /// One for each distinct item.
    pub edges: Vec<Edge>,
    /// What its NC is made of.
    pub counts: Counts,
    pub component: usize,
    /// Whether the root reaches it.
    pub is_reached: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    And,
    Or,
    Leaf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Declared,
    /// A nested group in the model of this element.
    Virtual(usize),
    Undeclared,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: usize,
    pub class: EdgeClass,
}

/// What an edge is to a depth-first search that starts at the root and follows the models' order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeClass {
    Tree,
    Forward,
    Back,
    Cross,
}

/// Nodes that all reach each other.
pub struct Component {
    /// Only a back edge leads to an earlier one.
    pub members: Vec<usize>,
    /// The paper's b, which is 0 unless the component is recursive.
    pub cycles: usize,
}

/// How a component's b is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// Distinct edges − nodes + 1, which no order of search can change.
    Cycles,
    BackEdges,
}

impl Graph {
    /// `None` if `root` is not declared.
    pub fn new(dtd: &Dtd, root: &str, recursion: Recursion) -> Option<Self> {
        dtd.element(root)?;
        let mut graph = Self {
            nodes: Vec::new(),
            components: Vec::new(),
            root: 0,
            numbers: HashMap::default(),
        };
        let families = simple::families(dtd);
        for family in &families {
            let owner = graph.add(&family.element.name, Origin::Declared);
            for group in &family.groups {
                graph.add(&group.name, Origin::Virtual(owner));
            }
        }
        for (number, element) in families.iter().flat_map(simple::Family::all).enumerate() {
            graph.connect(number, element);
        }
        graph.root = graph.element(root)?;
        graph.components = search::components(&mut graph.nodes, graph.root, recursion);
        Some(graph)
    }

    /// The node of the declared element `name`.
    pub fn element(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied().filter(|it| self.nodes[*it].origin == Origin::Declared)
    }

    /// The nodes that the root reaches, with their numbers.
    pub fn reached(&self) -> impl Iterator<Item = (usize, &Node)> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.is_reached)
    }

    /// How many edges of `class` the root reaches.
    pub fn edges(&self, class: EdgeClass) -> usize {
        self.reached().flat_map(|(_, node)| &node.edges).filter(|edge| edge.class == class).count()
    }

    /// The node `name`, which is added as a leaf if it is new.
    fn add(&mut self, name: &str, origin: Origin) -> usize {
        if let Some(number) = self.numbers.get(name) {
            return *number;
        }
        self.numbers.insert(name.to_owned(), self.nodes.len());
        self.nodes.push(Node {
            name: name.to_owned(),
            kind: Kind::Leaf,
            origin,
            occurs: Occurs::Once,
            items: Vec::new(),
            edges: Vec::new(),
            counts: Counts { elements: 1, ..Counts::default() },
            component: 0,
            is_reached: false,
        });
        self.nodes.len() - 1
    }

    /// Gives a node the model of `element`, which has no nested group.
    fn connect(&mut self, number: usize, element: &Element) {
        let (marks, occurs, alternatives) = match &element.content {
            Content::Empty | Content::Any => return,
            Content::Mixed { names, starred } => {
                let occurs = if *starred { Occurs::ZeroOrMore } else { Occurs::Once };
                (vec![Occurs::Once; names.len()], occurs, names.len())
            }
            Content::Children(model) => {
                let marks: Vec<Occurs> = model.term.parts().iter().map(|it| it.occurs).collect();
                let bars = if matches!(model.term, Term::Choice(_)) { marks.len() - 1 } else { 0 };
                (marks, model.occurs, bars)
            }
        };
        let names = element.content.names();
        let used = names.into_iter().map(|name| self.add(name, Origin::Undeclared));
        let items: Vec<(usize, Occurs)> = used.zip(marks.iter().copied()).collect();
        let decorations = marks.iter().chain([&occurs]).filter(|it| **it != Occurs::Once).count();

        let mut seen = HashSet::default();
        let distinct = items.iter().map(|(to, _)| *to).filter(|to| seen.insert(*to));
        let node = &mut self.nodes[number];
        node.edges = distinct.map(|to| Edge { to, class: EdgeClass::Tree }).collect();
        node.kind = match (items.len(), alternatives) {
            (0, _) => Kind::Leaf,
            (_, 0) => Kind::And,
            _ => Kind::Or,
        };
        node.counts = Counts { alternatives, decorations, ..node.counts };
        (node.items, node.occurs) = (items, occurs);
    }
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Self::And => "and",
            Self::Or => "or",
            Self::Leaf => "leaf",
        }
    }
}

impl EdgeClass {
    pub const ALL: [Self; 4] = [Self::Tree, Self::Forward, Self::Back, Self::Cross];

    pub fn word(self) -> &'static str {
        match self {
            Self::Tree => "tree",
            Self::Forward => "forward",
            Self::Back => "back",
            Self::Cross => "cross",
        }
    }
}
