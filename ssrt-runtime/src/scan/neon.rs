//! Blocks as four NEON vectors.

use core::arch::aarch64::*;
use core::mem::transmute;

use super::packing::pack_by_eights;
use super::simd::{BLOCK, Gather, LANE, Simd};
use super::{Bitmap, Detected, Instructions};
use crate::store::Buffer;

/// This module is built only for targets that always have the instructions.
#[derive(Clone, Copy)]
pub struct Neon(());

impl Neon {
    #[inline]
    pub fn detect() -> Option<Self> {
        Some(Self(()))
    }
}

/// Calls an intrinsic on each quarter of its arguments.
macro_rules! quarters {
    ($intrinsic:expr, $($block:expr),*) => {
        // SAFETY: the target has the instruction, and it touches no memory.
        unsafe {
            [
                $intrinsic($($block[0]),*),
                $intrinsic($($block[1]),*),
                $intrinsic($($block[2]),*),
                $intrinsic($($block[3]),*),
            ]
        }
    };
}

/// Each byte's bit in a mask of eight.
const BITS: [u8; LANE] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

impl Instructions for Neon {
    #[inline(always)]
    fn detected(self) -> Detected {
        Detected::Native(self)
    }
}

impl Simd for Neon {
    type Block = [uint8x16_t; 4];

    const HAS_SHUFFLES: bool = true;

    #[inline(never)]
    fn enter<M, R>(self, machine: &mut M, work: impl FnOnce(&mut M) -> R) -> R {
        work(machine)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block {
        // SAFETY: the sizes are equal, and any bits are a valid vector.
        unsafe { transmute::<[u8; BLOCK], Self::Block>(*bytes) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(self, block: Self::Block) -> [u8; BLOCK] {
        // SAFETY: the sizes are equal, and any bits are valid bytes.
        unsafe { transmute::<Self::Block, [u8; BLOCK]>(block) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Block {
        quarters!(vdupq_n_u8, [byte; 4])
    }

    #[inline(always)]
    fn add(self, a: Self::Block, b: Self::Block) -> Self::Block {
        quarters!(vaddq_u8, a, b)
    }

    #[inline(always)]
    fn and(self, a: Self::Block, b: Self::Block) -> Self::Block {
        quarters!(vandq_u8, a, b)
    }

    #[inline(always)]
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block {
        quarters!(vorrq_u8, a, b)
    }

    #[inline(always)]
    fn xor(self, a: Self::Block, b: Self::Block) -> Self::Block {
        quarters!(veorq_u8, a, b)
    }

    #[inline(always)]
    fn select(self, test: Self::Block, yes: Self::Block, no: Self::Block) -> Self::Block {
        quarters!(vbslq_u8, test, yes, no)
    }

    #[inline(always)]
    fn gather(self, block: Self::Block, gather: &Gather) -> Self::Block {
        // SAFETY: the sizes are equal, and any bits are a valid vector.
        let factors = unsafe { transmute::<[[u16; LANE / 2]; 2], [uint16x8_t; 2]>(gather.factors) };
        let products = |side: usize| {
            let pairs = quarters!(vqtbl1q_u8, block, self.repeat(gather.pairs[side]));
            let pairs = quarters!(vreinterpretq_u16_u8, pairs);
            let products = quarters!(vmulq_u16, pairs, [factors[side]; 4]);
            quarters!(vreinterpretq_u8_u16, products)
        };
        let (even, odd) = (products(0), products(1));
        quarters!(vtrn2q_u8, even, odd)
    }

    #[inline(always)]
    fn high_nibbles(self, block: Self::Block) -> Self::Block {
        quarters!(vshrq_n_u8::<4>, block)
    }

    #[inline(always)]
    fn look_up(self, table: [u8; LANE], indices: Self::Block) -> Self::Block {
        quarters!(vqtbl1q_u8, self.repeat(table), indices)
    }

    #[inline(always)]
    fn equal(self, a: Self::Block, b: Self::Block) -> Self::Block {
        quarters!(vceqq_u8, a, b)
    }

    #[inline(always)]
    fn within(self, block: Self::Block, first: u8, last: u8) -> Self::Block {
        let offset = self.add(block, self.splat(first.wrapping_neg()));
        quarters!(vcleq_u8, offset, self.splat(last - first))
    }

    #[inline(always)]
    fn listed(self, block: Self::Block, table: [u8; LANE]) -> Self::Block {
        // An index with its top bit set gives zero, which no such byte equals.
        self.equal(
            block,
            self.look_up(table, self.and(block, self.splat(0x8f))),
        )
    }

    #[inline(always)]
    fn member(self, block: Self::Block, set: Bitmap) -> Self::Block {
        let low = self.and(block, self.splat(0x8f));
        let flipped = self.xor(low, self.splat(0x80));
        let row = self.or(
            self.look_up(set.rows[0], low),
            self.look_up(set.rows[1], flipped),
        );
        let bit = self.look_up(BITS, self.high_nibbles(block));
        quarters!(vtstq_u8, row, bit)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bits(self, test: Self::Block) -> u64 {
        let [a, b, c, d] = self.and(test, self.repeat(BITS));
        // SAFETY: the target has the instructions, and they touch no memory.
        unsafe {
            let sums = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn any(self, [a, b, c, d]: Self::Block) -> bool {
        // SAFETY: as in `bits`.
        unsafe {
            vmaxvq_u32(vreinterpretq_u32_u8(vorrq_u8(
                vorrq_u8(a, b),
                vorrq_u8(c, d),
            ))) != 0
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compress(self, block: Self::Block, keep: u64, target: &mut Buffer<u8>) {
        pack_by_eights(self.bytes(block), keep, target, |eight, order| {
            // SAFETY: as in `bits`.
            unsafe {
                vget_lane_u64::<0>(vreinterpret_u64_u8(vtbl1_u8(
                    vcreate_u8(eight),
                    vcreate_u8(order),
                )))
            }
        });
    }
}
