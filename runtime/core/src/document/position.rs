//! Writes where nodes are in their tree. Asked in document order, that takes linear time in all.

use foldhash::HashMap;

use super::tree::{INSTRUCTION, NOTHING, OTHER_ELEMENT};
use super::{Node, NodeKind};

/// Writes nodes' places in the tree, such as `/Route[1]/Stop[4]/@id`.
#[derive(Default)]
pub struct Paths<'a> {
    notation: Notation,
    /// For each depth, how far the children of the parent last seen there have been counted.
    levels: Vec<Level<'a>>,
}

/// How a step names a node that is in a namespace.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Notation {
    /// As the document writes it.
    #[default]
    Prefixes,
    /// By local name and URI, so that any engine of XPath can follow it with no prefix declared.
    Uris,
    /// Likewise, but without giving the URI away.
    Positions,
}

struct Level<'a> {
    parent: Node<'a>,
    counted: Option<Node<'a>>,
    counts: HashMap<Likeness<'a>, usize>,
    elements: usize,
}

/// What the siblings that are counted together have in common.
#[derive(PartialEq, Eq, Hash)]
enum Likeness<'a> {
    /// The kind of node, or a name that has a number.
    Label(u32),
    Element(Option<&'a str>, &'a str),
    Instruction(&'a str),
}

impl<'a> Likeness<'a> {
    #[inline]
    fn of(node: Node<'a>) -> Self {
        match node.label() {
            INSTRUCTION => Self::Instruction(node.local_name()),
            OTHER_ELEMENT => Self::unnumbered(node.xml().tag_name()),
            // A stand-in has lost its label.
            NOTHING => {
                let tag = node.xml().tag_name();
                let name = node.tree.names.find(tag.namespace().unwrap_or_default(), tag.name());
                name.map_or_else(|| Self::unnumbered(tag), |name| Self::Label(name.0))
            }
            label => Self::Label(label),
        }
    }

    fn unnumbered(tag: roxmltree::ExpandedName<'a, 'a>) -> Self {
        Self::Element(tag.namespace().filter(|uri| !uri.is_empty()), tag.name())
    }
}

impl<'a> Paths<'a> {
    pub fn new(notation: Notation) -> Self {
        Self { notation, levels: Vec::new() }
    }

    pub fn path(&mut self, node: Node<'a>) -> String {
        let mut lineage: Vec<Node<'a>> =
            std::iter::successors(Some(node), |it| it.parent()).collect();
        lineage.reverse();
        let mut path = String::new();
        for (depth, pair) in lineage.windows(2).enumerate() {
            path += &self.step(depth, pair[0], pair[1]);
        }
        if path.is_empty() { "/".to_owned() } else { path }
    }

    fn step(&mut self, depth: usize, parent: Node<'a>, child: Node<'a>) -> String {
        let (name, uri) = (child.written_name(), child.namespace());
        let notation = if uri.is_empty() { Notation::Prefixes } else { self.notation };
        let test = || match notation {
            Notation::Prefixes => name.to_owned(),
            Notation::Uris => {
                format!(
                    "*[local-name()='{}' and namespace-uri()={}]",
                    child.local_name(),
                    literal(uri)
                )
            }
            Notation::Positions => format!("*[name()='{name}']"),
        };
        match child.kind() {
            NodeKind::Attribute => format!("/@{}", test()),
            NodeKind::Namespace if name.is_empty() && self.notation != Notation::Prefixes => {
                "/namespace::*[name()='']".to_owned()
            }
            NodeKind::Namespace => format!("/namespace::{name}"),
            kind => {
                let ordinal = self.ordinal(depth, parent, child);
                match kind {
                    NodeKind::Text => format!("/text()[{ordinal}]"),
                    NodeKind::Comment => format!("/comment()[{ordinal}]"),
                    NodeKind::Instruction => {
                        format!("/processing-instruction('{name}')[{ordinal}]")
                    }
                    _ if notation == Notation::Positions => {
                        format!("/*[{}][name()='{name}']", self.levels[depth].elements)
                    }
                    _ => format!("/{}[{ordinal}]", test()),
                }
            }
        }
    }

    fn ordinal(&mut self, depth: usize, parent: Node<'a>, child: Node<'a>) -> usize {
        if self.levels.get(depth).is_none_or(|it| it.parent != parent || it.counted > Some(child)) {
            self.levels.truncate(depth);
            self.levels.push(Level {
                parent,
                counted: None,
                counts: HashMap::default(),
                elements: 0,
            });
        }
        let level = &mut self.levels[depth];
        let mut next = level.counted.map_or(parent.id + 1, Node::end);
        while next <= child.id {
            let sibling = Node::new(parent.tree, next);
            let count = match sibling.label() {
                NOTHING => parent.tree.partial().and_then(|it| it.stands_for(sibling)),
                _ => Some(1),
            };
            if let Some(count) = count {
                *level.counts.entry(Likeness::of(sibling)).or_default() += count;
                level.elements += if sibling.xml().is_element() { count } else { 0 };
            }
            next = sibling.end();
        }
        level.counted = Some(child);
        level.counts.get(&Likeness::of(child)).copied().unwrap_or(1)
    }
}

/// `text` in XPath 1.0, which has no escape for a quote.
fn literal(text: &str) -> String {
    match text.contains('\'') {
        false => format!("'{text}'"),
        true => format!("concat('{}')", text.replace('\'', "', \"'\", '")),
    }
}
