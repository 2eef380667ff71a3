//! A schema's components, with every reference resolved and everything inherited filled in.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::{Builtin, WhiteSpace};

/// Index it with an id: `tables[element.type_id]`.
#[derive(Default, Serialize, Deserialize)]
pub struct Tables {
    pub version: Version,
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
    pub tests: Vec<Test>,
}

/// The version of XSD by which a schema is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    #[default]
    V1_0,
    V1_1,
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
    ConstraintId => constraints: Constraint,
    TestId => tests: Test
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
    /// The first whose test holds, or that has none, gives the type in place of `type_id`.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alternative {
    pub test: Option<TestId>,
    pub type_id: TypeId,
}

/// The XPath of an assertion or an alternative. An [`super::Evaluator`] has it compiled.
#[derive(Serialize, Deserialize)]
pub struct Test {
    pub written: String,
    /// What its author says of a failure.
    pub message: Option<String>,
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
    pub assertions: Vec<TestId>,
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
        open: Option<Box<OpenContent>>,
    },
}

/// Further elements that may stand among those of a content model.
#[derive(Clone, Serialize, Deserialize)]
pub struct OpenContent {
    pub wildcard: Wildcard,
    /// Whether they may only follow the others.
    pub is_suffix: bool,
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
    Wildcard(Box<Wildcard>),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
    /// Only ever the whole of a type's content, and only of elements and wildcards.
    All(Vec<Particle>),
}

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wildcard {
    /// Whether it admits all but `namespaces`, rather than only those.
    pub except: bool,
    pub namespaces: Vec<String>,
    pub process: Process,
    /// Each is a namespace and a local name.
    pub not_names: Vec<(String, String)>,
    /// Whether it leaves out the names that have a global declaration.
    pub not_defined: bool,
    /// Whether it leaves out the elements that its content model names.
    pub not_siblings: bool,
}

/// The strictest comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Process {
    #[default]
    Strict,
    Lax,
    Skip,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Attribute {
    pub name: NameId,
    pub type_id: TypeId,
    pub required: bool,
    /// Whether the alternatives of the elements below see it.
    pub inheritable: bool,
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
    /// Whether a date or time must have a zone, or must have none.
    pub is_zoned: Option<bool>,
    /// Whether a duration must count only years and months, or must count neither.
    pub is_in_months: Option<bool>,
    pub assertions: Vec<TestId>,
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
