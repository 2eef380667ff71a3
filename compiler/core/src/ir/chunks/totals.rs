//! Gives each sum, count or the like over the whole document a global of its own, which the runtime
//! can set, and a second one that gives a chunk's items. Read whole, the program means the same.

use std::collections::{HashMap, HashSet};
use std::mem::{replace, take};

use checkxml_runtime_core::outline::plan::{Fold, Total};
use checkxml_runtime_core::xpath::Dialect;

use super::{is_root, is_spread, reaches, reports};
use crate::catalogue;
use crate::ir::variables::{free_variables, renumber};
use crate::ir::{
    Clause, Evidence, Expr, Gather, Global, GlobalId, Program, Routine, Statement, Variable,
};
use crate::source::Span;

pub fn extract(program: &mut Program) -> (Vec<Total>, Original) {
    let mut original = Original {
        counts: (program.globals.len(), program.statements.len()),
        ..Original::default()
    };
    let mut extractor = Extractor {
        program,
        totals: Vec::new(),
        known: HashMap::new(),
        results: HashSet::new(),
        has_changed: false,
        variables: Vec::new(),
        span: Span::default(),
    };
    // Each is rewritten as a copy, since the others are looked into meanwhile.
    for index in 0..extractor.program.globals.len() {
        let Global { mut value, variables, span, .. } = extractor.program.globals[index].clone();
        (extractor.variables, extractor.span) = (variables, span);
        extractor.expr(&mut value);
        if take(&mut extractor.has_changed) {
            let old = replace(&mut extractor.program.globals[index].value, value);
            original.globals.push((index, old));
        }
    }
    for index in 0..extractor.program.definitions.len() {
        let body = extractor.routine(extractor.program.definitions[index].clone());
        if take(&mut extractor.has_changed) {
            let old = replace(&mut extractor.program.definitions[index].body, body);
            original.definitions.push((index, old));
        }
    }
    for index in 0..extractor.program.statements.len() {
        let body = extractor.routine(extractor.program.statements[index].clone());
        if take(&mut extractor.has_changed) {
            let old = replace(&mut extractor.program.statements[index].body, body);
            original.statements.push((index, old));
        }
    }
    let Extractor { totals, span, .. } = extractor;
    let body: Vec<Statement> =
        totals.iter().map(|total| Statement::Force(GlobalId(total.items))).collect();
    if !body.is_empty() {
        let name = "totals of a chunk".to_owned();
        program.statements.push(Routine { name, span, body, reports: true, ..Routine::default() });
    }
    (totals, original)
}

/// What [`extract`] has replaced, for rules that turn out to need the whole document.
#[derive(Default)]
pub struct Original {
    /// Of the globals and the statements.
    counts: (usize, usize),
    globals: Vec<(usize, Expr)>,
    definitions: Vec<(usize, Vec<Statement>)>,
    statements: Vec<(usize, Vec<Statement>)>,
}

impl Original {
    pub fn restore(self, program: &mut Program) {
        program.globals.truncate(self.counts.0);
        program.statements.truncate(self.counts.1);
        self.globals.into_iter().for_each(|(at, value)| program.globals[at].value = value);
        self.definitions.into_iter().for_each(|(at, body)| program.definitions[at].body = body);
        self.statements.into_iter().for_each(|(at, body)| program.statements[at].body = body);
    }
}

struct Extractor<'p> {
    program: &'p mut Program,
    totals: Vec<Total>,
    /// The globals of each total, by their expressions' text.
    known: HashMap<String, GlobalId>,
    results: HashSet<GlobalId>,
    /// Whether the routine or global at hand has been rewritten.
    has_changed: bool,
    /// Of the routine or global at hand.
    variables: Vec<String>,
    span: Span,
}

