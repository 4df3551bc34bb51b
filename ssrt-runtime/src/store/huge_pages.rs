//! Asks the system for huge pages. Holding hundreds of megabytes otherwise costs more in page
//! faults than in reading and copying them.

use super::Buffer;

impl<T> Buffer<T> {
    /// Advises that all of a large allocation is about to be filled.
    pub(super) fn expect_to_fill(&mut self) {
        #[cfg(all(
            feature = "std",
            target_os = "linux",
            any(target_arch = "x86_64", target_arch = "aarch64"),
            not(miri)
        ))]
        {
            use core::ffi::{c_int, c_void};

            unsafe extern "C" {
                fn madvise(address: *mut c_void, len: usize, advice: c_int) -> c_int;
            }
            const MADV_HUGEPAGE: c_int = 14;
            const HUGE: usize = 2 << 20;

            let extent = self.extent();
            let skipped = extent.base.addr().get().wrapping_neg() % HUGE;
            let len = (extent.capacity * size_of::<T>()).saturating_sub(skipped) / HUGE * HUGE;
            if len != 0 {
                // SAFETY: the range is inside the allocation, and this advice changes no content.
                // If the system refuses it, the pages just stay small.
                unsafe { madvise(extent.base.add(skipped).as_ptr().cast(), len, MADV_HUGEPAGE) };
            }
        }
    }
}
