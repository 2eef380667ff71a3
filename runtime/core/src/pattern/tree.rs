//! A regular expression of any dialect, parsed.

use std::ops::Index;

use regex_syntax::hir::{ClassUnicode, Look};

use super::classes;

/// How deep groups and brackets may nest. It is regex-syntax's own limit.
pub const MAX_NESTING: usize = 250;
/// As a count: no limit. No text is so long, so a larger count means the same.
pub const UNBOUNDED: usize = usize::MAX;

pub struct Tree {
    /// Each comes after those that it holds, so the last is the whole pattern.
    pub nodes: Vec<Node>,
    /// For each capturing group, the one around it.
    pub parents: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct NodeId(pub usize);

pub enum Node {
    /// One character of these.
    Class(ClassUnicode),
    Anchor(Anchor),
    Sequence(Vec<NodeId>),
    Choice(Vec<NodeId>),
    Repeat(Repeat, NodeId),
    Group(usize, NodeId),
    BackReference {
        group: usize,
        ignores_case: bool,
    },
    LookAround(LookAround, NodeId),
}

#[derive(Clone, Copy)]
pub struct Repeat {
    pub min: usize,
    pub max: usize,
    pub is_greedy: bool,
}

#[derive(Clone, Copy)]
pub struct LookAround {
    pub is_behind: bool,
    pub is_negated: bool,
}

/// All but the first mean what the regex crate's line anchors do, in a text without a line feed.
#[derive(Clone, Copy)]
pub enum Anchor {
    Plain(Look),
    /// XPath's `^` under the flag `m`. No line follows the last line feed.
    LineStart,
    LineEnd,
    /// Java's `$`, which also holds before a last line feed.
    LastLineEnd,
}

impl Tree {
    pub fn new() -> Self {
        Self { nodes: Vec::new(), parents: vec![0] }
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    pub fn character(&mut self, character: char, ignores_case: bool) -> NodeId {
        self.add(Node::Class(classes::range(character, character, ignores_case)))
    }

    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() - 1)
    }

    /// The pattern that the whole text matches if it matches `node`.
    pub fn anchored(mut self, node: NodeId) -> Self {
        let [start, end] =
            [Look::Start, Look::End].map(|it| self.add(Node::Anchor(Anchor::Plain(it))));
        self.add(Node::Sequence(vec![start, node, end]));
        self
    }

    /// The sum of `weight` over the leaves of `node`, each times what `times` makes of its repeats.
    pub fn sum(
        &self,
        node: NodeId,
        weight: &impl Fn(&Node) -> usize,
        times: &impl Fn(Repeat) -> usize,
    ) -> usize {
        let sum = |node: &NodeId| self.sum(*node, weight, times);
        match &self[node] {
            Node::Sequence(all) | Node::Choice(all) if !all.is_empty() => {
                all.iter().map(sum).fold(0, usize::saturating_add)
            }
            Node::Repeat(repeat, inner) => sum(inner).saturating_mul(times(*repeat)),
            Node::Group(_, inner) | Node::LookAround(_, inner) => sum(inner),
            leaf => weight(leaf),
        }
    }
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}
