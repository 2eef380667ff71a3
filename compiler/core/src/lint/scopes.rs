//! The loops and conditions that a statement stands in, and what they make known.

use std::collections::{HashMap, HashSet};

use super::knowledge::Knowledge;
use super::lineage::Lineage;
use super::reads::{self, Guard};
use crate::hir::ValueId;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct ScopeId(usize);

/// Shared by scopes that run at exactly the same times, such as two loops over one set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Occasion(usize);

pub struct Scope {
    parent: Option<ScopeId>,
    pub depth: usize,
    pub occasion: Occasion,
    /// Of the condition or the set.
    pub span: Span,
    pub known: Knowledge,
    guards: HashSet<Guard>,
    /// Whether a condition here or further out may test what the trace cannot see.
    is_obscure: bool,
    /// Whether it is proved never to run. What stands in it then draws no further warning.
    is_dead: bool,
}

/// How a scope is entered.
pub struct Entrance {
    /// What decides whether it is entered.
    pub id: ValueId,
    pub span: Span,
    pub known: Knowledge,
    pub is_obscure: bool,
}

#[derive(Default)]
pub struct Scopes {
    scopes: Vec<Scope>,
    occasions: HashMap<(Option<Occasion>, ValueId), Occasion>,
}

/// A long run of `ELSE IF`s is as deep as it is long, so only this many levels are looked at.
const MOST_LEVELS: usize = 64;

impl Scopes {
    pub fn enter(
        &mut self,
        parent: Option<ScopeId>,
        entrance: Entrance,
        lineage: &Lineage,
    ) -> ScopeId {
        let Entrance { id, span, known, is_obscure } = entrance;
        let outer = parent.map(|it| &self.scopes[it.0]);
        let next = Occasion(self.occasions.len());
        let occasion = *self.occasions.entry((outer.map(|it| it.occasion), id)).or_insert(next);
        let depth = outer.map_or(0, |it| it.depth + 1);
        let is_dead = known.is_impossible()
            || outer.is_some_and(|it| it.is_dead)
            || parent.is_some_and(|it| self.refuting(it, &known).is_some());
        let is_obscure =
            is_obscure || is_dead || depth >= MOST_LEVELS || outer.is_some_and(|it| it.is_obscure);
        let guards = reads::guards(&known, lineage).collect();
        self.scopes.push(Scope {
            parent,
            depth,
            occasion,
            span,
            known,
            guards,
            is_obscure,
            is_dead,
        });
        ScopeId(self.scopes.len() - 1)
    }

    /// The scope, and then those around it.
    pub fn outwards(&self, id: ScopeId) -> impl Iterator<Item = &Scope> {
        let outer = |scope: &&Scope| scope.parent.map(|it| &self.scopes[it.0]);
        std::iter::successors(Some(&self.scopes[id.0]), outer).take(MOST_LEVELS)
    }

    pub fn depth(&self, id: ScopeId) -> usize {
        self.scopes[id.0].depth
    }

    /// Whether one of `guards` may be in force.
    pub fn may_guard(&self, id: ScopeId, guards: &[Guard]) -> bool {
        self.outwards(id)
            .any(|scope| scope.is_obscure || guards.iter().any(|it| scope.guards.contains(it)))
    }

    /// The condition around `id` that leaves no room for `claim`.
    pub fn refuting(&self, id: ScopeId, claim: &Knowledge) -> Option<Span> {
        if self.scopes[id.0].is_dead {
            return None;
        }
        claim.entries().find_map(|(subject, values)| {
            let mut left = values.clone();
            self.outwards(id).find_map(|scope| {
                left = left.and(scope.known.get(subject)?);
                left.is_empty().then_some(scope.span)
            })
        })
    }
}
