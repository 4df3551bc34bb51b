//! How keys are hashed.

use core::hash::BuildHasher;

use foldhash::fast::RandomState;

/// How a [`KeyedRunner`](crate::optional::KeyedRunner) hashes keys unless it is given a hasher.
///
/// It is fast and randomly seeded, but not made to withstand an attacker who chooses keys and can
/// time their handling. The algorithm may change between releases.
#[derive(Debug, Clone, Default)]
pub struct DefaultKeyHasher(RandomState);

impl BuildHasher for DefaultKeyHasher {
    type Hasher = <RandomState as BuildHasher>::Hasher;

    #[inline(always)]
    fn build_hasher(&self) -> Self::Hasher {
        self.0.build_hasher()
    }
}

/// As much of a key's hash as is worth storing.
#[derive(Clone, Copy)]
pub(super) struct KeyHash(u32);

impl KeyHash {
    #[inline(always)]
    pub fn new(hash: u64) -> Self {
        Self((hash ^ (hash >> 32)) as u32)
    }

    /// The index reads both the lowest and the highest bits.
    #[inline(always)]
    pub fn widen(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}
