//! The fallback: plain loops, which the compiler vectorises with the target's baseline instructions.

use super::simd::{BLOCK, Gather, LANE, Simd};
use super::{Bitmap, Detected, Instructions};
use crate::store::Buffer;

#[derive(Clone, Copy)]
pub struct Portable;

type Block = [u8; BLOCK];

#[inline(always)]
fn zip(mut a: Block, b: Block, combine: impl Fn(u8, u8) -> u8) -> Block {
    for (a, b) in a.iter_mut().zip(b) {
        *a = combine(*a, b);
    }
    a
}

#[inline(always)]
fn test(a: Block, b: Block, holds: impl Fn(u8, u8) -> bool) -> Block {
    zip(a, b, |a, b| if holds(a, b) { 0xff } else { 0 })
}

impl Portable {
    /// For a target with no other instructions.
    #[allow(dead_code, reason = "most targets have some")]
    pub(super) fn detect() -> Option<Self> {
        None
    }
}

impl Instructions for Portable {
    #[inline(always)]
    fn detected(self) -> Detected {
        Detected::Portable
    }
}

impl Simd for Portable {
    type Block = Block;

    const HAS_SHUFFLES: bool = false;

    #[inline(never)]
    fn enter<M, R>(self, machine: &mut M, work: impl FnOnce(&mut M) -> R) -> R {
        work(machine)
    }

    #[inline(always)]
    fn load(self, bytes: &Block) -> Block {
        *bytes
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(self, block: Block) -> Block {
        block
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Block {
        [byte; BLOCK]
    }

    #[inline(always)]
    fn add(self, a: Block, b: Block) -> Block {
        zip(a, b, u8::wrapping_add)
    }

    #[inline(always)]
    fn and(self, a: Block, b: Block) -> Block {
        zip(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, a: Block, b: Block) -> Block {
        zip(a, b, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, a: Block, b: Block) -> Block {
        zip(a, b, |a, b| a ^ b)
    }

    #[inline(always)]
    fn gather(self, block: Block, gather: &Gather) -> Block {
        core::array::from_fn(|index| {
            let (lane, side, pair) = (index / LANE * LANE, index % 2, index % LANE / 2);
            let bytes =
                [0, 1].map(|half| block[lane + usize::from(gather.pairs[side][2 * pair + half])]);
            (u16::from_le_bytes(bytes).wrapping_mul(gather.factors[side][pair]) >> 8) as u8
        })
    }

    #[inline(always)]
    fn high_nibbles(self, block: Block) -> Block {
        zip(block, block, |byte, _| byte >> 4)
    }

    #[inline(always)]
    fn look_up(self, table: [u8; 16], indices: Block) -> Block {
        zip(indices, indices, |index, _| table[usize::from(index % 16)])
    }

    #[inline(always)]
    fn equal(self, a: Block, b: Block) -> Block {
        test(a, b, |a, b| a == b)
    }

    #[inline(always)]
    fn within(self, block: Block, first: u8, last: u8) -> Block {
        test(block, block, |byte, _| {
            byte.wrapping_sub(first) <= last - first
        })
    }

    #[inline(always)]
    fn listed(self, block: Block, table: [u8; 16]) -> Block {
        let mut found = self.splat(0);
        for (nibble, byte) in (0..).zip(table) {
            if byte & 0x8f == nibble {
                found = self.or(found, self.equal(block, self.splat(byte)));
            }
        }
        found
    }

    #[inline(always)]
    fn member(self, block: Block, set: Bitmap) -> Block {
        let Some(ranges) = set.few_ranges() else {
            return test(block, block, |byte, _| set.contains(byte));
        };
        let mut found = self.splat(0);
        for &(first, last) in ranges {
            found = self.or(found, self.within(block, first, last));
        }
        found
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bits(self, test: Block) -> u64 {
        let mut bits = 0;
        for (index, eight) in test.as_chunks::<8>().0.iter().enumerate() {
            // Keep a different bit of each byte; the product then sums them in its top byte.
            let spread = u64::from_le_bytes(*eight) & 0x8040_2010_0804_0201;
            bits |= spread.wrapping_mul(0x0101_0101_0101_0101) >> 56 << (8 * index);
        }
        bits
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn any(self, test: Block) -> bool {
        test.iter().fold(0, |all, byte| all | byte) != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compress(self, block: Block, keep: u64, target: &mut Buffer<u8>) {
        // With few gaps, copying what lies between them beats a step for each byte.
        const FEW_GAPS: u32 = 4;
        let mut starts = keep & !(keep << 1);
        if starts.count_ones() > FEW_GAPS {
            return target.extend_blocks(
                BLOCK,
                #[inline(always)]
                |index| ([block[index]], (keep >> index & 1) as usize),
            );
        }
        let padded = [block, block];
        while starts != 0 {
            let start = starts.trailing_zeros() as usize;
            let run = padded.as_flattened()[start..].first_chunk::<BLOCK>();
            target.push_block_back(
                run.expect("it starts in the first"),
                (keep >> start).trailing_ones() as usize,
            );
            starts &= starts - 1;
        }
    }
}
