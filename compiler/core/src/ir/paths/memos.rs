//! Gives one memo to the paths of a `FORALL` that take the same steps from its item or its `PREV`.
//! Then `PREV p#a/b#` reuses what `p#a/b#` found a pass earlier, and so does another check.

use std::collections::{BTreeSet, HashMap};

use checkxml_runtime_core::xpath::steps::{Step, Take};

use crate::ir::{Expr, Program, Statement, Variable, visit_expressions, visit_statements};

pub fn share(program: &mut Program) {
    let mut groups = Vec::new();
    for routine in program.statements.iter().chain(&program.definitions) {
        visit_statements(&routine.body, &mut |statement| {
            if let Statement::Forall { items, previous, body } = statement {
                groups.extend(alike(body, |it| it == items.item || Some(it) == *previous));
            }
        });
    }
    program.outline.memo_count = groups.len();
    let memos = &mut program.outline.memos;
    for (memo, origins) in groups.into_iter().enumerate() {
        for origin in origins {
            memos.resize(memos.len().max(origin + 1), None);
            memos[origin] = Some(memo);
        }
    }
}

/// The origins of the paths that take the same steps from an item, for all steps that several take.
fn alike(body: &[Statement], is_item: impl Fn(Variable) -> bool) -> Vec<BTreeSet<usize>> {
    let mut by_steps: HashMap<Vec<Step>, BTreeSet<usize>> = HashMap::new();
    visit_expressions(body, &mut |expr| {
        if let Expr::Path { origin, inputs, native } = expr
            && let [start @ Expr::Local(variable)] = &inputs[..]
            && let Some((steps, Take::All)) = native.as_steps_from(start)
            && is_item(*variable)
        {
            by_steps.entry(steps.to_vec()).or_default().insert(*origin as usize);
        }
    });
    let mut groups: Vec<_> = by_steps.into_values().filter(|origins| origins.len() > 1).collect();
    groups.sort();
    groups
}
