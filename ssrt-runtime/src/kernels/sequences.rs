//! Passes over short sequences in which each byte can be checked against the three before it.

use crate::chunk::Chunk;
use crate::scan::{BLOCK, Class, Reach, Simd};

const REACH: Reach = Reach { back: 3, ahead: 0 };

impl<S: Simd> Chunk<'_, S> {
    /// The start of the first sequence that is faulty, or of one near the end of the chunk.
    ///
    /// The bytes before `from` need not be sequences. If they expect more, this stops at once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pass_sequences(
        self,
        from: usize,
        irregular: impl Class,
        continuing: impl Class,
        expected: impl Class,
        faults: impl Class,
    ) -> usize {
        let simd = self.simd;
        let mut at = from;
        if self
            .view(at, REACH)
            .is_none_or(|view| expected.bits(view) & 1 != 0)
        {
            return from;
        }
        while let Some(view) = self.view(at, REACH) {
            let earlier = view.before().before().before();
            if simd.any(simd.or(irregular.test(view), irregular.test(earlier))) {
                let misplaced = simd.xor(expected.test(view), continuing.test(view));
                let stops = simd.or(misplaced, faults.test(view));
                if simd.any(stops) {
                    let stop = simd.bits(stops).trailing_zeros() as usize;
                    if expected.bits(view) >> stop & 1 == 0 {
                        return at + stop;
                    }
                    at += stop;
                    break;
                }
            }
            at += BLOCK;
        }
        self.start_of_last(from, at, continuing)
    }

    /// The last byte before `to` that continues no sequence. The bytes from `from` on are faultless.
    #[inline(always)]
    fn start_of_last(self, from: usize, to: usize, continuing: impl Class) -> usize {
        let start = to.saturating_sub(BLOCK);
        let starts = self
            .view(start, Reach::HERE)
            .map_or(0, |view| !continuing.bits(view));
        match starts.unbounded_shl((BLOCK - (to - start)) as u32) {
            0 => from,
            starts => from.max(to - 1 - starts.leading_zeros() as usize),
        }
    }
}
