//! XPath 3.1's function values, maps and arrays, and what can follow a value: `(…)` and `?key`.

use super::{Builder, Built, Expr, ExprKind, InlineFunction, Pair, Pairs, Rule, take};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// The most arguments that `f#2` may ask for.
const MOST_ARGUMENTS: usize = 255;

impl<'t> Builder<'t> {
    pub(super) fn inline_function(&self, pair: Pair<'t>, depth: usize) -> Built<ExprKind> {
        let (mut parts, mut parameters) = (pair.into_inner(), Vec::new());
        let declared = |parts: &mut Pairs<'t>| {
            take(parts, Rule::as_word);
            take(parts, Rule::sequence_type).map(|it| self.sequence_type(it, depth)).transpose()
        };
        while let Some(parameter) = take(&mut parts, Rule::parameter) {
            let mut parts = parameter.into_inner();
            parameters.push((self.variable(self.next(&mut parts)?)?, declared(&mut parts)?));
        }
        let result = declared(&mut parts)?;
        let body = self.group(self.next(&mut parts)?, depth)?;
        Ok(ExprKind::Function(Box::new(InlineFunction { parameters, result, body })))
    }

    /// `f#2`
    pub(super) fn named_function(&self, pair: Pair<'t>) -> Built<ExprKind> {
        let mut parts = pair.into_inner();
        let (function, digits) = (self.word(&self.next(&mut parts)?), self.next(&mut parts)?);
        match digits.as_str().parse() {
            Ok(arity @ ..=MOST_ARGUMENTS) => Ok(ExprKind::Named { function, arity }),
            _ => {
                let message = format!("a function value takes at most {MOST_ARGUMENTS} arguments");
                Err(Diagnostic::error(self.span(&digits), message).help("pass a sequence"))
            }
        }
    }

    /// What stands between the parentheses of a call.
    pub(super) fn arguments(&self, parts: Pairs<'t>, depth: usize) -> Built<Vec<Expr>> {
        let argument = |it: Pair<'t>| match it.as_rule() {
            Rule::expression => Some(self.expression(it, depth)),
            Rule::placeholder => {
                Some(Ok(Expr { kind: ExprKind::Placeholder, span: self.span(&it) }))
            }
            _ => None,
        };
        parts.filter_map(argument).collect()
    }

    /// `of?key`. Without `of`, it looks into the focus.
    pub(super) fn lookup(&self, of: Option<Expr>, pair: Pair<'t>, depth: usize) -> Built<ExprKind> {
        let start = self.span(&pair);
        let of = Box::new(of.unwrap_or_else(|| Expr::focus(Span { end: start.start, ..start })));
        let key = self.next(&mut pair.into_inner())?;
        let (text, span) = (key.as_str().to_owned(), self.span(&key));
        let key = match key.as_rule() {
            Rule::any_key => None,
            Rule::key_name => Some(Expr { kind: ExprKind::Text(text), span }),
            Rule::integer => Some(Expr { kind: ExprKind::Number(text), span }),
            _ => Some(self.group(key, depth)?),
        };
        Ok(ExprKind::Lookup { of, key: key.map(Box::new) })
    }
}
