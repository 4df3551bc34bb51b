//! A variable kept behind the output, one free slot apart, during a branch-free loop.
//!
//! `out += [heading, rows]` then moves nothing: the heading goes in the free slot.

use core::hint::select_unpredictable;
use core::mem::needs_drop;

use super::Buffer;
use super::buffer::assert_room;

/// Opening moves the variable's content, so it is refused for a long one: time must stay linear.
const LONGEST_OPENED: usize = 32;

/// Until it is closed, the variable's content is in the output's spare room: the slot at the
/// output's tail is free, and those after it up to `end` hold values that need no drop.
///
/// It has no `Drop`, whose call on unwinding would keep the machine out of processor registers.
/// After a panic the variable is empty.
#[must_use]
pub struct Gap<'a, T> {
    output: &'a mut Buffer<T>,
    variable: &'a mut Buffer<T>,
    /// Above the output's tail, and at most its capacity.
    end: usize,
}

impl<'a, T> Gap<'a, T> {
    #[inline(always)]
    pub fn open(output: &'a mut Buffer<T>, variable: &'a mut Buffer<T>) -> Option<Self> {
        let len = variable.len();
        if len > LONGEST_OPENED || needs_drop::<T>() {
            return None;
        }
        output.reserve_back(len + 1);
        // SAFETY: the extent is only read, and the slots after the free one were just reserved.
        let end = unsafe {
            let extent = output.extent();
            let behind = extent.slot::<T>(extent.tail + 1);
            behind.copy_from_nonoverlapping(variable.as_slice().as_ptr(), len);
            extent.tail + 1 + len
        };
        variable.clear_if(true);
        Some(Self {
            output,
            variable,
            end,
        })
    }

    #[inline(always)]
    pub fn room_back(&self) -> usize {
        self.output.capacity() - self.end
    }

    #[inline(always)]
    pub fn reserve_back(&mut self, count: usize) {
        if self.room_back() < count {
            // SAFETY: an extent of `T` with `used` spare slots, replaced by the result.
            unsafe {
                let extent = self.output.extent();
                let used = self.end - extent.tail;
                extent.regrow(used, move |extent, used| {
                    extent.grow_spare::<T>(used, count)
                });
                self.end = extent.tail + used;
            }
        }
    }

    #[inline(always)]
    pub fn clear_if(&mut self, clear: bool) {
        // SAFETY: the extent is only read.
        let first = unsafe { self.output.extent() }.tail + 1;
        self.end = select_unpredictable(clear, first, self.end);
    }

    /// Appends to the variable. This and a flush each need room for one.
    #[inline(always)]
    pub fn push_back_if(&mut self, keep: bool, value: T) {
        assert_room(self.room_back());
        // SAFETY: the extent is only read, and the slot at `end` is inside it.
        unsafe { self.output.extent().slot::<T>(self.end).write(value) };
        self.end += usize::from(keep);
    }

    /// Appends `heading` and then the variable's content to the output.
    #[inline(always)]
    pub fn flush_if(&mut self, flush: bool, heading: T) {
        assert_room(self.room_back());
        // SAFETY: with the free slot written, all before `end` hold values. The slot at `end`,
        // which is inside the extent, is the next free one.
        unsafe {
            let extent = self.output.extent();
            extent.slot::<T>(extent.tail).write(heading);
            extent.tail = select_unpredictable(flush, self.end, extent.tail);
        }
        self.end += usize::from(flush);
    }

    /// Moves the variable's content back.
    #[inline(always)]
    pub fn close(self) {
        // SAFETY: the slots after the free one hold `len` values, which move to reserved ones.
        unsafe {
            let from = self.output.extent();
            let len = self.end - from.tail - 1;
            self.variable.reserve_back(len);
            let into = self.variable.extent();
            from.slot::<T>(from.tail + 1)
                .copy_to_nonoverlapping(into.slot(into.tail), len);
            into.tail += len;
        }
    }
}
