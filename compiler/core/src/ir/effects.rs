//! Arranges the program around the calls that give findings: they must run where they are written,
//! and what can give none need not run at all.

use super::{Expr, GlobalId, Program, Statement, Variable, visit_statements};

pub fn arrange(program: &mut Program) {
    let reports: Vec<bool> = program.definitions.iter().map(|it| it.reports).collect();
    let forced: Vec<bool> =
        program.globals.iter().map(|it| calls_any(&it.value, &reports)).collect();
    program
        .statements
        .retain(|it| !matches!(it.body[..], [Statement::Force(global)] if !forced[global]));
    for global in &mut program.globals {
        run_calls_first(&mut global.value, &reports, &mut global.variables);
    }
    for routine in program.statements.iter_mut().chain(&mut program.definitions) {
        let has_phases = !program.outline.phases.is_empty();
        let mut arranger = Arranger {
            reports: &reports,
            variables: &mut routine.variables,
            silent: !routine.reports,
            has_phases,
        };
        arranger.block(&mut routine.body);
    }
    let mut has_checks = false;
    for routine in &program.statements {
        visit_statements(&routine.body, &mut |it| {
            has_checks |= matches!(it, Statement::Force(_)) || checks(it, &reports)
        });
    }
    // A definition that holds checks but is never called leaves every document unchecked, too.
    program.outline.expectation.some_check &= has_checks || reports.contains(&true);
}

fn calls_any(expr: &Expr, reports: &[bool]) -> bool {
    expr.any(&|it| matches!(it, Expr::Invoke(definition, _) if reports[*definition]))
}

/// Whether the statement itself, apart from its blocks, checks something.
fn checks(statement: &Statement, reports: &[bool]) -> bool {
    matches!(statement, Statement::Check(_) | Statement::Unique { .. })
        || statement.expressions().into_iter().any(|it| calls_any(it, reports))
}

struct Arranger<'p> {
    reports: &'p [bool],
    variables: &'p mut Vec<String>,
    /// Whether the routine gives no findings, so that only its result matters.
    silent: bool,
    has_phases: bool,
}

impl Arranger<'_> {
    fn block(&mut self, block: &mut Vec<Statement>) {
        block.retain(|it| !self.silent || matches!(it, Statement::Let(..)) || it.may_return());
        for statement in block {
            for expr in statement.expressions_mut() {
                run_calls_first(expr, self.reports, self.variables);
            }
            let is_heading = matches!(statement, Statement::Forall { .. } | Statement::If { .. });
            let rules =
                (self.has_phases && is_heading).then(|| self.only_rules(statement)).flatten();
            statement.blocks_mut().into_iter().for_each(|inner| self.block(inner));
            if let Some(rules) = rules.filter(|rules| !rules.is_empty()) {
                let body = vec![std::mem::replace(statement, Statement::Force(GlobalId(0)))];
                *statement = Statement::ForRules { rules, body };
            }
        }
    }

    /// The rules inside `statement`, if it does nothing outside them.
    fn only_rules(&self, statement: &Statement) -> Option<Vec<usize>> {
        match statement {
            Statement::Rule { rule, .. } => Some(vec![*rule]),
            Statement::Return(_) => None,
            _ if checks(statement, self.reports) => None,
            _ => {
                let inner = statement.blocks().into_iter().flatten().map(|it| self.only_rules(it));
                Some(inner.collect::<Option<Vec<_>>>()?.concat())
            }
        }
    }
}

/// A call that holds checks runs where it is written, even if an operand before it is faulty. So
/// such operands are given names first: a name keeps its fault until it is used.
fn run_calls_first(expr: &mut Expr, reports: &[bool], variables: &mut Vec<String>) {
    if !calls_any(expr, reports) {
        return;
    }
    let stops_at_a_fault = matches!(expr, Expr::Call(..) | Expr::Compare(..));
    let mut operands = expr.children_mut();
    operands.iter_mut().for_each(|operand| run_calls_first(operand, reports, variables));
    if stops_at_a_fault && operands.iter().skip(1).any(|operand| calls_any(operand, reports)) {
        let name = |operand: &mut Expr| {
            variables.push("operand".to_owned());
            let variable = Variable(variables.len() - 1);
            (variable, std::mem::replace(operand, Expr::Local(variable)))
        };
        let bindings = operands.into_iter().map(name).collect();
        *expr = Expr::Let(bindings, Box::new(std::mem::take(expr)));
    }
}
