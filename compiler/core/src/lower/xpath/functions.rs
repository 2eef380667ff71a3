//! A function value becomes a definition, whose first parameters are the variables that it captures.

use super::{Focus, PathLowerer};
use crate::catalogue;
use crate::hir::{self, DeclarationId, ExprKind, FunctionValue, SequenceType};
use crate::ir::{Closure, DefinitionId, Expr, Routine, Statement};
use crate::lower::Lowerer;

impl PathLowerer<'_, '_> {
    /// `whole` is the expression that `function` is.
    pub(super) fn closure(&mut self, function: &FunctionValue, whole: &hir::Expr) -> Expr {
        let (mut names, mut captured) = (Vec::new(), Vec::new());
        function.body.visit(&mut |source| {
            if let ExprKind::Name(id) = source.kind
                && (self.bound.contains_key(&id) || self.lowerer.frame.locals.contains_key(&id))
                && !names.contains(&id)
            {
                names.push(id);
                captured.push(self.variable(id, source));
            }
        });
        let definition = match self.lowerer.closures.get(&whole.span) {
            Some(known) => *known,
            None => self.lowerer.lifted(function, &names, whole),
        };
        let name = function.name.as_ref().map(|(uri, name)| (uri.to_string(), name.clone()));
        let (arity, signature) = (function.parameters.len(), function.signature());
        Expr::Closure(Box::new(Closure { definition, arity, name, signature, captured }))
    }
}

impl Lowerer<'_> {
    fn lifted(
        &mut self,
        function: &FunctionValue,
        captured: &[DeclarationId],
        whole: &hir::Expr,
    ) -> DefinitionId {
        let (result, variables) = self.in_frame(|this| {
            let mut path = PathLowerer::new(this, whole.dialect);
            for id in captured.iter().chain(function.parameters.iter().map(|it| &it.0)) {
                let variable = path.lowerer.frame.variable(&path.lowerer.hir[*id].name.text);
                path.lowerer.frame.foreign.insert(variable);
                path.bound.insert(*id, Expr::Local(variable));
            }
            let mut arguments = Vec::new();
            for (id, declared) in function.parameters.iter().filter(|it| it.1.is_some()) {
                let value = converted(path.bound[id].clone(), declared.as_ref());
                let variable = path.lowerer.holder(&path.lowerer.hir[*id].name.text, &value);
                path.bound.insert(*id, Expr::Local(variable));
                arguments.push((variable, value));
            }
            let body = path.expression(&function.body, &Focus::on(Expr::Root, false));
            let body = converted(body, function.result.as_ref());
            if arguments.is_empty() {
                return body;
            }
            // An argument of the wrong type is a fault even if the body does not read it.
            let checked = arguments.iter().map(|it| Expr::Local(it.0));
            let body = Expr::call(&catalogue::RESULT, Vec::from_iter(checked.chain([body])));
            Expr::Let(arguments, Box::new(body))
        });
        let definition = DefinitionId(self.program.definitions.len());
        self.program.definitions.push(Routine {
            name: "function".to_owned(),
            span: whole.span,
            parameters: captured.len() + function.parameters.len(),
            variables,
            body: vec![Statement::Return(result)],
            ..Routine::default()
        });
        self.closures.insert(whole.span, definition);
        definition
    }
}

fn converted(value: Expr, to: Option<&SequenceType>) -> Expr {
    match to {
        Some(to) => Expr::call(&catalogue::CONVERT, [value, Expr::Text(to.to_string())]),
        None => value,
    }
}
