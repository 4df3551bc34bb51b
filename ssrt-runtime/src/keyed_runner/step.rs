//! One symbol through one key's machine.

use core::mem;

use crate::shape::Slot;
use crate::store::Buffer;
use crate::{Machine, Origins, Rejected, Transducer};

/// An output symbol.
pub(super) type Symbol<T, D, O> = <O as Origins>::Symbol<<T as Transducer>::Output, D>;

/// What the machines of a runner have in common.
pub(crate) struct Shared<C> {
    /// How many symbols they hold.
    pub buffered: usize,
    /// Lent to the machine that steps, so that a key needs no output buffer of its own. It is empty.
    spare: Buffer<C>,
}

impl<C> Shared<C> {
    pub(super) fn new(buffered: usize) -> Self {
        Self {
            buffered,
            spare: Buffer::default(),
        }
    }

    /// Takes back an output buffer that has been drained.
    #[inline(always)]
    pub(super) fn reclaim<T: Transducer>(&mut self, output: &mut Buffer<C>) {
        if const { lends::<T>() } && output.is_empty() {
            self.spare = mem::take(output);
        }
    }
}

/// A variable that lies in the output buffer would keep the spare one, however large.
const fn lends<T: Transducer>() -> bool {
    let mut slots = T::VARIABLES;
    while let [slot, rest @ ..] = slots {
        if let Slot::Mark = slot {
            return false;
        }
        slots = rest;
    }
    T::STREAMS
}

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

/// Reads the symbol at `position` of the whole stream, and keeps `total` up to date.
#[cfg_attr(not(debug_assertions), inline(always))]
fn step_counted<T: Transducer, D: Clone + Eq, O: Origins>(
    machine: &mut Machine<T, D, O>,
    total: &mut usize,
    position: u64,
    (letter, value): (T::Input, D),
) -> Result<(), Rejected> {
    let mut accounts = Accounts {
        held_before: machine.buffered(),
        position: mem::replace(&mut machine.configuration.position, position - 1),
        machine,
        total,
    };
    accounts.machine.push(letter, value)?;
    accounts.position = position;
    Ok(())
}

impl<T: Transducer, D: Clone + Eq, O: Origins> Machine<T, D, O> {
    /// Reads the symbol at `position` of the whole stream.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step(
        &mut self,
        shared: &mut Shared<Symbol<T, D, O>>,
        position: u64,
        symbol: (T::Input, D),
    ) -> Result<(), Rejected> {
        let output = &mut self.configuration.output;
        if const { lends::<T>() } && output.capacity() == 0 {
            mem::swap(output, &mut shared.spare);
        }
        let result = step_counted(self, &mut shared.buffered, position, symbol);
        if result.is_err() {
            shared.reclaim::<T>(&mut self.configuration.output);
        }
        result
    }

    /// A machine that has read its first symbol. If there is none, `shared` counts nothing more.
    #[inline]
    pub(super) fn first_step(
        shared: &mut Shared<Symbol<T, D, O>>,
        position: u64,
        symbol: (T::Input, D),
    ) -> Result<Self, Rejected> {
        let mut own = Shared {
            buffered: 0,
            spare: mem::take(&mut shared.spare),
        };
        let mut machine = Self::default();
        let result = machine.step(&mut own, position, symbol);
        shared.buffered += own.buffered;
        shared.spare = own.spare;
        result.map(|()| machine)
    }
}
