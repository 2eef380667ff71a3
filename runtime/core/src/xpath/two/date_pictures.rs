//! `format-date`, `format-time` and `format-dateTime`, in digits and in English names.

use super::dates::moment;
use super::{if_any, required_text, text};
use crate::base::characters::is_space;
use crate::value::datatype::Builtin;
use crate::value::{Date, Fault, Outcome, Value};

const PICTURE: &str = "a picture in digits and English names, such as [D01] [MNn] [Y0001], of parts that the value has";
/// The widest that a part may be padded.
const WIDEST: usize = 100;

macro_rules! formats {
    ($($kind:ident: $plain:ident $localised:ident,)*) => {$(
        pub fn $plain<'a>(value: &Value<'a>, picture: &Value<'a>) -> Outcome<'a> {
            format(value, Builtin::$kind, picture, true)
        }

        pub fn $localised<'a>(
            value: &Value<'a>,
            picture: &Value<'a>,
            language: &Value<'a>,
            calendar: &Value<'a>,
            _place: &Value<'a>,
        ) -> Outcome<'a> {
            format(value, Builtin::$kind, picture, is_english(language, calendar)?)
        }
    )*};
}

formats! {
    DateTime: format_date_time format_date_time_in,
    Date: format_date format_date_in,
    Time: format_time format_time_in,
}

fn is_english<'a>(language: &Value<'a>, calendar: &Value<'a>) -> Outcome<'a, bool> {
    if !matches!(&*text(calendar)?, "" | "AD" | "ISO") {
        return Err(Fault::wrong(calendar, "one of the calendars AD and ISO"));
    }
    Ok(matches!(text(language)?.split('-').next(), Some("" | "en")))
}

fn format<'a>(
    value: &Value<'a>,
    kind: Builtin,
    picture: &Value<'a>,
    is_english: bool,
) -> Outcome<'a> {
    if_any(value, |item| {
        let writer = Writer { date: moment(item, kind)?, kind, is_english };
        writer.filled(&required_text(picture)?).ok_or_else(|| Fault::wrong(picture, PICTURE))
    })
}

struct Writer {
    date: Date,
    kind: Builtin,
    is_english: bool,
}

/// What follows a part's letter in a picture: `01` in `[M01]`, and `Nn,*-3` in `[MNn,*-3]`.
struct Style<'t> {
    form: &'t str,
    least: Option<usize>,
    most: Option<usize>,
}

impl Writer {
    fn filled(&self, mut picture: &str) -> Option<String> {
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

    fn part(&self, marker: &str) -> Option<String> {
        let (letter, style) = marker.split_at_checked(1)?;
        let (style, local) = (Style::parse(style)?, self.date.local());
        let lacking = match self.kind {
            Builtin::Date => "HhPmsf",
            Builtin::Time => "YMDdFW",
            _ => "",
        };
        let is_named =
            style.form.starts_with(['N', 'n']) || style.form.is_empty() && "FP".contains(letter);
        let needs_english = is_named || style.form.ends_with('o');
        if lacking.contains(letter) || needs_english && !self.is_english {
            return None;
        }
        let (number, usual_form) = match letter {
            "M" if is_named => return style.name(&local.strftime("%B").to_string()),
            "F" if is_named => return style.name(&local.strftime("%A").to_string()),
            "P" => return style.name(if local.hour() < 12 { "Am" } else { "Pm" }),
            "f" => return style.fraction(local.subsec_nanosecond()),
            "Z" => return style.zone(self.date.zone(), ""),
            "z" => return style.zone(self.date.zone(), "GMT"),
            "Y" => return style.year(local.year().abs()),
            "M" => (local.month().into(), "1"),
            "D" => (local.day().into(), "1"),
            "d" => (local.day_of_year(), "1"),
            "F" => (local.weekday().to_monday_one_offset().into(), "1"),
            "W" => (local.iso_week_date().week().into(), "1"),
            "H" => (local.hour().into(), "1"),
            "h" => (((local.hour() + 11) % 12 + 1).into(), "1"),
            "m" => (local.minute().into(), "01"),
            "s" => (local.second().into(), "01"),
            _ => return None,
        };
        style.number(number, usual_form)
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
        is_sound.then_some(Self { form, least, most })
    }

    /// How many digits `form` demands, if it has nothing but digits and `#`.
    fn digits(form: &str) -> Option<usize> {
        let demanded = form.bytes().filter(u8::is_ascii_digit).count();
        (demanded + form.matches('#').count() == form.len()).then_some(demanded)
    }

    fn number(&self, number: i16, usual_form: &str) -> Option<String> {
        let form =
            if self.form.is_empty() && self.least.is_none() { usual_form } else { self.form };
        let width = Self::digits(form.trim_end_matches('o'))?.max(self.least.unwrap_or(0));
        let ending = match (number % 100, number % 10) {
            _ if !form.ends_with('o') => "",
            (11..=13, _) | (_, 0 | 4..) => "th",
            (_, 1) => "st",
            (_, 2) => "nd",
            _ => "rd",
        };
        Some(format!("{number:0width$}{ending}"))
    }

    /// A year is cut to its last digits, as in `[Y01]`.
    fn year(&self, year: i16) -> Option<String> {
        let room =
            self.most.or(Self::digits(self.form).map(|_| self.form.len()).filter(|it| *it > 1));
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

    fn fraction(&self, nanoseconds: i32) -> Option<String> {
        let least = Self::digits(self.form)?.max(self.least.unwrap_or(1));
        let room = Some(self.form.len()).filter(|it| *it > 1);
        let most = self.most.or(room).unwrap_or(WIDEST).max(least);
        let digits = format!("{nanoseconds:09}");
        Some(format!("{:0<least$}", digits[..most.min(9)].trim_end_matches('0')))
    }

    fn zone(&self, zone: Option<i16>, prefix: &str) -> Option<String> {
        let Some(zone) = zone else { return Some(String::new()) };
        let (hours, minutes) = (zone.abs() / 60, zone.abs() % 60);
        let digits = match self
            .form
            .trim_end_matches('t')
            .replace(|it: char| it.is_ascii_digit(), "0")
            .as_str()
        {
            _ if zone == 0 && self.form.ends_with('t') => return Some("Z".to_owned()),
            "0" if minutes == 0 => format!("{hours}"),
            "00" if minutes == 0 => format!("{hours:02}"),
            "0" | "0:00" => format!("{hours}:{minutes:02}"),
            "" | "00" | "00:00" => format!("{hours:02}:{minutes:02}"),
            "0000" => format!("{hours:02}{minutes:02}"),
            _ => return None,
        };
        Some(format!("{prefix}{}{digits}", if zone < 0 { '-' } else { '+' }))
    }
}
