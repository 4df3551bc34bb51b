//! One machine with a clock.

use alloc::vec::Vec;
use core::fmt;

use super::declared::{Clocked, Timing};
use crate::time::{Moment, Scale};
use crate::words::{InOneState, Running, Unkeyed, step};
use crate::{Machine, Origins, Rejected};

pub struct Timed<T: Unkeyed, D, O: Origins> {
    pub(crate) machine: Machine<T, D, O>,
    pub(crate) clock: Option<Moment>,
    /// `None` too while there is no clock. The timer of whichever state it is then starts with that.
    pub(crate) due: Option<Moment>,
}

impl<T: Timing<D>, D: Clone, O: Origins> Timed<T, D, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self, symbol: (T::In, D)) -> Result<(), Rejected> {
        if let Some(now) = T::time(&symbol.1) {
            self.move_clock(now);
        }
        let configuration = &mut self.machine.configuration;
        if step::<T, D, O>(configuration, symbol, None)? {
            let state = configuration.state;
            self.due = self.clock.and_then(|clock| T::deadline(state, clock));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<O::Symbol<T::Out, D>>, Rejected> {
        self.machine.finish()
    }
}

impl<T: Timing<D>, D, O: Origins> Clocked for Timed<T, D, O> {
    const SCALE: Option<Scale> = T::SCALE;

    #[inline(always)]
    fn move_clock(&mut self, now: Moment) {
        let configuration = &mut self.machine.configuration;
        if self.clock.is_none() {
            self.due = T::deadline(configuration.state, now);
        }
        self.clock = self.clock.max(Some(now));
        while let Some(due) = self.due.take_if(|due| *due <= now) {
            let mut restarts = false;
            T::expire::<O>(configuration, None, &mut restarts);
            self.due = T::deadline(configuration.state, due).filter(|_| restarts);
        }
    }
}

impl<T: Unkeyed, D, O: Origins> Running for Timed<T, D, O> {
    type Symbol = O::Symbol<T::Out, D>;

    fn new() -> Self {
        Self {
            machine: Machine::default(),
            clock: None,
            due: None,
        }
    }

    #[inline(always)]
    fn settled(&self) -> usize {
        self.machine.configuration.settled()
    }

    #[inline(always)]
    fn remove_settled(&mut self) -> Self::Symbol {
        self.machine.configuration.remove_settled()
    }

    #[inline(always)]
    fn pop_settled(&mut self) -> Option<Self::Symbol> {
        self.machine.configuration.pop_settled()
    }

    fn buffered(&self) -> usize {
        self.machine.buffered()
    }
}

impl<T: Unkeyed, D, O: Origins> InOneState for Timed<T, D, O> {
    fn state(&self) -> &'static str {
        self.machine.state()
    }
}

impl<T: Unkeyed, D, O: Origins> Clone for Timed<T, D, O>
where
    Machine<T, D, O>: Clone,
{
    fn clone(&self) -> Self {
        Self {
            machine: self.machine.clone(),
            ..*self
        }
    }
}

impl<T: Unkeyed, D, O: Origins> fmt::Debug for Timed<T, D, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.machine.fmt(f)
    }
}
