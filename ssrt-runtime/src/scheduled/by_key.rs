//! One machine for each key, with their timers and their common output.

use alloc::vec::Vec;
use core::fmt;

use super::declared::{Clocked, Keys, Timing};
use super::key::KeyOf;
use crate::key_table::{Absent, KeyId};
use crate::keyed_runner::KeyedRunner;
use crate::limit::Limit;
use crate::rejected::Found;
use crate::scheduler::Scheduler;
use crate::store::Buffer;
use crate::time::{Moment, Scale};
use crate::words::{Running, Unkeyed};
use crate::{Machine, Origins, Rejected};

pub struct ByKey<T: Unkeyed, D, O: Origins> {
    /// Between symbols, its machines have no settled output.
    pub(crate) runner: KeyedRunner<T, KeyOf<T, D>, D, O>,
    pub(crate) output: Buffer<O::Symbol<T::Out, D>>,
    pub(crate) scheduler: Scheduler<Moment>,
}

/// Whether a symbol was read, or else the cap in its way and its value.
pub(super) type Offered<D> = Result<(), (Limit, D)>;

impl<T: Keys<D>, D: Clone, O: Origins> ByKey<T, D, O> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&mut self, symbol: (T::In, D)) -> Result<(), Rejected> {
        self.offer(symbol)?
            .map_err(|(limit, value)| self.past_a_cap(limit, value))
    }

    pub fn finish(mut self) -> Result<Vec<O::Symbol<T::Out, D>>, Rejected> {
        while self.finish_longest_idle()? {}
        Ok(self.output.into_vec())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn offer(&mut self, (letter, value): (T::In, D)) -> Result<Offered<D>, Rejected> {
        if let Some(now) = T::time(&value) {
            self.move_clock(now);
        }
        let (runner, key) = (&mut self.runner, KeyOf::new(value));
        let (found, position) = (runner.machines.find(&key), runner.position + 1);
        if let Some(limit) = runner.limit_on_symbol(position, found.ok(), letter, &key.0) {
            return Ok(Err((limit, key.0)));
        }
        let id = match found {
            Ok(id) => id,
            Err(_) if needs_no_machine::<T, D, O>(letter) => {
                runner.position = position;
                return Ok(Ok(()));
            }
            Err(absent) => return self.start(absent, key, letter),
        };
        runner.position = position;
        let (machine, held) = (&mut runner.machines[id], &mut runner.buffered);
        let step = machine.writing_to(
            &mut self.output,
            held,
            #[inline(always)]
            |machine, shared| machine.step_at(position, (letter, key.0), shared),
        );
        let restarts =
            step.map_err(|rejected| name::<T, D>(rejected, &runner.machines.key(id).0))?;
        runner.idleness.touch(&mut runner.machines, id);
        self.after_step(id, restarts);
        Ok(Ok(()))
    }

    /// Reads a key's first symbol. One that leaves nothing to remember needs no room under the cap.
    #[inline(never)]
    fn start(
        &mut self,
        absent: Absent,
        key: KeyOf<T, D>,
        letter: T::In,
    ) -> Result<Offered<D>, Rejected> {
        let (mut machine, mut held) = (Machine::<T, D, O>::default(), 0);
        let (position, written) = (self.runner.position + 1, self.output.len());
        let step = machine.writing_to(
            &mut self.output,
            &mut held,
            #[inline(always)]
            |machine, shared| machine.step_at(position, (letter, key.0.clone()), shared),
        );
        let stays = step.is_ok() && !can_be_forgotten(&machine);
        if stays && let Some(most) = self.runner.machines.cap_reached() {
            self.output.truncate(written);
            return Ok(Err((Limit::Keys(most), key.0)));
        }
        self.runner.position = position;
        step.map_err(|rejected| name::<T, D>(rejected, &key.0))?;
        if stays {
            self.runner.buffered += held;
            let id = self.runner.machines.insert(absent, key, machine);
            self.restart_timer(id);
        }
        Ok(Ok(()))
    }

    /// Ends the input of the key that has been idle longest, and tells whether there was one.
    pub(super) fn finish_longest_idle(&mut self) -> Result<bool, Rejected> {
        let Some(id) = self.runner.idleness.oldest(&mut self.runner.machines) else {
            return Ok(false);
        };
        self.scheduler.stop(id);
        let finished = self.runner.end(id);
        self.output.extend_back(finished.output.into_iter());
        let verdict = finished.verdict.map(|()| true);
        verdict.map_err(|rejected| name::<T, D>(rejected, &finished.key.0))
    }

    #[cold]
    fn past_a_cap(&self, limit: Limit, value: D) -> Rejected {
        let (key, fresh) = (KeyOf::new(value), Machine::default());
        let machine = self.runner.get(&key).unwrap_or(&fresh);
        let mut rejected = machine.configuration.rejected(Found::Limit(limit));
        rejected.position = self.runner.position + 1;
        name::<T, D>(rejected, &key.0)
    }
}

