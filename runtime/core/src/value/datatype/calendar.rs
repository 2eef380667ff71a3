//! XSD's eight kinds of date and time, and its durations, with their partial orders.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::Builtin;
use super::value::split_digits;
use crate::value::Number;

const DAY: i128 = 86_400;
/// The furthest that a time zone may be from UTC, in seconds.
const WIDEST_ZONE: i128 = 14 * 3600;
/// Years and the parts of a duration may have this many digits, so that no sum overflows.
const MOST_DIGITS: usize = 16;
/// A duration's seconds are kept to this many places.
const PLACES: usize = 12;
const SECOND: i128 = 10_i128.pow(PLACES as u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Moment<'t> {
    pub kind: Builtin,
    /// In UTC if it has a zone. The parts that its kind lacks are those of 1 January 1972.
    pub seconds: i128,
    /// The digits of a fraction of a second, without trailing zeros.
    pub fraction: Cow<'t, str>,
    pub zoned: bool,
}

/// A date or time as it is written. The parts that its kind lacks are those of 1 January 1972.
pub struct Fields<'t> {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    /// Seconds since midnight.
    pub time: i64,
    /// The digits of a fraction of a second.
    pub fraction: &'t str,
    /// Seconds ahead of UTC.
    pub zone: Option<i64>,
}

impl<'t> Fields<'t> {
    #[inline]
    pub fn parse(kind: Builtin, text: &'t str) -> Option<Self> {
        use Builtin::{Date, DateTime, Day, Month, MonthDay, Time, Year, YearMonth};
        let mut rest = Rest(text);
        let (mut year, mut month, mut day) = (1972, 1, 1);
        match kind {
            DateTime | Date | YearMonth | Year => year = rest.year()?,
            MonthDay | Month => rest.take("-")?,
            Day => rest.take("--")?,
            _ => {}
        }
        if matches!(kind, DateTime | Date | YearMonth | MonthDay | Month) {
            month = rest.pair("-").filter(|month| (1..=12).contains(month))?;
        }
        if matches!(kind, DateTime | Date | MonthDay | Day) {
            day = rest.pair("-").filter(|day| (1..=days_in(year, month)).contains(day))?;
        }
        let (time, fraction) = match kind {
            DateTime => rest.time("T")?,
            Time => rest.time("").map(|(time, fraction)| (time % DAY as i64, fraction))?,
            _ => (0, ""),
        };
        let zone = if rest.0.is_empty() { None } else { Some(rest.zone()?) };
        Some(Self { year, month, day, time, fraction, zone })
    }
}

impl<'t> Moment<'t> {
    pub fn parse(kind: Builtin, text: &'t str) -> Option<Self> {
        let Fields { year, month, day, time, fraction, zone } = Fields::parse(kind, text)?;
        let seconds = day_number(year, month, day) * DAY + i128::from(time - zone.unwrap_or(0));
        Some(Self { kind, seconds, fraction: fraction.into(), zoned: zone.is_some() })
    }

    /// A moment without a zone is before or after one with a zone only if it is so in every zone.
    pub fn compare(&self, other: &Moment<'_>) -> Option<Ordering> {
        let shifted =
            |by: i128| (self.seconds + by, &*self.fraction).cmp(&(other.seconds, &*other.fraction));
        if self.zoned == other.zoned {
            return Some(shifted(0));
        }
        Some(shifted(WIDEST_ZONE)).filter(|order| *order == shifted(-WIDEST_ZONE))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Duration {
    pub(crate) months: i64,
    /// In picoseconds.
    pub(crate) rest: i128,
}

impl Duration {
    /// Its years, months, days, hours, minutes and seconds, each with the sign of the whole.
    pub(crate) fn parts(self) -> [Number; 6] {
        let (months, minutes) = (i128::from(self.months), self.rest / (60 * SECOND));
        let [years, months, days, hours, minutes] =
            [months / 12, months % 12, minutes / (24 * 60), minutes / 60 % 24, minutes % 60]
                .map(|part| Number::decimal(part, 0));
        let seconds = Number::decimal(self.rest % (60 * SECOND), PLACES as u32);
        [years, months, days, hours, minutes, seconds]
    }

    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = Rest(text);
        let sign = if rest.take("-").is_some() { -1 } else { 1 };
        rest.take("P")?;
        let months = rest.part("Y") * 12 + rest.part("M");
        let mut units = i128::from(rest.part("D")) * DAY * SECOND;
        if rest.take("T").is_some() {
            units += (i128::from(rest.part("H")) * 60 + i128::from(rest.part("M"))) * 60 * SECOND;
            if !rest.0.is_empty() {
                units += i128::from(rest.number()?) * SECOND;
                let digits = rest.fraction()?.bytes().chain(std::iter::repeat(b'0')).take(PLACES);
                units += digits.fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
                rest.take("S")?;
            }
        }
        (rest.0.is_empty() && !text.ends_with(['P', 'T']))
            .then(|| Self { months: months * sign, rest: units * i128::from(sign) })
    }

    /// Months differ in length, so the order must hold from each of the standard's four dates.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month)| {
            let end = |duration: Self| {
                let months = year * 12 + month - 1 + duration.months;
                let day = day_number(months.div_euclid(12), months.rem_euclid(12) + 1, 1);
                day * DAY * SECOND + duration.rest
            };
            end(self).cmp(&end(other))
        });
        orders.iter().all(|order| *order == orders[0]).then_some(orders[0])
    }
}

