//! Hover: what the thing under the cursor is, its type, and its English wording.

use checkxml_runtime_core::document::Axis;
use gen_lsp_types::{Hover, MarkupContent, MarkupKind};

use super::cursor::Cursor;
use super::keywords::KEYWORDS;
use super::lookup::{expression_at, heading, name_at, rules_at, set_of, statements};
use super::positions::{range, touches};
use checkxml_core::catalogue;
use checkxml_core::driver::Analysis;
use checkxml_core::hir::{DeclarationKind, Dialect, Expr, ExprKind, NodeTest};
use checkxml_core::review::{English, Mark, Phrase, Sentence, markdown};
use checkxml_core::source::{QUOTED, Span};
use checkxml_core::types::{Cardinality, Item, Type};

/// A place, and paragraphs of Markdown about it.
type Remarks = (Span, Vec<String>);

pub fn at(analysis: &Analysis, offset: usize) -> Option<Hover> {
    let (span, paragraphs) =
        [rule, name, expression, keyword].iter().find_map(|it| it(analysis, offset))?;
    let range = range(analysis.sources.files.first()?, span.start..span.end);
    Some(Hover { contents: markup(paragraphs)?.into(), range: Some(range) })
}

fn rule(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let (span, mut rules) = rules_at(&analysis.hir, offset)?;
    rules.next().map(|it| (span, vec![code(&it.id.text), words(&it.requirement.text)]))
}

fn name(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let hir = &analysis.hir;
    let (span, id) = name_at(hir, offset)?;
    let meaning = match hir[id].kind {
        DeclarationKind::Item => {
            let set = analysis.sources.clipped(set_of(hir, id)?.span, QUOTED);
            format!("Each item of {} in turn.", code(&set))
        }
        DeclarationKind::Argument => {
            let mut definitions = hir.declarations.iter().filter_map(|it| it.definition());
            let of = definitions.find(|it| it.parameters.contains(&id))?;
            format!("What {} is given.", code(&hir[of.name].name.text))
        }
        _ => prose(&English::new(analysis).declaration(id)),
    };
    Some((span, vec![format!("{}: {}", code(&heading(hir, &hir[id])), typed(hir[id].ty)), meaning]))
}

fn expression(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let expr = expression_at(&analysis.hir, offset)?;
    let mut paragraphs = Vec::from_iter(step(expr, offset));
    if !matches!(expr.kind, ExprKind::Invalid(_)) {
        paragraphs.push(prose(&English::new(analysis).expression(expr)));
        paragraphs.push(format!("This is {}.", typed(expr.ty)));
    }
    // By its spelling, since `not()`, `lines()` and a faulty call are no calls in the typed tree.
    if let Some((name, _)) = analysis.sources.text(expr.span).split_once('(')
        && offset <= expr.span.start + name.len()
    {
        let local = name.rsplit([':', '}']).next().unwrap_or(name).trim();
        paragraphs.extend(forms(local, expr.dialect != Dialect::Rules));
    }
    Some((expr.span, paragraphs))
}

/// The name that the step at `offset` asks for, with its namespace.
fn step(expr: &Expr, offset: usize) -> Option<String> {
    let ExprKind::Steps(_, steps) = &expr.kind else { return None };
    let step = steps.iter().rfind(|it| touches(it.span, offset) && it.axis != Axis::Namespace)?;
    let NodeTest::Name(name) = &step.test else { return None };
    let node = if step.axis == Axis::Attribute { "attribute" } else { "element" };
    let node = match &name.local {
        Some(local) => format!("The {node} {}", code(local)),
        None => format!("Any {node}"),
    };
    Some(match name.namespace.as_deref() {
        Some("") => format!("{node} in no namespace."),
        Some(uri) => format!("{node} in the namespace {}.", code(uri)),
        None => format!("{node} in any namespace."),
    })
}

fn keyword(analysis: &Analysis, offset: usize) -> Option<Remarks> {
    let text = &analysis.sources.files.first()?.text;
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    let start = text.get(..offset)?.trim_end_matches(is_in_word).len();
    let word = text[start..].split(|it| !is_in_word(it)).next()?;
    let (_, meaning) = KEYWORDS.iter().find(|(keyword, _)| *keyword == word)?;
    // This leaves out a word in a comment or a text.
    Cursor::new(text, offset, analysis.hir.modules.first()?)?;
    let statement = statements(&analysis.hir).into_iter().find(|it| it.span.start == start);
    let wording = statement.map(|it| prose(&English::new(analysis).statement(it)));
    let paragraphs = vec![wording.unwrap_or_default(), meaning.to_string()];
    Some((Span { file: 0, start, end: start + word.len() }, paragraphs))
}

/// Each way to call the built-in function `name`, and what it gives.
pub fn forms(name: &str, in_path: bool) -> Vec<String> {
    let forms = functions(in_path).into_iter().filter(|it| it.name == name);
    forms.map(|it| format!("`{}`: {}", it.heading(), it.wording.replace(['{', '}'], "`"))).collect()
}

pub fn functions(in_path: bool) -> Vec<&'static catalogue::Function> {
    match in_path {
        true => catalogue::path_functions().collect(),
        false => catalogue::functions().iter().collect(),
    }
}

/// What the items are, and how many.
pub fn typed(ty: Type) -> String {
    let noun = match ty.item {
        // The kind may still say what is asked of it, as for a definition's parameter.
        Item::Any if ty.count == Cardinality::Any => return ty.kind.to_string(),
        Item::Nothing | Item::Other | Item::Any => "value",
        Item::Node => "node",
        Item::Untyped | Item::Text => "text",
        Item::Integer => "whole number",
        Item::Number => "number",
        Item::Truth => "truth value",
        Item::Date => "date",
        Item::Time => "time",
        Item::Duration => "duration",
    };
    match ty.count {
        Cardinality::Zero => "nothing".to_owned(),
        Cardinality::One => format!("a {noun}"),
        Cardinality::AtMostOne => format!("a {noun} or nothing"),
        Cardinality::AtLeastOne => format!("one or more {noun}s"),
        Cardinality::Any => format!("zero or more {noun}s"),
    }
}

/// `None` if all the paragraphs are empty.
pub fn markup(mut paragraphs: Vec<String>) -> Option<MarkupContent> {
    paragraphs.retain(|it| !it.is_empty());
    let value = paragraphs.join("\n\n");
    (!value.is_empty()).then_some(MarkupContent { kind: MarkupKind::Markdown, value })
}

fn prose(sentences: &[Sentence]) -> String {
    match sentences {
        [only] if only.children.is_empty() => markdown::line(&only.phrase),
        _ => markdown::list(sentences),
    }
}

pub fn words(text: &str) -> String {
    markdown::line(&Phrase::marked(Mark::Words, text))
}

fn code(text: &str) -> String {
    markdown::line(&Phrase::marked(Mark::Code, text))
}
