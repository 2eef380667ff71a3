//! Checks and conditions in a loop that come out the same for every item.

use std::collections::{HashMap, HashSet};

use super::reading::conjuncts;
use super::{Input, Warning};
use crate::diagnostic::Diagnostic;
use crate::hir::{DeclarationId, Expr, ExprKind, Over, Start, Statement, StatementKind};
use crate::operators::Binder;

pub fn warnings(input: Input<'_>) -> Vec<Diagnostic> {
    let used = input.program.references.iter().map(|it| it.1).collect();
    let mut search =
        Search { input, used, loops: Vec::new(), sources: HashMap::new(), found: Vec::new() };
    for item in input.own_modules().filter(|it| !input.is_ported(it)).flat_map(|it| &it.items) {
        item.statements().iter().for_each(|it| search.statement(it, 0));
        item.visit_expressions(&mut |it| search.expression(it));
    }
    search.found
}

/// A set of the loops around, with a bit for each depth.
type Loops = u64;

struct Search<'a> {
    input: Input<'a>,
    used: HashSet<DeclarationId>,
    /// The `FORALL`s around, the innermost last.
    loops: Vec<&'a Over>,
    /// The loops on whose items each local name depends.
    sources: HashMap<DeclarationId, Loops>,
    found: Vec<Diagnostic>,
}

impl<'a> Search<'a> {
    /// `deciding` are the loops whose items decide whether `statement` runs.
    fn statement(&mut self, statement: &'a Statement, mut deciding: Loops) {
        match &statement.kind {
            StatementKind::Let(binding) => {
                self.sources.insert(binding.name, self.read_by(&binding.value));
            }
            StatementKind::Check { condition, .. } => self.check(condition, deciding),
            StatementKind::Unique { key, over: Some(over), .. } => self.unless_used(over.item, key),
            StatementKind::Unique { key, .. } => self.check(key, deciding),
            StatementKind::Forall { over, sorted_by, body, .. } => {
                if self.loops.len() >= Loops::BITS as usize {
                    return;
                }
                let own = 1 << self.loops.len();
                self.sources.insert(over.item, own);
                if let Some(key) = sorted_by.as_ref().filter(|it| self.read_by(it) & own == 0) {
                    self.warn(over.item, key, "this key");
                }
                deciding |=
                    self.read_by(&over.set) | over.filter.as_ref().map_or(0, |it| self.read_by(it));
                // A loop over chosen nodes says "if there is such a node".
                let is_filtered = |it: &Expr| match &it.kind {
                    ExprKind::Steps(_, steps) => steps.iter().any(|it| !it.predicates.is_empty()),
                    kind => matches!(kind, ExprKind::Filter(..)),
                };
                if self.input.resolved(&over.set).any(&is_filtered) {
                    deciding |= own;
                }
                self.loops.push(over);
                body.statements.iter().for_each(|it| self.statement(it, deciding));
                self.loops.pop();
            }
            StatementKind::If { branches, otherwise } => {
                for branch in branches {
                    deciding |= self.read_by(&branch.condition);
                    branch.body.statements.iter().for_each(|it| self.statement(it, deciding));
                }
                otherwise
                    .iter()
                    .flat_map(|it| &it.statements)
                    .for_each(|it| self.statement(it, deciding));
            }
            StatementKind::Rule { .. } | StatementKind::Return(_) => {
                statement.inner().for_each(|it| self.statement(it, deciding));
            }
        }
    }

    fn check(&mut self, condition: &Expr, deciding: Loops) {
        let read = deciding | self.read_by(condition);
        let ignored = self.loops.iter().enumerate().rfind(|(depth, _)| read >> depth & 1 == 0);
        let Some((_, over)) = ignored else { return };
        if !self.input.is_imported(condition.span) {
            // `CHECK FALSE`, or a check of a parameter, forbids the items themselves.
            if reads_document(condition) {
                self.warn(over.item, condition, "this check");
            }
        } else if let Some(name) = restarts(condition, self.input.resolved(&over.set)) {
            let message = format!(
                "this test starts at the top of the document, so any one `{name}` satisfies it for all"
            );
            let help = format!("start the path at the context: leave out all up to `{name}/`");
            self.found.push(Warning::IgnoredItem.at(condition.span, message).help(help));
        }
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::For { value, over } => self.unless_used(over.item, value),
            ExprKind::Bind { binder: Binder::Some | Binder::Every, variable, body, .. } => {
                self.unless_used(*variable, body);
            }
            _ => {}
        }
    }

    fn unless_used(&mut self, item: DeclarationId, body: &Expr) {
        if !self.used.contains(&item) && reads_document(body) {
            self.warn(item, body, "this");
        }
    }

    fn warn(&mut self, item: DeclarationId, expr: &Expr, what: &str) {
        let name = &self.input.program[item].name;
        if name.text.starts_with('_') {
            return;
        }
        let written = self.input.sources.text(name.span);
        let help = match written.starts_with('$') {
            true => format!("start its paths at the item, as in `{written}/…`"),
            false => format!(
                "start its paths at the item, as in `{written}#…#`, or move it out of the loop"
            ),
        };
        let message = format!("{what} does not use `{written}`, so it is the same for every item");
        self.found.push(Warning::IgnoredItem.at(expr.span, message).help(help));
    }

    fn read_by(&self, expr: &Expr) -> Loops {
        let mut loops = 0;
        expr.visit(&mut |it| {
            if let ExprKind::Name(name) | ExprKind::Previous(name) = &it.kind {
                loops |= self.sources.get(name).copied().unwrap_or_default();
            }
        });
        loops
    }
}

fn reads_document(expr: &Expr) -> bool {
    expr.any(&|it| it.ty.is_nodes())
}

/// The name of the context's element, if `test` reaches its content from the top of the document.
/// Other tests that ignore their context are usual in Schematron, where every test needs one.
fn restarts<'e>(test: &Expr, context: &'e Expr) -> Option<&'e str> {
    let ExprKind::Steps(_, steps) = &context.kind else { return None };
    let name = steps.last()?.local_name()?;
    let passes_context = |side: &Expr| {
        let side = if let ExprKind::Path(path) = &side.kind { &path.body } else { side };
        let ExprKind::Steps(Start::Root, steps) = &side.kind else { return false };
        // The first named step may be the root element, of which there is only one.
        let mut named = steps.iter().filter(|it| it.local_name().is_some());
        let is_search = steps.first().is_some_and(|it| it.local_name().is_none());
        named.next_back();
        named
            .skip(usize::from(!is_search))
            .any(|it| it.local_name() == Some(name) && it.predicates.is_empty())
    };
    let restarts = conjuncts(test).into_iter().any(|it| match &it.kind {
        ExprKind::Exists(set) => passes_context(set),
        _ => it.comparisons().any(|(a, _, b)| passes_context(a) || passes_context(b)),
    });
    restarts.then_some(name)
}
