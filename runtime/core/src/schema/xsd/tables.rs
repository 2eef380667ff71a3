//! A schema's components, with every reference resolved and everything inherited filled in.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{Builtin, WhiteSpace};

/// Index it with an id: `tables[element.type_id]`.
#[derive(Default, Serialize, Deserialize)]
pub struct Tables {
    /// The empty text stands for no namespace.
    pub namespaces: Vec<String>,
    pub names: Vec<QName>,
    /// Global and local declarations.
    pub elements: Vec<Element>,
    /// The first is [`TypeId::ANY`].
    pub types: Vec<Type>,
    /// The types that `xsi:type` may name, sorted by namespace and then local name.
    pub global_types: Vec<(NameId, TypeId)>,
    /// Sorted likewise.
    pub global_attributes: Vec<Attribute>,
    pub constraints: Vec<Constraint>,
}

macro_rules! ids {
    ($($id:ident => $table:ident: $item:ty),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $id(pub u32);

        impl Index<$id> for Tables {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }
    )*};
}

ids!(
    NameId => names: QName,
    ElementId => elements: Element,
    TypeId => types: Type,
    ConstraintId => constraints: Constraint
);

impl TypeId {
    /// `xs:anyType`.
    pub const ANY: Self = Self(0);
}

#[derive(Serialize, Deserialize)]
pub struct QName {
    /// An index into [`Tables::namespaces`].
    pub namespace: u32,
    pub local: String,
    /// The global element of this name.
    pub element: Option<ElementId>,
}

#[derive(Serialize, Deserialize)]
pub struct Element {
    pub name: NameId,
    pub type_id: TypeId,
    pub preset: Option<Box<Preset>>,
    pub nillable: bool,
    pub is_abstract: bool,
    pub block: Block,
    /// The elements that may stand in its place, directly or not.
    pub substitutes: Vec<ElementId>,
    pub constraints: Vec<ConstraintId>,
}

/// A default or fixed value.
#[derive(Clone, Serialize, Deserialize)]
pub struct Preset {
    pub value: Literal,
    pub fixed: bool,
}

/// A value as the schema writes it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Literal {
    pub text: String,
    /// The prefixes that it uses if it is read as qualified names, each with its namespace.
    pub prefixes: Vec<(String, String)>,
}

/// The kinds of derived type that may not stand in for a type.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Block {
    pub extension: bool,
    pub restriction: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Type {
    pub name: Option<NameId>,
    /// Only `xs:anyType` has none.
    pub base: Option<TypeId>,
    /// Whether it extends its base, rather than restricts it.
    pub extends: bool,
    pub definition: Definition,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Definition {
    Simple(Box<SimpleType>),
    Complex(ComplexType),
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ComplexType {
    pub content: Content,
    pub attributes: Vec<Attribute>,
    pub any_attribute: Option<Wildcard>,
    pub is_abstract: bool,
    pub block: Block,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub enum Content {
    #[default]
    Empty,
    /// A value of this simple type.
    Text(TypeId),
    Elements {
        particle: Particle,
        mixed: bool,
    },
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Particle {
    pub min: u32,
    /// Never 0. `None` is unbounded.
    pub max: Option<u32>,
    pub term: Term,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Term {
    Element(ElementId),
    Wildcard(Wildcard),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
    /// Only ever the whole of a type's content, and only of elements.
    All(Vec<Particle>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Wildcard {
    /// Whether it admits all but `namespaces`, rather than only those.
    pub except: bool,
    pub namespaces: Vec<String>,
    pub process: Process,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Process {
    Strict,
    Lax,
    Skip,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Attribute {
    pub name: NameId,
    pub type_id: TypeId,
    pub required: bool,
    pub preset: Option<Box<Preset>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SimpleType {
    pub variety: Variety,
    pub white_space: WhiteSpace,
    /// Its own and its ancestors', apart from those that a [`Builtin`] implies.
    pub facets: Facets,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Variety {
    /// With its nearest built-in ancestor.
    Atomic(Builtin),
    List(TypeId),
    Union(Vec<TypeId>),
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Facets {
    /// The facet `length` sets both this and `max_length`.
    pub min_length: Option<u64>,
    pub max_length: Option<u64>,
    pub total_digits: Option<u32>,
    pub fraction_digits: Option<u32>,
    pub bounds: Vec<(Bound, String)>,
    /// Empty if there is no such facet.
    pub enumeration: Vec<Literal>,
    /// A value must match all of them.
    pub patterns: Vec<Pattern>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Bound {
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
}

/// The patterns of one restriction, of which a value must match one.
#[derive(Clone, Serialize, Deserialize)]
pub struct Pattern {
    pub written: Vec<String>,
}

/// An `xs:unique`, `xs:key` or `xs:keyref`.
#[derive(Serialize, Deserialize)]
pub struct Constraint {
    pub name: NameId,
    pub role: Role,
    pub selector: Selection,
    pub fields: Vec<Selection>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Unique,
    Key,
    Reference(ConstraintId),
}

/// The union of some paths.
#[derive(Serialize, Deserialize)]
pub struct Selection {
    pub written: String,
    pub paths: Vec<Path>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Path {
    /// Whether it starts with `.//`.
    pub anywhere: bool,
    pub steps: Vec<NameTest>,
    pub attribute: Option<NameTest>,
}

/// `None` matches anything.
#[derive(Serialize, Deserialize)]
pub struct NameTest {
    pub namespace: Option<String>,
    pub local: Option<String>,
}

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

    /// Whether a value of the type `derived` may stand where `element` is declared.
    pub fn may_replace(&self, derived: TypeId, element: &Element) -> bool {
        let inherent = self[element.type_id].as_complex().map(|it| it.block).unwrap_or_default();
        self.derives(derived, element.type_id, element.block.with(inherent))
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
        match self[base].as_simple().map(|it| &it.variety) {
            Some(Variety::Union(members)) => {
                members.iter().any(|member| self.derives(derived, *member, block))
            }
            _ => false,
        }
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
}
