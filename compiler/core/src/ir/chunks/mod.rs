//! Proves that rules can check a large document a chunk at a time, and makes the plan for it.
//!
//! A loop that only steps down from the root is shared out: each chunk takes the items that start
//! in it. So are the sums and counts over such sets. All else that the rules read must then be in
//! every chunk, or lie within one item.

mod needs;
mod totals;

use std::cell::Cell;
use std::collections::HashSet;

use checkxml_runtime_core::document::Axis;

use super::{Clause, Expr, Gather, Global, Loop, Program};

/// Why chunks cannot be used, or only for some documents.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// The statement, as an index into the outline's sites. `None` for a top-level name.
    pub site: Option<usize>,
    /// Words that follow "this statement".
    pub reason: String,
    /// If not, it is enough that the elements it names are small.
    pub is_final: bool,
}

pub fn plan(program: &mut Program) {
    let (totals, original) = totals::extract(program);
    match needs::find(program, totals) {
        Ok((plan, obstacles)) => {
            (program.outline.plan, program.obstacles) = (Some(plan), obstacles)
        }
        Err(obstacle) => {
            original.restore(program);
            program.obstacles.push(obstacle);
        }
    }
}

/// Whether `set` is nodes in document order, found by steps down from the root or from the nodes for
/// which `is_start` holds, with no predicate that counts. A part of the document then gives a part
/// of the set.
fn is_spread(set: &Expr, globals: &[Global], is_start: &dyn Fn(&Expr) -> bool) -> bool {
    let inner = |set: &Expr| is_spread(set, globals, is_start);
    match set {
        Expr::Global(global) => {
            globals[*global].parameter.is_none() && inner(&globals[*global].value)
        }
        Expr::Path { native, .. } => inner(native),
        Expr::Call(operation, _, sets) if operation.is(&crate::catalogue::UNION) => {
            sets.iter().all(inner)
        }
        Expr::Loop(walk) if matches!(walk.gather, Gather::NodeSet { .. }) || only_filters(walk) => {
            let mut at = None;
            let goes_down = |clause: &Clause| match clause {
                Clause::Where(_) => true,
                Clause::Step { node, from, axis, .. } => {
                    let follows = match at.replace(*node) {
                        Some(last) => from.variable() == Some(last),
                        None => is_start(from),
                    };
                    use Axis::{Attribute, Child, Descendant, DescendantOrSelf, Itself};
                    follows
                        && matches!(
                            axis,
                            Child | Descendant | DescendantOrSelf | Attribute | Itself
                        )
                }
                Clause::Nodes { node, of, position: None, size: None } => {
                    at.replace(*node).is_none() && (is_start(of) || inner(of))
                }
                _ => false,
            };
            walk.clauses.iter().all(goes_down) && at.is_some() && walk.result.variable() == at
        }
        _ => false,
    }
}

/// Whether it keeps some of the nodes of one set, in the order that they have there.
fn only_filters(walk: &Loop) -> bool {
    let is_filter = |clause: &Clause| matches!(clause, Clause::Where(_));
    walk.gather == Gather::Sequence
        && matches!(&walk.clauses[..], [Clause::Nodes { .. }, rest @ ..] if rest.iter().all(is_filter))
}

fn is_root(expr: &Expr) -> bool {
    matches!(expr, Expr::Root)
}

/// Whether `test` holds of `expr`, or of anything in the globals and definitions that it leads to.
fn reaches(expr: &Expr, program: &Program, test: &dyn Fn(&Expr) -> bool) -> bool {
    let (found, mut open, mut seen) = (Cell::new(false), Vec::new(), HashSet::new());
    let mut look = |expr: &Expr, open: &mut Vec<(bool, usize)>| {
        found.set(found.get() || test(expr));
        let used = match expr {
            Expr::Global(global) => (true, global.0),
            Expr::Invoke(definition, _) => (false, definition.0),
            _ => return,
        };
        open.extend(seen.insert(used).then_some(used));
    };
    expr.visit(&mut |it| look(it, &mut open));
    while let Some((is_global, index)) = open.pop().filter(|_| !found.get()) {
        if is_global {
            program.globals[index].value.visit(&mut |it| look(it, &mut open));
        } else {
            super::visit_expressions(&program.definitions[index].body, &mut |it| {
                look(it, &mut open)
            });
        }
    }
    found.get()
}

fn reports(expr: &Expr, program: &Program) -> bool {
    reaches(
        expr,
        program,
        &|it| matches!(it, Expr::Invoke(called, _) if program.definitions[*called].reports),
    )
}
