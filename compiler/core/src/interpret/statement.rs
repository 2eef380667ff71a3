//! Running statements.

use checkxml_runtime_core::base::stack::with_stack;
use checkxml_runtime_core::run;
use checkxml_runtime_core::value::Outcome;

use super::scope::Scope;
use crate::ir::{Condition, Evidence, Piece, Selection, Statement, Variable};

/// The definition's result, once a statement has settled it.
type Returned<'a> = Option<Outcome<'a>>;

impl<'s, 'a> Scope<'s, 'a> {
    /// `reports` is that of the routine which the statements belong to.
    pub fn block(&self, statements: &'a [Statement], reports: bool) -> Returned<'a> {
        for (index, statement) in statements.iter().enumerate() {
            let returned = match statement {
                Statement::Let(variable, value) => {
                    let (value, rest) = (self.value(value), &statements[index + 1..]);
                    return with_stack(|| self.holding(*variable, &value).block(rest, reports));
                }
                Statement::Return(value) => return Some(self.value(value)),
                Statement::Force(global) => {
                    self.global(*global);
                    None
                }
                Statement::Check(Condition { site, truth, evidence }) => {
                    let truth = self.truth(truth);
                    if matches!(truth, Ok(true)) {
                        self.run.witness(*site, &|it| self.evidence(evidence, it));
                    }
                    self.run.check(*site, truth, &|it| self.evidence(evidence, it));
                    None
                }
                Statement::Unique { items, key, evidence } => {
                    self.hoisting(&items.hoisted, |scope| {
                        scope.run.unique(
                            items.site,
                            scope.select(items),
                            &|item| scope.holding(items.item, item).value(key),
                            &|item, it| scope.holding(items.item, item).evidence(evidence, it),
                        );
                        None
                    })
                }
                Statement::Forall { items, previous, body } => with_stack(|| {
                    self.hoisting(&items.hoisted, |scope| {
                        scope.forall(statement, items, *previous, body, reports)
                    })
                }),
                Statement::If { branches, otherwise } => match self.choose(branches, reports) {
                    Ok(chosen) => self.block(chosen.unwrap_or(otherwise), reports),
                    Err(fault) => statement.may_return().then_some(Err(fault)),
                },
                Statement::Rule { rule, body } => {
                    self.run.rule(*rule).and_then(|_in_rule| self.block(body, reports))
                }
                Statement::ForRules { rules, body } => {
                    self.run.runs_any(rules).then(|| self.block(body, reports)).flatten()
                }
            };
            if returned.is_some() {
                return returned;
            }
        }
        None
    }

    /// The body of the first branch whose condition holds.
    fn choose(
        &self,
        branches: &'a [(Condition, Vec<Statement>)],
        reports: bool,
    ) -> Outcome<'a, Option<&'a [Statement]>> {
        for (Condition { site, truth, evidence }, body) in branches {
            let mut holds = self.truth(truth);
            if reports {
                holds = self.run.decide(*site, holds, &|it| self.evidence(evidence, it));
            }
            if holds? {
                return Ok(Some(body));
            }
        }
        Ok(None)
    }

    fn forall(
        &self,
        statement: &Statement,
        items: &'a Selection,
        previous: Option<Variable>,
        body: &'a [Statement],
        reports: bool,
    ) -> Returned<'a> {
        let mut chosen = self.select(items);
        if reports {
            chosen = chosen.begin(items.site);
        }
        if !chosen.is_complete() && statement.may_return() {
            return chosen.complete().err().map(Err);
        }
        match previous {
            None => {
                chosen.each().find_map(|item| self.holding(items.item, &item).block(body, reports))
            }
            Some(previous) => chosen.pairs().find_map(|(before, item)| {
                self.holding(previous, &before).holding(items.item, &item).block(body, reports)
            }),
        }
    }

    fn select(&self, items: &'a Selection) -> run::Selection<'s, 'a> {
        let mut chosen = self.run.select(self.value(&items.set));
        if let Some(condition) = &items.filter {
            chosen = chosen.filter(&|item| self.holding(items.item, item).truth(condition));
        }
        if let Some(key) = &items.sorted_by {
            chosen = chosen.sorted_by(&|item| self.holding(items.item, item).value(key));
        }
        chosen
    }

    fn evidence(&self, evidence: &'a Evidence, gathered: &mut run::Evidence<'a>) {
        for (source, operand) in &evidence.values {
            gathered.value(source, &|| self.value(operand));
        }
        for detail in &evidence.details {
            gathered.detail(&|| self.value(detail));
        }
        for nodes in &evidence.reads {
            gathered.reads(&|| self.value(nodes));
        }
        if let Some(nodes) = &evidence.subject {
            gathered.at(&|| self.value(nodes));
        }
        let Some((severity, pieces)) = &evidence.message else { return };
        gathered.severity(*severity);
        for piece in pieces {
            match piece {
                Piece::Words(words) => gathered.say(words),
                Piece::Break => gathered.next_text(),
                Piece::Value(value) => gathered.show(&|| self.value(value)),
            }
        }
    }
}
