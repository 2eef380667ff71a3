//! The forms that are made of keywords: `for`, `if`, `cast as` and their like.

use super::{Binder, Builder, Built, Expr, ExprKind, ItemType, Pair, Rule, SequenceType, take};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::Word;
use crate::types::Cardinality;

impl<'t> Builder<'t> {
    /// Each variable becomes a binding of its own, inside that of the one before.
    pub(super) fn binding(&self, pair: Pair<'t>, mut depth: usize) -> Built {
        let mut parts = pair.into_inner();
        let keyword = self.next(&mut parts)?;
        let (binder, source_word, body_word) = match keyword.as_str() {
            "for" => (Binder::For, "in", "return"),
            "let" => (Binder::Let, ":=", "return"),
            "some" => (Binder::Some, "in", "satisfies"),
            _ => (Binder::Every, "in", "satisfies"),
        };
        let expect = |found: Pair<'t>, wanted: &str| match found.as_str() {
            word if word == wanted => Ok(()),
            word => {
                let message =
                    format!("`{}` goes with `{wanted}`, not with `{word}`", keyword.as_str());
                Err(Diagnostic::error(self.span(&found), message).help(format!("write `{wanted}`")))
            }
        };
        let mut declarations = Vec::new();
        while let Some(variable) = take(&mut parts, Rule::variable) {
            expect(self.next(&mut parts)?, source_word)?;
            let value = self.expression(self.next(&mut parts)?, depth)?;
            declarations.push((self.variable(variable)?, Box::new(value)));
            depth = self.deeper(depth)?;
        }
        expect(self.next(&mut parts)?, body_word)?;
        let body = self.expression(self.next(&mut parts)?, depth)?;
        let whole = declarations.into_iter().rfold(body, |body, (variable, value)| Expr {
            span: variable.span.to(body.span),
            kind: ExprKind::Bind { binder, variable, value, body: Box::new(body) },
        });
        Ok(Expr { span: self.span(&keyword).to(whole.span), ..whole })
    }

    /// The text is without the `$`, and the span with it.
    pub(super) fn variable(&self, pair: Pair<'t>) -> Built<Word> {
        let span = self.span(&pair);
        Ok(Word { span, ..self.word(&self.next(&mut pair.into_inner())?) })
    }

    pub(super) fn conditional(&self, pair: Pair<'t>, depth: usize) -> Built {
        let (start, mut parts) = (self.span(&pair), pair.into_inner());
        let condition = self.sequence(self.next(&mut parts)?.into_inner(), depth)?;
        let mut branch = || {
            parts.next();
            self.expression(self.next(&mut parts)?, depth).map(Box::new)
        };
        let (then, otherwise) = (branch()?, branch()?);
        Ok(Expr {
            span: Span { end: otherwise.span.end, ..start },
            kind: ExprKind::If { condition: Box::new(condition), then, otherwise },
        })
    }

    /// `value => f()`, `value cast as T` and the like.
    pub(super) fn suffixed(&self, value: Expr, suffix: Pair<'t>, depth: usize) -> Built {
        let (rule, mut parts) = (suffix.as_rule(), suffix.into_inner());
        let span = parts.clone().next_back().map_or(value.span, |it| value.span.to(self.span(&it)));
        let first = self.next(&mut parts)?;
        if rule == Rule::arrow {
            let (function, mut arguments) = self.call(first, depth)?;
            arguments.insert(0, value);
            return Ok(Expr { kind: ExprKind::Call { function, arguments }, span });
        }
        parts.next();
        let (value, name) = (Box::new(value), self.next(&mut parts)?);
        let mark = parts.next().map(|it| it.as_str());
        let kind = match first.as_str() {
            "cast" => ExprKind::Cast { value, to: self.word(&name), optional: mark.is_some() },
            "castable" => {
                ExprKind::Castable { value, to: self.word(&name), optional: mark.is_some() }
            }
            "instance" => ExprKind::InstanceOf(value, Box::new(self.sequence_type(name, mark)?)),
            _ => ExprKind::TreatAs(value, Box::new(self.sequence_type(name, mark)?)),
        };
        Ok(Expr { kind, span })
    }

    fn sequence_type(&self, name: Pair<'t>, mark: Option<&str>) -> Built<SequenceType> {
        let span = self.span(&name);
        let occurrence = match mark {
            None => Cardinality::One,
            Some("?") => Cardinality::AtMostOne,
            Some("+") => Cardinality::AtLeastOne,
            Some(_) => Cardinality::Any,
        };
        let (item, occurrence) = match name.as_rule() {
            Rule::kind_test => (ItemType::Node(self.test(name)?), occurrence),
            Rule::qualified => (ItemType::Atomic(self.word(&name)), occurrence),
            _ if name.as_str().starts_with("item") => (ItemType::Any, occurrence),
            _ => (ItemType::Any, Cardinality::Zero),
        };
        Ok(SequenceType { item, occurrence, span })
    }
}
