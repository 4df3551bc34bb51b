//! Exact decimals, for numbers and for times in seconds.

use std::fmt;
use std::num::NonZeroU128;
use std::ops::{Add, Sub};

use jiff::Timestamp;
use ssrt_runtime::__private::prelude::{Buffer, Digits};
use ssrt_step::{Arithmetic, Constant, Operator};

use super::{Refusal, grouping};

/// The most digits on each side of the mark. Floats as programs print them fit down to 1e-20.
const DIGITS: usize = 36;

/// As many digits as always fit in an `i64`.
const SHORT: usize = 18;

const POWERS: [u128; DIGITS + 1] = {
    let (mut powers, mut exponent) = ([1; DIGITS + 1], 1);
    while exponent <= DIGITS {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};
const ONE: u128 = POWERS[DIGITS];
const NANOSECOND: u128 = POWERS[DIGITS - 9];

/// Far more can be added to one that was read, without overflow, than any source can add.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Number {
    floor: i128,
    /// In units of `1 / ONE`, plus one, so that an absent number takes no more room.
    raised_fraction: NonZeroU128,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NotNumber {
    Syntax,
    PastLimit,
}

impl From<Constant> for Number {
    #[inline(always)]
    fn from(Constant { floor, attos }: Constant) -> Self {
        Self::new(floor, attos)
    }
}

impl Number {
    pub const ZERO: Self = Self::new(0, 0);

    /// `floor`, and so many times 1e-18 more.
    #[inline(always)]
    pub const fn new(floor: i128, attos: u64) -> Self {
        Self::of_parts(floor, attos as u128 * POWERS[DIGITS - 18])
    }

    #[inline(always)]
    pub(super) fn of_seconds(seconds: i64, nanoseconds: u32) -> Self {
        Self::of_parts(seconds.into(), u128::from(nanoseconds) * NANOSECOND)
    }

    #[inline(always)]
    const fn of_parts(floor: i128, fraction: u128) -> Self {
        Self {
            floor,
            raised_fraction: NonZeroU128::MIN.saturating_add(fraction),
        }
    }

    #[inline(always)]
    fn fraction(self) -> u128 {
        self.raised_fraction.get() - 1
    }

    /// The whole seconds, and the nanoseconds after those.
    pub(super) fn to_seconds(self) -> Option<(i64, u32)> {
        let nanoseconds = (self.fraction() / NANOSECOND) as u32;
        Some((self.floor.try_into().ok()?, nanoseconds))
    }

    pub(super) fn to_timestamp(self) -> Option<Timestamp> {
        let (seconds, nanoseconds) = self.to_seconds()?;
        Timestamp::new(seconds, nanoseconds.cast_signed()).ok()
    }

    /// Reads only what most numbers are: a few digits, with perhaps a few more behind the mark.
    #[inline(always)]
    pub(super) fn parse_short(text: &[u8], mark: u8) -> Option<Self> {
        let (whole, length @ 1..) = leading_digits(text) else {
            return None;
        };
        let fraction = match &text[length..] {
            [] => 0,
            rest => {
                let (value, count) = leading_digits(rest.strip_prefix(&[mark])?);
                (count + 1 == rest.len()).then(|| u128::from(value) * POWERS[DIGITS - count])?
            }
        };
        Some(Self::of_parts(whole.into(), fraction))
    }

    pub fn parse(text: &[u8], mark: u8) -> Result<Self, NotNumber> {
        let (is_negative, text) = split_sign(text);
        let (digits, exponent) = split_at_first(text, |byte| matches!(byte, b'e' | b'E'));
        let exponent = exponent.map_or(Ok(0), parse_exponent)?;
        let (before, after) = split_at_first(digits, |byte| byte == mark);
        let digits = || before.iter().chain(after.unwrap_or_default());
        if digits().next().is_none() || !digits().all(u8::is_ascii_digit) {
            return Err(NotNumber::Syntax);
        }
        let (mut whole, mut fraction) = (0, 0);
        // Each digit's place, counted from the least that a number has.
        let first = (before.len() + DIGITS) as i64 + exponent - 1;
        for (index, digit) in (0..).zip(digits()).filter(|(_, digit)| **digit != b'0') {
            let digit = u128::from(digit - b'0');
            match usize::try_from(first - index) {
                Ok(place @ ..DIGITS) => fraction += digit * POWERS[place],
                Ok(place) if place < 2 * DIGITS => whole += digit * POWERS[place - DIGITS],
                _ => return Err(NotNumber::PastLimit),
            }
        }
        let size = Self::of_parts(whole as i128, fraction);
        Ok(if is_negative { Self::ZERO - size } else { size })
    }

    pub(super) fn why_not(text: &[u8], mark: u8) -> Refusal {
        let other = if mark == b'.' { b',' } else { b'.' };
        let declaration = grouping::declaration(other.into());
        let why = match Self::parse(text, mark) {
            Err(NotNumber::PastLimit) => {
                format!("is past the limit of {DIGITS} digits on each side of the decimal mark")
            }
            _ if Self::parse(text, other).is_ok() => format!(
                "is not a number with the mark `{}` (a field of type `{declaration}` has `{}`)",
                char::from(mark),
                char::from(other)
            ),
            _ => "is not a number".to_owned(),
        };
        grouping::refusal(text, mark).unwrap_or(Refusal { why, help: None })
    }

    /// Appends the shortest plain decimal.
    pub fn write(mut self, target: &mut Buffer<u8>) {
        const HALF: u128 = POWERS[SHORT];
        if self.floor < 0 {
            target.push_back(b'-');
            self = Self::ZERO - self;
        }
        match u64::try_from(self.floor) {
            Ok(whole) => target.append_slice(Digits::of(whole).text()),
            Err(_) => target.append_slice(self.floor.to_string().as_bytes()),
        }
        let fraction = self.fraction();
        if fraction != 0 {
            target.push_back(b'.');
            let (high, low) = (fraction / HALF, fraction % HALF);
            for half in [high, low].into_iter().take(1 + usize::from(low != 0)) {
                // The leading 1 keeps the zeros behind it.
                target.append_slice(&Digits::of((HALF + half) as u64).text()[1..]);
            }
            let zeros = target.as_slice().iter().rev();
            target.drop_last(zeros.take_while(|&&digit| digit == b'0').count());
        }
    }
}

/// The value and the count of the digits that start a text, or of the first [`SHORT`] of them.
#[inline(always)]
pub(super) fn leading_digits(text: &[u8]) -> (u64, usize) {
    let (mut value, mut count) = (0, 0);
    for byte in text.iter().take(SHORT) {
        let digit @ 0..=9 = byte.wrapping_sub(b'0') else {
            break;
        };
        (value, count) = (value * 10 + u64::from(digit), count + 1);
    }
    (value, count)
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn split_at_first(text: &[u8], is_it: impl Fn(u8) -> bool) -> (&[u8], Option<&[u8]>) {
    match text.iter().position(|&byte| is_it(byte)) {
        Some(at) => (&text[..at], Some(&text[at + 1..])),
        None => (text, None),
    }
}

/// It stops growing where it is greater than any text is long.
fn parse_exponent(text: &[u8]) -> Result<i64, NotNumber> {
    let (is_negative, digits) = split_sign(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return Err(NotNumber::Syntax);
    }
    let grow = |size: i64, digit: &u8| (size * 10 + i64::from(digit - b'0')).min(1 << 56);
    let size = digits.iter().fold(0, grow);
    Ok(if is_negative { -size } else { size })
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Arithmetic for Number {
    #[inline(always)]
    fn apply(self, operator: Operator, right: Self) -> Option<Self> {
        match operator {
            Operator::Add => Some(self + right),
            Operator::Subtract => Some(self - right),
            Operator::Multiply
            | Operator::ShiftLeft
            | Operator::ShiftRight
            | Operator::And
            | Operator::Xor
            | Operator::Or => None,
        }
    }
}

impl Add for Number {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (floor, fraction) = (self.floor + other.floor, self.fraction() + other.fraction());
        match fraction.checked_sub(ONE) {
            Some(fraction) => Self::of_parts(floor + 1, fraction),
            None => Self::of_parts(floor, fraction),
        }
    }
}

impl Sub for Number {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let floor = self.floor - other.floor;
        match self.fraction().checked_sub(other.fraction()) {
            Some(fraction) => Self::of_parts(floor, fraction),
            None => Self::of_parts(floor - 1, ONE + self.fraction() - other.fraction()),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Buffer::default();
        self.write(&mut text);
        f.write_str(&String::from_utf8_lossy(text.as_slice()))
    }
}
