//! Blocks as two AVX2 vectors.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::packing::pack_by_eights;
use super::simd::{BLOCK, Gather, LANE, Simd};
use super::{Bitmap, Detected, Instructions};
use crate::store::Buffer;

/// Exists only on a processor with AVX2, BMI1, BMI2, LZCNT and POPCNT.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    /// Without `std` there is no detection, and only the build's target features count.
    #[inline]
    pub fn detect() -> Option<Self> {
        macro_rules! has {
            ($($feature:tt),*) => {{
                #[cfg(feature = "std")]
                let all = $(std::is_x86_feature_detected!($feature))&&*;
                #[cfg(not(feature = "std"))]
                let all = cfg!(all($(target_feature = $feature),*));
                all
            }};
        }
        has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt").then_some(Self(()))
    }
}

/// Calls an intrinsic on both halves of its arguments.
macro_rules! halves {
    ($intrinsic:expr, $($block:expr),*) => {
        // SAFETY: an `Avx2` exists, so the processor has the instruction; it touches no memory.
        unsafe { [$intrinsic($($block[0]),*), $intrinsic($($block[1]),*)] }
    };
}

impl Instructions for Avx2 {
    #[inline(always)]
    fn detected(self) -> Detected {
        Detected::Native(self)
    }
}

impl Simd for Avx2 {
    type Block = [__m256i; 2];

    const HAS_SHUFFLES: bool = true;

    #[inline(always)]
    fn enter<M, R>(self, machine: &mut M, work: impl FnOnce(&mut M) -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<M, R>(machine: &mut M, work: impl FnOnce(&mut M) -> R) -> R {
            work(machine)
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { enabled(machine, work) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block {
        let halves = bytes.as_ptr().cast::<__m256i>();
        // SAFETY: the array is two vectors long, and any bits are a valid vector.
        unsafe { [halves.read_unaligned(), halves.add(1).read_unaligned()] }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(self, block: Self::Block) -> [u8; BLOCK] {
        // SAFETY: the sizes are equal, and any bits are valid bytes.
        unsafe { transmute::<Self::Block, [u8; BLOCK]>(block) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::Block {
        halves!(_mm256_set1_epi8, [byte.cast_signed(); 2])
    }

    #[inline(always)]
    fn add(self, a: Self::Block, b: Self::Block) -> Self::Block {
        halves!(_mm256_add_epi8, a, b)
    }

    #[inline(always)]
    fn and(self, a: Self::Block, b: Self::Block) -> Self::Block {
        halves!(_mm256_and_si256, a, b)
    }

    #[inline(always)]
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block {
        halves!(_mm256_or_si256, a, b)
    }

    #[inline(always)]
    fn xor(self, a: Self::Block, b: Self::Block) -> Self::Block {
        halves!(_mm256_xor_si256, a, b)
    }

    #[inline(always)]
    fn load_lanes(self, [a, b, c, d]: [&[u8; LANE]; 4]) -> Self::Block {
        // SAFETY: an `Avx2` exists, and each lane is as long as the unaligned load from it.
        unsafe {
            [
                _mm256_loadu2_m128i(b.as_ptr().cast(), a.as_ptr().cast()),
                _mm256_loadu2_m128i(d.as_ptr().cast(), c.as_ptr().cast()),
            ]
        }
    }

    #[inline(always)]
    fn gather(self, block: Self::Block, gather: &Gather) -> Self::Block {
        // SAFETY: the sizes are equal, and any bits are valid bytes.
        let factors = unsafe { transmute::<[[u16; LANE / 2]; 2], [[u8; LANE]; 2]>(gather.factors) };
        let even = halves!(_mm256_shuffle_epi8, block, self.repeat(gather.pairs[0]));
        let odd = halves!(_mm256_shuffle_epi8, block, self.repeat(gather.pairs[1]));
        let even = halves!(_mm256_mullo_epi16, even, self.repeat(factors[0]));
        let odd = halves!(_mm256_mullo_epi16, odd, self.repeat(factors[1]));
        let high = halves!(_mm256_set1_epi16, [-0x100; 2]);
        self.or(halves!(_mm256_srli_epi16::<8>, even), self.and(odd, high))
    }

    #[inline(always)]
    fn high_nibbles(self, block: Self::Block) -> Self::Block {
        self.and(halves!(_mm256_srli_epi16::<4>, block), self.splat(0x0f))
    }

    /// Here any index is good: its low four bits count, and its top bit gives zero.
    #[inline(always)]
    fn look_up(self, table: [u8; 16], indices: Self::Block) -> Self::Block {
        // SAFETY: the sizes are equal, and any bits are a valid vector.
        let table = unsafe { transmute::<[[u8; 16]; 4], [__m256i; 2]>([table; 4]) };
        halves!(_mm256_shuffle_epi8, table, indices)
    }

    #[inline(always)]
    fn equal(self, a: Self::Block, b: Self::Block) -> Self::Block {
        halves!(_mm256_cmpeq_epi8, a, b)
    }

    #[inline(always)]
    fn within(self, block: Self::Block, first: u8, last: u8) -> Self::Block {
        // Moved so that `first` is the least signed byte, the range is all that is not past `last`.
        let moved = self.add(block, self.splat(0x80_u8.wrapping_sub(first)));
        match (last - first).checked_add(1) {
            Some(width) => halves!(_mm256_cmpgt_epi8, self.splat(width ^ 0x80), moved),
            None => self.splat(0xff),
        }
    }

    #[inline(always)]
    fn listed(self, block: Self::Block, table: [u8; 16]) -> Self::Block {
        self.equal(block, self.look_up(table, block))
    }

    #[inline(always)]
    fn member(self, block: Self::Block, set: Bitmap) -> Self::Block {
        const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        let flipped = self.xor(block, self.splat(0x80));
        let row = self.or(
            self.look_up(set.rows[0], block),
            self.look_up(set.rows[1], flipped),
        );
        let bit = self.look_up(BITS, self.high_nibbles(block));
        self.equal(self.and(row, bit), bit)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bits(self, test: Self::Block) -> u64 {
        let [low, high] = halves!(_mm256_movemask_epi8, test);
        u64::from(low.cast_unsigned()) | u64::from(high.cast_unsigned()) << 32
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn any(self, [low, high]: Self::Block) -> bool {
        let [either, _] = halves!(_mm256_movemask_epi8, self.or([low; 2], [high; 2]));
        either != 0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compress(self, block: Self::Block, keep: u64, target: &mut Buffer<u8>) {
        pack_by_eights(
            self.bytes(block),
            keep,
            target,
            #[inline(always)]
            |eight, order| {
                // SAFETY: AVX2 includes SSSE3, and these instructions touch no memory.
                unsafe {
                    let [eight, order] = [
                        _mm_cvtsi64_si128(eight.cast_signed()),
                        _mm_cvtsi64_si128(order.cast_signed()),
                    ];
                    _mm_cvtsi128_si64(_mm_shuffle_epi8(eight, order)).cast_unsigned()
                }
            },
        );
    }
}
