//! The details inside a `#path#`: the sides of its comparisons, and what those read from the document.

use super::codes::{Codes, Lookup};
use super::{Detail, MOST_DETAILS, Wanted, gathered, is, is_existence_test, joined, labelled};
use crate::catalogue::{self, Known, NodeUse, Takes};
use crate::hir::{self, DeclarationId, ExprKind};
use crate::ir::{Clause, Expr, Gather};
use crate::lower::Lowerer;
use crate::lower::xpath::{Focus, PathLowerer, Walk};
use crate::operators::Binder;
use crate::source::Span;
use crate::types::Item;

struct Explainer<'p, 'h> {
    path: PathLowerer<'p, 'h>,
    focus: Focus,
    /// What stands before the path's first `#`.
    start: String,
    /// Whether each operand will be shown for many items at once, so that nothing else can be shown.
    is_repeated: bool,
    /// How many more operands may be shown.
    room: usize,
}

impl Lowerer<'_> {
    pub(super) fn explain_path(&mut self, path: &hir::Path, wanted: Wanted, all: &mut Vec<Detail>) {
        let start = path.start.as_ref().map(|it| self.quoted(it.span)).unwrap_or_default();
        let starts = path.start.as_ref().map_or(Expr::Root, |it| self.expression(it));
        let starts = Walk::over(starts, path.starts_at_item, self);
        let mut explainer = Explainer {
            path: PathLowerer::new(self, path.body.dialect),
            focus: Focus::on(starts.item.clone(), false),
            start,
            is_repeated: false,
            room: MOST_DETAILS.saturating_sub(all.len()),
        };
        let mut details = Vec::new();
        match path.body.ty.item {
            Item::Truth => explainer.test(&path.body, wanted, &mut details),
            // The finding has the value of the whole path already.
            _ => explainer.inside(unconverted(&path.body), &mut details),
        }
        for detail in details {
            match starts.item.variable().is_some_and(|item| detail.reads(item)) {
                true => detail.map(|it| for_each(&starts.clauses, it)).add_to(all),
                false => detail.add_to(all),
            }
        }
    }
}

impl Explainer<'_, '_> {
    /// Adds the details of an expression that counts as true or false.
    fn test(&mut self, source: &hir::Expr, wanted: Wanted, details: &mut Vec<Detail>) {
        if self.room == 0 || is_existence_test(source) {
            return;
        }
        let lookup = Lookup::of(source, wanted, self.path.lowerer.sources);
        match &source.kind {
            _ if let Some(Lookup { value, codes: Codes::InText(list, _) | Codes::Items(list) }) =
                &lookup =>
            {
                self.operand(value, details);
                if !self.is_fixed(list) {
                    self.operand(list, details);
                }
            }
            ExprKind::Not(inner) => self.test(inner, Wanted(!wanted.0), details),
            ExprKind::Boolean(inner) => self.test(inner, wanted, details),
            ExprKind::And(parts) if wanted.0 => self.parts(parts, wanted, details),
            ExprKind::Or(parts) if !wanted.0 => self.parts(parts, wanted, details),
            ExprKind::And(parts) | ExprKind::Or(parts) => {
                parts.iter().for_each(|it| self.test(it, wanted, details))
            }
            ExprKind::If { .. } | ExprKind::Bind { .. } => {
                self.through(source, wanted, &|this, it, all| this.test(it, wanted, all), details)
            }
            _ if source.ty.item == Item::Truth && !self.parts_of(source).is_empty() => {
                self.inside(source, details)
            }
            _ => self.operand(source, details),
        }
        if let Some(lookup) = lookup.filter(|_| !self.is_repeated) {
            let label = self.label(unconverted(lookup.value));
            let lower = |this: &mut Self, it: &hir::Expr| this.lower(it);
            details.extend(lookup.suggestion(&label, self, |it| &*it.path.lowerer, lower));
        }
    }

