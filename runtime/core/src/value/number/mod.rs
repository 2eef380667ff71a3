//! Numbers: exact decimals, and the binary floats that roots and trigonometry give.
//!
//! Operations never fail here. What has no answer is an infinity or a NaN, as in XPath, and the
//! caller decides whether that is a fault.

mod big;
mod small;

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use big::Big;
use small::Small;

use crate::base::characters::trim;
use crate::value::datatype::Builtin;

/// Sums, products and quotients that end are exact up to this many digits.
const EXACT_DIGITS: u32 = 100;
/// A quotient that does not end is rounded to this many digits.
const QUOTIENT_DIGITS: u32 = 34;
/// A number with fewer or more places than these is no amount, and is shown without final zeros.
const AMOUNT_PLACES: std::ops::RangeInclusive<Places> = 2..=4;

/// With its type in XPath 2.0, if a cast or an operator of that version gave it one.
#[derive(Clone, Debug)]
pub struct Number(Form, Option<Builtin>, Places);

/// The most places after the point among the numbers that a number is worked out from. Only
/// [`Number::shown`] reads it, so it has no bearing on any result.
type Places = u8;

#[derive(Clone, Debug)]
enum Form {
    Small(Small),
    Big(Arc<Big>),
    Float(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    HalfAway,
    HalfEven,
    /// XPath's `round`: a half goes towards positive infinity.
    HalfCeiling,
    HalfTowardZero,
    Floor,
    Ceiling,
}

impl Rounding {
    /// The rounding of a number's size that rounds the number itself in this way.
    fn for_size_of(self, negative: bool) -> Self {
        match self {
            Self::HalfCeiling if negative => Self::HalfTowardZero,
            Self::Floor if negative => Self::Ceiling,
            Self::Ceiling if negative => Self::Floor,
            _ => self,
        }
    }

    /// Whether a size goes up, given how what is dropped (not zero) compares with a half.
    fn goes_up(self, beyond_half: Ordering, odd: bool) -> bool {
        match self {
            Self::HalfAway | Self::HalfCeiling => beyond_half.is_ge(),
            Self::HalfEven => beyond_half.is_gt() || beyond_half.is_eq() && odd,
            Self::HalfTowardZero => beyond_half.is_gt(),
            Self::Floor => false,
            Self::Ceiling => true,
        }
    }
}

impl Number {
    pub const NAN: Self = Self::float(f64::NAN);

    /// `units × 10^-scale`, for a scale up to 100.
    #[inline]
    pub const fn decimal(units: i128, scale: u32) -> Self {
        Self(Form::Small(Small { units, scale }), None, scale as Places)
    }

    #[inline]
    pub const fn whole(value: i64) -> Self {
        Self::decimal(value as i128, 0)
    }

    #[inline]
    pub const fn float(value: f64) -> Self {
        Self(Form::Float(value), None, 0)
    }

    /// Reads ` +1.50 `, `.5` or `1e3`; not `1,5`, `NaN`, `inf` or the empty text.
    #[inline]
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_short(text).or_else(|| {
            let number = Self::from_big(Big::parse(trim(text))?);
            // As generated code makes a literal, so that both back ends show it alike.
            Some(number.as_decimal().map_or(number, |(units, scale)| Self::decimal(units, scale)))
        })
    }

    /// Only what has at most 18 digits and no exponent.
    #[inline(always)]
    pub(crate) fn parse_short(text: &str) -> Option<Self> {
        Small::parse(trim(text).as_bytes()).map(|small| Self::decimal(small.units, small.scale))
    }

    /// The arguments that make this number with [`Self::decimal`], if there are any.
    pub fn as_decimal(&self) -> Option<(i128, u32)> {
        match self.0 {
            Form::Small(Small { units, scale }) => Some((units, scale)),
            _ => None,
        }
    }

    /// The argument that makes this number with [`Self::float`], if there is one.
    pub fn as_float(&self) -> Option<f64> {
        if let Form::Float(float) = self.0 { Some(float) } else { None }
    }

