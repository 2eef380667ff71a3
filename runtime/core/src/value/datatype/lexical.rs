//! Reads the text of a built-in type as a value.

use std::borrow::Cow;

use super::calendar::{Duration, Moment};
use super::value::{Binary, Decimal, Value};
use super::{Builtin, WhiteSpace};
use crate::base::characters::{continues_name, is_name, is_space, trim};
use crate::base::uri::is_scheme;
use crate::document::Node;

/// What gives the prefix of a qualified name its meaning.
#[derive(Clone, Copy)]
pub enum Prefixes<'t> {
    Document(Node<'t>),
    Schema(&'t [(String, String)]),
}

impl<'t> Prefixes<'t> {
    /// The namespace and local name that `text` stands for.
    pub fn resolve(self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let (prefix, local) = text.split_once(':').map_or((None, text), |it| (Some(it.0), it.1));
        let namespace = match self {
            _ if prefix == Some("xml") => Some(roxmltree::NS_XML_URI),
            Self::Document(node) => node.xml().lookup_namespace_uri(prefix),
            Self::Schema(known) => {
                known.iter().find(|it| it.0 == prefix.unwrap_or_default()).map(|it| &*it.1)
            }
        };
        let namespace = namespace.or(prefix.is_none().then_some(""))?;
        is_plain_name(local).then_some((namespace, local))
    }
}

/// `None` if `text` is not of this type. The range of a whole number is not checked here.
#[inline]
pub fn read<'t>(
    builtin: Builtin,
    white_space: WhiteSpace,
    text: &'t str,
    prefixes: Prefixes<'t>,
) -> Option<Value<'t>> {
    use Builtin as B;
    let word = trim(text);
    let word_if = |fits: bool| fits.then(|| Value::Text(word.into()));
    match builtin {
        B::Any | B::String | B::NormalizedString | B::Token => {
            Some(Value::Text(normalized(text, white_space)))
        }
        B::Language => word_if(is_language(word)),
        B::NameToken => word_if(!word.is_empty() && word.chars().all(continues_name)),
        B::Name => word_if(is_name(word)),
        B::NcName | B::Id | B::IdRef | B::Entity => word_if(is_plain_name(word)),
        B::Boolean => boolean(word).map(Value::Boolean),
        B::Decimal => Decimal::parse(word, true).map(Value::Decimal),
        B::Integer
        | B::NonPositiveInteger
        | B::NegativeInteger
        | B::Long
        | B::Int
        | B::Short
        | B::Byte
        | B::NonNegativeInteger
        | B::PositiveInteger
        | B::UnsignedLong
        | B::UnsignedInt
        | B::UnsignedShort
        | B::UnsignedByte => Decimal::parse(word, false).map(Value::Decimal),
        B::Float | B::Double => float(builtin, word).map(|it| Value::Float(builtin, it.to_bits())),
        B::Duration => Duration::parse(word).map(Value::Duration),
        B::DateTime
        | B::Date
        | B::Time
        | B::YearMonth
        | B::Year
        | B::MonthDay
        | B::Day
        | B::Month => Moment::parse(builtin, word).map(Value::Moment),
        B::HexBinary | B::Base64Binary => {
            let hex = builtin == B::HexBinary;
            let bytes = if hex { hex_length(word) } else { base64_length(word) }?;
            Some(Value::Binary(Binary { hex, text: word.into(), bytes }))
        }
        B::AnyUri => is_uri(word).then(|| Value::Uri(normalized(word, white_space))),
        B::QName | B::Notation => {
            prefixes.resolve(word).map(|name| Value::Name(name.0.into(), name.1.into()))
        }
    }
}

