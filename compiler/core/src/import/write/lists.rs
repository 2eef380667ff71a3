//! Gives long lists of codes a name and a place of their own.

use std::collections::HashMap;

use checkxml_runtime_core::base::characters::is_space;

use super::Writer;
use super::names::Author;
use super::queries::Parsed;
use super::spelling::quoted;
use crate::catalogue::Known;
use crate::hir::{Expr, ExprKind};
use crate::import::places::Draft;

/// A list of this many codes gets a name.
pub const LONG: usize = 8;

#[derive(Default)]
pub struct Lists {
    pub draft: Draft,
    names: HashMap<Vec<String>, String>,
    /// The name of the definition for a test that several codes in a row also pass.
    in_a_row: Option<String>,
}

/// `contains(' A B ', concat(' ', value, ' '))`, XPath 1.0's way to ask whether a value is a code.
pub struct Lookup<'e> {
    pub value: &'e Expr,
    pub codes: Vec<String>,
}

impl<'e> Lookup<'e> {
    pub fn of(expr: &'e Expr) -> Option<Self> {
        let [list, padded] = expr.arguments_of(Known::Contains)? else { return None };
        let [before, value, after] = padded.arguments_of(Known::Concat)? else { return None };
        // Findings have always quoted a lookup with `||` as it is written.
        if matches!(padded.kind, ExprKind::Call { name, .. } if name == padded.span) {
            return None;
        }
        let codes = list.as_text()?.strip_prefix(' ')?.strip_suffix(' ')?;
        (before.as_text()? == " " && after.as_text()? == " " && !codes.contains('\r'))
            .then(|| Self { value, codes: codes.split(' ').map(str::to_owned).collect() })
    }

    /// Whether `expr` is `not(contains(value, ' '))`, which keeps `A B` from passing.
    pub fn is_guarded_by(&self, expr: &Expr, parsed: &Parsed) -> bool {
        let ExprKind::Not(inner) = &expr.kind else { return false };
        matches!(inner.arguments_of(Known::Contains), Some([value, space])
            if space.as_text() == Some(" ") && parsed.source(value) == parsed.source(self.value))
    }

    pub fn is_long(&self) -> bool {
        self.codes.len() >= LONG
    }
}

/// The texts of `('A', 'B')`, or of `tokenize('A B', '\s')`.
pub fn codes(expr: &Expr) -> Option<Vec<String>> {
    let codes: Vec<&str> = match (&expr.kind, expr.arguments_of(Known::Tokenize)) {
        (ExprKind::Sequence(items), _) => items.iter().map(Expr::as_text).collect::<Option<_>>()?,
        (_, Some([list, separator])) => {
            let codes: Vec<&str> = match separator.as_text()? {
                "\\s" | "\\s+" => list.as_text()?.split(is_space).collect(),
                mark @ (" " | "," | ";") => list.as_text()?.split(mark).collect(),
                _ => return None,
            };
            Some(codes).filter(|it| !it.contains(&""))?
        }
        _ => return None,
    };
    (codes.len() > 1 && codes.iter().all(|it| !it.contains('\r')))
        .then(|| codes.into_iter().map(str::to_owned).collect())
}

pub fn written_out(codes: &[String]) -> String {
    format!("[{}]", Vec::from_iter(codes.iter().map(|it| quoted(it))).join(", "))
}

impl Writer<'_> {
    /// The name for `expr`, if it is a long list.
    pub(super) fn named_list(&mut self, expr: &Expr) -> Option<String> {
        codes(expr).filter(|it| it.len() >= LONG).map(|codes| self.list(codes))
    }

    /// A name if the list is long, and else the list itself.
    pub(super) fn list(&mut self, codes: Vec<String>) -> String {
        if codes.len() < LONG {
            return written_out(&codes);
        }
        let name = self.lists.names.entry(codes).or_insert_with_key(|codes| {
            let name = self.names.top(&format!("codes_{}", self.subject), Author::Import);
            self.lists.draft.declares(&name).line(&format!("{name} = {}\n", written_out(codes)));
            name
        });
        name.clone()
    }

    pub(super) fn in_a_row(&mut self) -> String {
        let name = self.lists.in_a_row.get_or_insert_with(|| {
            let name = self.names.definition("standInARow");
            self.definitions.declares(&name).remark(
                "The schema searches a list as one text, so it also accepts several codes that follow each other there.",
            );
            self.definitions.line(&format!(
                "DEFINITION {name}(words, codes) {{ RETURN #contains($words, ' ')# AND \
                 #contains(concat(' ', string-join($codes, ' '), ' '), concat(' ', $words, ' '))# }}\n"
            ));
            name
        });
        name.clone()
    }
}
