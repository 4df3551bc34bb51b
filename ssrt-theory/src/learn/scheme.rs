//! Equalizing schemes: the renamings that let prefixes with different values share suffixes.
//!
//! An *equalized* suffix names a prefix's `i`th influencing value `δi`, and all its other values
//! are fresh. Both kinds lie in ranges of their own, far above the values of any prefix.

use crate::{DataWord, Permutation, Symbol, Value};

const FIRST_DELTA: u32 = 1 << 28;
const FIRST_FRESH: u32 = 1 << 29;

fn delta(index: usize) -> Value {
    Value(FIRST_DELTA + index as u32)
}

/// The first so many of `δ0`, `δ1`, ...
pub fn deltas(count: usize) -> Vec<Value> {
    (0..count).map(delta).collect()
}

/// The `i` of `δi`.
pub fn delta_index(value: Value) -> Option<usize> {
    let is_delta = (FIRST_DELTA..FIRST_FRESH).contains(&value.0);
    is_delta.then(|| (value.0 - FIRST_DELTA) as usize)
}

/// A value that is neither in `suffix` nor in any prefix.
pub fn fresh_for(suffix: &[Symbol]) -> Value {
    let above = suffix.iter().map(|symbol| symbol.value.0 + 1);
    Value(above.fold(FIRST_FRESH, u32::max))
}

/// The next value of a word whose values count up from 1.
pub fn next_value(word: &[Symbol]) -> Value {
    Value(word.iter().fold(0, |most, s| most.max(s.value.0)) + 1)
}

/// `word` with its values numbered from 1 as they first occur, and the values that it had.
pub fn canonical(word: impl IntoIterator<Item = Symbol>) -> (DataWord, Vec<Value>) {
    let mut originals = Vec::new();
    let renamed = |Symbol { letter, value }| Symbol {
        letter,
        value: Value(number(&mut originals, value) + 1),
    };
    (word.into_iter().map(renamed).collect(), originals)
}

fn number(seen: &mut Vec<Value>, value: Value) -> u32 {
    let known = seen.iter().position(|&other| other == value);
    known.unwrap_or_else(|| {
        seen.push(value);
        seen.len() - 1
    }) as u32
}

/// The paper's `E(u)` for one prefix `u`, given by the values that it sends to `δ0`, `δ1`, ...
#[derive(Debug, Clone, Copy)]
pub struct Scheme<'a>(pub &'a [Value]);

impl Scheme<'_> {
    pub fn permutation(self) -> Permutation {
        let pairs = self.0.iter().enumerate().map(|(i, &v)| (v, delta(i)));
        Permutation::from_pairs(pairs).expect("influencing values are distinct")
    }

    /// `E(u)(suffix)`, where each value that does not influence counts as fresh.
    pub fn equalize(self, suffix: &[Symbol]) -> DataWord {
        let mut others = Vec::new();
        let renamed = |&Symbol { letter, value }| Symbol {
            letter,
            value: match self.0.iter().position(|&held| held == value) {
                Some(index) => delta(index),
                None => Value(FIRST_FRESH + number(&mut others, value)),
            },
        };
        suffix.iter().map(renamed).collect()
    }

    /// `E(u)⁻¹(suffix)`.
    pub fn restore(self, suffix: &[Symbol]) -> DataWord {
        let restored = |&Symbol { letter, value }| Symbol {
            letter,
            value: self.restore_value(value),
        };
        suffix.iter().map(restored).collect()
    }

    pub fn restore_value(self, value: Value) -> Value {
        delta_index(value).map_or(value, |index| self.0[index])
    }
}
