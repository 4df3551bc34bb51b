//! Any set of bytes, as a class.

use super::class::{Class, Reach, View};
use super::simd::Simd;

/// Without shuffles, testing this many ranges is quicker than looking each byte up.
const MOST_RANGES: usize = 8;

#[derive(Clone, Copy)]
pub struct Bitmap {
    /// The top bit of a byte picks the table, the next three the bit, the low four the row.
    pub(super) rows: [[u8; 16]; 2],
    ranges: [(u8, u8); MOST_RANGES],
    range_count: u8,
}

impl Bitmap {
    pub const fn of(mut bytes: &[u8]) -> Self {
        let mut set = Self {
            rows: [[0; 16]; 2],
            ranges: [(0, 0); MOST_RANGES],
            range_count: 0,
        };
        while let [byte, rest @ ..] = bytes {
            set.rows[*byte as usize / 128][*byte as usize % 16] |= 1 << (*byte / 16 % 8);
            bytes = rest;
        }
        let mut next = Some(0);
        while let Some(byte) = next {
            if set.contains(byte) {
                let starts = byte == 0 || !set.contains(byte - 1);
                set.range_count += starts as u8;
                let range = &mut set.ranges[(set.range_count as usize - 1) % MOST_RANGES];
                *range = (if starts { byte } else { range.0 }, byte);
            }
            next = byte.checked_add(1);
        }
        set
    }

    #[inline(always)]
    pub(super) const fn contains(&self, byte: u8) -> bool {
        self.rows[byte as usize / 128][byte as usize % 16] >> (byte / 16 % 8) & 1 == 1
    }

    /// The first and last byte of each of its ranges, if they are few.
    #[inline(always)]
    pub(super) fn few_ranges(&self) -> Option<&[(u8, u8)]> {
        self.ranges.get(..self.range_count.into())
    }
}

impl Class for Bitmap {
    const REACH: Reach = Reach::HERE;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test<S: Simd>(self, view: View<S>) -> S::Block {
        view.simd.member(view.here, self)
    }
}
