//! A roxmltree document with an index beside it: for each node its name as a number and where its
//! subtree ends. Walks read the index, and touch roxmltree's much larger nodes only for text.

use std::borrow::Cow;
use std::sync::OnceLock;

use foldhash::HashMap;
use roxmltree::{Document, NodeType};

use super::read::Origins;
use super::{Axis, Name, NameTable, Node, NodeRef, Partial, Test};
use crate::base::characters::trim;
use crate::dtd::{AttributeType, Dtd, Parsed};

pub struct Tree<'a> {
    xml: Xml<'a>,
    pub(super) names: &'a NameTable,
    /// In document order, with the same numbering as roxmltree's nodes.
    pub(super) entries: Vec<Entry>,
    /// For each name, whether an element ([`AS_ELEMENT`]) or attribute ([`AS_ATTRIBUTE`]) has it.
    occurs: Vec<u8>,
    /// An element of each namespace that the document uses.
    namespace_samples: Vec<u32>,
    pub(super) by_name: OnceLock<ByName>,
    by_id: OnceLock<HashMap<String, u32>>,
    /// Where this tree's nodes sort among other trees': 0 for the document under validation.
    pub(super) rank: u32,
    /// The node that has no parent.
    pub(super) top: NodeRef,
    pub(super) provenance: Provenance<'a>,
    schema_dtds: &'a [&'a Dtd],
    pub(super) partial: Option<Box<Partial>>,
}

self_cell::self_cell! {
    /// roxmltree's document, with the text that it was given.
    pub(super) struct Xml<'a> {
        owner: Cow<'a, str>,
        #[covariant]
        dependent: Document,
    }
}

/// Which node of a parsed text is the top of its tree. Built nodes need not stand in a document.
#[derive(Clone, Copy)]
pub enum Top {
    Document,
    /// The root element, as a document node. That can hold text and several elements.
    Wrapper,
    /// The root element.
    Element,
    /// The first child of the root element.
    Child,
    /// The first attribute of the root element.
    Attribute,
}

/// What a tree was read from.
pub(super) struct Provenance<'a> {
    pub source: &'a str,
    pub origins: Origins,
    pub dtd: Option<Parsed>,
    pub is_standalone: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// A [`Name`], or one of the labels below.
    pub label: u32,
    /// The first node after this one's subtree.
    pub end: u32,
}

/// An element whose name is not in the table. Every lower label is an element too.
pub(super) const OTHER_ELEMENT: u32 = u32::MAX - 5;
pub(super) const ROOT: u32 = u32::MAX - 4;
pub(super) const TEXT: u32 = u32::MAX - 3;
pub(super) const COMMENT: u32 = u32::MAX - 2;
pub(super) const INSTRUCTION: u32 = u32::MAX - 1;
/// An empty CDATA section: a node to roxmltree, but none to XPath.
pub(super) const NOTHING: u32 = u32::MAX;

const AS_ELEMENT: u8 = 1;
const AS_ATTRIBUTE: u8 = 2;

