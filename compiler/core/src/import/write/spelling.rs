//! How texts are spelt in the rules and in XPath.

use checkxml_runtime_core::base::characters::{is_space, starts_name};

use crate::syntax::xpath::is_in_xml_name;

/// A text of the rules.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// A backslash is doubled only where it would otherwise start an escape.
pub fn escaped(text: &str) -> String {
    let (mut result, mut characters) = (String::new(), text.chars().peekable());
    while let Some(character) = characters.next() {
        let starts_escape =
            character == '\\' && matches!(characters.peek(), None | Some('"' | '\\'));
        if character == '"' || starts_escape {
            result.push('\\');
        }
        result.push(character);
    }
    result
}

pub fn id(id: &str) -> String {
    let is_plain = id.chars().all(|it| it.is_ascii_alphanumeric() || "_.-".contains(it));
    if is_plain { id.to_owned() } else { quoted(id) }
}

/// A text in XPath. A rule file cannot hold a carriage return, as it would be read as a line end.
pub fn literal(text: &str) -> String {
    let plain = |text: &str| format!("'{}'", text.replace('\'', "''"));
    if !text.contains('\r') {
        return plain(text);
    }
    let parts = Vec::from_iter(text.split('\r').map(plain));
    format!("concat({})", parts.join(", codepoints-to-string(13), "))
}

pub fn one_line(text: &str) -> String {
    Vec::from_iter(text.split(is_space).filter(|word| !word.is_empty())).join(" ")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stretch {
    Code,
    /// A literal, or the URI of a name.
    Verbatim,
    Comment,
}

/// The parts of an XPath text. What is never closed counts as code, for the parser to refuse.
pub fn stretches(mut rest: &str) -> impl Iterator<Item = (Stretch, &str)> {
    std::iter::from_fn(move || {
        let closed = |by: char, from: usize| {
            rest[from..].find(by).map(|end| (Stretch::Verbatim, from + end + 1))
        };
        let found = match rest.chars().next()? {
            quote @ ('"' | '\'') => closed(quote, 1),
            _ if rest.starts_with("Q{") => closed('}', 2),
            _ if rest.starts_with("(:") => {
                comment_length(rest).map(|length| (Stretch::Comment, length))
            }
            _ => {
                let mut starts = rest.match_indices(['"', '\'', 'Q', '(']).map(|(at, _)| at);
                let end = starts.find(|at| {
                    ["\"", "'", "Q{", "(:"].iter().any(|it| rest[*at..].starts_with(it))
                });
                end.map(|end| (Stretch::Code, end))
            }
        };
        let (stretch, length) = found.unwrap_or((Stretch::Code, rest.len()));
        let (part, after) = rest.split_at(length);
        rest = after;
        Some((stretch, part))
    })
}

fn comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"(:" => (depth, at) = (depth + 1, at + 2),
            b":)" if depth == 1 => return Some(at + 2),
            b":)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// An XPath text on one line and without its comments, with `f#2` as a rule file spells it.
pub fn tidied(xpath: &str) -> String {
    let (mut result, mut is_apart) = (String::new(), false);
    for (stretch, part) in stretches(xpath) {
        let part =
            &*if stretch == Stretch::Code { with_doubled_hashes(part) } else { part.to_owned() };
        let words: Vec<&str> = match stretch {
            Stretch::Code => part.split(is_space).collect(),
            Stretch::Verbatim => vec![part],
            Stretch::Comment => vec!["", ""],
        };
        for (index, word) in words.into_iter().enumerate() {
            is_apart |= index > 0;
            if word.is_empty() {
                continue;
            }
            let hugs =
                result.is_empty() || result.ends_with(['(', '[']) || word.starts_with([')', ']']);
            if std::mem::take(&mut is_apart) && !hugs {
                result.push(' ');
            }
            result.push_str(word);
        }
    }
    result
}

fn with_doubled_hashes(code: &str) -> String {
    let mut pieces = code.split('#');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |done, piece| match piece.trim_start_matches(is_space) {
        arity if arity.starts_with(|it: char| it.is_ascii_digit()) && !done.ends_with('#') => {
            done + "##" + arity
        }
        _ => done + "#" + piece,
    })
}

