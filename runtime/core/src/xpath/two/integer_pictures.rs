//! `format-integer`, whose ways of writing a whole number the date pictures share.

use super::{integer, optional, required_text, text};
use crate::value::{Fault, Number, Outcome, Value};

pub fn format_integer<'a>(value: &Value<'a>, picture: &Value<'a>) -> Outcome<'a> {
    let Some(number) = optional(value)?.map(integer).transpose()? else { return Ok("".into()) };
    let written = required_text(picture)?;
    let (token, modifier) = written.rsplit_once(';').unwrap_or((&written, ""));
    let rest = modifier.strip_prefix(['c', 'o']).map_or(modifier, |rest| {
        let variant = rest.strip_prefix('(').and_then(|it| it.rsplit_once(')'));
        variant.filter(|it| !it.0.is_empty()).map_or(rest, |it| it.1)
    });
    let numeral = Numeral::parse(token).filter(|_| matches!(rest, "" | "a" | "t"));
    let wanted = "a picture of a whole number, such as 001, #,##0, i or w;o";
    let numeral = numeral.ok_or_else(|| Fault::wrong(picture, wanted))?;
    let sign = if number < Number::whole(0) { "-" } else { "" };
    Ok(format!("{sign}{}", numeral.write(&number.abs().to_string(), modifier.starts_with('o'), 0))
        .into())
}

/// Every language falls back on English.
pub fn format_integer_in<'a>(
    value: &Value<'a>,
    picture: &Value<'a>,
    language: &Value<'a>,
) -> Outcome<'a> {
    text(language).and_then(|_| format_integer(value, picture))
}

pub(super) enum Numeral<'t> {
    Digits(Digits),
    /// `a`, `i` or `w` for letters, Roman numerals or words, in the case that is wanted.
    Spelt(&'t str),
}

/// A picture such as `#,##0`.
pub(super) struct Digits {
    zero: char,
    pub least: usize,
    /// With the optional ones.
    pub places: usize,
    /// Each with the number of places after it.
    separators: Vec<(usize, char)>,
}

impl<'t> Numeral<'t> {
    /// A token that means nothing here stands for `1`.
    pub fn parse(token: &'t str) -> Option<Self> {
        match token {
            "" => None,
            "a" | "A" | "i" | "I" | "w" | "W" | "Ww" => Some(Self::Spelt(token)),
            _ if token.contains(|it| zero_of(it).is_some()) => {
                Digits::parse(token).map(Self::Digits)
            }
            _ => Digits::parse("1").map(Self::Digits),
        }
    }

    /// `digits` are those of a number that is not negative. The result is at least `width` wide.
    pub fn write(&self, digits: &str, is_ordinal: bool, width: usize) -> String {
        let ending = if is_ordinal { ordinal_ending(digits) } else { "" };
        let token = match self {
            Self::Digits(picture) => return picture.write(digits, width, true) + ending,
            Self::Spelt(token) => *token,
        };
        let spelt = match (&*token.to_lowercase(), digits.parse()) {
            ("a", Ok(number @ 1..)) => letters(number),
            ("i", Ok(number @ 1..4_000)) => roman(number),
            ("w" | "ww", Ok(number)) if is_ordinal => ordinal(&words(number)),
            ("w" | "ww", Ok(number)) => words(number),
            _ => digits.to_owned() + ending,
        };
        let cased = match token {
            "Ww" => spelt.split_inclusive([' ', '-']).map(capitalised).collect(),
            "A" | "I" | "W" => spelt.to_uppercase(),
            _ => spelt,
        };
        format!("{cased:width$}")
    }
}

impl Digits {
    pub fn parse(token: &str) -> Option<Self> {
        let zero = token.chars().find_map(zero_of)?;
        let mut picture = Self { zero, least: 0, places: 0, separators: Vec::new() };
        let mut needs_place = true;
        for mark in token.chars().rev() {
            let is_place = mark == '#' || mark.is_alphanumeric();
            match mark {
                '#' => {}
                _ if zero_of(mark) == Some(zero) && picture.least == picture.places => {
                    picture.least += 1
                }
                _ if is_place || needs_place => return None,
                _ => picture.separators.push((picture.places, mark)),
            }
            picture.places += usize::from(is_place);
            needs_place = !is_place;
        }
        (!needs_place).then_some(picture)
    }

