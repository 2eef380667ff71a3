//! The border between the rules and a `#path#`: where it starts, and how lenient it is.

use super::English;
use super::clause::Clause;
use super::noun::{Need, Noun, Precedence};
use crate::hir::{Dialect, Expr, ExprKind, Path, Start};
use crate::review::Phrase;
use crate::types::Kind;

/// What a relative path starts from.
#[derive(Clone, Debug)]
pub enum Focus {
    Document,
    /// The thing that a predicate is about.
    It,
    One(Phrase),
    Several(Phrase),
}

impl Focus {
    pub fn phrase(&self) -> Phrase {
        match self {
            Self::Document => "the document".into(),
            Self::It => "it".into(),
            Self::One(phrase) | Self::Several(phrase) => phrase.clone(),
        }
    }

    pub fn noun(&self) -> Noun {
        Noun::new(self.phrase(), Precedence::Tight)
    }
}

impl English<'_> {
    /// `whole` is the expression that `path` is.
    pub(super) fn path(&self, whole: &Expr, path: &Path, need: Need) -> Noun {
        let noun = match (self.focus(path), &path.start) {
            (None, Some(start)) => self.at_each(&path.body, "each of ", self.all(start), need),
            (focus, _) => self.noun(&path.body, &focus.unwrap_or(Focus::Document), need),
        };
        Noun { phrase: noun.phrase.then(leniency(whole, path)), ..noun }
    }

    /// `None` unless the path itself gives one truth.
    pub(super) fn path_condition(&self, whole: &Expr, path: &Path) -> Option<Clause> {
        let is_one = path.start.as_ref().is_none_or(|it| self.is_one_name(it));
        if !is_one || path.body.ty.kind != Kind::Truth {
            return None;
        }
        let clause = self.path_clause(whole, path)?;
        // `eq` gives nothing for a missing side. A path takes that for false, but the rules do not.
        let compares = matches!(path.body.kind, ExprKind::Compare(..) | ExprKind::CompareNodes(..));
        Some(match compares && whole.ty.count.may_be_empty() {
            true => clause.qualified(" (but a missing value rejects the document)"),
            false => clause,
        })
    }

    /// That the body is true, or finds a node. `None` if the start must be worded apart.
    pub(super) fn path_clause(&self, whole: &Expr, path: &Path) -> Option<Clause> {
        Some(self.clause(&path.body, &self.focus(path)?).qualified(leniency(whole, path)))
    }

    fn focus(&self, Path { start, body, .. }: &Path) -> Option<Focus> {
        let Some(start) = start else { return Some(Focus::Document) };
        let is_steps =
            |it: &Expr| matches!(it.kind, ExprKind::Focus | ExprKind::Steps(Start::Focus, _));
        let is_union = matches!(&body.kind, ExprKind::Union(all) if all.iter().all(is_steps));
        match start.kind {
            _ if self.is_one_name(start) => Some(Focus::One(self.one(start).phrase)),
            ExprKind::Name(_) if is_steps(body) || is_union => {
                Some(Focus::Several(self.all(start).phrase))
            }
            _ if !is_steps(body) => None,
            ExprKind::Document(_) => Some(Focus::One(self.one(start).phrase)),
            _ => Some(Focus::One(phrase!["(", self.one(start).phrase, ")"])),
        }
    }

    fn is_one_name(&self, start: &Expr) -> bool {
        match start.kind {
            ExprKind::Name(id) => !self.is_set(id),
            _ => matches!(start.kind, ExprKind::Previous(_)),
        }
    }
}

/// The words that follow a path to which `LENIENT PATHS` can make a difference.
fn leniency(whole: &Expr, path: &Path) -> &'static str {
    let is_affected = || whole.reads_numbers() || path.body.any(&Expr::reads_numbers);
    if path.body.dialect == Dialect::Lenient && is_affected() { " (leniently)" } else { "" }
}
