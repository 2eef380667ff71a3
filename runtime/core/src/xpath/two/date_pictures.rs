//! `format-date`, `format-time` and `format-dateTime`, in digits and in English names.

use super::dates::moment;
use super::integer_pictures::{Digits, Numeral};
use super::{if_any, required_text, text};
use crate::base::characters::{is_name, is_space};
use crate::value::datatype::Builtin;
use crate::value::{Date, Fault, Outcome, Value};

const PICTURE: &str = "a picture in digits and English names, such as [D01] [MNn] [Y0001], of parts that the value has";
/// The widest that a part may be padded.
const WIDEST: usize = 100;

macro_rules! formats {
    ($($kind:ident: $plain:ident $localised:ident,)*) => {$(
        pub fn $plain<'a>(value: &Value<'a>, picture: &Value<'a>) -> Outcome<'a> {
            format(value, Builtin::$kind, picture, &Locale::default())
        }

        pub fn $localised<'a>(
            value: &Value<'a>,
            picture: &Value<'a>,
            language: &Value<'a>,
            calendar: &Value<'a>,
            place: &Value<'a>,
        ) -> Outcome<'a> {
            format(value, Builtin::$kind, picture, &Locale::of(language, calendar, place)?)
        }
    )*};
}

formats! {
    DateTime: format_date_time format_date_time_in,
    Date: format_date format_date_in,
    Time: format_time format_time_in,
}

/// What cannot be had falls back on English and the calendar AD, and the result then says so.
#[derive(Default)]
struct Locale {
    lacks_language: bool,
    lacks_calendar: bool,
    /// Whether the zones of the United States and Canada have their names.
    is_american: bool,
}

impl Locale {
    fn of<'a>(language: &Value<'a>, calendar: &Value<'a>, place: &Value<'a>) -> Outcome<'a, Self> {
        const OTHERS: &str =
            "AH AME AM AP AS BE CB CE CL CS EE FE JE KE KY ME MS NS OS RS SE SH SS TE VE VS";
        let name = text(calendar)?;
        let lacks_calendar = match name.trim_start_matches("Q{}") {
            "" | "AD" | "ISO" => false,
            other if OTHERS.split(' ').any(|it| it == other) => true,
            other if other.rsplit_once('}').is_some_and(|it| is_name(it.1)) => true,
            _ => return Err(Fault::wrong(calendar, "a calendar, such as AD or ISO")),
        };
        Ok(Self {
            lacks_language: !matches!(text(language)?.split('-').next(), Some("" | "en")),
            lacks_calendar,
            is_american: matches!(&*text(place)?.to_lowercase(), "us" | "ca"),
        })
    }
}

fn format<'a>(
    value: &Value<'a>,
    kind: Builtin,
    picture: &Value<'a>,
    locale: &Locale,
) -> Outcome<'a> {
    if_any(value, |item| {
        let mut writer = Writer { date: moment(item, kind)?, kind, locale, has_words: false };
        let filled = writer
            .filled(&required_text(picture)?)
            .ok_or_else(|| Fault::wrong(picture, PICTURE))?;
        let language =
            if writer.has_words && locale.lacks_language { "[Language: en]" } else { "" };
        Ok([language, if locale.lacks_calendar { "[Calendar: AD]" } else { "" }, &filled].concat())
    })
}

struct Writer<'l> {
    date: Date,
    kind: Builtin,
    locale: &'l Locale,
    has_words: bool,
}

/// What follows a part's letter in a picture: `01` in `[M01]`, and `Nn,*-3` in `[MNn,*-3]`.
struct Style<'t> {
    form: &'t str,
    /// The letter that may end the form: `o` for an ordinal, and `t` for `Z` as UTC's zone.
    modifier: Option<char>,
    least: Option<usize>,
    most: Option<usize>,
}

