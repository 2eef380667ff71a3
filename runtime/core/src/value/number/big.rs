//! Decimals of any length or size, over the crate bigdecimal. Everything here is bounded: no
//! number in a document, however long or large, makes an operation slow.

use std::cmp::Ordering;
use std::num::NonZeroU64;

use bigdecimal::num_bigint::BigInt;
use bigdecimal::{BigDecimal, RoundingMode, Signed, ToPrimitive, Zero};

use super::small::{MAX_SCALE, Small};
use super::{EXACT_DIGITS, QUOTIENT_DIGITS, Rounding};

#[derive(Clone, Debug)]
pub struct Big {
    pub value: BigDecimal,
    /// The digits of a document's number past the first [`EXACT_DIGITS`], without final zeros.
    /// Arithmetic ignores them; comparison does not.
    tail: Box<str>,
}

/// Past this power of ten a result counts as infinite, or as not a number if it is tiny.
const MAX_MAGNITUDE: i64 = 1_000_000_000_000;

/// Operands further apart than this many powers of ten are not written out digit by digit.
const REACH: i64 = 4 * EXACT_DIGITS as i64;

impl From<BigDecimal> for Big {
    fn from(value: BigDecimal) -> Self {
        Self { value: with_digits(value, EXACT_DIGITS), tail: Box::default() }
    }
}

impl From<Small> for Big {
    fn from(small: Small) -> Self {
        BigDecimal::new(BigInt::from(small.units), small.scale.into()).into()
    }
}

fn with_digits(value: BigDecimal, digits: u32) -> BigDecimal {
    match NonZeroU64::new(digits.into()).filter(|digits| value.digits() > digits.get()) {
        Some(digits) => value.with_precision_round(digits, RoundingMode::HalfEven),
        None if value.is_zero() => BigDecimal::zero(),
        None => value,
    }
}

/// How many digits stand before the point; negative for zeros after it.
fn magnitude(value: &BigDecimal) -> i64 {
    value.digits() as i64 - value.fractional_digit_count()
}

