//! Builds the runtime's tables from the definitions, each when it is first needed.
//!
//! Findings list names in the order in which the tables number them, so that order is kept stable:
//! types, attributes and elements, each sorted by name, with what each needs as it is met.

mod attributes;
mod complex;
mod elements;
mod identity;
mod particles;
mod simple;
mod wildcards;

use std::collections::HashMap;

use checkxml_runtime_core::schema::xsd::{
    Attribute, ElementId, Literal, NameId, Preset, QName, Tables, Test, TestId, Type, TypeId,
    Version,
};

use self::particles::Group;
pub use self::simple::{BUILTIN_LISTS, builtin_names};
use super::error::{Checked, Error, Problems, Reported};
use super::index::{Index, Key, Name, Site, Space};
use super::tag::Tag;
use super::{TestKind, TestSource, XSD};

/// How deeply types may be made of types, and groups of groups.
const MOST_DEPTH: usize = 256;

/// The tables, with what the constraints on schemas need to know besides.
pub struct Components<'d> {
    pub index: &'d Index<'d>,
    pub tables: Tables,
    /// By type.
    pub sources: Vec<TypeSource<'d>>,
    /// By element: its tag, and the heads of its substitution groups.
    pub elements: Vec<(Site<'d>, Vec<ElementId>)>,
    /// Each attribute with a `default` or `fixed` of its own, and the declaration that it refers to.
    pub presets: Vec<(Site<'d>, Attribute, Option<Attribute>)>,
    pub tests: Vec<TestSource>,
    /// How many names, types, elements and constraints a document can reach. The rest are only checked.
    pub reachable: [usize; 4],
}

/// Where a type comes from.
#[derive(Clone, Default)]
pub struct TypeSource<'d> {
    /// `None` for a built-in type. For the value of a complex type, its `restriction`.
    pub site: Option<Site<'d>>,
    /// The facets that it has itself.
    pub own_facets: Vec<Site<'d>>,
    /// The latest of each kind of facet that it has or inherits.
    pub facets: Vec<&'d Tag>,
    /// The declaration of each of its attributes.
    attributes: Vec<Key<'d>>,
    /// Whether a value may need prefixes to be read.
    holds_names: bool,
    /// How deeply its lists and unions nest, and how many types they have when written out.
    nesting: (usize, usize),
}

pub fn build<'d>(index: &'d Index<'d>, problems: &mut Problems) -> Components<'d> {
    let tables = Tables { version: index.set.version, ..Tables::default() };
    let (sources, elements, presets, tests, reachable) = Default::default();
    let mut builder = Builder {
        built: Components { index, tables, sources, elements, presets, tests, reachable },
        index,
        problems,
        names: HashMap::new(),
        builtins: HashMap::new(),
        types: HashMap::new(),
        groups: HashMap::new(),
        attributes: HashMap::new(),
        elements: HashMap::new(),
        constraints: (HashMap::new(), Vec::new()),
        particles: 0,
        depth: 0,
    };
    builder.globals();
    builder.catch_up();
    let Tables { names, types, elements, constraints, .. } = &builder.built.tables;
    builder.built.reachable = [names.len(), types.len(), elements.len(), constraints.len()];
    builder.unused();
    builder.catch_up();
    builder.add_substitutes();
    builder.built
}

struct Builder<'d, 'p> {
    built: Components<'d>,
    index: &'d Index<'d>,
    problems: &'p mut Problems,
    names: HashMap<Name<'d>, NameId>,
    builtins: HashMap<&'static str, TypeId>,
    /// These two have `None` for what is being built.
    types: HashMap<Key<'d>, Option<Checked<TypeId>>>,
    groups: HashMap<Key<'d>, Option<Checked<Group>>>,
    /// Declarations and uses, each with the key of the declaration.
    attributes: HashMap<Key<'d>, Checked<(Attribute, Key<'d>)>>,
    elements: HashMap<Key<'d>, ElementId>,
    /// The numbers that have been given, and the tags in their order.
    constraints: (HashMap<Key<'d>, u32>, Vec<Site<'d>>),
    /// How many the content models have so far.
    particles: usize,
    depth: usize,
}

