//! What the tables can be asked: names, derivation, and what a wildcard admits.

use super::{
    Attribute, Block, ComplexType, Content, Definition, Element, NameId, Particle, SimpleType,
    Tables, Term, Type, TypeId, Variety, Version, Wildcard,
};

impl Tables {
    /// The namespace and local name.
    #[inline]
    pub fn name(&self, id: NameId) -> (&str, &str) {
        (&self.namespaces[self[id].namespace as usize], &self[id].local)
    }

    pub fn global_type(&self, name: (&str, &str)) -> Option<TypeId> {
        let index = self.global_types.binary_search_by_key(&name, |it| self.name(it.0)).ok()?;
        Some(self.global_types[index].1)
    }

    pub fn global_attribute(&self, name: (&str, &str)) -> Option<&Attribute> {
        let index = self.global_attributes.binary_search_by_key(&name, |it| self.name(it.name));
        self.global_attributes.get(index.ok()?)
    }

    /// The simple type of the text of an element of this type, if it holds a value.
    #[inline]
    pub fn text_type(&self, id: TypeId) -> Option<TypeId> {
        match self[id].definition {
            Definition::Simple(_) => Some(id),
            Definition::Complex(ComplexType { content: Content::Text(text), .. }) => Some(text),
            Definition::Complex(_) => None,
        }
    }

    /// Whether a value of the type `derived` may stand where `element` would have the type `base`.
    pub fn may_replace(&self, derived: TypeId, base: TypeId, element: &Element) -> bool {
        let inherent = self[base].as_complex().map(|it| it.block).unwrap_or_default();
        self.derives(derived, base, element.block.with(inherent))
    }

    /// Whether `derived` is `base`, or comes from it by steps that are not blocked.
    pub fn derives(&self, derived: TypeId, base: TypeId, block: Block) -> bool {
        let mut current = Some(derived);
        while let Some(id) = current {
            if id == base {
                return true;
            }
            if if self[id].extends { block.extension } else { block.restriction } {
                return false;
            }
            current = self[id].base;
        }
        let Some(SimpleType { variety: Variety::Union(members), facets, .. }) =
            self[base].as_simple()
        else {
            return false;
        };
        // A member would escape the union's own facets, which XSD 1.0 overlooks.
        let has_facets = !(facets.enumeration.is_empty()
            && facets.patterns.is_empty()
            && facets.assertions.is_empty());
        (self.version == Version::V1_0 || !has_facets)
            && members.iter().any(|member| self.derives(derived, *member, block))
    }

    /// Whether it is `xs:error`, which nothing is valid for.
    pub fn is_error(&self, id: TypeId) -> bool {
        let variety = self[id].as_simple().map(|it| &it.variety);
        matches!(variety, Some(Variety::Union(members)) if members.is_empty())
    }
}

impl Type {
    #[inline]
    pub fn as_simple(&self) -> Option<&SimpleType> {
        match &self.definition {
            Definition::Simple(simple) => Some(simple),
            Definition::Complex(_) => None,
        }
    }

    #[inline]
    pub fn as_complex(&self) -> Option<&ComplexType> {
        match &self.definition {
            Definition::Complex(complex) => Some(complex),
            Definition::Simple(_) => None,
        }
    }
}

impl Term {
    /// Those of a group.
    pub fn members(&self) -> &[Particle] {
        match self {
            Self::Sequence(members) | Self::Choice(members) | Self::All(members) => members,
            Self::Element(_) | Self::Wildcard(_) => &[],
        }
    }
}

impl Block {
    /// What either blocks.
    pub fn with(self, other: Self) -> Self {
        Self {
            extension: self.extension || other.extension,
            restriction: self.restriction || other.restriction,
        }
    }
}

impl Wildcard {
    pub fn admits(&self, namespace: &str) -> bool {
        self.namespaces.iter().any(|it| it == namespace) != self.except
    }

    /// Leaves aside [`Self::not_defined`] and [`Self::not_siblings`].
    pub fn admits_name(&self, name: (&str, &str)) -> bool {
        self.admits(name.0) && self.not_names.iter().all(|it| (&*it.0, &*it.1) != name)
    }

    pub fn admits_attribute(&self, name: (&str, &str), tables: &Tables) -> bool {
        self.admits_name(name) && !(self.not_defined && tables.global_attribute(name).is_some())
    }
}
