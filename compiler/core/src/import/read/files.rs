//! Opens a schema's file, and puts what it includes in its place.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use checkxml_runtime_core::base::content;
use checkxml_runtime_core::catalog::LocalFiles;
use checkxml_runtime_core::document::language::{ISO_SCHEMATRON, SCHEMATRON_1_5};
use checkxml_runtime_core::document::{self, NameTable, Node, NodeKind, Reader, Tree};
use checkxml_runtime_core::input::ReadError;

use super::conditions::is_left_out;
use super::tag::{Content, Tag, Vocabulary};
use crate::diagnostic::Diagnostic;
use crate::files::Unreadable;
use crate::import::model::XmlPrefixes;
use crate::import::xslt::XSLT;
use crate::import::{Checked, ReadText};
use crate::locator::Locator;
use crate::source::{Sources, Span, without_detours};
use crate::syntax::MAX_NESTING;
use crate::syntax::tree::Word;

/// A file counts each time that it is included.
const MOST_BYTES: usize = 100_000_000;
const MOST_INCLUDES: usize = 10_000;

pub struct Files<'f> {
    read: ReadText<'f>,
    locator: &'f Locator<'f>,
    pub sources: &'f mut Sources,
    numbers: HashMap<PathBuf, usize>,
    /// The chain of includes that leads here: each file, and the id of the part that is taken.
    open: Vec<(usize, String)>,
    depth: usize,
    bytes: usize,
    includes: usize,
    /// How many `xsl:import`s lead here.
    imports: usize,
    /// See [`Schema::in_place`](crate::import::model::Schema::in_place).
    pub in_place: HashSet<usize>,
    /// Whether the schema is in the namespace of Schematron 1.5.
    pub is_old: bool,
    /// Of the includes that were left out.
    pub errors: Vec<Diagnostic>,
}

impl<'f> Files<'f> {
    pub fn new(read: ReadText<'f>, locator: &'f Locator<'f>, sources: &'f mut Sources) -> Self {
        let (numbers, open, errors) = (HashMap::new(), Vec::new(), Vec::new());
        Self {
            read,
            locator,
            sources,
            numbers,
            open,
            depth: 0,
            bytes: 0,
            includes: 0,
            imports: 0,
            in_place: HashSet::new(),
            is_old: false,
            errors,
        }
    }

    /// The `schema` element of the file at `path`.
    pub fn schema(&mut self, path: &Path) -> Checked<Tag> {
        let file = self.number(path).map_err(|cause| {
            Diagnostic::error(None, format!("cannot read `{}`: {cause}", path.display()))
        })?;
        let root = self.part(file, "")?.filter(|root| root.vocabulary == Vocabulary::Schematron);
        let start = Span { file, start: 0, end: 0 };
        match root {
            Some(root) if root.is("schema") => Ok(root),
            Some(root) => Err(Diagnostic::error(root.span, "this is only a part of a schema")
                .help("name the file whose root is `schema`, and which includes this one")),
            None => Err(Diagnostic::error(start, "this is not a Schematron schema")
                .help(format!("its root must be `schema`, with xmlns=\"{ISO_SCHEMATRON}\""))),
        }
    }

    fn number(&mut self, path: &Path) -> Result<usize, Unreadable> {
        let identity = self.sources.identity(path);
        if let Some(known) = self.numbers.get(&identity) {
            return Ok(*known);
        }
        let file = self.sources.add(path.to_owned(), &(self.read)(path)?);
        self.numbers.insert(identity, file);
        Ok(file)
    }

    /// The element of `file` that has this `id`, or its root if `id` is empty.
    fn part(&mut self, file: usize, id: &str) -> Checked<Option<Tag>> {
        let (text, names) = (self.sources.files[file].text.clone(), NameTable::default());
        self.bytes += text.len();
        let tree =
            document::parse(&text, &names).or_else(|_| self.with_entities(&text, &names, file));
        let tree = tree.map_err(|refusal| {
            let (line, column) = refusal.place.unwrap_or((1, 1));
            let start = self.sources.files[file].offset(line, column);
            let message = content::resolved(&refusal.message, false);
            Diagnostic::error(Span { file, start, end: start }, message)
        })?;
        let root = tree.root_element();
        self.in_place.extend((root.namespace() == XSLT).then_some(file));
        self.is_old |= self.open.is_empty() && root.namespace() == SCHEMATRON_1_5;
        let Some(element) = (if id.is_empty() { Some(root) } else { with_id(root, id) }) else {
            return Ok(None);
        };
        self.open.push((file, id.to_owned()));
        let tag = self.tag(element, file, &Rc::from([]));
        self.open.pop();
        tag.map(Some)
    }

