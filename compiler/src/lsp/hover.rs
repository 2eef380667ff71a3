//! Hover: what the thing under the cursor is, what kind of value it gives, and its English wording.

use serde_json::{Value, json};

use super::cursor::Cursor;
use super::declarations::{Declaration, Meaning, expressions_at, main_items, named_at};
use super::definition::prefix_at;
use super::keywords::KEYWORDS;
use super::positions::{range, touches};
use crate::analysis::Analysis;
use crate::catalogue::{self, Function};
use crate::review::{English, Mark, Phrase, Sentence, markdown};
use crate::source::Span;
use crate::syntax::tree::ExprKind;

/// A place, and paragraphs of Markdown about it.
type Remarks = (Span, Vec<String>);

pub fn at(analysis: &Analysis, offset: usize) -> Option<Value> {
    let (span, mut paragraphs) = name(analysis, offset)
        .or_else(|| prefix(analysis, offset))
        .or_else(|| expression(analysis, offset))
        .or_else(|| keyword(analysis, offset))?;
    paragraphs.retain(|it| !it.is_empty());
    let contents = json!({ "kind": "markdown", "value": paragraphs.join("\n\n") });
    let range = range(analysis.sources.files.first()?, span.start..span.end);
    (!paragraphs.is_empty()).then(|| json!({ "contents": contents, "range": range }))
}

fn name(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let (word, declared) = named_at(analysis, offset)?;
    let (declared, english) = (declared.first()?, English::new(analysis));
    let around = expressions_at(main_items(analysis), offset);
    let call = around
        .into_iter()
        .rfind(|it| matches!(&it.kind, ExprKind::Call { function, .. } if function.span == word));
    let kind = analysis.facts.kinds.get(&call.map_or(word, |it| it.span)).copied();
    let heading = match (code(&declared.heading(analysis)), kind.or(declared.kind(analysis))) {
        (heading, Some(kind)) => format!("{heading}: {kind}"),
        (heading, None) => heading,
    };
    let meaning = match declared.meaning {
        Meaning::Item(over) => {
            format!("Each item of {} in turn.", code(&analysis.sources.clipped(over.set.span, 200)))
        }
        Meaning::Argument(of) => format!("What {} is given.", code(&of.name.text)),
        Meaning::Rule { requirement, .. } => words(&requirement.text),
        _ => {
            let id = analysis.hir.declared().find(|it| it.1.name.span == declared.name.span);
            id.map(|it| prose(&english.declaration(it.0))).unwrap_or_default()
        }
    };
    Some((word, vec![heading, meaning]))
}

fn prefix(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let (prefix, uri) = prefix_at(analysis, offset)?;
    let meaning = format!("{} is the namespace {}", code(&prefix.text), code(&uri.text));
    Some((Span { file: 0, start: offset, end: offset }, vec![meaning]))
}

fn expression(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let expr = expressions_at(main_items(analysis), offset).pop()?;
    let kind = analysis.facts.kinds.get(&expr.span).map(|kind| format!("This is {kind}."));
    let mut typed = None;
    for item in analysis.hir.items() {
        item.visit_expressions(&mut |it| {
            typed = typed.or((it.span == expr.bare().span).then_some(it))
        });
    }
    let wording = typed.map(|it| prose(&English::new(analysis).expression(it)));
    let mut paragraphs = vec![wording.unwrap_or_default(), kind.unwrap_or_default()];
    if let ExprKind::Call { function, .. } = &expr.kind
        && touches(function.span, offset)
    {
        let forms = catalogue::functions().iter().filter(|it| it.name == function.text);
        paragraphs.extend(forms.map(|it| format!("{}: {}", code(&it.heading()), describe(it))));
    }
    Some((expr.span, paragraphs))
}

fn keyword(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let text = &analysis.sources.files.first()?.text;
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    let start = text.get(..offset)?.trim_end_matches(is_in_word).len();
    let word = text[start..].split(|it| !is_in_word(it)).next()?;
    let (_, meaning) = KEYWORDS.iter().find(|(keyword, _)| *keyword == word)?;
    // This leaves out a word in a comment or a text.
    Cursor::new(text, offset, main_items(analysis))?;
    let mut statement = None;
    for item in &analysis.hir.modules.first()?.items {
        item.visit_statements(&mut |it| {
            statement = statement.or((it.span.start == start).then_some(it))
        });
    }
    let wording = statement.map(|it| prose(&English::new(analysis).statement(it)));
    let paragraphs = vec![wording.unwrap_or_default(), meaning.to_string()];
    Some((Span { file: 0, start, end: start + word.len() }, paragraphs))
}

/// What a built-in function gives, with the names of its parameters.
pub fn describe(function: &Function) -> String {
    function.wording.replace(['{', '}'], "`")
}

pub fn comment(analysis: &Analysis, declared: &Declaration<'_>) -> String {
    words(&declared.comment(analysis))
}

fn prose(sentences: &[Sentence]) -> String {
    match sentences {
        [only] if only.children.is_empty() => markdown::line(&only.phrase),
        _ => markdown::list(sentences),
    }
}

fn words(text: &str) -> String {
    markdown::line(&Phrase::marked(Mark::Words, text))
}

fn code(text: &str) -> String {
    markdown::line(&Phrase::marked(Mark::Code, text))
}
