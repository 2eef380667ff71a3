//! XPath 2.0's casts, its tests of a type, and the functions that are named after one.

use super::Focus;
use crate::catalogue::Kind;
use crate::review::english::English;
use crate::review::english::clause::{Clause, Predicate};
use crate::review::english::noun::{Grip, Need, Noun};
use crate::review::{Mark, Phrase};
use crate::syntax::tree::Word;
use crate::syntax::xpath::{Expr, ExprKind, SequenceType};
use crate::types::Cardinality;

const TYPES: [(&str, Kind, &str); 8] = [
    ("boolean", Kind::Truth, "true or false"),
    ("date", Kind::Date, "a date with no time"),
    ("dateTime", Kind::Date, "a date and time"),
    ("decimal", Kind::Number, "a decimal number"),
    ("double", Kind::Number, "an approximate number"),
    ("integer", Kind::Number, "a whole number"),
    ("string", Kind::Text, "untrimmed text"),
    ("time", Kind::Date, "a time of day"),
];

impl English<'_> {
    /// The value that `part` converts, the type, and whether the value may be absent.
    fn conversion<'p>(&self, part: &'p Expr) -> Option<(&'p Expr, &'p Word, bool)> {
        match &part.kind {
            ExprKind::Cast { value, to, optional } => Some((value, to, *optional)),
            ExprKind::Call { function, arguments } => {
                self.schema_type(function).and(arguments.first()).map(|it| (it, function, true))
            }
            _ => None,
        }
    }

    pub(super) fn converted(&self, part: &Expr, focus: &Focus) -> Option<Noun> {
        let (value, to, is_optional) = self.conversion(part)?;
        let value = self.only_value(value, focus).within(Grip::Tight);
        let demand = if is_optional { "" } else { ", which must be there," };
        Some(Noun::new(phrase![value, demand, " read as ", self.type_name(to)], Grip::Loose))
    }

    pub(super) fn kind_of_conversion(&self, part: &Expr) -> Option<Kind> {
        let name = self.schema_type(self.conversion(part)?.1);
        Some(TYPES.iter().find(|it| Some(it.0) == name).map_or(Kind::Any, |it| it.1))
    }

    pub(super) fn castable(
        &self,
        value: &Expr,
        to: &Word,
        is_optional: bool,
        focus: &Focus,
    ) -> Clause {
        let lead = if is_optional { "absent or readable as " } else { "readable as " };
        Clause::claim(
            self.only_value(value, focus),
            Predicate::new("is", phrase![lead, self.type_name(to)]),
        )
    }

    pub(super) fn instance_of(&self, value: &Expr, of: &SequenceType, focus: &Focus) -> Clause {
        Clause::claim(self.part(value, focus, Need::One), Predicate::new("is", self.of_type(of)))
    }

    pub(super) fn treated(&self, value: &Expr, of: &SequenceType, focus: &Focus) -> Noun {
        let value = self.part(value, focus, Need::All).within(Grip::Tight);
        Noun::new(phrase![value, " (which must be ", self.of_type(of), ")"], Grip::Tight)
    }

    fn of_type(&self, of: &SequenceType) -> Phrase {
        let lead = match of.occurrence {
            Cardinality::Zero => return "nothing at all".into(),
            Cardinality::One => "one item",
            Cardinality::AtMostOne => "at most one item",
            Cardinality::AtLeastOne => "one or more items",
            Cardinality::Any => "any number of items",
        };
        phrase![
            lead,
            " of the type ",
            Phrase::marked(Mark::Code, self.analysis.sources.text(of.span))
        ]
    }

    fn schema_type(&self, name: &Word) -> Option<&str> {
        self.analysis.facts.types.get(&name.span).map(String::as_str)
    }

    fn type_name(&self, name: &Word) -> Phrase {
        match TYPES.iter().find(|it| Some(it.0) == self.schema_type(name)) {
            Some((_, _, words)) => (*words).into(),
            None => phrase!["the type ", Phrase::marked(Mark::Code, &name.text)],
        }
    }
}