    /// Some schemas put their parts together with external entities, which are then files of the rules.
    fn with_entities<'t>(
        &mut self,
        text: &'t str,
        names: &'t NameTable,
        file: usize,
    ) -> Result<Tree<'t>, ReadError> {
        let opened = RefCell::new(Vec::new());
        let read = |path: &Path| {
            opened.borrow_mut().push(path.to_owned());
            (self.locator.read)(path)
        };
        let resolver = LocalFiles::all(self.locator.catalog(), &read);
        let file = Some(&*self.sources.files[file].path);
        let tree =
            Reader { resolver: Some(&resolver), file, ..Reader::default() }.parse(text, names);
        // This makes them part of the fingerprint.
        opened.take().iter().for_each(|path| drop((self.read)(path)));
        tree
    }

    /// What an embedded `element` stands for.
    pub fn with_includes(&mut self, element: Node<'_>, file: usize) -> Checked<Vec<Content>> {
        (self.open, self.depth) = (vec![(file, String::new())], 0);
        let tag = self.tag(element, file, &Rc::from([]))?;
        self.in_place_of(tag, element)
    }

    pub fn attributes(&self, element: Node<'_>, file: usize) -> Vec<(String, Word)> {
        let attribute = |it: Node<'_>| {
            let span = self.span(file, it);
            (it.written_name().to_owned(), Word { text: it.text().into_owned(), span })
        };
        element.attributes().map(attribute).collect()
    }

    fn tag(&mut self, element: Node<'_>, file: usize, outer: &XmlPrefixes) -> Checked<Tag> {
        let mut tag = Tag {
            vocabulary: Vocabulary::of(element.namespace()),
            name: element.local_name().to_owned(),
            written: element.written_name().to_owned(),
            span: self.span(file, element),
            attributes: self.attributes(element, file),
            content: Vec::new(),
            prefixes: prefixes(element, outer),
            address: None,
            default_namespace: setting(element, "xpath-default-namespace").map(Rc::from),
            expands_text: matches!(setting(element, "expand-text"), Some("yes" | "true" | "1")),
            imports: self.imports,
        };
        if self.depth >= MAX_NESTING {
            let message = format!("elements and includes are nested more than {MAX_NESTING} deep");
            return Err(Diagnostic::error(tag.span, message).help("nest them less deeply"));
        }
        self.depth += 1;
        for child in element.children() {
            match child.kind() {
                NodeKind::Text => tag.content.push(Content::Text(child.text().into_owned())),
                NodeKind::Element => {
                    let mut inner = self.tag(child, file, &tag.prefixes)?;
                    if is_left_out(&mut inner) {
                        continue;
                    }
                    let depth = self.depth;
                    match self.in_place_of(inner, child) {
                        Ok(content) => tag.content.extend(content),
                        Err(error) if self.is_too_much() => return Err(error),
                        Err(error) => self.errors.push(error),
                    }
                    self.depth = depth;
                }
                _ => {}
            }
        }
        self.depth -= 1;
        if matches!(tag.name.as_str(), "let" | "variable")
            && tag.children().any(|it| it.vocabulary != Vocabulary::Xslt)
        {
            tag.address = Some(address(element));
        }
        Ok(tag)
    }

    /// What `tag` includes, or else itself.
    fn in_place_of(&mut self, tag: Tag, element: Node<'_>) -> Checked<Vec<Content>> {
        let takes_content = match tag.kind() {
            (Vocabulary::Schematron, "include") => false,
            (Vocabulary::Schematron, "extends") if tag.attribute("href").is_some() => true,
            (Vocabulary::Xslt, "include" | "import") => true,
            (Vocabulary::XInclude, "include") if tag.token("parse") != Some("text") => {
                tag.refuse_attribute("xpointer", "write Schematron's own include, with `file#id`")?;
                false
            }
            _ => return Ok(vec![Content::Tag(tag)]),
        };
        let (href, imports) = (tag.required_token("href")?, self.imports);
        self.imports += usize::from(tag.name == "import");
        let included = self.referred(&href, element);
        self.imports = imports;
        let included = included?;
        if takes_content || included.is("schema") {
            return Ok(included.content);
        }
        Ok(vec![Content::Tag(included)])
    }

    fn referred(&mut self, href: &Word, element: Node<'_>) -> Checked<Tag> {
        let refusal =
            |message: String, help: &str| Diagnostic::error(href.span, message).help(help);
        let unreadable =
            |cause: &str, help| refusal(format!("cannot read `{}`: {cause}", href.text), help);
        let (name, id) = href.text.split_once('#').unwrap_or((&href.text, ""));
        let bases = element.xml().ancestors();
        let bases =
            Vec::from_iter(bases.filter_map(|it| it.attribute((roxmltree::NS_XML_URI, "base"))));
        let own = &self.sources.files[href.span.file].path;
        let path = (self.locator.locate_with_bases(name, bases.into_iter().rev(), own))
            .map_err(|error| refusal(error.to_string(), &error.help()))?;
        let file = self.number(&without_detours(&path)).map_err(|cause| {
            unreadable(&cause.to_string(), "a file's name is relative to the file that names it")
        })?;
        if self.open.iter().any(|(open, part)| *open == file && part == id) {
            let message = format!("`{}` leads back to this place", href.text);
            return Err(refusal(message, "move what the files share to a file of its own"));
        }
        self.includes += 1;
        if self.is_too_much() {
            let megabytes = MOST_BYTES / 1_000_000;
            let message =
                format!("the includes add up to more than {MOST_INCLUDES} files or {megabytes} MB");
            return Err(refusal(message, "include each file once, and use abstract rules"));
        }
        self.part(file, id)?.ok_or_else(|| {
            refusal(
                format!("no element of that file has the id `{id}`"),
                "correct what follows the `#`",
            )
        })
    }

    fn is_too_much(&self) -> bool {
        self.includes > MOST_INCLUDES || self.bytes > MOST_BYTES
    }

    /// An element's `<name`, or the whole of an attribute.
    fn span(&self, file: usize, node: Node<'_>) -> Span {
        let start = node.offset();
        let rest = self.sources.files[file].text.get(start..).unwrap_or_default();
        let name = node.written_name();
        let quoted = || {
            let open = rest.find(['"', '\''])?;
            Some(open + 2 + rest[open + 1..].find(&rest[open..=open])?)
        };
        // What an entity or a DTD supplies has a place, but no text there.
        let length = match node.kind() {
            NodeKind::Attribute if rest.starts_with(name) => quoted().unwrap_or(0),
            NodeKind::Element if rest.strip_prefix('<').is_some_and(|it| it.starts_with(name)) => {
                name.len() + 1
            }
            _ => 0,
        };
        Span { file, start, end: start + length }
    }
}

