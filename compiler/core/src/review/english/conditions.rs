//! Expressions as conditions, in the rules and in paths.

use super::clause::{Clause, Predicate};
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use super::values::finds_nodes;
use super::{English, pattern};
use crate::hir::{DeclarationId, Dialect, Expr, ExprKind};
use crate::operators::Binder;
use crate::review::{Mark, Phrase, Sentence};
use crate::types::{Item, Kind};

impl English<'_> {
    /// For an expression of the rules.
    pub(super) fn condition(&self, expr: &Expr) -> Clause {
        self.clause(expr, &Focus::Document)
    }

    pub(super) fn clause(&self, expr: &Expr, focus: &Focus) -> Clause {
        let clause = |it| self.clause(it, focus);
        match &expr.kind {
            ExprKind::Truth(truth) => Clause::constant(*truth),
            ExprKind::Boolean(inner) => clause(inner),
            ExprKind::Not(inner) => clause(inner).denied(),
            ExprKind::And(all) => Clause::all(all.iter().map(clause).collect()),
            ExprKind::Or(all) => Clause::any(all.iter().map(clause).collect()),
            ExprKind::Compare(first, links) => self.comparison(first, links, focus),
            ExprKind::CompareNodes(a, relation, b) => self.node_comparison(a, *relation, b, focus),
            ExprKind::In { value, set, negated } => {
                Clause::claim(self.one(value), self.membership(set)).denied_if(*negated)
            }
            ExprKind::Matches { text, pattern } => {
                Clause::claim(self.one(text), Predicate::new("fits", self.pattern(pattern)))
            }
            ExprKind::Exists(set) if expr.dialect == Dialect::Rules => self.existence(set),
            ExprKind::Exists(set) => self.some(set, focus, None),
            ExprKind::Call { function, arguments, .. } if function.result == Kind::Truth => {
                self.test(expr, function, arguments, focus)
            }
            ExprKind::Invoke { definition, arguments, .. } if self.is_test(*definition) => {
                self.passing(*definition, self.given(*definition, arguments, focus))
            }
            ExprKind::Path(path) if let Some(clause) = self.path_condition(expr, path) => clause,
            ExprKind::Bind { binder, variable, value, body } if *binder != Binder::For => {
                Clause::quantified(self.binding(*binder, *variable, value, focus), clause(body))
            }
            ExprKind::If { condition, then, otherwise } => {
                let condition = phrase!["if ", self.inline(clause(condition))];
                let then = Clause::quantified(condition, clause(then));
                if matches!(otherwise.kind, ExprKind::Truth(true)) {
                    return then;
                }
                Clause::all(vec![then, Clause::quantified("otherwise".into(), clause(otherwise))])
            }
            ExprKind::Castable { value, to, optional } => {
                self.castable(value, *to, *optional, focus)
            }
            ExprKind::InstanceOf(value, of) => self.instance_of(value, of, focus),
            ExprKind::Available { file, is_available } => {
                let rest = "a file that was there when the rules were compiled";
                let answer = if *is_available { " (it was)" } else { " (it was not)" };
                Clause::claim(Noun::text(file), Predicate::new("is", phrase![rest, answer]))
            }
            _ => self.value_as_condition(expr, focus),
        }
    }

    /// The rules read a value as true or false. A path takes its effective boolean value.
    fn value_as_condition(&self, expr: &Expr, focus: &Focus) -> Clause {
        let is = |rest: &str| {
            Clause::claim(self.noun(expr, focus, Need::One), Predicate::new("is", rest))
        };
        match expr.ty.item {
            _ if expr.dialect == Dialect::Rules => is("true"),
            _ if finds_nodes(expr) => self.some(expr, focus, None),
            Item::Text | Item::Untyped => is("empty").denied(),
            Item::Integer | Item::Number => is("a number other than 0"),
            Item::Truth => is("true"),
            _ => is("something other than false, 0 or empty"),
        }
    }

    /// `for each line among the lines`, for a path's own variable.
    pub(super) fn binding(
        &self,
        binder: Binder,
        variable: DeclarationId,
        value: &Expr,
        focus: &Focus,
    ) -> Phrase {
        let (lead, link) = match binder {
            Binder::For | Binder::Every => ("for each ", " among "),
            Binder::Some => ("for at least one ", " among "),
            Binder::Let => ("taking ", " to stand for "),
        };
        let value = self.noun(value, focus, Need::All).within(Precedence::Loose);
        phrase![lead, self.name(variable), link, value]
    }

    fn membership(&self, set: &Expr) -> Predicate {
        let rest = match &set.kind {
            ExprKind::List(items) if items.len() > 1 => {
                let (lead, last) = match set.is_literal() {
                    true => ("one of ", " or "),
                    false => ("found among ", " and "),
                };
                phrase![lead, Noun::listing(items.iter().map(|it| self.all(it)), last)]
            }
            _ => self.among_all(set),
        };
        Predicate::new("is", rest)
    }

    fn pattern(&self, pattern: &Expr) -> Phrase {
        let Some(text) = pattern.as_text() else {
            return phrase![
                "the pattern given by ",
                self.one(pattern).within(Precedence::OpenEnded)
            ];
        };
        let code = Phrase::marked(Mark::Code, text);
        if let Some(gloss) = pattern::gloss(text) {
            let aside = phrase!["A text fits ", code.clone(), " if it ", gloss, "."];
            self.asides.borrow_mut().push(Sentence::remark(aside));
        }
        phrase!["the pattern ", code]
    }

    fn existence(&self, set: &Expr) -> Clause {
        let clause = match &set.kind {
            ExprKind::Path(path) if finds_nodes(&path.body) => self.path_clause(set, path),
            _ => None,
        };
        clause.unwrap_or_else(|| Clause::among(self.among_all(set), None))
    }
}
