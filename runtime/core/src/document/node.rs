//! One node of XPath's data model: unlike roxmltree's, it may be an attribute or a namespace.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

use super::tree::{COMMENT, INSTRUCTION, NOTHING, OTHER_ELEMENT, ROOT, TEXT};
use super::{Name, Origin, Tree};
use crate::base::characters::{is_space, with_line_feeds};

/// Nodes compare in document order.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(super) tree: &'a Tree<'a>,
    pub(super) id: u32,
    /// 0 for the tree's node itself; from 1 its namespaces; from [`ATTRIBUTES`] its attributes.
    pub(super) part: u32,
}

pub(super) const ATTRIBUTES: u32 = 1 << 31;

/// A node without its tree, for keeping.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeRef {
    id: u32,
    part: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Root,
    Element,
    Attribute,
    Namespace,
    Text,
    Comment,
    Instruction,
}

impl NodeKind {
    /// The word of XPath's test for this kind.
    pub fn test_name(self) -> &'static str {
        match self {
            Self::Root => "document-node",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Namespace => "namespace-node",
            Self::Text => "text",
            Self::Comment => "comment",
            Self::Instruction => "processing-instruction",
        }
    }
}

impl NodeRef {
    #[inline]
    pub fn within<'a>(self, tree: &'a Tree<'a>) -> Node<'a> {
        Node { tree, id: self.id, part: self.part }
    }

    /// Counts from the first node at `offset`, which orders such nodes alike in any chunk.
    pub(crate) fn among_those_at(self, offset: usize, tree: &Tree<'_>) -> Self {
        Self { id: self.id.saturating_sub(tree.first_node_from(offset)), ..self }
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub(super) fn new(tree: &'a Tree<'a>, id: u32) -> Self {
        Self { tree, id, part: 0 }
    }

    #[inline]
    pub fn tree(self) -> &'a Tree<'a> {
        self.tree
    }

    /// Whether this is a node of the document under validation, not of a reference document.
    #[inline]
    pub fn is_in_document(self) -> bool {
        self.tree.rank == 0
    }

    #[inline]
    pub fn to_ref(self) -> NodeRef {
        NodeRef { id: self.id, part: self.part }
    }

    /// roxmltree's node; for an attribute or a namespace, that of its element.
    #[inline]
    pub fn xml(self) -> roxmltree::Node<'a, 'a> {
        let xml = self.tree.xml();
        xml.get_node(roxmltree::NodeId::new(self.id)).unwrap_or_else(|| xml.root())
    }

    #[inline]
    pub(super) fn label(self) -> u32 {
        self.tree.entries[self.id as usize].label
    }

    /// The first node after this one's subtree.
    #[inline]
    pub(super) fn end(self) -> u32 {
        self.tree.entries[self.id as usize].end
    }

    #[inline]
    pub fn kind(self) -> NodeKind {
        match (self.part, self.label()) {
            (ATTRIBUTES.., _) => NodeKind::Attribute,
            (1.., _) => NodeKind::Namespace,
            (_, ROOT) => NodeKind::Root,
            (_, TEXT | NOTHING) => NodeKind::Text,
            (_, COMMENT) => NodeKind::Comment,
            (_, INSTRUCTION) => NodeKind::Instruction,
            _ => NodeKind::Element,
        }
    }

    /// Whether `later`, which starts after this node, lies inside it.
    #[inline]
    pub(crate) fn encloses(self, later: Self) -> bool {
        later.id < self.end()
    }

    /// An element's name, if it is in the tree's table.
    #[inline]
    pub fn name(self) -> Option<Name> {
        (self.part == 0 && self.label() < OTHER_ELEMENT).then(|| Name(self.label()))
    }

    /// The namespace URI; empty for none.
    pub fn namespace(self) -> &'a str {
        match self.kind() {
            NodeKind::Element => self.xml().tag_name().namespace(),
            NodeKind::Attribute => self.as_attribute().and_then(|it| it.namespace()),
            _ => None,
        }
        .unwrap_or_default()
    }

