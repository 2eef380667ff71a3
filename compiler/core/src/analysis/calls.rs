//! Calls in the rules, and the calls of definitions that paths make too.

use checkxml_runtime_core::value::Date;

use super::declarations::Source;
use super::errors::{CountHint, FunctionHint};
use super::{Analyser, Error, invalid, typed};
use crate::catalogue::{self, Form, Function, Known, Yields};
use crate::diagnostic::nearest;
use crate::hir::{DeclarationId, Expr, ExprKind};
use crate::libraries::LIBRARIES;
use crate::source::{Span, Word};
use crate::syntax::tree;
use crate::types::{Cardinality, Item, Kind, Type};

/// What other languages call some of the functions.
const NAMES_ELSEWHERE: [(&str, &str); 6] = [
    ("len", "length"),
    ("size", "count"),
    ("avg", "average"),
    ("mean", "average"),
    ("ceil", "ceiling"),
    ("pow", "power"),
];

impl<'m> Analyser<'m, '_> {
    pub(super) fn call(&mut self, name: &'m Word, sources: &'m [tree::Expr], span: Span) -> Expr {
        let private = catalogue::private_functions(self.module().library);
        let forms = catalogue::functions().iter().chain(private).filter(|it| it.name == name.text);
        let given = sources.len();
        if let Some(definition) = self.definition_called(&name.text) {
            if let Some(ty) = self.result_of(definition, name, given, span) {
                let argument = |(index, source): (usize, &'m tree::Expr)| {
                    let argument = self.expression(source);
                    self.argument(definition, name, index, argument, source.span)
                };
                let arguments = sources.iter().enumerate().map(argument).collect();
                return typed(
                    ExprKind::Invoke { definition, name: name.span, arguments },
                    ty,
                    span,
                );
            }
        } else if let Some(function) = forms.clone().find(|it| it.accepts(given)) {
            return self.built_in(function, name.span, sources, span);
        } else if let Some(function) = forms.clone().next() {
            let wanted: &Vec<usize> = &forms.clone().map(|it| it.parameters.len()).collect();
            let hint = match function.parameters {
                [(_, Kind::List(_))] if given > 1 => CountHint::TakesList,
                _ => CountHint::Headings(forms.map(Function::heading).collect()),
            };
            self.report(span, Error::ArgumentCount { name: &name.text, wanted, given, hint });
        } else {
            let hint = self.function_meant(&name.text);
            self.report(
                name.span,
                Error::UnknownFunction { name: &name.text, in_path: false, hint },
            );
        }
        invalid(span, sources.iter().map(|it| self.expression(it)).collect::<Vec<_>>())
    }

    pub(super) fn definition_called(&self, name: &str) -> Option<DeclarationId> {
        let (library, name) =
            name.split_once('.').map_or((None, name), |(library, name)| (Some(library), name));
        let own = [self.frame.module].into_iter().filter(|_| library.is_none());
        let used = self.module().uses.iter().copied();
        let used = used.filter(|it| self.program.modules[*it].library == library);
        let used = used.filter(|_| library.is_none() || !name.starts_with('_'));
        own.chain(used).find_map(|module| self.definitions.get(&(module, name)).copied())
    }

    pub(super) fn parameters_of(&self, definition: DeclarationId) -> Option<&'m [Word]> {
        match self.top_level.get(definition.0)?.source {
            Source::Definition(source) => Some(&source.parameters),
            _ => None,
        }
    }

    /// The type of a call of `definition`. `None` if it takes another number of arguments.
    pub(super) fn result_of(
        &mut self,
        definition: DeclarationId,
        name: &Word,
        given: usize,
        span: Span,
    ) -> Option<Type> {
        let Some(parameters) = self.parameters_of(definition).filter(|it| it.len() != given) else {
            return Some(self.refer(definition, name.span));
        };
        self.program.references.push((name.span, definition));
        let names: Vec<&str> = parameters.iter().map(|it| it.text.as_str()).collect();
        let hint = CountHint::Headings(vec![format!("{}({})", name.text, names.join(", "))]);
        self.report(
            span,
            Error::ArgumentCount { name: &name.text, wanted: &[names.len()], given, hint },
        );
        None
    }

    /// Checks the kind of an argument of a definition that is called as `name`.
    pub(super) fn argument(
        &mut self,
        definition: DeclarationId,
        name: &Word,
        index: usize,
        argument: Expr,
        span: Span,
    ) -> Expr {
        let known = self.program[definition].definition().map(|it| it.parameters[index]);
        let wanted = known.map_or(Kind::Any, |it| self.program[it].ty.kind);
        let parameter = self.parameters_of(definition).map_or("", |it| &it[index].text);
        self.fit(argument, span, wanted, &format_args!("`{parameter}` of `{}`", name.text))
    }

    fn function_meant<'n>(&self, name: &'n str) -> FunctionHint<'n> {
        if self.has_many_errors() {
            return FunctionHint::None;
        }
        let heading = format!("DEFINITION {name}(");
        if let Some((library, _)) = LIBRARIES.iter().find(|(_, text)| text.contains(&heading)) {
            return FunctionHint::InLibrary(library);
        }
        let modules = &self.program.modules;
        if let Some((library, _)) = name.split_once('.')
            && LIBRARIES.iter().any(|(known, _)| *known == library)
            && self.module().uses.iter().all(|it| modules[*it].library != Some(library))
        {
            return FunctionHint::UnusedLibrary(library);
        }
        let qualified = |(file, name): &(usize, &str)| match modules[*file].library {
            Some(library) => format!("{library}.{name}"),
            None => (*name).to_owned(),
        };
        let defined = self.definitions.keys().map(qualified);
        let defined: Vec<String> =
            defined.filter(|it| self.definition_called(it).is_some()).collect();
        let known = defined
            .iter()
            .map(String::as_str)
            .chain(catalogue::functions().iter().map(|it| it.name));
        let elsewhere = NAMES_ELSEWHERE.iter().find(|(theirs, _)| *theirs == name);
        match elsewhere.map(|(_, ours)| *ours).or_else(|| nearest(name, known)) {
            _ if ["NOT", "EXISTS"].iter().any(|it| it.eq_ignore_ascii_case(name)) => {
                FunctionHint::Keyword
            }
            Some(meant) => FunctionHint::Meant(meant.to_owned()),
            None if catalogue::path_functions().any(|it| it.name == name) => {
                FunctionHint::OtherLanguage
            }
            None => FunctionHint::Declare,
        }
    }

    fn built_in(
        &mut self,
        function: &'static Function,
        name: Span,
        sources: &'m [tree::Expr],
        span: Span,
    ) -> Expr {
        if let (Form::Lines | Form::Document, [source]) = (function.form, sources) {
            return match &source.bare().kind {
                tree::ExprKind::Text(text) => {
                    let file = Word { text: text.clone(), span: source.span };
                    self.data_file(&file, matches!(function.form, Form::Lines), span)
                }
                tree::ExprKind::Invalid => invalid(span, []),
                _ => self.refuse(source.span, Error::ComputedFileName, []),
            };
        }
        let argument = |(index, source): (usize, &'m tree::Expr)| match function.form {
            Form::ValueOr if index == 0 => self.expression(source),
            Form::ValueOr => self.conditionally(|this| this.expression(source)),
            _ => {
                let (argument, wanted) = (self.expression(source), function.parameter(index).1);
                self.fit(argument, source.span, wanted, &format_args!("`{function:?}`"))
            }
        };
        let arguments: Vec<Expr> = sources.iter().enumerate().map(argument).collect();
        if function.is(Known::Date)
            && arguments[0].as_text().is_some_and(|it| Date::parse(it).is_none())
        {
            return self.refuse(sources[0].span, Error::NotADate, arguments);
        }
        let ty = result(function, &arguments);
        typed(ExprKind::Call { function, name, arguments }, ty, span)
    }
}

/// The type of a call of a function of the rules.
fn result(function: &Function, arguments: &[Expr]) -> Type {
    let first = arguments.first().map_or(Type::ANY, |it| it.ty).each();
    match (function.form, function.yields) {
        (Form::ValueOr, _) => first.or(arguments[1].ty),
        (_, Yields::Extreme) if matches!(first.kind, Kind::Number | Kind::Date) => {
            Type::new(first.kind, first.kind.item_type(), Cardinality::One)
        }
        (_, Yields::Items(Cardinality::Any)) => {
            Type::new(first.kind.listed(), first.item, Cardinality::Any)
        }
        (_, Yields::Items(count)) if first.kind == Kind::Nodes => first.counted(count),
        (_, Yields::Items(count)) => Type::new(function.result, first.item, count),
        (_, Yields::Fixed(item, count)) => Type::new(function.result, item, count),
        _ => Type::new(function.result, Item::Any, Cardinality::One),
    }
}
