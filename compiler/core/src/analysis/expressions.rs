//! The expressions of the rules.

use checkxml_runtime_core::library::comparison::Relation;
use checkxml_runtime_core::pattern::Regex;
use checkxml_runtime_core::value::Number;

use super::comparisons::{clash, comparison};
use super::{Analyser, Error, invalid, typed};
use crate::hir::{DeclarationKind, Dialect, Expr, ExprKind, Operator};
use crate::source::Span;
use crate::syntax::tree::{self, ExprKind as Syntax};
use crate::types::{Cardinality, Item, Kind, Type};

impl<'m> Analyser<'m, '_> {
    pub(super) fn expression(&mut self, source: &'m tree::Expr) -> Expr {
        let span = source.span;
        let truth = |kind: ExprKind| (kind, Type::TRUTH);
        let (kind, ty) = match &source.kind {
            Syntax::Invalid | Syntax::Path { xpath: None, .. } => return invalid(span, []),
            Syntax::Number(digits) => return self.number(digits, span),
            Syntax::Name(name) => return self.name(name, span),
            Syntax::Previous(name) => return self.previous(name, span),
            Syntax::Path { start, xpath: Some(xpath), source } => {
                return self.path(start.as_deref(), xpath, *source, span);
            }
            Syntax::Call { function, arguments } => return self.call(function, arguments, span),
            Syntax::Group(inner) => return self.expression(inner),
            Syntax::Text(text) => (ExprKind::Text(text.clone()), Type::TEXT),
            Syntax::Truth(value) => truth(ExprKind::Truth(*value)),
            Syntax::List(items) => self.list(items),
            Syntax::For { value, over } => self.scoped(span, |this| {
                let over = Box::new(this.over(over, "FOR"));
                let value = Box::new(this.conditionally(|this| this.expression(value)));
                let ty = Type::new(value.ty.kind.listed(), value.ty.item, Cardinality::Any);
                (ExprKind::For { value, over }, ty)
            }),
            Syntax::Negate(operand) => (
                ExprKind::Negate(self.expecting(operand, Kind::Number, "`-`").into()),
                Type::NUMBER,
            ),
            Syntax::Arithmetic(..) if is_date(self.files.sources.text(span)) => {
                return self.refuse(span, Error::UnquotedDate(&self.quoted(span)), []);
            }
            Syntax::Arithmetic(first, links) => {
                let mut number = |it| self.expecting(it, Kind::Number, "arithmetic");
                let first = Box::new(number(first));
                let links = links.iter().map(|(operator, it)| (*operator, number(it))).collect();
                // With an operand missing, the operator itself may be the mistake.
                let is_broken =
                    source.children().iter().any(|it| matches!(it.kind, Syntax::Invalid));
                (
                    ExprKind::Arithmetic(first, links),
                    if is_broken { Type::ANY } else { Type::NUMBER },
                )
            }
            Syntax::Compare(first, links) => truth(self.chain(first, links)),
            Syntax::In { value, set, negated } => truth(ExprKind::In {
                value: self.single(value, "IN").into(),
                set: self.expecting(set, Kind::LIST, "IN").into(),
                negated: *negated,
            }),
            Syntax::Matches { text, pattern } => truth(self.matching(text, pattern)),
            Syntax::Exists(set) => {
                truth(ExprKind::Exists(self.expecting(set, Kind::LIST, "EXISTS").into()))
            }
            Syntax::Not(operand) => {
                truth(ExprKind::Not(self.expecting(operand, Kind::Truth, "NOT").into()))
            }
            Syntax::And(operands) => truth(ExprKind::And(self.conditions(operands, "AND"))),
            Syntax::Or(operands) => truth(ExprKind::Or(self.conditions(operands, "OR"))),
        };
        typed(kind, ty, span)
    }

    pub(super) fn number(&mut self, digits: &str, span: Span) -> Expr {
        let Some(value) = Number::parse(digits) else {
            return self.refuse(span, Error::NumberOutOfRange, []);
        };
        let item =
            if digits.bytes().all(|it| it.is_ascii_digit()) { Item::Integer } else { Item::Number };
        typed(
            ExprKind::Number { value, digits: digits.to_owned() },
            Type { item, ..Type::NUMBER },
            span,
        )
    }

    fn conditions(&mut self, sources: &'m [tree::Expr], user: &str) -> Vec<Expr> {
        let condition = |(index, source)| match index {
            0 => self.expecting(source, Kind::Truth, user),
            _ => self.conditionally(|this| this.expecting(source, Kind::Truth, user)),
        };
        sources.iter().enumerate().map(condition).collect()
    }

    fn chain(&mut self, source: &'m tree::Expr, links: &'m [(Relation, tree::Expr)]) -> ExprKind {
        let first = self.single(source, "a comparison");
        let mut left = (first.ty, source.span);
        let link = |(relation, source): &'m (Relation, tree::Expr)| {
            let right = self.single(source, "a comparison");
            let (ty, span) = std::mem::replace(&mut left, (right.ty, source.span));
            if let Some(error) = clash(ty.kind, *relation, right.ty.kind) {
                self.report(span.to(source.span), error);
            }
            (comparison(Dialect::Rules, Operator::Single, [ty, right.ty], *relation), right)
        };
        ExprKind::Compare(first.into(), links.iter().map(link).collect())
    }

    fn matching(&mut self, text: &'m tree::Expr, source: &'m tree::Expr) -> ExprKind {
        let (text, pattern) =
            (self.single(text, "MATCHES"), self.expecting(source, Kind::Text, "MATCHES"));
        if let Some(Err(cause)) = self.fixed_text(&pattern, true).map(Regex::whole_text) {
            self.report(source.span, Error::NotARegex(&cause));
        }
        ExprKind::Matches { text: text.into(), pattern: pattern.into() }
    }

    /// The text of a literal, or of a top-level name for one. With `or_default`, that name may be a
    /// `PARAMETER`.
    pub(super) fn fixed_text<'e>(&'e self, expr: &'e Expr, or_default: bool) -> Option<&'e str> {
        let ExprKind::Name(id) = expr.kind else { return expr.as_text() };
        match &self.program[id].kind {
            DeclarationKind::Value(value) if self.program[id].scope.is_none() => value.as_text(),
            DeclarationKind::Parameter(default) if or_default => default.as_text(),
            _ => None,
        }
    }

    fn list(&mut self, sources: &'m [tree::Expr]) -> (ExprKind, Type) {
        let items: Vec<Expr> = sources.iter().map(|it| self.expression(it)).collect();
        let kind = items.iter().map(|it| it.ty.kind.item()).reduce(Kind::or).unwrap_or(Kind::Any);
        let ty = joined(&items).with_kind(kind.listed());
        (ExprKind::List(items), ty)
    }
}

/// The type of the items of all the `parts` together. The caller gives it a kind.
pub(super) fn joined<'e>(parts: impl IntoIterator<Item = &'e Expr>) -> Type {
    let add = |all: Type, it: &Expr| {
        Type::new(all.kind, all.item.or(it.ty.item), all.count.plus(it.ty.count))
    };
    parts.into_iter().fold(Type::EMPTY, add)
}

/// Whether it is written like 2025-03-31.
fn is_date(text: &str) -> bool {
    text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte }).eq(*b"0000-00-00")
}
