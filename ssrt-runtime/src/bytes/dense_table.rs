//! A loop without branches, for a small transducer on input where sweeps would keep stopping.

use crate::chunk::{ByteCell, Chunk};
use crate::scan::{BLOCK, Simd};
use crate::store::Buffer;

/// The flags of a text. Its length stands above them, where one shift finds it.
const REJECTS: u8 = 1;
const LENGTH_SHIFT: u32 = 5;

/// The flags of a target. They stand in the bits that a shift by it ignores.
const EVENT: u8 = 0x40;
const KEEPS: u8 = 0x80;

/// Events are counted in so many bytes, and then so many more are taken if there were enough.
const SAMPLE: usize = 2 * BLOCK;
const STRETCH: usize = 16 * BLOCK;
/// Events beyond enough are a credit for later samples, of at most this many.
const MOST_CREDIT: isize = SAMPLE as isize;

pub struct DenseTable {
    /// For each byte, eight times the next state from each of eight states, with its flags.
    pub targets: &'static [u8; 8 * 256],
    /// For each byte and state, a text of up to seven bytes, then its length and flags.
    pub texts: &'static [u8; 8 * 8 * 256],
    /// Whether every step keeps its byte or drops it.
    pub only_filters: bool,
}

impl DenseTable {
    /// Takes steps from a state for as long as they are dense. Gives the index and the state after them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn walk<S: Simd, C: ByteCell>(
        &self,
        input: Chunk<S>,
        mut at: usize,
        state: usize,
        target: &mut Buffer<C>,
    ) -> (usize, usize) {
        let Some(target) = C::plain(target) else {
            return (at, state);
        };
        // How many events in a sample make the sweeps the slower.
        let enough = match (S::HAS_SHUFFLES, self.only_filters) {
            (false, _) => 6,
            (true, true) => 7,
            (true, false) => 13,
        };
        let (mut shift, mut credit) = (8 * state as u64, 0);
        // A small debt gets more samples, as leaving gives the rest of the chunk to the sweeps.
        while credit > -enough / 2 - 1
            && let Some(bytes) = input.array::<{ SAMPLE + STRETCH }>(at)
        {
            let (sample, stretch) = bytes.split_at(SAMPLE);
            let count = |next| credit += isize::from(next & EVENT != 0);
            if !self.write_texts(sample, &mut shift, target, count) {
                break;
            }
            at += SAMPLE;
            credit = MOST_CREDIT.min(credit - enough);
            if credit < 0 {
                continue;
            }
            if S::HAS_SHUFFLES && self.only_filters {
                self.filter(input.simd, stretch, &mut shift, target);
            } else if !self.write_texts(stretch, &mut shift, target, |_| ()) {
                break;
            }
            at += STRETCH;
        }
        (at, (shift / 8 % 8) as usize)
    }

    /// Moves to the next state, and gives that with its flags.
    #[inline(always)]
    fn step(&self, shift: &mut u64, byte: u8) -> u8 {
        let targets = u64::from_le_bytes(self.targets.as_chunks().0[usize::from(byte)]);
        *shift = targets.wrapping_shr(*shift as u32);
        *shift as u8
    }

    /// Takes all the bytes, or none if one is rejected, and tells which.
    #[inline(always)]
    fn write_texts(
        &self,
        bytes: &[u8],
        shift: &mut u64,
        target: &mut Buffer<u8>,
        mut note: impl FnMut(u8),
    ) -> bool {
        let (before, mut all) = ((*shift, target.len()), 0);
        target.extend_blocks(
            bytes.len(),
            #[inline(always)]
            |index| {
                let row = &self.texts.as_chunks::<64>().0[usize::from(bytes[index])];
                let text = u64::from_le_bytes(row.as_chunks().0[(*shift / 8 % 8) as usize]);
                all |= text;
                note(self.step(shift, bytes[index]));
                (text.to_le_bytes(), (text >> (56 + LENGTH_SHIFT)) as usize)
            },
        );
        let rejects = (all >> 56) as u8 & REJECTS != 0;
        if rejects {
            *shift = before.0;
            target.truncate(before.1);
        }
        !rejects
    }

    /// Only the states go a byte at a time. Vectors then pack the bytes that are kept.
    #[inline(always)]
    fn filter<S: Simd>(&self, simd: S, bytes: &[u8], shift: &mut u64, target: &mut Buffer<u8>) {
        let mut steps = [0; STRETCH];
        for (steps, bytes) in steps
            .as_chunks_mut::<8>()
            .0
            .iter_mut()
            .zip(bytes.as_chunks::<8>().0)
        {
            for (step, &byte) in steps.iter_mut().zip(bytes) {
                *step = self.step(shift, byte);
            }
        }
        for (steps, block) in steps.as_chunks().0.iter().zip(bytes.as_chunks().0) {
            target.reserve_back(BLOCK);
            let keep = simd.bits(simd.within(simd.load(steps), KEEPS, u8::MAX));
            simd.compress(simd.load(block), keep, target);
        }
    }
}
