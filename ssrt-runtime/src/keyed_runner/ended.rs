//! Whether a key's machine has anything left to do.

use core::iter;

use crate::shape::Piece;
use crate::words::Unkeyed;
use crate::{Machine, Origins};

impl<T: Unkeyed, D, O: Origins> Machine<T, D, O> {
    /// Whether finishing it now would accept, and give no output.
    #[inline]
    pub(super) fn ends_silently(&self) -> bool {
        let configuration = &self.configuration;
        let is_empty = |piece: &Piece<_>| match *piece {
            Piece::Content(slot) => configuration.stored(slot).0 == 0,
            Piece::Write(_) | Piece::Block => false,
        };
        configuration.settled() == 0
            && T::end(configuration.state).is_some_and(|word| word.iter().all(is_empty))
    }

    /// Whether a new machine would do the same on any further input, and its end would do nothing.
    #[inline]
    pub(crate) fn is_as_good_as_new(&self) -> bool {
        let configuration = &self.configuration;
        let mut registers = iter::zip(configuration.registers.as_ref(), 0..u64::BITS);
        let mut counters = iter::zip(configuration.counters.as_ref(), 0..u64::BITS);
        T::index(configuration.state) == 0
            && self.buffered() == 0
            && self.ends_silently()
            && counters.all(|(&count, bit)| count == 0 || T::COUNTERS_LIVE_AT_START >> bit & 1 == 0)
            && registers.all(|(value, bit)| value.is_none() || T::LIVE_AT_START >> bit & 1 == 0)
    }
}