impl Big {
    /// Reads a sign, digits with at most one point, and an exponent.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return None;
        }
        let (figure, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = figure.split_once('.').unwrap_or((figure, ""));
        let all_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        if !all_digits || whole.len() + fraction.len() == 0 {
            return None;
        }
        let exponent = i64::from(exponent.parse::<i32>().ok()?);
        let digits = [whole, fraction].concat();
        let digits = digits.trim_start_matches('0');
        if digits.is_empty() {
            return Some(BigDecimal::zero().into());
        }
        let (head, tail) = digits.split_at(digits.len().min(EXACT_DIGITS as usize));
        let size: BigInt = head.parse().ok()?;
        let scale = fraction.len() as i64 - tail.len() as i64 - exponent;
        let value = BigDecimal::new(if text.starts_with('-') { -size } else { size }, scale);
        Some(Self { value, tail: tail.trim_end_matches('0').into() })
    }

    pub fn to_small(&self) -> Option<Small> {
        let (units, scale) = self.value.as_bigint_and_scale();
        let units = units.to_i128().filter(|_| self.tail.is_empty())?;
        match u32::try_from(scale) {
            Ok(scale) => (scale <= MAX_SCALE).then_some(Small { units, scale }),
            Err(_) => {
                let shift = 10_i128.checked_pow(u32::try_from(-scale).ok()?)?;
                Some(Small { units: units.checked_mul(shift)?, scale: 0 })
            }
        }
    }

    /// The float that stands for a number too large or too small to go on with.
    pub fn out_of_range(&self) -> Option<f64> {
        let infinity = if self.value.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
        let magnitude = magnitude(&self.value);
        (magnitude.abs() > MAX_MAGNITUDE).then_some(if magnitude > 0 { infinity } else { f64::NAN })
    }

    pub fn plus(&self, other: &Self) -> Self {
        let (a, b) = (&self.value, &other.value);
        match magnitude(a) - magnitude(b) {
            _ if a.is_zero() => b.clone(),
            _ if b.is_zero() => a.clone(),
            gap if gap > REACH => a.clone(),
            gap if gap < -REACH => b.clone(),
            _ => a + b,
        }
        .into()
    }

    pub fn negated(&self) -> Self {
        Self { value: -&self.value, tail: self.tail.clone() }
    }

    pub fn times(&self, other: &Self) -> Self {
        let ((a, a_scale), (b, b_scale)) = (self.parts(), other.parts());
        BigDecimal::new(a * b, a_scale + b_scale).into()
    }

    fn parts(&self) -> (BigInt, i64) {
        self.value.as_bigint_and_exponent()
    }

    /// `other` is not zero.
    pub fn over(&self, other: &Self) -> Self {
        let ((a, a_scale), (b, b_scale)) = (self.parts(), other.parts());
        let shift = 2 * EXACT_DIGITS;
        let shifted = a * BigInt::from(10).pow(shift);
        let (quotient, rest) = (&shifted / &b, &shifted % &b);
        let scale = a_scale - b_scale + i64::from(shift);
        if rest.is_zero() {
            return BigDecimal::new(quotient, scale).normalized().into();
        }
        // One more digit keeps what lies just past a half from being rounded as a half.
        let marked = &quotient * 10 + quotient.signum();
        with_digits(BigDecimal::new(marked, scale + 1), QUOTIENT_DIGITS).into()
    }

    /// `other` is not zero. `None` when the digits that decide the result are not known.
    pub fn remainder(&self, other: &Self) -> Option<Self> {
        match magnitude(&self.value) - magnitude(&other.value) {
            _ if !self.tail.is_empty() => None,
            _ if self.value.is_zero() => Some(self.clone()),
            gap if gap < 0 => Some(self.clone()),
            gap if gap > REACH => None,
            _ => Some((&self.value % &other.value).into()),
        }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let (a, b) = (&self.value, &other.value);
        if a.sign() != b.sign() || a.is_zero() {
            return a.sign().cmp(&b.sign());
        }
        let by_size = (magnitude(a).cmp(&magnitude(b)))
            .then_with(|| a.abs().cmp(&b.abs()))
            .then_with(|| self.tail.cmp(&other.tail));
        if a.is_negative() { by_size.reverse() } else { by_size }
    }

    pub fn rounded(&self, places: i64, rounding: Rounding) -> Self {
        if self.value.fractional_digit_count() <= places {
            return self.clone();
        }
        let mode = match rounding.for_size_of(self.value.is_negative()) {
            Rounding::HalfAway | Rounding::HalfCeiling => RoundingMode::HalfUp,
            Rounding::HalfTowardZero => RoundingMode::HalfDown,
            Rounding::HalfEven => RoundingMode::HalfEven,
            Rounding::Ceiling => RoundingMode::Up,
            Rounding::Floor => RoundingMode::Down,
        };
        // Anything far below the last place rounds alike, so a short stand-in does.
        let negligible = magnitude(&self.value) < -places - 1;
        let stand_in = BigDecimal::new(self.parts().0.signum(), places + 2);
        if negligible { &stand_in } else { &self.value }.with_scale_round(places, mode).into()
    }

    pub fn to_float(&self) -> f64 {
        let (units, scale) = self.parts();
        format!("{units}e{}", -scale).parse().unwrap_or(f64::NAN)
    }

    pub fn text(&self) -> String {
        let (units, magnitude) = (self.parts().0, magnitude(&self.value));
        let digits = format!("{}{}", units.magnitude(), self.tail);
        let digits = digits.trim_end_matches('0');
        let sign = if units.is_negative() { "-" } else { "" };
        match usize::try_from(magnitude) {
            _ if digits.is_empty() => "0".to_owned(),
            _ if magnitude.abs() > REACH + digits.len() as i64 => {
                format!("{sign}0.{digits}e{magnitude}")
            }
            Ok(whole) if whole >= digits.len() => {
                format!("{sign}{digits}{}", "0".repeat(whole - digits.len()))
            }
            Ok(whole) if whole > 0 => format!("{sign}{}.{}", &digits[..whole], &digits[whole..]),
            _ => format!("{sign}0.{}{digits}", "0".repeat(-magnitude as usize)),
        }
    }
}