impl Extractor<'_> {
    fn routine(&mut self, Routine { mut body, variables, span, .. }: Routine) -> Vec<Statement> {
        (self.variables, self.span) = (variables, span);
        self.block(&mut body, &mut HashMap::new());
        body
    }

    /// `promoted` has the globals that have taken the place of names.
    fn block(&mut self, block: &mut Vec<Statement>, promoted: &mut HashMap<Variable, GlobalId>) {
        block.retain_mut(|statement| {
            statement.expressions_mut().into_iter().for_each(|it| substitute(it, promoted));
            match statement {
                Statement::Let(variable, value) => {
                    self.expr(value);
                    if self.is_movable(value) && reaches(value, self.program, &is_root) {
                        let name = self.variables[variable.0].clone();
                        promoted.insert(*variable, self.global(&name, take(value)));
                        self.has_changed = true;
                        return false;
                    }
                }
                Statement::Check(condition) => {
                    self.judged(&mut condition.truth, &mut condition.evidence)
                }
                Statement::If { branches, .. } => {
                    branches
                        .iter_mut()
                        .for_each(|(it, _)| self.judged(&mut it.truth, &mut it.evidence));
                }
                _ => statement.expressions_mut().into_iter().for_each(|it| self.expr(it)),
            }
            statement.blocks_mut().into_iter().for_each(|inner| self.block(inner, promoted));
            true
        });
    }

    /// A finding about a total shows the set too, and points to its first node.
    fn judged(&mut self, truth: &mut Expr, evidence: &mut Evidence) {
        self.expr(truth);
        evidence.expressions_mut().for_each(|it| self.expr(it));
        let is_total =
            |it: &Expr| matches!(it, Expr::Global(global) if self.results.contains(global));
        if self.results.is_empty() || !reaches(truth, self.program, &is_total) {
            return;
        }
        let shown = evidence.values.iter_mut().map(|(_, value)| (value, Fold::Shown));
        for (set, fold) in shown.chain(evidence.reads.iter_mut().map(|it| (it, Fold::First))) {
            let all = if fold == Fold::First { all_hits(set.clone()) } else { set.clone() };
            if self.is_spread(for_source(&all).filter(|_| fold == Fold::Shown).unwrap_or(&all)) {
                self.total(set, fold, all);
            }
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.children_mut().into_iter().for_each(|child| self.expr(child));
        if let Expr::If(settled, search, _) = expr {
            return self.witness(settled, search);
        }
        let (fold, items) = match &*expr {
            Expr::Loop(walk) if walk.gather == Gather::Count => {
                (Fold::Count, all_hits(expr.clone()))
            }
            Expr::Call(operation, dialect, arguments) if let [items] = &arguments[..] => {
                match operation.fold {
                    Some(Fold::PathSum) if *dialect != Dialect::Strict => return,
                    Some(Fold::Exists) => (Fold::Exists, all_hits(items.clone())),
                    Some(fold) => (fold, items.clone()),
                    None => return,
                }
            }
            _ => return,
        };
        if self.is_spread(for_source(&items).unwrap_or(&items)) && self.is_movable(expr) {
            self.total(expr, fold, items);
        }
    }

    /// Makes a total of the `search` for the item that has `settled` an `all` or an `any`. Only a chunk
    /// that has such an item searches, so a check that holds costs no second pass.
    fn witness(&mut self, settled: &Expr, search: &mut Expr) {
        let is_it = |total: &&Total| {
            matches!(total.fold, Fold::All | Fold::Any)
                && settled.any(&|it| matches!(it, Expr::Global(global) if global.0 == total.result))
        };
        let is_search = matches!(search, Expr::Loop(walk) if walk.gather == Gather::Nth(1)
            && matches!(&walk.result, Expr::Call(join, ..) if join.is(&catalogue::JOIN_DETAILS)));
        let Some(total) = self.totals.iter().filter(|_| is_search).find(is_it).cloned() else {
            return;
        };
        if !self.is_movable(search) {
            return;
        }
        let mut own = search.clone();
        let set = own.children_mut().swap_remove(0);
        *set = Expr::call(&catalogue::OWN, [take(set)]);
        // The total's own function, of this chunk's items. It has none unless totals are wanted.
        let Expr::Call(function, ..) = self.program.globals[total.result].value else { return };
        let result = Expr::call(function, [Expr::Global(GlobalId(total.items))]);
        let is_here = if total.fold == Fold::All { result.negated() } else { result };
        let items = Expr::OrNothing(Box::new(Expr::If(is_here.into(), own.into(), Box::default())));
        let (items, result) = (self.global("chunk", items), self.global("total", take(search)));
        self.totals.push(Total {
            fold: Fold::Witness,
            items: items.0,
            result: result.0,
            faults_in_order: true,
        });
        (*search, self.has_changed) = (Expr::Global(result), true);
    }

    /// Replaces `whole`, which is `fold` of `items`.
    fn total(&mut self, whole: &mut Expr, fold: Fold, mut items: Expr) {
        if !self.is_movable(whole) {
            return;
        }
        let (was_truth, mut value) = (whole.is_truth(), take(whole));
        let mut plain = value.clone();
        renumber(&mut plain, &mut Vec::new());
        let text = format!("{fold:?} {plain:?}");
        let result = self.known.get(&text).copied().unwrap_or_else(|| {
            let set = if for_source(&items).is_some() { items.children_mut().swap_remove(0) } else { &mut items };
            let has_predicate = |it: &Expr| {
                matches!(it, Expr::Loop(walk) if walk.clauses.iter().any(|it| matches!(it, Clause::Where(_))))
            };
            let faults_in_order = !reaches(set, self.program, &has_predicate);
            *set = Expr::call(&catalogue::OWN, [take(set)]);
            let wanted = Box::new(Expr::call(&catalogue::WANTS_TOTALS, []));
            let items = self.items(Expr::If(wanted, Box::new(items), Box::default()));
            let result = self.global("total", take(&mut value));
            self.totals.push(Total { fold, items: items.0, result: result.0, faults_in_order });
            self.known.insert(text, result);
            result
        });
        self.results.insert(result);
        self.has_changed = true;
        *whole = Expr::Global(result);
        if was_truth {
            *whole = Expr::call(&catalogue::TRUTH, [take(whole)]);
        }
    }

    /// The global for a chunk's items. Totals of the same items share it, as do a total and what a
    /// finding shows of it.
    fn items(&mut self, items: Expr) -> GlobalId {
        let mut plain = items.clone();
        renumber(&mut plain, &mut Vec::new());
        let text = format!("{plain:?}");
        let global = self.known.get(&text).copied().unwrap_or_else(|| self.global("chunk", items));
        *self.known.entry(text).or_insert(global)
    }

    fn global(&mut self, name: &str, mut value: Expr) -> GlobalId {
        let mut old = Vec::new();
        renumber(&mut value, &mut old);
        let variables = old.iter().map(|it| self.variables[it.0].clone()).collect();
        let global =
            Global { name: name.to_owned(), span: self.span, variables, value, parameter: None };
        self.program.globals.push(global);
        GlobalId(self.program.globals.len() - 1)
    }

    fn is_movable(&self, expr: &mut Expr) -> bool {
        free_variables(expr).is_empty() && !reports(expr, self.program)
    }

    fn is_spread(&self, set: &Expr) -> bool {
        is_spread(set, &self.program.globals, &is_root)
    }
}

/// The set of `value FOR item IN set`.
fn for_source(list: &Expr) -> Option<&Expr> {
    let Expr::Loop(walk) = list else { return None };
    match &walk.clauses[..] {
        [Clause::Items { of, .. }, ..] if walk.gather == Gather::List => Some(of),
        _ => None,
    }
}

/// The set that `expr` counts, or stops at the first of.
fn all_hits(mut expr: Expr) -> Expr {
    match &mut expr {
        Expr::Loop(walk) if matches!(walk.gather, Gather::Count | Gather::Nth(1)) => {
            walk.gather = Gather::NodeSet { ordered: false, distinct: false };
        }
        Expr::Path { native, .. } if !matches!(&**native, Expr::Loop(it) if it.gather == Gather::Count) =>
        {
            **native = all_hits(take(native));
        }
        _ => {}
    }
    expr
}

fn substitute(expr: &mut Expr, promoted: &HashMap<Variable, GlobalId>) {
    match expr {
        Expr::Local(variable) if let Some(global) = promoted.get(variable) => {
            *expr = Expr::Global(*global)
        }
        _ => expr.children_mut().into_iter().for_each(|child| substitute(child, promoted)),
    }
}