    /// Whether the rules alone give its value, as they do that of a code list.
    fn is_fixed(&self, source: &hir::Expr) -> bool {
        !source.any(&|it| match it.kind {
            ExprKind::Name(id) => {
                self.path.lowerer.hir[id].value().is_none_or(|it| it.any(&is_input))
            }
            _ => is_input(it),
        })
    }

    /// The parts of an `and` that must hold, or of an `or` that must not. Where a test of existence
    /// settles it, that test is shown in place of the parts after it.
    fn parts(&mut self, parts: &[hir::Expr], wanted: Wanted, details: &mut Vec<Detail>) {
        let guards = parts.iter().take_while(|it| is_existence_test(it) && !self.is_repeated);
        let (guards, rest) = parts.split_at(guards.take(MOST_DETAILS).count());
        let mut reached = Vec::new();
        rest.iter().for_each(|it| self.test(it, wanted, &mut reached));
        if guards.is_empty() || reached.is_empty() {
            return reached.into_iter().for_each(|it| it.add_to(details));
        }
        let guarded = guards.iter().rev().fold(joined(reached), |reached, guard| {
            let passed = is(self.path.truth(guard, &self.focus), wanted.0);
            let value =
                if guard.ty.is_nodes() && wanted.0 { Expr::Empty } else { Expr::Truth(!wanted.0) };
            let failed = Detail::Operand(self.label(guard), value).finished();
            Expr::If(passed.into(), reached.into(), failed.into())
        });
        details.push(Detail::Finished(guarded));
    }

    /// Shows a value, and what it is worked out from.
    fn operand(&mut self, source: &hir::Expr, details: &mut Vec<Detail>) {
        let source = unconverted(source);
        if self.room == 0 || !source.any(&is_input) {
            return;
        }
        let label = self.label(source);
        if label.ends_with('…') || details.iter().all(|it| !it.is_labelled(&label)) {
            self.room -= 1;
            details.push(Detail::Operand(label, self.lower(source)));
            self.inside(source, details);
        }
    }

    /// Shows what a value is worked out from. The steps on the way, such as a rounding, are left out.
    fn inputs(&mut self, source: &hir::Expr, details: &mut Vec<Detail>) {
        match &source.kind {
            ExprKind::If { .. } | ExprKind::Bind { .. } => self.inside(source, details),
            _ if self.parts_of(source).is_empty() => self.operand(source, details),
            _ => self.inside(source, details),
        }
    }

    /// Like [`Self::inputs`], but never shows `source` itself.
    fn inside(&mut self, source: &hir::Expr, details: &mut Vec<Detail>) {
        match &source.kind {
            ExprKind::If { .. } | ExprKind::Bind { binder: Binder::Let | Binder::For, .. } => {
                self.through(source, Wanted(true), &Self::inputs, details)
            }
            ExprKind::Bind { .. } | ExprKind::And(_) | ExprKind::Or(_) | ExprKind::Not(_) => {
                self.test(source, Wanted(true), details)
            }
            // The definition may not read the nodes that it is given, so they may be records.
            ExprKind::Invoke { arguments, .. } => {
                for argument in arguments {
                    if !argument.ty.is_nodes() && argument.ty.item != Item::Any {
                        self.operand(argument, details);
                    } else if !self.is_repeated {
                        let (label, nodes) = (self.label(argument), self.lower(argument));
                        details.push(Detail::Finished(labelled(
                            &catalogue::SHOW_KEY,
                            &label,
                            [nodes],
                        )));
                    }
                }
            }
            _ => match &self.parts_of(source)[..] {
                [] => self.keys(source, details),
                sides if source.ty.item == Item::Truth => {
                    sides.iter().for_each(|it| self.operand(it, details))
                }
                parts => parts.iter().for_each(|it| self.inputs(it, details)),
            },
        }
    }

