//! A loop without branches, for a small transducer on input where sweeps would keep stopping.

use super::{ByteCell, Chunk};
use crate::scan::Simd;
use crate::store::Buffer;

const EVENT: u8 = 0x40;
const REJECTS: u8 = 0x80;

/// Events are counted in so many bytes, and then so many more are taken if there were enough.
const SAMPLE: usize = 96;
const STRETCH: usize = 1024;
const ENOUGH: usize = SAMPLE / 12;
/// A new count has a share of one in this many in the running average.
const WEIGHT: usize = 8;

pub struct DenseTable {
    /// For each byte, eight times the next state from each of eight states.
    pub targets: &'static [u8; 8 * 256],
    /// For each byte and state, a text of up to seven bytes, then its length with the flags above.
    pub texts: &'static [u8; 8 * 8 * 256],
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
        let (mut shift, mut average) = (8 * state as u64, None);
        while let Some(bytes) = input.array::<{ SAMPLE + STRETCH }>(at) {
            let (sample, stretch) = bytes.split_at(SAMPLE);
            let mut events = 0;
            if !self.take(sample, &mut shift, target, |flags| {
                events += usize::from(flags & EVENT != 0)
            }) {
                break;
            }
            at += SAMPLE;
            let events =
                *average.insert(average.map_or(WEIGHT * events, |old| old - old / WEIGHT + events));
            let enough = if S::HAS_SHUFFLES { ENOUGH } else { ENOUGH / 2 };
            if events < WEIGHT * enough || !self.take(stretch, &mut shift, target, |_| ()) {
                break;
            }
            at += STRETCH;
        }
        (at, (shift / 8 % 8) as usize)
    }

    /// Takes all the bytes, or none if one is rejected, and tells which.
    #[inline(always)]
    fn take(
        &self,
        bytes: &[u8],
        shift: &mut u64,
        target: &mut Buffer<u8>,
        mut note: impl FnMut(u8),
    ) -> bool {
        let (before, mut flags) = ((*shift, target.len()), 0);
        target.extend_blocks(
            bytes.len(),
            #[inline(always)]
            |index| {
                let byte = usize::from(bytes[index]);
                let text = self.texts.as_chunks::<64>().0[byte].as_chunks::<8>().0
                    [(*shift / 8 % 8) as usize];
                flags |= text[7];
                note(text[7]);
                *shift = u64::from_le_bytes(self.targets.as_chunks().0[byte])
                    .wrapping_shr(*shift as u32);
                (text, usize::from(text[7] % 8))
            },
        );
        if flags & REJECTS != 0 {
            *shift = before.0;
            target.truncate(before.1);
        }
        flags & REJECTS == 0
    }
}
