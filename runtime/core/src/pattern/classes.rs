//! Sets of characters: ranges, and those that XSD's escapes name.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::PatternError;

const NAME_START: &str = r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\xB7\u0300-\u036F\u203F\u2040";

pub fn range(first: char, last: char, ignores_case: bool) -> ClassUnicode {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(first, last)]);
    if ignores_case {
        class.case_fold_simple();
    }
    class
}

pub fn all_but(characters: &str) -> ClassUnicode {
    negated(ClassUnicode::new(characters.chars().map(|it| ClassUnicodeRange::new(it, it))), true)
}

pub fn negated(mut class: ClassUnicode, is_negated: bool) -> ClassUnicode {
    if is_negated {
        class.negate();
    }
    class
}

pub fn holds(class: &ClassUnicode, character: char) -> bool {
    let index = class.ranges().partition_point(|range| range.end() < character);
    class.ranges().get(index).is_some_and(|range| range.start() <= character)
}

/// What `\d`, `\W` and their like stand for.
pub fn escaped(letter: char) -> Option<ClassUnicode> {
    static WORD: LazyLock<Option<ClassUnicode>> = LazyLock::new(|| parsed(r"^\p{P}\p{Z}\p{C}"));
    let class = match letter.to_ascii_lowercase() {
        's' => parsed(r" \t\n\r"),
        'd' => parsed(r"\d"),
        'w' => WORD.clone(),
        'i' => parsed(NAME_START),
        'c' => parsed(&[NAME_START, NAME_REST].concat()),
        _ => None,
    };
    Some(negated(class?, letter.is_ascii_uppercase()))
}

/// What `\p{name}` stands for.
pub fn property(name: &str) -> Result<ClassUnicode, PatternError> {
    match name.strip_prefix("Is") {
        Some(name) => block(name).ok_or_else(|| PatternError::UnknownBlock(name.into())),
        // Surrogates are no characters of a document.
        None if name == "Cs" => Ok(ClassUnicode::empty()),
        None => (Some(name).filter(|it| it.len() <= 2))
            .and_then(|name| parsed(&format!(r"\p{{{name}}}")))
            .ok_or_else(|| PatternError::UnknownCategory(name.into())),
    }
}

/// The characters of a Unicode block, whose name is written without spaces.
pub fn block(name: &str) -> Option<ClassUnicode> {
    // XSD 1.0 names the blocks of Unicode 3.1, some of which Unicode has since renamed.
    let name = match name {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => return parsed(r"\uE000-\uF8FF\x{F0000}-\x{FFFFD}\x{100000}-\x{10FFFD}"),
        "HighSurrogates" | "HighPrivateUseSurrogates" | "LowSurrogates" => {
            return Some(ClassUnicode::empty());
        }
        name => name,
    };
    // Every block starts at a multiple of 16.
    let mut blocks = ('\0'..=char::MAX).step_by(16).filter_map(unicode_blocks::find_unicode_block);
    let block = blocks.find(|it| it.name().chars().filter(|c| *c != ' ').eq(name.chars()))?;
    Some(range(char::from_u32(block.start())?, char::from_u32(block.end())?, false))
}

/// `members` are what stands between brackets in the dialect of the regex crate.
fn parsed(members: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(&format!("[{members}]")).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        // A category of one character, such as `Zl`.
        HirKind::Literal(literal) => {
            str::from_utf8(&literal.0).ok()?.chars().next().map(|it| range(it, it, false))
        }
        _ => None,
    }
}