impl Writer<'_> {
    fn filled(&mut self, mut picture: &str) -> Option<String> {
        let mut written = String::new();
        while let Some(start) = picture.find(['[', ']']) {
            let (bracket, rest) = picture[start..].split_at(1);
            written += &picture[..start];
            picture = if let Some(rest) = rest.strip_prefix(bracket) {
                written += bracket;
                rest
            } else {
                let (marker, rest) = rest.split_once(']').filter(|_| bracket == "[")?;
                written += &self.part(&marker.replace(is_space, ""))?;
                rest
            };
        }
        Some(written + picture)
    }

    fn part(&mut self, marker: &str) -> Option<String> {
        let (letter, style) = marker.split_at_checked(1)?;
        let (style, local) = (Style::parse(style)?, self.date.local());
        let lacking = match self.kind {
            Builtin::Date => "HhPmsf",
            Builtin::Time => "YMDdFWwE",
            _ => "",
        };
        let is_named =
            style.form.starts_with(['N', 'n']) || style.form.is_empty() && "FP".contains(letter);
        if lacking.contains(letter) {
            return None;
        }
        self.has_words |=
            is_named || style.modifier == Some('o') || style.form.contains(['w', 'W']);
        let (number, usual_form) = match letter {
            "M" if is_named => return style.name(&local.strftime("%B").to_string()),
            "F" if is_named => return style.name(&local.strftime("%A").to_string()),
            "P" => return style.name(if local.hour() < 12 { "Am" } else { "Pm" }),
            "f" => return style.fraction(local.subsec_nanosecond()),
            "E" => return Some(if local.year() > 0 { "AD" } else { "BC" }.to_owned()),
            "C" => return Some("Gregorian".to_owned()),
            "Z" | "z" if is_named => return self.zone_name(),
            "Z" => return style.zone(self.date.zone(), ""),
            "z" => return style.zone(self.date.zone(), "GMT"),
            "Y" => return style.year(local.year().abs()),
            "M" => (local.month().into(), "1"),
            "D" => (local.day().into(), "1"),
            "d" => (local.day_of_year(), "1"),
            "F" => (local.weekday().to_monday_one_offset().into(), "1"),
            "W" => (local.iso_week_date().week().into(), "1"),
            // A week belongs to the month that has its Thursday.
            "w" => {
                let ahead = 3 - i64::from(local.weekday().to_monday_zero_offset());
                ((i16::from(self.date.plus(0, ahead)?.local().day()) + 6) / 7, "1")
            }
            "H" => (local.hour().into(), "1"),
            "h" => (((local.hour() + 11) % 12 + 1).into(), "1"),
            "m" => (local.minute().into(), "01"),
            "s" => (local.second().into(), "01"),
            _ => return None,
        };
        style.number(number, usual_form)
    }

    /// An offset has no name but in a known place, so it is otherwise written as it is.
    fn zone_name(&self) -> Option<String> {
        let zone = self.date.zone();
        // In the United States, summer time runs from March's second Sunday to November's first.
        let (day, sunday) = (self.date.day(), jiff::civil::Weekday::Sunday);
        let nth_sunday = |month, nth| {
            jiff::civil::date(day.year(), month, 1).nth_weekday_of_month(nth, sunday).ok()
        };
        let is_summer = (nth_sunday(3, 2)?..nth_sunday(11, 1)?).contains(&day);
        let mut names = ["EST", "CST", "MST", "PST"].into_iter().zip(5..);
        match names.find(|(_, behind)| zone == Some((i16::from(is_summer) - behind) * 60)) {
            Some((name, _)) if self.locale.is_american => {
                Some(name.replace("ST", if is_summer { "DT" } else { "ST" }))
            }
            _ => Style::parse("00:00t")?.zone(zone, ""),
        }
    }
}

