//! Function values, their calls, and maps and arrays. A named function and a partial application
//! become inline functions, so that no later stage has to know them.

use std::sync::Arc;

use super::{Node, PathAnalyser, invalid};
use crate::analysis::Error;
use crate::catalogue::{self, Function, path_functions};
use crate::hir::{DeclarationKind, Expr, ExprKind, FunctionValue};
use crate::operators::Binder;
use crate::source::{Span, Word};
use crate::syntax::xpath::{self, ExprKind as Syntax, InlineFunction};
use crate::types::{Cardinality, Item, Kind, Type};

const ONE_ITEM: Type = Type::new(Kind::Any, Item::Any, Cardinality::One);

/// What a partial application calls.
#[derive(Clone, Copy)]
pub(super) enum Callee<'s> {
    Named(&'s Word),
    Value(&'s xpath::Expr),
}

impl PathAnalyser<'_, '_, '_> {
    pub(super) fn inline_function(&mut self, source: &InlineFunction, span: Span) -> Node {
        let (outer, mut parameters) = (self.bound.len(), Vec::new());
        for (index, (name, declared)) in source.parameters.iter().enumerate() {
            if let Some((first, _)) =
                source.parameters[..index].iter().find(|it| it.0.text == name.text)
            {
                self.analyser.declared_twice(name, first.span);
            }
            let declared = declared.as_ref().and_then(|it| self.sequence_type(it));
            let ty = declared.as_ref().map_or(Type::ANY, |it| super::types::of_type(it, Item::Any));
            let id =
                self.analyser.declaration(name.clone(), DeclarationKind::Argument, ty, Some(span));
            self.bound.push(id);
            parameters.push((id, declared));
        }
        let result = source.result.as_ref().and_then(|it| self.sequence_type(it));
        let body = self.conditional(&source.body, Type::NODE);
        self.bound.truncate(outer);
        if body.is_relative() {
            self.analyser.report(source.body.span, Error::FocusInFunction);
            return invalid([]);
        }
        self.analyser.program.has_functions = true;
        let function = FunctionValue { parameters, result, body, name: None, is_inline: true };
        (ExprKind::Function(Box::new(function)), ONE_ITEM)
    }

    /// `f#2`
    pub(super) fn named_function(
        &mut self,
        name: &Word,
        arity: usize,
        focus: Type,
        span: Span,
    ) -> Node {
        let arguments = vec![xpath::Expr { kind: Syntax::Placeholder, span }; arity];
        let (mut kind, ty) = self.partial(Callee::Named(name), &arguments, focus, span);
        if let Some(function) = made_by(&mut kind) {
            let is_defined = matches!(function.body.kind, ExprKind::Invoke { .. });
            function.name = self.qualified_function(&name.text, is_defined);
        }
        (kind, ty)
    }

    /// `f(?, b)` is `let $b := b return function($a) { f($a, $b) }`. No path can write the names
    /// that are made here, since they have a space.
    pub(super) fn partial(
        &mut self,
        callee: Callee<'_>,
        sources: &[xpath::Expr],
        focus: Type,
        span: Span,
    ) -> Node {
        let at = |kind| xpath::Expr { kind, span };
        let (mut held, mut parameters, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        let mut hold = |text: String, value: xpath::Expr| {
            let (kind, span) = (Syntax::Variable(text.clone()), value.span);
            held.push((Word { text, span }, value));
            xpath::Expr { kind, span }
        };
        for (source, number) in sources.iter().zip(1..) {
            let (text, span) = (format!("argument {number}"), source.span);
            arguments.push(match source.kind {
                Syntax::Placeholder => {
                    parameters.push((Word { text: text.clone(), span }, None));
                    xpath::Expr { kind: Syntax::Variable(text), span }
                }
                Syntax::Text(_) | Syntax::Number(_) => source.clone(),
                _ => hold(text, source.clone()),
            });
        }
        let body = match callee {
            Callee::Value(value) => {
                let function = Box::new(hold("given function".to_owned(), value.clone()));
                at(Syntax::DynamicCall { function, arguments })
            }
            Callee::Named(name) => {
                let call = at(Syntax::Call { function: name.clone(), arguments });
                // The function keeps the focus that it is made at.
                match self.reads_focus(&name.text, sources.len()) {
                    false => call,
                    true if sources.is_empty() => hold("present value".to_owned(), call),
                    true => {
                        let of =
                            Box::new(hold("present item".to_owned(), xpath::Expr::focus(span)));
                        at(Syntax::Map { of, each: Box::new(call) })
                    }
                }
            }
        };
        let function =
            at(Syntax::Function(Box::new(InlineFunction { parameters, result: None, body })));
        let whole = held.into_iter().rfold(function, |body, (variable, value)| {
            at(Syntax::Bind {
                binder: Binder::Let,
                variable,
                value: value.into(),
                body: body.into(),
            })
        });
        let (mut kind, ty) = self.node(&whole, focus);
        made_by(&mut kind).into_iter().for_each(|function| function.is_inline = false);
        (kind, ty)
    }

    fn reads_focus(&self, name: &str, arity: usize) -> bool {
        self.catalogued(name).is_some_and(|name| {
            path_functions().any(|it| it.name == name && it.accepts(arity) && it.reads_focus(arity))
        })
    }

    /// The namespace of a function, and its name with a prefix if it has a namespace.
    fn qualified_function(&self, name: &str, is_defined: bool) -> Option<(Arc<str>, String)> {
        Some(match self.expanded(name)? {
            (None, local) if is_defined => (Arc::default(), local.to_owned()),
            (None, local) => (super::names::FUNCTIONS.into(), format!("fn:{local}")),
            (Some(uri), local) => (uri, if name.contains('{') { local } else { name }.to_owned()),
        })
    }

    /// `$f(a, b)`
    pub(super) fn dynamic_call(
        &mut self,
        function: &xpath::Expr,
        sources: &[xpath::Expr],
        focus: Type,
        span: Span,
    ) -> Node {
        if has_placeholder(sources) {
            return self.partial(Callee::Value(function), sources, focus, span);
        }
        let call = self.operation(
            &catalogue::DYNAMIC_CALL,
            [function].into_iter().chain(sources),
            focus,
            span,
        );
        self.refusing_plain_values(call, Error::NotAFunction)
    }

    /// `of?key`, or `of?*`.
    pub(super) fn lookup(
        &mut self,
        of: &xpath::Expr,
        key: Option<&xpath::Expr>,
        focus: Type,
        span: Span,
    ) -> Node {
        let function = if key.is_some() { &catalogue::LOOKUP } else { &catalogue::LOOKUP_ALL };
        let lookup = self.operation(function, [of].into_iter().chain(key), focus, span);
        self.refusing_plain_values(lookup, Error::NotAContainer)
    }

    /// Reports a call whose first operand cannot be a function item.
    fn refusing_plain_values(&mut self, call: Node, error: Error<'_>) -> Node {
        if let ExprKind::Call { arguments, .. } = &call.0
            && let Some(first) = arguments.first()
            && !matches!(first.ty.item, Item::Any | Item::Nothing)
        {
            self.analyser.report(first.span, error);
        }
        call
    }

    /// A form that has a syntax of its own, but is a call to every later stage.
    pub(super) fn operation<'s>(
        &mut self,
        function: &'static Function,
        sources: impl IntoIterator<Item = &'s xpath::Expr>,
        focus: Type,
        span: Span,
    ) -> Node {
        let arguments: Vec<Expr> =
            sources.into_iter().map(|it| self.expression(it, focus)).collect();
        let ty = self.result(function, &arguments, focus);
        (ExprKind::Call { function, name: Span { end: span.start, ..span }, arguments }, ty)
    }
}

pub(super) fn has_placeholder(arguments: &[xpath::Expr]) -> bool {
    arguments.iter().any(|it| matches!(it.kind, Syntax::Placeholder))
}

/// The function at the end of a run of `let`s.
fn made_by(kind: &mut ExprKind) -> Option<&mut FunctionValue> {
    match kind {
        ExprKind::Bind { body, .. } => made_by(&mut body.kind),
        ExprKind::Function(function) => Some(function),
        _ => None,
    }
}