/// The elements of each name, in document order: `ids[starts[name]..starts[name + 1]]`.
pub(super) struct ByName {
    starts: Vec<u32>,
    ids: Vec<u32>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(xml: Xml<'a>, names: &'a NameTable, provenance: Provenance<'a>) -> Self {
        let nodes = xml.borrow_dependent().descendants();
        let mut entries = Vec::with_capacity(nodes.size_hint().0);
        let mut occurs = vec![0; names.iter().len()];
        let mut namespaces = Namespaces::new(names);
        for node in nodes {
            let id = node.id().get();
            let leaf = |label: u32| Entry { label, end: id + 1 };
            let end = || id + node.descendants().size_hint().0 as u32;
            entries.push(match node.node_type() {
                NodeType::Text if node.text() == Some("") => leaf(NOTHING),
                NodeType::Text => leaf(TEXT),
                NodeType::Comment => leaf(COMMENT),
                NodeType::PI => leaf(INSTRUCTION),
                NodeType::Root => Entry { label: ROOT, end: end() },
                NodeType::Element => {
                    for attribute in node.attributes() {
                        let namespace = attribute.namespace().unwrap_or_default();
                        if let Some(name) = namespaces.find_attribute(namespace, attribute.name()) {
                            occurs[name.0 as usize] |= AS_ATTRIBUTE;
                        }
                    }
                    let tag = node.tag_name();
                    let name = namespaces.find_element(tag.namespace(), tag.name(), id);
                    if let Some(name) = name {
                        occurs[name.0 as usize] |= AS_ELEMENT;
                    }
                    Entry { label: name.map_or(OTHER_ELEMENT, |name| name.0), end: end() }
                }
            });
        }
        let namespace_samples = namespaces.samples;
        let (by_name, by_id) = (OnceLock::new(), OnceLock::new());
        Self {
            xml,
            names,
            entries,
            occurs,
            namespace_samples,
            by_name,
            by_id,
            rank: 0,
            top: NodeRef::default(),
            provenance,
            schema_dtds: &[],
            partial: None,
        }
    }

    /// Makes this tree's nodes sort after those of trees with a lower rank.
    pub fn ranked(self, rank: u32) -> Self {
        Self { rank, ..self }
    }

    /// Cuts off all that is above `top`.
    pub(crate) fn below(mut self, top: Top) -> Self {
        let element = self.root_element();
        let node = match top {
            Top::Document => None,
            Top::Wrapper | Top::Element => Some(element),
            Top::Child => Some(Node::new(&self, element.id + 1)),
            Top::Attribute => element.attributes().next(),
        };
        let id = element.id as usize;
        self.top = node.map(Node::to_ref).unwrap_or_default();
        if matches!(top, Top::Wrapper) {
            self.entries[id].label = ROOT;
        }
        self
    }

