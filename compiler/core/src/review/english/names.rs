//! The words for the names that the rules declare. Two names never get the same.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::noun::{Noun, Precedence};
use super::terms::Terms;
use super::{English, spelling};
use crate::hir::{
    Declaration, DeclarationId, DeclarationKind, Dialect, Expr, ExprKind, Program, StatementKind,
};
use crate::review::{Mark, Phrase};
use crate::source::Span;
use crate::types::Kind;

pub struct Names {
    /// Of each declaration.
    words: Vec<String>,
    /// What each [`Mark::Name`] points to.
    ids: HashMap<Span, DeclarationId>,
    /// Those that are used as a whole set of things.
    sets: HashSet<DeclarationId>,
}

impl Names {
    pub fn new(hir: &Program, terms: &Terms) -> Self {
        let ids = hir.declared().map(|(id, it)| (it.name.span, id)).collect();
        Self { words: words(hir, terms), ids, sets: used_as_sets(hir) }
    }
}

fn words(hir: &Program, terms: &Terms) -> Vec<String> {
    // `waypoint` is split as the document's `WayPoint` is.
    let known: HashMap<String, &str> =
        terms.all.values().map(|it| (it.words.replace(' ', ""), it.words.as_str())).collect();
    let arity = |it: &Declaration| it.definition().map(|it| it.parameters.len());
    let mut groups: HashMap<(String, bool), Vec<(DeclarationId, &Declaration)>> = HashMap::new();
    for (id, declaration @ Declaration { name, kind, .. }) in hir.declared() {
        let words = spelling::words(&name.text);
        let words = match (kind, hir.module(name.span).library) {
            (DeclarationKind::Definition(_), Some(library)) => {
                format!("{} {words}", spelling::words(library))
            }
            (DeclarationKind::Item, _) if ["each", "every"].contains(&&*words) => "item".to_owned(),
            _ => known.get(&words).map_or(words, |it| (*it).to_owned()),
        };
        groups.entry((words, arity(declaration) > Some(0))).or_default().push((id, declaration));
    }
    let mut all = vec![String::new(); hir.declarations.len()];
    for ((words, _), group) in &groups {
        let own = || group.iter().filter(|it| hir.module(it.1.name.span).library.is_none());
        let spellings: BTreeSet<&str> = own().map(|it| it.1.name.text.as_str()).collect();
        let top_level: Vec<_> = own().filter(|it| it.1.scope.is_none()).collect();
        for (id, declaration @ Declaration { name, scope, .. }) in group {
            let mut shown = if spellings.len() > 1 { name.text.clone() } else { words.clone() };
            let has_twin = top_level.iter().any(|it| it.1.name.text == name.text && it.0 != *id);
            if has_twin && arity(declaration) == Some(0) {
                shown += " formula";
            } else if has_twin && scope.is_none() && name.span.file > 0 {
                shown += &format!(" in {}", hir.module(name.span).name);
            }
            all[id.0] = shown;
        }
    }
    all
}

/// A path's type allows several nodes even where the author means one, so the uses have to tell.
fn used_as_sets(hir: &Program) -> HashSet<DeclarationId> {
    let (mut wholes, mut parts) = (Vec::<&Expr>::new(), Vec::new());
    for item in hir.items() {
        item.visit_statements(&mut |statement| match &statement.kind {
            StatementKind::Forall { over, .. } | StatementKind::Unique { over: Some(over), .. } => {
                wholes.push(&over.set);
            }
            StatementKind::Unique { key, .. } => wholes.push(key),
            _ => {}
        });
        item.visit_expressions(&mut |expr| match &expr.kind {
            ExprKind::For { over, .. } => wholes.push(&over.set),
            ExprKind::In { set, .. } => wholes.push(set),
            ExprKind::Call { function, arguments, .. } if expr.dialect == Dialect::Rules => {
                let given = arguments.iter().zip(function.parameters);
                wholes.extend(given.filter(|it| matches!(it.1.1, Kind::List(_))).map(|it| it.0));
            }
            ExprKind::Union(_) | ExprKind::Intersect(..) | ExprKind::Except(..) => {
                parts.extend(expr.operands());
            }
            _ => {}
        });
    }
    let made_up =
        wholes.iter().filter(|it| matches!(it.kind, ExprKind::List(_) | ExprKind::Path(_)));
    parts.extend(made_up.flat_map(|it| it.operands()));
    let name = |it: &Expr| if let ExprKind::Name(id) = it.kind { Some(id) } else { None };
    // What only takes part in a set may well be one thing, unless its name is a plural.
    let is_plural =
        |id: &DeclarationId| hir[*id].name.text.ends_with('s') && hir[*id].ty.count.may_repeat();
    let parts = parts.into_iter().filter_map(name).filter(is_plural);
    wholes.into_iter().filter_map(name).chain(parts).collect()
}

impl English<'_> {
    /// The declaration whose name stands at `span`.
    pub(in crate::review) fn declared_at(&self, span: Span) -> Option<DeclarationId> {
        self.names.ids.get(&span).copied()
    }

    pub(super) fn spelt(&self, id: DeclarationId) -> &str {
        &self.names.words[id.0]
    }

    pub(super) fn name(&self, id: DeclarationId) -> Phrase {
        Phrase::marked(Mark::Name(self.hir[id].name.span), self.spelt(id))
    }

    /// With `the`, where that makes English.
    pub(super) fn named(&self, id: DeclarationId) -> Noun {
        let words = self.spelt(id);
        let is_unit = spelling::looks_plural(words)
            && self.hir[id].ty.kind != Kind::Nodes
            && !self.is_set(id);
        let is_numbered = words.ends_with(|it: char| it.is_ascii_digit());
        let takes_article = spelling::is_noun(words) && !is_unit && !is_numbered;
        Noun::new(
            phrase![if takes_article { "the " } else { "" }, self.name(id)],
            Precedence::Tight,
        )
    }

    pub(super) fn is_set(&self, id: DeclarationId) -> bool {
        let Declaration { kind, ty, .. } = &self.hir[id];
        // An argument's kind is a list even if only `EXISTS` reads it.
        let is_list =
            matches!(ty.kind, Kind::List(_)) && !matches!(kind, DeclarationKind::Argument);
        is_list || self.names.sets.contains(&id)
    }
}
