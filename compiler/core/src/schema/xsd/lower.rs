//! Numbers the components that a checked set's global declarations lead to, and lowers its elements.

use std::collections::HashMap;

use checkxml_runtime_core::schema::xsd::{
    Block, ConstraintId, Element, ElementId, Literal, NameId, Preset, QName, Tables, Type, TypeId,
};
use xsd_schema::parser::location::{SourceMapStorage, SourceRef};
use xsd_schema::schema::model::{DerivationSet, NamespaceTable};
use xsd_schema::{ElementKey, IdentityConstraintKey, SchemaSet, TypeKey};

use crate::schema::{SchemaError, Source};

/// The library's number for a text: a namespace, a prefix or a local name.
pub type Word = xsd_schema::NameId;
pub type Lowered<T> = Result<T, SchemaError>;

pub fn lower(set: &SchemaSet, sources: &[Source]) -> Lowered<Tables> {
    let mut lowering = Lowering {
        set,
        sources,
        tables: Tables::default(),
        particles: 0,
        constraints: Numbering::default(),
        elements: Numbering::default(),
        names: HashMap::new(),
        types: HashMap::new(),
    };
    lowering.globals()?;
    // An element's type may hold the element, so elements are numbered first and lowered later.
    while let Some(key) = lowering.elements.keys.get(lowering.tables.elements.len()) {
        let element = lowering.element(*key)?;
        lowering.tables.elements.push(element);
    }
    while let Some(key) = lowering.constraints.keys.get(lowering.tables.constraints.len()) {
        let constraint = lowering.constraint(*key)?;
        lowering.tables.constraints.push(constraint);
    }
    lowering.add_substitutes();
    Ok(lowering.tables)
}

pub struct Lowering<'s> {
    pub set: &'s SchemaSet,
    sources: &'s [Source],
    pub tables: Tables,
    /// How many the content models have so far.
    pub particles: usize,
    pub constraints: Numbering<IdentityConstraintKey>,
    pub elements: Numbering<ElementKey>,
    names: HashMap<(Option<Word>, Word), NameId>,
    types: HashMap<TypeKey, TypeId>,
}

/// Numbers keys in the order in which they are met.
#[derive(Default)]
pub struct Numbering<K> {
    keys: Vec<K>,
    numbers: HashMap<K, u32>,
}

impl<K: Copy + Eq + std::hash::Hash> Numbering<K> {
    pub fn number(&mut self, key: K) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() as u32 - 1
        })
    }
}

impl<'s> Lowering<'s> {
    fn globals(&mut self) -> Lowered<()> {
        let mut keys = self.builtins();
        keys.extend(self.sorted(|table| &table.types).into_iter().map(|(_, key)| key));
        let mut named = Vec::new();
        for key in keys {
            let id = self.type_id(key)?;
            named.extend(self.tables[id].name.map(|name| (name, id)));
        }
        named.sort_by_key(|(name, _)| self.tables.name(*name));
        named.dedup_by_key(|(name, _)| *name);
        self.tables.global_types = named;
        for (name, key) in self.sorted(|table| &table.attributes) {
            let attribute = self.global_attribute(name, key)?;
            self.tables.global_attributes.push(attribute);
        }
        for (name, key) in self.sorted(|table| &table.elements) {
            self.tables.names[name.0 as usize].element = Some(ElementId(self.elements.number(key)));
        }
        Ok(())
    }

    /// The global components of one kind by name, so that a schema always gives the same tables.
    fn sorted<K: Copy>(
        &mut self,
        kind: impl Fn(&NamespaceTable) -> &HashMap<Word, K>,
    ) -> Vec<(NameId, K)> {
        let mut all = Vec::new();
        for (namespace, table) in &self.set.namespaces {
            all.extend(kind(table).iter().map(|(local, key)| (*namespace, *local, *key)));
        }
        all.sort_by_key(|(namespace, local, _)| (self.text(*namespace), self.text(Some(*local))));
        all.into_iter().map(|(namespace, local, key)| (self.name(namespace, local), key)).collect()
    }

    pub fn type_id(&mut self, key: TypeKey) -> Lowered<TypeId> {
        if let Some(id) = self.types.get(&key) {
            return Ok(*id);
        }
        let lowered = match key {
            TypeKey::Simple(key) => self.simple_type(key)?,
            TypeKey::Complex(key) => self.complex_type(key)?,
        };
        let id = self.add_type(lowered);
        self.types.insert(key, id);
        Ok(id)
    }

    pub fn add_type(&mut self, lowered: Type) -> TypeId {
        self.tables.types.push(lowered);
        TypeId(self.tables.types.len() as u32 - 1)
    }

