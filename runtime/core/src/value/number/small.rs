//! Decimals whose digits fit a machine integer: nearly all that a document holds. An operation
//! that does not fit gives `None`, and is redone with big decimals.

use std::cmp::Ordering;

use super::{QUOTIENT_DIGITS, Rounding};

/// `units × 10^-scale`.
#[derive(Clone, Copy, Debug)]
// Without `packed`, the alignment of `i128` would make every value a third larger.
#[repr(Rust, packed(4))]
pub struct Small {
    pub units: i128,
    pub scale: u32,
}

pub const MAX_SCALE: u32 = 100;

const POWERS: [i128; 39] = {
    let mut powers = [1; 39];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// The powers of ten that a float holds exactly.
const EXACT_FLOAT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

#[inline]
fn power(exponent: u32) -> Option<i128> {
    POWERS.get(exponent as usize).copied()
}

#[inline]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

fn digits(units: u128) -> u32 {
    POWERS.partition_point(|power| *power as u128 <= units) as u32
}

impl Small {
    /// Reads the common form: a sign, at most 18 digits and a point.
    #[inline(always)]
    pub fn parse(text: &[u8]) -> Option<Self> {
        let unsigned = if matches!(text.first()?, b'-' | b'+') { &text[1..] } else { text };
        if unsigned.len() > 18 {
            return None;
        }
        let (mut units, mut point) = (0_i64, None);
        for (index, byte) in unsigned.iter().enumerate() {
            match byte {
                b'0'..=b'9' => units = units * 10 + i64::from(byte - b'0'),
                b'.' if point.is_none() => point = Some(index),
                _ => return None,
            }
        }
        let scale = point.map_or(0, |point| unsigned.len() - point - 1) as u32;
        let units = if text[0] == b'-' { -units } else { units };
        (unsigned.len() > usize::from(point.is_some()))
            .then_some(Self { units: units.into(), scale })
    }

    /// Both numbers' units at the larger of their scales, and that scale.
    #[inline]
    fn aligned(self, other: Self) -> Option<(i128, i128, u32)> {
        let (a, b) = (self.scale, other.scale);
        Some(match a.cmp(&b) {
            Ordering::Equal => (self.units, other.units, a),
            Ordering::Less => (product(self.units, power(b - a)?)?, other.units, b),
            Ordering::Greater => (self.units, product(other.units, power(a - b)?)?, a),
        })
    }

    #[inline]
    pub fn plus(self, other: Self) -> Option<Self> {
        let (a, b, scale) = self.aligned(other)?;
        Some(Self { units: a.checked_add(b)?, scale })
    }

    #[inline]
    pub fn minus(self, other: Self) -> Option<Self> {
        let (a, b, scale) = self.aligned(other)?;
        Some(Self { units: a.checked_sub(b)?, scale })
    }

    #[inline]
    pub fn times(self, other: Self) -> Option<Self> {
        let scale = self.scale + other.scale;
        (scale <= MAX_SCALE).then_some(Self { units: product(self.units, other.units)?, scale })
    }

    pub fn remainder(self, other: Self) -> Option<Self> {
        let (a, b, scale) = self.aligned(other)?;
        Some(Self { units: a.checked_rem(b)?, scale })
    }

    /// The quotient, rounded half to even at [`QUOTIENT_DIGITS`] digits if it does not end.
    pub fn over(self, other: Self) -> Option<Self> {
        let (dividend, divisor) = ({ self.units }.unsigned_abs(), { other.units }.unsigned_abs());
        let mut quotient = dividend.checked_div(divisor)?;
        let mut rest = dividend - quotient * divisor;
        let mut scale = i64::from(self.scale) - i64::from(other.scale);
        // A short first step ends the usual divisions (by 2, 4, 100) without a train of zeros.
        let mut most = 4;
        while rest != 0 {
            let wanted = QUOTIENT_DIGITS.checked_sub(digits(quotient))?;
            if wanted == 0 {
                if ends(rest, divisor) {
                    return None;
                }
                let beyond_half = rest.cmp(&(divisor - rest));
                quotient += u128::from(Rounding::HalfEven.goes_up(beyond_half, quotient % 2 == 1));
                break;
            }
            let step = wanted.min(most).min(38_u32.checked_sub(digits(rest)).filter(|n| *n > 0)?);
            let shift = power(step)? as u128;
            let part = rest * shift / divisor;
            (quotient, rest) = (quotient * shift + part, rest * shift - part * divisor);
            scale += i64::from(step);
            most = QUOTIENT_DIGITS;
        }
        let mut units = i128::try_from(quotient).ok()?;
        if scale < 0 {
            (units, scale) = (product(units, power(-scale as u32)?)?, 0);
        }
        let units = if (self.units < 0) == (other.units < 0) { units } else { -units };
        let quotient =
            Self { units, scale: u32::try_from(scale).ok().filter(|it| *it <= MAX_SCALE)? };
        Some(if rest == 0 && most > 4 { quotient.normalized() } else { quotient })
    }

    #[inline]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        self.aligned(other).map(|(a, b, _)| a.cmp(&b))
    }

    pub fn rounded(self, places: u32, rounding: Rounding) -> Option<Self> {
        let Some(dropped) = { self.scale }.checked_sub(places).filter(|dropped| *dropped > 0)
        else {
            return Some(self);
        };
        let (unit, size) = (power(dropped)?, { self.units }.checked_abs()?);
        let (kept, rest) = (size / unit, size % unit);
        let rounding = rounding.for_size_of(self.units < 0);
        let up = rest != 0 && rounding.goes_up(rest.cmp(&(unit - rest)), kept % 2 == 1);
        Some(Self { units: (kept + i128::from(up)) * { self.units }.signum(), scale: places })
    }

    /// The same number without zeros at the end of its fraction.
    pub fn normalized(self) -> Self {
        let Self { mut units, mut scale } = self;
        while scale > 0 && units % 10 == 0 {
            (units, scale) = (units / 10, scale - 1);
        }
        Self { units, scale }
    }

    /// The nearest float, when one division gives it; a near one for a long quotient, which was
    /// not exact to begin with.
    #[inline]
    pub fn to_float(self) -> Option<f64> {
        let size = { self.units }.unsigned_abs();
        if size < 1 << 53 {
            return Some(self.units as i64 as f64 / EXACT_FLOAT_POWERS.get(self.scale as usize)?);
        }
        (size >= POWERS[QUOTIENT_DIGITS as usize - 1] as u128)
            .then_some(self.units as f64 / power(self.scale)? as f64)
    }

    pub fn text(self) -> String {
        let Self { units, scale } = self.normalized();
        let mut text = format!("{:0>width$}", units.unsigned_abs(), width = scale as usize + 1);
        if scale > 0 {
            text.insert(text.len() - scale as usize, '.');
        }
        if units < 0 {
            text.insert(0, '-');
        }
        text
    }
}

/// Whether a quotient has a last digit: only factors of ten may be left in its divisor.
fn ends(dividend: u128, divisor: u128) -> bool {
    let mut others = divisor >> divisor.trailing_zeros();
    while others.is_multiple_of(5) {
        others /= 5;
    }
    dividend.is_multiple_of(others)
}
