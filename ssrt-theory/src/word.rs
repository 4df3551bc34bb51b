//! Data words, outputs with origins, and the relations between words that differ in their values.

use std::collections::HashSet;

/// A letter, by its place in an [`Alphabet`](crate::Alphabet), from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter(pub u32);

/// A data value. A transducer can only test values for equality, so numbers can stand for any.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub u32);

/// One position of an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol {
    /// The part that comes from a finite alphabet.
    pub letter: Letter,
    /// The part that comes from an infinite domain.
    pub value: Value,
}

/// One position of an output.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Triple {
    /// A letter of the output alphabet.
    pub letter: Letter,
    /// The value written.
    pub value: Value,
    /// How many input symbols had been read when this was written: 1 for the first.
    pub origin: usize,
}

/// An input.
pub type DataWord = Vec<Symbol>;

/// A data word with origins.
pub type Output = Vec<Triple>;

impl Symbol {
    /// The letter at a place in the alphabet, with a value.
    pub const fn new(letter: u32, value: u32) -> Self {
        Self {
            letter: Letter(letter),
            value: Value(value),
        }
    }

    /// A byte as a symbol: the byte is the value, and there is only one letter.
    pub const fn byte(byte: u8) -> Self {
        Self::new(0, byte as u32)
    }

    /// This symbol as output, written when `origin` symbols had been read.
    pub const fn at(self, origin: usize) -> Triple {
        Triple {
            letter: self.letter,
            value: self.value,
            origin,
        }
    }
}

impl Triple {
    /// The letter and the value, without the origin.
    pub const fn symbol(self) -> Symbol {
        Symbol {
            letter: self.letter,
            value: self.value,
        }
    }
}

/// `word` with `new` wherever it has `old`: the paper's `w[d/d']`.
pub fn replace(word: &[Symbol], old: Value, new: Value) -> DataWord {
    let replaced = |&Symbol { letter, value }| Symbol {
        letter,
        value: if value == old { new } else { value },
    };
    word.iter().map(replaced).collect()
}

/// Whether two words have the same letters, and equal values at the same pairs of positions.
pub fn is_isomorphic(first: &[Symbol], second: &[Symbol]) -> bool {
    crate::Permutation::between(first, second).is_some()
}

/// Whether putting `new` in place of `old` keeps the equalities between the positions of `word`.
pub fn is_safe_replacement(word: &[Symbol], old: Value, new: Value) -> bool {
    let occurs = |value| word.iter().any(|symbol| symbol.value == value);
    old == new || !occurs(old) || !occurs(new)
}

/// The distinct values of `word`, in the order of their last occurrences: the freshest is last.
pub fn by_freshness(word: &[Symbol]) -> Vec<Value> {
    let mut seen = HashSet::new();
    let backwards = word.iter().rev().map(|symbol| symbol.value);
    let mut values: Vec<_> = backwards.filter(|&value| seen.insert(value)).collect();
    values.reverse();
    values
}
