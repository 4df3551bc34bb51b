//! Exact decimal numbers, as literals have them.

use std::fmt;
use std::time::Duration;

use super::{Arithmetic, Operator};

/// A number in units of 10 to the power of minus [`Self::PLACES`].
///
/// A literal's whole part fits in a `u64`, so the sum or difference of two cannot overflow.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal(pub i128);

impl Decimal {
    pub const PLACES: u32 = 18;
    pub const ONE: Self = Self(10_i128.pow(Self::PLACES));

    /// Reads digits with an optional sign and fraction. `None` also if it is past the limits.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mut all = whole.bytes().chain(fraction.bytes());
        if !all.all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let fraction = fraction.trim_end_matches('0');
        let spare = Self::PLACES.checked_sub(u32::try_from(fraction.len()).ok()?)?;
        let fraction = fraction.parse::<i128>().unwrap_or(0) * 10_i128.pow(spare);
        let size = Self::from(whole.parse::<u64>().ok()?).0 + fraction;
        Some(Self(if text.starts_with('-') { -size } else { size }))
    }

    pub fn to_integer(self) -> Option<i128> {
        (self.0 % Self::ONE.0 == 0).then_some(self.0 / Self::ONE.0)
    }

    /// The size of this many seconds, cut to nanoseconds.
    pub fn to_duration(self) -> Duration {
        let (size, one) = (self.0.unsigned_abs(), Self::ONE.0.unsigned_abs());
        let seconds = u64::try_from(size / one).unwrap_or(u64::MAX);
        Duration::new(seconds, (size % one / (one / 1_000_000_000)) as u32)
    }
}

impl Arithmetic for Decimal {
    fn apply(self, operator: Operator, right: Self) -> Option<Self> {
        match operator {
            Operator::Add => self.0.checked_add(right.0).map(Self),
            Operator::Subtract => self.0.checked_sub(right.0).map(Self),
            Operator::Multiply
            | Operator::ShiftLeft
            | Operator::ShiftRight
            | Operator::And
            | Operator::Xor
            | Operator::Or => None,
        }
    }
}

impl From<u64> for Decimal {
    fn from(whole: u64) -> Self {
        Self(i128::from(whole) * Self::ONE.0)
    }
}

/// The shortest plain decimal.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, one) = (self.0.unsigned_abs(), Self::ONE.0.unsigned_abs());
        let sign = if self.0 < 0 { "-" } else { "" };
        let places = Self::PLACES as usize;
        let fraction = format!(".{:0places$}", size % one);
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        write!(f, "{sign}{}{fraction}", size / one)
    }
}
