//! Drops bytes from a block, by one shuffle for each eight.

use super::simd::BLOCK;
use crate::store::Buffer;

/// For each mask of eight bits, the positions of those that are set.
static SET_BITS: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut mask = 0;
    while mask < 256 {
        let (mut left, mut count) = (mask, 0);
        while left != 0 {
            table[mask][count] = left.trailing_zeros() as u8;
            left &= left - 1;
            count += 1;
        }
        mask += 1;
    }
    table
};

/// Appends the bytes whose bits are set in `keep`. `shuffle` picks from eight bytes by eight indices.
#[inline(always)]
pub(super) fn pack_by_eights(
    bytes: [u8; BLOCK],
    keep: u64,
    target: &mut Buffer<u8>,
    shuffle: impl Fn(u64, u64) -> u64,
) {
    target.extend_blocks(
        BLOCK / 8,
        #[inline(always)]
        |index| {
            let keep = (keep >> (8 * index)) as u8;
            let [eight, order] = [bytes.as_chunks().0[index], SET_BITS[usize::from(keep)]];
            let packed = shuffle(u64::from_le_bytes(eight), u64::from_le_bytes(order));
            (packed.to_le_bytes(), keep.count_ones() as usize)
        },
    );
}
