//! `format-number`, with the default decimal format.

use super::{number, optional, required_text};
use crate::value::{Fault, Number, Outcome, Rounding, Value};
use crate::xpath::{Dialect, numbers};

pub fn format_number<'a>(dialect: Dialect, x: &Value<'a>, picture: &Value<'a>) -> Outcome<'a> {
    let x = match dialect {
        Dialect::Two => optional(x)?.map_or(Ok(Number::NAN), number)?,
        _ => numbers::operand(dialect, x)?,
    };
    let written = required_text(picture)?;
    let pictures: Option<Vec<Picture<'_>>> = written.split(';').map(Picture::parse).collect();
    let is_negative = x < Number::whole(0);
    let (sign, picture) = match pictures.as_deref() {
        Some([_, negative]) if is_negative => ("", negative),
        Some([only] | [only, _]) => (if is_negative { "-" } else { "" }, only),
        _ => return Err(Fault::wrong(picture, "a picture of a number, such as #,##0.00")),
    };
    if x.is_nan() {
        return Ok("NaN".into());
    }
    Ok(format!("{sign}{}{}{}", picture.prefix, picture.digits(&x.abs()), picture.suffix).into())
}

/// `name` is that of a decimal format, of which there is only the default.
pub fn format_number_with<'a>(
    dialect: Dialect,
    x: &Value<'a>,
    picture: &Value<'a>,
    name: &Value<'a>,
) -> Outcome<'a> {
    match name.items() {
        [] => format_number(dialect, x, picture),
        _ => Err(Fault::wrong(name, "the name of a decimal format: there is only the default one")),
    }
}

/// The picture for numbers of one sign.
struct Picture<'t> {
    prefix: &'t str,
    /// Digits, `#` and `,`.
    whole: &'t str,
    /// Likewise, if there is a point.
    fraction: Option<&'t str>,
    /// How many digits the exponent has at least, if there is one.
    exponent: Option<usize>,
    suffix: &'t str,
    /// 100 for a percentage.
    factor: i64,
}

impl<'t> Picture<'t> {
    fn parse(text: &'t str) -> Option<Self> {
        let is_active = |it: char| it.is_ascii_digit() || "#,.".contains(it);
        let (prefix, rest) = text.split_at(text.find(is_active)?);
        let (body, suffix) = rest.split_at(rest.find(|it| !is_active(it)).unwrap_or(rest.len()));
        let after_e =
            suffix.strip_prefix('e').filter(|it| it.starts_with(|it: char| it.is_ascii_digit()));
        let suffix =
            after_e.map_or(suffix, |it| it.trim_start_matches(|it: char| it.is_ascii_digit()));
        let exponent = after_e.map(|it| it.len() - suffix.len());
        let (whole, fraction) = body.split_once('.').map_or((body, None), |it| (it.0, Some(it.1)));
        let factor = match text.matches(['%', '‰']).collect::<Vec<_>>()[..] {
            [] => 1,
            _ if exponent.is_some() => return None,
            ["%"] => 100,
            [_] => 1_000,
            _ => return None,
        };
        let after = fraction.unwrap_or_default();
        let has_stray_mark = suffix.contains(is_active) || after.contains('.');
        let has_stray_comma = whole.ends_with(',') || after.starts_with(',') || body.contains(",,");
        // `#` stands further from the point than any digit.
        let is_disordered = whole.trim_start_matches(['#', ',']).contains('#')
            || after.trim_end_matches(['#', ',']).contains('#');
        let is_faulty = places(body) == 0 || has_stray_mark || has_stray_comma || is_disordered;
        (!is_faulty).then_some(Self { prefix, whole, fraction, exponent, suffix, factor })
    }

    fn digits(&self, size: &Number) -> String {
        if !size.is_finite() {
            return "Infinity".to_owned();
        }
        if let Some(width) = self.exponent {
            return self.scientific(size, width);
        }
        let after = self.fraction.unwrap_or_default();
        let most = i32::try_from(places(after)).unwrap_or(i32::MAX);
        let plain =
            size.times(&Number::whole(self.factor)).rounded(most, Rounding::HalfEven).to_string();
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        let mut fraction = padded(fraction.chars(), after);
        let mut whole = padded(whole.trim_start_matches('0').chars().rev(), self.whole);
        if whole.is_empty() && fraction.is_empty() {
            if most > 0 { &mut fraction } else { &mut whole }.push('0');
        }
        let commas = comma_places(self.whole.chars().rev());
        // Commas at even steps go on to the left of the picture.
        let step = commas.first().copied().filter(|step| {
            (*step..places(self.whole).max(step * commas.len() + 1))
                .step_by(*step)
                .eq(commas.iter().copied())
        });
        let whole =
            grouped(&whole, |place| step.map_or(commas.contains(&place), |it| place % it == 0));
        let commas = comma_places(after.chars());
        let point = if fraction.is_empty() { "" } else { "." };
        whole.chars().rev().collect::<String>()
            + point
            + &grouped(&fraction, |it| commas.contains(&it))
    }

    /// The mantissa has as many digits before its point as the picture demands.
    fn scientific(&self, size: &Number, width: usize) -> String {
        let demanded = self.whole.bytes().filter(u8::is_ascii_digit).count();
        let leading =
            format!("{:e}", size.to_float()).split_once('e').and_then(|it| it.1.parse().ok());
        let exponent: i64 =
            leading.filter(|_| !size.is_zero()).map_or(0, |it: i64| it + 1 - demanded as i64);
        let mantissa =
            size.times(&Number::parse(&format!("1e{}", -exponent)).unwrap_or(Number::NAN));
        let whole = if demanded == 0 && !self.whole.is_empty() { "0" } else { self.whole };
        let fraction = self.fraction.filter(|it| !it.is_empty()).or((demanded == 0).then_some("0"));
        let digits = Picture { whole, fraction, exponent: None, ..*self }.digits(&mantissa);
        format!("{digits}e{}{:0width$}", if exponent < 0 { "-" } else { "" }, exponent.abs())
    }
}

/// How many digits a part of a picture has room for.
fn places(picture: &str) -> usize {
    picture.chars().filter(|it| !",.".contains(*it)).count()
}

/// Digits that run away from the point, with as many zeros after them as `picture` demands.
fn padded(digits: impl Iterator<Item = char>, picture: &str) -> String {
    let mut digits: String = digits.collect();
    let least = picture.chars().filter(char::is_ascii_digit).count();
    digits.extend(std::iter::repeat_n('0', least.saturating_sub(digits.len())));
    digits
}

/// How many digits lie between the point and each comma.
fn comma_places(from_point: impl Iterator<Item = char>) -> Vec<usize> {
    let commas = from_point.enumerate().filter(|it| it.1 == ',');
    commas.enumerate().map(|(earlier, (index, _))| index - earlier).collect()
}

fn grouped(from_point: &str, has_comma: impl Fn(usize) -> bool) -> String {
    let mut grouped = String::new();
    for (place, digit) in from_point.chars().enumerate() {
        if place > 0 && has_comma(place) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}
