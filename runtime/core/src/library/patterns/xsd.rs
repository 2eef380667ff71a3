//! Translates the regular expressions of XSD, and XPath's extension of them, to the dialect of the
//! `regex` crate.

use super::PatternError;

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";
/// A class without members: surrogates are no characters of a document.
const NOTHING: &str = "[a&&b]";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavour {
    Schema,
    /// With `^`, `$` and `(?:`.
    Path {
        dot_matches_all: bool,
    },
}

/// The result is not anchored: a pattern facet wraps it in `\A(?:` and `)\z`.
pub fn translate(pattern: &str, flavour: Flavour) -> Result<String, PatternError> {
    let in_path = flavour != Flavour::Schema;
    let mut out = String::new();
    let mut depth = 0_usize;
    let mut chars = pattern.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '\\' if in_path && chars.next_if_eq(&'$').is_some() => out += r"\$",
            '\\' if in_path && depth == 0 && matches!(chars.peek(), Some('1'..='9')) => {
                return Err(PatternError::BackReference);
            }
            // The flag `i` has no bearing on a category such as `\p{Lu}`.
            '\\' if in_path && depth == 0 && matches!(chars.peek(), Some('p' | 'P')) => {
                out += &format!("(?-i:{})", escape(&mut chars)?);
            }
            '\\' => {
                let is_class = chars.peek().is_some_and(|it| "sSiIcCdDwWpP".contains(*it));
                out += &escape(&mut chars)?;
                // No range can start at a class, so a dash after one is itself.
                let mut ahead = chars.clone();
                if is_class && depth > 0 && ahead.next() == Some('-') && ahead.next() != Some('[') {
                    chars.next();
                    out += r"\x2D";
                }
            }
            ':' => out += r"\x3A",
            // Each class gets inner brackets, so that `^` negates before a subtraction applies.
            '[' if depth == 0 => {
                depth = 1;
                out += "[[";
            }
            '-' if depth > 0 && chars.next_if_eq(&'[').is_some() => {
                depth += 1;
                out += "]--[[";
            }
            ']' if depth > 0 => {
                if (1..depth).any(|_| chars.next_if_eq(&']').is_none()) {
                    return Err(PatternError::SubtractionNotLast);
                }
                out += &"]".repeat(depth + 1);
                depth = 0;
            }
            '[' | ']' => return Err(PatternError::UnescapedBracket(c)),
            '-' if depth > 0 && (out.ends_with('-') || chars.peek() == Some(&'-')) => out += r"\-",
            '^' | '$' if in_path && depth == 0 => out.push(c),
            '*' | '+' | '?' | '}' if in_path && depth == 0 => {
                out.push(c);
                out.extend(chars.next_if_eq(&'?'));
                if matches!(chars.peek(), Some('*' | '+' | '?' | '{')) {
                    return Err(PatternError::RepeatedRepeat);
                }
            }
            '&' | '~' | '$' => out.extend(['\\', c]),
            '^' if depth == 0 => out += r"\^",
            '.' if depth == 0 && flavour == (Flavour::Path { dot_matches_all: true }) => {
                out += "(?s:.)"
            }
            '.' if depth == 0 => out += r"[^\n\r]",
            '(' if depth == 0 && chars.next_if_eq(&'?').is_some() => match chars.next() {
                Some(':') if in_path => out += "(?:",
                _ if in_path => return Err(PatternError::GroupFlagInPath),
                _ => return Err(PatternError::GroupFlagInSchema),
            },
            _ => out.push(c),
        }
    }
    Ok(out)
}

fn escape(chars: &mut impl Iterator<Item = char>) -> Result<String, PatternError> {
    Ok(match chars.next().ok_or(PatternError::TrailingBackslash)? {
        's' => r"[ \t\n\r]".into(),
        'S' => r"[^ \t\n\r]".into(),
        'w' => r"[^\p{P}\p{Z}\p{C}]".into(),
        'W' => r"[\p{P}\p{Z}\p{C}]".into(),
        'i' => format!("[{NAME_START}]"),
        'I' => format!("[^{NAME_START}]"),
        'c' => format!("[{NAME_START}{NAME_REST}]"),
        'C' => format!("[^{NAME_START}{NAME_REST}]"),
        '-' => r"\x2D".into(),
        c @ ('p' | 'P') => {
            chars.next().filter(|open| *open == '{').ok_or(PatternError::MalformedCategory)?;
            let mut name = String::new();
            loop {
                match chars.next().ok_or(PatternError::MalformedCategory)? {
                    '}' => break,
                    letter => name.push(letter),
                }
            }
            let members = match name.strip_prefix("Is") {
                Some(name) => block(name).ok_or_else(|| PatternError::UnknownBlock(name.into()))?,
                None if name == "Cs" => NOTHING.into(),
                None if name.len() <= 2 => format!("\\p{{{name}}}"),
                None => return Err(PatternError::UnknownCategory(name)),
            };
            format!("[{}{members}]", if c == 'P' { "^" } else { "" })
        }
        c if r"nrtdD\|.?*+(){}[]^".contains(c) => format!("\\{c}"),
        c => return Err(PatternError::UnknownEscape(c)),
    })
}

/// The characters of a Unicode block, whose name is written without spaces.
fn block(name: &str) -> Option<String> {
    // XSD 1.0 names the blocks of Unicode 3.1, some of which Unicode has since renamed.
    let name = match name {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => {
            return Some(r"\uE000-\uF8FF\x{F0000}-\x{FFFFD}\x{100000}-\x{10FFFD}".into());
        }
        "HighSurrogates" | "HighPrivateUseSurrogates" | "LowSurrogates" => {
            return Some(NOTHING.into());
        }
        name => name,
    };
    // Every block starts at a multiple of 16.
    let mut blocks = ('\0'..=char::MAX).step_by(16).filter_map(unicode_blocks::find_unicode_block);
    let block = blocks.find(|it| it.name().chars().filter(|c| *c != ' ').eq(name.chars()))?;
    Some(format!(r"\x{{{:X}}}-\x{{{:X}}}", block.start(), block.end()))
}
