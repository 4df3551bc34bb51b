//! A buffer's allocation, without its element type.
//!
//! The cold paths get an extent as bare numbers, so that the address of a machine never escapes
//! its hot loop and the optimiser can keep the cursors in registers.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr::{self, NonNull};

/// "An extent of `T`" means: `base` and `capacity` are those of a `Vec<T>`,
/// `head <= tail <= capacity`, `anchor <= capacity`, and just the slots `head..tail` hold values.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub base: NonNull<u8>,
    pub head: usize,
    pub tail: usize,
    /// Where the first symbol goes, so that an emptied buffer has room where it needed it before.
    pub anchor: usize,
    pub capacity: usize,
}

/// How many `T` fit in `bytes`; at least one.
pub(super) const fn slots<T>(bytes: usize) -> usize {
    match bytes.checked_div(size_of::<T>()) {
        Some(0) => 1,
        Some(count) => count,
        None => bytes,
    }
}

impl Extent {
    #[inline(always)]
    pub const fn empty<T>() -> Self {
        Self {
            base: NonNull::<T>::dangling().cast(),
            head: 0,
            tail: 0,
            anchor: 0,
            capacity: 0,
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.tail - self.head
    }

    #[inline(always)]
    pub fn room_back(&self) -> usize {
        self.capacity - self.tail
    }

    #[inline(always)]
    pub fn slot<T>(&self, index: usize) -> *mut T {
        self.base.as_ptr().cast::<T>().wrapping_add(index)
    }

    /// Writes behind the content, which then has the value if it is to `keep` it.
    ///
    /// # Safety
    /// `self` is an extent of `T` with room at that end.
    #[inline(always)]
    pub unsafe fn write_back<T>(&mut self, keep: bool, value: T) {
        let tail = self.tail;
        // SAFETY: the caller's promise.
        unsafe { self.slot::<T>(tail).write(value) };
        self.tail = tail + usize::from(keep);
    }

    /// # Safety
    /// As for [`Self::write_back`].
    #[inline(always)]
    pub unsafe fn write_front<T>(&mut self, keep: bool, value: T) {
        let head = self.head;
        // SAFETY: the caller's promise.
        unsafe { self.slot::<T>(head - 1).write(value) };
        self.head = head - usize::from(keep);
    }

    /// Asks for the cache line that appends will soon reach.
    #[inline(always)]
    pub fn prefetch<T>(&self) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
        // SAFETY: the build has the instruction, and a prefetch may name any address.
        unsafe {
            use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(self.slot::<T>(self.tail).cast::<i8>().wrapping_add(1024));
        }
    }

    /// Replaces the extent by `grow(extent, count)`, out of line.
    #[inline(always)]
    pub fn regrow(&mut self, count: usize, grow: impl FnOnce(Self, usize) -> Self) {
        #[cold]
        #[inline(never)]
        fn call(
            base: NonNull<u8>,
            (head, tail): (usize, usize),
            (anchor, capacity): (usize, usize),
            count: usize,
            grow: impl FnOnce(Extent, usize) -> Extent,
        ) -> Extent {
            grow(
                Extent {
                    base,
                    head,
                    tail,
                    anchor,
                    capacity,
                },
                count,
            )
        }
        let grown = call(
            self.base,
            (self.head, self.tail),
            (self.anchor, self.capacity),
            count,
            grow,
        );
        (self.base, self.head, self.tail) = (grown.base, grown.head, grown.tail);
        (self.anchor, self.capacity) = (grown.anchor, grown.capacity);
    }

    /// Makes room for `needed` more at the back, in amortised constant time each.
    ///
    /// # Safety
    /// As for [`Self::reshape`].
    pub unsafe fn grow_back<T>(self, needed: usize) -> Self {
        // Slots between the anchor and the head were drained, and can be used again.
        let front = self.head.min(self.anchor);
        let free = self.capacity - front - self.len();
        let back = if free >= self.len().saturating_add(needed) {
            free
        } else if self.anchor == 0 {
            self.step::<T>(needed, free + self.capacity)
        } else {
            self.step::<T>(needed, self.len() / 2)
        };
        // SAFETY: the caller's promise.
        unsafe { self.reshape::<T>(front, back) }.expect("no memory for a variable's content")
    }

    /// Makes room for `needed` more at the front, in amortised constant time each.
    ///
    /// # Safety
    /// As for [`Self::reshape`].
    pub unsafe fn grow_front<T>(self, needed: usize) -> Self {
        let front = self.step::<T>(needed, self.len() / 2);
        // SAFETY: the caller's promise.
        unsafe { self.reshape::<T>(front, self.room_back()) }
            .expect("no memory for a variable's content")
    }

    /// The first allocation is exact: many machines of a keyed runner never get a second symbol.
    fn step<T>(&self, needed: usize, amortised: usize) -> usize {
        match self.capacity {
            0 => needed,
            _ => needed.max(amortised).max(slots::<T>(128)),
        }
    }

    /// Leaves `front` free slots before the content and at least `back` after it.
    ///
    /// # Safety
    /// `self` is an extent of `T`. After a success, only the result may be used.
    pub unsafe fn reshape<T>(self, front: usize, back: usize) -> Result<Self, TryReserveError> {
        let len = self.len();
        // Past `usize::MAX` there is no memory either, unless the values take none.
        let wanted = front.saturating_add(len).saturating_add(back);
        assert!(
            wanted < usize::MAX || size_of::<T>() != 0,
            "a variable's length overflows"
        );
        // SAFETY: the caller's promise. The vector is never dropped, so a failure frees nothing.
        let mut slots = ManuallyDrop::new(unsafe { self.allocation::<T>() });
        slots.try_reserve_exact(wanted.saturating_sub(self.capacity))?;
        if front != self.head {
            let base = slots.as_mut_ptr();
            // SAFETY: the allocation now covers both the old capacity and `front + len`.
            unsafe { ptr::copy(base.add(self.head), base.add(front), len) };
        }
        slots.truncate(wanted);
        slots.shrink_to(wanted);
        Ok(Self {
            base: NonNull::new(slots.as_mut_ptr().cast()).expect("a vector is never null"),
            head: front,
            tail: front + len,
            anchor: front + self.anchor.saturating_sub(self.head).min(len),
            capacity: if size_of::<T>() == 0 {
                wanted
            } else {
                slots.capacity()
            },
        })
    }

    /// Drops the content and frees the allocation.
    ///
    /// # Safety
    /// These are the parts of an extent of `T`, which is not used again.
    #[inline(never)]
    pub unsafe fn release<T>(base: NonNull<u8>, head: usize, tail: usize, capacity: usize) {
        let extent = Self {
            base,
            head,
            tail,
            anchor: 0,
            capacity,
        };
        // SAFETY: the caller's promise. The vector frees the slots even if a drop panics.
        let mut slots = unsafe { extent.allocation::<T>() };
        let first = slots.as_mut_ptr().wrapping_add(extent.head).cast::<T>();
        // SAFETY: these slots hold values, and nothing reads them afterwards.
        unsafe { ptr::slice_from_raw_parts_mut(first, extent.len()).drop_in_place() };
    }

    /// # Safety
    /// `self` is an extent of `T`, and the result takes over its allocation.
    unsafe fn allocation<T>(self) -> Vec<MaybeUninit<T>> {
        // SAFETY: the parts are those of a `Vec<T>`, and `MaybeUninit` needs no initialising.
        unsafe { Vec::from_raw_parts(self.slot(0), self.capacity, self.capacity) }
    }
}
