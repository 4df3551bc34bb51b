//! A loop without branches, for a small transducer on input where sweeps would keep stopping.

use super::{ByteCell, Chunk};
use crate::scan::Simd;
use crate::store::Buffer;

const EVENT: u8 = 0x40;
const REJECTS: u8 = 0x80;

/// Events are counted in so many bytes, and then so many more are taken if there were enough.
const SAMPLE: usize = 96;
const STRETCH: usize = 1024;
const ENOUGH: usize = SAMPLE / 7;
/// A new count has a share of one in this many in the running average.
const WEIGHT: usize = 8;

pub struct DenseTable {
    /// For each byte, eight times the next state from each of eight states.
    pub targets: &'static [u8; 8 * 256],
    /// For each state and byte, a text of up to seven bytes, then its length with the flags above.
    pub texts: &'static [u8],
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
            let taken = self.take(sample, &mut shift, target, |flags| {
                events += usize::from(flags & EVENT != 0)
            });
            at += taken;
            let events =
                *average.insert(average.map_or(WEIGHT * events, |old| old - old / WEIGHT + events));
            if taken < SAMPLE || events < WEIGHT * if S::HAS_SHUFFLES { ENOUGH } else { ENOUGH / 2 }
            {
                break;
            }
            at += self.take(stretch, &mut shift, target, |_| ());
        }
        (at, (shift / 8 % 8) as usize)
    }

    /// Stops at a rejection, and gives how many bytes it took.
    #[inline(always)]
    fn take(
        &self,
        bytes: &[u8],
        shift: &mut u64,
        target: &mut Buffer<u8>,
        mut note: impl FnMut(u8),
    ) -> usize {
        target.try_extend_blocks(
            bytes.len(),
            #[inline(always)]
            |index| {
                let (byte, state) = (usize::from(bytes[index]), (*shift / 8 % 8) as usize);
                let text: &[u8; 8] = self.texts.as_chunks().0.get(state * 256 + byte)?;
                if text[7] & REJECTS != 0 {
                    return None;
                }
                note(text[7]);
                *shift = u64::from_le_bytes(self.targets.as_chunks().0[byte])
                    .wrapping_shr(*shift as u32);
                Some((*text, usize::from(text[7] % 8)))
            },
        )
    }
}
