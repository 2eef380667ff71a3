//! Expressions as values, in the rules and in paths.

use checkxml_runtime_core::document::Axis;

use super::English;
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use super::terms::Term;
use crate::hir::{Dialect, Expr, ExprKind, Start};
use crate::operators::{Arithmetic, Binder};
use crate::review::{Mark, Phrase};
use crate::types::{Cardinality, Kind};

impl English<'_> {
    pub(super) fn noun(&self, expr: &Expr, focus: &Focus, need: Need) -> Noun {
        let all = |it| self.noun(it, focus, Need::All);
        let only = |it| self.only_value(it, focus);
        let operand = |it: &Expr| self.single_value(it, focus, it.dialect.takes_first());
        let pair = |wording, a, b| Noun::filled(wording, &[("a", a), ("b", b)]);
        let clausal = |it: Noun| Noun { precedence: Precedence::Clausal, ..it };
        match &expr.kind {
            ExprKind::Invalid(_) => self.code(expr.span),
            ExprKind::Number { digits, .. } => Noun::number(digits),
            ExprKind::Text(text) => Noun::text(text),
            ExprKind::Truth(truth) => Noun::new(truth.to_string(), Precedence::Tight),
            ExprKind::QName { namespace, written } => {
                let name = phrase![Noun::text(written).phrase, " (", Term::home(namespace), ")"];
                Noun::new(name, Precedence::Tight)
            }
            ExprKind::Name(id) => self.named(*id),
            ExprKind::Previous(id) => {
                Noun::new(phrase!["the previous ", self.name(*id)], Precedence::Tight)
            }
            ExprKind::Document(file) | ExprKind::CodeList(file) => {
                let (file, name) = (&self.hir[*file], &self.hir[*file].name);
                let lead =
                    if file.is_code_list { "the codes in " } else { "the reference document " };
                let name = Phrase::marked(Mark::Name(name.span), &name.text);
                Noun::new(phrase![lead, name], Precedence::Tight)
            }
            ExprKind::MissingDocument(name) => Noun::new(
                phrase!["the missing document ", Noun::text(name).phrase],
                Precedence::Tight,
            ),
            ExprKind::Call { function, arguments, .. } if function.result != Kind::Truth => {
                self.call(expr, function, arguments, focus)
            }
            ExprKind::Invoke { definition, arguments, .. } if !self.is_test(*definition) => {
                self.result(*definition, self.given(*definition, arguments, focus))
            }

            ExprKind::Negate(inner) => operand(inner).negative(),
            ExprKind::Plus(inner) => Noun::filled("plus {a}", &[("a", only(inner))]),
            ExprKind::Arithmetic(first, links) => {
                Noun::formula(operand(first), links.iter().map(|(sign, it)| (*sign, operand(it))))
            }
            ExprKind::IntegerDivide(a, b) => {
                let quotient = Noun::formula(only(a), [(Arithmetic::Divide, only(b))]);
                Noun::filled("the whole part of {a}", &[("a", quotient)])
            }
            ExprKind::Cast { value, to, optional } => self.cast(value, *to, *optional, focus),
            ExprKind::Function(function) => self.function_value(function),
            ExprKind::TreatAs(value, of) => self.treated(value, of, focus),

            ExprKind::Path(path) => self.path(expr, path, need),
            ExprKind::Focus => focus.noun(),
            ExprKind::Steps(start, steps) => self.walk(start, steps, focus, need),
            ExprKind::Filter(of, predicates) => self.filtered(of, predicates, focus, need),
            ExprKind::Union(sets) => self.union(sets, focus, need),
            ExprKind::Intersect(a, b) => {
                clausal(pair("those of {a} that are also among {b}", all(a), all(b)))
            }
            ExprKind::Except(a, b) => {
                clausal(pair("those of {a} that are not among {b}", all(a), all(b)))
            }

            ExprKind::List(items) | ExprKind::Sequence(items) => {
                Noun::list(items.iter().map(all).collect(), expr.is_literal())
            }
            ExprKind::Range(a, b) => pair("the whole numbers from {a} to {b}", only(a), only(b)),
            ExprKind::For { value, over } => self.collected(value, over),
            ExprKind::Apply { of, each } => self.at_each(each, "each of ", all(of), need),
            ExprKind::Map { of, each } => self.at_each(each, "each item of ", all(of), need),
            ExprKind::Bind { binder: Binder::For, variable, value, body } => {
                let body = all(body).within(Precedence::Tight);
                let range = self.binding(Binder::For, *variable, value, focus);
                Noun::new(phrase!["the values of ", body, ", taken ", range], Precedence::Clausal)
            }
            ExprKind::Bind { binder: Binder::Let, variable, value, body } => {
                let body = self.noun(body, focus, need).within(Precedence::Loose);
                let binding = self.binding(Binder::Let, *variable, value, focus);
                Noun::new(phrase![body, ", ", binding], Precedence::Clausal)
            }
            ExprKind::If { condition, then, otherwise } => {
                let [then, otherwise] = [then, otherwise]
                    .map(|it| self.noun(it, focus, need).within(Precedence::Loose));
                let condition = self.inline(self.clause(condition, focus));
                Noun::new(
                    phrase![then, " if ", condition, "; otherwise ", otherwise],
                    Precedence::Clausal,
                )
            }

            // `clause` has an arm for each of these, so the two never call each other in a circle.
            ExprKind::Call { .. }
            | ExprKind::Invoke { .. }
            | ExprKind::Compare(..)
            | ExprKind::CompareNodes(..)
            | ExprKind::In { .. }
            | ExprKind::Matches { .. }
            | ExprKind::Exists(_)
            | ExprKind::Not(_)
            | ExprKind::And(_)
            | ExprKind::Or(_)
            | ExprKind::Boolean(_)
            | ExprKind::Bind { binder: Binder::Some | Binder::Every, .. }
            | ExprKind::Castable { .. }
            | ExprKind::InstanceOf(..)
            | ExprKind::Available { .. } => self.whether(expr, focus),
        }
    }

    /// For an expression of the rules.
    pub(super) fn one(&self, expr: &Expr) -> Noun {
        self.noun(expr, &Focus::Document, Need::One)
    }

    /// For an expression of the rules.
    pub(super) fn all(&self, expr: &Expr) -> Noun {
        self.noun(expr, &Focus::Document, Need::All)
    }

    pub(super) fn whether(&self, expr: &Expr, focus: &Focus) -> Noun {
        Noun::new(phrase!["whether ", self.inline(self.clause(expr, focus))], Precedence::Clausal)
    }

    /// `each`, worked out at every item of `set`.
    pub(super) fn at_each(&self, each: &Expr, link: &str, set: Noun, need: Need) -> Noun {
        let (value, set) = (self.noun(each, &Focus::It, need), set.within(Precedence::Tight));
        let phrase =
            phrase![value.within(Precedence::Tight), ", where “it” is in turn ", link, set];
        Noun::new(phrase, Precedence::Clausal)
    }

    /// For a use that refuses several items in every dialect.
    pub(super) fn only_value(&self, expr: &Expr, focus: &Focus) -> Noun {
        self.single_value(expr, focus, false)
    }

    /// Where a path wants one node it makes do with none, and XPath 1.0 takes the first of several.
    pub(super) fn single_value(&self, expr: &Expr, focus: &Focus, takes_first: bool) -> Noun {
        let worded = |need| self.noun(expr, focus, need);
        match expr.ty.count {
            _ if expr.dialect == Dialect::Rules || !finds_nodes(expr) => worded(Need::One),
            count if count == Cardinality::Zero || is_one(expr) => worded(Need::One),
            count if count.may_repeat() && takes_first => {
                let set = worded(Need::All).within(Precedence::Tight);
                Noun::new(phrase!["the first (if any) of ", set], Precedence::OpenEnded)
            }
            _ => Noun::new(
                worded(Need::One).within(Precedence::Tight).then(" (if any)"),
                Precedence::Tight,
            ),
        }
    }
}

pub fn finds_nodes(expr: &Expr) -> bool {
    expr.ty.is_nodes() || expr.ty.kind == Kind::Nodes
}

/// Whether it is worded as exactly one item. Only the document has no parent, so `..` counts.
pub fn is_one(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Steps(Start::Focus, steps) => steps.iter().all(|it| it.is_bare(Axis::Parent)),
        _ => expr.ty.count == Cardinality::One,
    }
}
