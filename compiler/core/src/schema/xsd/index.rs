//! Finds the definition that each name stands for, after redefinitions and overrides.

use std::collections::{BTreeMap, HashSet};
use std::ops::Deref;
use std::rc::Rc;

use super::documents::{Document, Set};
use super::error::{Checked, Error, Problems, namespace};
use super::tag::{LATER_TYPES, Tag};
use super::{XSD, XSI, syntax};
use crate::diagnostic::nearest;

pub struct Index<'d> {
    pub set: &'d Set,
    globals: BTreeMap<(Space, Name<'d>), Site<'d>>,
    /// By each tag with which a redefinition refers to its own name: what that replaces.
    originals: BTreeMap<Key<'d>, Site<'d>>,
    /// Each redefined group that does not refer to its original, and so must restrict it, with that.
    pub restrictions: Vec<(Site<'d>, Site<'d>)>,
}

/// A namespace and a local name.
pub type Name<'d> = (&'d str, &'d str);

/// Names of different spaces do not clash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
    Constraint,
}

/// A tag, in one of the documents that use its file.
#[derive(Clone, Copy)]
pub struct Site<'d> {
    pub tag: &'d Tag,
    pub document: &'d Document,
    pub is_global: bool,
}

/// The same for all sites that make the same component.
pub type Key<'d> = (usize, usize, &'d str);

impl<'d> Index<'d> {
    pub fn new(set: &'d Set, problems: &mut Problems) -> Self {
        let (globals, originals, restrictions) = Default::default();
        let mut index = Self { set, globals, originals, restrictions };
        let mut replaced = HashSet::new();
        for document in &set.documents {
            for (link, target) in document.links.iter().filter(|it| it.0.name == "redefine") {
                for site in definitions_in(link, document) {
                    replaced.extend(index.redefine(site, *target, problems).map(Site::key));
                }
            }
        }
        for site in set.documents.iter().flat_map(definitions) {
            if !replaced.contains(&site.key()) {
                index.add(site, problems);
            }
            let mut waiting = vec![site];
            while let Some(site) = waiting.pop() {
                match Space::of(&site) {
                    Some(Space::Constraint) if site.has("name") => index.add(site, problems),
                    _ => waiting.extend(site.children()),
                }
            }
        }
        index
    }

    /// Sorted by namespace and then local name.
    pub fn globals(&self, space: Space) -> impl Iterator<Item = (Name<'d>, Site<'d>)> {
        let from = self.globals.range((space, ("", ""))..);
        from.take_while(move |it| it.0.0 == space).map(|(key, site)| (key.1, *site))
    }

    pub fn get(&self, space: Space, name: Name<'d>) -> Option<Site<'d>> {
        self.globals.get(&(space, name)).copied()
    }

    /// The definition that the name `written` stands for at `from`.
    pub fn resolve(
        &self,
        space: Space,
        from: Site<'d>,
        written: &'d str,
        problems: &mut Problems,
    ) -> Checked<Site<'d>> {
        if let Some(original) = self.originals.get(&from.key()) {
            return Ok(*original);
        }
        let name @ (uri, local) = from.expand(written);
        let imports = &self.set.files[from.place.file].imports;
        let is_visible =
            [&*from.document.target, XSD, XSI].contains(&uri) || imports.iter().any(|it| it == uri);
        let found = self.get(space, name);
        if let Some(found) = found.filter(|_| is_visible) {
            return Ok(found);
        }
        let elsewhere = self.globals(space).map(|it| it.0).find(|it| it.1 == local);
        let siblings = self.globals(space).filter(|it| it.0.0 == uri).map(|it| it.0.1);
        let builtins = super::components::builtin_names().filter(|_| uri == XSD);
        // Looking for what was meant takes time in the number of names.
        let candidates = siblings.chain(builtins).filter(|_| problems.errors.len() < 50);
        let help = match (elsewhere, nearest(local, candidates)) {
            _ if uri == XSD && LATER_TYPES.contains(&local) && space == Space::Type => {
                return Err(problems.report(from.place, Error::NeedsLater(&format!("`{written}`"))));
            }
            _ if !is_visible && (found.is_some() || elsewhere.is_none()) => {
                return Err(
                    problems.report(from.place, Error::NotImported(written, &namespace(uri)))
                );
            }
            (Some((other, _)), _) => {
                format!(
                    "there is one in {}, but this name is in {}",
                    namespace(other),
                    namespace(uri)
                )
            }
            (_, Some(meant)) => format!("did you mean `{meant}`?"),
            _ => "correct the name, or include or import the schema that defines it".to_owned(),
        };
        Err(problems.report(from.place, Error::Undefined(space.noun(), written, &help)))
    }

