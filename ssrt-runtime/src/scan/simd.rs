//! The vector operations that scans are written in.

use super::{Bitmap, Instructions};
use crate::store::Buffer;

/// The bytes in a block: one for each bit of a mask.
pub const BLOCK: usize = 64;

/// Shuffles stay within this many bytes.
pub const LANE: usize = 16;

/// Which eight bits of its lane each byte is to get.
pub struct Gather {
    /// For the even bytes and for the odd, the index of a low and of a high byte for each.
    pub(super) pairs: [[u8; LANE]; 2],
    /// What each such pair is multiplied by, to bring the bits to its high byte.
    pub(super) factors: [[u16; LANE / 2]; 2],
}

impl Gather {
    pub const NOTHING: Self = Self {
        pairs: [[0; LANE]; 2],
        factors: [[0; LANE / 2]; 2],
    };

    /// The bits start at `shift` in the byte `source`, and go on in the byte before.
    pub const fn set(&mut self, index: usize, source: usize, shift: u8) {
        let (side, pair) = (index % 2, index / 2);
        self.pairs[side][2 * pair] = source as u8;
        self.pairs[side][2 * pair + 1] = source.saturating_sub(1) as u8;
        self.factors[side][pair] = 0x100 >> shift;
    }
}

/// A set of instructions; holding a value proves that the processor has them.
///
/// Tests give a block whose bytes are `0xff` where they hold and `0` elsewhere.
pub trait Simd: Instructions {
    type Block: Copy;

    /// Whether looking up, gathering and compressing take a few instructions a block, and not a byte.
    const HAS_SHUFFLES: bool;

    /// Runs `work`, which must be inlined, with these instructions enabled.
    fn enter<M, R>(self, machine: &mut M, work: impl FnOnce(&mut M) -> R) -> R;

    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block;
    fn bytes(self, block: Self::Block) -> [u8; BLOCK];
    fn splat(self, byte: u8) -> Self::Block;
    fn add(self, a: Self::Block, b: Self::Block) -> Self::Block;
    fn and(self, a: Self::Block, b: Self::Block) -> Self::Block;
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block;
    fn xor(self, a: Self::Block, b: Self::Block) -> Self::Block;

    #[inline(always)]
    fn select(self, test: Self::Block, yes: Self::Block, no: Self::Block) -> Self::Block {
        self.xor(no, self.and(test, self.xor(yes, no)))
    }

    #[inline(always)]
    fn load_lanes(self, lanes: [&[u8; LANE]; BLOCK / LANE]) -> Self::Block {
        let lanes = [*lanes[0], *lanes[1], *lanes[2], *lanes[3]];
        self.load(
            lanes
                .as_flattened()
                .first_chunk()
                .expect("four lanes are a block"),
        )
    }

    #[inline(always)]
    fn repeat(self, lane: [u8; LANE]) -> Self::Block {
        self.load_lanes([&lane; BLOCK / LANE])
    }

    fn gather(self, block: Self::Block, gather: &Gather) -> Self::Block;

    /// Each byte's top four bits.
    fn high_nibbles(self, block: Self::Block) -> Self::Block;
    /// Each byte's entry in `table`. The bytes are below 16.
    fn look_up(self, table: [u8; 16], indices: Self::Block) -> Self::Block;

    fn equal(self, a: Self::Block, b: Self::Block) -> Self::Block;
    fn within(self, block: Self::Block, first: u8, last: u8) -> Self::Block;
    /// Tests for ASCII bytes that stand in `table` at the index of their low four bits.
    fn listed(self, block: Self::Block, table: [u8; 16]) -> Self::Block;
    fn member(self, block: Self::Block, set: Bitmap) -> Self::Block;

    /// One bit for each byte of a test, the first byte's lowest.
    fn bits(self, test: Self::Block) -> u64;
    #[inline(always)]
    fn any(self, test: Self::Block) -> bool {
        self.bits(test) != 0
    }

    /// Appends the bytes whose bits are set in `keep`.
    fn compress(self, block: Self::Block, keep: u64, target: &mut Buffer<u8>);
}
