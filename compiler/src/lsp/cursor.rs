//! What is being typed. Half a line parses badly, so the text before the cursor is scanned for what
//! is still open, and completion works on a copy in which all that is closed.

use super::lookup::documents;
use super::positions::touches;
use checkxml_core::hir::{Document, Module};
use checkxml_core::syntax::xpath::is_in_xml_name;
use checkxml_core::syntax::{parse, tree};

/// Stands for the unfinished word.
const PLACEHOLDER: &str = "_";

pub struct Cursor<'t> {
    /// The text before the unfinished word.
    pub before: &'t str,
    /// The text after the word.
    after: &'t str,
    /// What would close each open bracket, path and message, the innermost last.
    open: Vec<char>,
}

impl<'t> Cursor<'t> {
    /// `None` in a comment, a text or XML, where there is nothing to complete.
    pub fn new(text: &'t str, offset: usize, module: &Module) -> Option<Self> {
        let xml_ends = documents(module).filter_map(|it| match it {
            Document::Inline(span) if span.start < offset => Some(span.end),
            _ => None,
        });
        let start = xml_ends.max().unwrap_or(0);
        let open = still_open(text.get(start..offset)?)?;
        let in_path = open.contains(&'#');
        let (before, after) = text.split_at_checked(offset)?;
        let is_id = wants_rule_id(before.trim_end_matches(is_in_xml_name));
        let is_in_word = |it: char| match it {
            '-' => in_path || is_id,
            ':' => in_path,
            _ => is_in_xml_name(it),
        };
        let word = before.trim_end_matches(is_in_word).len();
        let word = word + before[word..].rfind("::").map_or(0, |axis| axis + 2);
        Some(Self { before: &before[..word], after: after.trim_start_matches(is_in_word), open })
    }

    pub fn is_in_path(&self) -> bool {
        self.open.contains(&'#')
    }

    pub fn wants_rule_id(&self) -> bool {
        wants_rule_id(self.before)
    }

    /// The text with a whole word at the cursor. Outside a path, brackets are only closed if the
    /// text that follows does not close them.
    pub fn mended(&self) -> String {
        let path = self.open.iter().position(|it| *it == '#').unwrap_or(self.open.len());
        let closed = |open: &[char]| open.iter().rev().collect::<String>();
        let (outside, inside) = self.open.split_at(path);
        let head = format!("{}{PLACEHOLDER}{}", self.before, closed(inside));
        let rest = self.after_path();
        let kept = format!("{head}{rest}");
        if self.is_understood(&kept) {
            return kept;
        }
        format!("{head}{}{}", closed(outside), rest.find('\n').map_or("", |end| &rest[end..]))
    }

    /// An odd `#` on the rest of the line closes the path that is being typed.
    fn after_path(&self) -> &'t str {
        let line = self.after.split('\n').next().unwrap_or_default();
        match self.after.split_once('#') {
            Some((_, rest)) if self.is_in_path() && line.matches('#').count() % 2 == 1 => rest,
            _ => self.after,
        }
    }

    fn is_understood(&self, text: &str) -> bool {
        let (offset, mut is_valid) = (self.before.len() + PLACEHOLDER.len(), false);
        // The innermost expression at the cursor is visited last.
        let mut note = |it: &tree::Expr| {
            if touches(it.span, offset) {
                is_valid = !matches!(it.kind, tree::ExprKind::Invalid);
            }
        };
        parse(0, text, &mut Vec::new()).iter().for_each(|item| item.visit(&mut note));
        is_valid
    }
}

/// Whether the text ends in the list of a `FAILS` or a `PHASE`, before an id.
fn wants_rule_id(before: &str) -> bool {
    let mut before = before.trim_end();
    while let Some(list) = before.strip_suffix(',') {
        before = list.trim_end().trim_end_matches(is_in_xml_name).trim_end();
    }
    let phase = before.strip_suffix('=').map(|it| it.trim_end().trim_end_matches(is_in_xml_name));
    before.ends_with("FAILS") || phase.is_some_and(|it| it.trim_end().ends_with("PHASE"))
}

/// Whether `text` is what follows the first `#` of `f##2`.
fn is_arity(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()))
}

/// Blocks are left out, since the parser reads an unclosed one well enough.
fn still_open(mut text: &str) -> Option<Vec<char>> {
    let (mut open, mut expects_message) = (Vec::new(), false);
    while let Some(character) = text.chars().next() {
        let (here, inner) = (text, open.last().copied());
        text = &text[character.len_utf8()..];
        let in_path = open.contains(&'#');
        match character {
            '\\' if inner == Some('"') => text = text.strip_prefix(['"', '\\']).unwrap_or(text),
            '{' if inner == Some('"') => match text.strip_prefix('{') {
                Some(rest) => text = rest,
                None => open.push('}'),
            },
            // Another text of the same message may follow.
            '"' if inner == Some('"') => {
                open.pop();
                expects_message = text.trim_start().starts_with('"');
            }
            _ if inner == Some(character) => drop(open.pop()),
            _ if inner == Some('"') => {}
            '"' | '\'' if in_path => text = text.split_once(character)?.1,
            '#' if in_path && is_arity(text) => text = &text[1..],
            '#' if in_path => while open.pop().is_some_and(|it| it != '#') {},
            '#' => open.push('#'),
            '(' => open.push(')'),
            '[' => open.push(']'),
            _ if in_path => {}
            '/' if text.starts_with('/') => text = text.split_once('\n')?.1,
            '"' if std::mem::take(&mut expects_message) => open.push('"'),
            '"' => text = after_text(text)?,
            '{' | '}' => open.clear(),
            _ => expects_message |= here.starts_with("OTHERWISE"),
        }
    }
    (open.last() != Some(&'"')).then_some(open)
}

fn after_text(text: &str) -> Option<&str> {
    let mut characters = text.chars();
    loop {
        match characters.next()? {
            '"' => return Some(characters.as_str()),
            '\\' => drop(characters.next()),
            _ => {}
        }
    }
}
