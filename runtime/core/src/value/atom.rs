//! The atomic values of XPath 2.0 and their types. Those that the rules have too are held by a
//! [`Value`] as its own kinds; the others as [`Value::Typed`].

use std::fmt;
use std::rc::Rc;

use super::{Date, Number, Text, Value};
use crate::document::NodeKind;
use crate::value::datatype::{Builtin, Duration};

#[derive(Clone, Debug)]
pub enum Atom<'a> {
    /// A node's text, which becomes whatever its use needs.
    Untyped(Text<'a>),
    /// A string, one of its kin, or a URI.
    Text(Builtin, Text<'a>),
    Number(Number),
    Truth(bool),
    /// The parts that its type lacks are those of 1 January 1972.
    Moment(Builtin, Date),
    Duration(Type, Duration),
    Binary(Builtin, Rc<[u8]>),
    /// A namespace, and a name as it is written.
    Name(Text<'a>, Text<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Untyped,
    YearMonthDuration,
    DayTimeDuration,
    /// The union of the types of numbers.
    Numeric,
    /// [`Builtin::Any`] stands for `xs:anyAtomicType`.
    Xsd(Builtin),
}

impl Type {
    /// The atomic type with this local name in XSD's namespace.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "untypedAtomic" => Some(Self::Untyped),
            "yearMonthDuration" => Some(Self::YearMonthDuration),
            "dayTimeDuration" => Some(Self::DayTimeDuration),
            "numeric" => Some(Self::Numeric),
            "anyAtomicType" => Some(Self::Xsd(Builtin::Any)),
            _ => Builtin::named(name).filter(|it| *it != Builtin::Any).map(Self::Xsd),
        }
    }

    /// Every name that [`Self::named`] knows.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let of_xsd = Builtin::ALL.iter().filter(|it| **it != Builtin::Any).map(|it| it.name());
        of_xsd.chain([
            "untypedAtomic",
            "yearMonthDuration",
            "dayTimeDuration",
            "numeric",
            "anyAtomicType",
        ])
    }

    /// Whether nothing can be cast to it.
    pub fn is_abstract(self) -> bool {
        matches!(self, Self::Xsd(Builtin::Any | Builtin::Notation))
    }

    /// Whether it is `other`, or derived from it.
    pub fn is_a(self, other: Self) -> bool {
        self == other
            || match self {
                Self::Xsd(Builtin::Any) => false,
                Self::Xsd(Builtin::Decimal | Builtin::Double | Builtin::Float) => {
                    Self::Numeric.is_a(other)
                }
                Self::Untyped | Self::Numeric => other == Self::Xsd(Builtin::Any),
                Self::Xsd(builtin) => Self::Xsd(builtin.base()).is_a(other),
                _ => Self::Xsd(Builtin::Duration).is_a(other),
            }
    }

    /// Words that follow "is not".
    pub fn description(self) -> &'static str {
        match self {
            Self::Untyped => "text",
            Self::Numeric => super::A_NUMBER,
            Self::YearMonthDuration => "a duration in years and months such as P1Y2M",
            Self::DayTimeDuration => "a duration in days and hours such as P3DT4H30M",
            Self::Xsd(Builtin::Long) => "a whole number that fits in 64 bits",
            Self::Xsd(Builtin::Int) => "a whole number from -2147483648 to 2147483647",
            Self::Xsd(Builtin::Short) => "a whole number from -32768 to 32767",
            Self::Xsd(Builtin::Byte) => "a whole number from -128 to 127",
            Self::Xsd(Builtin::UnsignedLong) => "a whole number, 0 or more, that fits in 64 bits",
            Self::Xsd(Builtin::UnsignedInt) => "a whole number from 0 to 4294967295",
            Self::Xsd(Builtin::UnsignedShort) => "a whole number from 0 to 65535",
            Self::Xsd(Builtin::UnsignedByte) => "a whole number from 0 to 255",
            Self::Xsd(builtin) => builtin.description(),
        }
    }
}

impl<'a> Atom<'a> {
    /// The atomic value of one item.
    #[inline]
    pub fn of(item: &Value<'a>) -> Self {
        match item {
            Value::Node(node, _) => match node.kind() {
                NodeKind::Comment | NodeKind::Instruction | NodeKind::Namespace => {
                    Self::Text(Builtin::String, node.text().into())
                }
                _ => Self::Untyped(node.text().into()),
            },
            Value::Number(number) => Self::Number(number.clone()),
            Value::Truth(truth) => Self::Truth(*truth),
            Value::Date(date) if date.has_time() => Self::Moment(Builtin::DateTime, *date),
            Value::Date(date) => Self::Moment(Builtin::Date, *date),
            Value::Typed(atom) => Self::clone(atom),
            Value::Text(_) | Value::Empty(_) | Value::List(..) | Value::Function(_) => {
                Self::Text(Builtin::String, item.string())
            }
        }
    }

    pub fn its_type(&self) -> Type {
        match self {
            Self::Untyped(_) => Type::Untyped,
            Self::Text(it, _) | Self::Moment(it, _) | Self::Binary(it, _) => Type::Xsd(*it),
            Self::Number(number) => Type::Xsd(number.its_type()),
            Self::Truth(_) => Type::Xsd(Builtin::Boolean),
            Self::Duration(it, _) => *it,
            Self::Name(..) => Type::Xsd(Builtin::QName),
        }
    }

