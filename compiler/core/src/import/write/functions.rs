//! Writes `xsl:function` as a definition.

use super::Writer;
use super::instructions::{Computed, Texts};
use super::names::Author;
use super::variables::{Bound, Scope};
use crate::diagnostic::Diagnostic;
use crate::import::model::{Function, Instruction, Query};
use crate::import::places::Draft;
use crate::source::Span;
use crate::types::Type;

#[derive(Clone)]
pub struct Callable {
    pub name: String,
    pub ty: Type,
    /// Whether XSLT would give only text nodes.
    pub gives_texts: bool,
    span: Span,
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
            let ty = function.kind.as_ref().map_or(Type::ANY, |it| self.type_of_kind(it));
            let gives_texts = function.kind.is_none() && are_texts(&function.body);
            let callable =
                Callable { name: self.names.definition(&name.text), ty, gives_texts, span };
            if let Some(first) = self.functions.insert(identity, callable) {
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
        for function in &self.schema.functions {
            let draft = self.within(Scope { is_function: true, ..Scope::default() }, |this| {
                this.function(function)
            });
            self.definitions.append(draft);
        }
    }

    fn function(&mut self, function: &Function) -> Draft {
        let mut draft = Draft::default();
        let identity =
            self.identity(&function.name.text, function.parameters.len(), &function.name);
        let callable = identity.and_then(|it| self.functions.get(&it)).cloned();
        // Of two with one name, which is an error, only the last is written.
        let Some(callable) = callable.filter(|it| it.span == function.name.span) else {
            return draft;
        };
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
        self.result(&function.body, function, &mut draft);
        draft.close().line("");
        draft
    }

    /// Statements that return what `instructions` give.
    fn result(&mut self, mut instructions: &[Instruction], function: &Function, draft: &mut Draft) {
        while let [Instruction::Variable(variable), rest @ ..] = instructions {
            self.local_variable(variable, draft);
            instructions = rest;
        }
        match instructions {
            [Instruction::Choose { branches, otherwise }] if !branches.is_empty() => {
                for (test, body) in branches {
                    let parsed = self.parse(test);
                    draft.mark(test.span).open(&format!("IF {}", self.condition(&parsed, false)));
                    self.in_block(|this| this.result(body, function, draft));
                    draft.close().push(" ELSE ");
                }
                draft.open("");
                self.in_block(|this| this.result(otherwise, function, draft));
                draft.close().line("");
            }
            _ => {
                let value = match &function.kind {
                    Some(kind) => self.sequence_of_kind(instructions, kind),
                    None => self.sequence(instructions, Texts::Untyped),
                };
                let place = match instructions {
                    [Instruction::Sequence(select) | Instruction::ValueOf { select, .. }] => {
                        select.span
                    }
                    _ => function.name.span,
                };
                draft.mark(place).line(&format!("RETURN {}", self.computed_path(&value)));
            }
        }
    }
}

fn are_texts(instructions: &[Instruction]) -> bool {
    instructions.iter().all(|instruction| match instruction {
        Instruction::Sequence(_) => false,
        Instruction::Choose { branches, otherwise } => {
            branches.iter().all(|(_, body)| are_texts(body)) && are_texts(otherwise)
        }
        Instruction::Variable(_) | Instruction::ValueOf { .. } | Instruction::Text(_) => true,
    })
}
