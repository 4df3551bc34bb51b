//! A contiguous sequence that grows at both ends.

mod blocks;
mod transfer;

use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::mem::{self, needs_drop};
use core::ptr::{self, NonNull};
use core::slice;

use super::extent::{Extent, slots};

/// An emptied buffer keeps at most this many bytes for its next content.
const RETAINED: usize = 256 * 1024;

/// Generated code takes only the rounds that it has room for, so this holds whatever the input.
#[inline(always)]
fn assert_room(room: usize) {
    /// It aborts, as the means to unwind would cost the loop most of its processor registers.
    #[cold]
    extern "C" fn fail() -> ! {
        panic!("a branch-free loop has run out of room")
    }
    if room == 0 {
        fail();
    }
}

/// Holds symbols in one allocation. Adding one at either end takes amortised constant time.
pub struct Buffer<T> {
    raw: Raw,
    /// Invariant, as `release` was instantiated with this very type.
    owns: Owns<T>,
}

type Owns<T> = PhantomData<(T, fn(T))>;

/// `Drop` is on this untyped part so that, as with `Vec`, borrowed values need not outlive a buffer.
struct Raw {
    /// Always an extent of the owning buffer's `T`.
    extent: Extent,
    release: unsafe fn(NonNull<u8>, usize, usize, usize),
}

impl Drop for Raw {
    #[inline(always)]
    fn drop(&mut self) {
        let Extent {
            base,
            head,
            tail,
            capacity,
            ..
        } = self.extent;
        if capacity != 0 {
            // SAFETY: `release` was instantiated with the extent's element type.
            unsafe { (self.release)(base, head, tail, capacity) }
        }
    }
}

// SAFETY: a buffer owns its allocation and its values alone, as a `Vec` does.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: a shared buffer gives out only shared values.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T> Default for Buffer<T> {
    #[inline(always)]
    fn default() -> Self {
        let raw = Raw {
            extent: Extent::empty::<T>(),
            release: Extent::release::<T>,
        };
        Self {
            raw,
            owns: PhantomData,
        }
    }
}

impl<T: Clone> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.extend_back(self.as_slice().iter().cloned());
        copy
    }
}

