//! Stores of many plain symbols at once.

use super::Buffer;

impl<T: Copy> Buffer<T> {
    /// Appends the first `keep` of each of `count` blocks, by storing each block whole.
    #[inline(always)]
    pub(crate) fn extend_blocks<const N: usize>(
        &mut self,
        count: usize,
        mut block_and_keep: impl FnMut(usize) -> ([T; N], usize),
    ) {
        self.reserve_back(count.saturating_mul(N));
        let mut extent = self.raw.extent;
        if N * count >= 32 {
            extent.prefetch::<T>();
        }
        for index in 0..count {
            let (block, keep) = block_and_keep(index);
            // SAFETY: `N` slots a block were reserved, and each block uses at most `N`.
            unsafe { extent.slot::<T>(extent.tail).cast::<[T; N]>().write(block) };
            extent.tail += keep.min(N);
        }
        self.raw.extent.tail = extent.tail;
    }

    /// As [`Self::extend_blocks`], up to the first that is missing. Gives how many there were.
    #[inline(always)]
    pub(crate) fn try_extend_blocks<const N: usize>(
        &mut self,
        count: usize,
        mut block_and_keep: impl FnMut(usize) -> Option<([T; N], usize)>,
    ) -> usize {
        self.reserve_back(count.saturating_mul(N));
        let (mut extent, mut index) = (self.raw.extent, 0);
        while index < count
            && let Some((block, keep)) = block_and_keep(index)
        {
            // SAFETY: `N` slots a block were reserved, and each block uses at most `N`.
            unsafe { extent.slot::<T>(extent.tail).cast::<[T; N]>().write(block) };
            extent.tail += keep.min(N);
            index += 1;
        }
        self.raw.extent.tail = extent.tail;
        index
    }

    /// Appends the first `keep` of a block, which is loaded only once there is room for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_block_back<const N: usize>(&mut self, block: &[T; N], keep: usize) {
        self.extend_blocks(
            1,
            #[inline(always)]
            |_| (*block, keep),
        );
    }

    /// Prepends the last `keep` of a block.
    #[inline(always)]
    pub(crate) fn push_block_front<const N: usize>(&mut self, block: &[T; N], keep: usize) {
        self.reserve_front(N);
        let extent = &mut self.raw.extent;
        let head = extent.head;
        // SAFETY: `N` slots were just reserved.
        unsafe { extent.slot::<T>(head - N).cast::<[T; N]>().write(*block) };
        extent.head = head - keep.min(N);
    }

    #[inline(always)]
    pub fn append_slice(&mut self, values: &[T]) {
        self.reserve_back(values.len());
        let extent = &mut self.raw.extent;
        let (tail, len) = (extent.tail, values.len());
        // SAFETY: the slots were just reserved, and `values` cannot borrow from `self`.
        unsafe {
            extent
                .slot::<T>(tail)
                .copy_from_nonoverlapping(values.as_ptr(), len)
        };
        extent.tail = tail + len;
    }

    #[inline(always)]
    pub(crate) fn prepend_slice(&mut self, values: &[T]) {
        self.reserve_front(values.len());
        let extent = &mut self.raw.extent;
        let (head, len) = (extent.head - values.len(), values.len());
        // SAFETY: the slots were just reserved, and `values` cannot borrow from `self`.
        unsafe {
            extent
                .slot::<T>(head)
                .copy_from_nonoverlapping(values.as_ptr(), len)
        };
        extent.head = head;
    }
}
