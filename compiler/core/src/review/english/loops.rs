//! What a `FORALL` or a `FOR` passes over.

use super::noun::{Need, Noun, Precedence, after};
use super::paths::Focus;
use super::{English, spelling, steps};
use crate::hir::{Expr, ExprKind, Over};
use crate::review::{Mark, Phrase};

impl English<'_> {
    /// To follow `each`: `stop among the stops for which …`.
    pub(super) fn range(&self, over: &Over) -> Phrase {
        self.filtered_by(over, self.item_among(over, self.all(&over.set)))
    }

    /// Likewise, with the room that a heading has to say what the item is.
    pub(super) fn heading(&self, over: &Over) -> Phrase {
        if !steps::is_plural(&over.set, true) {
            return self.range(over);
        }
        let set = self.noun(&over.set, &Focus::Document, Need::Each);
        let Some(mut things) = after(&set.phrase, "each ") else {
            return self.filtered_by(over, self.item_among(over, set));
        };
        match things.0.first_mut() {
            Some((mark @ Mark::Term, words)) if words == self.spelt(over.item) => {
                *mark = Mark::Name(self.hir[over.item].name.span);
            }
            _ => things = phrase![self.name(over.item), ", meaning each ", things],
        }
        self.filtered_by(over, things)
    }

    fn item_among(&self, over: &Over, set: Noun) -> Phrase {
        let loosest =
            if over.filter.is_some() { Precedence::OpenEnded } else { Precedence::Clausal };
        phrase![self.name(over.item), " ", self.among(&over.set), set.within(loosest)]
    }

    fn filtered_by(&self, over: &Over, items: Phrase) -> Phrase {
        match &over.filter {
            Some(filter) => phrase![items, " for which ", self.inline(self.condition(filter))],
            None => items,
        }
    }

    /// `among the lines`, but `in the breakdown`.
    fn among(&self, set: &Expr) -> &'static str {
        match set.kind {
            ExprKind::Name(id) if !spelling::looks_plural(self.spelt(id)) => "in ",
            _ => "among ",
        }
    }

    pub(super) fn among_all(&self, set: &Expr) -> Phrase {
        phrase![self.among(set), self.all(set).within(Precedence::OpenEnded)]
    }

    /// `value FOR item IN set`
    pub(super) fn collected(&self, value: &Expr, over: &Over) -> Noun {
        let (item, noun) = (Mark::Name(self.hir[over.item].name.span), self.one(value));
        let range = self.range(over);
        let pieces = &noun.phrase.0;
        let ends_with_item =
            pieces.iter().position(|it| it.0 == item) == pieces.len().checked_sub(1);
        let is_plain = match value.kind {
            ExprKind::Invoke { .. } => true,
            ExprKind::Call { .. } => false,
            _ => noun.precedence == Precedence::Tight,
        };
        // `the price of the book` becomes `the price of each book among …`.
        let phrase = match pieces.split_last() {
            Some((_, before)) if ends_with_item && is_plain => {
                let mut before = before.to_vec();
                if let Some((Mark::Words, words)) = before.last_mut() {
                    words.truncate(words.strip_suffix("the ").unwrap_or(words).len());
                }
                phrase![Phrase(before), "each ", range]
            }
            _ => phrase![
                "the values of ",
                noun.within(Precedence::Tight),
                ", taken for each ",
                range
            ],
        };
        Noun::new(phrase, Precedence::Clausal)
    }
}
