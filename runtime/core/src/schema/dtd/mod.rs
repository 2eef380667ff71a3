//! Validation against a DTD: one of the schemas, or the one that a document's DOCTYPE declares.
//!
//! A DTD knows nothing of namespaces, so names are compared as they are written, and a declaration
//! of a namespace is an attribute like any other.

mod attributes;
mod automaton;
mod content;
mod tag;

use std::sync::Arc;

use foldhash::HashMap;

use self::content::Model;
use super::Schema;
use super::ids::Ids;
use super::wording::{joined, resembles, subject};
use crate::base::content::{self as marks, marked};
use crate::base::tables::{TablesError, from_bytes, to_bytes};
use crate::document::{NameTable, Node, NodeKind, Tree};
use crate::dtd::{Attribute, AttributeDefault, Dtd};

/// A DTD as a schema. The declarations in a document's own DOCTYPE cannot loosen it.
#[derive(Clone)]
pub struct DtdSchema(pub Arc<Dtd>);

impl DtdSchema {
    pub fn to_bytes(&self) -> Vec<u8> {
        to_bytes(&*self.0)
    }

    /// Reads what [`Self::to_bytes`] of the same version wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, TablesError> {
        crate::base::stack::with_stack(|| from_bytes(bytes)).map(|dtd| Self(Arc::new(dtd)))
    }
}

impl Schema for DtdSchema {
    fn bind(&mut self, _: &mut NameTable) {}

    fn dtd(&self) -> Option<&Dtd> {
        Some(&self.0)
    }

    fn validate<'a>(&self, tree: &'a Tree<'a>, report: &mut dyn FnMut(Node<'a>, String)) {
        Walk::new(&self.0, tree, report).document();
    }
}

impl std::fmt::Debug for DtdSchema {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "DtdSchema({} elements)", self.0.elements().count())
    }
}

/// Validates a document against its own DOCTYPE.
pub fn validate_doctype<'a>(tree: &'a Tree<'a>, report: &mut dyn FnMut(Node<'a>, String)) {
    let root = tree.root_element();
    let Some(parsed) = tree.dtd() else {
        let message = "the document has no DOCTYPE to be checked against: \
                       add one, or name its DTD as the schema";
        return report(root, message.to_owned());
    };
    if let Some(id) = parsed.unread.first() {
        let file = marked(id.system.as_deref().unwrap_or_default());
        let help = "allow that with --load-dtd or --catalog";
        return report(root, format!("the DOCTYPE needs `{file}`, which was not read: {help}"));
    }
    for error in &parsed.invalid {
        let file = match error.elsewhere {
            true => format!(" of `{}`", marked(&error.file.to_string_lossy())),
            false => String::new(),
        };
        report(root, format!("the DTD is faulty in line {}{file}: {}", error.line, error.message));
    }
    Walk { is_own: true, ..Walk::new(&parsed.dtd, tree, report) }.document();
}

struct Walk<'w, 'a> {
    dtd: &'w Dtd,
    tree: &'a Tree<'a>,
    report: &'w mut dyn FnMut(Node<'a>, String),
    ids: Ids<'a>,
    /// The DTD is part of the document, so the values in it are content too.
    is_own: bool,
}

/// What a DTD says of an element, worked out when a document first has one.
struct Declared<'w> {
    model: Model<'w>,
    is_external: bool,
    required: Vec<&'w Attribute>,
}

impl<'w, 'a> Walk<'w, 'a> {
    fn new(dtd: &'w Dtd, tree: &'a Tree<'a>, report: &'w mut dyn FnMut(Node<'a>, String)) -> Self {
        Self { dtd, tree, report, ids: Ids::default(), is_own: false }
    }

    fn document(mut self) {
        let root = self.tree.root_element();
        self.root(root);
        let mut known: HashMap<&str, Option<Declared<'w>>> = HashMap::default();
        // Each with whether a finding already says that it is out of place.
        let mut waiting = vec![(root, false)];
        while let Some((element, is_stray)) = waiting.pop() {
            let name = element.written_name();
            let Some(declared) = known.entry(name).or_insert_with(|| self.declared(name)) else {
                self.ids.excuse(element);
                if !is_stray {
                    self.undeclared(element);
                }
                continue;
            };
            let tag = tag::StartTag::of(element);
            self.attributes(element, &tag, &declared.required);
            let first = waiting.len();
            let children = element.children().filter(|it| it.kind() == NodeKind::Element);
            waiting.extend(children.map(|child| (child, false)));
            self.content(element, &tag, declared, &mut waiting[first..]);
            waiting[first..].reverse();
        }
        self.ids.finish(self.report);
    }

    fn declared(&self, name: &str) -> Option<Declared<'w>> {
        let (element, place) = self.dtd.element(name)?;
        let attributes = self.dtd.attributes(name).map(|(attribute, _)| attribute);
        Some(Declared {
            model: Model::new(&element.content),
            is_external: place.external,
            required: attributes.filter(|it| it.default == AttributeDefault::Required).collect(),
        })
    }

    fn root(&mut self, root: Node<'a>) {
        let own = self.tree.dtd().map(|parsed| &parsed.dtd);
        let mut doctypes = own.into_iter().chain([self.dtd]).filter_map(|it| it.doctype.as_ref());
        if let Some(doctype) = doctypes.find(|it| it.name != root.written_name()) {
            let (found, wanted) = (subject(root), &doctype.name);
            (self.report)(
                root,
                format!("the root element is {found}, but the DOCTYPE says `{wanted}`"),
            );
        }
    }

    fn undeclared(&mut self, element: Node<'a>) {
        let mut message = format!("{} is not declared in the DTD", subject(element));
        // Any other element has a parent whose model says what to write.
        if element == self.tree.root_element() {
            let is_alike = |name: &&str| {
                resembles(element.local_name(), name.rsplit(':').next().unwrap_or(name))
            };
            let names = self.dtd.elements().map(|it| it.name.as_str()).filter(is_alike);
            let names: Vec<_> = names.map(|name| format!("`{name}`")).collect();
            if !names.is_empty() {
                message += &format!(": expected {}", joined(names.into_iter(), "or"));
            }
        }
        (self.report)(element, message);
    }

    /// A value of the DTD, for a message.
    fn value(&self, text: &str) -> String {
        if self.is_own { marks::quoted(text) } else { format!("\"{}\"", marks::clipped(text, 80)) }
    }

    /// Whether the document claims to need nothing outside itself, though its DOCTYPE has such a part.
    fn claims_to_stand_alone(&self) -> bool {
        self.tree.is_standalone() && self.tree.dtd().is_some_and(|parsed| !parsed.self_contained)
    }

    fn not_standalone(&mut self, node: Node<'a>, reliance: &str) {
        let claim = "but the document says standalone=\"yes\": write \"no\" there";
        (self.report)(node, format!("{} {reliance}, {claim}", subject(node)));
    }
}
