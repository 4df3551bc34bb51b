//! One symbol through one key's machine.

use core::mem;

use crate::{Machine, Origins, Rejected, Transducer};

/// An output symbol.
pub(super) type Symbol<T, D, O> = <O as Origins>::Symbol<<T as Transducer>::Output, D>;

/// Settles a step's accounts when dropped, so they stay right if a value's `clone` or `eq` panics.
struct Accounts<'a, T: Transducer, D, O: Origins> {
    machine: &'a mut Machine<T, D, O>,
    total: &'a mut usize,
    held_before: usize,
    /// The position of the last symbol that the machine took.
    position: u64,
}

impl<T: Transducer, D, O: Origins> Drop for Accounts<'_, T, D, O> {
    #[inline(always)]
    fn drop(&mut self) {
        self.machine.configuration.position = self.position;
        *self.total = *self.total - self.held_before + self.machine.buffered();
    }
}

impl<T: Transducer, D: Clone + Eq, O: Origins> Machine<T, D, O> {
    /// Reads the symbol at `position` of the whole stream, and keeps the `total` held up to date.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step(
        &mut self,
        total: &mut usize,
        position: u64,
        (letter, value): (T::Input, D),
    ) -> Result<(), Rejected> {
        let mut accounts = Accounts {
            held_before: self.buffered(),
            position: mem::replace(&mut self.configuration.position, position - 1),
            machine: self,
            total,
        };
        accounts.machine.push_inlined(letter, value)?;
        accounts.position = position;
        Ok(())
    }
}