impl<'t> Style<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let (form, widths) = text.rsplit_once(',').unwrap_or((text, "*"));
        let (least, most) = widths.split_once('-').unwrap_or((widths, "*"));
        let width = |text: &str| match text {
            "*" => Some(None),
            _ => text.parse().ok().filter(|it| (1..=WIDEST).contains(it)).map(Some),
        };
        let (least, most) = (width(least)?, width(most)?);
        let is_sound =
            form.len() <= WIDEST && least.zip(most).is_none_or(|(least, most)| least <= most);
        let modifier =
            form.chars().last().filter(|it| "oct".contains(*it) || *it == 'a' && form.len() > 1);
        let form = &form[..form.len() - usize::from(modifier.is_some())];
        is_sound.then_some(Self { form, modifier, least, most })
    }

    fn numeral(&self, usual_form: &'t str) -> Option<Numeral<'t>> {
        Numeral::parse(match self.form {
            "" if self.least.is_none() => usual_form,
            "" => "1",
            form => form,
        })
    }

    fn number(&self, number: i16, usual_form: &'t str) -> Option<String> {
        let (is_ordinal, width) = (self.modifier == Some('o'), self.least.unwrap_or(0));
        Some(self.numeral(usual_form)?.write(&number.to_string(), is_ordinal, width))
    }

    /// A year is cut to its last digits, as in `[Y01]`.
    fn year(&self, year: i16) -> Option<String> {
        let room = self.most.or(Digits::parse(self.form).map(|it| it.places).filter(|it| *it > 1));
        self.number(room.filter(|it| *it < 4).map_or(year, |it| year % 10_i16.pow(it as u32)), "1")
    }

    fn name(&self, name: &str) -> Option<String> {
        let name = match self.form {
            "N" => name.to_uppercase(),
            "n" | "" => name.to_lowercase(),
            "Nn" => name.to_owned(),
            _ => return None,
        };
        let (least, most) = (self.least.unwrap_or(0), self.most.unwrap_or(WIDEST));
        Some(format!("{name:least$.most$}"))
    }

    /// It is written like a whole number, but from the left.
    fn fraction(&self, nanoseconds: i32) -> Option<String> {
        let reversed = |text: &str| String::from_iter(text.chars().rev());
        let form = reversed(if self.form.is_empty() { "1" } else { self.form });
        let picture = match Numeral::parse(&form)? {
            Numeral::Digits(picture) => picture,
            Numeral::Spelt(_) => Digits::parse("1")?,
        };
        let least = picture.least.max(self.least.unwrap_or(1));
        let most =
            self.most.or(Some(picture.places).filter(|it| *it > 1)).unwrap_or(WIDEST).max(least);
        let digits = format!("{nanoseconds:09}");
        Some(reversed(&picture.write(
            &reversed(digits[..most.min(9)].trim_end_matches('0')),
            least,
            false,
        )))
    }

    fn zone(&self, zone: Option<i16>, prefix: &str) -> Option<String> {
        let is_military = self.form == "Z";
        let Some(zone) = zone else { return Some(if is_military { "J" } else { "" }.to_owned()) };
        let letter = usize::try_from(zone / 60 + 12)
            .ok()
            .and_then(|at| "YXWVUTSRQPONZABCDEFGHIKLM".get(at..=at));
        if zone % 60 == 0
            && (is_military || zone == 0 && self.modifier == Some('t'))
            && letter.is_some()
        {
            return letter.map(str::to_owned);
        }
        let picture =
            Digits::parse(if self.form.is_empty() || is_military { "00:00" } else { self.form })?;
        let (hours, minutes) = (zone.abs() / 60, zone.abs() % 60);
        let digits = match picture.places {
            3.. => picture.write(&format!("{hours}{minutes:02}"), 0, false),
            _ if minutes == 0 => picture.write(&hours.to_string(), 0, false),
            _ => {
                picture.write(&hours.to_string(), 0, false)
                    + ":"
                    + &picture.write(&minutes.to_string(), 2, false)
            }
        };
        Some(format!("{prefix}{}{digits}", if zone < 0 { '-' } else { '+' }))
    }
}
