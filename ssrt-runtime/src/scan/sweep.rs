//! Sweeps that skip, copy or filter bytes. Each returns the index of the first byte that it left.

use core::ops::Range;

use super::class::{Class, Reach, View};
use super::simd::{BLOCK, Simd};
use super::translate::Map;
use crate::chunk::{ByteCell, Chunk};
use crate::store::Buffer;

/// After this many bytes without an exit, a search expects a long run.
const NEAR: usize = 8 * BLOCK;

/// Fewer bytes at the end of a chunk are left to the arms.
const SHORTEST_TAIL: usize = 6;

/// The exits found in a state's latest block, so that coming back to it needs no second scan.
#[derive(Clone, Copy, Default)]
pub struct Window {
    end: usize,
    exits: u64,
}

impl Window {
    /// Keeps the exits of the block that starts `at`, if it has any, and gives the bytes before the first.
    #[inline(always)]
    fn note(&mut self, at: usize, exits: u64) -> Option<usize> {
        (exits != 0).then(|| {
            let end = at + BLOCK;
            *self = Self { end, exits };
            exits.trailing_zeros() as usize
        })
    }

    /// The exits from `at` on, with the bit of `at` lowest, if the block covers `at`.
    #[inline(always)]
    fn exits_from(self, at: usize) -> Option<u64> {
        (at < self.end).then(|| self.exits >> (at.wrapping_sub(self.end) % BLOCK))
    }
}

/// When a search next expects a long run. It waits longer each time that it was wrong.
struct Patience {
    until: usize,
    wait: usize,
}

impl Patience {
    #[inline(always)]
    fn new(at: usize) -> Self {
        Self {
            until: at + NEAR,
            wait: NEAR,
        }
    }

    /// The run that was expected has ended `at`.
    #[inline(always)]
    fn renew(&mut self, at: usize) {
        self.wait = if at < self.until + NEAR {
            self.wait.saturating_mul(2)
        } else {
            NEAR
        };
        self.until = at.saturating_add(self.wait);
    }
}

/// The bits below the lowest that is set; all if none is.
#[inline(always)]
pub(crate) fn before_first(exits: u64) -> u64 {
    !exits & exits.wrapping_sub(1)
}

/// The exits of a block that is cut short. The bytes whose tests would reach past its end all count.
#[cfg_attr(not(debug_assertions), inline(always))]
fn exits_in_tail<S: Simd, K: Class>(simd: S, tail: &[u8], exits: K) -> u64 {
    // The test stays inline: a class that is passed to a call is no longer a constant anywhere.
    #[cold]
    #[inline(never)]
    fn padded(tail: &[u8]) -> [u8; 2 * BLOCK] {
        let mut padded = [0; 2 * BLOCK];
        padded[..tail.len()].copy_from_slice(tail);
        padded
    }
    let Reach { back, ahead } = K::REACH;
    if back + ahead > BLOCK {
        return u64::MAX;
    }
    let found = exits.bits(View::new(simd, &padded(tail), back));
    found | u64::MAX << (tail.len() - back - ahead)
}

