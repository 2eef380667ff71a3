//! What a mapping's values look like, which says how easily two mappings share one by chance.

use super::Survey;
use super::mapping::Token;
use crate::base::characters::is_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    /// `42`
    Integer,
    /// `1.5`, `10px`, `2025-03-31`
    Quantity,
    /// `left`: an XML name of letters only.
    Word,
    /// `sec-intro`, `n17`: any other XML name.
    Code,
    /// `logo.png`, a URL, an ISBN
    Other,
}

/// How many of a mapping's values are looked at.
const SAMPLE: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Look {
    /// That of most values.
    pub spelling: Spelling,
    /// The mean binary logarithm of the integers.
    pub magnitude: f64,
}

impl Look {
    pub fn of(survey: &Survey, image: &[Token]) -> Self {
        let step = image.len().div_ceil(SAMPLE).max(1);
        let sample = image.iter().skip(step / 2).step_by(step).map(|token| survey.text(*token));
        let (mut counts, mut logarithms) = ([0; 5], 0.0);
        for text in sample {
            let spelling = Spelling::of(text);
            counts[spelling as usize] += 1;
            if spelling == Spelling::Integer {
                logarithms +=
                    text.parse::<f64>().map_or(0.0, |it| it.abs().clamp(1.0, 1e30).log2());
            }
        }
        let shapes = [
            Spelling::Integer,
            Spelling::Quantity,
            Spelling::Other,
            Spelling::Word,
            Spelling::Code,
        ];
        let spelling = shapes.into_iter().max_by_key(|it| counts[*it as usize]);
        Self {
            spelling: spelling.unwrap_or(Spelling::Other),
            magnitude: logarithms / f64::from(counts[Spelling::Integer as usize].max(1)),
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self.spelling, Spelling::Integer | Spelling::Quantity)
    }

    /// The evidence, in bits, of finding one such value among the `size` values of `key`.
    pub fn surprise(self, key: Self, size: usize) -> f64 {
        match self.spelling {
            Spelling::Quantity => 0.0,
            // Counts, levels and sizes are all below a hundred.
            Spelling::Integer if self.magnitude < 100_f64.log2() => 0.0,
            Spelling::Integer => {
                // The geometric mean of 1 to n is n / e, so a plain count leaves no gaps.
                let gaps = key.magnitude + std::f64::consts::LOG2_E - (size.max(1) as f64).log2();
                if gaps < 2.0 { 0.0 } else { (gaps / 2.0).min(8.0) }
            }
            Spelling::Word => 4.0,
            Spelling::Code | Spelling::Other => 8.0,
        }
    }
}

impl Spelling {
    fn of(text: &str) -> Self {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let rest = unsigned.trim_start_matches(|it: char| it.is_ascii_digit());
        let is_file = || {
            let extension = text.rsplit_once('.').map_or("", |(_, extension)| extension);
            matches!(extension.len(), 3 | 4) && extension.bytes().all(|it| it.is_ascii_lowercase())
        };
        if rest.is_empty() && !unsigned.is_empty() {
            Self::Integer
        } else if is_quantity(unsigned) {
            Self::Quantity
        } else if !is_name(text) || is_file() {
            Self::Other
        } else if text.chars().all(char::is_alphabetic) {
            Self::Word
        } else {
            Self::Code
        }
    }
}

/// A number with a fraction or a short unit, a date, or a time.
fn is_quantity(text: &str) -> bool {
    let unit = text.trim_start_matches(|it: char| it.is_ascii_digit() || matches!(it, '.' | ','));
    let is_exponent = unit.strip_prefix(['e', 'E']).is_some_and(|it| it.parse::<i16>().is_ok());
    let is_moment = match text.as_bytes() {
        [_, _, _, _, b'-', _, _, b'-', _, _, rest @ ..] => !rest.starts_with(b"-"),
        bytes => bytes.get(2) == Some(&b':'),
    };
    unit.len() < text.len() && (unit.len() <= 2 || is_exponent || is_moment)
}

/// Whether `value` is a sentence or a row of coordinates, which no list of references could be.
#[inline]
pub(super) fn is_prose(value: &str) -> bool {
    let is_fraction = |word: &str| word.contains('.') && word.parse::<f64>().is_ok();
    let opening = || value.split_ascii_whitespace().take(8);
    value.len() > 40
        && value.contains(' ')
        && opening().any(|word| word.contains(',') || is_fraction(word))
}

#[test]
fn values_have_shapes() {
    let kinds = [
        (Spelling::Integer, "7 -12 007"),
        (Spelling::Quantity, "1.5 -.5 10px 50% 1.5e-10 2025-03-31 2025-03-31T10:00:00Z 10:30"),
        (Spelling::Word, "left Malmö"),
        (Spelling::Code, "n1 sec-intro _x sec.1"),
        (Spelling::Other, "logo.png http://example.com/ 0-306-40615-2 3f2a9c1e-77aa -"),
    ];
    for (spelling, texts) in kinds {
        texts.split(' ').for_each(|text| assert_eq!(Spelling::of(text), spelling, "{text}"));
    }
}