    /// Its type in XPath 2.0, which has no bearing on how exact it is.
    #[inline]
    pub fn its_type(&self) -> Builtin {
        self.1.unwrap_or_else(|| match &self.0 {
            Form::Small(Small { scale: 0, .. }) => Builtin::Integer,
            Form::Big(big) if !big.text().contains('.') => Builtin::Integer,
            Form::Small(_) | Form::Big(_) => Builtin::Decimal,
            Form::Float(_) => Builtin::Double,
        })
    }

    /// Whether [`Self::its_type`] was given to it, rather than told from its digits.
    pub fn has_type(&self) -> bool {
        self.1.is_some()
    }

    #[inline]
    pub fn with_type(self, its_type: Builtin) -> Self {
        Self(self.0, Some(its_type), self.2)
    }

    /// Whether its type is one that has NaN and the infinities.
    #[inline]
    pub fn is_floating(&self) -> bool {
        matches!(self.its_type(), Builtin::Double | Builtin::Float)
    }

    fn from_big(big: Big) -> Self {
        Self(
            match (big.to_small(), big.out_of_range()) {
                (Some(small), _) => Form::Small(small),
                (None, Some(float)) => Form::Float(float),
                (None, None) => Form::Big(Arc::new(big)),
            },
            None,
            0,
        )
    }

    fn to_big(&self) -> Option<Big> {
        match &self.0 {
            Form::Small(small) => Some((*small).into()),
            Form::Big(big) => Some(Big::clone(big)),
            Form::Float(_) => None,
        }
    }

    #[inline]
    pub fn to_float(&self) -> f64 {
        match &self.0 {
            Form::Float(float) => *float,
            Form::Small(small) => small.to_float().unwrap_or_else(|| Big::from(*small).to_float()),
            Form::Big(big) => big.to_float(),
        }
    }

    /// The decimal that a float prints as; any other number as it is.
    pub fn to_exact(&self) -> Self {
        match self.0 {
            Form::Float(float) => Self::parse(&format!("{float:e}")).unwrap_or(Self::float(float)),
            _ => self.clone(),
        }
    }

