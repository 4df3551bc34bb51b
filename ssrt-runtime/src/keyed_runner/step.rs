//! One symbol through one key's machine.

use core::mem;

use super::spare::has_mark;
use crate::store::Buffer;
use crate::words::{Steps, Unkeyed, step};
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

/// When dropped, leaves `output` with all that the machine has settled.
struct Delivery<'a, T: Unkeyed, D, O: Origins> {
    machine: &'a mut Machine<T, D, O>,
    output: &'a mut Buffer<Symbol<T, D, O>>,
}

impl<T: Unkeyed, D, O: Origins> Delivery<'_, T, D, O> {
    /// Whether the machine writes in `output` itself. It cannot if a variable lies behind its output.
    const IS_DIRECT: bool = T::STREAMS && !has_mark(T::VARIABLES);
}

impl<T: Unkeyed, D, O: Origins> Drop for Delivery<'_, T, D, O> {
    #[inline(always)]
    fn drop(&mut self) {
        let configuration = &mut self.machine.configuration;
        if Self::IS_DIRECT {
            mem::swap(&mut configuration.output, self.output);
        } else if T::STREAMS {
            while let Some(symbol) = configuration.pop_settled() {
                self.output.push_back(symbol);
            }
        }
    }
}

impl<T: Unkeyed, D, O: Origins> Machine<T, D, O> {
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
        work: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.counting(
            total,
            #[inline(always)]
            |machine| {
                if Delivery::<T, D, O>::IS_DIRECT {
                    mem::swap(&mut machine.configuration.output, output);
                }
                let delivery = Delivery { machine, output };
                work(delivery.machine)
            },
        )
    }
}

impl<T: Steps<D>, D: Clone, O: Origins> Machine<T, D, O> {
    /// Reads the symbol at `position` of the whole stream, and tells whether it restarts the timer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn step_at(&mut self, position: u64, symbol: (T::In, D)) -> Result<bool, Rejected> {
        let mut taken = LastTaken {
            position: mem::replace(&mut self.configuration.position, position - 1),
            machine: self,
        };
        let restarts = step::<T, D, O>(&mut taken.machine.configuration, symbol)?;
        taken.position = position;
        Ok(restarts)
    }

    /// As `step_at`, and keeps the `total` held up to date.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step(
        &mut self,
        total: &mut usize,
        position: u64,
        symbol: (T::In, D),
    ) -> Result<bool, Rejected> {
        self.counting(
            total,
            #[inline(always)]
            |machine| machine.step_at(position, symbol),
        )
    }
}
