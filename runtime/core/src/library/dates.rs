//! The functions on dates.

use super::arithmetic::whole;
use crate::run::Run;
use crate::value::{Date, Fault, Number, Outcome, Value};

pub fn date<'a>(x: &Value<'a>) -> Outcome<'a> {
    x.written_date().map(Value::from)
}

/// False for what is absent; a fault for several values.
pub fn is_date<'a>(x: &Value<'a>) -> Outcome<'a, bool> {
    Ok(!x.items().is_empty() && x.one()?.written_date().is_ok())
}

pub fn now<'a>(run: &Run<'a>) -> Outcome<'a> {
    Ok(run.now().into())
}

pub fn today<'a>(run: &Run<'a>) -> Outcome<'a> {
    Ok(run.now().without_time().into())
}

pub fn year<'a>(date: &Value<'a>) -> Outcome<'a> {
    Ok(Value::decimal(date.date()?.day().year().into(), 0))
}

pub fn month<'a>(date: &Value<'a>) -> Outcome<'a> {
    Ok(Value::decimal(date.date()?.day().month().into(), 0))
}

pub fn day<'a>(date: &Value<'a>) -> Outcome<'a> {
    Ok(Value::decimal(date.date()?.day().day().into(), 0))
}

/// Monday is 1 and Sunday 7, as in ISO 8601.
pub fn weekday<'a>(date: &Value<'a>) -> Outcome<'a> {
    Ok(Value::decimal(date.date()?.day().weekday().to_monday_one_offset().into(), 0))
}

pub fn add_days<'a>(date: &Value<'a>, days: &Value<'a>) -> Outcome<'a> {
    within_calendar(date.date()?.plus(0, whole(days)?.into()))
}

pub fn add_months<'a>(date: &Value<'a>, months: &Value<'a>) -> Outcome<'a> {
    within_calendar(date.date()?.plus(whole(months)?.into(), 0))
}

fn within_calendar<'a>(date: Option<Date>) -> Outcome<'a> {
    date.map(Value::from).ok_or_else(|| Fault::new("the date falls outside the years 0 to 9999"))
}

fn between<'a>(from: &Value<'a>, to: &Value<'a>, unit_seconds: i64) -> Outcome<'a> {
    let (mut from, mut to) = (from.date()?, to.date()?);
    // Two plain dates are whole days apart, whatever zones they carry.
    if !from.has_time() && !to.has_time() {
        (from, to) = (from.without_time(), to.without_time());
    }
    Ok(Number::decimal(to.instant() - from.instant(), 9).over(&Number::whole(unit_seconds)).into())
}

pub fn seconds_between<'a>(from: &Value<'a>, to: &Value<'a>) -> Outcome<'a> {
    between(from, to, 1)
}

pub fn hours_between<'a>(from: &Value<'a>, to: &Value<'a>) -> Outcome<'a> {
    between(from, to, 60 * 60)
}

pub fn days_between<'a>(from: &Value<'a>, to: &Value<'a>) -> Outcome<'a> {
    between(from, to, 24 * 60 * 60)
}

/// Whole years by the calendar, as an age is. One born on 29 February is a year older on 1 March.
pub fn years_between<'a>(from: &Value<'a>, to: &Value<'a>) -> Outcome<'a> {
    let (from, to) = (from.date()?.day(), to.date()?.day());
    let (early, late) = (from.min(to), from.max(to));
    let short = (late.month(), late.day()) < (early.month(), early.day());
    let years = i128::from(late.year() - early.year()) - i128::from(short);
    Ok(Value::decimal(if from <= to { years } else { -years }, 0))
}
