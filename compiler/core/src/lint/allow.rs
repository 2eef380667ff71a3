//! Comments such as `// allow(unused)` and `<!-- allow(unused) -->`, which accept a warning at one
//! place.

use std::collections::HashMap;
use std::ops::Range;

use checkxml_runtime_core::outline::watches::DoubtKind;
use roxmltree::{Node, ParsingOptions};

use super::{Input, NAMES, Warning};
use crate::diagnostic::{Diagnostic, nearest};
use crate::hir::{Block, Document, Item, Module, Program};
use crate::source::Span;
use crate::syntax;

/// The words of a comment, and the part of its file that it is about.
struct Comment {
    words: Range<usize>,
    covers: Range<usize>,
}

/// One name in a comment.
struct Allowance<'a> {
    name: &'a str,
    span: Span,
    covers: Range<usize>,
}

/// Drops the warnings that are allowed, and adds those about the comments themselves.
pub fn apply(mut warnings: Vec<Diagnostic>, input: Input<'_>) -> Vec<Diagnostic> {
    warnings.sort_by_key(|it| it.span);
    let place = |warning: &Diagnostic| warning.span.map(|it| (it.file, it.start));
    let mut is_allowed = vec![false; warnings.len()];
    let mut complaints = Vec::new();
    let starts = input.program.heads().map(|(file, _)| Span { file, start: 0, end: 0 });
    let heads: HashMap<usize, Span> = starts.map(|it| (input.origin(it).file, it)).collect();
    for Allowance { name, span, covers } in allowances(input) {
        let [first, end] = [covers.start, covers.end]
            .map(|offset| warnings.partition_point(|it| place(it) < Some((span.file, offset))));
        let named: Vec<usize> =
            (first..end).filter(|it| warnings[*it].warning == Some(name)).collect();
        named.iter().for_each(|it| is_allowed[*it] = true);
        if DoubtKind::ALL.iter().any(|it| it.as_str() == name) {
            // Only documents can tell whether it is needed.
            continue;
        }
        if !NAMES.contains(&name) {
            complaints.push(unknown(name, span));
        } else if named.is_empty()
            && let Some(head) = heads.get(&span.file)
        {
            // In a file that others use, the warning may arise with only some of them.
            let message = format!("there is no `{name}` warning here to allow");
            let next = input.worded(*head, "statement", "element");
            let help =
                format!("remove the comment, or put it directly above the {next} that it is for");
            complaints.push(Warning::NeedlessAllow.at(span, message).help(help));
        }
    }
    let kept = warnings.into_iter().zip(is_allowed).filter(|(_, is_allowed)| !is_allowed);
    let mut all = Vec::from_iter(kept.map(|(warning, _)| warning).chain(complaints));
    all.sort_by_key(|it| it.span);
    all
}

/// Gives the file and line that a doubt about a part of the rules names, unless a comment allows it.
pub fn doubt_locator(input: Input<'_>) -> impl Fn(Span, DoubtKind) -> Option<(usize, usize)> {
    let mut allowed = allowances(input);
    allowed.retain(|it| !NAMES.contains(&it.name));
    move |span, kind| {
        let Span { file, start, .. } = input.origin(span);
        let allows = |it: &Allowance<'_>| {
            it.span.file == file && it.covers.contains(&start) && it.name == kind.as_str()
        };
        (!allowed.iter().any(allows)).then(|| (file, input.sources.files[file].line_of(start)))
    }
}

fn unknown(name: &str, span: Span) -> Diagnostic {
    let help =
        match nearest(name, NAMES.iter().copied().chain(DoubtKind::ALL.map(DoubtKind::as_str))) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "a warning's name stands in brackets after the word `warning`".to_owned(),
        };
    let message = match name {
        "" => "the name of a warning is missing here".to_owned(),
        _ => format!("there is no warning called `{name}`"),
    };
    Warning::UnknownAllow.at(span, message).help(help)
}

