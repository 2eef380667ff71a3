//! The generated parser, and the ways in which the rest calls it.

use pest::Parser as _;
use pest::iterators::Pairs;

#[derive(pest_derive::Parser)]
#[grammar = "dtd/parser/dtd.pest"]
struct Grammar;

pub type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// Where a text stops fitting a rule, and what could have come there.
pub struct Mismatch {
    pub offset: usize,
    pub expected: Vec<Rule>,
}

/// What `rule` matches at the start of `text`.
pub fn matches(rule: Rule, text: &str) -> Result<Pairs<'_, Rule>, Mismatch> {
    Grammar::parse(rule, text).map_err(|error| {
        use pest::error::{ErrorVariant, InputLocation};
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        match error.variant {
            ErrorVariant::ParsingError { positives, .. } => {
                Mismatch { offset, expected: positives }
            }
            ErrorVariant::CustomError { .. } => Mismatch { offset, expected: Vec::new() },
        }
    })
}

/// The last token that `rule` matches at the start of `text`.
pub fn token(rule: Rule, text: &str) -> Option<Pair<'_>> {
    matches(rule, text).ok()?.next_back()
}

/// The children of `pair` that are `rule`s.
pub fn children<'t>(pair: &Pair<'t>, rule: Rule) -> impl Iterator<Item = Pair<'t>> + use<'t> {
    pair.clone().into_inner().filter(move |child| child.as_rule() == rule)
}

pub fn child<'t>(pair: &Pair<'t>, rule: Rule) -> Option<Pair<'t>> {
    children(pair, rule).next()
}

/// The texts of the children of `pair` that are `rule`s.
pub fn texts(pair: &Pair<'_>, rule: Rule) -> Vec<String> {
    children(pair, rule).map(|child| child.as_str().to_owned()).collect()
}

/// The text of the first `name` in `pair`.
pub fn name<'t>(pair: &Pair<'t>) -> &'t str {
    child(pair, Rule::name).map_or("", |name| name.as_str())
}

/// A literal without its quotes, or a reference without its sign and semicolon.
pub fn inside<'t>(pair: &Pair<'t>) -> &'t str {
    let text = pair.as_str();
    &text[1..text.len() - 1]
}
