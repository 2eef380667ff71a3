//! RELAX NG's compact syntax, translated to the XML syntax as its specification defines it.

mod annotations;
mod declarations;
mod error;
mod escapes;
mod output;
mod patterns;

use std::path::Path;

use checkxml_runtime_core::base::stack::with_big_stack;
use checkxml_runtime_core::document::language::Language;
use pest::Parser;

use self::declarations::Declarations;
pub use self::error::SyntaxError;
use self::error::{Cause, Parsed};
use self::escapes::Unescaped;
use self::grammar::{Grammar, Rule};
use self::output::Output;
pub use self::output::{Origins, Xml};
use super::tag::RELAX_NG;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "schema/rng/compact/compact.pest"]
    pub struct Grammar;
}

type Pair<'t> = pest::iterators::Pair<'t, Rule>;

/// How deep brackets of any kind may nest. Each makes up to four levels of XML.
const MAX_NESTING: usize = 200;

pub struct Translation {
    /// The schema, without its annotations.
    pub schema: Xml,
    /// One element that holds all of the annotation elements.
    pub annotations: Xml,
}

/// Whether a file of a RELAX NG schema is in the compact syntax.
pub fn is_compact(path: &Path, text: &str) -> bool {
    !text.trim_start_matches('\u{FEFF}').trim_start().starts_with('<')
        && Language::of(path, text) != Some(Language::Rng)
}

/// Every line of `text` ends in a line feed, as in a [`crate::source::SourceFile`].
pub fn translate(text: &str) -> Result<Translation, SyntaxError> {
    let unescaped = Unescaped::new(text)?;
    with_big_stack(|| translation(&unescaped))
        .map_err(|error| SyntaxError { offset: unescaped.source_offset(error.offset), ..error })
}

fn translation(source: &Unescaped) -> Parsed<Translation> {
    let pairs = Grammar::parse(Rule::schema, &source.text)
        .map_err(|error| SyntaxError::unexpected(&error, &source.text))?;
    let (mut declarations, mut body) = (Declarations::default(), Vec::new());
    for pair in pairs {
        match pair.as_rule() {
            Rule::namespace | Rule::default_namespace | Rule::datatypes => {
                declarations.add(pair)?
            }
            _ => body.push(pair),
        }
    }
    let prefixes = declarations.prefixes();
    let mut translator = Translator {
        schema: Output::new([&prefixes[..], &[("xmlns".into(), RELAX_NG.into())]].concat()),
        annotations: Output::new(prefixes),
        declarations,
        names_attribute: false,
        depth: 0,
    };
    translator.annotations.open("annotations", 0..0);
    match body.first().filter(|it| it.as_rule() == Rule::pattern) {
        Some(pattern) => translator.pattern(pattern.clone())?,
        None => {
            translator.schema.open("grammar", 0..0);
            body.into_iter().try_for_each(|it| translator.node(it))?;
            translator.schema.close();
        }
    }
    translator.annotations.close();
    let Translator { schema, annotations, .. } = translator;
    Ok(Translation { schema: schema.finish(source), annotations: annotations.finish(source) })
}

struct Translator {
    declarations: Declarations,
    schema: Output,
    annotations: Output,
    /// Whether the last name class is that of an attribute.
    names_attribute: bool,
    depth: usize,
}

impl Translator {
    /// Runs `work` on the inside of `pair`, one level deeper.
    fn nested(
        &mut self,
        pair: &Pair<'_>,
        work: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        if self.depth >= MAX_NESTING {
            return Err(Cause::TooDeep.at(pair));
        }
        self.depth += 1;
        work(self)?;
        self.depth -= 1;
        Ok(())
    }
}

fn child<'t>(pair: &Pair<'t>, rule: Rule) -> Option<Pair<'t>> {
    children(pair, rule).next()
}

fn children<'t>(pair: &Pair<'t>, rule: Rule) -> impl Iterator<Item = Pair<'t>> + use<'t> {
    pair.clone().into_inner().filter(move |it| it.as_rule() == rule)
}

fn range(pair: &Pair<'_>) -> std::ops::Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

/// A name without the `\` that lets it be a keyword.
fn unquoted<'t>(name: &Pair<'t>) -> &'t str {
    name.as_str().trim_start_matches('\\')
}

/// The text of a literal.
fn literal(pair: &Pair<'_>) -> Parsed<String> {
    let mut text = String::new();
    for segment in pair.clone().into_inner() {
        let quotes = match segment.as_rule() {
            Rule::long => 3,
            Rule::short => 1,
            _ => return Err(Cause::UnclosedLiteral.at(&segment)),
        };
        let written = segment.as_str();
        text += &written[quotes..written.len() - quotes].replace(escapes::LINE_END, "\n");
    }
    Ok(text)
}

/// The text of the literal in `pair`, if it has one.
fn literal_in(pair: &Pair<'_>) -> Parsed<Option<String>> {
    child(pair, Rule::literal).as_ref().map(literal).transpose()
}