    /// Gives the tree the DTDs among the schemas, for their IDs and unparsed entities.
    pub fn described_by(self, schema_dtds: &'a [&'a Dtd]) -> Self {
        Self { schema_dtds, ..self }
    }

    /// The document node, above the root element. Of a built tree, its top node.
    #[inline]
    pub fn root(&'a self) -> Node<'a> {
        self.top.within(self)
    }

    pub fn root_element(&'a self) -> Node<'a> {
        Node::new(self, self.xml().root_element().id().get())
    }

    /// What the document's DOCTYPE declares, if it has one.
    pub fn dtd(&self) -> Option<&Parsed> {
        self.provenance.dtd.as_ref()
    }

    /// The document's own DTD, and then those of the schemas.
    pub fn dtds(&self) -> impl Iterator<Item = &Dtd> {
        self.dtd().map(|own| &own.dtd).into_iter().chain(self.schema_dtds.iter().copied())
    }

    /// Whether the document says `standalone="yes"`.
    pub fn is_standalone(&self) -> bool {
        self.provenance.is_standalone
    }

    /// The text of the user's file, which [`Node::offset`] counts in.
    pub fn source(&self) -> &'a str {
        self.provenance.source
    }

    /// The document without its DOCTYPE, and with all that the DTDs supply written out.
    pub fn expanded(&self) -> &str {
        self.xml.borrow_owner()
    }

    /// The offset in [`Self::source`] that an offset in [`Self::expanded`] stems from.
    pub fn source_offset(&self, offset: usize) -> usize {
        let offset = self.provenance.origins.of(offset).0;
        self.partial.as_ref().map_or(offset, |partial| partial.file_offset(offset))
    }

    #[inline]
    pub(super) fn xml(&self) -> &Document<'_> {
        self.xml.borrow_dependent()
    }

    pub fn names(&self) -> &'a NameTable {
        self.names
    }

    #[inline]
    pub fn has_element(&self, name: Name) -> bool {
        self.occurs[name.0 as usize] & AS_ELEMENT != 0
    }

    #[inline]
    pub fn has_attribute(&self, name: Name) -> bool {
        self.occurs[name.0 as usize] & AS_ATTRIBUTE != 0
    }

    /// The namespaces of the document's elements, perhaps with repeats.
    pub fn namespaces(&'a self) -> impl Iterator<Item = &'a str> {
        self.namespace_samples.iter().map(|id| Node::new(self, *id).namespace())
    }

    /// Whether an attribute of `element` is `xml:id`, or has the type ID in a DTD.
    pub fn is_id(&self, element: Node<'_>, attribute: Node<'_>) -> bool {
        let name = attribute.written_name();
        let mut declared =
            self.dtds().filter_map(|dtd| dtd.attribute(element.written_name(), name));
        name == "xml:id" || declared.any(|(it, _)| it.kind == AttributeType::Id)
    }

    /// Whether an attribute of `element` has the type IDREF or IDREFS in a DTD.
    pub fn is_reference(&self, element: Node<'_>, attribute: Node<'_>) -> bool {
        let (element, name) = (element.written_name(), attribute.written_name());
        let mut declared = self.dtds().filter_map(|dtd| dtd.attribute(element, name));
        declared.any(|(it, _)| matches!(it.kind, AttributeType::Idref | AttributeType::Idrefs))
    }

    /// The first element that has the ID `id`.
    pub fn element_with_id(&'a self, id: &str) -> Option<Node<'a>> {
        let by_id = self.by_id.get_or_init(|| {
            let mut by_id = HashMap::default();
            for element in self.root().along(Axis::Descendant, Test::AnyName) {
                for attribute in element.attributes().filter(|it| self.is_id(element, *it)) {
                    by_id.entry(trim(&attribute.text()).to_owned()).or_insert(element.id);
                }
            }
            by_id.remove("");
            by_id
        });
        by_id.get(id).map(|element| Node::new(self, *element))
    }

    /// The elements called `name`, in document order.
    pub(super) fn elements_named(&self, name: Name) -> &[u32] {
        let ByName { starts, ids } = self.by_name.get_or_init(|| self.sort_by_name());
        &ids[starts[name.0 as usize] as usize..starts[name.0 as usize + 1] as usize]
    }

    fn sort_by_name(&self) -> ByName {
        let named = || self.entries.iter().enumerate().filter(|(_, e)| e.label < OTHER_ELEMENT);
        let mut starts = vec![0; self.occurs.len() + 1];
        for (_, entry) in named() {
            starts[entry.label as usize] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut ids = vec![0; total as usize];
        for (id, entry) in named().rev() {
            starts[entry.label as usize] -= 1;
            ids[starts[entry.label as usize] as usize] = id as u32;
        }
        ByName { starts, ids }
    }
}

/// Looks names up without comparing long namespace URIs again and again: roxmltree stores each
/// declaration once, so the address of a URI identifies it.
struct Namespaces<'n> {
    names: &'n NameTable,
    none: Option<usize>,
    by_address: HashMap<usize, Option<usize>>,
    last: (usize, Option<usize>),
    samples: Vec<u32>,
}

impl<'n> Namespaces<'n> {
    fn new(names: &'n NameTable) -> Self {
        let (none, by_address) = (names.namespace_index(""), HashMap::default());
        Self { names, none, by_address, last: (usize::MAX, None), samples: Vec::new() }
    }

    #[inline]
    fn find_element(&mut self, namespace: Option<&str>, local: &str, id: u32) -> Option<Name> {
        let address = namespace.map_or(0, |uri| uri.as_ptr().addr());
        if self.last.0 != address {
            let index = self.by_address.entry(address).or_insert_with(|| {
                self.samples.push(id);
                self.names.namespace_index(namespace.unwrap_or_default())
            });
            self.last = (address, *index);
        }
        self.names.find_in(self.last.1?, local)
    }

    #[inline]
    fn find_attribute(&self, namespace: &str, local: &str) -> Option<Name> {
        match namespace {
            "" => self.names.find_in(self.none?, local),
            _ => self.names.find(namespace, local),
        }
    }
}
