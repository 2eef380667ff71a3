//! The top level: globals, definitions and statements. A global is lowered when it is first needed,
//! since its uses take over the nodes that it reads.

use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::outline::{Parameter, ParameterKind};

use super::{Frame, Lowerer};
use crate::hir::{self, Binding, DeclarationId, DeclarationKind, Item, StatementKind};
use crate::ir::{Expr, Global, GlobalId, Routine, Statement};
use crate::types::Kind;

/// A chain of calls longer than this is counted like a recursion, for the stack's sake.
const SHALLOW: usize = 8;

pub(super) struct TopLevel {
    /// Among the program's globals, or among its definitions.
    pub index: usize,
    is_started: bool,
    /// The first nodes that a global's value reads.
    pub reads: Vec<Expr>,
}

impl Lowerer<'_> {
    pub(super) fn routines(&mut self) {
        let top_level = || self.hir.declared().take_while(|(_, it)| it.scope.is_none());
        let (definitions, values): (Vec<_>, Vec<_>) =
            top_level().partition(|(_, it)| it.definition().is_some());
        for (_, declaration) in top_level() {
            let index = self.reserve(declaration);
            self.top_level.push(TopLevel { index, is_started: false, reads: Vec::new() });
        }
        for (id, _) in values.into_iter().chain(definitions) {
            self.top_level(id);
        }
        for item in self.hir.items() {
            let routine = match item {
                Item::Definition(_) => continue,
                Item::Parameter(binding)
                | Item::Statement(hir::Statement { kind: StatementKind::Let(binding), .. }) => {
                    self.forcing(binding)
                }
                Item::Statement(statement) => self.top_statement(statement),
            };
            self.program.statements.push(Routine { reports: true, ..routine });
        }
    }

    /// Makes room for it in the program, and gives its index there.
    fn reserve(&mut self, declaration: &hir::Declaration) -> usize {
        let (name, span) = (declaration.name.text.clone(), declaration.name.span);
        let parameter = match &declaration.kind {
            DeclarationKind::Definition(_) => {
                self.program.definitions.push(Routine::default());
                return self.program.definitions.len() - 1;
            }
            DeclarationKind::Parameter(default) => {
                let kind = default.ty.kind.as_parameter().unwrap_or(ParameterKind::Text);
                let parameter =
                    Parameter { name: name.clone(), kind, default: self.quoted(default.span) };
                self.program.outline.parameters.push(parameter);
                Some(self.program.outline.parameters.len() - 1)
            }
            _ => None,
        };
        self.program.globals.push(Global { name, span, parameter, ..Global::default() });
        self.program.globals.len() - 1
    }

    fn forcing(&self, binding: &Binding) -> Routine {
        let (name, body) = (
            &self.hir[binding.name].name,
            vec![Statement::Force(GlobalId(self.top_level[binding.name.0].index))],
        );
        Routine { name: name.text.clone(), span: name.span, body, ..Routine::default() }
    }

    fn top_statement(&mut self, statement: &hir::Statement) -> Routine {
        let name = match &statement.kind {
            StatementKind::Rule { rule, .. } => self.hir[*rule].id.text.clone(),
            StatementKind::Forall { over, .. } => self.hir[over.item].name.text.clone(),
            _ => String::new(),
        };
        let (mut body, variables) = self.in_frame(|this| vec![this.statement(statement)]);
        self.mark_contexts(&mut body[0]);
        Routine { name, span: statement.span, variables, body, ..Routine::default() }
    }

    /// What `lower` gives in a frame of its own, and the names of that frame's variables.
    pub(super) fn in_frame<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Vec<String>) {
        let outer = std::mem::take(&mut self.frame);
        let lowered = with_big_stack(|| lower(self));
        let Frame { variables, .. } = std::mem::replace(&mut self.frame, outer);
        (lowered, variables)
    }

    /// The index of a global or a definition, which is lowered unless that is done or under way.
    pub(super) fn top_level(&mut self, id: DeclarationId) -> usize {
        let (declaration, index) = (&self.hir[id], self.top_level[id.0].index);
        match &declaration.kind {
            _ if std::mem::replace(&mut self.top_level[id.0].is_started, true) => {}
            DeclarationKind::Parameter(value) | DeclarationKind::Value(value) => {
                self.top_level[id.0].reads = self.global(GlobalId(index), value);
            }
            DeclarationKind::Definition(it) => {
                self.program.definitions[index] = self.definition(it)
            }
            DeclarationKind::Argument | DeclarationKind::Item | DeclarationKind::External => {}
        }
        index
    }

    /// Gives the first nodes that the value reads.
    fn global(&mut self, index: GlobalId, source: &hir::Expr) -> Vec<Expr> {
        let ((value, mut reads), variables) = self.in_frame(|this| {
            let lowered = this.with_reads(source);
            this.foreign_globals.extend(this.may_be_foreign(&lowered.0).then_some(index));
            lowered
        });
        let globals = &mut self.program.globals;
        let (name, span) = (format!("{}_place", globals[index].name), globals[index].span);
        reads.retain(|_| source.ty.kind != Kind::Nodes);
        // What it reads is written with its own variables, so others reach that through globals.
        for read in reads.iter_mut().filter(|it| !matches!(it, Expr::Global(_))) {
            let value = std::mem::replace(read, Expr::Global(GlobalId(globals.len())));
            globals.push(Global {
                name: name.clone(),
                span,
                variables: variables.clone(),
                value,
                parameter: None,
            });
        }
        (globals[index].variables, globals[index].value) = (variables, value);
        reads
    }

    fn definition(&mut self, definition: &hir::Definition) -> Routine {
        let (body, variables) = self.in_frame(|this| {
            for parameter in &definition.parameters {
                let variable = this.bind(*parameter, &Expr::Empty, Vec::new());
                this.frame.foreign.insert(variable);
            }
            this.block(&definition.body)
        });
        let hir::Declaration { name, checks, call_depth, .. } = &self.hir[definition.name];
        let library = self.hir.module(name.span).library;
        Routine {
            name: library.map_or(name.text.clone(), |library| format!("{library}.{}", name.text)),
            span: name.span,
            parameters: definition.parameters.len(),
            variables,
            body,
            reports: *checks,
            guarded: *call_depth > SHALLOW,
        }
    }
}
