//! Parses Java's dialect, by rewriting the little in which it differs from the regex crate's.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::Look;

use super::tree::{Anchor, Node, Tree};
use super::{Flags, PatternError, classes, rust};

const POSIX_CLASSES: [&str; 13] = [
    "Lower", "Upper", "ASCII", "Alpha", "Digit", "Alnum", "Punct", "Graph", "Print", "Blank",
    "Cntrl", "XDigit", "Space",
];

pub fn parse(pattern: &str, flags: Flags) -> Result<Tree, PatternError> {
    let mut options = ParserBuilder::new();
    options.crlf(true).dot_matches_new_line(flags.dot_matches_all).multi_line(flags.is_multi_line);
    options.case_insensitive(flags.ignores_case).ignore_whitespace(flags.ignores_spaces);
    let mut tree = rust::parse(&rewritten(pattern)?, &options)?;
    for node in &mut tree.nodes {
        if let Node::Anchor(anchor @ Anchor::Plain(Look::End)) = node {
            *anchor = Anchor::LastLineEnd;
        }
    }
    Ok(tree)
}

fn rewritten(pattern: &str) -> Result<String, PatternError> {
    let (mut out, mut chars) = (String::new(), pattern.chars());
    let mut depth = 0_usize;
    while let Some(character) = chars.next() {
        match character {
            '\\' => {
                let letter = chars.next().ok_or(PatternError::TrailingBackslash)?;
                let (escape, rest) = escape(letter, chars.as_str());
                out += &escape;
                chars = rest.chars();
                continue;
            }
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            // The regex crate would read it as a repeat of a repeat.
            '*' | '+' | '?' | '}' if depth == 0 && chars.as_str().starts_with('+') => {
                return Err(PatternError::Possessive);
            }
            _ => {}
        }
        out.push(character);
    }
    Ok(out)
}

/// The escape that starts with `letter` and may go on in `rest`, and what follows it.
fn escape(letter: char, rest: &str) -> (String, &str) {
    let negation = if letter.is_ascii_uppercase() { "^" } else { "" };
    let posix = |name: &str| format!("[[:{negation}{}:]]", name.to_ascii_lowercase());
    if letter == 'Q' {
        let (quoted, rest) = rest.split_once(r"\E").unwrap_or((rest, ""));
        return (regex_syntax::escape(quoted), rest);
    }
    let braced = rest.strip_prefix('{').and_then(|it| it.split_once('}'));
    if let Some((name, rest)) = braced.filter(|_| matches!(letter, 'p' | 'P' | 'x')) {
        let block = name.strip_prefix("In").and_then(classes::block);
        let escape = match block.as_ref().and_then(|it| it.ranges().first()) {
            Some(range) => format!("[{negation}{}-{}]", range.start(), range.end()),
            None if POSIX_CLASSES.contains(&name) => posix(name),
            None => format!("\\{letter}{{{name}}}"),
        };
        return (escape, rest);
    }
    let escape = match letter {
        'd' | 'D' => posix("digit"),
        'w' | 'W' => posix("word"),
        's' | 'S' => posix("space"),
        'h' | 'H' => format!(r"[{negation}\t\p{{Zs}}]"),
        'Z' => "(?-m:$)".to_owned(),
        'z' => "(?!(?s:.))".to_owned(),
        _ if letter.is_ascii_alphanumeric() => format!("\\{letter}"),
        _ => format!("\\x{{{:X}}}", u32::from(letter)),
    };
    (escape, rest)
}
