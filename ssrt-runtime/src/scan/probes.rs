//! Tests for the places where one of many texts may start. Both may also hold elsewhere.

use super::class::{Class, Reach, View};
use super::simd::{BLOCK, Simd};

/// The farthest offset from a byte that [`Buckets`] may test.
const FARTHEST: usize = 7;

/// Up to eight groups of texts, tested at `N` offsets by the two halves of each byte.
///
/// Each offset has a table for the low four bits and one for the high four, whose entries are the
/// groups that allow those bits there. This is the Teddy algorithm of Hyperscan.
#[derive(Clone, Copy)]
pub struct Buckets<const N: usize>(pub [(usize, [u8; 16], [u8; 16]); N]);

impl<const N: usize> Class for Buckets<N> {
    const REACH: Reach = Reach::ahead(FARTHEST);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(self, view: View<S>) -> S::Block {
        test_buckets(self.0, view)
    }
}

#[inline(always)]
pub(super) fn test_buckets<S: Simd>(
    offsets: impl IntoIterator<Item = (usize, [u8; 16], [u8; 16])>,
    view: View<S>,
) -> S::Block {
    let simd = view.simd;
    let mut groups = simd.splat(0xff);
    for (offset, low, high) in offsets {
        let block = view.ahead(offset.min(FARTHEST)).here;
        let low = simd.look_up(low, simd.and(block, simd.splat(0x0f)));
        let high = simd.look_up(high, simd.high_nibbles(block));
        groups = simd.and(groups, simd.and(low, high));
    }
    simd.xor(simd.equal(groups, simd.splat(0)), simd.splat(0xff))
}

/// Any number of texts, by a hash of some bits of their first eight bytes.
#[derive(Clone, Copy)]
pub struct Hashed<'a> {
    /// The bits that count, with the first byte lowest.
    mask: u64,
    /// `0xff` at the hash of each text, and otherwise 0.
    table: &'a [u8; HASHES],
}

const HASH_BITS: u32 = 15;
pub(super) const HASHES: usize = 1 << HASH_BITS;

impl<'a> Hashed<'a> {
    #[inline(always)]
    pub fn new(mask: [u8; 8], table: &'a [u8; HASHES]) -> Self {
        let mask = u64::from_le_bytes(mask);
        Self { mask, table }
    }

    /// The table for these masked texts, of eight bytes each.
    pub const fn table(texts: &[u8]) -> [u8; HASHES] {
        let (mut table, mut texts) = ([0; HASHES], texts.as_chunks().0);
        while let [text, rest @ ..] = texts {
            table[hash(u64::from_le_bytes(*text))] = 0xff;
            texts = rest;
        }
        table
    }
}

#[inline(always)]
const fn hash(text: u64) -> usize {
    (text.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS)) as usize
}

impl Class for Hashed<'_> {
    const REACH: Reach = Reach::ahead(7);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(self, view: View<S>) -> S::Block {
        let bytes = view.bytes::<{ BLOCK + 7 }>();
        let mut found = [[0; 8]; BLOCK / 8];
        for (group, found) in found.iter_mut().enumerate() {
            // Gathering the entries in a word keeps the compiler from vectorising this, which is slower.
            let mut word = 0;
            for index in (8 * group..8 * group + 8).rev() {
                let text = bytes[index..].first_chunk().expect("seven more are there");
                word =
                    word << 8 | u64::from(self.table[hash(u64::from_le_bytes(*text) & self.mask)]);
            }
            *found = word.to_le_bytes();
        }
        view.simd
            .load(found.as_flattened().first_chunk().expect("it is a block"))
    }
}
