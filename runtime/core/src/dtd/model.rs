//! A DTD as its declarations, in order, with parameter entities and conditional sections resolved.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

/// Every declaration is kept. Where a name is declared twice, the look-ups give the first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Stored")]
pub struct Dtd {
    pub doctype: Option<Doctype>,
    /// The files that were read, which each [`Place`] numbers.
    pub files: Vec<PathBuf>,
    items: Vec<Item>,
    #[serde(skip)]
    index: Index,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Doctype {
    /// The name that the root element must have.
    pub name: String,
    pub external_id: Option<ExternalId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Item {
    pub declaration: Declaration,
    pub place: Place,
}

/// Where a declaration starts, or the reference to the internal entity that holds it.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Place {
    /// An index into [`Dtd::files`].
    pub file: usize,
    pub line: usize,
    pub column: usize,
    /// In the external subset or a parameter entity, which a standalone document may not rely on.
    pub external: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Declaration {
    Element(Element),
    Attributes(AttributeList),
    Entity(Entity),
    ParameterEntity(Entity),
    Notation(Notation),
    Comment(String),
    Instruction { target: String, data: String },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Element {
    pub name: String,
    pub content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Content {
    Empty,
    Any,
    /// `(#PCDATA | a | b)*`. Only `(#PCDATA)` can lack the star, and it means the same with one.
    Mixed {
        names: Vec<String>,
        starred: bool,
    },
    /// Its term is a group.
    Children(Particle),
}

/// A part of a content model, as it was written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Particle {
    pub term: Term,
    pub occurs: Occurs,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Term {
    Name(String),
    /// One particle or more: `(a)` is a sequence.
    Sequence(Vec<Particle>),
    /// Two particles or more.
    Choice(Vec<Particle>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Occurs {
    Once,
    Optional,
    ZeroOrMore,
    OneOrMore,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AttributeList {
    pub element: String,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Attribute {
    pub name: String,
    pub kind: AttributeType,
    pub default: AttributeDefault,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AttributeType {
    Cdata,
    Id,
    Idref,
    Idrefs,
    Entity,
    Entities,
    Nmtoken,
    Nmtokens,
    Notation(Vec<String>),
    Enumeration(Vec<String>),
}

/// A value here has its references replaced and is normalised for the attribute's type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum AttributeDefault {
    Required,
    Implied,
    Fixed(String),
    Value(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entity {
    pub name: String,
    pub value: EntityValue,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EntityValue {
    /// The replacement text: references to characters and parameter entities are replaced, and
    /// line ends normalised; references to general entities are still there.
    Internal(String),
    /// Its system identifier is relative to the file of its [`Place`].
    External(ExternalId),
    Unparsed {
        id: ExternalId,
        notation: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Notation {
    pub name: String,
    pub id: ExternalId,
}

/// Only a notation can lack the system identifier.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ExternalId {
    /// With its white space normalised.
    pub public: Option<String>,
    pub system: Option<String>,
}

impl Dtd {
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn push(&mut self, item: Item) {
        self.index.add(&item.declaration, self.items.len());
        self.items.push(item);
    }

    pub fn file(&self, place: Place) -> &Path {
        self.files.get(place.file).map_or(Path::new(""), PathBuf::as_path)
    }

    /// The elements in the order of their declarations, each name once.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        self.items.iter().enumerate().filter_map(|(at, item)| match &item.declaration {
            Declaration::Element(element) if self.index.elements[&element.name] == at => {
                Some(element)
            }
            _ => None,
        })
    }

    pub fn element(&self, name: &str) -> Option<(&Element, Place)> {
        match &self.items[*self.index.elements.get(name)?] {
            Item { declaration: Declaration::Element(element), place } => Some((element, *place)),
            _ => None,
        }
    }

    /// The attributes of `element` in the order of their declarations, each name once.
    pub fn attributes(&self, element: &str) -> impl Iterator<Item = (&Attribute, Place)> + use<'_> {
        let known = self.index.attributes.get(element).into_iter();
        known.flat_map(|known| &known.in_order).filter_map(|at| self.attribute_at(*at))
    }

    pub fn attribute(&self, element: &str, name: &str) -> Option<(&Attribute, Place)> {
        self.attribute_at(*self.index.attributes.get(element)?.by_name.get(name)?)
    }

    /// The general entity `name`.
    pub fn entity(&self, name: &str) -> Option<(&Entity, Place)> {
        match &self.items[*self.index.entities.get(name)?] {
            Item { declaration: Declaration::Entity(entity), place } => Some((entity, *place)),
            _ => None,
        }
    }

    pub fn notation(&self, name: &str) -> Option<&Notation> {
        match &self.items[*self.index.notations.get(name)?].declaration {
            Declaration::Notation(notation) => Some(notation),
            _ => None,
        }
    }

    fn attribute_at(&self, (item, attribute): (usize, usize)) -> Option<(&Attribute, Place)> {
        match &self.items[item] {
            Item { declaration: Declaration::Attributes(list), place } => {
                Some((&list.attributes[attribute], *place))
            }
            _ => None,
        }
    }
}

impl ExternalId {
    pub(crate) fn normalise_public(public: &str) -> String {
        public.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Term {
    /// What a group holds. A name holds nothing.
    pub fn parts(&self) -> &[Particle] {
        match self {
            Self::Name(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
        }
    }
}

impl Occurs {
    /// As it is written after a particle.
    pub fn mark(self) -> &'static str {
        match self {
            Self::Once => "",
            Self::Optional => "?",
            Self::ZeroOrMore => "*",
            Self::OneOrMore => "+",
        }
    }

    pub fn is_optional(self) -> bool {
        matches!(self, Self::Optional | Self::ZeroOrMore)
    }

    pub fn repeats(self) -> bool {
        matches!(self, Self::ZeroOrMore | Self::OneOrMore)
    }
}

impl AttributeType {
    /// `value`, whose white space is already spaces, as an attribute of this type holds it.
    pub fn normalise(&self, value: &str) -> String {
        match self {
            Self::Cdata => value.to_owned(),
            _ => value.split(' ').filter(|token| !token.is_empty()).collect::<Vec<_>>().join(" "),
        }
    }
}

impl AttributeDefault {
    /// What an element gets that lacks the attribute.
    pub fn value(&self) -> Option<&str> {
        match self {
            Self::Fixed(value) | Self::Value(value) => Some(value),
            Self::Required | Self::Implied => None,
        }
    }
}

/// For each name, the item that declares it first.
#[derive(Clone, Debug, Default)]
struct Index {
    elements: HashMap<String, usize>,
    attributes: HashMap<String, AttributeIndex>,
    entities: HashMap<String, usize>,
    notations: HashMap<String, usize>,
}

/// An element's attributes, each as its item and its position in that item's list.
#[derive(Clone, Debug, Default)]
struct AttributeIndex {
    in_order: Vec<(usize, usize)>,
    by_name: HashMap<String, (usize, usize)>,
}

impl Index {
    fn add(&mut self, declaration: &Declaration, item: usize) {
        let (names, name) = match declaration {
            Declaration::Element(element) => (&mut self.elements, &element.name),
            Declaration::Entity(entity) => (&mut self.entities, &entity.name),
            Declaration::Notation(notation) => (&mut self.notations, &notation.name),
            Declaration::Attributes(list) => return self.add_attributes(list, item),
            _ => return,
        };
        names.entry(name.clone()).or_insert(item);
    }

    fn add_attributes(&mut self, list: &AttributeList, item: usize) {
        let known = self.attributes.entry(list.element.clone()).or_default();
        for (position, attribute) in list.attributes.iter().enumerate() {
            known.by_name.entry(attribute.name.clone()).or_insert_with(|| {
                known.in_order.push((item, position));
                (item, position)
            });
        }
    }
}

/// A [`Dtd`] as it is serialised: without its index.
#[derive(Deserialize)]
struct Stored {
    doctype: Option<Doctype>,
    files: Vec<PathBuf>,
    items: Vec<Item>,
}

impl From<Stored> for Dtd {
    fn from(Stored { doctype, files, items }: Stored) -> Self {
        let mut dtd = Self { doctype, files, ..Self::default() };
        items.into_iter().for_each(|item| dtd.push(item));
        dtd
    }
}