    /// The operands whose values `source` reads. None if it selects nodes, or sums or counts a set.
    fn parts_of<'e>(&self, source: &'e hir::Expr) -> Vec<&'e hir::Expr> {
        let reads_each = match &source.kind {
            ExprKind::Call { function, arguments, .. } => {
                function.operation().is_some_and(|it| it.nodes == NodeUse::Reads)
                    && (0..arguments.len()).all(|index| {
                        function.takes(index, false) != Takes::All
                            || matches!(
                                arguments[index].kind,
                                ExprKind::Sequence(_) | ExprKind::Bind { .. }
                            )
                    })
            }
            ExprKind::Steps(..)
            | ExprKind::Filter(..)
            | ExprKind::Apply { .. }
            | ExprKind::Map { .. }
            | ExprKind::Union(_)
            | ExprKind::Intersect(..)
            | ExprKind::Except(..)
            | ExprKind::Exists(_)
            | ExprKind::Boolean(_) => false,
            _ => true,
        };
        if reads_each { source.operands() } else { Vec::new() }
    }

    /// Shows the variables by which the predicates of `source` choose, such as `$k` in `a[@b = $k]`.
    fn keys(&mut self, source: &hir::Expr, details: &mut Vec<Detail>) {
        let (hir, mut keys) = (self.path.lowerer.hir, Vec::new());
        source.visit(&mut |it| keys.extend(it.comparisons().flat_map(|(a, _, b)| [a, b])));
        for key in keys {
            if let ExprKind::Name(id) = key.kind
                && !source.span.holds(hir[id].name.span)
                && !self.is_fixed(key)
            {
                self.operand(key, details);
            }
        }
    }

    /// Goes through an `if`, `let`, `for`, `some` or `every`, and explains its result with `result`.
    fn through(
        &mut self,
        source: &hir::Expr,
        wanted: Wanted,
        result: &dyn Fn(&mut Self, &hir::Expr, &mut Vec<Detail>),
        details: &mut Vec<Detail>,
    ) {
        match &source.kind {
            ExprKind::If { condition, then, otherwise } => {
                let mut own = Vec::new();
                self.test(condition, Wanted(true), &mut own);
                // Neither result of a condition is a mistake, so no code is offered for it.
                own.retain(|it| {
                    !matches!(it, Detail::Finished(Expr::Call(show, ..))
                    if show.is(&catalogue::NEAREST) || show.is(&catalogue::NEAREST_IN_TEXT))
                });
                let [then, otherwise] = [then, otherwise].map(|branch| {
                    let mut details = Vec::new();
                    result(self, branch, &mut details);
                    details
                });
                if self.is_repeated || then.len() + otherwise.len() == 0 {
                    own.extend(then.into_iter().chain(otherwise));
                } else {
                    let condition = self.path.truth(condition, &self.focus).into();
                    let chosen = Expr::If(condition, joined(then).into(), joined(otherwise).into());
                    own.push(Detail::Finished(chosen));
                }
                own.into_iter().for_each(|it| it.add_to(details));
            }
            ExprKind::Bind { binder: Binder::Let, variable, value, body } => {
                let (holder, lowered) = self.path.hold(*variable, value, &self.focus);
                let mut own = Vec::new();
                result(self, body, &mut own);
                let is_shown = own.iter().any(|it| it.is_labelled(&self.name(*variable)));
                let bind = |it| Expr::Let(vec![(holder, lowered.clone())], Box::new(it));
                let (inner, outer): (Vec<_>, _) = own.into_iter().partition(|it| it.reads(holder));
                if self.is_repeated {
                    inner.into_iter().for_each(|it| it.map(bind).add_to(details));
                } else if !inner.is_empty() {
                    details.push(Detail::Finished(bind(joined(inner))));
                }
                outer.into_iter().for_each(|it| it.add_to(details));
                if is_shown {
                    self.inside(unconverted(value), details);
                }
            }
            ExprKind::Bind { binder, variable, value, body } => {
                // One item settles an `every` that fails. All of them settle a `some` that does.
                let has_witness = !self.is_repeated
                    && *binder == if wanted.0 { Binder::Every } else { Binder::Some };
                let walk = self.path.each(*variable, value, true, &self.focus);
                let was_repeated = std::mem::replace(&mut self.is_repeated, !has_witness);
                let mut own = Vec::new();
                result(self, body, &mut own);
                self.is_repeated = was_repeated;
                if has_witness {
                    // An only item needs no search.
                    let search = value
                        .ty
                        .count
                        .may_repeat()
                        .then(|| is(self.path.truth(body, &self.focus), !wanted.0));
                    return details.push(witness(&self.name(*variable), walk, search, own));
                }
                for detail in own {
                    match walk.item.variable().is_some_and(|item| detail.reads(item)) {
                        true => detail.map(|it| for_each(&walk.clauses, it)).add_to(details),
                        false => detail.add_to(details),
                    }
                }
            }
            _ => {}
        }
    }

    fn lower(&mut self, source: &hir::Expr) -> Expr {
        self.path.expression(source, &self.focus)
    }

    fn name(&self, variable: DeclarationId) -> String {
        format!("${}", self.path.lowerer.hir[variable].name.text)
    }

    /// As the rules would write it, so that the same step from two starts has two labels.
    fn label(&self, source: &hir::Expr) -> String {
        let quoted = |span: Span| self.path.lowerer.quoted(span);
        let start = if source.is_relative() { &*self.start } else { "" };
        match &source.kind {
            ExprKind::Name(_) => quoted(source.span),
            ExprKind::Focus if !start.is_empty() => start.to_owned(),
            _ => match quoted(source.span) {
                text if text.ends_with('…') => format!("{start}#{text}"),
                text => format!("{start}#{text}#"),
            },
        }
    }
}

