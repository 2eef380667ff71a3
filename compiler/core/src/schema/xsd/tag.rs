//! The elements of a schema document, without its annotations and without what `vc:` leaves out.

use std::collections::HashSet;
use std::rc::Rc;

use checkxml_runtime_core::base::characters::trim;
use checkxml_runtime_core::document::Tree;
use checkxml_runtime_core::schema::xsd::{Builtin, Version};
use roxmltree::Node;

use super::error::{Error, Problems};
use super::{BUILTIN_LISTS, XSD, syntax};

const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";
/// The types that XSD 1.1 adds.
pub const LATER_TYPES: [&str; 5] =
    ["anyAtomicType", "dateTimeStamp", "dayTimeDuration", "yearMonthDuration", "error"];

/// An element in XSD's namespace, whose syntax is right unless an error has been reported.
pub struct Tag {
    pub name: String,
    /// Those in no namespace, and any `message` in another.
    attributes: Vec<(String, String)>,
    pub children: Vec<Rc<Tag>>,
    /// The default namespace has the empty prefix.
    pub prefixes: Rc<[(String, String)]>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: usize,
    pub offset: usize,
}

impl Tag {
    /// Without outer white space.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.verbatim(name).map(trim)
    }

    pub fn verbatim(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|it| it.0 == name).map(|it| &*it.1)
    }

    /// The names and values of the attributes that XSD's syntax governs.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|it| (&*it.0, trim(&it.1))).filter(|it| it.0 != "*:message")
    }

    pub fn has(&self, name: &str) -> bool {
        self.verbatim(name).is_some()
    }

    pub fn truth(&self, name: &str) -> Option<bool> {
        self.get(name).map(|it| matches!(it, "true" | "1"))
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.truth(name) == Some(true)
    }

    pub fn words(&self, name: &str) -> impl Iterator<Item = &str> {
        self.verbatim(name).unwrap_or_default().split_ascii_whitespace()
    }

    /// Its `name`, or else what it refers to.
    pub fn label(&self) -> &str {
        self.get("name").or(self.get("ref")).unwrap_or_default()
    }

    /// `minOccurs` and `maxOccurs`.
    pub fn occurs(&self) -> (u32, Option<u32>) {
        let read = |name| self.get(name).map_or(Some(1), count);
        let held = |it: u64| u32::try_from(it).unwrap_or(u32::MAX);
        (read("minOccurs").map_or(1, held), read("maxOccurs").map(held))
    }

    /// The namespace of a prefix. For the empty prefix there always is one, if only the empty one.
    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        match self.prefixes.iter().find(|it| it.0 == prefix) {
            Some((_, uri)) => Some(uri),
            None if prefix == "xml" => Some(roxmltree::NS_XML_URI),
            None => prefix.is_empty().then_some(""),
        }
    }

    /// Whether the two are written alike, prefixes aside.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_shared = |(name, value): &(String, String)| {
            other.verbatim(name).is_some_and(|it| it.rsplit(':').next() == value.rsplit(':').next())
        };
        (&self.name, self.attributes.len(), self.children.len())
            == (&other.name, other.attributes.len(), other.children.len())
            && self.attributes.iter().all(is_shared)
            && self.children.iter().zip(&other.children).all(|(a, b)| a.is_like(b))
    }
}

/// A whole number that is not negative, held at the limit of its type.
pub fn count(text: &str) -> Option<u64> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_number = !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit());
    let number = digits.parse().unwrap_or(u64::MAX);
    (is_number && (number == 0 || !text.starts_with('-'))).then_some(number)
}

/// Makes the tags of one file.
pub struct Reader<'r> {
    pub tree: &'r Tree<'r>,
    pub file: usize,
    pub version: Version,
    pub problems: &'r mut Problems,
    pub ids: HashSet<String>,
}