    /// With `repeats`, separators at even steps go on to the left of the picture.
    pub fn write(&self, digits: &str, width: usize, repeats: bool) -> String {
        let step = self.separators.first().filter(|(step, mark)| {
            let even = (*step..self.places).step_by(*step).map(|place| (place, *mark));
            repeats && even.eq(self.separators.iter().copied())
        });
        let zeros = self.least.max(width).saturating_sub(digits.len());
        let mut reversed = Vec::new();
        for (place, digit) in
            digits.chars().rev().chain(std::iter::repeat_n('0', zeros)).enumerate()
        {
            let separator = match step {
                Some((step, _)) if place == 0 || place % step != 0 => None,
                Some(even) => Some(even),
                None => self.separators.iter().find(|it| it.0 == place),
            };
            reversed.extend(separator.map(|it| it.1));
            reversed.push(self.digit(digit));
        }
        reversed.into_iter().rev().collect()
    }

    /// An ASCII digit in the picture's own script.
    fn digit(&self, ascii: char) -> char {
        ascii.to_digit(10).and_then(|it| char::from_u32(u32::from(self.zero) + it)).unwrap_or(ascii)
    }
}

/// The zero of the decimal digits that `digit` is one of.
fn zero_of(digit: char) -> Option<char> {
    const ZEROS: [u32; 40] = [
        0x30, 0x660, 0x6F0, 0x7C0, 0x966, 0x9E6, 0xA66, 0xAE6, 0xB66, 0xBE6, 0xC66, 0xCE6, 0xD66,
        0xDE6, 0xE50, 0xED0, 0xF20, 0x1040, 0x1090, 0x17E0, 0x1810, 0x1946, 0x19D0, 0x1A80, 0x1A90,
        0x1B50, 0x1BB0, 0x1C40, 0x1C50, 0xA620, 0xA8D0, 0xA900, 0xA9D0, 0xAA50, 0xABF0, 0xFF10,
        0x104A0, 0x11066, 0x1D7CE, 0x1E950,
    ];
    let zero = ZEROS.into_iter().find(|zero| (*zero..zero + 10).contains(&u32::from(digit)));
    zero.and_then(char::from_u32)
}

fn ordinal_ending(digits: &str) -> &'static str {
    match digits.as_bytes() {
        [.., b'1', _] => "th",
        [.., b'1'] => "st",
        [.., b'2'] => "nd",
        [.., b'3'] => "rd",
        _ => "th",
    }
}

/// `a` to `z`, and then `aa`.
fn letters(number: u64) -> String {
    let Some(before) = number.checked_sub(1) else { return String::new() };
    format!("{}{}", letters(before / 26), char::from(b'a' + (before % 26) as u8))
}

fn roman(number: u64) -> String {
    let digit = |value: u64, [one, five, ten]: [&str; 3]| match value % 10 {
        4 => [one, five].concat(),
        9 => [one, ten].concat(),
        digit => five.repeat(digit as usize / 5) + &one.repeat(digit as usize % 5),
    };
    "m".repeat(number as usize / 1_000)
        + &digit(number / 100, ["c", "d", "m"])
        + &digit(number / 10, ["x", "l", "c"])
        + &digit(number, ["i", "v", "x"])
}

fn words(number: u64) -> String {
    const UNITS: &str = "zero one two three four five six seven eight nine ten eleven twelve \
        thirteen fourteen fifteen sixteen seventeen eighteen nineteen";
    const TENS: &str = "twenty thirty forty fifty sixty seventy eighty ninety";
    const SCALES: &str = "hundred thousand million billion trillion quadrillion quintillion";
    let nth =
        |list: &'static str, index: u64| list.split(' ').nth(index as usize).unwrap_or_default();
    let (head, rest) = match number {
        0..20 => return nth(UNITS, number).to_owned(),
        20..100 => (nth(TENS, number / 10 - 2).to_owned(), number % 10),
        _ => {
            let scale = number.ilog10() / 3;
            let unit = 1_000_u64.pow(scale).max(100);
            (format!("{} {}", words(number / unit), nth(SCALES, scale.into())), number % unit)
        }
    };
    match rest {
        0 => head,
        _ if number < 100 => format!("{head}-{}", words(rest)),
        1..100 => format!("{head} and {}", words(rest)),
        _ => format!("{head} {}", words(rest)),
    }
}

fn ordinal(words: &str) -> String {
    const ENDINGS: [(&str, &str); 8] = [
        ("one", "first"),
        ("two", "second"),
        ("three", "third"),
        ("ve", "fth"),
        ("eight", "eighth"),
        ("nine", "ninth"),
        ("y", "ieth"),
        ("", "th"),
    ];
    let changed =
        ENDINGS.iter().find_map(|(old, new)| Some([words.strip_suffix(old)?, new].concat()));
    changed.unwrap_or_default()
}

fn capitalised(word: &str) -> String {
    let (first, rest) = word.split_at(usize::from(word != "and "));
    first.to_uppercase() + rest
}
