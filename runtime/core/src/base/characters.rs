//! Which characters XML 1.0 counts as white space, and allows in names.

/// Whether XML counts `character` as white space.
pub fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// `text` without XML white space at either end.
#[inline]
pub fn trim(text: &str) -> &str {
    // The one further character that this trims, the form feed, cannot occur in XML.
    text.trim_ascii()
}

/// Whether `word` is an XML name. It may hold colons.
pub fn is_name(word: &str) -> bool {
    word.starts_with(starts_name) && word.chars().all(continues_name)
}

#[inline]
pub fn starts_name(character: char) -> bool {
    matches!(character, 'a'..='z' | 'A'..='Z' | '_' | ':')
        || matches!(u32::from(character),
            0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x2FF | 0x370..=0x37D | 0x37F..=0x1FFF
            | 0x200C..=0x200D | 0x2070..=0x218F | 0x2C00..=0x2FEF | 0x3001..=0xD7FF
            | 0xF900..=0xFDCF | 0xFDF0..=0xFFFD | 0x10000..=0xEFFFF)
}

#[inline]
pub fn continues_name(character: char) -> bool {
    starts_name(character)
        || matches!(character, '0'..='9' | '-' | '.')
        || matches!(u32::from(character), 0xB7 | 0x300..=0x36F | 0x203F..=0x2040)
}

/// Whether `character` may stand in a document at all.
pub fn is_allowed(character: char) -> bool {
    is_space(character) || character >= ' ' && !matches!(character, '\u{FFFE}' | '\u{FFFF}')
}

/// `text` with CR LF and CR as LF.
pub fn with_line_feeds(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}