    /// Its characters, if it is text of any kind.
    #[inline]
    pub fn as_text(&self) -> Option<&Text<'a>> {
        match self {
            Self::Untyped(text) | Self::Text(_, text) => Some(text),
            _ => None,
        }
    }

    /// What a cast to `xs:string` gives.
    #[inline]
    pub fn string(&self) -> Text<'a> {
        self.as_text().cloned().unwrap_or_else(|| self.to_string().into())
    }
}

impl<'a> From<Atom<'a>> for Value<'a> {
    #[inline]
    fn from(atom: Atom<'a>) -> Self {
        match atom {
            Atom::Text(Builtin::String, text) => Self::Text(text),
            Atom::Number(number) => Self::Number(number),
            Atom::Truth(truth) => Self::Truth(truth),
            Atom::Moment(Builtin::Date | Builtin::DateTime, date) => Self::Date(date),
            rare => Self::Typed(Rc::new(rare)),
        }
    }
}

/// Alike for values that are equal, and for two NaNs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key<'a> {
    Text(Text<'a>),
    /// As it prints, which is alike for equal values of a kind.
    Printed(Builtin, String),
    Instant(Builtin, i128),
    Duration(Duration),
}

impl<'a> Key<'a> {
    pub fn of(atom: &Atom<'a>) -> Self {
        match atom {
            Atom::Untyped(text) | Atom::Text(_, text) => Self::Text(text.clone()),
            Atom::Number(number) => Self::Printed(Builtin::Decimal, number.to_string()),
            Atom::Truth(_) => Self::Printed(Builtin::Boolean, atom.to_string()),
            Atom::Binary(kind, _) => Self::Printed(*kind, atom.to_string()),
            Atom::Name(namespace, name) => {
                let local = name.rsplit(':').next().unwrap_or_default();
                Self::Printed(Builtin::QName, format!("{local} {}", &**namespace))
            }
            Atom::Moment(kind, date) => Self::Instant(*kind, date.instant()),
            Atom::Duration(_, duration) => Self::Duration(*duration),
        }
    }
}

/// The digits of Base64, by value.
pub const BASE64: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

impl fmt::Display for Atom<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Untyped(text) | Self::Text(_, text) | Self::Name(_, text) => out.write_str(text),
            Self::Number(number) => write_number(out, number),
            Self::Truth(truth) => write!(out, "{truth}"),
            Self::Moment(kind, date) => date.write_as(*kind, out),
            Self::Duration(kind, duration) => write_duration(out, *kind, *duration),
            Self::Binary(Builtin::HexBinary, bytes) => {
                bytes.iter().try_for_each(|byte| write!(out, "{byte:02X}"))
            }
            Self::Binary(_, bytes) => bytes.chunks(3).try_for_each(|it| write_base64(out, it)),
        }
    }
}

/// A very large or small double is written with an exponent.
fn write_number(out: &mut fmt::Formatter<'_>, number: &Number) -> fmt::Result {
    let sign = if *number < Number::whole(0) { "-" } else { "" };
    let size = number.abs();
    let is_modest = Number::decimal(1, 6) <= size && size < Number::whole(1_000_000);
    if !number.is_floating() || is_modest || size.is_zero() || size.is_nan() {
        return write!(out, "{number}");
    }
    if !size.is_finite() {
        return write!(out, "{sign}INF");
    }
    // Far beyond a double's range, a number prints with an exponent of its own.
    let printed = size.to_string();
    let (plain, shift) = printed.split_once('e').unwrap_or((&printed, "0"));
    let point = plain.find('.').unwrap_or(plain.len());
    let digits = plain.replace('.', "");
    let exponent = point as isize - 1 - digits.find(|it| it != '0').unwrap_or(0) as isize;
    let exponent = exponent + shift.parse().unwrap_or(0);
    let (first, rest) = digits.trim_matches('0').split_at_checked(1).unwrap_or_default();
    write!(out, "{sign}{first}.{rest:0<1}E{exponent}")
}

fn write_duration(out: &mut fmt::Formatter<'_>, kind: Type, duration: Duration) -> fmt::Result {
    if duration == Duration::default() {
        return out.write_str(if kind == Type::YearMonthDuration { "P0M" } else { "PT0S" });
    }
    out.write_str(if duration.months < 0 || duration.rest < 0 { "-P" } else { "P" })?;
    let parts = duration.parts();
    for (index, (part, unit)) in parts.iter().zip("YMDHMS".chars()).enumerate() {
        if unit == 'H' && !parts.iter().skip(index).all(Number::is_zero) {
            out.write_str("T")?;
        }
        if !part.is_zero() {
            write!(out, "{}{unit}", part.abs())?;
        }
    }
    Ok(())
}

/// Four digits for up to three bytes.
fn write_base64(out: &mut fmt::Formatter<'_>, bytes: &[u8]) -> fmt::Result {
    let bits = bytes.iter().zip([16, 8, 0]).fold(0, |bits, (it, by)| bits | usize::from(*it) << by);
    (0..4).try_for_each(|index| {
        let digit = if index > bytes.len() { b'=' } else { BASE64[bits >> (18 - 6 * index) & 63] };
        write!(out, "{}", char::from(digit))
    })
}

#[cfg(test)]
#[test]
fn a_value_is_four_words() {
    assert!(size_of::<super::Outcome<'_>>() <= 32);
}