impl<T> Buffer<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.raw.extent.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[allow(dead_code, reason = "only some systems have huge pages")]
    pub(super) fn extent(&self) -> &Extent {
        &self.raw.extent
    }

    #[inline(always)]
    pub(crate) fn capacity(&self) -> usize {
        self.raw.extent.capacity
    }

    #[inline(always)]
    pub fn room_front(&self) -> usize {
        self.raw.extent.head
    }

    #[inline(always)]
    pub fn room_back(&self) -> usize {
        self.raw.extent.room_back()
    }

    /// How much of the content was added at the front.
    pub(crate) fn prepended(&self) -> usize {
        let extent = &self.raw.extent;
        extent.anchor.saturating_sub(extent.head).min(self.len())
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[T] {
        let extent = &self.raw.extent;
        // SAFETY: these slots hold values.
        unsafe { slice::from_raw_parts(extent.slot(extent.head), extent.len()) }
    }

    pub fn as_mut_slice(&mut self) -> &mut [T] {
        let extent = &self.raw.extent;
        // SAFETY: these slots hold values, and `self` is borrowed exclusively.
        unsafe { slice::from_raw_parts_mut(extent.slot(extent.head), extent.len()) }
    }

    #[inline(always)]
    pub fn reserve_back(&mut self, count: usize) {
        if self.room_back() < count {
            // SAFETY: an extent of `T`, replaced by the result.
            let grow = |extent: Extent, count| unsafe { extent.grow_back::<T>(count) };
            self.raw.extent.regrow(count, grow);
        }
    }

    #[inline(always)]
    pub fn reserve_front(&mut self, count: usize) {
        if self.room_front() < count {
            // SAFETY: an extent of `T`, replaced by the result.
            let grow = |extent: Extent, count| unsafe { extent.grow_front::<T>(count) };
            self.raw.extent.regrow(count, grow);
        }
    }

    /// Leaves just this much room at each end, if there is memory for it.
    pub(crate) fn suggest_room(&mut self, front: usize, back: usize) {
        // SAFETY: an extent of `T`, replaced by the result after a success.
        if let Ok(extent) = unsafe { self.raw.extent.reshape::<T>(front, back) } {
            self.raw.extent = extent;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_back(&mut self, value: T) {
        self.reserve_back(1);
        // SAFETY: a slot was just reserved.
        unsafe { self.raw.extent.write_back(true, value) };
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_front(&mut self, value: T) {
        self.reserve_front(1);
        // SAFETY: a slot was just reserved.
        unsafe { self.raw.extent.write_front(true, value) };
    }

    /// Stores the value either way and moves the end by `keep`, so there is no branch to predict.
    /// There must be room.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_back_if(&mut self, keep: bool, value: T) {
        if keep || !needs_drop::<T>() {
            assert_room(self.room_back());
            // SAFETY: there is room.
            unsafe { self.raw.extent.write_back(keep, value) };
        }
    }

    /// As [`Self::push_back_if`] on each of the `targets`, of which the `chosen` keeps the value,
    /// but with one store.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_back_to_one<const N: usize>(mut targets: [&mut Self; N], chosen: usize, value: T) {
        let mut slot = None;
        for (index, target) in targets.iter_mut().enumerate() {
            assert_room(target.room_back());
            let extent = &mut target.raw.extent;
            let own = extent.slot::<T>(extent.tail);
            slot = Some(select_unpredictable(
                index == chosen,
                own,
                slot.unwrap_or(own),
            ));
            extent.tail += usize::from(index == chosen);
        }
        if let Some(slot) = slot.filter(|_| chosen < N || !needs_drop::<T>()) {
            // SAFETY: it is the slot that the chosen target has just gained, or else a free one.
            unsafe { slot.write(value) };
        }
    }

    /// As [`Self::push_back_if`], at the front.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_front_if(&mut self, keep: bool, value: T) {
        if keep || !needs_drop::<T>() {
            assert_room(self.room_front());
            // SAFETY: there is room.
            unsafe { self.raw.extent.write_front(keep, value) };
        }
    }

    #[inline(always)]
    pub(crate) fn extend_back(&mut self, values: impl ExactSizeIterator<Item = T>) {
        let count = values.len();
        self.reserve_back(count);
        let mut extent = self.raw.extent;
        for value in values.take(count) {
            // SAFETY: `count` slots were reserved, and `take` holds the iterator to that.
            unsafe { extent.slot::<T>(extent.tail).write(value) };
            extent.tail += 1;
            if needs_drop::<T>() {
                // The next value's `clone` may panic, and this one must not leak.
                self.raw.extent.tail = extent.tail;
            }
        }
        self.raw.extent.tail = extent.tail;
    }

    /// Prepends each value in turn, so that they end up reversed.
    #[inline(always)]
    pub(crate) fn extend_front(&mut self, values: impl ExactSizeIterator<Item = T>)
    where
        T: Copy,
    {
        let count = values.len();
        self.reserve_front(count);
        let mut extent = self.raw.extent;
        for value in values.take(count) {
            extent.head -= 1;
            // SAFETY: `count` slots were reserved, and `take` holds the iterator to that.
            unsafe { extent.slot::<T>(extent.head).write(value) };
        }
        self.raw.extent.head = extent.head;
    }

    #[inline(always)]
    pub fn pop_front(&mut self) -> Option<T> {
        (!self.is_empty()).then(|| self.remove_front())
    }

    /// Panics if there is none. A symbol that passes through an `Option` is copied around its niche,
    /// in pieces that stall the processor.
    #[inline(always)]
    pub(crate) fn remove_front(&mut self) -> T {
        assert!(!self.is_empty(), "a symbol is left");
        let first = self.raw.extent.slot::<T>(self.raw.extent.head);
        self.forget_front(1);
        // SAFETY: the slot held a value, and is no longer part of the content.
        unsafe { first.read() }
    }

    /// Removes the first `count` symbols without dropping them. An emptied buffer starts over.
    #[inline(always)]
    pub fn forget_front(&mut self, count: usize) {
        let extent = &mut self.raw.extent;
        if count < extent.len() {
            extent.head += count;
        } else {
            (extent.head, extent.tail) = (extent.anchor, extent.anchor);
        }
    }

    /// Drops all but the first `len` symbols.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn truncate(&mut self, len: usize) {
        let extent = &mut self.raw.extent;
        let cut = extent.head + len.min(extent.len());
        let dropped = ptr::slice_from_raw_parts_mut(extent.slot::<T>(cut), extent.tail - cut);
        extent.tail = cut;
        // SAFETY: the slots held values, and left the content before a drop can panic.
        unsafe { dropped.drop_in_place() };
    }

    /// Truncates to `len` if `cut`, without a branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn truncate_if(&mut self, cut: bool, len: usize) {
        self.truncate(select_unpredictable(cut, len, usize::MAX));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clear(&mut self) {
        self.truncate(0);
        self.forget_content();
    }

    /// Clears if `clear`, without a branch. A variable loses no room by that, at either end, as its
    /// anchor lies within its content.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clear_if(&mut self, clear: bool) {
        if !needs_drop::<T>() {
            let extent = &mut self.raw.extent;
            extent.head = select_unpredictable(clear, extent.anchor, extent.head);
            extent.tail = select_unpredictable(clear, extent.anchor, extent.tail);
        } else if clear {
            self.clear();
        }
    }

    /// Empties a buffer whose values were moved or dropped.
    #[inline(always)]
    fn forget_content(&mut self) {
        let extent = &mut self.raw.extent;
        (extent.head, extent.tail) = (extent.anchor, extent.anchor);
        if extent.capacity > slots::<T>(RETAINED) {
            drop(mem::take(self));
        }
    }

    /// Takes constant time unless there is room at the front.
    pub fn into_vec(mut self) -> Vec<T> {
        let extent = mem::replace(&mut self.raw.extent, Extent::empty::<T>());
        let base = extent.slot::<T>(0);
        if extent.head != 0 {
            // SAFETY: both ranges are inside the allocation.
            unsafe { base.copy_from(extent.slot(extent.head), extent.len()) };
        }
        // SAFETY: the parts of a `Vec<T>` that `self` has given up, with its values at the start.
        unsafe { Vec::from_raw_parts(base, extent.len(), extent.capacity) }
    }
}
