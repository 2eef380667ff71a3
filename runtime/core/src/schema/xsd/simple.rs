//! Checks a text against a simple type: atomic, list or union.

use std::cmp::Ordering;

use super::facets::Limits;
use super::subject::Failure;
use super::{Bound, Builtin, Literal, Preset, SimpleType, TypeId, Variety, Version, Xsd};
use crate::document::Node;
use crate::value::datatype::Value;
use crate::value::datatype::lexical::{self, Prefixes};

/// Why a text is not of a type. It is cheap to make, since a union tries its members in turn.
pub enum Violation<'t> {
    Form(Builtin),
    Range(Bound, i128),
    Bound(Bound, &'t str),
    Length {
        found: u64,
        unit: &'static str,
        simple: &'t SimpleType,
    },
    TotalDigits(u32),
    FractionDigits(u32),
    Enumeration(&'t [Literal]),
    Pattern(&'t [String]),
    /// The pattern has reached the limit on backtracking, so the value cannot be passed.
    Unusable(&'t [String]),
    Fixed(&'t str),
    /// With whether it must have one.
    Zone(bool),
    /// With whether the duration must be in years and months.
    Unit(bool),
    Assertion(Box<Failure>),
    /// This item of a list is not of this type.
    Item(&'t str, TypeId),
    /// It is of none of these types.
    Union(&'t [TypeId]),
}

/// A text to check, with what its prefixes mean.
#[derive(Clone, Copy)]
pub struct Text<'t> {
    pub text: &'t str,
    pub prefixes: Prefixes<'t>,
}

impl<'t> Text<'t> {
    /// `text` as it stands in `node`.
    pub fn of(node: Node<'t>, text: &'t str) -> Self {
        Self { text, prefixes: Prefixes::Document(node) }
    }
}

impl Literal {
    pub(super) fn as_text(&self) -> Text<'_> {
        Text { text: &self.text, prefixes: Prefixes::Schema(&self.prefixes) }
    }
}

impl Xsd {
    /// Checks `text` against its type, and against `preset` if that is fixed.
    #[inline]
    pub(crate) fn check<'t>(
        &'t self,
        id: TypeId,
        text: Text<'t>,
        preset: Option<&'t Preset>,
    ) -> Result<(), Violation<'t>> {
        let Some(Preset { value: fixed, fixed: true }) = preset else {
            return if self.limits(id).takes_all {
                Ok(())
            } else {
                self.read(id, text, false).map(drop)
            };
        };
        match (self.value(id, text), self.value(id, fixed.as_text())) {
            (Ok(found), Ok(wanted)) if found == wanted => Ok(()),
            (Err(violation), Err(_)) => Err(violation),
            _ => Err(Violation::Fixed(&fixed.text)),
        }
    }

    pub(super) fn value<'t>(
        &'t self,
        id: TypeId,
        text: Text<'t>,
    ) -> Result<Value<'t>, Violation<'t>> {
        self.read(id, text, true)
    }

    #[inline]
    pub(super) fn limits(&self, id: TypeId) -> &Limits {
        self.prepared[id.0 as usize].limits.get_or_init(|| Box::new(Limits::new(self, id)))
    }

    /// Whether a value may be or hold an ID, a reference to one, or an entity's name.
    #[inline]
    pub(crate) fn has_ids(&self, id: TypeId) -> bool {
        self.limits(id).has_ids
    }

    /// Unless `keep_items` is set, a list comes back empty, to spare the allocation.
    fn read<'t>(
        &'t self,
        id: TypeId,
        text: Text<'t>,
        keep_items: bool,
    ) -> Result<Value<'t>, Violation<'t>> {
        let Some(simple) = self.tables[id].as_simple() else {
            return Err(Violation::Form(Builtin::Any));
        };
        let keep_items = keep_items || !simple.facets.enumeration.is_empty();
        let value = self.read_without_facets(simple, text, keep_items)?;
        let limits = self.limits(id);
        limits.check(simple, &value, text.text)?;
        if limits.has_later {
            self.check_later_facets(id, simple, &value, text)?;
        }
        Ok(value)
    }

    #[cold]
    fn check_later_facets(
        &self,
        id: TypeId,
        simple: &SimpleType,
        value: &Value<'_>,
        text: Text<'_>,
    ) -> Result<(), Violation<'static>> {
        match (value, simple.facets.is_zoned, simple.facets.is_in_months) {
            (Value::Moment(moment), Some(is_zoned), _) if moment.zoned != is_zoned => {
                Err(Violation::Zone(is_zoned))
            }
            (_, _, Some(is_in_months)) if !lexical::has_one_unit(text.text, is_in_months) => {
                Err(Violation::Unit(is_in_months))
            }
            _ => match self.failed_facet(id, &simple.facets.assertions, text) {
                Some(failure) => Err(Violation::Assertion(Box::new(failure))),
                None => Ok(()),
            },
        }
    }

    /// How two texts of a schema compare as values of a type, whose facets are left aside. Values
    /// that have no order can still be equal.
    pub fn compare(&self, id: TypeId, a: &Literal, b: &Literal) -> Option<Ordering> {
        let simple = self.tables[id].as_simple()?;
        let [a, b] = [a, b].map(|it| self.read_without_facets(simple, it.as_text(), true).ok());
        let (a, b) = (a?, b?);
        if a == b { Some(Ordering::Equal) } else { a.compare(&b) }
    }

    /// Whether `literal` is a value of this type, though perhaps not written as the type demands.
    pub fn has_value(&self, id: TypeId, literal: &Literal) -> bool {
        use Violation::{Pattern, Zone};
        matches!(self.check(id, literal.as_text(), None), Ok(()) | Err(Pattern(_) | Zone(_)))
    }

    #[inline]
    pub(super) fn read_without_facets<'t>(
        &'t self,
        simple: &'t SimpleType,
        text: Text<'t>,
        keep_items: bool,
    ) -> Result<Value<'t>, Violation<'t>> {
        match &simple.variety {
            Variety::Atomic(builtin) => {
                lexical::read(*builtin, simple.white_space, text.text, text.prefixes)
                    .or_else(|| {
                        let is_later = self.tables.version == Version::V1_1;
                        is_later.then(|| lexical::read_later(*builtin, text.text))?
                    })
                    .ok_or(Violation::Form(*builtin))
            }
            Variety::List(item_type) => {
                let mut items = Vec::new();
                for word in text.text.split_ascii_whitespace() {
                    let item = self.read(*item_type, Text { text: word, ..text }, keep_items);
                    let item = item.map_err(|_| Violation::Item(word, *item_type))?;
                    items.extend(keep_items.then_some(item));
                }
                Ok(Value::List(items))
            }
            Variety::Union(members) => (members.iter())
                .find_map(|member| self.read(*member, text, keep_items).ok())
                .ok_or(Violation::Union(members)),
        }
    }

    /// Gives `visit` each atomic part of a valid text, with the built-in type that it turned out to have.
    pub(crate) fn atoms(&self, id: TypeId, text: Text<'_>, visit: &mut dyn FnMut(Builtin, &str)) {
        self.typed_atoms(id, text, &mut |builtin, _, word| {
            visit(builtin, crate::base::characters::trim(word))
        });
    }

    /// Likewise, with the atomic type itself, and with the text untrimmed.
    pub(super) fn typed_atoms(
        &self,
        id: TypeId,
        text: Text<'_>,
        visit: &mut dyn FnMut(Builtin, &SimpleType, &str),
    ) {
        let Some(simple) = self.tables[id].as_simple() else { return };
        match &simple.variety {
            Variety::Atomic(builtin) => visit(*builtin, simple, text.text),
            Variety::List(item) => {
                for word in text.text.split_ascii_whitespace() {
                    self.typed_atoms(*item, Text { text: word, ..text }, visit);
                }
            }
            Variety::Union(members) => {
                if let Some(member) = members.iter().find(|it| self.check(**it, text, None).is_ok())
                {
                    self.typed_atoms(*member, text, visit);
                }
            }
        }
    }
}