    /// The definitions that redefinitions refer to.
    pub fn originals(&self) -> impl Iterator<Item = Site<'d>> {
        self.originals.values().copied()
    }

    fn add(&mut self, site: Site<'d>, problems: &mut Problems) {
        let Some(space) = Space::of(&site) else { return };
        let first = *self.globals.entry((space, site.own_name())).or_insert(site);
        if first.key() == site.key() {
            return;
        }
        // Sets that were put together often import one namespace from two copies of its schema.
        let is_second_copy = first.document.import != site.document.import;
        if is_second_copy && first.is_like(&site) {
            return;
        }
        let (file, (line, _)) = self.set.locate(first.place);
        let (file, kind) = (file.to_string_lossy(), space.noun());
        if is_second_copy {
            problems.warn(site.place, Error::SecondCopy(kind, site.label(), &file));
        } else {
            problems.report(
                site.place,
                Error::Duplicate(kind, site.label(), &format!("{file}:{line}")),
            );
        }
    }

    /// Links a redefinition to the original that the document `target` has, and gives that.
    fn redefine(
        &mut self,
        site: Site<'d>,
        target: usize,
        problems: &mut Problems,
    ) -> Option<Site<'d>> {
        let space = Space::of(&site)?;
        let Some(original) = self.original(site, target) else {
            problems.report(site.place, Error::NothingToRedefine(&site.tag.name, site.label()));
            return None;
        };
        let attribute = if space == Space::Type { "base" } else { "ref" };
        let (mut references, mut waiting) = (Vec::new(), Vec::from_iter(site.children()));
        while let Some(inner) = waiting.pop() {
            let is_own_name =
                inner.tag.get(attribute).map(|it| inner.expand(it)) == Some(site.own_name());
            if is_own_name && (space == Space::Type || inner.tag.name == site.tag.name) {
                references.push(inner);
            } else if inner.tag.name != "element" && !inner.has(attribute) {
                waiting.extend(inner.children());
            }
        }
        self.originals.extend(references.iter().map(|it| (it.key(), original)));
        match references[..] {
            [] if space == Space::Type => {
                problems.report(site.place, Error::NotFromOriginal(site.label()));
            }
            [] => self.restrictions.push((site, original)),
            [only] if only.occurs() == (1, Some(1)) => {}
            [last, ..] => drop(problems.report(last.place, Error::SelfReference(site.label()))),
        }
        Some(original)
    }

    /// The namesake of `site` that the document `target` has, or one that it includes.
    fn original(&self, site: Site<'d>, target: usize) -> Option<Site<'d>> {
        let is_namesake = |it: &Site<'d>| {
            it.tag.name == site.tag.name && it.label() == site.label() && it.key() != site.key()
        };
        let (mut waiting, mut seen) = (vec![target], HashSet::new());
        let mut found = Vec::new();
        while let Some(number) = waiting.pop() {
            let document = &self.set.documents[number];
            if seen.insert(number) && !std::ptr::eq(document, site.document) {
                match definitions(document).find(is_namesake) {
                    Some(namesake) => found.push(namesake),
                    None => waiting.extend(document.links.iter().rev().map(|it| it.1)),
                }
            }
        }
        // A redefinition goes before the plain definition, to which an include may lead as well.
        let is_plain = |it: &Site<'d>| {
            it.document.root.children.iter().any(|top| std::ptr::eq(&**top, it.tag))
        };
        found.into_iter().min_by_key(is_plain)
    }
}

