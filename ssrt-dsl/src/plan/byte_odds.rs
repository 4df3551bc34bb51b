//! A guess at how common each byte is in text, logs and markup.

use crate::model::LetterSet;

/// In thousandths. They add up to more than one, as each is for the inputs where it is common.
const fn thousandths(byte: u8) -> u32 {
    match byte {
        b' ' => 130,
        b'e' => 75,
        b'a' | b'i' | b'n' | b'o' | b'r' | b's' | b't' => 48,
        b'c' | b'd' | b'h' | b'l' | b'm' | b'p' | b'u' => 24,
        b'b' | b'f' | b'g' | b'w' | b'y' => 12,
        b'k' | b'v' => 7,
        b'0'..=b'2' | b'.' => 26,
        b'3'..=b'9' => 14,
        b'\n' | b'"' | b',' | b'-' | b'/' | b':' => 15,
        b'(' | b')' | b'<' | b'=' | b'>' | b'[' | b']' | b'_' | b'\r' | b'\t' => 7,
        b'A'..=b'P' | b'R'..=b'U' | b'W' => 4,
        b'!'..=b'~' => 2,
        // A pattern with such bytes is for a text in that script, where each letter has one.
        0xc3 | 0xce..=0xd1 | 0xd7..=0xd9 | 0xe0 | 0xe2..=0xed => 150,
        0x80..=0xbf => 9,
        _ => 1,
    }
}

/// The chance that a byte is in the set.
pub(super) fn odds(set: &LetterSet) -> f64 {
    let sum: u32 = set.iter().map(|byte| thousandths(byte.0 as u8)).sum();
    (f64::from(sum) / 1000.0).min(1.0)
}

/// The chance that tests with these odds all hold. Neighbours are alike, so all but the rarest count less.
pub(super) fn joint(odds: impl Iterator<Item = f64>) -> f64 {
    let (rarest, product) = odds.fold((1.0, 1.0), |(rarest, product): (f64, f64), odds| {
        (rarest.min(odds), product * odds)
    });
    match rarest {
        0.0 => 0.0,
        // Square roots are exact on every platform, so the plan is the same on all.
        _ => rarest * (product / rarest).sqrt() * (product / rarest).sqrt().sqrt(),
    }
}

pub(super) fn odds_of_byte(byte: u8) -> f64 {
    f64::from(thousandths(byte)) / 1000.0
}
