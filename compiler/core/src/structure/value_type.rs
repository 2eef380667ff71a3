//! The type of a value. Every schema language is described with XSD's built-in types and facets.

use std::collections::HashMap;
use std::rc::Rc;

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::schema::xsd::{self, Builtin, Facets, Tables};

/// All but the first two are RELAX NG's.
pub enum ValueType {
    Text,
    Simple(Rc<SimpleType>),
    Empty,
    /// A value of the first type that is not of the second.
    Except(Rc<SimpleType>, Box<Self>),
    Choice(Vec<Self>),
    /// Items with white space between them.
    List(Box<Self>),
    Sequence(Box<[Self; 2]>),
    OneOrMore(Box<Self>),
}

pub struct SimpleType {
    pub variety: Variety,
    /// Its own and its ancestors', apart from those that a [`Builtin`] implies.
    pub facets: Facets,
}

pub enum Variety {
    Atomic(Builtin),
    List(Rc<SimpleType>),
    Union(Vec<Rc<SimpleType>>),
}

impl SimpleType {
    pub(super) fn unrestricted(variety: Variety) -> Rc<Self> {
        Rc::new(Self { variety, facets: Facets::default() })
    }
}

/// Converts each simple type of the runtime's tables once.
pub(super) struct SimpleTypes<'t> {
    tables: &'t Tables,
    memo: HashMap<xsd::TypeId, Rc<SimpleType>>,
}

impl<'t> SimpleTypes<'t> {
    pub fn new(tables: &'t Tables) -> Self {
        Self { tables, memo: HashMap::new() }
    }

    pub fn get(&mut self, id: xsd::TypeId) -> Rc<SimpleType> {
        if let Some(known) = self.memo.get(&id) {
            return Rc::clone(known);
        }
        let Some(simple) = self.tables[id].as_simple() else {
            return SimpleType::unrestricted(Variety::Atomic(Builtin::Any));
        };
        let variety = with_stack(|| match &simple.variety {
            xsd::Variety::Atomic(builtin) => Variety::Atomic(*builtin),
            xsd::Variety::List(item) => Variety::List(self.get(*item)),
            xsd::Variety::Union(members) => {
                Variety::Union(members.iter().map(|it| self.get(*it)).collect())
            }
        });
        let converted = Rc::new(SimpleType { variety, facets: simple.facets.clone() });
        self.memo.insert(id, Rc::clone(&converted));
        converted
    }
}
