//! Literal texts that a node cannot be equal to, by its type in the schema.

use checkxml_runtime_core::schema::xsd::Builtin;
use checkxml_runtime_core::value::{Date, Number};

use super::Tracer;
use super::value::Value;
use crate::diagnostic::nearest;
use crate::hir::Expr;
use crate::lint::Warning;
use crate::structure::Values;

impl<'a> Tracer<'a> {
    /// `value`, which is that of `source`, is compared with `other` for equality.
    pub(super) fn equated(&mut self, value: &Value, source: &Expr, other: &'a Expr) {
        let is_exact = self
            .navigator
            .as_ref()
            .zip(value.reach())
            .is_some_and(|(it, reach)| it.is_exact(reach));
        // A definition may serve nodes of several types.
        if !is_exact || !self.frame.is_general() {
            return;
        }
        let kinds: Vec<&Values> = self.values(value).take(2).collect();
        let [values] = kinds[..] else { return };
        for literal in self.input.texts(other) {
            // An element that is nil, or has a default, is empty.
            let Some(text) = literal.as_text().map(str::trim).filter(|it| !it.is_empty()) else {
                continue;
            };
            let Some((what, help)) = refusal(values, text) else { continue };
            let message = format!(
                "{} cannot match: the schema says that `{}` is {what}",
                self.input.quoted(literal),
                self.input.quoted(source)
            );
            // A named list may serve other values too.
            if other.span.holds(literal.span) || literal.span == self.input.resolved(other).span {
                self.literals.push(Warning::ImpossibleValue.at(literal.span, message).help(help));
            }
        }
    }
}

/// What the values are, and the help, if `text` is none of them.
fn refusal(values: &Values, text: &str) -> Option<(String, String)> {
    if let Some(texts) = &values.texts {
        let help = || match nearest(text, texts.iter().map(String::as_str)) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "write one of those".to_owned(),
        };
        return texts.iter().all(|it| it != text).then(|| (values.limits.clone(), help()));
    }
    let builtin = values.primitive?;
    let day = || {
        text.get(.."2024-12-31".len()).and_then(Date::parse).filter(|_| text.get(4..5) == Some("-"))
    };
    // A year may also have a sign, or more than four digits.
    let is_far =
        text.trim_start_matches('-').find('-').is_some_and(|it| it > 4) || text.starts_with('-');
    let help = match builtin {
        Builtin::Boolean if !["true", "false", "1", "0"].contains(&text) => {
            "it is written `true`, `false`, `1` or `0`; outside a path, compare it with TRUE or FALSE"
        }
        Builtin::Date if !is_far && (day().is_none() || text.contains('T')) => {
            "write the year, the month and the day, as in `2024-12-31`"
        }
        Builtin::DateTime if !is_far && (day().is_none() || !text.contains('T')) => {
            "as a text it has a time too; outside a path, compare it with `date(\"2024-12-31\")`"
        }
        Builtin::Time if text.get(2..3) != Some(":") || text.get(5..6) != Some(":") => {
            "write the hours, the minutes and the seconds, as in `08:30:00`"
        }
        Builtin::Decimal if Number::parse(text).is_none() => {
            "write a number, with a point before any decimals"
        }
        _ => return None,
    };
    Some((builtin.description().to_owned(), help.to_owned()))
}
