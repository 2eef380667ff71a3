//! `function-lookup` and `function-available`, which are settled when the rules are compiled.

use super::names::TYPES;
use super::{Node, PathAnalyser, invalid};
use crate::analysis::Error;
use crate::catalogue::path_functions;
use crate::hir::ExprKind;
use crate::source::{Span, Word};
use crate::syntax::xpath::{self, ExprKind as Syntax};
use crate::types::{Kind, Type};
use checkxml_runtime_core::value;

const LOOKUP: &str = "function-lookup";
const AVAILABLE: &str = "function-available";

impl PathAnalyser<'_, '_, '_> {
    /// `None` unless the call is of one of the two.
    pub(super) fn function_by_name(
        &mut self,
        called: &str,
        sources: &[xpath::Expr],
        focus: Type,
        span: Span,
    ) -> Option<Node> {
        let arity = |source: &xpath::Expr| match &source.kind {
            Syntax::Number(digits) => digits.parse::<u8>().ok().map(usize::from),
            _ => None,
        };
        let answer = |truth| (ExprKind::Truth(truth), Type::TRUTH);
        let settled = match (called, sources) {
            (AVAILABLE, [name]) => {
                text(name).map(|name| answer((0..10).any(|it| self.has_function(name, it))))
            }
            (AVAILABLE, [name, count]) => {
                text(name).zip(arity(count)).map(|(name, it)| answer(self.has_function(name, it)))
            }
            (LOOKUP, [name, count]) => {
                self.written_name(name).zip(arity(count)).map(|(text, arity)| {
                    match self.has_function(&text, arity) {
                        true => {
                            self.named_function(&Word { text, span: name.span }, arity, focus, span)
                        }
                        false => (ExprKind::Sequence(Vec::new()), Type::EMPTY.with_kind(Kind::Any)),
                    }
                })
            }
            _ => return None,
        };
        Some(settled.unwrap_or_else(|| {
            self.analyser.report(span, Error::ComputedFunction(called));
            invalid([])
        }))
    }

    /// As a call would write it, if `source` is `xs:QName('p:f')` or `QName('uri', 'f')`.
    fn written_name(&self, source: &xpath::Expr) -> Option<String> {
        let Syntax::Call { function, arguments } = &source.kind else { return None };
        match &arguments[..] {
            [name] if self.local_in(TYPES, &function.text) == Some("QName") => {
                text(name).map(str::to_owned)
            }
            [uri, name] if self.catalogued(&function.text)? == "QName" => {
                let local = text(name)?.rsplit(':').next()?;
                text(uri).map(|uri| {
                    if uri.is_empty() { local.to_owned() } else { format!("Q{{{uri}}}{local}") }
                })
            }
            _ => None,
        }
    }

    fn has_function(&self, name: &str, arity: usize) -> bool {
        let is_built_in =
            |name: String| path_functions().any(|it| it.name == name && it.accepts(arity));
        let defined =
            self.analyser.definition_called(name).and_then(|it| self.analyser.parameters_of(it));
        let constructed = self.local_in(TYPES, name).and_then(value::Type::named);
        self.catalogued(name).is_some_and(is_built_in)
            || defined.is_some_and(|it| it.len() == arity)
            || (arity == 1 && constructed.is_some_and(|it| !it.is_abstract()))
    }
}

fn text(source: &xpath::Expr) -> Option<&str> {
    if let Syntax::Text(text) = &source.kind { Some(text.trim()) } else { None }
}
