//! `cast as`, `castable as` and the `xs:` constructors.

use jiff::{SignedDuration, civil};

use super::{optional, required};
use crate::base::characters::trim;
use crate::value::datatype::lexical::{self, Prefixes};
use crate::value::datatype::{Builtin, Duration, Fields};
use crate::value::{Atom, BASE64, Date, Fault, Number, Outcome, Rounding, Text, Type, Value};

/// `target` is the local name of a type, with `?` after it if nothing may be cast to nothing.
pub fn cast<'a>(value: &Value<'a>, target: &Value<'a>) -> Outcome<'a> {
    // Nearly every cast in real rules reads an amount.
    if let (Value::Node(node, _), Value::Text(Text::Borrowed("decimal" | "decimal?"))) =
        (value, target)
        && let Some(number) = Number::parse_short(&node.text())
    {
        return Ok(number.with_type(Builtin::Decimal).into());
    }
    let (target, may_be_empty) = named(target)?;
    if may_be_empty && value.items().is_empty() {
        return Ok(Value::EMPTY);
    }
    item(required(value)?, target).map(Value::from)
}

pub fn castable<'a>(value: &Value<'a>, target: &Value<'a>) -> Outcome<'a, bool> {
    let (target, may_be_empty) = named(target)?;
    Ok(match optional(value) {
        Ok(Some(item)) => converted(Atom::of(item), target).is_some(),
        Ok(None) => may_be_empty,
        Err(_) => false,
    })
}

fn named<'a>(target: &Value<'a>) -> Outcome<'a, (Type, bool)> {
    let written = target.string();
    let name = written.trim_end_matches('?');
    let known = Type::named(name).filter(|it| !it.is_abstract());
    Ok((known.ok_or_else(|| Fault::wrong(target, "a type to cast to"))?, name != &*written))
}

pub(crate) fn item<'a>(item: &Value<'a>, target: Type) -> Outcome<'a, Atom<'a>> {
    converted(Atom::of(item), target).ok_or_else(|| Fault::wrong(item, target.description()))
}

/// `None` if the types do not allow it, or the value does not fit.
pub(crate) fn converted(atom: Atom<'_>, target: Type) -> Option<Atom<'_>> {
    let builtin = match target {
        Type::Untyped => return Some(Atom::Untyped(atom.string())),
        Type::Xsd(Builtin::String) => return Some(Atom::Text(Builtin::String, atom.string())),
        Type::Numeric if matches!(atom, Atom::Number(_)) => return Some(atom),
        Type::Numeric => Builtin::Double,
        Type::Xsd(builtin) => builtin,
        Type::YearMonthDuration | Type::DayTimeDuration => Builtin::Duration,
    };
    match (atom, builtin.primitive()) {
        (atom @ Atom::Text(Builtin::AnyUri, _), Builtin::AnyUri) => Some(atom),
        (atom, Builtin::String) => read(&atom.string(), builtin, target),
        (Atom::Text(Builtin::AnyUri, _), _) => None,
        (Atom::Untyped(text) | Atom::Text(_, text), _) => read(&text, builtin, target),
        (Atom::Number(it), Builtin::Boolean) => Some(Atom::Truth(!it.is_zero() && !it.is_nan())),
        (Atom::Number(number), _) => number_as(number, builtin),
        (atom @ Atom::Truth(_), Builtin::Boolean) | (atom @ Atom::Name(..), Builtin::QName) => {
            Some(atom)
        }
        (Atom::Truth(truth), _) => number_as(Number::whole(truth.into()), builtin),
        (Atom::Moment(from, date), _) => moment_as(from, date, builtin),
        (Atom::Duration(_, it), Builtin::Duration) => Some(duration_as(it, target)),
        (Atom::Binary(_, bytes), Builtin::HexBinary | Builtin::Base64Binary) => {
            Some(Atom::Binary(builtin, bytes))
        }
        _ => None,
    }
}

/// Reads a text as `target`, which is written as `builtin` is.
fn read<'a>(text: &Text<'a>, builtin: Builtin, target: Type) -> Option<Atom<'a>> {
    let word = trim(text);
    let is_valid =
        || lexical::read(builtin, builtin.white_space(), text, Prefixes::Schema(&[])).is_some();
    match builtin.primitive() {
        Builtin::Decimal => {
            // Only an exponent makes a number no decimal.
            let is_plain =
                builtin == Builtin::Decimal && !word.bytes().any(|it| b"eE".contains(&it));
            number_as(Number::parse(word).filter(|_| is_plain || is_valid())?, builtin)
        }
        Builtin::Double | Builtin::Float => number_as(double(word)?, builtin),
        Builtin::Boolean => lexical::boolean(word).map(Atom::Truth),
        Builtin::String | Builtin::AnyUri => is_valid().then(|| {
            Atom::Text(
                builtin,
                lexical::normalized(text, builtin.white_space()).into_owned().into(),
            )
        }),
        Builtin::Duration => {
            let fits = match target {
                Type::YearMonthDuration => lexical::has_one_unit(word, true),
                Type::DayTimeDuration => lexical::has_one_unit(word, false),
                _ => true,
            };
            Duration::parse(word).filter(|_| fits).map(|it| Atom::Duration(target, it))
        }
        Builtin::HexBinary | Builtin::Base64Binary => {
            is_valid().then(|| Atom::Binary(builtin, decoded(word, builtin).into()))
        }
        Builtin::QName | Builtin::Notation => {
            let (namespace, _) = Prefixes::Schema(&[]).resolve(word)?;
            Some(Atom::Name(namespace.to_owned().into(), text.trimmed()))
        }
        _ => moment(word, builtin).map(|date| Atom::Moment(builtin, date)),
    }
}