    /// The value, if it is whole and of a size that can count something.
    pub fn to_whole(&self) -> Option<i64> {
        match self.to_exact().0 {
            Form::Small(small) => {
                let Small { units, scale } = small.normalized();
                units.try_into().ok().filter(|_| scale == 0)
            }
            _ => None,
        }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self.0, Form::Float(float) if !float.is_finite())
    }

    #[inline]
    pub fn is_nan(&self) -> bool {
        matches!(self.0, Form::Float(float) if float.is_nan())
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        match self.0 {
            Form::Small(small) => small.units == 0,
            Form::Big(_) => false,
            Form::Float(float) => float == 0.0,
        }
    }

    #[inline(always)]
    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(Small, Small) -> Option<Small>,
        big: fn(&Big, &Big) -> Option<Big>,
        float: impl FnOnce(f64, f64) -> f64,
    ) -> Self {
        match (&self.0, &other.0) {
            (Form::Float(_), _) | (_, Form::Float(_)) => {
                Self::float(float(self.to_float(), other.to_float()))
            }
            (Form::Small(a), Form::Small(b)) if let Some(result) = small(*a, *b) => {
                Self(Form::Small(result), None, self.2.max(other.2))
            }
            _ => self.combine_big(other, big),
        }
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(&Big, &Big) -> Option<Big>) -> Self {
        let operands = self.to_big().zip(other.to_big());
        operands.and_then(|(a, b)| big(&a, &b)).map_or(Self::NAN, Self::from_big)
    }

    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, Small::plus, |a, b| Some(a.plus(b)), |a, b| a + b)
    }

    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, Small::minus, |a, b| Some(a.plus(&b.negated())), |a, b| a - b)
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, Small::times, |a, b| Some(a.times(b)), |a, b| a * b)
    }

    #[inline]
    pub fn over(&self, other: &Self) -> Self {
        if other.is_zero() {
            return Self::float(self.to_float() / other.to_float());
        }
        let mut quotient = self.combine(other, Small::over, |a, b| Some(a.over(b)), |a, b| a / b);
        // Hundredths are cents: `round(x * 100) div 100` is how XPath rounds money.
        if other.as_decimal() == Some((100, 0)) {
            quotient.2 = quotient.2.max(2);
        }
        quotient
    }

    /// What is left of a division towards zero: it has the sign of `self`.
    pub fn remainder(&self, other: &Self) -> Self {
        if other.is_zero() {
            return Self::NAN;
        }
        self.combine(other, Small::remainder, Big::remainder, |a, b| a % b)
    }

    pub fn negated(&self) -> Self {
        match &self.0 {
            Form::Float(float) => Self::float(-float),
            Form::Big(big) => Self::from_big(big.negated()),
            Form::Small(_) => Self::whole(0).minus(self),
        }
    }

    pub fn abs(&self) -> Self {
        if *self < Self::whole(0) { self.negated() } else { self.clone() }
    }

    /// Exact for a whole exponent.
    pub fn power(&self, exponent: &Self) -> Self {
        let exact = !matches!((&self.0, &exponent.0), (Form::Float(_), _) | (_, Form::Float(_)));
        let Some(whole) = exponent.to_whole().filter(|_| exact) else {
            return Self::float(self.to_float().powf(exponent.to_float()));
        };
        let mut result = Self::whole(1);
        for bit in (0..u64::BITS - whole.unsigned_abs().leading_zeros()).rev() {
            result = result.times(&result);
            if whole.unsigned_abs() >> bit & 1 == 1 {
                result = result.times(self);
            }
        }
        if whole < 0 { Self::whole(1).over(&result) } else { result }
    }

    /// Rounds to `places` after the point, or before it if negative. A float is rounded as the
    /// decimal that it prints as, and the result is exact.
    pub fn rounded(&self, places: i32, rounding: Rounding) -> Self {
        let exact = self.to_exact();
        if let (Form::Small(small), Ok(places)) = (&exact.0, u32::try_from(places))
            && let Some(rounded) = small.rounded(places, rounding)
        {
            return Self(Form::Small(rounded), None, places.try_into().unwrap_or(0));
        }
        exact.to_big().map_or(exact, |big| Self::from_big(big.rounded(places.into(), rounding)))
    }

    /// As a finding shows it: an amount keeps its places, so 10.25 + 8.25 is 18.50.
    pub fn shown(&self) -> String {
        let mut text = self.to_string();
        if matches!(self.0, Form::Small(_)) && AMOUNT_PLACES.contains(&self.2) {
            let written = text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
            text.extend((written == 0).then_some('.'));
            text.extend(std::iter::repeat_n('0', usize::from(self.2).saturating_sub(written)));
        }
        text
    }

    /// An order that sorting can rely on: floats count as the decimals they print as, and NaN is last.
    pub fn total_order(&self, other: &Self) -> Ordering {
        let order = self.to_exact().partial_cmp(&other.to_exact());
        order.unwrap_or_else(|| self.is_nan().cmp(&other.is_nan()))
    }

    #[cold]
    fn compare_big(&self, other: &Self) -> Option<Ordering> {
        Some(self.to_big()?.compare(&other.to_big()?))
    }
}

impl From<usize> for Number {
    #[inline]
    fn from(count: usize) -> Self {
        Self::decimal(count as i128, 0)
    }
}

impl PartialEq for Number {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (&self.0, &other.0) {
            (Form::Float(_), _) | (_, Form::Float(_)) => {
                self.to_float().partial_cmp(&other.to_float())
            }
            (Form::Small(a), Form::Small(b)) => a.compare(*b).or_else(|| self.compare_big(other)),
            _ => self.compare_big(other),
        }
    }
}

/// Equal numbers print alike: no exponent, and no zeros at the end of a fraction.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Small(small) => formatter.write_str(&small.text()),
            Form::Big(big) => formatter.write_str(&big.text()),
            Form::Float(f64::INFINITY) => formatter.write_str("Infinity"),
            Form::Float(f64::NEG_INFINITY) => formatter.write_str("-Infinity"),
            // Adding zero turns a negative zero into a plain one.
            Form::Float(float) => write!(formatter, "{}", float + 0.0),
        }
    }
}

#[cfg(test)]
mod tests;
