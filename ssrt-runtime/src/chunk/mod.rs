//! The bytes of one `feed`, and copies of their ranges. Scans, patterns and machines all stand on these.

mod cell;
mod span;

use core::ops::Range;

use crate::store::Buffer;
pub use cell::ByteCell;
pub use span::Span;

/// Ranges up to these lengths are copied by one blind move of that size.
const SHORT: usize = 32;
const MEDIUM: usize = 128;

/// The bytes being fed, with the instructions `S` to scan them.
#[derive(Clone, Copy)]
pub struct Chunk<'a, S> {
    pub simd: S,
    pub(crate) bytes: &'a [u8],
    /// The number of bytes fed before these.
    pub(crate) offset: u64,
}

impl<'a, S: Copy> Chunk<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, bytes: &'a [u8], offset: u64) -> Self {
        Self {
            simd,
            bytes,
            offset,
        }
    }

    #[inline(always)]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        let offset = self.offset + range.start as u64;
        Self::new(self.simd, &self.bytes[range], offset)
    }

    /// The byte at an index inside a match.
    #[inline(always)]
    pub fn byte(self, at: usize) -> u8 {
        self.bytes[at]
    }

    /// The entry in `classes` of the byte at `at`.
    #[inline(always)]
    pub fn class(self, at: usize, classes: &[u8; 256]) -> Option<u8> {
        self.get(at).map(|byte| classes[usize::from(byte)])
    }

    #[inline(always)]
    pub fn get(self, at: usize) -> Option<u8> {
        self.bytes.get(at).copied()
    }

    /// The byte before `at`, if it is in this chunk.
    #[inline(always)]
    pub fn before(self, at: usize) -> Option<u8> {
        self.get(at.wrapping_sub(1))
    }

    /// The origin of what is written on reading the byte at `at`.
    #[inline(always)]
    pub fn origin(self, at: usize) -> u64 {
        self.offset + at as u64 + 1
    }

    #[inline(always)]
    #[allow(
        unsafe_code,
        reason = "slicing takes two comparisons in each hot loop, and this one"
    )]
    pub(crate) fn window(self, at: usize, len: usize) -> Option<&'a [u8]> {
        let fits = at < self.bytes.len().saturating_sub(len.wrapping_sub(1));
        // SAFETY: `at + len` is at most the length. If `len` is 0, nothing fits.
        fits.then(|| unsafe { core::slice::from_raw_parts(self.bytes.as_ptr().add(at), len) })
    }

    #[inline(always)]
    pub(crate) fn array<const N: usize>(self, at: usize) -> Option<&'a [u8; N]> {
        self.window(at, N)?.first_chunk()
    }

    /// The first index after `at` whose byte starts a cache line.
    #[inline(always)]
    pub(crate) fn next_line(self, at: usize) -> usize {
        at + 64 - self.bytes.as_ptr().addr().wrapping_add(at) % 64
    }

    #[inline(always)]
    fn array_ending<const N: usize>(self, end: usize) -> Option<&'a [u8; N]> {
        self.array(end.wrapping_sub(N))
    }

    #[inline(always)]
    fn cells<C: ByteCell>(
        self,
        range: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = C> + ExactSizeIterator {
        let first = self.origin(range.start);
        let bytes = self.bytes[range].iter().enumerate();
        bytes.map(move |(index, &byte)| C::new(byte, first + index as u64))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append<C: ByteCell>(self, range: Range<usize>, target: &mut Buffer<C>) {
        let Some(plain) = C::plain(target) else {
            return target.extend_back(self.cells(range));
        };
        let len = range.end - range.start;
        if let Some(block) = self.array::<SHORT>(range.start).filter(|_| len <= SHORT) {
            plain.push_block_back(block, len);
        } else if let Some(block) = self.array::<MEDIUM>(range.start).filter(|_| len <= MEDIUM) {
            plain.push_block_back(block, len);
        } else {
            plain.append_slice(&self.bytes[range]);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend<C: ByteCell>(self, range: Range<usize>, target: &mut Buffer<C>) {
        let Some(plain) = C::plain(target) else {
            return target.extend_front(self.cells(range).rev());
        };
        let len = range.end - range.start;
        // A blind move must not make a buffer grow: it may have been sized exactly.
        let roomy = plain.room_front() >= MEDIUM;
        match self.array_ending::<MEDIUM>(range.end) {
            Some(block) if roomy && len <= SHORT => {
                plain.push_block_front(&block.as_chunks::<SHORT>().0[MEDIUM / SHORT - 1], len);
            }
            Some(block) if roomy && len <= MEDIUM => plain.push_block_front(block, len),
            _ => plain.prepend_slice(&self.bytes[range]),
        }
    }

    /// Prepends each byte of the range in turn, so that they end up reversed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend_each<C: ByteCell>(self, mut range: Range<usize>, target: &mut Buffer<C>) {
        if let Some(plain) = C::plain(target) {
            if plain.len() < MEDIUM {
                plain.reserve_front(SHORT);
            }
            while let Some(&(mut block)) = self.array::<SHORT>(range.start)
                && plain.room_front() >= SHORT
            {
                block.reverse();
                let len = range.end - range.start;
                plain.push_block_front(&block, len);
                if len <= SHORT {
                    return;
                }
                range.start += SHORT;
            }
        }
        target.extend_front(self.cells(range));
    }

    /// Appends the bytes of the range, last first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append_reversed<C: ByteCell>(self, mut range: Range<usize>, target: &mut Buffer<C>) {
        if let Some(plain) = C::plain(target) {
            while let Some(&(mut block)) = self.array_ending::<SHORT>(range.end) {
                block.reverse();
                let len = range.end - range.start;
                plain.push_block_back(&block, len);
                if len <= SHORT {
                    return;
                }
                range.end -= SHORT;
            }
        }
        target.extend_back(self.cells(range).rev());
    }

    /// Appends the first byte of each pair in the range, or with `TURN` of 1 the second.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn deal<const TURN: usize, C: ByteCell>(self, range: Range<usize>, target: &mut Buffer<C>) {
        let first = self.origin(range.start + TURN);
        let pairs = self.bytes[range].as_chunks::<2>().0;
        target.extend_blocks(
            pairs.len(),
            #[inline(always)]
            |index| {
                let byte = (u16::from_le_bytes(pairs[index]) >> (8 * TURN)) as u8;
                ([C::new(byte, first + 2 * index as u64)], 1)
            },
        );
    }
}

impl<C: ByteCell> Buffer<C> {
    #[inline(always)]
    pub fn append_input<S: Copy>(&mut self, input: Chunk<S>, range: Range<usize>) {
        input.append(range, self);
    }

    #[inline(always)]
    pub fn prepend_input<S: Copy>(&mut self, input: Chunk<S>, range: Range<usize>) {
        input.prepend(range, self);
    }

    /// Takes back the last bytes that a sweep has copied.
    #[inline(always)]
    pub fn drop_last(&mut self, count: usize) {
        self.truncate(self.len() - count);
    }
}
