//! Sets of variables, for the data-flow passes.

use super::VariableId;

/// Variables as bits; a transducer has at most 256.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct VariableSet([u64; 4]);

impl VariableSet {
    pub fn contains(&self, variable: VariableId) -> bool {
        self.0[variable.0 as usize / 64] >> (variable.0 % 64) & 1 == 1
    }

    pub fn set(&mut self, variable: VariableId, member: bool) {
        let (word, bit) = (&mut self.0[variable.0 as usize / 64], variable.0 % 64);
        *word = *word & !(1 << bit) | u64::from(member) << bit;
    }

    /// Adds `other`, and tells whether that changed anything.
    pub fn absorb(&mut self, other: Self) -> bool {
        let before = *self;
        self.0 = std::array::from_fn(|word| self.0[word] | other.0[word]);
        *self != before
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    pub fn difference(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn iter(self) -> impl Iterator<Item = VariableId> {
        (0..).zip(self.0).flat_map(|(word, mut bits): (u32, u64)| {
            std::iter::from_fn(move || {
                let lowest = (bits != 0).then(|| VariableId(word * 64 + bits.trailing_zeros()));
                bits &= bits.wrapping_sub(1);
                lowest
            })
        })
    }
}

impl FromIterator<VariableId> for VariableSet {
    fn from_iter<I: IntoIterator<Item = VariableId>>(variables: I) -> Self {
        let mut set = Self::default();
        variables.into_iter().for_each(|v| set.set(v, true));
        set
    }
}