/// Its own and those in its `redefine`s.
fn definitions(document: &Document) -> impl Iterator<Item = Site<'_>> {
    let redefines = document.root.children.iter().filter(|it| it.name == "redefine");
    redefines.chain([&document.root]).flat_map(move |holder| definitions_in(holder, document))
}

fn definitions_in<'d>(holder: &'d Tag, document: &'d Document) -> impl Iterator<Item = Site<'d>> {
    let overridden = |tag: &'d Rc<Tag>| match document.overrides.is_empty() {
        true => tag,
        false => document.overrides.get(&(tag.name.clone(), tag.label().into())).unwrap_or(tag),
    };
    let tags = holder.children.iter().filter(|it| Space::of(it).is_some()).map(overridden);
    tags.map(move |tag| Site { tag, document, is_global: true })
}

impl Space {
    fn of(tag: &Tag) -> Option<Self> {
        Some(match &*tag.name {
            "simpleType" | "complexType" => Self::Type,
            "element" => Self::Element,
            "attribute" => Self::Attribute,
            "group" => Self::Group,
            "attributeGroup" => Self::AttributeGroup,
            "notation" => Self::Notation,
            "unique" | "key" | "keyref" => Self::Constraint,
            _ => return None,
        })
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
            Self::Notation => "notation",
            Self::Constraint => "identity constraint",
        }
    }
}

impl<'d> Site<'d> {
    pub fn key(self) -> Key<'d> {
        (self.place.file, self.place.offset, &self.document.target)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.tag.children.iter().map(move |tag| Self { tag, is_global: false, ..self })
    }

    /// `names` has `|` between its names.
    pub fn all(self, names: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |it| syntax::is_among(&it.tag.name, names))
    }

    pub fn child(self, names: &'static str) -> Option<Self> {
        self.all(names).next()
    }

    /// The `schema` element.
    pub fn root(self) -> Self {
        Self { tag: &self.document.root, is_global: false, ..self }
    }

    /// The name that it defines or declares.
    pub fn own_name(self) -> Name<'d> {
        let default = match &*self.tag.name {
            "element" if !self.is_global => "elementFormDefault",
            "attribute" if !self.is_global => "attributeFormDefault",
            _ => return (&self.document.target, self.tag.label()),
        };
        let is_qualified =
            self.get("form").or(self.document.root.get(default)) == Some("qualified");
        let usual = if is_qualified { &*self.document.target } else { "" };
        (self.tag.get("targetNamespace").unwrap_or(usual), self.tag.label())
    }

    /// What a qualified name means here. A file that takes a namespace has its own names in that.
    pub fn expand(self, written: &'d str) -> Name<'d> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        match self.tag.namespace(prefix).unwrap_or_default() {
            "" if !self.document.root.has("targetNamespace") => (&self.document.target, local),
            uri => (uri, local),
        }
    }

    /// Whether its `block` or `final`, or else the schema's default for that, names `method`.
    pub fn forbids(self, attribute: &str, method: &str) -> bool {
        let default = if attribute == "block" { "blockDefault" } else { "finalDefault" };
        let list = self.get(attribute).or(self.document.root.get(default)).unwrap_or_default();
        list.split_ascii_whitespace().any(|it| it == method || it == "#all")
    }

    /// The namespace of unprefixed element names in its XPath.
    pub fn xpath_namespace(self) -> &'d str {
        const NAME: &str = "xpathDefaultNamespace";
        match self.tag.get(NAME).or(self.document.root.get(NAME)) {
            None | Some("##local") => "",
            Some("##defaultNamespace") => self.tag.namespace("").unwrap_or_default(),
            Some("##targetNamespace") => &self.document.target,
            Some(uri) => uri,
        }
    }
}

impl Deref for Site<'_> {
    type Target = Tag;

    fn deref(&self) -> &Tag {
        self.tag
    }
}
