//! A running transducer over alphabets.

use alloc::vec::Vec;
use core::fmt;

use super::reads::{Alphabets, InOneState, Reads, Running};
use crate::{NoOrigins, Origins, Rejected};

/// A running transducer `T` over values `D`, from `T::start()` or `T::start_with_origins()`.
///
/// If `T` has a `key`, this runs one machine for each key, and gathers their output.
///
/// If a value's `clone`, `eq` or `drop` panics, the machine stays safe to drop,
/// but what it would write afterwards is unspecified.
pub struct Machine<T: Alphabets, D, O: Origins = NoOrigins> {
    pub(crate) configuration: T::Configuration<D, O>,
}

impl<T: Reads<D>, D, O: Origins> Machine<T, D, O> {
    /// Reads one symbol, in amortised constant time.
    ///
    /// # Errors
    /// If no arm fits, or a cap is reached. The machine then stays as it was, and can go on with
    /// another symbol. Only its clock has moved, if it has one, and the timers that were due have fired.
    #[inline]
    pub fn push(&mut self, letter: T::Input, value: D) -> Result<(), Rejected> {
        T::read_symbol(&mut self.configuration, (letter, value))
    }

    /// Ends the input, and returns the output that was not drained. With `key`, each key's `end`
    /// word follows that, longest idle first. Timers that are not yet due do not fire.
    ///
    /// # Errors
    /// If the present state has no `end`, or that of some key.
    pub fn finish(self) -> Result<Vec<O::Symbol<T::Output, D>>, Rejected> {
        T::read_end(self.configuration)
    }
}

impl<T: Alphabets, D, O: Origins> Machine<T, D, O> {
    /// Removes the settled output: what begins the result however the input goes on.
    ///
    /// Symbols that the iterator has not yielded stay in the machine.
    pub fn drain(&mut self) -> impl Iterator<Item = O::Symbol<T::Output, D>> {
        (0..self.configuration.settled()).map(|_| self.configuration.remove_settled())
    }

    /// The name of the present state. A transducer with `key` has no single state, and lacks this.
    pub fn state(&self) -> &'static str
    where
        T::Configuration<D, O>: InOneState,
    {
        self.configuration.state()
    }

    /// How many output symbols the machine holds, settled ones included.
    pub fn buffered(&self) -> usize {
        self.configuration.buffered()
    }
}

impl<T: Alphabets, D, O: Origins> Default for Machine<T, D, O> {
    fn default() -> Self {
        Self {
            configuration: Running::new(),
        }
    }
}

impl<T: Alphabets, D, O: Origins> Clone for Machine<T, D, O>
where
    T::Configuration<D, O>: Clone,
{
    fn clone(&self) -> Self {
        Self {
            configuration: self.configuration.clone(),
        }
    }
}

impl<T: Alphabets, D, O: Origins> fmt::Debug for Machine<T, D, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.configuration.fmt(f)
    }
}
