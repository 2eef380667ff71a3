//! Writes `xsl:function` as a definition.

use std::collections::HashSet;

use super::Writer;
use super::instructions::{Computed, Texts};
use super::names::Author;
use super::variables::{Bound, Scope};
use crate::diagnostic::Diagnostic;
use crate::import::model::Query;
use crate::import::places::Draft;
use crate::import::xslt::{Function, Instruction, are_texts, may_build, may_give_text};
use crate::source::Span;
use crate::types::Type;

#[derive(Clone)]
pub struct Callable {
    pub name: String,
    pub ty: Type,
    /// Whether XSLT would give only text nodes.
    pub gives_texts: bool,
    span: Span,
    imports: usize,
}

impl Writer<'_> {
    pub(super) fn declare_functions(&mut self) {
        for function in &self.schema.functions {
            let (name, span) = (&function.name, function.name.span);
            let Some(identity) = self.identity(&name.text, function.parameters.len(), name) else {
                let message =
                    format!("the function `{}` needs a prefix that is declared", name.text);
                self.refuse(span, message, "declare one with `ns`, and write it like `my:name`");
                self.unnamed_functions.insert(&name.text);
                continue;
            };
            // A stylesheet may be included twice, or replace a function of one that it imports.
            let known = self.functions.get(&identity);
            if known.is_some_and(|it| it.span == span || it.imports < function.imports) {
                continue;
            }
            // An `as` that is wrong is reported with the function.
            let before = self.diagnostics.len();
            let ty = function.kind.as_ref().map_or(Type::ANY, |it| self.type_of_kind(it));
            self.diagnostics.truncate(before);
            let gives_texts = function.kind.is_none() && are_texts(&function.body);
            let (own, imports) = (self.names.definition(&name.text), function.imports);
            let callable = Callable { name: own, ty, gives_texts, span, imports };
            if let Some(first) =
                self.functions.insert(identity, callable).filter(|it| it.imports == imports)
            {
                let error = Diagnostic::error(span, format!("`{}` is declared twice", name.text));
                self.diagnostics.push(
                    error.related(first.span, "first declared here").help("remove one of them"),
                );
            }
        }
    }

    pub(super) fn identity(
        &self,
        name: &str,
        count: usize,
        query: &Query,
    ) -> Option<(String, String, usize)> {
        if let Some((uri, local)) = name.strip_prefix("Q{").and_then(|it| it.split_once('}')) {
            return Some((uri.to_owned(), local.to_owned(), count));
        }
        let (prefix, local) = name.split_once(':')?;
        Some((self.namespace(prefix, query)?, local.to_owned(), count))
    }

    pub(super) fn write_functions(&mut self) {
        let mut written = HashSet::new();
        for function in &self.schema.functions {
            let (name, count) = (&function.name, function.parameters.len());
            let callable =
                self.identity(&name.text, count, name).and_then(|it| self.functions.get(&it));
            let own = callable.filter(|it| it.span == name.span && written.insert(it.name.clone()));
            if let Some(callable) = own.cloned() {
                let scope = Scope { is_function: true, ..Scope::default() };
                let draft = self.declaration(&callable.name, true, scope, |this| {
                    this.function(function, &callable)
                });
                self.definitions.append(draft);
            }
        }
    }

    fn function(&mut self, function: &Function, callable: &Callable) -> Draft {
        let mut draft = Draft::default();
        draft.declares(&callable.name);
        self.subject.clone_from(&callable.name);
        let (mut parameters, mut conversions) = (Vec::new(), Vec::new());
        for (written, kind) in &function.parameters {
            let mut bound = Bound::unknown(self.names.local(&written.text, Author::Schema));
            parameters.push(match kind {
                Some(kind) => {
                    let given = self.names.local(&format!("{}Given", written.text), Author::Import);
                    let value =
                        Computed { xpath: format!("${given}"), ty: Type::ANY, uses_focus: false };
                    let value = self.of_kind(value, kind);
                    conversions.push((kind.span, format!("{} = #{}#", bound.name, value.xpath)));
                    bound.ty = value.ty;
                    given
                }
                None => bound.name.clone(),
            });
            self.scope.locals.push((written.text.clone(), bound));
        }
        draft.mark(function.name.span).open(&format!(
            "DEFINITION {}({})",
            callable.name,
            parameters.join(", ")
        ));
        for (span, conversion) in conversions {
            draft.mark(span).line(&conversion);
        }
        self.returning(&function.body, function.kind.as_ref(), function.name.span, &mut draft);
        draft.close().line("");
        draft
    }

    /// Statements that return what `instructions` give, as the type `kind`.
    pub(super) fn returning(
        &mut self,
        instructions: &[Instruction],
        kind: Option<&Query>,
        place: Span,
        draft: &mut Draft,
    ) {
        // Beside built nodes, texts are nodes too, so that a path can pass over them all.
        let has_nodes = may_build(instructions) && may_give_text(instructions);
        self.branches(instructions, &Returned { kind, place, has_nodes }, draft);
    }

    fn branches(
        &mut self,
        mut instructions: &[Instruction],
        returned: &Returned<'_>,
        draft: &mut Draft,
    ) {
        while let [Instruction::Variable(variable), rest @ ..] = instructions {
            self.local_variable(variable, draft);
            instructions = rest;
        }
        match instructions {
            [Instruction::Choose { branches, otherwise }] if !branches.is_empty() => {
                for (test, body) in branches {
                    let parsed = self.parse(test);
                    draft.mark(test.span).open(&format!("IF {}", self.condition(&parsed, false)));
                    self.in_block(|this| this.branches(body, returned, draft));
                    draft.close().push(" ELSE ");
                }
                draft.open("");
                self.in_block(|this| this.branches(otherwise, returned, draft));
                draft.close().line("");
            }
            _ => {
                let value = match returned.kind {
                    Some(kind) => self.sequence_of_kind(instructions, kind),
                    None if returned.has_nodes && may_give_text(instructions) => {
                        self.sequence(instructions, Texts::Untyped).passed_to("text-nodes")
                    }
                    None => self.sequence(instructions, Texts::Untyped),
                };
                let place = match instructions {
                    [Instruction::Sequence(select) | Instruction::ValueOf { select, .. }] => {
                        select.span
                    }
                    _ => returned.place,
                };
                draft.mark(place).line(&format!("RETURN {}", self.computed_path(&value)));
            }
        }
    }
}

/// What all the branches of one definition share.
struct Returned<'q> {
    kind: Option<&'q Query>,
    place: Span,
    has_nodes: bool,
}
