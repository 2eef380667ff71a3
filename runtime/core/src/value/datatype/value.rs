//! The values of simple types. They borrow from the text that they were read from, and are equal
//! when XSD says so: `1.0` and `1` are, but a number and a text never are.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::Builtin;
use super::calendar::{Duration, Moment};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value<'t> {
    Text(Cow<'t, str>),
    Uri(Cow<'t, str>),
    Boolean(bool),
    Decimal(Decimal<'t>),
    /// The bits of an `f64`, with only one zero and one NaN.
    Float(Builtin, u64),
    Moment(Moment<'t>),
    Duration(Duration),
    Binary(Binary<'t>),
    /// A namespace and a local name.
    Name(Cow<'t, str>, Cow<'t, str>),
    List(Vec<Value<'t>>),
}

impl Value<'_> {
    /// `None` if the two have no order, as with NaN, or P1M and P30D.
    #[inline]
    pub fn compare(&self, other: &Value<'_>) -> Option<Ordering> {
        match (self, other) {
            (Value::Decimal(a), Value::Decimal(b)) => Some(a.compare(b)),
            (Value::Float(_, a), Value::Float(_, b)) if a == b => Some(Ordering::Equal),
            (Value::Float(_, a), Value::Float(_, b)) => {
                f64::from_bits(*a).partial_cmp(&f64::from_bits(*b))
            }
            (Value::Moment(a), Value::Moment(b)) => a.compare(b),
            (Value::Duration(a), Value::Duration(b)) => a.compare(*b),
            _ => None,
        }
    }

    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Text(text) => Value::Text(owned(text)),
            Self::Uri(text) => Value::Uri(owned(text)),
            Self::Boolean(truth) => Value::Boolean(truth),
            Self::Decimal(Decimal { negative, whole, fraction }) => {
                Value::Decimal(Decimal { negative, whole: owned(whole), fraction: owned(fraction) })
            }
            Self::Float(kind, bits) => Value::Float(kind, bits),
            Self::Moment(Moment { kind, seconds, fraction, zoned }) => {
                Value::Moment(Moment { kind, seconds, fraction: owned(fraction), zoned })
            }
            Self::Duration(duration) => Value::Duration(duration),
            Self::Binary(Binary { hex, text, bytes }) => {
                Value::Binary(Binary { hex, text: owned(text), bytes })
            }
            Self::Name(namespace, local) => Value::Name(owned(namespace), owned(local)),
            Self::List(items) => Value::List(items.into_iter().map(Value::into_owned).collect()),
        }
    }
}

fn owned(text: Cow<'_, str>) -> Cow<'static, str> {
    text.into_owned().into()
}

/// Facets only compare decimals and count their digits, which the digits as written allow at any
/// length and without arithmetic.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decimal<'t> {
    /// Never set for zero.
    pub negative: bool,
    /// Without leading zeros.
    pub whole: Cow<'t, str>,
    /// Without trailing zeros.
    pub fraction: Cow<'t, str>,
}

impl<'t> Decimal<'t> {
    #[inline]
    pub fn parse(text: &'t str, allow_point: bool) -> Option<Self> {
        let signed = matches!(text.as_bytes().first()?, b'+' | b'-');
        let (whole, rest) = split_digits(&text[usize::from(signed)..]);
        let (fraction, rest) = match rest.strip_prefix('.') {
            Some(rest) if allow_point => split_digits(rest),
            _ => ("", rest),
        };
        if !rest.is_empty() || whole.len() + fraction.len() == 0 {
            return None;
        }
        let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
        let negative = text.starts_with('-') && whole.len() + fraction.len() > 0;
        Some(Self { negative, whole: whole.into(), fraction: fraction.into() })
    }

    /// The whole part, held at the limit of `i128` if it is beyond it.
    #[inline]
    pub fn saturated(&self) -> i128 {
        let size = match self.whole.len() {
            ..=38 => self.whole.bytes().fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0')),
            _ => i128::MAX,
        };
        if self.negative { -size } else { size }
    }

    #[inline]
    fn compare(&self, other: &Decimal<'_>) -> Ordering {
        let sizes = (self.whole.len().cmp(&other.whole.len()))
            .then_with(|| self.whole.bytes().cmp(other.whole.bytes()))
            .then_with(|| self.fraction.bytes().cmp(other.fraction.bytes()));
        other.negative.cmp(&self.negative).then(if self.negative { sizes.reverse() } else { sizes })
    }
}

/// The digits that `text` starts with, and the rest.
#[inline]
pub fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// Bytes, still in hexadecimal or Base64: an attachment may be large, and is seldom compared.
#[derive(Clone)]
pub struct Binary<'t> {
    pub hex: bool,
    pub text: Cow<'t, str>,
    pub bytes: usize,
}

impl Binary<'_> {
    fn digits(&self) -> impl Iterator<Item = u8> {
        let digits = self.text.bytes().filter(|byte| !byte.is_ascii_whitespace());
        digits.map(|digit| if self.hex { digit.to_ascii_uppercase() } else { digit })
    }
}

impl PartialEq for Binary<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.hex == other.hex && self.digits().eq(other.digits())
    }
}

impl Eq for Binary<'_> {}

impl std::hash::Hash for Binary<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.digits().for_each(|digit| state.write_u8(digit));
    }
}
