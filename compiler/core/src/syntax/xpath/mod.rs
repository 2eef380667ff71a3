//! From the text of a path to its syntax tree, or to its first mistake.

mod forms;
mod functions;
mod mistakes;
mod operators;
mod steps;
mod tree;
mod visit;

use pest::Parser;
pub use tree::{
    AXES, Binder, Expr, ExprKind, InlineFunction, ItemType, NodeRelation, SequenceType, Start,
    Step, Test,
};

use super::tree::Word;
use super::{MAX_NESTING, too_deep};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/xpath/xpath.pest"]
struct Grammar;

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Pairs<'t> = pest::iterators::Pairs<'t, Rule>;
type Built<T = Expr> = Result<T, Diagnostic>;

/// `text` stands at `place`.
pub fn parse(text: &str, place: Span) -> Built {
    let whole = Grammar::parse(Rule::whole, text).ok().and_then(|mut pairs| pairs.next());
    let parts = whole.ok_or_else(|| too_deep(place))?.into_inner();
    let builder = Builder { text, place };
    if let Some(mistake) = parts.clone().flatten().find_map(|pair| builder.mistake(&pair)) {
        return Err(mistake);
    }
    builder.sequence(parts, 0)
}

/// Whether `text` may have one of the spellings that XPath 1.0 lacks but that leave no trace in
/// its tree, `path`.
pub fn has_later_spelling(text: &str, path: &Expr) -> bool {
    let mut found = ["(:", "=>", "union", "$ "].iter().any(|it| text.contains(it));
    path.visit(&mut |part| {
        found |= match &part.kind {
            ExprKind::Text(value) => ["''", "\"\""].iter().any(|it| value.contains(&it[1..]) && text.contains(it)),
            ExprKind::Path { steps, .. } => steps.iter().any(|step| {
                matches!(&step.test, Test::Instruction(target) if !text.contains(&format!("{target}'")) && !text.contains(&format!("{target}\"")))
            }),
            _ => false,
        }
    });
    found
}

struct Builder<'t> {
    text: &'t str,
    place: Span,
}

impl<'t> Builder<'t> {
    /// Only for a pair that ends with a word or a bracket: others take in the space after them.
    fn span(&self, pair: &Pair<'t>) -> Span {
        let start = self.place.start + pair.as_span().start();
        Span { start, end: start + pair.as_str().len(), ..self.place }
    }

    fn word(&self, pair: &Pair<'t>) -> Word {
        Word { text: pair.as_str().to_owned(), span: self.span(pair) }
    }

    /// A child that the grammar always gives.
    fn next(&self, parts: &mut Pairs<'t>) -> Built<Pair<'t>> {
        parts.next().ok_or_else(|| Diagnostic::error(self.place, "this path is incomplete"))
    }

    /// The next depth, unless that is past the limit.
    fn deeper(&self, depth: usize) -> Built<usize> {
        match depth < MAX_NESTING {
            true => Ok(depth + 1),
            false => Err(too_deep(Span { end: self.place.start, ..self.place })),
        }
    }

    /// The expressions among `parts`, between which commas stand.
    fn expressions(&self, parts: Pairs<'t>, depth: usize) -> Built<Vec<Expr>> {
        let expressions = parts.filter(|it| it.as_rule() == Rule::expression);
        expressions.map(|it| self.expression(it, depth)).collect()
    }

    fn sequence(&self, parts: Pairs<'t>, depth: usize) -> Built {
        Ok(match <[Expr; 1]>::try_from(self.expressions(parts, depth)?) {
            Ok([only]) => only,
            Err(all) => {
                let ends = all.first().zip(all.last());
                let span = ends.map_or(self.place, |(first, last)| first.span.to(last.span));
                Expr { kind: ExprKind::Sequence(all), span }
            }
        })
    }
}

/// The next child, if it is a `rule`.
fn take<'t>(parts: &mut Pairs<'t>, rule: Rule) -> Option<Pair<'t>> {
    parts.peek().filter(|it| it.as_rule() == rule).and_then(|_| parts.next())
}

/// The text of a literal, in which a doubled quote stands for one.
fn unquoted(literal: &str) -> String {
    let (quote, text) = (&literal[..1], &literal[1..literal.len() - 1]);
    text.replace(&quote.repeat(2), quote)
}

/// For finding where a name without a prefix ends, in text that is not parsed.
pub fn is_in_xml_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-' | '.')
}
