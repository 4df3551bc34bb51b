//! Reads a time by how it differs from one that was read in full.
//!
//! After `Dec 10 07:27:52`, any `Dec 10 07:MM:SS` needs only its last digits read.

use ssrt_records::same;

use super::number::leading_digits;
use super::stamp::Stamp;

pub struct SameHour {
    /// The text on each side of the minutes, the seconds and any fraction.
    before: Vec<u8>,
    after: Vec<u8>,
    /// What stands before the fraction, if the text had one.
    mark: Option<u8>,
    /// What the text would say if those were all 0.
    hour: Stamp,
}

impl SameHour {
    /// `text` says `stamp`, and has its minutes `at` this index.
    pub fn new(text: &[u8], stamp: Stamp, at: usize, may_have_fraction: bool) -> Option<Self> {
        let (before, rest) = text.split_at_checked(at)?;
        let (seconds, rest) = minutes_and_seconds(rest)?;
        let is_mark = |mark: &u8| may_have_fraction && b".,:".contains(mark);
        let mark = rest.first().copied().filter(is_mark);
        let (nanoseconds, after) = fraction(rest, mark)?;
        let hour = Stamp {
            seconds: stamp.seconds - seconds,
            nanoseconds: stamp.nanoseconds.checked_sub(nanoseconds)?,
            ..stamp
        };
        Some(Self {
            before: before.to_vec(),
            after: after.to_vec(),
            mark,
            hour,
        })
    }

    #[inline(always)]
    pub fn read(&self, text: &[u8]) -> Option<Stamp> {
        let (before, rest) = text.split_at_checked(self.before.len())?;
        let (seconds, rest) = minutes_and_seconds(rest)?;
        let (nanoseconds, after) = fraction(rest, self.mark)?;
        (same(before, &self.before) && same(after, &self.after)).then_some(Stamp {
            seconds: self.hour.seconds + seconds,
            nanoseconds: self.hour.nanoseconds + nanoseconds,
            ..self.hour
        })
    }
}

#[inline(always)]
fn minutes_and_seconds(text: &[u8]) -> Option<(i64, &[u8])> {
    let below_60 = |tens: u8, ones: u8| {
        let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
        (tens < 6 && ones < 10).then(|| i64::from(tens * 10 + ones))
    };
    match *text {
        [a, b, b':', c, d, ref rest @ ..] => Some((below_60(a, b)? * 60 + below_60(c, d)?, rest)),
        _ => None,
    }
}

#[inline(always)]
fn fraction(text: &[u8], mark: Option<u8>) -> Option<(u32, &[u8])> {
    let Some(mark) = mark else {
        return Some((0, text));
    };
    let digits = text.strip_prefix(&[mark])?;
    let (value, count @ 1..=9) = leading_digits(digits) else {
        return None;
    };
    Some((
        value as u32 * 10_u32.pow(9 - count as u32),
        &digits[count..],
    ))
}
