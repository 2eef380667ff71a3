//! `parse-ietf-date`: the dates of mail and HTTP headers.

use crate::base::characters::is_space;
use crate::value::{Fault, Outcome, Value};
use crate::xpath::two::{cast, if_any, text};

const DAYS: &str =
    "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun";
const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec";
/// Each zone's name, and how many hours it is behind UTC.
const ZONES: [(&str, u8); 11] = [
    ("utc", 0),
    ("ut", 0),
    ("gmt", 0),
    ("est", 5),
    ("edt", 4),
    ("cst", 6),
    ("cdt", 5),
    ("mst", 7),
    ("mdt", 6),
    ("pst", 8),
    ("pdt", 7),
];

pub fn parse_ietf_date<'a>(input: &Value<'a>) -> Outcome<'a> {
    if_any(input, |item| {
        let written = Scanner(&text(item)?.trimmed().to_ascii_lowercase()).date_time();
        let date = written.and_then(|it| cast::cast(&it.into(), &"dateTime".into()).ok());
        date.ok_or_else(|| Fault::wrong(item, "a date such as Wed, 06 Jun 1994 07:29:35 GMT"))
    })
}

/// What is still to be read.
struct Scanner<'t>(&'t str);

impl<'t> Scanner<'t> {
    /// As XSD writes it.
    fn date_time(&mut self) -> Option<String> {
        if self.one_of(DAYS.split(' ')).is_some() {
            self.takes(",");
            self.spaces().then_some(())?;
        }
        let (year, month, day, time);
        if let Some(first) = self.one_of(MONTHS.split(' ')) {
            self.separator()?;
            (month, day) = (first, self.digits(&[1, 2])?);
            self.spaces().then_some(())?;
            time = self.time()?;
            self.spaces().then_some(())?;
            year = self.digits(&[2, 4])?;
        } else {
            day = self.digits(&[1, 2])?;
            self.separator()?;
            month = self.one_of(MONTHS.split(' '))?;
            self.separator()?;
            year = self.digits(&[2, 4])?;
            self.spaces().then_some(())?;
            time = self.time()?;
        }
        let century = if year.len() == 2 { "19" } else { "" };
        self.0.is_empty().then(|| format!("{century}{year}-{:02}-{day:0>2}T{time}", month + 1))
    }

    fn time(&mut self) -> Option<String> {
        let hours = self.digits(&[1, 2])?;
        self.takes(":").then_some(())?;
        let minutes = self.digits(&[2])?;
        let mut seconds = "00".to_owned();
        if self.takes(":") {
            seconds = self.digits(&[2])?.to_owned();
            if self.takes(".") {
                seconds = format!("{seconds}.{}", self.run_of_digits());
            }
        }
        Some(format!("{hours:0>2}:{minutes}:{seconds}{}", self.zone()?))
    }

    fn zone(&mut self) -> Option<String> {
        let before = self.0;
        self.spaces();
        if let Some(zone) = self.zone_name() {
            return Some(format!("-{:02}:00", ZONES[zone].1));
        }
        let Some(sign) = ["+", "-"].into_iter().find(|it| self.takes(it)) else {
            self.0 = before;
            return Some("Z".to_owned());
        };
        let digits = self.digits(&[1, 2, 3, 4])?;
        let (hours, minutes) = match digits.len() {
            length @ 3.. => digits.split_at(length - 2),
            _ if self.takes(":") => (digits, self.digits(&[0, 2])?),
            _ => (digits, ""),
        };
        let before = self.0;
        self.spaces();
        if self.takes("(") {
            self.spaces();
            self.zone_name()?;
            self.spaces();
            self.takes(")").then_some(())?;
        } else {
            self.0 = before;
        }
        Some(format!("{sign}{hours:0>2}:{minutes:0>2}"))
    }

    fn zone_name(&mut self) -> Option<usize> {
        self.one_of(ZONES.iter().map(|it| it.0))
    }

    fn takes(&mut self, word: &str) -> bool {
        self.0.strip_prefix(word).map(|rest| self.0 = rest).is_some()
    }

    fn one_of(&mut self, mut words: impl Iterator<Item = &'static str>) -> Option<usize> {
        words.position(|word| self.takes(word))
    }

    fn run_of(&mut self, test: fn(char) -> bool) -> &'t str {
        let (run, rest) = self.0.split_at(self.0.len() - self.0.trim_start_matches(test).len());
        self.0 = rest;
        run
    }

    fn run_of_digits(&mut self) -> &'t str {
        self.run_of(|it| it.is_ascii_digit())
    }

    fn digits(&mut self, lengths: &[usize]) -> Option<&'t str> {
        Some(self.run_of_digits()).filter(|it| lengths.contains(&it.len()))
    }

    fn spaces(&mut self) -> bool {
        !self.run_of(is_space).is_empty()
    }

    fn separator(&mut self) -> Option<()> {
        (self.spaces() | self.takes("-") | self.spaces()).then_some(())
    }
}
