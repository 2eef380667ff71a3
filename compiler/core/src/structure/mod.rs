//! What a schema lets a document hold, in one form for XSD, DTD and RELAX NG: the declarations of
//! elements and attributes, their content models, and the types of their values.
//!
//! Two summaries are derived from that model: how often each name occurs in an element, which the
//! [`Navigator`] follows paths through, and the [`Values`] that a node can have.

mod dtd;
mod listing;
mod members;
mod names;
mod navigator;
mod particle;
pub mod ranges;
mod rng;
mod value_type;
mod values;
mod xsd;

use std::ops::Index;
use std::rc::Rc;
use std::sync::Arc;

use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::schema::xsd::{Constraint, ConstraintId, Preset, Tables};
pub use members::Absence;
pub use names::{NameTest, Wildcard};
pub use navigator::{Arrival, Navigator, ReachId, Verdict};
pub use particle::{Occurs, Order, Particle, Term};
pub use value_type::{SimpleType, ValueType, Variety};
pub use values::Values;

use crate::schema::Loaded;

/// Index it with an id: `structure[declaration]`.
pub struct Structure {
    pub language: Language,
    /// The elements that may be the root.
    pub roots: Vec<DeclarationId>,
    declarations: Vec<Declaration>,
    types: Vec<Type>,
    /// An XSD's own tables, for its identity constraints.
    tables: Arc<Tables>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Xsd,
    Dtd,
    RelaxNg,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DeclarationId(usize);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(usize);

/// An element or an attribute. One name can have several declarations, even within one parent.
pub struct Declaration {
    pub kind: DeclarationKind,
    /// `None` if it can be any: a DTD knows only how a name is written.
    pub namespace: Option<Rc<str>>,
    pub local: Rc<str>,
    /// The local name, with its prefix in a DTD.
    pub name: Rc<str>,
    /// The names that it admits, if it has no name of its own.
    pub wildcard: Option<Wildcard>,
    /// `None` for an XSD's wildcard, and for an element that a DTD uses but does not declare.
    pub type_id: Option<TypeId>,
    /// The complex types that `xsi:type` may name instead, or that an alternative may give.
    pub variants: Rc<[TypeId]>,
    /// The first whose test holds, or that has none, gives the type instead.
    pub alternatives: Vec<Alternative>,
    /// Its default or fixed value.
    pub preset: Option<Preset>,
    /// Whether `xsi:nil` can empty it.
    pub is_nillable: bool,
    pub constraints: Vec<ConstraintId>,
    pub values: Rc<Values>,
    members: Rc<members::Summary>,
}

pub struct Alternative {
    pub test: Option<String>,
    /// `None` if no element can be valid for it.
    pub type_id: Option<TypeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum DeclarationKind {
    Document,
    Element,
    Attribute,
}

/// What an element or an attribute holds. Only an XSD names its types and derives one from another.
#[derive(Default)]
pub struct Type {
    pub name: Option<String>,
    pub base: Option<TypeId>,
    /// Whether an XSD declares it as a complex type.
    pub is_complex: bool,
    pub is_abstract: bool,
    /// In RELAX NG, those that depend on a choice of content are in `content` instead.
    pub attributes: Vec<Particle>,
    pub content: Content,
    /// The XPath of each of an XSD's assertions.
    pub assertions: Vec<String>,
}

#[derive(Default)]
pub enum Content {
    #[default]
    Empty,
    Value(ValueType),
    Model {
        particle: Particle,
        /// Whether text may stand anywhere. RELAX NG has its text in the particle.
        is_mixed: bool,
    },
    /// A DTD's `ANY`, or `xs:anyType`, which also admits any attribute.
    Any,
    /// RELAX NG content and attributes that are too large to write out.
    Unknown,
}

impl Structure {
    pub fn of(schema: &Loaded) -> Self {
        with_big_stack(|| {
            let mut structure = match schema {
                Loaded::Xsd(schema) => xsd::structure(&schema.tables),
                Loaded::Dtd(schema) => dtd::structure(&schema.0),
                Loaded::Rng(schema) => rng::structure(schema),
            };
            members::summarise(&mut structure);
            values::summarise(&mut structure);
            structure
        })
    }

    /// Every declaration, after that of the document itself.
    pub fn declarations(&self) -> impl Iterator<Item = (DeclarationId, &Declaration)> {
        (0..).map(DeclarationId).zip(&self.declarations).skip(1)
    }

    pub fn types(&self) -> impl Iterator<Item = (TypeId, &Type)> {
        (0..).map(TypeId).zip(&self.types)
    }

    fn new(language: Language) -> Self {
        let declarations = vec![Declaration::new(DeclarationKind::Document, None, "")];
        Self {
            language,
            roots: Vec::new(),
            declarations,
            types: Vec::new(),
            tables: Arc::default(),
        }
    }

    fn declare(&mut self, declaration: Declaration) -> DeclarationId {
        self.declarations.push(declaration);
        DeclarationId(self.declarations.len() - 1)
    }

    /// Adds the type of an attribute.
    fn define(&mut self, value: ValueType) -> TypeId {
        self.types.push(Type { content: Content::Value(value), ..Type::default() });
        TypeId(self.types.len() - 1)
    }
}

impl DeclarationId {
    const DOCUMENT: Self = Self(0);

    /// Elements are declared first, in the order in which their schema numbers them.
    fn of_element(index: usize) -> Self {
        Self(index + 1)
    }
}

impl Declaration {
    /// The value that an XSD gives an absent attribute, which the rules do not see.
    pub fn attribute_default(&self) -> Option<&str> {
        let preset = self.preset.as_ref().filter(|_| self.kind == DeclarationKind::Attribute);
        preset.map(|it| it.value.text.as_str())
    }

    fn new(kind: DeclarationKind, namespace: Option<&str>, local: &str) -> Self {
        let local = Rc::from(local);
        Self {
            kind,
            namespace: namespace.map(Rc::from),
            name: Rc::clone(&local),
            local,
            wildcard: None,
            type_id: None,
            variants: Rc::default(),
            alternatives: Vec::new(),
            preset: None,
            is_nillable: false,
            constraints: Vec::new(),
            values: Rc::default(),
            members: Rc::default(),
        }
    }

    fn of_any_name(kind: DeclarationKind, wildcard: Wildcard) -> Self {
        Self { wildcard: Some(wildcard), ..Self::new(kind, None, "") }
    }
}

impl Type {
    /// The elements of its content model, in order, with repeats.
    pub fn children(&self) -> Vec<DeclarationId> {
        let Content::Model { particle, .. } = &self.content else { return Vec::new() };
        let element = |term: &Term| if let Term::Element(id) = term { Some(*id) } else { None };
        particle.leaves().filter_map(element).collect()
    }
}

impl Index<DeclarationId> for Structure {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0]
    }
}

impl Index<TypeId> for Structure {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.0]
    }
}

impl Index<ConstraintId> for Structure {
    type Output = Constraint;

    fn index(&self, id: ConstraintId) -> &Constraint {
        &self.tables[id]
    }
}
