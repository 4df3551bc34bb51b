//! One machine with a clock.

use alloc::vec::Vec;
use core::fmt;

use super::declared::{Clocked, Timing};
use crate::scheduler::Scheduler;
use crate::time::{Moment, Scale};
use crate::words::{InOneState, Running, Unkeyed, step};
use crate::{Machine, Origins, Rejected};

pub struct Timed<T: Unkeyed, D, O: Origins> {
    pub(crate) machine: Machine<T, D, O>,
    pub(crate) scheduler: Scheduler<Moment, Option<Moment>>,
}

impl<T: Timing<D>, D: Clone, O: Origins> Timed<T, D, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self, symbol: (T::In, D)) -> Result<(), Rejected> {
        if let Some(now) = T::time(&symbol.1) {
            self.move_clock(now);
        }
        if step::<T, D, O>(&mut self.machine.configuration, symbol, None)? {
            self.restart_timer();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<O::Symbol<T::Out, D>>, Rejected> {
        self.machine.finish()
    }
}

impl<T: Timing<D>, D, O: Origins> Timed<T, D, O> {
    #[inline(always)]
    fn restart_timer(&mut self) {
        let state = self.machine.configuration.state;
        self.scheduler.restart((), |from| T::deadline(state, from));
    }
}

impl<T: Timing<D>, D, O: Origins> Clocked for Timed<T, D, O> {
    const SCALE: Option<Scale> = T::SCALE;

    #[inline(always)]
    fn move_clock(&mut self, now: Moment) {
        let deadline = |state| move |(), from| T::deadline(state, from);
        while (self.scheduler)
            .advance(now, deadline(self.machine.configuration.state))
            .is_some()
        {
            let mut restarts = false;
            T::expire::<O>(&mut self.machine.configuration, None, &mut restarts);
            if restarts {
                self.restart_timer();
            }
        }
    }
}

impl<T: Unkeyed, D, O: Origins> Running for Timed<T, D, O> {
    type Symbol = O::Symbol<T::Out, D>;

    fn new() -> Self {
        // Deadlines are not known for every `D`. The first clock stops a timer that has none.
        let (machine, mut scheduler) = (Machine::default(), Scheduler::default());
        scheduler.restart((), Some);
        Self { machine, scheduler }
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
            scheduler: self.scheduler.clone(),
        }
    }
}

impl<T: Unkeyed, D, O: Origins> fmt::Debug for Timed<T, D, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.machine.fmt(f)
    }
}
