//! Moves the content of one buffer to an end of another.

use core::mem;

use super::{Buffer, RETAINED, slots};

/// The bytes that one blind move carries. Copying too much is cheaper than a `memcpy` call,
/// whose branches on the length are hard to predict.
const WIDE: usize = 128;

impl<T> Buffer<T> {
    /// How many symbols one blind move carries.
    const WIDE: usize = slots::<T>(if size_of::<T>() == 1 { WIDE / 2 } else { WIDE });

    /// Moves the content to the back of `target`, in time linear in its length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn append_to(&mut self, target: &mut Self) {
        let (from, len) = (self.raw.extent, self.len());
        let source = from.slot::<T>(from.head);
        let short = len <= Self::WIDE && from.capacity - from.head >= Self::WIDE;
        if short && target.room_back() >= Self::WIDE {
            let into = &target.raw.extent;
            // SAFETY: both ranges are inside their allocations, and the second is free.
            // The copy is untyped, so the slots past the content may hold anything.
            unsafe { source.copy_to_nonoverlapping(into.slot(into.tail), Self::WIDE) };
            target.raw.extent.tail += len;
            self.forget_content();
        } else if !self.hand_over(target) {
            self.copy_to_back(target);
        }
    }

    /// Moves the content to the front of `target`, in time linear in its length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn prepend_to(&mut self, target: &mut Self) {
        let (from, len) = (self.raw.extent, self.len());
        let short = len <= Self::WIDE;
        let blind = short && from.tail >= Self::WIDE && target.room_front() >= Self::WIDE;
        if blind {
            let (source, into) = (from.slot::<T>(from.tail - Self::WIDE), &target.raw.extent);
            // SAFETY: as in `append_to`, with ranges that end where the contents meet.
            unsafe { source.copy_to_nonoverlapping(into.slot(into.head - Self::WIDE), Self::WIDE) };
        } else if self.hand_over(target) {
            return;
        } else {
            target.reserve_front(len);
            let (source, into) = (from.slot::<T>(from.head), &target.raw.extent);
            // SAFETY: `len` free slots were just reserved.
            unsafe { source.copy_to_nonoverlapping(into.slot(into.head - len), len) };
        }
        target.raw.extent.head -= len;
        self.forget_content();
        if short && !blind && target.len() > Self::WIDE {
            // Room before the anchor lets the next short content take the blind move.
            self.reserve_front(Self::WIDE);
        }
    }

    /// Moves the content by one exact copy.
    #[inline(always)]
    fn copy_to_back(&mut self, target: &mut Self) {
        let (from, len) = (self.raw.extent, self.len());
        target.reserve_back(len);
        let into = &mut target.raw.extent;
        // SAFETY: `len` free slots were just reserved, and `self` forgets the values.
        unsafe {
            from.slot::<T>(from.head)
                .copy_to_nonoverlapping(into.slot(into.tail), len)
        };
        into.tail += len;
        self.forget_content();
    }

    /// Gives a large allocation to an empty target, so that its content is never held twice.
    #[inline(always)]
    fn hand_over(&mut self, target: &mut Self) -> bool {
        let worthwhile = self.len() > slots::<T>(RETAINED) && target.is_empty();
        if worthwhile {
            *target = mem::take(self);
        }
        worthwhile
    }
}
