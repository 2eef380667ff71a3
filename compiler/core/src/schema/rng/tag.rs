//! One element of a schema file: its attributes, what it inherits, and its children.

use std::cell::RefCell;

use checkxml_runtime_core::base::characters;
use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::document::{Node, NodeKind};
use checkxml_runtime_core::input::Lines;
use unicode_normalization::char::is_combining_mark;

use super::compact::Origins;
use super::{Checked, Error, Place};
use crate::diagnostic::nearest;

pub const RELAX_NG: &str = "http://relaxng.org/ns/structure/1.0";

/// An element in RELAX NG's namespace. Those in other namespaces are annotations.
#[derive(Clone, Copy)]
pub struct Tag<'a> {
    pub node: Node<'a>,
    pub file: &'a File<'a>,
}

pub struct File<'a> {
    pub index: usize,
    /// The `ns` of the element that refers to this file.
    pub namespace: &'a str,
    pub lines: RefCell<Lines<'a>>,
    /// If the XML is the translation of a compact file, of which `lines` are.
    pub origins: Option<&'a Origins>,
}

impl File<'_> {
    /// `offset` is in the XML.
    pub fn place(&self, offset: usize) -> Place {
        let offset = self.origins.map_or(offset, |origins| origins.of(offset).start);
        Place::new(self.index, &mut self.lines.borrow_mut(), offset, self.origins.is_some())
    }
}

impl<'a> Tag<'a> {
    pub fn name(self) -> &'a str {
        self.node.local_name()
    }

    pub fn place(self) -> Place {
        self.file.place(self.node.offset())
    }

    pub fn error(self, message: impl Into<String>, help: impl Into<String>) -> Error {
        self.place().error(message, help)
    }

    /// This stands where only one of `known`, which are each `what`, may.
    pub fn misplaced(self, what: &str, known: &[&str]) -> Error {
        self.error(
            format!("`{}` stands where {what} must", self.name()),
            choices(self.name(), known),
        )
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        attribute(self.node, ("", name))
    }

    pub fn required(self, name: &str) -> Checked<&'a str> {
        self.attribute(name).ok_or_else(|| self.lacks_attribute(name))
    }

    pub fn lacks_attribute(self, name: &str) -> Error {
        self.error(format!("`{}` has no `{name}`", self.name()), format!("add {name}=\"…\""))
    }

    /// An attribute that holds a name without a prefix.
    pub fn required_name(self, attribute: &str) -> Checked<&'a str> {
        self.plain_name(trim(self.required(attribute)?))
    }

    pub fn plain_name(self, word: &str) -> Checked<&str> {
        // RELAX NG has the names of XML's second edition, which start with no combining mark.
        if characters::is_name(word) && !word.contains(':') && !word.starts_with(is_combining_mark)
        {
            return Ok(word);
        }
        let help = "start it with a letter or `_`, and go on with those, digits, `.` or `-`";
        Err(self.error(format!("`{word}` is not a name"), help))
    }

    /// The namespace of element names without a prefix.
    pub fn namespace(self) -> &'a str {
        // In the compact syntax, an `include` gives its namespace only to the other file.
        let own = match self.file.origins {
            Some(_) => self.attribute("ns"),
            None => self.inherited(("", "ns")).next(),
        };
        own.unwrap_or(self.file.namespace)
    }

    /// The values of an attribute here and further up, the nearest first.
    pub fn inherited(self, name: (&str, &str)) -> impl Iterator<Item = &'a str> {
        let ancestors = std::iter::successors(Some(self.node), |node| node.parent());
        ancestors.filter_map(move |node| attribute(node, name))
    }

    /// Refuses all attributes but `own`, those that every element may have, and annotations.
    pub fn allow(self, own: &[&str]) -> Checked<()> {
        let known = [own, &["ns", "datatypeLibrary"]].concat();
        let is_unknown = |it: &Node<'_>| match it.namespace() {
            "" => !known.contains(&it.local_name()),
            namespace => namespace == RELAX_NG,
        };
        if let Some(unknown) = self.node.attributes().find(is_unknown) {
            let message =
                format!("`{}` has no attribute `{}`", self.name(), unknown.written_name());
            return Err(self.error(message, choices(unknown.local_name(), &known)));
        }
        match self.attribute("datatypeLibrary") {
            Some(uri) if !uri.is_empty() && !is_absolute_uri(uri) => Err(self
                .error(
                    format!("`{uri}` is not the address of a datatype library"),
                    super::datatypes::LIBRARY_HELP,
                )
                .or_compact(super::datatypes::COMPACT_LIBRARY_HELP)),
            _ => Ok(()),
        }
    }

    /// Refuses any text among them.
    pub fn children(self) -> Checked<Vec<Self>> {
        let is_text = |it: Node<'_>| it.kind() == NodeKind::Text && !trim(&it.text()).is_empty();
        if self.node.children().any(is_text) {
            let message = format!("`{}` may not hold text", self.name());
            return Err(self.error(message, "make it a comment, or put it in a `value`"));
        }
        let tags = self.node.children().filter(|node| node.namespace() == RELAX_NG);
        Ok(tags.map(|node| Self { node, ..self }).collect())
    }

    /// `rest` are the children that are left when it has all that it may hold.
    pub fn ends(self, rest: &[Self]) -> Checked<()> {
        let Some(extra) = rest.first() else { return Ok(()) };
        let message = format!("`{}` has no place here in `{}`", extra.name(), self.name());
        Err(extra.error(message, "remove it, or put it with the others in a `choice` or `group`"))
    }

    /// Refuses any element in it, even an annotation.
    pub fn text(self) -> Checked<String> {
        if self.node.children().any(|child| child.kind() == NodeKind::Element) {
            let message = format!("`{}` may hold only text", self.name());
            return Err(self.error(message, "remove the elements from it"));
        }
        Ok(self.node.text().into_owned())
    }
}

/// The help for a `word` that is not among those `known`.
pub fn choices(word: &str, known: &[&str]) -> String {
    match nearest(word, known.iter().copied()).filter(|meant| *meant != word) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("write one of `{}`", known.join("`, `")),
    }
}

fn attribute<'a>(element: Node<'a>, name: (&str, &str)) -> Option<&'a str> {
    let mut attributes = element.xml().attributes();
    let found = attributes.find(|it| (it.namespace().unwrap_or_default(), it.name()) == name);
    found.map(|it| it.value())
}

fn is_absolute_uri(uri: &str) -> bool {
    let Some((scheme, rest)) = uri.split_once(':') else { return false };
    let is_escape = |after: &str| after.bytes().take_while(u8::is_ascii_hexdigit).count() >= 2;
    scheme.starts_with(|it: char| it.is_ascii_alphabetic())
        && scheme.chars().all(|it| it.is_ascii_alphanumeric() || "+-.".contains(it))
        && !rest.is_empty()
        && !rest.contains('#')
        && rest.split('%').skip(1).all(is_escape)
}