fn with_id<'a>(element: Node<'a>, id: &str) -> Option<Node<'a>> {
    let mut waiting = vec![element];
    while let Some(element) = waiting.pop() {
        if element.attributes().any(|it| it.local_name() == "id" && it.text() == id) {
            return Some(element);
        }
        waiting.extend(Vec::from_iter(element.children()).into_iter().rev());
    }
    None
}

/// The nearest value of an attribute that XSLT's elements pass on to all that is inside them.
fn setting<'a>(element: Node<'a>, name: &str) -> Option<&'a str> {
    let value = element.xml().ancestors().find_map(|it| match it.tag_name().namespace() {
        Some(XSLT) => it.attribute(name),
        _ => it.attribute((XSLT, name)),
    });
    value.map(str::trim).filter(|it| !it.is_empty())
}

/// Most elements declare nothing, and share the list of their parent.
fn prefixes(element: Node<'_>, outer: &XmlPrefixes) -> XmlPrefixes {
    let own = || element.xml().namespaces().map(|it| (it.name().unwrap_or_default(), it.uri()));
    if own().eq(outer.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str()))) {
        return outer.clone();
    }
    own().map(|(prefix, uri)| (prefix.to_owned(), uri.to_owned())).collect()
}

fn address(element: Node<'_>) -> String {
    let step = |it: roxmltree::Node<'_, '_>| {
        format!("/*[{}]", it.prev_siblings().filter(roxmltree::Node::is_element).count())
    };
    let steps = element.xml().ancestors().filter(roxmltree::Node::is_element).map(step);
    Vec::from_iter(steps).into_iter().rev().collect()
}
