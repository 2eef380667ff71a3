//! Dates, with or without a time of day. The host's time zone plays no part.

use std::cmp::Ordering;
use std::fmt;
use std::time::Duration;

use jiff::{SignedDuration, Span, civil};

use crate::base::characters::trim;
use crate::value::datatype::Builtin;

#[derive(Clone, Copy, Debug)]
pub struct Date {
    /// The day and time as written.
    local: civil::DateTime,
    /// Minutes east of UTC, if the text gives a zone.
    zone: Option<i16>,
    has_time: bool,
}

const EPOCH: civil::DateTime = civil::date(1970, 1, 1).at(0, 0, 0, 0);

impl Date {
    /// Reads an ISO 8601 calendar date, with or without separators, a time and a zone.
    pub fn parse(text: &str) -> Option<Self> {
        let mut text = Digits(trim(text));
        let year = text.take(4)?;
        let separated = text.skip('-');
        let month = text.take(2)?;
        (text.skip('-') == separated).then_some(())?;
        let day = civil::Date::new(year, month as i8, text.take(2)? as i8).ok()?;
        let has_time = text.skip('T');
        let time = if has_time { text.time(separated)? } else { SignedDuration::ZERO };
        let local = day.at(0, 0, 0, 0).checked_add(time).ok()?;
        let zone = if text.0.is_empty() { None } else { Some(text.zone()?) };
        text.0.is_empty().then_some(Self { local, zone, has_time })
    }

    pub(crate) fn new(local: civil::DateTime, zone: Option<i16>, has_time: bool) -> Self {
        Self { local, zone, has_time }
    }

    pub(crate) fn local(self) -> civil::DateTime {
        self.local
    }

    pub(crate) fn zone(self) -> Option<i16> {
        self.zone
    }

    /// The time in UTC when `elapsed` has passed since 1970 began.
    pub fn from_unix_time(elapsed: Duration) -> Self {
        let local = EPOCH.saturating_add(elapsed);
        Self { local, zone: Some(0), has_time: true }
    }

    /// The calendar day, in the date's own zone.
    pub fn day(self) -> civil::Date {
        self.local.date()
    }

    pub fn has_time(self) -> bool {
        self.has_time
    }

    pub fn with_time(self) -> Self {
        Self { has_time: true, ..self }
    }

    pub fn without_time(self) -> Self {
        Self { local: self.local.start_of_day(), zone: None, has_time: false }
    }

    /// Nanoseconds since 1970 began in UTC. A plain date is its first moment.
    pub fn instant(self) -> i128 {
        let offset = SignedDuration::from_mins(self.zone.unwrap_or(0).into());
        (self.local.duration_since(EPOCH) - offset).as_nanos()
    }

    /// Two dates with a time compare as instants, and any other two by calendar day. XPath 2 has its
    /// own comparison, in which a plain date is the instant when it begins.
    pub fn compare(self, other: Self) -> Ordering {
        if self.has_time && other.has_time {
            self.instant().cmp(&other.instant())
        } else {
            self.day().cmp(&other.day())
        }
    }

    /// `None` outside the years 0 to 9999. A day that the month lacks becomes the month's last.
    pub fn plus(self, months: i64, days: i64) -> Option<Self> {
        let span = Span::new().try_months(months).ok()?.try_days(days).ok()?;
        let local = self.local.checked_add(span).ok().filter(|local| local.year() >= 0)?;
        Some(Self { local, ..self })
    }

    /// Writes the parts that one of XSD's types has.
    pub(super) fn write_as(self, kind: Builtin, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (month, day, time) = (self.local.month(), self.local.day(), self.local.time());
        let year = self.local.year();
        let width = 4 + usize::from(year < 0);
        match kind {
            Builtin::Date => write!(formatter, "{year:0width$}-{month:02}-{day:02}"),
            Builtin::Time => write!(formatter, "{time}"),
            Builtin::YearMonth => write!(formatter, "{year:0width$}-{month:02}"),
            Builtin::Year => write!(formatter, "{year:0width$}"),
            Builtin::MonthDay => write!(formatter, "--{month:02}-{day:02}"),
            Builtin::Month => write!(formatter, "--{month:02}"),
            Builtin::Day => write!(formatter, "---{day:02}"),
            _ => write!(formatter, "{year:0width$}-{month:02}-{day:02}T{time}"),
        }?;
        match self.zone {
            None => Ok(()),
            Some(0) => formatter.write_str("Z"),
            Some(minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                write!(formatter, "{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
        }
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_as(if self.has_time { Builtin::DateTime } else { Builtin::Date }, formatter)
    }
}

/// The rest of a date's text. jiff's own reader takes more than ISO 8601, and no zone on a day.
struct Digits<'t>(&'t str);

impl Digits<'_> {
    fn skip(&mut self, mark: char) -> bool {
        self.0.strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    fn take(&mut self, count: usize) -> Option<i16> {
        let (digits, rest) = self.0.split_at_checked(count)?;
        let add = |sum: i16, digit: u8| {
            digit.is_ascii_digit().then(|| sum * 10 + i16::from(digit - b'0'))
        };
        let value = digits.bytes().try_fold(0, add)?;
        self.0 = rest;
        Some(value)
    }

    /// The time since midnight.
    fn time(&mut self, separated: bool) -> Option<SignedDuration> {
        let hours = self.take(2)?;
        (self.skip(':') == separated).then_some(())?;
        let minutes = self.take(2).filter(|minutes| *minutes < 60)?;
        let has_seconds = if separated {
            self.skip(':')
        } else {
            self.0.starts_with(|c: char| c.is_ascii_digit())
        };
        // A leap second counts as the second before it.
        let seconds = if has_seconds { self.take(2).filter(|it| *it <= 60)?.min(59) } else { 0 };
        let mut nanoseconds = 0;
        if has_seconds && (self.skip('.') || self.skip(',')) {
            let mut unit = 100_000_000;
            nanoseconds = i32::from(self.take(1)?) * unit;
            while let Some(digit) = self.take(1) {
                unit /= 10;
                nanoseconds += i32::from(digit) * unit;
            }
        }
        let seconds = (i64::from(hours) * 60 + i64::from(minutes)) * 60 + i64::from(seconds);
        Some(SignedDuration::new(seconds, nanoseconds))
            .filter(|it| *it <= SignedDuration::from_hours(24))
    }

    fn zone(&mut self) -> Option<i16> {
        if self.skip('Z') {
            return Some(0);
        }
        let sign = if self.skip('-') { -1 } else { self.skip('+').then_some(1)? };
        let hours = self.take(2).filter(|hours| *hours < 24)?;
        let has_minutes = self.skip(':') || !self.0.is_empty();
        let minutes = if has_minutes { self.take(2).filter(|minutes| *minutes < 60)? } else { 0 };
        Some(sign * (hours * 60 + minutes))
    }
}
