//! The ways to ask whether a value is one of a list of codes, for which a finding offers the nearest.

use checkxml_runtime_core::library::comparison::Relation;

use super::{Detail, Wanted, labelled};
use crate::catalogue::{self, Known};
use crate::hir::{self, ExprKind};
use crate::ir::Expr;
use crate::lower::Lowerer;
use crate::operators::Binder;
use crate::source::Sources;
use crate::types::Item;

pub(super) struct Lookup<'e> {
    pub value: &'e hir::Expr,
    pub codes: Codes<'e>,
}

pub(super) enum Codes<'e> {
    Items(&'e hir::Expr),
    /// The texts of `x = 'A' or x = 'B'`.
    Alternatives(Vec<&'e str>),
    /// The list and the separator of `contains(' A B ', concat(' ', x, ' '))`.
    InText(&'e hir::Expr, &'e str),
}

impl<'e> Lookup<'e> {
    /// `None` unless `test` is as `wanted` when a value is among codes.
    pub fn of(test: &'e hir::Expr, wanted: Wanted, sources: &Sources) -> Option<Self> {
        let (value, codes) = match &test.kind {
            ExprKind::In { value, set, negated } if *negated != wanted.0 => {
                (&**value, Codes::Items(set))
            }
            _ if !wanted.0 => return None,
            ExprKind::Or(parts) => alternatives(parts, sources)?,
            ExprKind::Bind { binder: Binder::Some, variable, value: codes, body } => {
                let is_code =
                    |it: &hir::Expr| matches!(it.kind, ExprKind::Name(id) if id == *variable);
                let (value, _) = equal_sides(body)?.into_iter().find(|(_, it)| is_code(it))?;
                (Some(value).filter(|it| !it.any(&is_code))?, Codes::Items(codes))
            }
            _ if let Some([list, padded]) = test.arguments_of(Known::Contains) => {
                let [before, value, after] = padded.arguments_of(Known::Concat)? else {
                    return None;
                };
                let separator = before.as_text().filter(|it| !it.is_empty());
                (value, Codes::InText(list, separator.filter(|_| separator == after.as_text())?))
            }
            _ if test.dialect == hir::Dialect::Rules => return None,
            _ => {
                let is_list = |it: &hir::Expr| {
                    it.ty.count.may_repeat() && matches!(it.ty.item, Item::Text | Item::Any)
                };
                let (value, codes) = equal_sides(test)?.into_iter().find(|(_, it)| is_list(it))?;
                (value, Codes::Items(codes))
            }
        };
        let is_no_code = value.is_literal() || value.ty.item.is_number();
        (!is_no_code).then_some(Self { value, codes })
    }

    /// The detail that offers the nearest code. `lower` lowers a part of the test with `with`.
    pub fn suggestion<'h, With>(
        &self,
        label: &str,
        with: &mut With,
        lowerer: impl Fn(&With) -> &Lowerer<'h>,
        mut lower: impl FnMut(&mut With, &hir::Expr) -> Expr,
    ) -> Option<Detail> {
        let value = lower(with, self.value);
        let codes = match &self.codes {
            Codes::InText(list, separator) => {
                let arguments = [value, lower(with, list), Expr::Text((*separator).to_owned())];
                return Some(Detail::Finished(labelled(
                    &catalogue::NEAREST_IN_TEXT,
                    label,
                    arguments,
                )));
            }
            Codes::Alternatives(texts) => {
                let texts = texts.iter().map(|it| Expr::Text((*it).to_owned()));
                Expr::call(&catalogue::LIST, Vec::from_iter(texts))
            }
            // Nodes of the document itself are its keys, which resemble each other by design.
            Codes::Items(source) => Some(lower(with, source))
                .filter(|it| !source.ty.is_nodes() || lowerer(with).may_be_foreign(it))?,
        };
        Some(Detail::Finished(labelled(&catalogue::NEAREST, label, [value, codes])))
    }
}

/// The sides of `a = b`, both ways round.
fn equal_sides(test: &hir::Expr) -> Option<[(&hir::Expr, &hir::Expr); 2]> {
    let ExprKind::Compare(a, links) = &test.kind else { return None };
    let [(comparison, b)] = &links[..] else { return None };
    (comparison.relation == Relation::Equal).then_some([(a, b), (b, a)])
}

/// The first value that `parts` compare with a text, if they compare it with several.
fn alternatives<'e>(
    parts: &'e [hir::Expr],
    sources: &Sources,
) -> Option<(&'e hir::Expr, Codes<'e>)> {
    let with_text =
        |part| equal_sides(part)?.into_iter().find_map(|(a, b)| Some((a, b.as_text()?)));
    let (value, _) = parts.iter().find_map(with_text)?;
    let is_same = |it: &hir::Expr| sources.text(it.span) == sources.text(value.span);
    let texts = parts.iter().filter_map(with_text).filter(|(it, _)| is_same(it)).map(|it| it.1);
    Some(Vec::from_iter(texts)).filter(|it| it.len() > 1).map(|it| (value, Codes::Alternatives(it)))
}
