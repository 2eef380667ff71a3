//! XPath's thirteen axes. Each gives its nodes nearest first, which is the order that positions in
//! a predicate count in.

use super::node::ATTRIBUTES;
use super::tree::{NOTHING, OTHER_ELEMENT};
use super::{Name, Node, NodeKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
    Itself,
}

/// What a step keeps. A test of names looks only at the axis's own kind of node: attributes,
/// namespaces, or else elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test<Text> {
    Name(Name),
    /// `*`
    AnyName,
    /// `p:*`, with the prefix's URI.
    Namespace(Text),
    /// `*:name`
    Local(Text),
    /// `node()`
    AnyNode,
    Kind(NodeKind),
    /// `processing-instruction('target')`
    Instruction(Text),
}

impl Test<String> {
    pub fn borrowed(&self) -> Test<&str> {
        match self {
            Self::Name(name) => Test::Name(*name),
            Self::AnyName => Test::AnyName,
            Self::Namespace(uri) => Test::Namespace(uri),
            Self::Local(name) => Test::Local(name),
            Self::AnyNode => Test::AnyNode,
            Self::Kind(kind) => Test::Kind(*kind),
            Self::Instruction(target) => Test::Instruction(target),
        }
    }
}

impl<'a> Node<'a> {
    /// `child::name`
    #[inline]
    pub fn children_named(self, name: Name) -> Children<'a> {
        let end = if self.part == 0 && self.tree.has_element(name) { self.end() } else { 0 };
        Children { next: Node::new(self.tree, self.id + 1), end, name }
    }

    /// `descendant::name`
    pub fn descendants_named(self, name: Name) -> impl Iterator<Item = Self> {
        let mut ids: &[u32] = &[];
        if self.part == 0 && self.tree.has_element(name) {
            ids = self.tree.elements_named(name);
            ids = &ids[ids.partition_point(|id| *id <= self.id)..];
        }
        let end = self.end();
        ids.iter().take_while(move |id| **id < end).map(move |id| Node::new(self.tree, *id))
    }

    /// `descendant::*`
    #[inline]
    pub fn descendant_elements(self) -> impl Iterator<Item = Self> {
        let (first, end) = (self.id + 1, if self.part == 0 { self.end() } else { 0 });
        let below = self.tree.entries.get(first as usize..end as usize).unwrap_or_default();
        let elements = below.iter().zip(first..).filter(|(entry, _)| entry.label <= OTHER_ELEMENT);
        elements.map(move |(_, id)| Node::new(self.tree, id))
    }

    /// `attribute::name`
    pub fn attribute_named(self, name: Name) -> Option<Self> {
        if self.part != 0 || !self.tree.has_attribute(name) {
            return None;
        }
        let (namespace, local) = self.tree.names.get(name);
        // Comparing two empty texts is slow where `memcmp` touches their dangling addresses.
        let is_same =
            |uri: &str| uri.len() == namespace.len() && (uri.is_empty() || uri == namespace);
        let index = (self.xml().attributes())
            .position(|it| it.name() == local && is_same(it.namespace().unwrap_or_default()))?;
        Some(Self { part: ATTRIBUTES + index as u32, ..self })
    }

    /// Any step.
    pub fn along<'t>(self, axis: Axis, test: Test<&'t str>) -> Walk<'a, 't> {
        let possible = match (test, axis) {
            (Test::Name(name), Axis::Attribute) => self.tree.has_attribute(name),
            (Test::Name(name), _) if axis != Axis::Namespace => self.tree.has_element(name),
            _ => true,
        };
        Walk { start: self, next: possible.then(|| self.first_along(axis)).flatten(), axis, test }
    }

    fn first_along(self, axis: Axis) -> Option<Self> {
        let is_element = || self.kind() == NodeKind::Element;
        match axis {
            Axis::Itself | Axis::AncestorOrSelf | Axis::DescendantOrSelf => Some(self),
            Axis::Parent | Axis::Ancestor => self.parent(),
            Axis::Attribute => self.attributes().next(),
            Axis::Namespace => is_element().then_some(Self { part: 1, ..self }),
            Axis::Following if self.part != 0 => self.at(self.id + 1, self.tree.root().end()),
            Axis::Following => self.at(self.end(), self.tree.root().end()),
            Axis::Preceding => self.after(self, axis),
            _ if self.part != 0 => None,
            Axis::Child | Axis::Descendant => self.at(self.id + 1, self.end()),
            Axis::FollowingSibling | Axis::PrecedingSibling => self.after(self, axis),
        }
    }

    /// The node that comes after `last` on this node's axis.
    #[inline]
    fn after(self, last: Self, axis: Axis) -> Option<Self> {
        let sibling = |node: roxmltree::Node<'_, '_>| Self::new(self.tree, node.id().get());
        let next_part = Self { part: last.part + 1, ..last };
        match axis {
            Axis::Itself | Axis::Parent => None,
            Axis::Ancestor | Axis::AncestorOrSelf => last.parent(),
            Axis::Attribute => next_part.as_attribute().map(|_| next_part),
            Axis::Namespace => {
                (last.part as usize <= last.xml().namespaces().len()).then_some(next_part)
            }
            Axis::Child => self.at(last.end(), self.end()),
            Axis::Descendant | Axis::DescendantOrSelf if self.part != 0 => None,
            Axis::Descendant | Axis::DescendantOrSelf => self.at(last.id + 1, self.end()),
            Axis::Following => self.at(last.id + 1, self.tree.root().end()),
            Axis::FollowingSibling => last.xml().next_sibling().map(sibling),
            Axis::PrecedingSibling => last.xml().prev_sibling().map(sibling),
            Axis::Preceding => {
                (0..last.id).rev().map(|id| Self::new(self.tree, id)).find(|it| it.end() <= self.id)
            }
        }
    }

    #[inline]
    fn at(self, id: u32, end: u32) -> Option<Self> {
        (id < end).then(|| Self::new(self.tree, id))
    }

    #[inline]
    fn passes(self, axis: Axis, test: Test<&str>) -> bool {
        let principal = || match axis {
            Axis::Attribute => true,
            Axis::Namespace => self.is_bound_namespace(),
            _ => self.kind() == NodeKind::Element,
        };
        match test {
            Test::Name(name) if matches!(axis, Axis::Attribute | Axis::Namespace) => {
                principal() && self.tree.names.get(name) == (self.namespace(), self.local_name())
            }
            Test::Name(name) => self.name() == Some(name),
            Test::AnyName => principal(),
            Test::Namespace(uri) => principal() && self.namespace() == uri,
            Test::Local(local) => principal() && self.local_name() == local,
            Test::AnyNode if axis == Axis::Namespace => principal(),
            Test::AnyNode => self.label() != NOTHING,
            Test::Kind(kind) => self.kind() == kind && self.label() != NOTHING,
            Test::Instruction(target) => {
                self.kind() == NodeKind::Instruction && self.local_name() == target
            }
        }
    }

    /// roxmltree keeps `xmlns=""` as a namespace; to XPath it is the absence of one.
    fn is_bound_namespace(self) -> bool {
        !self.text().is_empty()
    }
}

pub struct Children<'a> {
    next: Node<'a>,
    end: u32,
    name: Name,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        while self.next.id < self.end {
            let (child, entry) = (self.next, self.next.tree.entries.get(self.next.id as usize)?);
            self.next.id = entry.end;
            if entry.label == self.name.0 {
                return Some(child);
            }
        }
        None
    }
}

pub struct Walk<'a, 't> {
    start: Node<'a>,
    next: Option<Node<'a>>,
    axis: Axis,
    test: Test<&'t str>,
}

impl<'a> Iterator for Walk<'a, '_> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        loop {
            let node = self.next?;
            self.next = self.start.after(node, self.axis);
            if node.passes(self.axis, self.test) {
                return Some(node);
            }
        }
    }
}
