//! What follows an `&`.

use super::markup::Scanner;
use crate::base::characters::{continues_name, is_allowed, is_name};
use crate::input::{ParseError, shown};

pub(super) enum Reference<'t> {
    /// By its number, or one of XML's five own entities.
    Character(char),
    Entity(&'t str),
}

/// The reference whose `&` is at `start`, and the offset after it.
pub(super) fn read(text: &str, start: usize) -> Result<(Reference<'_>, usize), ParseError> {
    let rest = &text[start + 1..];
    let length = rest.find(|it| it != '#' && !continues_name(it)).unwrap_or(rest.len());
    let reference = match &rest[..length] {
        _ if !rest[length..].starts_with(';') => return Err(bare(start)),
        "amp" => Reference::Character('&'),
        "lt" => Reference::Character('<'),
        "gt" => Reference::Character('>'),
        "quot" => Reference::Character('"'),
        "apos" => Reference::Character('\''),
        name if is_name(name) => Reference::Entity(name),
        other => Reference::Character(numbered(
            other.strip_prefix('#').ok_or_else(|| bare(start))?,
            start,
        )?),
    };
    Ok((reference, start + length + "&;".len()))
}

/// The references to entities in `text` from `start`, with their offsets. It passes over faults.
pub(super) fn to_entities(text: &str, start: usize) -> impl Iterator<Item = (usize, &str)> {
    let (bytes, mut from) = (text.as_bytes(), start);
    memchr::memchr3_iter(b'&', b'!', b'?', bytes).filter_map(move |at| {
        if at >= from && bytes[at] == b'&' {
            let name = text[at + 1..].split(|it| !continues_name(it)).next()?;
            return text[at + 1 + name.len()..].starts_with(';').then_some((at, name));
        }
        if at > from && bytes[at - 1] == b'<' {
            // In a comment, a CDATA section or a processing instruction, `&` is only text.
            let mut scanner = Scanner::new(text, at - 1);
            from = if scanner.token().is_ok() { scanner.at } else { text.len() };
        }
        None
    })
}

fn bare(offset: usize) -> ParseError {
    let message =
        "a bare `&` is not allowed, as it starts a reference such as `&lt;`: write it as `&amp;`";
    ParseError::malformed(offset, message)
}

fn numbered(number: &str, offset: usize) -> Result<char, ParseError> {
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    let code = u32::from_str_radix(digits, radix).ok();
    let fault = match code.map(|code| (code, char::from_u32(code))) {
        Some((_, Some(character))) if is_allowed(character) => return Ok(character),
        Some((_, Some(_))) => {
            "stands for a control character, which XML 1.0 does not allow: remove it"
        }
        Some((0xD800..=0xDFFF, _)) => {
            "is half of a UTF-16 pair: write the whole character's number instead"
        }
        _ => "is the number of no character: write it like `&#233;` or `&#xE9;`",
    };
    Err(ParseError::malformed(offset, format!("`&#{};` {fault}", shown(number))))
}

/// The names of HTML for U+00A0 to U+00FF, in order.
const HTML_LATIN: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy \
    reg macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 \
    frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml \
    Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute \
    Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute \
    ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash \
    ugrave uacute ucirc uuml yacute thorn yuml";

#[rustfmt::skip]
const HTML_OTHERS: [(&str, char); 26] = [
    ("OElig", 'Œ'), ("oelig", 'œ'), ("Scaron", 'Š'), ("scaron", 'š'), ("ndash", '–'),
    ("mdash", '—'), ("lsquo", '‘'), ("rsquo", '’'), ("sbquo", '‚'), ("ldquo", '“'), ("rdquo", '”'),
    ("bdquo", '„'), ("dagger", '†'), ("bull", '•'), ("hellip", '…'), ("permil", '‰'), ("euro", '€'),
    ("trade", '™'), ("larr", '←'), ("rarr", '→'), ("minus", '−'), ("le", '≤'), ("ge", '≥'),
    ("ensp", '\u{2002}'), ("emsp", '\u{2003}'), ("thinsp", '\u{2009}'),
];

/// The number of the character that `name` stands for in HTML, if it is a common one.
pub(super) fn in_html(name: &str) -> Option<usize> {
    let latin = HTML_LATIN.split(' ').position(|known| known == name).map(|index| 0xA0 + index);
    latin.or_else(|| HTML_OTHERS.iter().find(|(known, _)| *known == name).map(|it| it.1 as usize))
}