impl Reader<'_> {
    /// The `schema` element, and whether all that it holds is left out.
    pub fn root(&mut self) -> Option<(Tag, bool)> {
        let root = self.tree.root_element();
        if !root.xml().has_tag_name((XSD, "schema")) {
            self.problems.report(self.place(root.xml()), Error::NotASchema(root.written_name()));
            return None;
        }
        if self.applies(root.xml()) {
            return Some((self.tag(root.xml(), None), false));
        }
        let mut empty = self.childless(root.xml(), None);
        empty.attributes.retain(|it| it.0 == "targetNamespace");
        Some((empty, true))
    }

    fn tag(&mut self, node: Node<'_, '_>, parent: Option<&Tag>) -> Tag {
        let mut tag = self.childless(node, parent);
        if let Some(id) = tag.get("id").filter(|it| !self.ids.insert((*it).to_owned())) {
            self.problems.report(tag.place, Error::RepeatedId(id));
        }
        let mut children = Vec::new();
        for child in node.children().filter(|_| !matches!(&*tag.name, "appinfo" | "documentation"))
        {
            if child.is_text() && !trim(child.text().unwrap_or_default()).is_empty() {
                self.problems.report(tag.place, Error::StrayText(&tag.name));
            } else if child.is_element() && self.applies(child) {
                children.push(Rc::new(match child.tag_name().namespace() {
                    Some(XSD) => self.tag(child, Some(&tag)),
                    _ => self.childless(child, Some(&tag)),
                }));
            }
        }
        tag.children = children;
        syntax::check(&tag, parent.map_or("", |it| &it.name), self.version, self.problems);
        tag.children.retain(|it| it.name != "annotation");
        tag
    }

    /// What is not XSD's gets its namespace into its name, so that the syntax refuses it.
    fn childless(&self, node: Node<'_, '_>, parent: Option<&Tag>) -> Tag {
        let attribute = |it: roxmltree::Attribute<'_, '_>| {
            let name = match (it.namespace(), it.name()) {
                (None, name) => name.to_owned(),
                (Some(XSD), name) => format!("{{{XSD}}}{name}"),
                (Some(roxmltree::NS_XML_URI), "lang") => "xml:lang".to_owned(),
                // Xerces and Saxon each have such an attribute for an assertion.
                (Some(_), "message") => "*:message".to_owned(),
                _ => return None,
            };
            Some((name, it.value().to_owned()))
        };
        let bound = || node.namespaces().map(|it| (it.name().unwrap_or_default(), it.uri()));
        let prefixes = match parent.map(|it| &it.prefixes) {
            Some(outer) if bound().eq(outer.iter().map(|it| (&*it.0, &*it.1))) => Rc::clone(outer),
            _ => bound().map(|it| (it.0.to_owned(), it.1.to_owned())).collect(),
        };
        let name = match (node.tag_name().namespace(), node.tag_name().name()) {
            (Some(XSD), local) => local.to_owned(),
            (uri, local) => format!("{{{}}}{local}", uri.unwrap_or_default()),
        };
        let attributes = node.attributes().filter_map(attribute).collect();
        Tag { name, attributes, children: Vec::new(), prefixes, place: self.place(node) }
    }

    /// Conditional inclusion: whether the `vc:` attributes of `node` let it stay.
    fn applies(&mut self, node: Node<'_, '_>) -> bool {
        let is_later = self.version == Version::V1_1;
        let own = if is_later { 1.1 } else { 1.0 };
        let mut applies = true;
        for attribute in node.attributes().filter(|it| it.namespace() == Some(VERSIONING)) {
            let (name, value) = (attribute.name(), trim(attribute.value()));
            let is_decimal = value.bytes().all(|it| b"0123456789.+-".contains(&it));
            let number = value.parse::<f64>().ok().filter(|_| is_decimal);
            let all_known = |is_known: &dyn Fn(&str) -> bool| {
                value.split_ascii_whitespace().try_fold(true, |all, word| {
                    let (prefix, local) = syntax::split_name(word)?;
                    let uri = node.lookup_namespace_uri(Some(prefix).filter(|it| !it.is_empty()));
                    (uri.is_some() || prefix.is_empty())
                        .then(|| all && uri == Some(XSD) && is_known(local))
                })
            };
            let is_type = |name: &str| {
                Builtin::named(name).is_some()
                    || name == "anyType"
                    || BUILTIN_LISTS.iter().any(|list| list.0 == name)
                    || is_later && LATER_TYPES.contains(&name)
            };
            let is_facet = |name: &str| syntax::is_facet(name, self.version);
            let verdict = match name {
                "minVersion" => number.map(|it| it <= own),
                "maxVersion" => number.map(|it| it > own),
                "typeAvailable" => all_known(&is_type),
                "typeUnavailable" => all_known(&is_type).map(|it| !it),
                "facetAvailable" => all_known(&is_facet),
                "facetUnavailable" => all_known(&is_facet).map(|it| !it),
                _ => continue,
            };
            if verdict.is_none() && is_later {
                let is_version = name.ends_with("Version");
                let wanted = if is_version { "a number such as 1.1" } else { "a list of names" };
                self.problems.report(self.place(node), Error::WrongValue(name, value, wanted));
            }
            applies &= verdict.unwrap_or(true);
        }
        applies
    }

    fn place(&self, node: Node<'_, '_>) -> Place {
        Place { file: self.file, offset: self.tree.source_offset(node.range().start) }
    }
}
