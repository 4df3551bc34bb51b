//! The paper's definitions over any transduction, by trying every word up to a length.

mod conditions;
mod equivalences;
mod words;

pub use conditions::{BlowUp, Peek, Variance};
pub use equivalences::{Distinction, Separation};

use crate::influence::differ;
use crate::{Influence, Memorable, Symbol, Transduction, Value, Vulnerable, by_freshness};
use words::{unused, values, words};

/// The answer of a search that tries only words up to a length.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub enum Evidence<W> {
    /// A witness, which is proof.
    Found(W),
    /// No word of at most this length is a witness. A longer one may be.
    NoneUpTo(usize),
}

impl<W> Evidence<W> {
    /// The witness, if one was found.
    pub fn witness(self) -> Option<W> {
        match self {
            Self::Found(witness) => Some(witness),
            Self::NoneUpTo(_) => None,
        }
    }

    /// Whether a witness was found.
    pub fn is_found(&self) -> bool {
        matches!(self, Self::Found(_))
    }
}

/// Findings that are each proved, but to which longer words could add.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AtLeast<T> {
    /// What was found.
    pub found: Vec<T>,
    /// The length of the longest words tried.
    pub length: usize,
}

/// Searches any [`Transduction`] for witnesses to the paper's definitions.
///
/// It tries one word for each pattern of letters and equal values, shortest first. Their number
/// grows faster than exponentially, so lengths past 5 or 6 are seldom practical. Bytes count as
/// mere values here; for an [`Ssrt`](crate::Ssrt), [`Search`](crate::Search) is exact.
#[derive(Debug)]
pub struct Bounded<'f, F: ?Sized> {
    f: &'f F,
    length: usize,
}

impl<'f, F: Transduction + ?Sized> Bounded<'f, F> {
    /// `length` bounds the words that each search makes up, beyond those that it is given.
    pub fn new(f: &'f F, length: usize) -> Self {
        Self { f, length }
    }

    /// Looks for a suffix that writes something else once `value` is replaced in `prefix`.
    pub fn memorable(&self, prefix: &[Symbol], value: Value) -> Evidence<Memorable> {
        let (known, replacement) = with_replacement(prefix, value);
        let suffixes = words(self.f.input(), &known, 0..=self.length);
        let mut proofs = suffixes.map(|suffix| Memorable {
            replacement,
            suffix,
        });
        self.evidence(proofs.find(|proof| differ(proof.outputs(self.f, prefix, value))))
    }

    /// Looks for a continuation in which replacing `value` changes what was written before.
    pub fn vulnerable(&self, prefix: &[Symbol], value: Value) -> Evidence<Vulnerable> {
        let mut known = by_freshness(prefix);
        known.extend((!known.contains(&value)).then_some(value));
        // To move the cut forward only shows more, so the suffix may as well start with `value`.
        let mut proofs = words(self.f.input(), &known, 1..=self.length).filter_map(|mut middle| {
            let replacement = unused(&values(&known, &middle));
            let suffix = middle.split_off(middle.iter().position(|s| s.value == value)?);
            Some(Vulnerable {
                replacement,
                middle,
                suffix,
            })
        });
        self.evidence(proofs.find(|proof| differ(proof.outputs(self.f, prefix, value))))
    }

    /// The values of `prefix` that are shown to be influencing, the freshest last.
    pub fn influencing(&self, prefix: &[Symbol]) -> AtLeast<Influence> {
        let influence = |value| {
            let memorable = self.memorable(prefix, value).witness();
            Influence::new(value, memorable, self.vulnerable(prefix, value).witness())
        };
        AtLeast {
            found: by_freshness(prefix)
                .into_iter()
                .filter_map(influence)
                .collect(),
            length: self.length,
        }
    }

    fn evidence<W>(&self, witness: Option<W>) -> Evidence<W> {
        witness.map_or(Evidence::NoneUpTo(self.length), Evidence::Found)
    }
}

/// A safe replacement for `value`, and all the values that a suffix could then meet again.
fn with_replacement(prefix: &[Symbol], value: Value) -> (Vec<Value>, Value) {
    let mut known = values(&[value], prefix);
    let replacement = unused(&known);
    known.push(replacement);
    (known, replacement)
}
