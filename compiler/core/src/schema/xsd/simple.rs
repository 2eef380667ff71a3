//! Lowers simple types, each with the facets that it inherits.

use checkxml_runtime_core::schema::xsd::{
    Bound, Builtin, Definition, Facets, Literal, Pattern, SimpleType, Type, TypeId, Variety,
    WhiteSpace,
};
use xsd_schema::arenas::SimpleTypeDefData;
use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::namespace::table::well_known::XS_NAMESPACE;
use xsd_schema::parser::frames::{TypeFrameResult, TypeRefResult};
use xsd_schema::parser::location::SourceRef;
use xsd_schema::types::facets::{EnumerationFacet, FacetSet, PatternFacet, WhitespaceMode};
use xsd_schema::{SchemaSet, SimpleTypeKey, TypeKey};

use super::lower::{Lowered, Lowering};
use super::pattern;

pub const BUILTIN_LISTS: [(&str, Builtin); 3] =
    [("NMTOKENS", Builtin::NameToken), ("IDREFS", Builtin::IdRef), ("ENTITIES", Builtin::Entity)];

impl Lowering<'_> {
    pub fn simple_type(&mut self, key: SimpleTypeKey) -> Lowered<Type> {
        let set = self.set;
        let data = &set.arenas.simple_types[key];
        let at = data.source.as_ref();
        let name = data.name.map(|local| self.name(data.target_namespace, local));
        let lowered = if self.set.builtin_types().is_builtin(key) {
            self.builtin(self.text(data.name))?
        } else if data.item_type.is_some() {
            let item = self.defined(data.resolved_item_type, at)?;
            self.constructed(Variety::List(item), Facets::default())?
        } else if !data.member_types.is_empty() {
            let members =
                data.member_types.iter().map(|it| self.defined(member(set, data, it), at));
            let members = members.collect::<Lowered<_>>()?;
            self.constructed(Variety::Union(members), Facets::default())?
        } else {
            let base = self.defined(data.resolved_base_type, at)?;
            self.restricted(base, &data.facets, at)?
        };
        Ok(Type { name, ..lowered })
    }

    pub fn defined(&mut self, key: Option<TypeKey>, at: Option<&SourceRef>) -> Lowered<TypeId> {
        match key {
            Some(key) => self.type_id(key),
            None => Err(self.error(at, "the type that this refers to is not defined")),
        }
    }

    /// `xs:anyType` first, and none of those that the library knows from XPath or XSD 1.1.
    pub fn builtins(&self) -> Vec<TypeKey> {
        let simple = self.set.arenas.simple_types.iter().filter(|(key, data)| {
            let name = self.text(data.name);
            self.set.builtin_types().is_builtin(*key)
                && (Builtin::named(name).is_some()
                    || BUILTIN_LISTS.iter().any(|list| list.0 == name))
        });
        [self.set.any_type_key().into()]
            .into_iter()
            .chain(simple.map(|(key, _)| key.into()))
            .collect()
    }

    pub fn builtin_id(&mut self, builtin: Builtin) -> Lowered<TypeId> {
        let local = self.set.name_table.add(builtin.name());
        self.defined(self.set.get_built_in_type_by_qname(Some(XS_NAMESPACE), local), None)
    }

    fn builtin(&mut self, name: &str) -> Lowered<Type> {
        if let Some((_, item)) = BUILTIN_LISTS.iter().find(|list| list.0 == name) {
            let variety = Variety::List(self.builtin_id(*item)?);
            return self.constructed(variety, Facets { min_length: Some(1), ..Facets::default() });
        }
        let builtin = Builtin::named(name)
            .ok_or_else(|| self.error(None, format!("XSD 1.0 has no type `{name}`")))?;
        let base =
            if builtin == Builtin::Any { TypeId::ANY } else { self.builtin_id(builtin.base())? };
        let (variety, white_space) = (Variety::Atomic(builtin), builtin.white_space());
        Ok(unnamed(base, SimpleType { variety, white_space, facets: Facets::default() }))
    }

    /// A list or a union.
    fn constructed(&mut self, variety: Variety, facets: Facets) -> Lowered<Type> {
        let simple = SimpleType { variety, white_space: WhiteSpace::Collapse, facets };
        Ok(unnamed(self.builtin_id(Builtin::Any)?, simple))
    }

    pub fn restricted(
        &self,
        base: TypeId,
        own: &FacetSet,
        at: Option<&SourceRef>,
    ) -> Lowered<Type> {
        let Some(mut simple) = self.tables[base].as_simple().cloned() else {
            return Err(self.error(at, "only a simple type can be restricted by facets"));
        };
        simple.white_space =
            own.whitespace.as_ref().map_or(simple.white_space, |it| match it.value {
                WhitespaceMode::Preserve => WhiteSpace::Preserve,
                WhitespaceMode::Replace => WhiteSpace::Replace,
                WhitespaceMode::Collapse => WhiteSpace::Collapse,
            });
        let facets = &mut simple.facets;
        let length = own.length.as_ref().map(|it| it.value);
        let least = [length, own.min_length.as_ref().map(|it| it.value), facets.min_length];
        let most = [length, own.max_length.as_ref().map(|it| it.value), facets.max_length];
        facets.min_length = least.into_iter().flatten().max();
        facets.max_length = most.into_iter().flatten().min();
        facets.total_digits = own.total_digits.as_ref().map(|it| it.value).or(facets.total_digits);
        facets.fraction_digits =
            own.fraction_digits.as_ref().map(|it| it.value).or(facets.fraction_digits);
        for (bound, limit) in [
            (Bound::MaxExclusive, own.max_exclusive.as_ref().map(|it| &it.value)),
            (Bound::MaxInclusive, own.max_inclusive.as_ref().map(|it| &it.value)),
            (Bound::MinExclusive, own.min_exclusive.as_ref().map(|it| &it.value)),
            (Bound::MinInclusive, own.min_inclusive.as_ref().map(|it| &it.value)),
        ] {
            if let Some(limit) = limit {
                // The narrowest comes first, since it is the one to tell a reader.
                facets.bounds.retain(|inherited| inherited.0 != bound);
                facets.bounds.insert(0, (bound, limit.trim().into()));
            }
        }
        if let Some(enumeration) = &own.enumeration {
            facets.enumeration = self.literals(enumeration, self.holds_names(base));
        }
        for alternatives in own.patterns.iter().filter(|it| !it.is_empty()) {
            facets.patterns.insert(0, self.pattern(alternatives)?);
        }
        Ok(unnamed(base, simple))
    }

    fn literals(&self, enumeration: &EnumerationFacet, holds_names: bool) -> Vec<Literal> {
        let prefixes = |context: &NamespaceContextSnapshot| {
            let bound = context.bindings.iter().map(|(prefix, uri)| (Some(*prefix), Some(*uri)));
            let all = bound.chain([(None, context.default_ns)]).filter(|_| holds_names);
            let mut all: Vec<_> =
                all.map(|it| (self.text(it.0).into(), self.text(it.1).into())).collect();
            all.sort();
            all
        };
        // Unlike `values`, the contexts are in the author's order.
        let written = enumeration.qname_contexts.iter();
        written
            .map(|(text, context)| Literal { text: text.clone(), prefixes: prefixes(context) })
            .collect()
    }

    fn pattern(&self, alternatives: &[PatternFacet]) -> Lowered<Pattern> {
        let written: Vec<_> = alternatives.iter().map(|it| it.value.as_str()).collect();
        pattern::facet(&written)
            .map_err(|(index, message)| self.error(alternatives[index].source.as_ref(), message))
    }

    /// Whether a value of this simple type may need prefixes to be read.
    pub fn holds_names(&self, id: TypeId) -> bool {
        self.tables[id].as_simple().is_some_and(|simple| match &simple.variety {
            Variety::Atomic(builtin) => matches!(builtin, Builtin::QName | Builtin::Notation),
            Variety::List(item) => self.holds_names(*item),
            Variety::Union(members) => members.iter().any(|member| self.holds_names(*member)),
        })
    }
}

/// The order of a union's members decides a text's value, and the library's list does not keep it.
fn member(set: &SchemaSet, union: &SimpleTypeDefData, written: &TypeRefResult) -> Option<TypeKey> {
    let resolved = union.resolved_member_types.iter().filter_map(TypeKey::as_simple);
    let start = |at: &Option<SourceRef>| at.as_ref().map(|at| at.span.start);
    let mut resolved = resolved.map(|key| (key, &set.arenas.simple_types[key]));
    let found = resolved.find(|(_, data)| match written {
        TypeRefResult::QName(name) => (data.target_namespace, data.name) == (name.namespace, Some(name.local_name)),
        TypeRefResult::Inline(inline) => {
            matches!(&**inline, TypeFrameResult::Simple(it) if data.name.is_none() && start(&it.source) == start(&data.source))
        }
    });
    found.map(|(key, _)| key.into())
}

fn unnamed(base: TypeId, simple: SimpleType) -> Type {
    Type {
        name: None,
        base: Some(base),
        extends: false,
        definition: Definition::Simple(Box::new(simple)),
    }
}
