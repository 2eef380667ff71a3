//! The top level of the rule files. All that they declare is noted first. A definition or a name is
//! then analysed when it is first needed, so that its type is known wherever it is used.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use checkxml_runtime_core::base::stack::with_big_stack;

use super::scope::Frame;
use super::{Analyser, Error, Parsed};
use crate::diagnostic::nearest;
use crate::hir::{self, Binding, DeclarationId, DeclarationKind, Document, ExprKind, RuleId};
use crate::source::{Span, Word};
use crate::syntax::tree::{self, ExampleDocument, Item, StatementKind};
use crate::types::{Cardinality, Kind, Type};

pub(super) struct TopLevel<'m> {
    pub name: &'m Word,
    pub source: Source<'m>,
    is_started: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'m> {
    Parameter(&'m tree::Expr),
    Value(&'m tree::Expr),
    Definition(&'m tree::Definition),
}

impl<'m> Source<'m> {
    fn of(item: &'m Item) -> Option<(&'m Word, Self)> {
        match item {
            Item::Parameter { name, default } => Some((name, Self::Parameter(default))),
            Item::Definition(definition) => Some((&definition.name, Self::Definition(definition))),
            Item::Statement(tree::Statement {
                kind: StatementKind::Binding { name, value },
                ..
            }) => Some((name, Self::Value(value))),
            _ => None,
        }
    }
}

impl TopLevel<'_> {
    /// The offset from which a value can be used in its own file.
    pub fn visible_from(&self) -> usize {
        match self.source {
            Source::Parameter(value) | Source::Value(value) => {
                value.span.end.max(self.name.span.end)
            }
            Source::Definition(_) => 0,
        }
    }
}

impl<'m> Analyser<'m, '_> {
    pub(super) fn declare(&mut self, modules: &'m [Parsed]) {
        // These two are one namespace for all the files that one file sees.
        let (mut definitions, mut parameters) = (HashMap::new(), HashMap::new());
        for (file, module) in modules.iter().enumerate() {
            for item in &module.items {
                self.declare_setting(file, item);
                let Some((name, source)) = Source::of(item) else { continue };
                let id = self.declaration(name.clone(), DeclarationKind::External, Type::ANY, None);
                self.top_level.push(TopLevel { name, source, is_started: false });
                let first = match source {
                    Source::Definition(_) => {
                        self.definitions.entry((file, &name.text)).or_insert(id);
                        let library = self.program.modules[file].library;
                        self.rival(name, definitions.entry((library, &name.text)).or_default())
                    }
                    _ => {
                        let first = *self.values.entry((file, &name.text)).or_insert(id);
                        let elsewhere = matches!(source, Source::Parameter(_))
                            .then(|| self.rival(name, parameters.entry(&name.text).or_default()));
                        (first != id).then(|| self.program[first].name.span).or(elsewhere.flatten())
                    }
                };
                first.into_iter().for_each(|first| self.declared_twice(name, first));
            }
        }
        self.index_prefixes();
        self.declare_phases(modules);
    }

    /// Adds `name` to its `namesakes`, and gives the last of them that some file sees along with it.
    fn rival(&self, name: &Word, namesakes: &mut Vec<Span>) -> Option<Span> {
        let clashes = |other: &Span| {
            self.program.modules.iter().enumerate().any(|(file, module)| {
                [other.file, name.span.file]
                    .iter()
                    .all(|it| *it == file || module.uses.contains(it))
            })
        };
        let rival = namesakes.iter().copied().rfind(clashes);
        namesakes.push(name.span);
        rival
    }

    /// Notes an item that declares no name.
    fn declare_setting(&mut self, file: usize, item: &tree::Item) {
        let module = &mut self.program.modules[file];
        match item {
            Item::Title(text) => match &module.title {
                Some(Word { span: first, .. }) if file == 0 => {
                    let error = Error::DeclaredTwice { what: "the TITLE".into(), first: *first };
                    self.report(text.span, error);
                }
                _ => module.title = Some(text.clone()),
            },
            Item::Lenient(span) => drop(module.lenient.get_or_insert(*span)),
            Item::XPathTwo(span) => drop(module.xpath_two.get_or_insert(*span)),
            Item::Schema(name) => module.schemas.push(Document::File(name.clone())),
            Item::InlineSchema(span) => module.schemas.push(Document::Inline(*span)),
            Item::Example(tree::Example { name, failing, document }) => {
                let document = match document {
                    ExampleDocument::File(name) => Document::File(name.clone()),
                    ExampleDocument::Inline(span) => Document::Inline(*span),
                };
                let (name, failing) = (name.clone(), failing.clone());
                module.examples.push(hir::Example { name, failing, document });
            }
            Item::Namespace { prefix, uri } => {
                self.declare_namespace(
                    file,
                    hir::Namespace { prefix: prefix.clone(), uri: uri.clone() },
                );
            }
            Item::Definition(it) => it.body.statements.iter().for_each(|it| self.declare_rules(it)),
            Item::Statement(statement) => self.declare_rules(statement),
            Item::Parameter { .. }
            | Item::Phase { .. }
            | Item::UseFile(_)
            | Item::UseLibrary(_) => {}
        }
    }

    fn declare_namespace(&mut self, file: usize, namespace: hir::Namespace) {
        let (name, span) = (namespace.prefix(), namespace.span());
        if name == "xmlns" || (name == "xml" && namespace.uri.text != roxmltree::NS_XML_URI) {
            self.report(span, Error::ReservedPrefix(name));
        }
        let namespaces = &mut self.program.modules[file].namespaces;
        match namespaces.iter().find(|it| it.prefix() == name) {
            None => namespaces.push(namespace),
            Some(same) if same.uri.text == namespace.uri.text => {}
            Some(other) => {
                let what = match name {
                    "" => "the NAMESPACE with no prefix".to_owned(),
                    _ => format!("the prefix `{name}`"),
                };
                let first = other.span();
                self.report(span, Error::DeclaredTwice { what, first });
            }
        }
    }

    pub(super) fn index_prefixes(&mut self) {
        let index = |module: &hir::Module| {
            // Of two `--ns` for one prefix, the first counts.
            let all = module.namespaces.iter().rev();
            Arc::new(all.map(|it| (it.prefix().to_owned(), it.uri.text.as_str().into())).collect())
        };
        self.prefixes = self.program.modules.iter().map(index).collect();
    }

    fn declare_rules(&mut self, statement: &tree::Statement) {
        if let StatementKind::Rule { id, requirement, .. } = &statement.kind {
            self.rules.insert(statement.span, RuleId(self.program.rules.len()));
            self.program.rules.push(hir::Rule { id: id.clone(), requirement: requirement.clone() });
        }
        let blocks = statement.blocks().into_iter();
        blocks.flat_map(|it| &it.statements).for_each(|it| self.declare_rules(it));
    }

    pub(super) fn declared_twice(&mut self, name: &Word, first: Span) {
        if !name.text.is_empty() {
            self.report(
                name.span,
                Error::DeclaredTwice { what: format!("`{}`", name.text), first },
            );
        }
    }

    fn declare_phases(&mut self, modules: &[Parsed]) {
        let mut by_id: HashMap<String, Vec<RuleId>> = HashMap::new();
        for (index, rule) in self.program.rules.iter().enumerate() {
            by_id.entry(rule.id.text.clone()).or_default().push(RuleId(index));
        }
        let resolve = |this: &mut Self, id: &Word, files: &BTreeSet<usize>| {
            let is_within = |rule: &RuleId| files.contains(&this.program[*rule].id.span.file);
            let named = by_id.get(&id.text).into_iter().flatten().copied();
            let rules = Vec::from_iter(named.filter(is_within));
            if rules.is_empty() && !id.text.is_empty() {
                let known = by_id.iter().filter(|it| it.1.iter().any(is_within));
                let known = known.map(|it| it.0.as_str());
                let meant = if this.has_many_errors() { None } else { nearest(&id.text, known) };
                this.report(id.span, Error::UnknownRule { id: &id.text, meant });
            }
            (id.clone(), rules)
        };
        let (mut places, mut defaults) = (HashMap::new(), HashMap::new());
        let all_files = (0..modules.len()).collect();
        for item in modules.iter().flat_map(|module| &module.items) {
            match item {
                Item::Phase { name, rules, is_default } => {
                    let rule_set = self.program.module(name.span).rule_set;
                    if *is_default && let Some(first) = defaults.insert(rule_set, name.span) {
                        let what = "the DEFAULT PHASE".to_owned();
                        self.report(name.span, Error::DeclaredTwice { what, first });
                    }
                    if let Some(first) = places.insert((rule_set, &name.text), name.span) {
                        self.declared_twice(name, first);
                    }
                    let files = self.program.rule_set(rule_set);
                    let rules = rules.iter().map(|id| resolve(self, id, &files)).collect();
                    let (name, is_default) = (name.clone(), *is_default);
                    self.program.phases.push(hir::Phase { name, rules, is_default });
                }
                Item::Example(example) => {
                    example
                        .failing
                        .iter()
                        .flatten()
                        .for_each(|id| drop(resolve(self, id, &all_files)));
                }
                _ => {}
            }
        }
    }

    /// Analyses the code of every item.
    pub(super) fn define(&mut self, modules: &'m [Parsed]) {
        // Values come first, as the order decides which use in a cycle sees an unknown type.
        let mut ids: Vec<DeclarationId> = (0..self.top_level.len()).map(DeclarationId).collect();
        ids.sort_by_key(|it| matches!(self.top_level[it.0].source, Source::Definition(_)));
        ids.into_iter().for_each(|id| self.define_top_level(id));

        let mut ids = (0..).map(DeclarationId);
        for (file, module) in modules.iter().enumerate() {
            for item in &module.items {
                let declared = Source::of(item).and_then(|_| ids.next());
                let item = match (declared.map(|id| (id, self.program[id].kind.clone())), item) {
                    (Some((name, DeclarationKind::Parameter(value))), _) => {
                        hir::Item::Parameter(Binding { name, value })
                    }
                    (Some((_, DeclarationKind::Definition(it))), _) => hir::Item::Definition(it),
                    (Some((name, DeclarationKind::Value(value))), Item::Statement(it)) => {
                        let kind = hir::StatementKind::Let(Binding { name, value });
                        hir::Item::Statement(hir::Statement { kind, span: it.span })
                    }
                    (_, Item::Statement(it)) => {
                        hir::Item::Statement(self.in_frame(it.span, |this| this.statement(it)).0)
                    }
                    _ => continue,
                };
                self.program.modules[file].items.push(item);
            }
        }
    }

    fn in_frame<T>(&mut self, place: Span, analyse: impl FnOnce(&mut Self) -> T) -> (T, Frame<'m>) {
        let outer = std::mem::replace(&mut self.frame, Frame::at(place));
        let result = with_big_stack(|| analyse(self));
        (result, std::mem::replace(&mut self.frame, outer))
    }

    /// Does nothing for one that is under way. A use inside itself sees the type [`Type::ANY`].
    pub(super) fn define_top_level(&mut self, id: DeclarationId) {
        let Some(top) = self.top_level.get_mut(id.0).filter(|it| !it.is_started) else { return };
        top.is_started = true;
        let (name, source) = (top.name, top.source);
        let ((kind, ty), frame) = self.in_frame(name.span, |this| match source {
            Source::Value(value) => {
                let value = Arc::new(this.expression(value));
                (DeclarationKind::Value(value.clone()), value.ty)
            }
            Source::Parameter(default) => this.parameter(default),
            Source::Definition(definition) => this.definition(id, definition),
        });
        let declaration = &mut self.program.declarations[id.0];
        (declaration.kind, declaration.ty, declaration.uses) = (kind, ty, frame.uses);
    }

    fn parameter(&mut self, source: &'m tree::Expr) -> (DeclarationKind, Type) {
        let default = self.expression(source);
        let kind = default.ty.kind;
        if kind.as_parameter().is_none() && !matches!(default.kind, ExprKind::Invalid(_)) {
            self.report(source.span, Error::UnclearDefault);
        }
        let when_set = match kind {
            Kind::List(Kind::Any) => Type::TEXT.with_kind(kind).counted(Cardinality::Any),
            Kind::List(_) => Type::new(kind, kind.item_type(), Cardinality::Any),
            _ => Type::new(kind, kind.item_type(), Cardinality::One),
        };
        let ty = default.ty.or(when_set);
        (DeclarationKind::Parameter(Arc::new(default)), ty)
    }

    fn definition(
        &mut self,
        id: DeclarationId,
        source: &'m tree::Definition,
    ) -> (DeclarationKind, Type) {
        self.take_parameters(&source.parameters, source.body.span);
        let body = self.statements(&source.body);
        let (name, result) = (&source.name, self.frame.result);
        if !body.always_returns() && !name.text.is_empty() {
            self.report(name.span, Error::NoReturn { name: &name.text, has_any: result.is_some() });
        }
        let mut parameters = Vec::new();
        for (parameter, wanted) in self.frame.parameters.take().unwrap_or_default() {
            self.program.declarations[parameter.0].ty.kind = wanted;
            parameters.push(parameter);
        }
        let definition = hir::Definition { name: id, parameters, body };
        (DeclarationKind::Definition(Arc::new(definition)), result.unwrap_or(Type::ANY))
    }
}
