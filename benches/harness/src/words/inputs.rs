//! Seeded inputs of an exact length, at least two, that their machines accept.

use fastrand::Rng;

use super::peers::{Change, Edit, Field, Line};

/// Each letter's number in its alphabet, and its value.
pub type Symbols = Vec<(u8, u32)>;

/// After each symbol a value is drawn anew with a chance of one in four.
fn runs_of(
    random: &mut Rng,
    length: usize,
    values: u32,
    letter: impl Fn(&mut Rng) -> u8,
) -> Symbols {
    let mut value = 0;
    let symbol = |_| {
        if random.u8(..4) == 0 {
            value = random.u32(..values);
        }
        (letter(random), value)
    };
    (0..length).map(symbol).collect()
}

pub fn runs<const LETTERS: u8>(random: &mut Rng, length: usize) -> Symbols {
    runs_of(random, length, u32::MAX, |random| random.u8(..LETTERS))
}

/// The values are few, so that they come back.
pub fn recurring(random: &mut Rng, length: usize) -> Symbols {
    runs_of(random, length, 8, |_| 0)
}

pub fn logins(random: &mut Rng, length: usize) -> Symbols {
    runs_of(random, length, u32::MAX, |random| match random.u8(..5) {
        0 => Line::Failure as u8,
        _ => Line::Info as u8,
    })
}

pub fn edits(random: &mut Rng, length: usize) -> Symbols {
    runs_of(random, length, u32::MAX, |random| match random.u8(..16) {
        0 => Edit::Join as u8,
        1..=3 => Edit::Switch as u8,
        4..=8 => Edit::Prepend as u8,
        _ => Edit::Append as u8,
    })
}

pub fn transactions(random: &mut Rng, length: usize) -> Symbols {
    let mut symbols = Vec::with_capacity(length);
    while symbols.len() < length {
        let id = random.u32(..);
        symbols.push((Change::Begin as u8, id));
        // A single place left over could hold no transaction.
        while match length - symbols.len() {
            1 => false,
            2 => true,
            _ => random.u8(..5) != 0,
        } {
            symbols.push((Change::Row as u8, random.u32(..)));
        }
        let end = [Change::Rollback, Change::Commit][usize::from(random.u8(..4) != 0)];
        symbols.push((end as u8, id));
    }
    symbols
}

/// Titles, and then the only name that the machine takes.
pub fn names(random: &mut Rng, length: usize) -> Symbols {
    let mut symbols = runs_of(random, length - 2, u32::MAX, |_| Field::Title as u8);
    symbols.extend([(Field::FirstName as u8, 1), (Field::LastName as u8, 2)]);
    symbols
}
