//! The vector operations that scans are written in.

use super::{Bitmap, Instructions};
use crate::store::Buffer;

/// The bytes in a block: one for each bit of a mask.
pub const BLOCK: usize = 64;

/// A set of instructions; holding a value proves that the processor has them.
///
/// Tests give a block whose bytes are `0xff` where they hold and `0` elsewhere.
pub trait Simd: Instructions {
    type Block: Copy;

    /// Runs `work`, which must be inlined, with these instructions enabled.
    fn enter<M, R>(self, machine: &mut M, work: impl FnOnce(&mut M) -> R) -> R;

    fn load(self, bytes: &[u8; BLOCK]) -> Self::Block;
    fn bytes(self, block: Self::Block) -> [u8; BLOCK];
    fn splat(self, byte: u8) -> Self::Block;
    fn add(self, a: Self::Block, b: Self::Block) -> Self::Block;
    fn and(self, a: Self::Block, b: Self::Block) -> Self::Block;
    fn or(self, a: Self::Block, b: Self::Block) -> Self::Block;
    fn xor(self, a: Self::Block, b: Self::Block) -> Self::Block;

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
