//! Predicates. Their words stand in brackets right after the noun that they narrow.

use super::clause::{Clause, Predicate};
use super::noun::{Need, Noun, Precedence};
use super::paths::Focus;
use super::{English, spelling};
use crate::hir::{self, Expr, Selects};
use crate::review::Phrase;

/// The words before a noun, and after it.
pub struct Narrowing {
    pub rank: String,
    pub conditions: Phrase,
}

impl English<'_> {
    pub(super) fn narrowing(
        &self,
        predicates: &[hir::Predicate],
        is_reverse: bool,
        is_plural: bool,
    ) -> Narrowing {
        let ranked =
            predicates.iter().enumerate().find_map(|(at, it)| Some((at, rank(it, is_reverse)?)));
        let (at, rank) =
            ranked.map_or((predicates.len(), String::new()), |(at, rank)| (at, rank + " "));
        let (before, after) = (&predicates[..at], predicates.get(at + 1..).unwrap_or_default());
        // Each predicate that counts does so among those that the ones before it have kept.
        let rounds = before.chunk_by(|_, next| !next.counts()).map(|round| {
            let clause = self.all_of(round, is_reverse);
            match clause.relative().filter(|_| !is_plural) {
                Some(relative) => relative,
                None if is_plural => match clause.relative() {
                    Some(relative) => phrase!["each one ", relative],
                    None => phrase!["each one where ", self.inline(clause)],
                },
                None => phrase!["where ", self.inline(clause)],
            }
        });
        let mut parts: Vec<Phrase> =
            rounds.reduce(|all, next| phrase![all, "; and of those, ", next]).into_iter().collect();
        if !after.is_empty() {
            parts.push(phrase![
                "but only if, taken alone, ",
                self.inline(self.all_of(after, is_reverse))
            ]);
        }
        let conditions = match parts.is_empty() {
            true => Phrase::default(),
            false => phrase![" (", Phrase::listing(parts, "; "), ")"],
        };
        Narrowing { rank, conditions }
    }

    fn all_of(&self, predicates: &[hir::Predicate], is_reverse: bool) -> Clause {
        let clause = |predicate: &hir::Predicate| {
            let value = || self.noun(&predicate.test, &Focus::It, Need::One);
            let clause = match predicate.selects {
                Selects::Condition => self.clause(&predicate.test, &Focus::It),
                Selects::ByValue => {
                    let how = " (as a position if that is a number, and else as a condition)";
                    let rest = phrase!["picked by ", value().within(Precedence::Tight), how];
                    Clause::claim(Focus::It.noun(), Predicate::new("is", rest))
                }
                Selects::Nth(_) | Selects::Last | Selects::Position => Clause::claim(
                    Noun::new("its position", Precedence::Tight),
                    Predicate::new("equals", value().within(Precedence::Loose)),
                ),
            };
            let counts_back = is_reverse && predicate.counts();
            if counts_back { clause.qualified(" (counting from the nearest)") } else { clause }
        };
        Clause::all(predicates.iter().map(clause).collect())
    }

    /// `(a | b)[1]`, which counts through the whole set.
    pub(super) fn filtered(
        &self,
        of: &Expr,
        predicates: &[hir::Predicate],
        focus: &Focus,
        need: Need,
    ) -> Noun {
        let is_plural = need != Need::One && !predicates.iter().any(hir::Predicate::picks_one);
        let set = self.noun(of, focus, Need::All).within(Precedence::Tight);
        let Narrowing { rank, conditions } = self.narrowing(predicates, false, is_plural);
        let noun = if is_plural { "items" } else { "item" };
        Noun::new(
            phrase!["the ", rank, noun, conditions, " among all of ", set],
            Precedence::OpenEnded,
        )
    }
}

/// `second` for `[2]`, and `last` for `[last()]`.
fn rank(predicate: &hir::Predicate, is_reverse: bool) -> Option<String> {
    Some(match (predicate.selects, is_reverse) {
        (Selects::Nth(1), true) => "nearest".to_owned(),
        (Selects::Nth(number), true) => format!("{} nearest", spelling::ordinal(number)),
        (Selects::Nth(number), false) => spelling::ordinal(number),
        (Selects::Last, true) => "farthest".to_owned(),
        (Selects::Last, false) => "last".to_owned(),
        _ => return None,
    })
}