/// Reads an `xs:double`, which keeps all its digits.
#[inline]
pub(super) fn double(text: &str) -> Option<Number> {
    let special = || match trim(text) {
        "NaN" => Some(Number::NAN),
        "INF" => Some(Number::float(f64::INFINITY)),
        "-INF" => Some(Number::float(f64::NEG_INFINITY)),
        _ => None,
    };
    Some(Number::parse(text).or_else(special)?.with_type(Builtin::Double))
}

fn number_as<'a>(number: Number, target: Builtin) -> Option<Atom<'a>> {
    let number = match target {
        Builtin::Double | Builtin::Float => {
            // It keeps its digits, but not a size that the type cannot hold.
            let float = number.to_float();
            match if target == Builtin::Float { f64::from(float as f32) } else { float } {
                0.0 => Number::whole(0),
                held if held.is_infinite() => Number::float(held),
                _ => number,
            }
        }
        _ if !number.is_finite() || target.primitive() != Builtin::Decimal => return None,
        Builtin::Decimal => number.to_exact(),
        _ => {
            let whole = truncated(&number);
            let (least, most) = target.range();
            let fits = least.is_none_or(|it| whole >= Number::decimal(it, 0))
                && most.is_none_or(|it| whole <= Number::decimal(it, 0));
            fits.then_some(whole)?
        }
    };
    Some(Atom::Number(number.with_type(target)))
}

/// Without its fraction.
pub(super) fn truncated(number: &Number) -> Number {
    number.rounded(0, if *number < Number::whole(0) { Rounding::Ceiling } else { Rounding::Floor })
}

fn moment(word: &str, kind: Builtin) -> Option<Date> {
    let Fields { year, month, day, time, fraction, zone } = Fields::parse(kind, word)?;
    let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
    let nanoseconds = digits.fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
    let day = civil::Date::new(year.try_into().ok()?, month as i8, day as i8).ok()?;
    let local = day.at(0, 0, 0, 0).checked_add(SignedDuration::new(time, nanoseconds)).ok()?;
    let has_time = matches!(kind, Builtin::DateTime | Builtin::Time);
    Some(Date::new(local, zone.map(|seconds| (seconds / 60) as i16), has_time))
}

/// Keeps the parts of a date that `target` has.
pub(super) fn moment_as<'a>(from: Builtin, date: Date, target: Builtin) -> Option<Atom<'a>> {
    let local = date.local();
    let (year, month, day) = match target {
        _ if from == target => return Some(Atom::Moment(target, date)),
        Builtin::Time if from == Builtin::DateTime => (1972, 1, 1),
        _ if !matches!(from, Builtin::Date | Builtin::DateTime) => return None,
        Builtin::Date | Builtin::DateTime => (local.year(), local.month(), local.day()),
        Builtin::YearMonth => (local.year(), local.month(), 1),
        Builtin::Year => (local.year(), 1, 1),
        Builtin::MonthDay => (1972, local.month(), local.day()),
        Builtin::Month => (1972, local.month(), 1),
        Builtin::Day => (1972, 1, local.day()),
        _ => return None,
    };
    let has_time = matches!(target, Builtin::DateTime | Builtin::Time);
    let time = if has_time { local.time() } else { civil::Time::midnight() };
    let local = civil::Date::new(year, month, day).ok()?.to_datetime(time);
    Some(Atom::Moment(target, Date::new(local, date.zone(), has_time)))
}

fn duration_as<'a>(duration: Duration, target: Type) -> Atom<'a> {
    let kept = match target {
        Type::YearMonthDuration => Duration { rest: 0, ..duration },
        Type::DayTimeDuration => Duration { months: 0, ..duration },
        _ => duration,
    };
    Atom::Duration(target, kept)
}

/// The bytes that valid hexadecimal or Base64 stands for.
fn decoded(word: &str, kind: Builtin) -> Vec<u8> {
    let digit = |byte: u8| match kind {
        Builtin::HexBinary => char::from(byte).to_digit(16),
        _ => BASE64.iter().position(|it| *it == byte).map(|it| it as u32),
    };
    let width = if kind == Builtin::HexBinary { 4 } else { 6 };
    let (mut bytes, mut bits, mut held) = (Vec::new(), 0, 0);
    for digit in word.bytes().filter_map(digit) {
        (bits, held) = (bits << width | digit, held + width);
        if held >= 8 {
            held -= 8;
            bytes.push((bits >> held) as u8);
        }
    }
    bytes
}
