//! Bijections on data values.

use std::collections::BTreeMap;

use crate::{DataWord, Output, Symbol, Triple, Value};

/// A bijection on data values that moves finitely many of them. The default moves none.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Permutation {
    moved: BTreeMap<Value, Value>,
}

impl Permutation {
    /// Exchanges two values.
    pub fn swap(first: Value, second: Value) -> Self {
        Self::moving([(first, second), (second, first)])
    }

    /// A permutation that maps the first value of each pair to the second, and moves no value
    /// outside the pairs. `None` if they give one value two images, or two values one.
    pub fn from_pairs(pairs: impl IntoIterator<Item = (Value, Value)>) -> Option<Self> {
        let (mut forward, mut backward) = (BTreeMap::new(), BTreeMap::new());
        for (from, to) in pairs {
            if *forward.entry(from).or_insert(to) != to
                || *backward.entry(to).or_insert(from) != from
            {
                return None;
            }
        }
        let without_image = backward.keys().filter(|v| !forward.contains_key(v));
        let not_an_image = forward.keys().filter(|v| !backward.contains_key(v));
        let pairs = forward.iter().chain(without_image.zip(not_an_image));
        Some(Self::moving(pairs.map(|(&from, &to)| (from, to))))
    }

    /// A permutation that turns `from` into `to`, if the two are isomorphic.
    pub fn between(from: &[Symbol], to: &[Symbol]) -> Option<Self> {
        let letter = |symbol: &Symbol| symbol.letter;
        if !from.iter().map(letter).eq(to.iter().map(letter)) {
            return None;
        }
        Self::from_pairs(from.iter().zip(to).map(|(a, b)| (a.value, b.value)))
    }

    fn moving(pairs: impl IntoIterator<Item = (Value, Value)>) -> Self {
        let moved = pairs.into_iter().filter(|(from, to)| from != to).collect();
        Self { moved }
    }

    /// The permutation that undoes this one.
    pub fn inverse(&self) -> Self {
        Self::moving(self.moved.iter().map(|(&from, &to)| (to, from)))
    }

    /// This permutation, followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        let values = self.moved.keys().chain(next.moved.keys());
        Self::moving(values.map(|&value| (value, next.value(self.value(value)))))
    }

    /// The image of a value.
    pub fn value(&self, value: Value) -> Value {
        self.moved.get(&value).copied().unwrap_or(value)
    }

    /// The image of an input.
    pub fn word(&self, word: &[Symbol]) -> DataWord {
        let image = |&Symbol { letter, value }| Symbol {
            letter,
            value: self.value(value),
        };
        word.iter().map(image).collect()
    }

    /// The image of an output.
    pub fn output(&self, output: &[Triple]) -> Output {
        let image = |&triple: &Triple| Triple {
            value: self.value(triple.value),
            ..triple
        };
        output.iter().map(image).collect()
    }
}