/// The texts that XSD 1.1 reads and XSD 1.0 does not.
#[cfg(feature = "xsd")]
#[cold]
pub fn read_later(builtin: Builtin, text: &str) -> Option<Value<'_>> {
    match (builtin, trim(text)) {
        (Builtin::Float | Builtin::Double, "+INF") => {
            Some(Value::Float(builtin, f64::INFINITY.to_bits()))
        }
        (Builtin::AnyUri, word) => Some(Value::Uri(normalized(word, WhiteSpace::Collapse))),
        (Builtin::DateTime | Builtin::Date | Builtin::YearMonth | Builtin::Year, word) => {
            // The calendar repeats after 400 years, so the year 0 is read as the year 400.
            const CYCLE: i128 = 146_097 * 86_400;
            let rest = word.strip_prefix('-').unwrap_or(word).strip_prefix("0000")?;
            let later = format!("0400{rest}");
            let moment = Moment::parse(builtin, &later)?;
            Some(Value::Moment(Moment { seconds: moment.seconds - CYCLE, ..moment }).into_owned())
        }
        _ => None,
    }
}

/// Whether a duration is written as a `yearMonthDuration`, or else as a `dayTimeDuration`.
pub fn has_one_unit(text: &str, is_in_months: bool) -> bool {
    let (days, time) = text.split_once('T').unwrap_or((text, ""));
    if is_in_months { time.is_empty() && !days.contains('D') } else { !days.contains(['Y', 'M']) }
}

#[inline]
pub fn normalized(text: &str, white_space: WhiteSpace) -> Cow<'_, str> {
    let has_breaks = |text: &str| text.bytes().any(|byte| byte < b' ');
    match white_space {
        WhiteSpace::Replace if has_breaks(text) => text.replace(is_space, " ").into(),
        WhiteSpace::Preserve | WhiteSpace::Replace => text.into(),
        WhiteSpace::Collapse => match trim(text) {
            text if has_breaks(text) || text.contains("  ") => {
                text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into()
            }
            text => text.into(),
        },
    }
}

pub fn boolean(word: &str) -> Option<bool> {
    match word {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

#[inline]
fn float(builtin: Builtin, word: &str) -> Option<f64> {
    let number = match word {
        "NaN" => return Some(f64::NAN),
        "INF" => f64::INFINITY,
        "-INF" => f64::NEG_INFINITY,
        // Rust reads the same numerals as XSD, but more words.
        _ if word.as_bytes().last()?.is_ascii_alphabetic() => return None,
        _ if builtin == Builtin::Float => word.parse::<f32>().ok()?.into(),
        _ => word.parse().ok()?,
    };
    // Adding zero turns a negative zero into a plain one.
    Some(number + 0.0)
}

fn hex_length(word: &str) -> Option<usize> {
    (word.len().is_multiple_of(2) && word.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .then_some(word.len() / 2)
}

fn base64_length(text: &str) -> Option<usize> {
    let body = text.trim_end_matches(|c| c == '=' || is_space(c));
    let padding = text[body.len()..].matches('=').count();
    let (mut digits, mut fits) = (0, true);
    for byte in body.bytes() {
        let is_digit = byte.is_ascii_alphanumeric() | (byte == b'+') | (byte == b'/');
        digits += usize::from(is_digit);
        fits &= is_digit | (byte <= b' ');
    }
    // The bits of the last digit that no byte uses must be zero.
    let ends_well = match padding {
        0 => true,
        1 => body.ends_with(|c| "AEIMQUYcgkosw048".contains(c)),
        2 => body.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    (fits && ends_well && (digits + padding).is_multiple_of(4)).then_some(digits * 3 / 4)
}

/// XSD escapes spaces and foreign characters before it judges a URI, so little can be wrong.
fn is_uri(text: &str) -> bool {
    let is_escape = |after: &str| after.get(..2).and_then(hex_length).is_some();
    let head = text.split(['/', '?', '#']).next().unwrap_or_default();
    head.split_once(':').is_none_or(|(scheme, _)| is_scheme(scheme))
        && text.split('%').skip(1).all(is_escape)
        && text.matches('#').count() < 2
}

fn is_language(word: &str) -> bool {
    word.split('-').enumerate().all(|(index, part)| {
        let fits = |byte: u8| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit();
        (1..=8).contains(&part.len()) && part.bytes().all(fits)
    })
}

fn is_plain_name(word: &str) -> bool {
    is_name(word) && !word.contains(':')
}