    pub fn local_name(self) -> &'a str {
        match self.kind() {
            NodeKind::Element => self.xml().tag_name().name(),
            NodeKind::Attribute => self.as_attribute().map_or("", |it| it.name()),
            NodeKind::Namespace => self.as_namespace().0,
            NodeKind::Instruction => self.xml().pi().map_or("", |it| it.target),
            _ => "",
        }
    }

    /// The name as the document writes it, with its prefix.
    pub fn written_name(self) -> &'a str {
        let (start, local) = match self.kind() {
            NodeKind::Element => (self.xml().range().start + 1, self.xml().tag_name().name()),
            NodeKind::Attribute => (self.parsed_offset(), self.local_name()),
            _ => return self.local_name(),
        };
        let rest = self.tree.expanded().get(start..).unwrap_or_default();
        // The name is at least as long as its local part, so only a prefix's length is searched.
        let ends = |byte: u8| is_space(byte.into()) || matches!(byte, b'/' | b'>' | b'=');
        let more = rest.bytes().skip(local.len()).position(ends).unwrap_or_default();
        rest.get(..local.len() + more).unwrap_or(local)
    }

    /// Where the node starts in [`Tree::source`], in bytes.
    pub fn offset(self) -> usize {
        self.tree.source_offset(self.parsed_offset())
    }

    /// How the start of the node came into the tree.
    pub fn origin(self) -> Origin {
        self.tree.provenance.origins.of(self.parsed_offset()).1
    }

    /// Where the node starts in [`Tree::expanded`].
    fn parsed_offset(self) -> usize {
        self.as_attribute().map_or_else(|| self.xml().range().start, |it| it.range().start)
    }

    /// XPath's string value: for an element, all the text below it. It is not trimmed.
    #[inline]
    pub fn text(self) -> Cow<'a, str> {
        if self.part != 0 {
            return match self.as_attribute() {
                Some(attribute) => attribute.value().into(),
                None => self.as_namespace().1.into(),
            };
        }
        let end = self.end();
        if end == self.id + 2 && self.tree.entries[self.id as usize + 1].label == TEXT {
            return Self::new(self.tree, self.id + 1).xml().text().unwrap_or_default().into();
        }
        self.joined_text()
    }

    fn joined_text(self) -> Cow<'a, str> {
        match self.kind() {
            // roxmltree leaves the line ends of these two as they are.
            NodeKind::Instruction => {
                with_line_feeds(self.xml().pi().and_then(|it| it.value).unwrap_or_default())
            }
            NodeKind::Comment => with_line_feeds(self.xml().text().unwrap_or_default()),
            NodeKind::Text => self.xml().text().unwrap_or_default().into(),
            _ => {
                let texts = self.xml().descendants().filter(roxmltree::Node::is_text);
                texts.filter_map(|node| node.text()).collect::<String>().into()
            }
        }
    }

    /// The start of [`Self::text`]: at least `bytes` of it, but not the rest of a large subtree.
    pub fn leading_text(self, bytes: usize) -> Cow<'a, str> {
        if self.part != 0 || self.end() <= self.id + 2 {
            return self.text();
        }
        let mut text = String::new();
        for node in self.xml().descendants().take(bytes).filter(roxmltree::Node::is_text) {
            let piece = node.text().unwrap_or_default();
            text.push_str(&piece[..piece.floor_char_boundary(bytes)]);
            if text.len() >= bytes {
                break;
            }
        }
        text.into()
    }

    /// The parent; for an attribute or a namespace, its element.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        match self.part {
            _ if self.to_ref() == self.tree.top => None,
            0 => self.xml().parent().map(|parent| Self::new(self.tree, parent.id().get())),
            _ => Some(Self::new(self.tree, self.id)),
        }
    }

    /// The elements, text, comments and processing instructions directly below.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> {
        let (tree, mut next) = (self.tree, self.id + 1);
        let end = if self.part == 0 { self.end() } else { next };
        std::iter::from_fn(move || {
            let child = (next < end).then(|| Self::new(tree, next))?;
            next = child.end();
            Some(child)
        })
        .filter(|child| child.label() != NOTHING)
    }

    /// An element's attributes, without its namespace declarations.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = Self> {
        let count = if self.part == 0 { self.xml().attributes().len() as u32 } else { 0 };
        (0..count).map(move |index| Self { part: ATTRIBUTES + index, ..self })
    }

    #[inline]
    pub(super) fn as_attribute(self) -> Option<roxmltree::Attribute<'a, 'a>> {
        self.xml().attributes().nth(self.part.checked_sub(ATTRIBUTES)? as usize)
    }

    /// A namespace node's prefix and URI. The first is always `xml`, which roxmltree leaves out.
    fn as_namespace(self) -> (&'a str, &'a str) {
        let declared = (self.part as usize).checked_sub(2);
        match declared.and_then(|index| self.xml().namespaces().nth(index)) {
            Some(namespace) => (namespace.name().unwrap_or_default(), namespace.uri()),
            None => ("xml", roxmltree::NS_XML_URI),
        }
    }

    #[inline]
    pub(crate) fn order(&self) -> (u32, u32, u32) {
        (self.tree.rank, self.id, self.part)
    }
}

impl PartialEq for Node<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.order() == other.order()
    }
}

impl Eq for Node<'_> {}

impl PartialOrd for Node<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Node<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.order().cmp(&other.order())
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?} `{}` at byte {}", self.kind(), self.written_name(), self.offset())
    }
}
