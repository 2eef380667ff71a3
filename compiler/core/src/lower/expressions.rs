//! The expressions of the rules.

use checkxml_runtime_core::xpath::Dialect;

use super::Lowerer;
use crate::catalogue::{self, Form, Function, Operation};
use crate::hir::{self, Comparison, DataId, DeclarationId, ExprKind, Over};
use crate::ir::{Clause, CodeListId, DefinitionId, Expr, Gather, GlobalId, Loop, ReferenceId};

/// A run of operators gets a name after this many, so that no back end meets a deep tree.
const LONGEST_RUN: usize = 16;

impl Lowerer<'_> {
    pub(super) fn expression(&mut self, source: &hir::Expr) -> Expr {
        let lowered = match &source.kind {
            ExprKind::Number { value, .. } => Expr::Number(value.clone()),
            ExprKind::Text(text) => Expr::Text(text.clone()),
            ExprKind::Truth(value) => Expr::Truth(*value),
            ExprKind::Name(id) => self.name(*id, source),
            ExprKind::Previous(item) => Expr::Local(self.frame.previous[item]),
            ExprKind::Path(path) => self.path(path, source),
            ExprKind::Call { function, arguments, .. } => self.call(function, arguments, source),
            ExprKind::Invoke { definition, arguments, .. } => Expr::Invoke(
                DefinitionId(self.top_level(*definition)),
                arguments.iter().map(|it| self.expression(it)).collect(),
            ),
            ExprKind::Document(file) => self.reference(*file),
            ExprKind::CodeList(file) => {
                self.code_list(self.hir[*file].codes().map(str::to_owned).collect())
            }
            ExprKind::List(items) => {
                match items.iter().map(|it| Some(it.as_text()?.to_owned())).collect() {
                    Some(codes) if !items.is_empty() => self.code_list(codes),
                    _ => Expr::call(
                        &catalogue::LIST,
                        Vec::from_iter(items.iter().map(|it| self.expression(it))),
                    ),
                }
            }
            ExprKind::For { value, over } => self.for_each(value, over),
            ExprKind::Negate(operand) => match self.expression(operand) {
                Expr::Number(number) => Expr::Number(number.negated()),
                operand => Expr::call(&catalogue::NEGATE, [operand]),
            },
            ExprKind::Arithmetic(first, links) => {
                let first = self.expression(first);
                let link = |(operator, it): &_| {
                    (catalogue::arithmetic(*operator, false), self.expression(it))
                };
                let links = links.iter().map::<_, _>(link).collect();
                self.run_of(first, links, Dialect::Strict)
            }
            ExprKind::Compare(first, links) => self.chain(first, links),
            ExprKind::In { value, set, negated: false } => self.membership(value, set),
            ExprKind::In { value, set, negated: true } => self.membership(value, set).negated(),
            ExprKind::Matches { text, pattern } => {
                Expr::call(&catalogue::MATCHES, [text, pattern].map(|it| self.operand(it)))
            }
            ExprKind::Exists(set) => {
                Expr::call(&catalogue::EXISTS, [self.expression(set).first_hit(true)])
            }
            ExprKind::Not(operand) => self.condition(operand).negated(),
            ExprKind::And(all) => Expr::And(all.iter().map(|it| self.condition(it)).collect()),
            ExprKind::Or(all) => Expr::Or(all.iter().map(|it| self.condition(it)).collect()),
            _ => unreachable!("the rules have no errors, and no other form stands outside a path"),
        };
        if matches!(source.kind, ExprKind::Name(_) | ExprKind::Previous(_) | ExprKind::Path(_)) {
            self.note_value(source.span, &lowered);
        }
        lowered
    }

    pub(super) fn condition(&mut self, source: &hir::Expr) -> Expr {
        let expr = self.expression(source);
        if expr.is_truth() { expr } else { Expr::call(&catalogue::TRUTH, [expr]) }
    }

    /// The use `source` of a name of the rules.
    pub(super) fn name(&mut self, id: DeclarationId, source: &hir::Expr) -> Expr {
        let (value, reads) = match self.frame.locals.get(&id) {
            Some((variable, reads)) => (Expr::Local(*variable), reads.clone()),
            None => {
                (Expr::Global(GlobalId(self.top_level(id))), self.top_level[id.0].reads.clone())
            }
        };
        self.note_reads(&value, source.ty.kind, reads);
        value
    }

    /// `first`, with each operation applied in turn.
    pub(super) fn run_of(
        &mut self,
        first: Expr,
        links: Vec<(&'static Operation, Expr)>,
        dialect: Dialect,
    ) -> Expr {
        let (mut result, mut parts) = (first, Vec::new());
        for (count, (operation, operand)) in links.into_iter().enumerate() {
            if count > 0 && count % LONGEST_RUN == 0 {
                let part = self.frame.variable("part");
                parts.push((part, std::mem::replace(&mut result, Expr::Local(part))));
            }
            result = Expr::Call(operation, dialect, vec![result, operand]);
        }
        if parts.is_empty() { result } else { Expr::Let(parts, Box::new(result)) }
    }

    /// In a chain, an operand that two comparisons share is worked out once.
    fn chain(&mut self, first: &hir::Expr, links: &[(Comparison, hir::Expr)]) -> Expr {
        let (mut left, mut shared, mut comparisons) = (self.operand(first), Vec::new(), Vec::new());
        for (index, (comparison, source)) in links.iter().enumerate() {
            let (mut right, is_middle) = (self.operand(source), index + 1 < links.len());
            if is_middle && !right.children().is_empty() {
                let middle = self.frame.variable("middle");
                shared.push((middle, std::mem::replace(&mut right, Expr::Local(middle))));
            }
            let left =
                std::mem::replace(&mut left, if is_middle { right.clone() } else { Expr::Empty });
            comparisons.push(Expr::Compare(None, left.into(), comparison.relation, right.into()));
        }
        let all = if comparisons.len() == 1 {
            comparisons.swap_remove(0)
        } else {
            Expr::And(comparisons)
        };
        if shared.is_empty() { all } else { Expr::Let(shared, Box::new(all)) }
    }

    fn membership(&mut self, value: &hir::Expr, set: &hir::Expr) -> Expr {
        let (value, items) = (self.operand(value), self.operand(set));
        let fixed = match &items {
            Expr::Global(global) if self.program.globals[*global].parameter.is_none() => {
                &self.program.globals[*global].value
            }
            other => other,
        };
        match fixed {
            Expr::Codes(codes) => Expr::InCodes(Box::new(value), *codes),
            _ => Expr::call(&catalogue::IS_IN, [value, items]),
        }
    }

    fn code_list(&mut self, codes: Vec<String>) -> Expr {
        Expr::Codes(*self.code_lists.entry(codes).or_insert_with_key(|codes| {
            self.program.code_lists.push(codes.clone());
            CodeListId(self.program.code_lists.len() - 1)
        }))
    }

    /// Files with the same text are one document.
    pub(super) fn reference(&mut self, file: DataId) -> Expr {
        let (text, references) = (&self.hir[file].text, &mut self.program.references);
        Expr::Reference(ReferenceId(
            references.iter().position(|known| known == text).unwrap_or_else(|| {
                references.push(text.clone());
                references.len() - 1
            }),
        ))
    }

    fn for_each(&mut self, value: &hir::Expr, over: &Over) -> Expr {
        let of = self.expression(&over.set);
        let item = self.bind(over.item, &of, Vec::new());
        let (filter, result) = self.unnoted(|this| {
            (over.filter.as_ref().map(|it| this.condition(it)), this.expression(value))
        });
        let items = Clause::Items { item, of, position: None, size: None };
        let clauses = [items].into_iter().chain(filter.map(Clause::Where)).collect();
        Expr::Loop(Box::new(Loop {
            clauses,
            result,
            gather: Gather::List,
            hoisted: Vec::new(),
            context: None,
        }))
    }

    fn call(
        &mut self,
        function: &'static Function,
        sources: &[hir::Expr],
        call: &hir::Expr,
    ) -> Expr {
        let Some(operation) = function.operation() else {
            return self.value_or(&sources[0], &sources[1]);
        };
        let rule_set = self.hir.module(call.span).rule_set;
        let argument = |source: &hir::Expr| match (function.form, &source.kind) {
            (Form::AsWritten(_), ExprKind::Number { digits, .. }) => Expr::Text(digits.clone()),
            // What a test is given is an operand, as in a comparison.
            _ if operation.gives_truth => self.operand(source),
            _ => self.expression(source),
        };
        let further = match function.form {
            Form::ToWhole(_) => Some(Expr::whole(0)),
            Form::WithPrefixes(_) => Some(Expr::whole(call.span.file)),
            Form::WithRuleSet(_) => Some(Expr::whole(rule_set)),
            _ => None,
        };
        Expr::call(operation, Vec::from_iter(sources.iter().map(argument).chain(further)))
    }

    fn value_or(&mut self, found: &hir::Expr, default: &hir::Expr) -> Expr {
        let (found, default) = (self.expression(found), self.expression(default));
        let variable = self.holder("found", &found);
        let [exists, only] = [&catalogue::EXISTS, &catalogue::ONLY]
            .map(|it| Box::new(Expr::call(it, [Expr::Local(variable)])));
        Expr::Let(vec![(variable, found)], Box::new(Expr::If(exists, only, Box::new(default))))
    }
}
