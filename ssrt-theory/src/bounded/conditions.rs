//! The four conditions of the main theorem, which hold just for the functions that SSRTs compute.

use std::collections::BTreeMap;

use super::words::{unused, values, words};
use super::{AtLeast, Bounded, Evidence};
use crate::{DataWord, Permutation, Transduction, Triple, Value};

/// Proof that a transduction is not invariant under permutations.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variance {
    /// An input.
    pub input: DataWord,
    /// To rename the input with this is not the same as to rename the output.
    pub permutation: Permutation,
}

/// Proof that a transduction peeks at data.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Peek {
    /// An input.
    pub input: DataWord,
    /// A symbol of its output, whose value the input lacks up to that origin.
    pub written: Triple,
}

/// An input with one position that writes many symbols.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlowUp {
    /// The input.
    pub input: DataWord,
    /// The position, from 1.
    pub origin: usize,
    /// How many output symbols have that origin.
    pub count: usize,
}

impl<F: Transduction + ?Sized> Bounded<'_, F> {
    /// Looks for a breach of the first condition: that only the equality of values matters.
    /// For each word it tries every exchange of two values, or of one for a new one.
    pub fn variance(&self) -> Evidence<Variance> {
        self.evidence(self.inputs().find_map(|input| {
            let output = self.f.apply(&input);
            let written: Vec<_> = output
                .iter()
                .flatten()
                .map(|triple| triple.symbol())
                .collect();
            let mut values = values(&values(&[], &input), &written);
            values.extend([unused(&values), Value(0), Value(u32::MAX)]);
            let swaps = values.iter().enumerate();
            let mut swaps =
                swaps.flat_map(|(i, &a)| values[..i].iter().map(move |&b| Permutation::swap(a, b)));
            let permutation = swaps.find(|swap| {
                self.f.apply(&swap.word(&input))
                    != output.as_ref().map(|output| swap.output(output))
            })?;
            Some(Variance { input, permutation })
        }))
    }

    /// Looks for a breach of the second: that no value is written before it is read.
    pub fn peek(&self) -> Evidence<Peek> {
        self.evidence(self.inputs().find_map(|input| {
            let is_early = |t: &Triple| !input.iter().take(t.origin).any(|s| s.value == t.value);
            let written = self.f.apply(&input)?.into_iter().find(is_early)?;
            Some(Peek { input, written })
        }))
    }

    /// Looks for a position that writes more than `most` symbols. The third condition, linear
    /// blow-up, is that for some `most` there is none; no finite search can refute that.
    pub fn blow_up(&self, most: usize) -> Evidence<BlowUp> {
        self.evidence(self.inputs().find_map(|input| {
            let mut counts = BTreeMap::new();
            for triple in self.f.apply(&input)? {
                *counts.entry(triple.origin).or_default() += 1;
            }
            let (origin, count) = counts.into_iter().find(|&(_, count)| count > most)?;
            Some(BlowUp {
                input,
                origin,
                count,
            })
        }))
    }

    /// Prefixes of at most `prefix_length` symbols, each two of which are proved not equivalent.
    /// The fourth condition is that their number is bounded, however long they may be.
    pub fn prefix_classes(&self, prefix_length: usize) -> AtLeast<DataWord> {
        let mut found: Vec<DataWord> = Vec::new();
        for prefix in words(self.f.input(), &[], 0..=prefix_length) {
            if found
                .iter()
                .all(|known| self.separate_prefixes(known, &prefix).is_found())
            {
                found.push(prefix);
            }
        }
        AtLeast {
            found,
            length: self.length,
        }
    }

    fn inputs(&self) -> impl Iterator<Item = DataWord> {
        words(self.f.input(), &[], 0..=self.length)
    }
}