/// Shows the first item of the walk that passes `test`, with its own `details`.
fn witness(name: &str, walk: Walk, test: Option<Expr>, mut details: Vec<Detail>) -> Detail {
    let Walk { mut clauses, item, .. } = walk;
    details.retain(|it| !it.is_labelled(name));
    details.insert(0, Detail::item(name, item));
    clauses.extend(test.map(Clause::Where));
    Detail::Finished(gathered(clauses, joined(details), Gather::Nth(1)))
}

fn for_each(clauses: &[Clause], value: Expr) -> Expr {
    match value {
        // Steps from one start stay one run of loops, which becomes a table of steps.
        Expr::Loop(inner)
            if let ([Clause::Nodes { of: Expr::Local(_), .. }], Gather::NodeSet { .. }) =
                (clauses, inner.gather) =>
        {
            let gather = Gather::NodeSet { ordered: false, distinct: false };
            gathered([clauses, &inner.clauses].concat(), inner.result, gather)
        }
        value => gathered(clauses.to_vec(), value, Gather::Sequence),
    }
}

/// Whether its value comes from outside the path's own text.
fn is_input(source: &hir::Expr) -> bool {
    match &source.kind {
        ExprKind::Call { arguments, .. } => arguments.is_empty(),
        kind => matches!(kind, ExprKind::Name(_) | ExprKind::Focus | ExprKind::Steps(..)),
    }
}

/// What a cast or the like is applied to. Both would be shown alike, unless the cast fails.
fn unconverted(source: &hir::Expr) -> &hir::Expr {
    let converted = [Known::String, Known::NormalizeSpace];
    match &source.kind {
        ExprKind::Cast { value, .. } | ExprKind::TreatAs(value, _) => unconverted(value),
        _ if let Some([value]) = converted.iter().find_map(|it| source.arguments_of(*it)) => {
            unconverted(value)
        }
        ExprKind::Call { function, arguments, .. }
            if let ("number", [value]) = (function.name, &arguments[..]) =>
        {
            unconverted(value)
        }
        _ => source,
    }
}