/// A long XPath text on several lines, the further ones indented by `levels`. Lines break before
/// the words that join large parts, and never inside a predicate.
pub fn wrapped(xpath: &str, levels: usize) -> String {
    const WIDTH: usize = 84;
    const JOINTS: [&str; 12] = [
        "and ",
        "or ",
        "| ",
        "except ",
        "then ",
        "else ",
        "return ",
        "satisfies ",
        "= ",
        "+ ",
        "new-",
        "sort(",
    ];
    let (mut joints, mut at, mut predicates) = (Vec::new(), 0, 0_usize);
    for (stretch, part) in stretches(xpath) {
        for (offset, mark) in part.char_indices().filter(|_| stretch == Stretch::Code) {
            match mark {
                '[' => predicates += 1,
                ']' => predicates = predicates.saturating_sub(1),
                ' ' if predicates == 0
                    && JOINTS.iter().any(|it| part[offset + 1..].starts_with(it)) =>
                {
                    joints.push(at + offset);
                }
                _ => {}
            }
        }
        at += part.len();
    }
    let ends = joints.iter().skip(1).copied().chain([xpath.len()]);
    let (mut lines, mut start) = (Vec::new(), 0);
    for (joint, end) in joints.iter().copied().zip(ends) {
        // `= 0` is not worth a line.
        if end - start > WIDTH && xpath.len() - joint > 12 {
            lines.push(&xpath[start..joint]);
            start = joint + 1;
        }
    }
    lines.push(&xpath[start..]);
    lines.join(&format!("\n{}", "    ".repeat(levels)))
}

/// An XPath text without the parentheses around the whole of it, unless they make a sequence.
pub fn unwrapped(mut xpath: &str) -> &str {
    let is_balanced = |inner: &&str| {
        let code = stretches(inner).filter(|(stretch, _)| *stretch == Stretch::Code);
        let mut marks = code.flat_map(|(_, part)| part.chars());
        let depth = marks.try_fold(0_usize, |depth, mark| match mark {
            '(' | '[' | '{' => Some(depth + 1),
            ')' | ']' | '}' => depth.checked_sub(1),
            ',' if depth == 0 => None,
            _ => Some(depth),
        });
        depth.is_some() && !inner.is_empty()
    };
    while let Some(inner) =
        xpath.strip_prefix('(').and_then(|it| it.strip_suffix(')')).filter(is_balanced)
    {
        xpath = inner;
    }
    xpath
}

/// An XPath text that can stand beside any operator.
pub fn operand(xpath: &str) -> String {
    let rest = xpath.trim_start_matches(|it| is_in_xml_name(it) || "$@:".contains(it));
    let is_one_group = || {
        let code = stretches(rest).filter(|(stretch, _)| *stretch == Stretch::Code);
        let mut depth = 0;
        let mut closings = code.flat_map(|(_, part)| part.chars()).filter(|mark| {
            depth += i32::from(*mark == '(') - i32::from(*mark == ')');
            depth == 0
        });
        rest.starts_with('(') && rest.ends_with(')') && closings.nth(1).is_none()
    };
    let is_plain =
        !xpath.starts_with('-') && !xpath.starts_with("if(") && (rest.is_empty() || is_one_group());
    if is_plain { xpath.to_owned() } else { format!("({xpath})") }
}

/// The prefixes of the names in an XPath text.
pub fn prefixes(xpath: &str) -> impl Iterator<Item = &str> {
    let code = stretches(xpath).filter(|(stretch, _)| *stretch == Stretch::Code);
    code.flat_map(|(_, part)| {
        part.match_indices(':').filter_map(|(at, _)| {
            let word = part[..at].rsplit(|it| !is_in_xml_name(it)).next()?;
            let prefix = word.trim_start_matches(|it: char| !it.is_alphabetic() && it != '_');
            // The `:` of a map's entry is followed by no name.
            let is_name =
                part[at + 1..].starts_with(|it: char| starts_name(it) && it != ':' || it == '*');
            (!prefix.is_empty() && is_name).then_some(prefix)
        })
    })
}
