//! One symbol through one key's machine.

use core::mem;

use crate::shape::Slot;
use crate::store::Buffer;
use crate::words::{SharedOutput, Steps, Unkeyed, step};
use crate::{Alphabets, Machine, Origins, Rejected};

/// An output symbol.
pub(super) type Symbol<T, D, O> = <O as Origins>::Symbol<<T as Alphabets>::Output, D>;

/// Settles a step's accounts when dropped, so they stay right if a value's `clone` or `eq` panics.
struct Accounts<'a, T: Unkeyed, D, O: Origins> {
    machine: &'a mut Machine<T, D, O>,
    total: &'a mut usize,
    held_before: usize,
}

impl<T: Unkeyed, D, O: Origins> Drop for Accounts<'_, T, D, O> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.total = *self.total - self.held_before + self.machine.buffered();
    }
}

/// When dropped, gives the machine the position of the last symbol that it took.
struct LastTaken<'a, T: Unkeyed, D, O: Origins> {
    machine: &'a mut Machine<T, D, O>,
    position: u64,
}

impl<T: Unkeyed, D, O: Origins> Drop for LastTaken<'_, T, D, O> {
    #[inline(always)]
    fn drop(&mut self) {
        self.machine.configuration.position = self.position;
    }
}

const fn has_mark(slots: &[Slot]) -> bool {
    let mut index = 0;
    while index < slots.len() && !matches!(slots[index], Slot::Mark) {
        index += 1;
    }
    index < slots.len()
}

impl<T: Unkeyed, D, O: Origins> Machine<T, D, O> {
    /// Whether it can settle output in a buffer that all keys share, and so needs none of its own.
    /// It cannot if a variable lies behind its output.
    pub(super) const SHARES_OUTPUT: bool = !has_mark(T::VARIABLES);

    /// Does some `work` on the machine, and keeps the `total` held up to date.
    #[inline(always)]
    pub(super) fn counting<R>(
        &mut self,
        total: &mut usize,
        work: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let accounts = Accounts {
            held_before: self.buffered(),
            machine: self,
            total,
        };
        work(accounts.machine)
    }

    /// As `counting`, for a machine that has no settled output. What it settles goes to `output`.
    #[inline(always)]
    pub(crate) fn writing_to<R>(
        &mut self,
        output: &mut Buffer<Symbol<T, D, O>>,
        total: &mut usize,
        work: impl FnOnce(&mut Self, SharedOutput<'_, T, D, O>) -> R,
    ) -> R {
        self.counting(
            total,
            #[inline(always)]
            |machine| {
                let result = work(machine, Self::SHARES_OUTPUT.then_some(&mut *output));
                if !Self::SHARES_OUTPUT {
                    while let Some(symbol) = machine.configuration.pop_settled() {
                        output.push_back(symbol);
                    }
                }
                result
            },
        )
    }
}

impl<T: Steps<D>, D: Clone, O: Origins> Machine<T, D, O> {
    /// Reads the symbol at `position` of the whole stream, and tells whether it restarts the timer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn step_at(
        &mut self,
        position: u64,
        symbol: (T::In, D),
        shared: SharedOutput<'_, T, D, O>,
    ) -> Result<bool, Rejected> {
        let mut taken = LastTaken {
            position: mem::replace(&mut self.configuration.position, position - 1),
            machine: self,
        };
        let restarts = step::<T, D, O>(&mut taken.machine.configuration, symbol, shared)?;
        taken.position = position;
        Ok(restarts)
    }

    /// As `step_at`, and keeps the `total` held up to date. It uses the `shared` output if it can.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step(
        &mut self,
        (shared, total): (&mut Buffer<Symbol<T, D, O>>, &mut usize),
        position: u64,
        symbol: (T::In, D),
    ) -> Result<bool, Rejected> {
        self.counting(
            total,
            #[inline(always)]
            |machine| machine.step_at(position, symbol, Self::SHARES_OUTPUT.then_some(shared)),
        )
    }
}
