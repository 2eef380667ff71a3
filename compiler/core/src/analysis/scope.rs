//! Which names can be seen from where, and what they stand for.

use super::errors::NameHint;
use super::{Analyser, Error, invalid, typed};
use crate::catalogue;
use crate::diagnostic::nearest;
use crate::hir::{Declaration, DeclarationId, DeclarationKind, Expr, ExprKind};
use crate::source::{Span, Word};
use crate::types::{Kind, Type};

/// What is being analysed: a definition, a top-level statement or a top-level name.
#[derive(Default)]
pub(super) struct Frame<'m> {
    pub module: usize,
    /// Where it starts. It sees the top-level names above that.
    offset: usize,
    /// The innermost block, loop or `FOR`.
    scope: Span,
    /// The names in scope, the innermost last.
    pub locals: Vec<Local<'m>>,
    /// In a definition: its parameters, and what it always needs each to be.
    pub parameters: Option<Vec<(DeclarationId, Kind)>>,
    /// The type of the `RETURN`s so far.
    pub result: Option<Type>,
    /// The id of the `RULE` that is open.
    pub rule: Option<Span>,
    /// Whether what is analysed now may be skipped when the rules run.
    pub is_conditional: bool,
    /// The top-level declarations that it has used.
    pub uses: Vec<DeclarationId>,
}

pub(super) struct Local<'m> {
    pub name: &'m Word,
    pub id: DeclarationId,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Value,
    /// Of a `FORALL`, inside its block.
    Item {
        has_previous: bool,
    },
    /// Of a `FOR`, or of a `FORALL` whose items are still being chosen.
    Candidate,
}

impl Frame<'_> {
    pub fn at(place: Span) -> Self {
        Self { module: place.file, offset: place.start, scope: place, ..Self::default() }
    }

    /// The name of the item of the innermost loop.
    pub fn item(&self) -> Option<&str> {
        self.locals.iter().rfind(|it| it.role != Role::Value).map(|it| it.name.text.as_str())
    }
}