#[cold]
fn name<T: Keys<D>, D>(rejected: Rejected, value: &D) -> Rejected {
    let key = Some(T::key_name(value));
    Rejected { key, ..rejected }
}

/// Whether a new key would be forgotten right after this letter, and so need not be cloned.
#[inline(always)]
fn needs_no_machine<T: Keys<D>, D, O: Origins>(letter: T::In) -> bool {
    T::IGNORED_AT_START[T::letter_index(letter)] && can_be_forgotten(&Machine::<T, D, O>::default())
}

#[inline(always)]
fn can_be_forgotten<T: Timing<D>, D, O: Origins>(machine: &Machine<T, D, O>) -> bool {
    T::wait(T::STATES[0].state).is_none() && machine.is_as_good_as_new()
}

impl<T: Timing<D>, D, O: Origins> ByKey<T, D, O> {
    #[inline(always)]
    fn after_step(&mut self, id: KeyId, restarts: bool) {
        if restarts {
            self.restart_timer(id);
        }
        // The arm that led to such a state has stopped the timer.
        if can_be_forgotten(&self.runner.machines[id]) {
            self.runner.machines.remove(id);
        }
    }

    #[inline]
    fn restart_timer(&mut self, id: KeyId) {
        let state = self.runner.machines[id].configuration.state;
        self.scheduler.restart(id, |from| T::deadline(state, from));
    }

    #[inline(never)]
    fn fire(&mut self, id: KeyId) {
        let (runner, mut restarts) = (&mut self.runner, false);
        runner.machines[id].writing_to(
            &mut self.output,
            &mut runner.buffered,
            #[inline(always)]
            |machine, shared| {
                T::expire::<O>(&mut machine.configuration, shared, &mut restarts);
            },
        );
        self.after_step(id, restarts);
    }
}

impl<T: Timing<D>, D, O: Origins> Clocked for ByKey<T, D, O> {
    const SCALE: Option<Scale> = T::SCALE;

    #[inline(always)]
    fn move_clock(&mut self, now: Moment) {
        while let Some((id, _)) = self.scheduler.advance(now, |id, from| {
            T::deadline(self.runner.machines[id].configuration.state, from)
        }) {
            self.fire(id);
        }
    }
}

impl<T: Unkeyed, D, O: Origins> Running for ByKey<T, D, O> {
    type Symbol = O::Symbol<T::Out, D>;

    fn new() -> Self {
        Self {
            runner: KeyedRunner::default(),
            output: Buffer::default(),
            scheduler: Scheduler::default(),
        }
    }

    #[inline(always)]
    fn settled(&self) -> usize {
        self.output.len()
    }

    #[inline(always)]
    fn remove_settled(&mut self) -> Self::Symbol {
        self.output.remove_front()
    }

    #[inline(always)]
    fn pop_settled(&mut self) -> Option<Self::Symbol> {
        self.output.pop_front()
    }

    fn buffered(&self) -> usize {
        self.output.len() + self.runner.buffered()
    }
}

impl<T: Unkeyed, D: Clone, O: Origins> Clone for ByKey<T, D, O>
where
    O::Symbol<T::Out, D>: Clone,
{
    fn clone(&self) -> Self {
        Self {
            runner: self.runner.clone(),
            output: self.output.clone(),
            scheduler: self.scheduler.clone(),
        }
    }
}

impl<T: Unkeyed, D, O: Origins> fmt::Debug for ByKey<T, D, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(T::NAME)
            .field("keys", &self.runner.len())
            .field("position", &self.runner.position)
            .field("buffered", &self.buffered())
            .finish_non_exhaustive()
    }
}
