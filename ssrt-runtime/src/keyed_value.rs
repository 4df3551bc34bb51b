//! A value that compares by its key alone.

use core::hash::{Hash, Hasher};

/// Carries a whole record through a machine, which sees only its key.
///
/// ```
/// # use ssrt_runtime::Keyed;
/// let opened = Keyed { key: 7, value: "session opened" };
/// let closed = Keyed { key: 7, value: "session closed" };
/// assert_eq!(opened, closed);
/// ```
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Keyed<K, V> {
    /// What guards compare.
    pub key: K,
    /// What is carried along.
    pub value: V,
}

impl<K: PartialEq, V> PartialEq for Keyed<K, V> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<K: Eq, V> Eq for Keyed<K, V> {}

impl<K: Hash, V> Hash for Keyed<K, V> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.key.hash(hasher);
    }
}
