//! From the text of a rule file to its syntax tree. Parsing always gives a tree, and errors beside
//! it, so that later stages can find their mistakes in the same run.

mod expressions;
mod format;
mod mistakes;
mod statements;
pub mod tree;
pub mod xpath;

use pest::Parser;

use crate::diagnostic::Diagnostic;
use crate::source::Span;
pub use format::format;
use tree::{Item, Word};

mod grammar {
    #![allow(clippy::upper_case_acronyms, reason = "a keyword's rule is spelt like the keyword")]

    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/chk.pest"]
    pub struct Grammar;
}

use grammar::{Grammar, Rule};

type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// How deep blocks, brackets and operators may nest, in rules and in paths.
pub const MAX_NESTING: usize = 200;

pub fn parse(file: usize, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Vec<Item> {
    build(file, text, program(text), diagnostics)
}

/// The grammar accepts every text, so pest can only fail by running out of stack.
fn program(text: &str) -> Option<Pair<'_>> {
    Grammar::parse(Rule::program, text).ok()?.next()
}

fn build<'t>(
    file: usize,
    text: &'t str,
    program: Option<Pair<'t>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Item> {
    let mut builder = Builder { file, text, diagnostics, depth: 0, too_deep: false };
    let Some(program) = program else {
        builder.diagnostics.push(too_deep(Span { file, start: 0, end: 0 }));
        return Vec::new();
    };
    builder.report_mistakes(&program);
    program.into_inner().filter_map(|pair| builder.item(pair)).collect()
}

/// Where the comments of a rule file stand, without their line ends.
pub fn comments(text: &str) -> Vec<std::ops::Range<usize>> {
    let pairs = program(text).into_iter().flat_map(|it| it.into_inner().flatten());
    let may_hold_slashes = |pair: &Pair<'_>| {
        use Rule::{inline_schema, path, text, words, xml};
        matches!(pair.as_rule(), text | words | path | xml | inline_schema)
    };
    let literals =
        pairs.filter(may_hold_slashes).map(|it| it.as_span().start()..it.as_span().end());
    let (mut comments, mut start) = (Vec::new(), 0);
    for literal in literals.chain(std::iter::once(text.len()..text.len())) {
        while let Some(found) = text.get(start..literal.start).and_then(|gap| gap.find("//")) {
            let comment = start + found;
            start = text[comment..].find('\n').map_or(text.len(), |end| comment + end);
            comments.push(comment..start);
        }
        start = start.max(literal.end);
    }
    comments
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this is nested too deeply: the limit is {MAX_NESTING} levels"))
        .help("give the inner parts names of their own")
}

pub fn is_keyword(word: &str) -> bool {
    Grammar::parse(Rule::reserved, word).is_ok_and(|pairs| pairs.as_str() == word)
}

struct Builder<'t, 'd> {
    file: usize,
    text: &'t str,
    diagnostics: &'d mut Vec<Diagnostic>,
    depth: usize,
    too_deep: bool,
}

/// The children of a pair, taken from the front.
struct Parts<'t>(pest::iterators::Pairs<'t, Rule>);

impl<'t> Parts<'t> {
    fn of(pair: Pair<'t>) -> Self {
        Self(pair.into_inner())
    }

    /// The next child, if it is a `rule`.
    fn take(&mut self, rule: Rule) -> Option<Pair<'t>> {
        self.0.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| self.0.next())
    }

    fn next(&mut self) -> Option<Pair<'t>> {
        self.0.next()
    }

    /// The child after the next one, which is punctuation.
    fn second(&mut self) -> Option<Pair<'t>> {
        self.0.nth(1)
    }
}

impl<'t> Builder<'t, '_> {
    fn span(&self, pair: &Pair<'t>) -> Span {
        Span { file: self.file, start: pair.as_span().start(), end: pair.as_span().end() }
    }

    /// Like [`Self::span`], but without the space and comments that pest skipped at the end.
    fn tight_span(&self, pair: &Pair<'t>) -> Span {
        fn end(pair: &Pair<'_>, levels: usize) -> Option<usize> {
            let mut children = pair.clone().into_inner().rev().peekable();
            if children.peek().is_none() || pair.as_rule() == Rule::message || levels == 0 {
                return Some(pair.as_span().end()).filter(|_| !pair.as_str().is_empty());
            }
            children.find_map(|child| end(&child, levels - 1))
        }
        let span = self.span(pair);
        Span { end: end(pair, 16).unwrap_or(span.start), ..span }
    }

    fn word(&self, pair: Option<Pair<'t>>) -> Word {
        let Some(pair) = pair else { return Word::default() };
        let text = match pair.as_rule() {
            Rule::text => unescaped(&pair.as_str()[1..pair.as_str().len() - 1]),
            Rule::curly_text | Rule::open_text => String::new(),
            _ => pair.as_str().to_owned(),
        };
        Word { text, span: self.span(&pair) }
    }

    /// Builds one level deeper, unless that is past the limit.
    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= MAX_NESTING {
            if !std::mem::replace(&mut self.too_deep, true) {
                self.diagnostics.push(too_deep(Span { end: span.start, ..span }));
            }
            return None;
        }
        self.depth += 1;
        let built = build(self);
        self.depth -= 1;
        Some(built)
    }
}

/// `\"` and `\\` are the only escapes; any other backslash stands for itself.
fn unescaped(text: &str) -> String {
    let mut characters = text.chars().peekable();
    std::iter::from_fn(|| match characters.next()? {
        '\\' => Some(characters.next_if(|next| matches!(next, '"' | '\\')).unwrap_or('\\')),
        other => Some(other),
    })
    .collect()
}
