//! Marks the loops that find the nodes of a Schematron context, so that a fault in a predicate costs
//! only the node that it was tried on. The shape decides, so an imported file means the same.

use std::collections::HashSet;

use super::Lowerer;
use crate::catalogue;
use crate::ir::{Clause, Context, Expr, GlobalId, Selection, Statement};

impl Lowerer<'_> {
    /// For a top-level statement. A context is a lenient `FORALL` that has `RULE`s in it.
    pub(super) fn mark_contexts(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Forall {
                items: Selection { site, set, filter: None, sorted_by: None, .. },
                previous: None,
                body,
            } if self.program.outline.sites[*site].lenient => {
                let rules = Vec::from_iter(body.iter().filter_map(|it| match it {
                    Statement::Rule { rule, .. } => Some(*rule),
                    _ => None,
                }));
                if !rules.is_empty() {
                    self.mark_with_globals(set, &Context { site: *site, rules });
                }
            }
            Statement::If { .. } => {
                statement.blocks_mut().into_iter().flatten().for_each(|it| self.mark_contexts(it));
            }
            _ => {}
        }
    }

    /// The nodes of a rule that later ones yield to are in a global. It belongs to the first
    /// context that names it, which is that rule's own.
    fn mark_with_globals(&mut self, set: &mut Expr, context: &Context) {
        let mut pending = Vec::new();
        mark(set, context, &mut self.context_globals, &mut pending);
        while let Some(global) = pending.pop() {
            let value = &mut self.program.globals[global].value;
            mark(value, context, &mut self.context_globals, &mut pending);
        }
    }
}

/// Follows only what hands its nodes on to `set`, and adds the new globals among that to `pending`.
fn mark(
    set: &mut Expr,
    context: &Context,
    seen: &mut HashSet<GlobalId>,
    pending: &mut Vec<GlobalId>,
) {
    use catalogue::{EXCEPT, INTERSECT, LAST, NTH, UNION};
    let sources = match set {
        Expr::Global(global) => return pending.extend(seen.insert(*global).then_some(*global)),
        Expr::Path { native: inner, .. } | Expr::Let(_, inner) => vec![&mut **inner],
        Expr::Call(operation, _, sets)
            if [&UNION, &INTERSECT, &EXCEPT].iter().any(|it| it.is(operation)) =>
        {
            sets.iter_mut().collect()
        }
        Expr::Call(operation, _, arguments) if [&LAST, &NTH].iter().any(|it| it.is(operation)) => {
            arguments.iter_mut().take(1).collect()
        }
        Expr::Loop(walk) => {
            if walk.clauses.iter().any(|it| matches!(it, Clause::Where(_))) {
                walk.context = Some(context.clone());
            }
            let entered = walk.clauses.iter_mut().filter_map(|it| match it {
                Clause::Nodes { of, .. } => Some(of),
                _ => None,
            });
            entered.chain([&mut walk.result]).collect()
        }
        _ => return,
    };
    sources.into_iter().for_each(|it| mark(it, context, seen, pending));
}