/// What is still to be read.
struct Rest<'t>(&'t str);

impl<'t> Rest<'t> {
    #[inline]
    fn take(&mut self, mark: &str) -> Option<()> {
        self.0 = self.0.strip_prefix(mark)?;
        Some(())
    }

    /// Two digits after `mark`.
    #[inline]
    fn pair(&mut self, mark: &str) -> Option<i64> {
        self.take(mark)?;
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] = self.0.as_bytes() else { return None };
        self.0 = &self.0[2..];
        Some(i64::from((tens - b'0') * 10 + (ones - b'0')))
    }

    #[inline]
    fn number(&mut self) -> Option<i64> {
        let (digits, rest) = split_digits(self.0);
        self.0 = rest;
        digits.parse().ok().filter(|number| *number < 10_i64.pow(MOST_DIGITS as u32))
    }

    /// A number followed by `unit`; 0, with nothing read, if that is not what comes next.
    fn part(&mut self, unit: &str) -> i64 {
        let mut ahead = Rest(self.0);
        let Some((number, ())) = ahead.number().zip(ahead.take(unit)) else { return 0 };
        *self = ahead;
        number
    }

    #[inline]
    fn year(&mut self) -> Option<i64> {
        let sign = if self.take("-").is_some() { -1 } else { 1 };
        let start = self.0;
        let year = self.number()?;
        let digits = start.len() - self.0.len();
        (year != 0 && (digits == 4 || digits > 4 && !start.starts_with('0'))).then_some(year * sign)
    }

    #[inline]
    fn fraction(&mut self) -> Option<&'t str> {
        let Some(after_point) = self.0.strip_prefix('.') else { return Some("") };
        let (digits, rest) = split_digits(after_point);
        self.0 = rest;
        (!digits.is_empty()).then(|| digits.trim_end_matches('0'))
    }

    /// The seconds since midnight, and their fraction.
    #[inline]
    fn time(&mut self, mark: &str) -> Option<(i64, &'t str)> {
        let (hour, minute, second) = (self.pair(mark)?, self.pair(":")?, self.pair(":")?);
        let fraction = self.fraction()?;
        let is_midnight = (hour, minute, second) == (24, 0, 0) && fraction.is_empty();
        (hour < 24 && minute < 60 && second < 60 || is_midnight)
            .then_some((hour * 3600 + minute * 60 + second, fraction))
    }

    /// The seconds ahead of UTC. Nothing may follow.
    #[inline]
    fn zone(mut self) -> Option<i64> {
        let (mark, sign) = match self.0.as_bytes() {
            [b'Z'] => return Some(0),
            [b'-', ..] => ("-", -1),
            _ => ("+", 1),
        };
        let (hour, minute) = (self.pair(mark)?, self.pair(":")?);
        let seconds = hour * 3600 + minute * 60;
        (self.0.is_empty() && minute < 60 && seconds <= WIDEST_ZONE as i64)
            .then_some(seconds * sign)
    }
}

fn days_in(year: i64, month: i64) -> i64 {
    match month {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Numbers the days. Its years start in March, so that a leap day comes last.
fn day_number(year: i64, month: i64, day: i64) -> i128 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    i128::from(year) * 365 + i128::from(leap_days + (153 * month + 2) / 5 + day)
}
