//! What the sweeps take an unknown input to be like.

use std::collections::BTreeMap;

/// Each costs instructions in every block; with more, a table is as fast.
pub(super) const MOST_TRANSLATIONS: usize = 4;
/// Only a loop on this many bytes runs long enough to gain from passing over resets and detours.
pub(super) const BROAD: usize = 128;

/// The most frequent key, if printable bytes are the likeliest.
pub(super) fn commonest<K: Ord>(keys: impl Iterator<Item = Option<K>>) -> Option<K> {
    let mut weights: BTreeMap<K, usize> = BTreeMap::new();
    for (byte, key) in (0..=u8::MAX).zip(keys) {
        if let Some(key) = key {
            *weights.entry(key).or_default() += if byte.is_ascii_graphic() { 16 } else { 1 };
        }
    }
    weights
        .into_iter()
        .max_by_key(|&(_, weight)| weight)
        .map(|(key, _)| key)
}