impl<'m> Analyser<'m, '_> {
    pub(super) fn declaration(
        &mut self,
        name: Word,
        kind: DeclarationKind,
        ty: Type,
        scope: Option<Span>,
    ) -> DeclarationId {
        let (uses, checks, call_depth) = (Vec::new(), false, 0);
        self.program.declarations.push(Declaration {
            name,
            kind,
            ty,
            scope,
            uses,
            checks,
            call_depth,
        });
        DeclarationId(self.program.declarations.len() - 1)
    }

    /// Runs `analyse`, and forgets the names that it declares for `scope`.
    pub(super) fn scoped<T>(&mut self, scope: Span, analyse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.frame.locals.len(), std::mem::replace(&mut self.frame.scope, scope));
        let result = analyse(self);
        self.ended.extend(self.frame.locals.drain(outer.0..).map(|it| it.name));
        self.frame.scope = outer.1;
        result
    }

    /// For what is not always worked out, and so says nothing sure of a definition's parameters.
    pub(super) fn conditionally<T>(&mut self, analyse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame.is_conditional, true);
        let result = analyse(self);
        self.frame.is_conditional = outer;
        result
    }

    /// A parameter may have the name of a top-level value: the heading shows which is meant.
    pub(super) fn take_parameters(&mut self, names: &'m [Word], body: Span) {
        let mut parameters = Vec::new();
        for name in names {
            if let Some(first) = self.local(&name.text) {
                self.declared_twice(name, first.name.span);
            }
            let id =
                self.declaration(name.clone(), DeclarationKind::Argument, Type::ANY, Some(body));
            self.frame.locals.push(Local { name, id, role: Role::Value });
            parameters.push((id, Kind::Any));
        }
        self.frame.parameters = Some(parameters);
    }

    /// Declares a value or the item of a loop, in the innermost scope.
    pub(super) fn bind(
        &mut self,
        name: &'m Word,
        kind: DeclarationKind,
        ty: Type,
    ) -> DeclarationId {
        let role =
            if matches!(kind, DeclarationKind::Item) { Role::Candidate } else { Role::Value };
        if let Some(first) =
            self.local(&name.text).map(|it| it.id).or_else(|| self.own_value(&name.text))
        {
            let is_in_value = |(at, id): &(Span, DeclarationId)| {
                *id == first && at.file == name.span.file && at.start > name.span.start
            };
            let is_reassigned =
                role == Role::Value && self.program.references.iter().any(is_in_value);
            let first = self.program[first].name.span;
            match is_reassigned {
                true => self.report(name.span, Error::Reassigned { name: &name.text, first }),
                false => self.declared_twice(name, first),
            }
        }
        let id = self.declaration(name.clone(), kind, ty, Some(self.frame.scope));
        self.frame.locals.push(Local { name, id, role });
        id
    }

    pub(super) fn local(&self, name: &str) -> Option<&Local<'m>> {
        self.frame.locals.iter().rfind(|it| it.name.text == name)
    }

    fn own_value(&self, name: &str) -> Option<DeclarationId> {
        let id = *self.values.get(&(self.frame.module, name))?;
        (self.top_level[id.0].visible_from() <= self.frame.offset).then_some(id)
    }

    pub(super) fn external(
        &mut self,
        name: &str,
        arguments: Option<usize>,
    ) -> Option<DeclarationId> {
        let next = DeclarationId(self.program.declarations.len());
        let ty = self.externals.as_mut()?(next, name, arguments)?;
        let name = Word { text: name.to_owned(), span: Span::default() };
        Some(self.declaration(name, DeclarationKind::External, ty, None))
    }

    /// Notes that `id` is named at `span`, and gives its type.
    pub(super) fn refer(&mut self, id: DeclarationId, span: Span) -> Type {
        self.program.references.push((span, id));
        if id.0 < self.top_level.len() {
            self.frame.uses.push(id);
            self.define_top_level(id);
        }
        self.program[id].ty
    }

    pub(super) fn name(&mut self, name: &str, span: Span) -> Expr {
        let nearest = self.local(name).map(|it| it.id).or_else(|| self.own_value(name));
        let nearest = nearest.or_else(|| self.external(name, None));
        let mut imported =
            self.module().uses.iter().filter_map(|it| self.values.get(&(*it, name)).copied());
        let error = match (nearest, imported.next(), imported.next()) {
            (Some(id), ..) | (None, Some(id), None) => {
                return typed(ExprKind::Name(id), self.refer(id, span), span);
            }
            (None, Some(first), Some(second)) => {
                let file =
                    |id: DeclarationId| &*self.program.module(self.program[id].name.span).name;
                Error::AmbiguousName { name, files: [first, second].map(file) }
            }
            (None, None, _) => match self.values.get(&(self.frame.module, name)) {
                Some(later) => {
                    Error::UsedTooEarly { name, declared: self.program[*later].name.span }
                }
                None => Error::UnknownName { name, hint: self.name_meant(name, span) },
            },
        };
        let error = error.at(span);
        self.files.diagnostics.push(error);
        invalid(span, [])
    }

    fn name_meant(&self, name: &str, span: Span) -> NameHint<'_> {
        if self.has_many_errors() {
            return NameHint::None;
        }
        let is_above = |it: &Word| it.span.file == span.file && it.span.start < span.start;
        if let Some(ended) = self.ended.iter().rfind(|it| it.text == name && is_above(it)) {
            return NameHint::Ended(ended.span);
        }
        if let Some(function) = catalogue::functions().iter().find(|it| it.name == name) {
            return NameHint::Function(function.heading());
        }
        let is_visible =
            |file: &usize| *file == self.frame.module || self.module().uses.contains(file);
        let values = self.values.keys().filter(|it| is_visible(&it.0)).map(|it| it.1);
        let locals = self.frame.locals.iter().map(|it| it.name.text.as_str());
        match nearest(name, locals.chain(values).chain(["TRUE", "FALSE"])) {
            Some(meant) => NameHint::Meant(meant),
            None if self.is_query => NameHint::Query,
            None => NameHint::Declare(self.frame.item()),
        }
    }

    pub(super) fn previous(&mut self, name: &Word, span: Span) -> Expr {
        let (text, item) = (&name.text, self.name(&name.text, name.span));
        let ExprKind::Name(id) = item.kind else { return invalid(span, []) };
        let error = match self.local(text).map(|it| it.role) {
            Some(Role::Item { has_previous: true }) => {
                return typed(ExprKind::Previous(id), item.ty, span);
            }
            Some(Role::Item { has_previous: false }) => Error::PreviousOfFirst(text),
            Some(Role::Candidate) => Error::PreviousWhileChoosing(text),
            Some(Role::Value) | None => Error::PreviousOfValue(text),
        };
        self.refuse(span, error, [item])
    }
}