    fn element(&mut self, key: ElementKey) -> Lowered<Element> {
        let data = &self.set.arenas.elements[key];
        let at = data.source.as_ref();
        let local = data.name.ok_or_else(|| self.error(at, "this element needs a `name`"))?;
        let type_id = match (data.resolved_type, &data.type_ref) {
            (Some(key), _) => self.type_id(key)?,
            (None, None) if data.inline_type.is_none() => TypeId::ANY,
            (None, _) => return Err(self.error(at, "the type of this element is not defined")),
        };
        let constraints = data.identity_constraints.iter();
        Ok(Element {
            name: self.name(data.target_namespace, local),
            type_id,
            preset: self.preset(type_id, &data.default_value, &data.fixed_value, at),
            nillable: data.nillable,
            is_abstract: data.is_abstract,
            block: block(data.block),
            substitutes: Vec::new(),
            constraints: constraints
                .map(|key| ConstraintId(self.constraints.number(*key)))
                .collect(),
        })
    }

    fn add_substitutes(&mut self) {
        let declarations = &self.set.arenas.elements;
        let head_of =
            |key: &ElementKey| declarations[*key].resolved_substitution_groups.first().copied();
        for (member, key) in (0..).map(ElementId).zip(&self.elements.keys) {
            for head in std::iter::successors(head_of(key), head_of).take(declarations.len()) {
                if let Some(id) = self.elements.numbers.get(&head)
                    && !declarations[head].block.contains_substitution()
                    && may_substitute(&self.tables, member, ElementId(*id))
                {
                    self.tables.elements[*id as usize].substitutes.push(member);
                }
            }
        }
    }

    pub fn preset(
        &self,
        type_id: TypeId,
        default: &Option<String>,
        fixed: &Option<String>,
        at: Option<&SourceRef>,
    ) -> Option<Box<Preset>> {
        let text = fixed.as_ref().or(default.as_ref())?.clone();
        let holds_names = self.tables.text_type(type_id).is_some_and(|id| self.holds_names(id));
        let prefixes = at.filter(|_| holds_names).and_then(|at| self.prefixes_at(at));
        let value = Literal { text, prefixes: prefixes.unwrap_or_default() };
        Some(Box::new(Preset { value, fixed: fixed.is_some() }))
    }

    /// The library keeps to itself which prefixes a default may use, so its document is read again.
    fn prefixes_at(&self, at: &SourceRef) -> Option<Vec<(String, String)>> {
        let SourceMapStorage::Full(documents) = &self.set.source_maps else { return None };
        let text = &documents.get(at.doc_id as usize)?.text;
        let xml = super::place::parse(text)?;
        let node =
            xml.descendants().find(|it| it.is_element() && it.range().start >= at.span.start)?;
        Some(
            node.namespaces()
                .map(|it| (it.name().unwrap_or_default().into(), it.uri().into()))
                .collect(),
        )
    }

    pub fn name(&mut self, namespace: Option<Word>, local: Word) -> NameId {
        let (uri, text) = (self.text(namespace), self.text(Some(local)));
        let Tables { namespaces, names, .. } = &mut self.tables;
        *self.names.entry((namespace.filter(|_| !uri.is_empty()), local)).or_insert_with(|| {
            let index = namespaces.iter().position(|known| known == uri).unwrap_or_else(|| {
                namespaces.push(uri.into());
                namespaces.len() - 1
            });
            names.push(QName { namespace: index as u32, local: text.into(), element: None });
            NameId(names.len() as u32 - 1)
        })
    }

    /// Empty for `None`, as for no namespace.
    pub fn text(&self, word: Option<Word>) -> &'s str {
        word.and_then(|word| self.set.name_table.try_resolve_ref(word)).unwrap_or_default()
    }

    pub fn error(&self, at: Option<&SourceRef>, message: impl Into<String>) -> SchemaError {
        super::set::error(self.sources, self.set.locate(at).as_ref(), message.into())
    }
}

pub fn block(set: DerivationSet) -> Block {
    Block { extension: set.contains_extension(), restriction: set.contains_restriction() }
}

/// Besides the head and its type, each type between the two may block a substitute.
fn may_substitute(tables: &Tables, member: ElementId, head: ElementId) -> bool {
    let (derived, head) = (tables[member].type_id, &tables[head]);
    let ancestors = std::iter::successors(Some(derived), |id| tables[*id].base);
    let between = ancestors.take_while(|id| *id != head.type_id).skip(1);
    let blocks = between.filter_map(|id| tables[id].as_complex()).map(|it| it.block);
    tables.may_replace(derived, head)
        && tables.derives(derived, head.type_id, blocks.fold(Block::default(), Block::with))
}
