//! XPath 2.0's casts, and its tests of a type.

use checkxml_runtime_core::schema::xsd::Builtin;
use checkxml_runtime_core::value::Type;

use super::English;
use super::clause::{Clause, Predicate};
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use crate::hir::{AtomicType, Expr, ItemType, SequenceType};
use crate::review::{Mark, Phrase};
use crate::types::Cardinality;

impl English<'_> {
    pub(super) fn cast(&self, value: &Expr, to: AtomicType, optional: bool, focus: &Focus) -> Noun {
        let value = self.only_value(value, focus).within(Precedence::Tight);
        let demand = if optional { "" } else { ", which must be there," };
        Noun::new(phrase![value, demand, " read as ", type_name(to)], Precedence::Loose)
    }

    pub(super) fn castable(
        &self,
        value: &Expr,
        to: AtomicType,
        optional: bool,
        focus: &Focus,
    ) -> Clause {
        let lead = if optional { "absent or readable as " } else { "readable as " };
        let predicate = Predicate::new("is", phrase![lead, type_name(to)]);
        Clause::claim(self.only_value(value, focus), predicate)
    }

    pub(super) fn instance_of(&self, value: &Expr, of: &SequenceType, focus: &Focus) -> Clause {
        Clause::claim(self.noun(value, focus, Need::One), Predicate::new("is", of_type(of)))
    }

    pub(super) fn treated(&self, value: &Expr, of: &SequenceType, focus: &Focus) -> Noun {
        let value = self.noun(value, focus, Need::All).within(Precedence::Tight);
        Noun::new(phrase![value, " (which must be ", of_type(of), ")"], Precedence::Tight)
    }
}

pub(super) fn of_type(of: &SequenceType) -> Phrase {
    let lead = match of.count {
        Cardinality::Zero => return "nothing at all".into(),
        Cardinality::One => "one item",
        Cardinality::AtMostOne => "at most one item",
        Cardinality::AtLeastOne => "one or more items",
        Cardinality::Any => "any number of items",
    };
    let item = match &of.item {
        ItemType::Atomic(atomic) => format!("xs:{}", atomic.name),
        other => other.to_string(),
    };
    phrase![lead, " of the type ", Phrase::marked(Mark::Code, item)]
}

fn type_name(atomic: AtomicType) -> Phrase {
    Phrase::from(match atomic.of {
        Type::Xsd(Builtin::Boolean) => "true or false",
        Type::Xsd(Builtin::Date) => "a date with no time",
        Type::Xsd(Builtin::DateTime) => "a date and time",
        Type::Xsd(Builtin::Decimal) => "a decimal number",
        Type::Xsd(Builtin::Double) => "an approximate number",
        Type::Xsd(Builtin::Integer) => "a whole number",
        Type::Xsd(Builtin::String) => "untrimmed text",
        Type::Xsd(Builtin::Time) => "a time of day",
        _ => {
            return phrase!["the type ", Phrase::marked(Mark::Code, format!("xs:{}", atomic.name))];
        }
    })
}
