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
        let last = parts.clone().flatten().last();
        let span = last.map_or(value.span, |it| value.span.to(self.span(&it)));
        let first = self.next(&mut parts)?;
        if first.as_rule() == Rule::call {
            let (function, mut arguments) = self.call(first, depth)?;
            arguments.insert(0, value);
            return Ok(Expr { kind: ExprKind::Call { function, arguments }, span });
        }
        if rule == Rule::arrow {
            let function = Box::new(match first.as_rule() {
                Rule::group => self.group(first, depth)?,
                _ => self
                    .variable(first)
                    .map(|it| Expr { kind: ExprKind::Variable(it.text), span: it.span })?,
            });
            let mut arguments = self.arguments(self.next(&mut parts)?.into_inner(), depth)?;
            arguments.insert(0, value);
            return Ok(Expr { kind: ExprKind::DynamicCall { function, arguments }, span });
        }
        parts.next();
        let (value, name) = (Box::new(value), self.next(&mut parts)?);
        let optional = parts.next().is_some();
        let kind = match first.as_str() {
            "cast" => ExprKind::Cast { value, to: self.word(&name), optional },
            "castable" => ExprKind::Castable { value, to: self.word(&name), optional },
            "instance" => ExprKind::InstanceOf(value, Box::new(self.sequence_type(name, depth)?)),
            _ => ExprKind::TreatAs(value, Box::new(self.sequence_type(name, depth)?)),
        };
        Ok(Expr { kind, span })
    }

    pub(super) fn sequence_type(&self, pair: Pair<'t>, depth: usize) -> Built<SequenceType> {
        let mut parts = pair.into_inner();
        let name = self.next(&mut parts)?;
        let last = name.clone().into_inner().flatten().last();
        let span = Span { end: self.span(last.as_ref().unwrap_or(&name)).end, ..self.span(&name) };
        let occurrence =
            match parts.find(|it| it.as_rule() == Rule::occurrence).map(|it| it.as_str()) {
                None => Cardinality::One,
                Some("?") => Cardinality::AtMostOne,
                Some("+") => Cardinality::AtLeastOne,
                Some(_) => Cardinality::Any,
            };
        let (item, occurrence) = match name.as_rule() {
            Rule::kind_test => (ItemType::Node(self.test(name)?), occurrence),
            Rule::qualified => (ItemType::Atomic(self.word(&name)), occurrence),
            Rule::compound_type => {
                (self.compound_type(name, span, self.deeper(depth)?)?, occurrence)
            }
            _ if name.as_str().starts_with("item") => (ItemType::Any, occurrence),
            _ => (ItemType::Any, Cardinality::Zero),
        };
        Ok(SequenceType { item, occurrence, span })
    }

    fn compound_type(&self, pair: Pair<'t>, span: Span, depth: usize) -> Built<ItemType> {
        let mut parts = pair.into_inner();
        let word = self.next(&mut parts)?.as_str();
        let has = |rule| parts.clone().any(|it| it.as_rule() == rule);
        let (is_any, has_result) = (has(Rule::any_key), has(Rule::as_word));
        let types = parts.filter(|it| it.as_rule() == Rule::sequence_type);
        let types: Vec<_> = types.map(|it| self.sequence_type(it, depth)).collect::<Built<_>>()?;
        let is_key = |it: &SequenceType| {
            matches!((&it.item, it.occurrence), (ItemType::Atomic(_), Cardinality::One))
        };
        let (word, is_sound, example) = match word {
            "map" => (
                "map",
                !has_result && matches!(&types[..], [key, _] if is_key(key)),
                "map(xs:string, item()*)",
            ),
            "array" => ("array", !has_result && types.len() == 1, "array(xs:string)"),
            _ => ("function", has_result, "function(xs:string) as xs:boolean"),
        };
        if is_any || is_sound {
            return Ok(ItemType::Compound(word, types));
        }
        let error = Diagnostic::error(span, format!("this is no type of {word}s"));
        Err(error.help(format!("write it like `{word}(*)` or `{example}`")))
    }
}
