//! Calls in a path: of a built-in function, a constructor or a definition.

use checkxml_runtime_core::document::Axis;
use checkxml_runtime_core::pattern::{Flags, Regex};
use checkxml_runtime_core::xpath::two::collations::{CODEPOINT, Collation};

use super::names::TYPES;
use super::{Node, PathAnalyser, invalid, kind_for_rules, may_be_temporal, unwrapped};
use crate::analysis::Error;
use crate::analysis::errors::{CountHint, FunctionHint};
use crate::catalogue::{self, CONCATENATION, Form, Function, Known, Trees, Yields, path_functions};
use crate::diagnostic::nearest;
use crate::hir::{DeclarationId, Dialect, Expr, ExprKind, NodeTest};
use crate::source::{Span, Word};
use crate::syntax::xpath;
use crate::types::{Cardinality, Item, Kind, Type};

impl PathAnalyser<'_, '_, '_> {
    /// A definition hides a function of XPath 2.0, but none of 1.0, so that a path keeps its meaning.
    pub(super) fn call(
        &mut self,
        name: &Word,
        sources: &[xpath::Expr],
        focus: Type,
        span: Span,
    ) -> Node {
        let (text, given) = (name.text.as_str(), sources.len());
        let mut of_version_one = catalogue::xpath1_functions().iter().filter(|it| it.name == text);
        let defined = match of_version_one.clone().next() {
            Some(_) => None,
            None => self.analyser.definition_called(text),
        };
        self.later_parts += usize::from(!of_version_one.any(|it| it.accepts(given)));
        if let Some(definition) = self.analyser.external(text, Some(given)).or(defined) {
            return self.invoke(definition, name, sources, focus, span);
        }
        match (self.expanded(text).as_ref().map(|(uri, local)| (uri.as_deref(), *local)), sources) {
            _ if let Some(known) = self.catalogued(text) => {
                let settled = self.function_by_name(&known, sources, focus, span);
                return settled
                    .unwrap_or_else(|| self.built_in(&known, name.span, sources, focus, span));
            }
            (Some((Some(TYPES), _)), [value]) => return self.cast(value, name, true, focus),
            (Some((Some(TYPES), _)), _) => {
                let hint = CountHint::Punctuation;
                self.analyser
                    .report(span, Error::ArgumentCount { name: text, wanted: &[1], given, hint });
            }
            _ => {
                let hint = FunctionHint::ForeignPrefix;
                self.analyser
                    .report(name.span, Error::UnknownFunction { name: text, in_path: true, hint });
            }
        }
        self.faulty_call(sources, focus)
    }

    /// Its arguments are analysed all the same, so that their errors show in the same run.
    fn faulty_call(&mut self, sources: &[xpath::Expr], focus: Type) -> Node {
        invalid(sources.iter().map(|it| self.expression(it, focus)).collect::<Vec<_>>())
    }

    fn invoke(
        &mut self,
        definition: DeclarationId,
        name: &Word,
        sources: &[xpath::Expr],
        focus: Type,
        span: Span,
    ) -> Node {
        let Some(ty) = self.analyser.result_of(definition, name, sources.len(), span) else {
            return self.faulty_call(sources, focus);
        };
        let argument = |(index, source): (usize, &xpath::Expr)| {
            let mut argument = self.expression(source, focus);
            argument.ty.kind = kind_for_rules(&argument);
            self.analyser.argument(definition, name, index, argument, source.span)
        };
        let arguments = sources.iter().enumerate().map(argument).collect();
        (ExprKind::Invoke { definition, name: name.span, arguments }, ty)
    }

    fn built_in(
        &mut self,
        local: &str,
        name: Span,
        sources: &[xpath::Expr],
        focus: Type,
        span: Span,
    ) -> Node {
        let forms = path_functions().filter(|it| it.name == local);
        let is_collated =
            |it: &Function| it.is_collated && it.parameters.len() + 1 == sources.len();
        let sources = match sources.split_last() {
            Some((collation, others))
                if forms.clone().any(is_collated) && self.is_default_collation(collation) =>
            {
                others
            }
            _ => sources,
        };
        let file = match sources {
            [xpath::Expr { kind: xpath::ExprKind::Text(text), span }] => {
                Some(Word { text: text.clone(), span: *span })
            }
            _ => None,
        };
        let needs_file = |it: &Function| matches!(it.form, Form::Document | Form::Available);
        let fits =
            |it: &&Function| it.accepts(sources.len()) && (file.is_some() || !needs_file(it));
        let Some(mut function) = forms.clone().find(fits) else {
            self.refuse_call(local, name, sources.len(), span);
            return self.faulty_call(sources, focus);
        };
        if function.is(Known::Concat) && self.dialect == Dialect::Two {
            function = &CONCATENATION;
        }
        let mut operand = || Box::new(self.expression(&sources[0], focus));
        let kind = match function.form {
            Form::Document | Form::Available if let Some(file) = file => {
                return self.document(function, file, span);
            }
            Form::Constant(truth) => ExprKind::Truth(truth),
            Form::Not => ExprKind::Not(operand()),
            Form::Boolean => ExprKind::Boolean(operand()),
            Form::Exists => ExprKind::Exists(operand()),
            Form::Empty => {
                let exists = (ExprKind::Exists(operand()), Type::TRUTH);
                ExprKind::Not(self.typed(exists, span).into())
            }
            _ => {
                let argument = |(index, source)| self.argument(function, index, source, focus);
                let arguments: Vec<Expr> = sources.iter().enumerate().map(argument).collect();
                self.check_pattern(function, &arguments);
                self.analyser.program.has_references |=
                    function.operation().is_some_and(|it| it.trees != Trees::Given);
                let ty = self.result(function, &arguments, focus);
                return (ExprKind::Call { function, name, arguments }, ty);
            }
        };
        (kind, Type::TRUTH)
    }

    fn argument(
        &mut self,
        function: &Function,
        index: usize,
        source: &xpath::Expr,
        focus: Type,
    ) -> Expr {
        let (before, wanted) = (self.later_parts, function.parameter(index).1);
        let argument = match function.takes_values(index) {
            true => self.atomised(source, focus),
            false => self.expression(source, focus),
        };
        let is_checked = match wanted {
            // In XPath 1.0 a single value is no sequence, and most likely a mistake.
            Kind::List(_) => self.dialect == Dialect::Strict && self.later_parts == before,
            _ => wanted == Kind::Nodes,
        };
        match is_checked {
            true => self.fit(argument, source.span, wanted, &format_args!("`{}`", function.name)),
            false => argument,
        }
    }

    pub(super) fn result(&mut self, function: &Function, arguments: &[Expr], focus: Type) -> Type {
        let first = arguments.first().map_or(focus, |it| it.ty);
        self.analyser.program.has_functions |= function.takes_items && function.result == Kind::Any;
        let (item, count) = match function.yields {
            Yields::Fixed(item, count) => (item, count),
            Yields::Items(count) => return Type::new(first.kind.several(), first.item, count),
            Yields::Values => (first.item.atomised(), first.values()),
            Yields::Extreme => match first.item {
                Item::Node if arguments.first().is_some_and(finds_untyped_nodes) => {
                    (Item::Number, first.values().capped())
                }
                // A comment's value is a text, where an element's is read as a number.
                Item::Node | Item::Untyped => (Item::Any, first.values().capped()),
                item => (item, first.values().capped()),
            },
            Yields::Total => {
                let item = if may_be_temporal(first.item) { Item::Any } else { Item::Number };
                match arguments {
                    [_] if function.is(Known::Sum) => (item, Cardinality::One),
                    [_, zero] => (item.or(zero.ty.item.atomised()), Cardinality::AtMostOne),
                    _ => (item, first.values().capped()),
                }
            }
            Yields::Rounded
                if self.dialect.takes_first() && function.parameters == [("a", Kind::Number)] =>
            {
                (Item::Number, Cardinality::One)
            }
            Yields::Rounded => (Item::Number, first.values().capped()),
        };
        // Beyond XPath 1.0, durations can be added up too.
        let is_beyond = self.dialect == Dialect::Two || self.later_parts > 0;
        let may_be_duration =
            function.is(Known::Sum) && first.kind.item() == Kind::Any && is_beyond;
        Type::new(if may_be_duration { Kind::Any } else { function.result }, item, count)
    }

    /// `doc-available` is settled now. After one that is false, `doc` of that file is only a fault.
    fn document(&mut self, function: &Function, name: Word, span: Span) -> Node {
        let file = &name.text.clone();
        if matches!(function.form, Form::Available) {
            let is_available = self.analyser.is_available(&name);
            self.unavailable.extend((!is_available).then(|| file.clone()));
            (ExprKind::Available { file: name.text, is_available }, Type::TRUTH)
        } else if self.unavailable.contains(file) {
            self.analyser.program.has_references = true;
            (ExprKind::MissingDocument(name.text), Type::NODES)
        } else if self.analyser.module().lenient.is_some() {
            unwrapped(self.analyser.lenient_document(&name, span))
        } else {
            unwrapped(self.analyser.data_file(&name, false, span))
        }
    }

    /// Refuses a collation that is sure to be unknown.
    fn is_default_collation(&mut self, source: &xpath::Expr) -> bool {
        self.later_parts += 1;
        match &source.kind {
            xpath::ExprKind::Text(uri) if Collation::named(uri).is_some() => uri == CODEPOINT,
            xpath::ExprKind::Text(_) | xpath::ExprKind::Number(_) => {
                self.analyser.report(source.span, Error::Collation);
                true
            }
            xpath::ExprKind::Call { function, .. } => function.text.ends_with("default-collation"),
            _ => false,
        }
    }

    /// Refuses a call whose pattern and flags are fixed, and could only give a fault.
    fn check_pattern(&mut self, function: &Function, arguments: &[Expr]) {
        let (flags_at, must_consume) = match function.known {
            // Nobody would see the error, and compiling a pattern is slow.
            _ if self.analyser.externals.is_some() => return,
            Some(Known::Matches) => (2, false),
            Some(Known::Tokenize) => (2, true),
            Some(Known::Replace) => (3, true),
            _ => return,
        };
        let fixed = |it| self.analyser.fixed_text(it, false).map(str::to_owned);
        let flags = arguments.get(flags_at).map_or(Some(String::new()), fixed);
        let (Some(pattern), Some(flags)) = (arguments.get(1).and_then(fixed), flags) else {
            return;
        };
        let key = (pattern, flags, must_consume);
        if self.analyser.patterns.contains(&key) {
            return;
        }
        let (pattern, flags, _) = &key;
        let span = arguments[1].span;
        let Some(flags) = Flags::parse(flags) else {
            return self.analyser.report(arguments[flags_at].span, Error::UnknownFlags);
        };
        match Regex::xpath(pattern, flags) {
            Err(cause) => self.analyser.report(span, Error::UnusablePattern(&cause)),
            Ok(regex) if must_consume && regex.matches_empty() => {
                self.analyser
                    .report(span, Error::PatternMatchesNothing { function: function.name });
            }
            Ok(_) => drop(self.analyser.patterns.insert(key)),
        }
    }

    fn refuse_call(&mut self, name: &str, name_span: Span, given: usize, span: Span) {
        let accepts =
            |count: &usize| path_functions().any(|it| it.name == name && it.accepts(*count));
        let wanted: &Vec<usize> = &(0..=5).filter(accepts).collect();
        let (span, error) = match wanted[..] {
            [least, ..] if accepts(&usize::MAX) => {
                (span, Error::TooFewArguments { name, least, given })
            }
            [_, ..] => {
                (span, Error::ArgumentCount { name, wanted, given, hint: CountHint::Punctuation })
            }
            [] => {
                let hint = match nearest(name, path_functions().map(|it| it.name)) {
                    _ if catalogue::functions().iter().any(|it| it.name == name) => {
                        FunctionHint::OtherLanguage
                    }
                    Some(meant) => FunctionHint::Meant(meant.to_owned()),
                    None => FunctionHint::Declare,
                };
                (name_span, Error::UnknownFunction { name, in_path: true, hint })
            }
        };
        self.analyser.report(span, error);
    }
}

/// Whether its last step asks for elements or attributes.
fn finds_untyped_nodes(expr: &Expr) -> bool {
    let ExprKind::Steps(_, steps) = &expr.kind else { return false };
    steps
        .last()
        .is_some_and(|it| matches!(it.test, NodeTest::Name(_)) && it.axis != Axis::Namespace)
}
