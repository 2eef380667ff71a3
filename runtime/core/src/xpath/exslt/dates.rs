//! The functions of EXSLT's module `dates-and-times` that rules use. Dates are texts there. What is no
//! date gives the empty text, or NaN.

use crate::run::Run;
use crate::value::datatype::Builtin;
use crate::value::{Atom, Date, Number, Outcome, Type, Value};
use crate::xpath::two::arithmetic::moved;
use crate::xpath::two::cast::converted;
use crate::xpath::two::dates::current_date_time;

/// From the most exact on.
const KINDS: [Builtin; 4] = [Builtin::DateTime, Builtin::Date, Builtin::YearMonth, Builtin::Year];

fn read<'a>(value: &Value<'a>, kind: Builtin) -> Option<Atom<'a>> {
    converted(Atom::Untyped(value.string()), Type::Xsd(kind))
}

fn moment(value: &Value<'_>, kinds: &[Builtin]) -> Option<(Builtin, Date)> {
    match kinds.iter().find_map(|kind| read(value, *kind))? {
        Atom::Moment(kind, date) => Some((kind, date)),
        _ => None,
    }
}

fn text<'a>(atom: Option<Atom<'a>>) -> Outcome<'a> {
    Ok(atom.map_or("".into(), |it| it.string()).into())
}

pub fn date_time<'a>(run: &Run<'a>) -> Outcome<'a> {
    Ok(current_date_time(run)?.string().into())
}

fn narrowed<'a>(value: &Value<'a>, to: Builtin) -> Outcome<'a> {
    let found = moment(value, &[Builtin::DateTime, to]);
    text(found.and_then(|(kind, date)| converted(Atom::Moment(kind, date), Type::Xsd(to))))
}

fn part<'a>(
    value: &Value<'a>,
    kinds: &[Builtin],
    part: fn(jiff::civil::DateTime) -> i64,
) -> Outcome<'a> {
    Ok(moment(value, kinds)
        .map_or(Number::NAN, |(_, date)| Number::whole(part(date.local())))
        .into())
}

/// In a duration, or since 1970.
fn in_seconds<'a>(value: &Value<'a>) -> Outcome<'a> {
    Ok(match (read(value, Builtin::Duration), moment(value, &KINDS)) {
        (Some(Atom::Duration(_, length)), _) if length.months == 0 => {
            Value::decimal(length.rest, 12)
        }
        (_, Some((_, date))) => {
            Value::decimal(date.instant() - Date::from_unix_time(Default::default()).instant(), 9)
        }
        _ => Number::NAN.into(),
    })
}

const TIMES: [Builtin; 2] = [Builtin::DateTime, Builtin::Time];

/// Each has a second form, for the present moment.
macro_rules! of_any_date {
    ($($name:ident $now:ident: $work:expr,)*) => {$(
        pub fn $name<'a>(value: &Value<'a>) -> Outcome<'a> {
            let work: fn(&Value<'a>) -> Outcome<'a> = $work;
            work(value)
        }

        pub fn $now<'a>(run: &Run<'a>) -> Outcome<'a> {
            $name(&date_time(run)?)
        }
    )*};
}

of_any_date! {
    date date_now: |it| narrowed(it, Builtin::Date),
    time time_now: |it| narrowed(it, Builtin::Time),
    year year_now: |it| part(it, &KINDS, |it| it.year().into()),
    month month_now: |it| part(it, &KINDS[..3], |it| it.month().into()),
    day day_now: |it| part(it, &KINDS[..2], |it| it.day().into()),
    weekday weekday_now: |it| part(it, &KINDS[..2], |it| it.weekday().to_sunday_one_offset().into()),
    hour hour_now: |it| part(it, &TIMES, |it| it.hour().into()),
    minute minute_now: |it| part(it, &TIMES, |it| it.minute().into()),
    seconds seconds_now: in_seconds,
}

/// The result is as exact as `start`, or more so if `duration` needs that.
pub fn add<'a>(start: &Value<'a>, duration: &Value<'a>) -> Outcome<'a> {
    let (Some((kind, date)), Some(Atom::Duration(_, by))) =
        (moment(start, &KINDS), read(duration, Builtin::Duration))
    else {
        return text(None);
    };
    let units = [by.rest % 86_400_000_000_000_000 != 0, by.rest != 0, by.months % 12 != 0, true];
    let needed = KINDS.into_iter().zip(units).find(|(it, is_needed)| *is_needed || *it == kind);
    text(needed.and_then(|(kind, _)| moved(kind, date, by, 1)))
}

/// In months if either is only a year or a month.
pub fn difference<'a>(start: &Value<'a>, end: &Value<'a>) -> Outcome<'a> {
    text(moment(start, &KINDS).zip(moment(end, &KINDS)).map(|((a, start), (b, end))| {
        let months = |date: Date| {
            let has_month = a != Builtin::Year && b != Builtin::Year;
            i64::from(date.local().year()) * 12
                + i64::from(has_month) * i64::from(date.local().month())
        };
        let mut length = crate::value::datatype::Duration::default();
        match KINDS[..2].contains(&a) && KINDS[..2].contains(&b) {
            true => length.rest = (end.instant() - start.instant()) * 1_000,
            false => length.months = months(end) - months(start),
        }
        Atom::Duration(Type::Xsd(Builtin::Duration), length)
    }))
}
