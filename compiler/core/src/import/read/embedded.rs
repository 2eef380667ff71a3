//! Gathers the Schematron elements that stand in an XSD or a RELAX NG schema into one schema.

use std::collections::HashMap;

use checkxml_runtime_core::document::language::{ISO_SCHEMATRON, SCHEMATRON_1_5};
use checkxml_runtime_core::document::{self, NameTable, Node};

use super::files::Files;
use super::tag::{Content, Tag, Vocabulary};
use crate::schema::Source;
use crate::source::Span;

/// Those of a schema's `documents` that hold Schematron, in groups that can each be one Schematron
/// schema. Files share their declarations, unless they give one prefix different namespaces.
pub fn holders(documents: Vec<Source>) -> Vec<Vec<Source>> {
    let mut groups: Vec<(HashMap<String, String>, Vec<Source>)> = Vec::new();
    for source in documents {
        let Some(own) = prefixes(&source.text) else { continue };
        let agrees = |known: &HashMap<String, String>| {
            own.iter().all(|(prefix, uri)| known.get(prefix).is_none_or(|it| it == uri))
        };
        match groups.iter_mut().find(|(known, _)| agrees(known)) {
            Some((known, members)) => {
                known.extend(own);
                members.push(source);
            }
            None => groups.push((own, vec![source])),
        }
    }
    groups.into_iter().map(|(_, members)| members).collect()
}

/// What its `ns` elements declare. `None` if it holds no Schematron.
fn prefixes(text: &str) -> Option<HashMap<String, String>> {
    if !text.contains(ISO_SCHEMATRON) && !text.contains(SCHEMATRON_1_5) {
        return None;
    }
    let names = NameTable::default();
    let tree = document::parse(text, &names).ok()?;
    let parts = parts(tree.root_element());
    let declared = parts.iter().filter(|it| it.local_name() == "ns").filter_map(|it| {
        let [prefix, uri] = ["prefix", "uri"].map(|name| it.xml().attribute(name));
        Some((prefix?.trim().to_owned(), uri?.trim().to_owned()))
    });
    (!parts.is_empty()).then(|| declared.collect())
}

/// The outermost elements that a Schematron schema could hold, in document order. Those in
/// documentation are only examples.
fn parts(root: Node<'_>) -> Vec<Node<'_>> {
    let (mut found, mut waiting) = (Vec::new(), vec![root]);
    while let Some(node) = waiting.pop() {
        match (Vocabulary::of(node.namespace()), node.local_name()) {
            (Vocabulary::Foreign, "documentation") => {}
            (Vocabulary::Schematron, name) if name != "schema" => found.push(node),
            (Vocabulary::Xslt, "key" | "function" | "template") => found.push(node),
            _ => waiting.extend(Vec::from_iter(node.children()).into_iter().rev()),
        }
    }
    found
}

impl Files<'_> {
    /// A `schema` element with the parts of all `holders`, but for those that hold a `faulty` place.
    /// `None` if no part is left that could check anything.
    pub fn gathered(&mut self, holders: &[Source], faulty: &[Span]) -> Option<Tag> {
        let files =
            Vec::from_iter(holders.iter().map(|it| self.sources.add(it.path.clone(), &it.text)));
        self.in_place.extend(&files);
        let mut root = Tag::holder("schema", Span { file: *files.first()?, start: 0, end: 0 });
        for file in files {
            let (text, names) = (self.sources.files[file].text.clone(), NameTable::default());
            let Ok(tree) = document::parse(&text, &names) else { continue };
            let parts = parts(tree.root_element());
            let ends = parts.iter().skip(1).map(|it| it.offset()).chain([text.len()]);
            for (part, end) in parts.iter().zip(ends) {
                let extent = part.offset()..end;
                if !faulty.iter().any(|it| it.file == file && extent.contains(&it.start)) {
                    self.gather(*part, file, &mut root);
                }
            }
        }
        let declares = |it: &Tag| {
            ["ns", "let", "title", "p", "diagnostics", "rules"].iter().any(|name| it.is(name))
        };
        let checks = |it: &Tag| it.vocabulary == Vocabulary::Schematron && !declares(it);
        let has_checks = root.children().any(checks);
        has_checks.then_some(root)
    }

    fn gather(&mut self, part: Node<'_>, file: usize, root: &mut Tag) {
        self.is_old |= part.namespace() == SCHEMATRON_1_5;
        // A whole `schema` may be embedded, with its query binding and its default phase.
        let is_schema = |it: &Node<'_>| Vocabulary::of(it.namespace()) == Vocabulary::Schematron;
        if let Some(schema) = part.parent().filter(|it| is_schema(it) && root.attributes.is_empty())
        {
            root.attributes = self.attributes(schema, file);
        }
        match self.with_includes(part, file) {
            Ok(content) => root.content.extend(content.into_iter().map(housed)),
            Err(error) => self.errors.push(error),
        }
    }
}

/// Schemas often leave out the element around a rule or a diagnostic.
fn housed(content: Content) -> Content {
    let Content::Tag(tag) = &content else { return content };
    let name = match tag.kind() {
        (Vocabulary::Schematron, "rule") if tag.is_abstract() => "rules",
        (Vocabulary::Schematron, "rule") => "pattern",
        (Vocabulary::Schematron, "diagnostic") => "diagnostics",
        _ => return content,
    };
    let holder = Tag::holder(name, tag.span);
    Content::Tag(Tag { content: vec![content], ..holder })
}
