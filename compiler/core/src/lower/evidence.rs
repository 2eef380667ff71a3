//! What a finding will show: the operands of a condition, and the nodes that it reads first. Both
//! are noted while the condition is lowered.

use std::cmp::Reverse;

use super::Lowerer;
use crate::hir;
use crate::ir::{Evidence, Expr, Piece};
use crate::source::Span;
use crate::types::Kind;

const MOST_VALUES: usize = 40;
/// The first of these that finds a node gives the finding its place.
const MOST_READS: usize = 4;

#[derive(Default)]
pub(super) struct Noted {
    /// `None` where nothing is to be noted.
    values: Option<Vec<(Span, Expr)>>,
    reads: Option<Vec<Expr>>,
}

impl Lowerer<'_> {
    fn noting<T>(&mut self, noted: Noted, lower: impl FnOnce(&mut Self) -> T) -> (T, Noted) {
        let outer = std::mem::replace(&mut self.frame.noted, noted);
        let lowered = lower(self);
        (lowered, std::mem::replace(&mut self.frame.noted, outer))
    }

    /// Lowers what changes from item to item, and so has no one value that a finding could show.
    pub(super) fn unnoted<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.noting(Noted::default(), lower).0
    }

    pub(super) fn with_reads(&mut self, value: &hir::Expr) -> (Expr, Vec<Expr>) {
        let (lowered, noted) = self
            .noting(Noted { values: None, reads: Some(Vec::new()) }, |this| this.expression(value));
        (lowered, noted.reads.unwrap_or_default())
    }

    pub(super) fn with_evidence(
        &mut self,
        subject: Option<&hir::Expr>,
        message: Option<&hir::Message>,
        lower: impl FnOnce(&mut Self) -> Expr,
    ) -> (Expr, Evidence) {
        let has_place = self.frame.items.last() == Some(&Kind::Nodes);
        let noted = Noted { values: Some(Vec::new()), reads: (!has_place).then(Vec::new) };
        let (lowered, noted) = self.noting(noted, lower);
        let values = self.labelled(noted.values);
        self.frame.is_in_message = true;
        let subject = subject.map(|it| self.unnoted(|this| this.expression(it)));
        let message = message.map(|message| {
            let piece = |piece: &hir::Piece| match piece {
                hir::Piece::Words(words) => Piece::Words(words.clone()),
                hir::Piece::Break => Piece::Break,
                hir::Piece::Value(value) => Piece::Value(self.expression(value)),
            };
            (message.severity, message.pieces.iter().map(piece).collect())
        });
        self.frame.is_in_message = false;
        let (details, reads) = (self.loop_keys(&values), noted.reads.unwrap_or_default());
        (lowered, Evidence { values, details, reads, subject, message })
    }

    pub(super) fn with_operands(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Expr,
    ) -> (Expr, Vec<(String, Expr)>) {
        let (lowered, noted) = self.noting(Noted { values: Some(Vec::new()), reads: None }, lower);
        (lowered, self.labelled(noted.values))
    }

    /// The operands in the order of the source, each once, with their text.
    fn labelled(&self, operands: Option<Vec<(Span, Expr)>>) -> Vec<(String, Expr)> {
        let mut operands = operands.unwrap_or_default();
        operands.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
        let mut values: Vec<(String, Expr)> = Vec::new();
        for (span, operand) in operands {
            let source = self.quoted(span);
            if values.iter().all(|(known, _)| *known != source) {
                values.push((source, operand));
            }
        }
        values
    }

    /// Lowers an expression whose value a finding shows, unless the source shows it already.
    pub(super) fn operand(&mut self, source: &hir::Expr) -> Expr {
        let lowered = self.expression(source);
        if !source.is_literal() {
            self.note_value(source.span, &lowered);
        }
        lowered
    }

    pub(super) fn note_value(&mut self, span: Span, value: &Expr) {
        if let Some(values) = &mut self.frame.noted.values
            && values.len() < MOST_VALUES
            && values.last().is_none_or(|(last, _)| *last != span)
        {
            values.push((span, value.clone()));
        }
    }

    /// Notes that `value` is read. If it is not nodes itself, it was worked out from the nodes `further`.
    pub(super) fn note_reads(&mut self, value: &Expr, kind: Kind, further: Vec<Expr>) {
        let Some(reads) = self.frame.noted.reads.as_mut().filter(|it| it.len() < MOST_READS) else {
            return;
        };
        if kind.item() == Kind::Nodes || (kind == Kind::Any && further.is_empty()) {
            reads.push(value.clone().first_hit(false));
        } else {
            reads.extend(further.into_iter().take(MOST_READS - reads.len()));
        }
    }

    /// Lowers a path, with the nodes that it reads first. They come before those of the names in
    /// it, and those names are no operands.
    pub(super) fn reading_first(
        &mut self,
        kind: Kind,
        lower: impl FnOnce(&mut Self) -> (Expr, Vec<Expr>),
    ) -> Expr {
        let (earlier, values) =
            (self.frame.noted.reads.as_ref().map_or(0, Vec::len), self.frame.noted.values.take());
        let (lowered, first) = lower(self);
        self.frame.noted.values = values;
        let inner = self.frame.noted.reads.as_mut().map(|reads| reads.split_off(earlier));
        self.note_reads(&lowered, kind, first);
        if let Some(reads) = &mut self.frame.noted.reads {
            reads.extend(inner.into_iter().flatten());
            reads.truncate(MOST_READS);
        }
        lowered
    }
}
