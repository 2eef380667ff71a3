//! Texts with XPath between braces, as the attributes of built elements have them.

use super::parameters::Parameters;
use super::tag::Tag;
use crate::diagnostic::Diagnostic;
use crate::import::Checked;
use crate::import::xslt::Instruction;
use crate::source::Span;

/// The instruction that gives the text of an attribute of `tag`, if it has that attribute.
pub fn of_attribute(
    tag: &Tag,
    name: &str,
    parameters: &Parameters<'_>,
) -> Checked<Option<Instruction>> {
    let written = tag.attribute(name);
    written.map(|it| of_text(&parameters.put_in(&it.text), it.span, tag)).transpose()
}

pub fn of_text(mut rest: &str, span: Span, tag: &Tag) -> Checked<Instruction> {
    let (mut parts, mut words) = (Vec::new(), String::new());
    while let Some(at) = rest.find(['{', '}']) {
        let (brace, after) = (&rest[at..=at], &rest[at + 1..]);
        words.push_str(&rest[..at]);
        if let Some(after) = after.strip_prefix(brace) {
            words.push_str(brace);
            rest = after;
            continue;
        }
        let Some(length) = expression_length(after).filter(|_| brace == "{") else {
            let error = Diagnostic::error(span, format!("this `{brace}` has no partner"));
            return Err(error.help(format!("write `{brace}{brace}` for the sign itself")));
        };
        parts.extend((!words.is_empty()).then(|| Instruction::Text(std::mem::take(&mut words))));
        if !after[..length].trim().is_empty() {
            let select = tag.query(after[..length].to_owned(), span);
            parts.push(Instruction::ValueOf { select, separator: None });
        }
        rest = &after[length + 1..];
    }
    words.push_str(rest);
    parts.extend((!words.is_empty() || parts.is_empty()).then_some(Instruction::Text(words)));
    Ok(if parts.len() == 1 {
        parts.swap_remove(0)
    } else {
        Instruction::Join { parts, separator: None }
    })
}

/// Up to the brace that ends it. XPath has braces of its own, in maps and in texts.
fn expression_length(text: &str) -> Option<usize> {
    let (mut depth, mut quote) = (0_usize, None);
    for (at, character) in text.char_indices() {
        match (quote, character) {
            (Some(open), _) => quote = Some(open).filter(|it| *it != character),
            (None, '"' | '\'') => quote = Some(character),
            (None, '{') => depth += 1,
            (None, '}') if depth == 0 => return Some(at),
            (None, '}') => depth -= 1,
            _ => {}
        }
    }
    None
}
