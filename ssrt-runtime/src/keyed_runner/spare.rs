//! One output buffer for all the keys of a runner, lent to the machine that steps.

use core::mem;

use crate::shape::Slot;
use crate::store::Buffer;
use crate::words::Unkeyed;
use crate::{Machine, Origins};

/// Up to this many keys, their own buffers stay in the cache and are quicker than a loan.
pub(super) const FEW_KEYS: usize = 2048;

/// It is always empty.
pub(super) struct Spare<T: Unkeyed, D, O: Origins>(Buffer<O::Symbol<T::Out, D>>);

impl<T: Unkeyed, D, O: Origins> Spare<T, D, O> {
    /// A variable that lies in the output buffer would keep the spare one, however large.
    const IS_LENT: bool = T::STREAMS && !has_mark(T::VARIABLES);

    pub fn new() -> Self {
        Self(Buffer::default())
    }

    #[inline(always)]
    pub fn lend(&mut self, machine: &mut Machine<T, D, O>) {
        let output = &mut machine.configuration.output;
        if Self::IS_LENT && output.capacity() == 0 {
            mem::swap(output, &mut self.0);
        }
    }

    /// Takes the output buffer back, unless output is left in it.
    #[inline(always)]
    pub fn reclaim(&mut self, machine: &mut Machine<T, D, O>) {
        let output = &mut machine.configuration.output;
        if Self::IS_LENT && output.is_empty() && output.capacity() != 0 {
            self.0 = mem::take(output);
        }
    }
}

pub(super) const fn has_mark(slots: &[Slot]) -> bool {
    let mut index = 0;
    while index < slots.len() && !matches!(slots[index], Slot::Mark) {
        index += 1;
    }
    index < slots.len()
}
