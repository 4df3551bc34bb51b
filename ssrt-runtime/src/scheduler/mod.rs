//! The clock and the timers of every transducer with `clock`, as `docs/records.md` defines them.
//!
//! The scheduler knows a machine only by an id and a *deadline* function, which tells when the
//! timer of that machine's state is due if it starts at a given time.

mod timers;

use core::mem;

pub use timers::{Queue, Timers};

use crate::key_table::KeyId;

/// A clock of times `T`, and the timers that wait for it.
#[derive(Clone, Default)]
pub struct Scheduler<T, Q = Timers<T>> {
    pub(crate) clock: Option<T>,
    /// While there is no clock, all are due at `T::default()`, and so in the order of their starts.
    pub(crate) timers: Q,
}

impl<T: Copy + Ord + Default, Q: Queue<T>> Scheduler<T, Q> {
    #[inline(always)]
    pub fn clock(&self) -> Option<T> {
        self.clock
    }

    /// For a machine that is new or has named a state. Without a deadline, its timer stops.
    #[inline(always)]
    pub fn restart(&mut self, id: Q::Id, deadline: impl FnOnce(T) -> Option<T>) {
        let due = match self.clock {
            Some(clock) => deadline(clock),
            None => deadline(T::default()).map(|_| T::default()),
        };
        self.timers.set(id, due);
    }

    /// For a machine that has ended or was rejected, as its id may go to another.
    pub fn stop(&mut self, id: Q::Id) {
        self.timers.set(id, None);
    }

    /// Moves the clock on to the next timer that is due by `now` and returns it, or else to `now`.
    /// The caller fires each before it asks again, so a restart then counts from the due time.
    #[inline(always)]
    pub fn advance(
        &mut self,
        now: T,
        deadline: impl Fn(Q::Id, T) -> Option<T>,
    ) -> Option<(Q::Id, T)> {
        match self.clock {
            None => self.timers = Self::count_from(now, mem::take(&mut self.timers), deadline),
            Some(clock) if now < clock => return None,
            Some(_) => {}
        }
        let fired = self.timers.pop_due(now);
        self.clock = Some(fired.map_or(now, |(_, due)| due));
        fired
    }

    /// Timers that were started before there was a clock count from the `first` one.
    #[cold]
    fn count_from(first: T, waiting: Q, deadline: impl Fn(Q::Id, T) -> Option<T>) -> Q {
        let mut timers = Q::default();
        for (id, _) in waiting.iter() {
            timers.set(id, deadline(id, first));
        }
        timers
    }
}

impl<T: Copy + Ord> Scheduler<T> {
    /// When a key's timer is due, if it runs and there is a clock.
    pub fn due(&self, id: KeyId) -> Option<T> {
        self.clock.and(self.timers.due(id))
    }
}
