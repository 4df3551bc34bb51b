//! Values that must be remembered, with the proofs that they must.

use std::fmt;

use crate::{DataWord, Factored, Part, Permutation, Symbol, Transduction, Value, replace};

/// A value that is *influencing* in a prefix: memorable, vulnerable or both.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Influence {
    /// The value.
    pub value: Value,
    /// Proof that it changes what some suffix writes.
    pub memorable: Option<Memorable>,
    /// Proof that reading it again can change what was written before.
    pub vulnerable: Option<Vulnerable>,
}

/// The type of an influencing value. `Display` gives the paper's `m`, `v` or `vm`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum InfluenceType {
    /// Memorable, and not vulnerable.
    Memorable,
    /// Vulnerable, and not memorable.
    Vulnerable,
    /// Both.
    Both,
}

/// Proof that a value is *memorable*: with `replacement` in its place in the prefix, the output
/// differs in what `suffix` writes, or where.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memorable {
    /// A value that the prefix lacks. Where a prefix has every byte that could serve, the two
    /// bytes are exchanged.
    pub replacement: Value,
    /// What follows the prefix.
    pub suffix: DataWord,
}

/// Proof that a value is *vulnerable*: with `replacement` in its place in `suffix`, the output
/// differs in what the prefix and `middle` write, or where.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vulnerable {
    /// A value that the three words lack. Where a prefix has every byte that could serve, it is
    /// one that no register holds.
    pub replacement: Value,
    /// What follows the prefix. The value is not in it.
    pub middle: DataWord,
    /// What follows that.
    pub suffix: DataWord,
}

impl Influence {
    /// `None` if there is neither proof.
    pub(crate) fn new(
        value: Value,
        memorable: Option<Memorable>,
        vulnerable: Option<Vulnerable>,
    ) -> Option<Self> {
        (memorable.is_some() || vulnerable.is_some()).then_some(Self {
            value,
            memorable,
            vulnerable,
        })
    }

    /// Which proofs it has.
    pub fn influence_type(&self) -> InfluenceType {
        match (&self.memorable, &self.vulnerable) {
            (Some(_), Some(_)) => InfluenceType::Both,
            (Some(_), None) => InfluenceType::Memorable,
            (None, _) => InfluenceType::Vulnerable,
        }
    }
}

impl Memorable {
    /// The two results that differ, with the prefix hidden: as it is, and after the replacement.
    pub fn outputs(
        &self,
        f: &(impl Transduction + ?Sized),
        prefix: &[Symbol],
        value: Value,
    ) -> [Option<Factored>; 2] {
        let replaced = Permutation::swap(value, self.replacement).word(prefix);
        [prefix, &replaced].map(|prefix| Some(f.factor(prefix, &self.suffix)?.hide(Part::Left)))
    }
}

impl Vulnerable {
    /// The two results that differ, with the suffix hidden: as it is, and after the replacement.
    pub fn outputs(
        &self,
        f: &(impl Transduction + ?Sized),
        prefix: &[Symbol],
        value: Value,
    ) -> [Option<Factored>; 2] {
        let left = [prefix, &self.middle].concat();
        let replaced = replace(&self.suffix, value, self.replacement);
        [&self.suffix, &replaced].map(|suffix| Some(f.factor(&left, suffix)?.hide(Part::Right)))
    }
}

pub(crate) fn differ([first, second]: [Option<Factored>; 2]) -> bool {
    first != second
}

impl fmt::Display for InfluenceType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Memorable => "m",
            Self::Vulnerable => "v",
            Self::Both => "vm",
        })
    }
}