fn allowances(input: Input<'_>) -> Vec<Allowance<'_>> {
    let mut found = Vec::new();
    for (file, source) in input.sources.files.iter().enumerate() {
        let text = source.text.as_str();
        let comments = match input.program.modules.get(file) {
            _ if !text.contains("allow(") => continue,
            Some(module) if module.is_imported => continue,
            Some(module) => in_rules(text, module, input.program),
            None => in_xml(text),
        };
        for Comment { words, covers } in comments {
            let Some(rest) = text[words.clone()].trim_start().strip_prefix("allow(") else {
                continue;
            };
            let mut offset = words.end - rest.len();
            for written in rest.split(')').next().unwrap_or_default().split(',') {
                let (name, start) =
                    (written.trim(), offset + written.len() - written.trim_start().len());
                let span = Span { file, start, end: start + name.len() };
                found.push(Allowance { name, span, covers: covers.clone() });
                offset += written.len() + 1;
            }
        }
    }
    found
}

/// After markup on the same line, a comment is for that line and the element that it follows or
/// opens. On a line of its own, it is for the next element, with all inside it.
fn in_xml(text: &str) -> Vec<Comment> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let Ok(document) = roxmltree::Document::parse_with_options(text, options) else {
        return Vec::new();
    };
    let comment = |node: Node<'_, '_>| {
        let (Range { start, end }, parent) = (node.range(), node.parent()?.range());
        let line_start = text[..start].rfind('\n').map_or(0, |it| it + 1);
        let covers = if text[line_start..start].trim().is_empty() {
            node.next_sibling_element().map_or(parent, |it| it.range())
        } else {
            let before = node.prev_sibling_element().map_or(parent, |it| it.range());
            before.start.min(line_start)..text[end..].find('\n').map_or(text.len(), |it| end + it)
        };
        Some(Comment { words: start + "<!--".len()..end - "-->".len(), covers })
    };
    let allows =
        |it: &Node<'_, '_>| it.is_comment() && it.text().is_some_and(|it| it.contains("allow("));
    document.descendants().filter(allows).filter_map(comment).collect()
}

fn in_rules(text: &str, module: &Module, program: &Program) -> Vec<Comment> {
    // A schema that is given by itself stands in the place of the rules.
    if matches!(&module.schemas[..], [Document::File(name)] if name.span.end == 0) {
        return Vec::new();
    }
    let extents = extents(module, program);
    let comment = |whole: Range<usize>| Comment {
        words: whole.end - text[whole.clone()].trim_start_matches('/').len()..whole.end,
        covers: covered(text, &whole, &extents),
    };
    syntax::comments(text).into_iter().map(comment).collect()
}

/// The statements, declarations and headings of blocks, in the order in which they start. `fmt` may
/// spread one over several lines, and a comment must then cover what it did before.
fn extents(module: &Module, program: &Program) -> Vec<Span> {
    fn add(whole: Span, blocks: Vec<&Block>, all: &mut Vec<Span>) {
        all.push(whole);
        let mut start = whole.start;
        for block in blocks {
            all.push(Span { start, end: block.span.start + 1, ..whole });
            block.statements.iter().for_each(|it| add(it.span, it.blocks(), all));
            start = block.span.end;
        }
    }
    let mut all = Vec::new();
    for item in &module.items {
        match item {
            Item::Statement(statement) => add(statement.span, statement.blocks(), &mut all),
            Item::Definition(it) => {
                add(program[it.name].name.span.to(it.body.span), vec![&it.body], &mut all)
            }
            Item::Parameter(it) => all.push(program[it.name].name.span.to(it.value.span)),
        }
    }
    all
}

/// After code, a comment is for that line and the statement or heading that it ends in. On a line of
/// its own, it is for the next line of code and the statement that starts there, block and all.
fn covered(text: &str, comment: &Range<usize>, extents: &[Span]) -> Range<usize> {
    let line_start = text[..comment.start].rfind('\n').map_or(0, |it| it + 1);
    let code_end = text[..comment.start].trim_end().len();
    if code_end > line_start {
        let started = &extents[..extents.partition_point(|it| it.start < code_end)];
        return match started.iter().rfind(|it| it.end >= code_end) {
            Some(it) => it.start.min(line_start)..it.end.max(comment.end),
            None => line_start..comment.end,
        };
    }
    let mut line = comment.end..comment.end;
    for next in text[comment.end..].split_inclusive('\n') {
        line = line.end..line.end + next.len();
        if !next.trim().is_empty() && !next.trim_start().starts_with("//") {
            break;
        }
    }
    let next = extents.get(extents.partition_point(|it| it.start < line.start));
    let end = next.filter(|it| it.start < line.end).map_or(line.end, |it| it.end);
    line.start..end.max(line.end)
}
