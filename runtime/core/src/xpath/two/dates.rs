//! The functions on dates, times and durations. What has no time zone counts as UTC.

use jiff::SignedDuration;

use super::arithmetic::{PICOSECONDS_PER_NANOSECOND, moved, out_of_range};
use super::cast::moment_as;
use super::{expected, if_any, optional};
use crate::run::Run;
use crate::value::datatype::{Builtin, Duration};
use crate::value::{Atom, Date, Fault, Number, Outcome, Type, Value};

/// In the unit of a [`Duration`].
const MINUTE: i128 = SignedDuration::from_mins(1).as_nanos() * PICOSECONDS_PER_NANOSECOND;
/// The furthest that a time zone may be from UTC, in minutes.
const WIDEST_ZONE: i128 = 14 * 60;

/// An item where a date, a time, or both are needed.
pub(super) fn moment<'a>(item: &Value<'a>, kind: Builtin) -> Outcome<'a, Date> {
    match expected(item, Type::Xsd(kind))? {
        Atom::Moment(_, date) => Ok(date),
        _ => Err(Fault::wrong(item, kind.description())),
    }
}

fn duration<'a>(item: &Value<'a>, kind: Type) -> Outcome<'a, Duration> {
    match expected(item, kind)? {
        Atom::Duration(_, duration) => Ok(duration),
        _ => Err(Fault::wrong(item, kind.description())),
    }
}

pub fn current_date_time<'a>(run: &Run<'a>) -> Outcome<'a> {
    current(run, Builtin::DateTime)
}

pub fn current_date<'a>(run: &Run<'a>) -> Outcome<'a> {
    current(run, Builtin::Date)
}

pub fn current_time<'a>(run: &Run<'a>) -> Outcome<'a> {
    current(run, Builtin::Time)
}

/// In UTC, so that today's date without a zone is equal to `current-date()`.
fn current<'a>(run: &Run<'a>, kind: Builtin) -> Outcome<'a> {
    let now =
        moment(&in_zone(run.now().with_time(), Builtin::DateTime, Some(0))?, Builtin::DateTime)?;
    moment_as(Builtin::DateTime, now, kind).map(Value::from).ok_or_else(out_of_range)
}

pub fn implicit_timezone<'a>() -> Outcome<'a> {
    Ok(offset(0).into())
}

fn offset<'a>(minutes: i16) -> Atom<'a> {
    Atom::Duration(
        Type::DayTimeDuration,
        Duration { months: 0, rest: i128::from(minutes) * MINUTE },
    )
}

/// `dateTime`
pub fn date_with_time<'a>(date: &Value<'a>, time: &Value<'a>) -> Outcome<'a> {
    let Some(time) = optional(time)? else { return Ok(Value::EMPTY) };
    if_any(date, |date| {
        let (date, time) = (moment(date, Builtin::Date)?, moment(time, Builtin::Time)?);
        if date.zone().zip(time.zone()).is_some_and(|(a, b)| a != b) {
            return Err(Fault::new("the date and the time are in different time zones"));
        }
        Ok(Date::new(
            date.day().to_datetime(time.local().time()),
            date.zone().or(time.zone()),
            true,
        ))
    })
}

/// The same instant in another zone. If either zone is missing, the clock's reading is kept.
fn in_zone<'a>(date: Date, kind: Builtin, zone: Option<i16>) -> Outcome<'a> {
    let minutes = date.zone().zip(zone).map_or(0, |(from, to)| to - from);
    let by = Duration { months: 0, rest: i128::from(minutes) * MINUTE };
    let relabelled = Date::new(date.local(), zone, date.has_time());
    moved(kind, relabelled, by, 1).map(Value::from).ok_or_else(out_of_range)
}

fn adjusted<'a>(value: &Value<'a>, kind: Builtin, zone: &Value<'a>) -> Outcome<'a> {
    let minutes = |item| {
        let length = duration(item, Type::DayTimeDuration)?.rest;
        if length % MINUTE != 0 || (length / MINUTE).unsigned_abs() > WIDEST_ZONE as u128 {
            return Err(Fault::wrong(item, "a time zone: whole minutes, from -PT14H to PT14H"));
        }
        Ok((length / MINUTE) as i16)
    };
    let zone = optional(zone)?.map(minutes).transpose()?;
    if_any(value, |item| in_zone(moment(item, kind)?, kind, zone))
}

macro_rules! adjustments {
    ($($kind:ident: $to_utc:ident $to_zone:ident,)*) => {$(
        pub fn $to_utc<'a>(value: &Value<'a>) -> Outcome<'a> {
            $to_zone(value, &offset(0).into())
        }

        pub fn $to_zone<'a>(value: &Value<'a>, zone: &Value<'a>) -> Outcome<'a> {
            adjusted(value, Builtin::$kind, zone)
        }
    )*};
}

adjustments! {
    DateTime: date_time_in_utc date_time_in_zone,
    Date: date_in_utc date_in_zone,
    Time: time_in_utc time_in_zone,
}

#[derive(Clone, Copy)]
enum Part {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
    Zone,
}

fn part_of<'a>(item: &Value<'a>, kind: Builtin, part: Part) -> Outcome<'a> {
    if kind == Builtin::Duration {
        let parts = duration(item, Type::Xsd(kind))?.parts();
        return Ok(parts.into_iter().nth(part as usize).map_or(Value::EMPTY, Value::from));
    }
    let date = moment(item, kind)?;
    let local = date.local();
    let whole = |part: i16| Number::whole(part.into()).into();
    Ok(match part {
        Part::Year => whole(local.year()),
        Part::Month => whole(local.month().into()),
        Part::Day => whole(local.day().into()),
        Part::Hour => whole(local.hour().into()),
        Part::Minute => whole(local.minute().into()),
        Part::Second => {
            let seconds = SignedDuration::new(local.second().into(), local.subsec_nanosecond());
            Value::decimal(seconds.as_nanos(), 9)
        }
        Part::Zone => date.zone().map_or(Value::EMPTY, |minutes| offset(minutes).into()),
    })
}

macro_rules! parts {
    ($($name:ident: $part:ident of $kind:ident,)*) => {$(
        pub fn $name<'a>(value: &Value<'a>) -> Outcome<'a> {
            if_any(value, |item| part_of(item, Builtin::$kind, Part::$part))
        }
    )*};
}

parts! {
    year_from_date_time: Year of DateTime,
    month_from_date_time: Month of DateTime,
    day_from_date_time: Day of DateTime,
    hours_from_date_time: Hour of DateTime,
    minutes_from_date_time: Minute of DateTime,
    seconds_from_date_time: Second of DateTime,
    timezone_from_date_time: Zone of DateTime,
    year_from_date: Year of Date,
    month_from_date: Month of Date,
    day_from_date: Day of Date,
    timezone_from_date: Zone of Date,
    hours_from_time: Hour of Time,
    minutes_from_time: Minute of Time,
    seconds_from_time: Second of Time,
    timezone_from_time: Zone of Time,
    years_from_duration: Year of Duration,
    months_from_duration: Month of Duration,
    days_from_duration: Day of Duration,
    hours_from_duration: Hour of Duration,
    minutes_from_duration: Minute of Duration,
    seconds_from_duration: Second of Duration,
}