impl<'d> Builder<'d, '_> {
    fn globals(&mut self) {
        let index = self.index;
        self.add_builtins();
        let mut named = Vec::from_iter(self.builtins.values().copied());
        // The schema for schemas defines the built-in types once more.
        let types = Vec::from_iter(index.globals(Space::Type));
        let types = Vec::from_iter(types.into_iter().filter(|it| self.builtin(it.0).is_none()));
        types.iter().for_each(|(name, _)| _ = self.name(*name));
        named.extend(types.into_iter().filter_map(|(_, site)| self.type_at(site).ok()));
        let tables = &mut self.built.tables;
        let mut named =
            Vec::from_iter(named.into_iter().filter_map(|id| Some((tables[id].name?, id))));
        named.sort_by_key(|(name, _)| tables.name(*name));
        tables.global_types = named;

        index.globals(Space::Attribute).for_each(|(name, _)| _ = self.name(name));
        for (_, site) in index.globals(Space::Attribute) {
            let attribute = self.attribute(site);
            self.built.tables.global_attributes.extend(attribute.map(|it| it.0));
        }
        for (name, site) in index.globals(Space::Element) {
            let (name, id) = (self.name(name), self.element_id(site));
            self.built.tables.names[name.0 as usize].element = Some(id);
        }
    }

    /// An element's type may hold the element, so elements are numbered first and built later.
    fn catch_up(&mut self) {
        while let Some(&(site, _)) = self.built.elements.get(self.built.tables.elements.len()) {
            let element = self.element(site);
            self.built.tables.elements.push(element);
        }
        while let Some(&site) = self.constraints.1.get(self.built.tables.constraints.len()) {
            let constraint = self.constraint(site);
            self.built.tables.constraints.push(constraint);
        }
    }

    /// Makes a type of each group, so that it is checked even if nothing uses it. That of a
    /// redefinition which must be a restriction gets that of the original as its base.
    fn unused(&mut self) {
        let index = self.index;
        for (_, site) in index.globals(Space::Group).chain(index.globals(Space::AttributeGroup)) {
            _ = self.type_of_group(site, TypeId::ANY);
        }
        for (site, original) in &index.restrictions {
            _ = self.type_of_group(*original, TypeId::ANY).map(|it| self.type_of_group(*site, it));
        }
        // Schemas that redefine each other leave their types in a circle that nothing else leads to.
        index
            .originals()
            .filter(|it| it.tag.name.ends_with("Type"))
            .for_each(|it| _ = self.type_at(it));
        for document in &index.set.documents {
            let root = Site { tag: &document.root, document, is_global: false };
            _ = self.default_attributes(root);
            _ = root.child("defaultOpenContent").map(|it| self.open_content(it));
        }
    }

    /// The type that the attribute of `site` names, or else the one that stands inside it.
    fn type_of(&mut self, site: Site<'d>, attribute: &str) -> Option<Checked<TypeId>> {
        match site.tag.get(attribute) {
            Some(written) => Some(self.named_type(site, written)),
            None => site.child("simpleType|complexType").map(|inner| self.type_at(inner)),
        }
    }

    fn named_type(&mut self, from: Site<'d>, written: &'d str) -> Checked<TypeId> {
        match self.builtin(from.expand(written)) {
            Some(id) => Ok(id),
            None => self.resolve(Space::Type, from, written).and_then(|it| self.type_at(it)),
        }
    }

    fn builtin(&self, (namespace, local): Name<'_>) -> Option<TypeId> {
        self.builtins.get(local).copied().filter(|_| namespace == XSD)
    }

    fn type_at(&mut self, site: Site<'d>) -> Checked<TypeId> {
        if let Some(known) = self.types.get(&site.key()) {
            let circular = Error::Circular("type", site.tag.label());
            return known.unwrap_or_else(|| Err(self.problems.report(site.place, circular)));
        }
        self.types.insert(site.key(), None);
        let id = self.nested(site, |this| match &*site.tag.name {
            "simpleType" => this.simple_type(site),
            _ => this.complex_type(site),
        });
        if let (Ok(id), true) = (id, site.is_global) {
            self.built.tables.types[id.0 as usize].name = Some(self.name(site.own_name()));
        }
        self.types.insert(site.key(), Some(id));
        id
    }

    fn add_type(&mut self, built: Type, source: TypeSource<'d>) -> TypeId {
        self.built.tables.types.push(built);
        self.built.sources.push(source);
        TypeId(self.built.sources.len() as u32 - 1)
    }

    /// Refuses to make a type of `base` by a method that its `final` names.
    fn check_final(&mut self, at: Site<'d>, base: TypeId, method: &str) {
        if let Some(site) = self.source(base).site
            && site.is_global
            && site.forbids("final", method)
        {
            self.report(at, Error::Final(site.label(), method));
        }
    }

    /// The `default` or `fixed` of an element or an attribute of this type.
    fn preset(&self, site: Site<'d>, type_id: TypeId) -> Option<Box<Preset>> {
        let text = site.verbatim("fixed").or(site.verbatim("default"))?;
        let text_type = self.built.tables.text_type(type_id).unwrap_or(TypeId::ANY);
        Some(Box::new(Preset {
            value: self.literal(site, text, text_type),
            fixed: site.has("fixed"),
        }))
    }

    fn literal(&self, site: Site<'d>, text: &str, type_id: TypeId) -> Literal {
        let prefixes = site.prefixes.iter().filter(|_| self.source(type_id).holds_names);
        Literal { text: text.to_owned(), prefixes: prefixes.cloned().collect() }
    }

    /// The `test` of `site`, which is left to the driver to compile.
    fn test(&mut self, site: Site<'d>, kind: TestKind) -> TestId {
        let xpath = site.verbatim("test").unwrap_or_default().to_owned();
        let one_line = |text: &str| Vec::from_iter(text.split_ascii_whitespace()).join(" ");
        let test = Test { written: one_line(&xpath), message: site.get("*:message").map(one_line) };
        let named = site.prefixes.iter().filter(|it| !it.0.is_empty()).cloned();
        let prefixes = named.chain([(String::new(), site.xpath_namespace().to_owned())]).collect();
        let (file, place) = self.index.set.locate(site.place);
        self.built.tests.push(TestSource { xpath, kind, prefixes, file: file.to_owned(), place });
        self.built.tables.tests.push(test);
        TestId(self.built.tests.len() as u32 - 1)
    }

    fn name(&mut self, (uri, local): Name<'d>) -> NameId {
        let Tables { namespaces, names, .. } = &mut self.built.tables;
        *self.names.entry((uri, local)).or_insert_with(|| {
            let index = namespaces.iter().position(|known| known == uri).unwrap_or_else(|| {
                namespaces.push(uri.into());
                namespaces.len() - 1
            });
            names.push(QName { namespace: index as u32, local: local.into(), element: None });
            NameId(names.len() as u32 - 1)
        })
    }

    /// Runs `work` one level deeper.
    fn nested<T>(
        &mut self,
        at: Site<'d>,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        self.check_depth(at, self.depth)?;
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    fn check_depth(&mut self, at: Site<'d>, depth: usize) -> Checked<()> {
        match depth < MOST_DEPTH {
            true => Ok(()),
            false => Err(self.report(at, Error::TooDeep(&MOST_DEPTH.to_string()))),
        }
    }

    fn resolve(&mut self, space: Space, from: Site<'d>, written: &'d str) -> Checked<Site<'d>> {
        self.index.resolve(space, from, written, self.problems)
    }

    /// What the `ref` of `site` names, or else `site` itself.
    fn referred(&mut self, space: Space, site: Site<'d>) -> Checked<Site<'d>> {
        site.tag.get("ref").map_or(Ok(site), |written| self.resolve(space, site, written))
    }

    fn source(&self, id: TypeId) -> &TypeSource<'d> {
        &self.built.sources[id.0 as usize]
    }

    fn type_name(&self, id: TypeId) -> String {
        let tables = &self.built.tables;
        tables[id].name.map_or("(anonymous)".into(), |name| tables[name].local.clone())
    }

    fn is_later(&self) -> bool {
        self.built.tables.version == Version::V1_1
    }

    fn report(&mut self, at: Site<'d>, error: Error<'_>) -> Reported {
        self.problems.report(at.place, error)
    }
}

/// All of `results`, which are all worked out so that each can report its errors.
fn all<T>(results: impl Iterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    Vec::from_iter(results).into_iter().collect()
}