impl<'a, S: Simd> Chunk<'a, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn view(self, at: usize, reach: Reach) -> Option<View<'a, S>> {
        let around = self.window(
            at.wrapping_sub(reach.back),
            reach.back + BLOCK + reach.ahead,
        )?;
        Some(View::new(self.simd, around, reach.back))
    }

    /// Makes room for a block before loading it: vectors do not survive a call to the allocator.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn view_with_room(
        self,
        at: usize,
        reach: Reach,
        target: &mut Buffer<u8>,
    ) -> Option<View<'a, S>> {
        self.array::<BLOCK>(at)?;
        target.reserve_back(BLOCK);
        self.view(at, reach)
    }

    /// The index after the last of `class` in a range that a sweep has passed over.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn after_last(self, from: usize, mut to: usize, class: impl Class) -> Option<usize> {
        // This block does not depend on where the sweep stopped, so it is tested in parallel.
        if to - from < BLOCK
            && let Some(view) = self.view(from, Reach::HERE)
        {
            let found = class.bits(view) & ((1 << (to - from)) - 1);
            return (found != 0).then(|| from + BLOCK - found.leading_zeros() as usize);
        }
        while to > from {
            let start = to.saturating_sub(BLOCK);
            let found = match self.view(start, Reach::HERE) {
                Some(view) => class.bits(view),
                None => exits_in_tail(self.simd, &self.bytes[start..to], class),
            } << (BLOCK - (to - start));
            if found != 0 {
                return Some(to - found.leading_zeros() as usize).filter(|&after| after > from);
            }
            to = start;
        }
        None
    }

    /// Goes back from `to` over the bytes that are not of `class`, but not before `from`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn back_up(self, from: usize, to: usize, class: impl Class) -> usize {
        self.after_last(from, to, class).unwrap_or(from)
    }

    /// Passes over bytes until one of `exits`, which must be the same at each use of `window`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find<K: Class>(self, mut at: usize, window: &mut Window, exits: K) -> usize {
        match window.exits_from(at) {
            Some(0) => at = window.end,
            Some(known) => return at + known.trailing_zeros() as usize,
            None => {}
        }
        let mut patience = Patience::new(at);
        while let Some(view) = self.view(at, K::REACH) {
            if let Some(run) = window.note(at, exits.bits(view)) {
                return at + run;
            }
            at += BLOCK;
            if at == patience.until {
                at = self.gallop(at, exits);
                if K::IS_GATED {
                    patience.renew(at);
                }
            }
        }
        self.find_in_tail(at, window, exits)
    }

    /// As [`Self::find`], where less than a block is left. All of a short text is such a tail.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn find_in_tail<K: Class>(self, at: usize, window: &mut Window, exits: K) -> usize {
        let Reach { back, ahead } = K::REACH;
        match self.bytes.get(at.wrapping_sub(back)..) {
            Some(tail) if S::HAS_SHUFFLES && tail.len() >= back + SHORTEST_TAIL + ahead => {
                at + window
                    .note(at, exits_in_tail(self.simd, tail, exits))
                    .unwrap_or(0)
            }
            _ => at,
        }
    }

    /// Where a run ends that lasts until one of `exits`, or a place in it near the end of the chunk.
    /// As [`Self::find`], for short runs, and for an `at` that may go back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_end<K: Class>(self, mut at: usize, window: &mut Window, exits: K) -> usize {
        if window.end.wrapping_sub(at).wrapping_sub(1) < BLOCK {
            match window.exits >> (at.wrapping_sub(window.end) % BLOCK) {
                0 => at = window.end,
                known => return at + known.trailing_zeros() as usize,
            }
        }
        while let Some(view) = self.view(at, K::REACH) {
            if let Some(run) = window.note(at, exits.bits(view)) {
                return at + run;
            }
            at += BLOCK;
        }
        at
    }

    /// Passes over aligned pairs of blocks without an exit. The block before `at` has none.
    #[inline(always)]
    fn gallop<K: Class>(self, at: usize, exits: K) -> usize {
        let mut at = self.next_line(at - BLOCK);
        while let (Some(second), Some(first)) =
            (self.view(at + BLOCK, K::REACH), self.view(at, K::REACH))
            && !self
                .simd
                .any(self.simd.or(exits.gate(first), exits.gate(second)))
        {
            at += 2 * BLOCK;
        }
        at
    }

    /// As [`Self::find`], appending the bytes to `target` as it goes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn copy<K: Class, C: ByteCell>(
        self,
        mut at: usize,
        window: &mut Window,
        exits: K,
        target: &mut Buffer<C>,
    ) -> usize {
        let Some(plain) = C::plain(target) else {
            let end = self.find(at, window, exits);
            self.append(at..end, target);
            return end;
        };
        if let Some(known) = window.exits_from(at) {
            let Some(block) = self.array::<BLOCK>(at) else {
                let run = if known == 0 {
                    0
                } else {
                    known.trailing_zeros()
                };
                return self.copy_tail(at..at + run as usize, plain);
            };
            if known != 0 {
                let run = known.trailing_zeros() as usize;
                plain.push_block_back(block, run);
                return at + run;
            }
            plain.push_block_back(block, window.end - at);
            at = window.end;
        }
        let mut patience = Patience::new(at);
        while let Some(view) = self.view_with_room(at, K::REACH, plain) {
            let (block, found) = (self.simd.bytes(view.here), exits.bits(view));
            if let Some(run) = window.note(at, found) {
                plain.push_block_back(&block, run);
                return at + run;
            }
            plain.push_block_back(&block, BLOCK);
            at += BLOCK;
            if K::IS_GATED && at == patience.until {
                while let Some(view) = self.view_with_room(at, K::REACH, plain)
                    && !self.simd.any(exits.gate(view))
                {
                    plain.push_block_back(&self.simd.bytes(view.here), BLOCK);
                    at += BLOCK;
                }
                patience.renew(at);
            }
        }
        self.copy_tail(at..self.find_in_tail(at, window, exits), plain)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copy_tail(self, run: Range<usize>, target: &mut Buffer<u8>) -> usize {
        if !run.is_empty() {
            target.append_slice(&self.bytes[run.clone()]);
        }
        run.end
    }

    /// Until one of `exits`, appends the bytes that are not `dropped`, translated by `map`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn filter<K: Class, L: Class, M: Map, C: ByteCell>(
        self,
        mut at: usize,
        exits: K,
        dropped: L,
        map: M,
        target: &mut Buffer<C>,
    ) -> usize {
        let Some(target) = C::plain(target) else {
            return at;
        };
        while let Some(view) = self.view_with_room(at, K::REACH.and(L::REACH).and(M::REACH), target)
        {
            let (found, block) = (exits.bits(view), map.apply(view));
            let (run, passed) = (found.trailing_zeros() as usize, before_first(found));
            match dropped.bits(view) & passed {
                0 => target.push_block_back(&self.simd.bytes(block), run),
                dropped => self.simd.compress(block, passed & !dropped, target),
            }
            if found != 0 {
                return at + run;
            }
            at += BLOCK;
        }
        at
    }
}
