//! The machines of all keys, with the clock and their timers.

use std::borrow::Borrow;

use ssrt_records::{Line, same};
use ssrt_runtime::__private::prelude::ByteCell;
use ssrt_runtime::__private::{Absent, Buffer, KeyId, KeyTable, Rope, Scheduler};

use super::held::Held;
use super::key;
use super::layout::{Layout, Slots};
use super::observer::{Cause, Observed, Observer};
use super::steps::{Scratch, Sink, Steps, Taken};
use crate::guard::Curr;
use crate::memory::{Memory, Store, Text};
use crate::report::{At, Reason, RecordError, Rejection};
use crate::value::Number;

/// So many forgotten keys leave their stores to new ones, so that keys come and go without allocating.
const MOST_SPARES: usize = 1024;

/// It holds a UUID, an IPv6 address or a SHA-1 in place, where finding it costs no further cache miss.
type Key = Text<46>;

/// The state of a key that was rejected. It stays, so that it does not start again.
const REJECTED: u32 = u32::MAX;

struct Machine<S> {
    state: u32,
    /// Where its last record is.
    input: u32,
    line: u64,
    store: S,
}

pub struct Machines<P: Steps<C>, C> {
    steps: P,
    pub sink: Sink<C>,
    /// Logs may hold keys that were chosen to collide, so the hasher has a random seed.
    table: KeyTable<Key, Machine<P::Store>>,
    /// The one machine of a transducer without a key.
    only: Option<KeyId>,
    pub scheduler: Scheduler<Number>,
    /// Each is as good as new.
    spares: Vec<P::Store>,
    /// Keys that are too long to be held in place, kept for their allocations.
    spare_keys: Vec<Key>,
    key_room: Buffer<u8>,
    held: Held,
    pub max_keys: usize,
    /// The present input, from 0.
    pub input: u32,
    pub rejected_keys: u64,
    pub skipped_records: u64,
}

impl<P: Steps<C>, C: ByteCell> Machines<P, C> {
    pub fn new(layout: &Layout, steps: P) -> Self {
        let mut machines = Self {
            steps,
            sink: Sink {
                output: Buffer::default(),
                origin: 0,
                scratch: Scratch::default(),
            },
            table: KeyTable::default(),
            only: None,
            scheduler: Scheduler::default(),
            spares: Vec::new(),
            spare_keys: Vec::new(),
            key_room: Buffer::default(),
            held: Held::default(),
            max_keys: usize::MAX,
            input: 0,
            rejected_keys: 0,
            skipped_records: 0,
        };
        machines.sink.output.append_text(&layout.begin, 0);
        if let (true, Err(absent)) = (layout.key.is_empty(), machines.table.find::<[u8]>(&[])) {
            machines.only = Some(machines.start(layout, absent, Key::ABSENT));
        }
        machines
    }

    pub fn set_max_held(&mut self, most: Option<usize>) {
        let bytes = self
            .table
            .iter()
            .map(|(_, machine)| machine.store.held())
            .sum();
        self.held = Held { bytes, most };
    }

    pub fn live_keys(&self) -> usize {
        self.table.len() - usize::from(self.only.is_some())
    }

    pub fn at(&self, line: u64, text: &str) -> At {
        let (input, text) = (self.input as usize, text.to_owned());
        At { input, line, text }
    }

    /// Gives a record to the machine of its key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(
        &mut self,
        layout: &Layout,
        letter: usize,
        curr: &Curr<'_>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        let (id, line) = (self.machine_for(layout, curr), &curr.record.line);
        let machine = &mut self.table[id];
        if machine.state == REJECTED {
            self.skipped_records += 1;
            return Ok(());
        }
        (machine.input, machine.line, self.sink.origin) = (self.input, line.number, line.number);
        self.held.remove(&machine.store);
        let (state, memory) = (machine.state as usize, machine.store.memory());
        let Some(taken) = self.steps.read(state, letter, curr, memory, &mut self.sink) else {
            self.reject(layout, id, Some((letter, line.text)), observer)?;
            return self.check_keys(layout, id, line);
        };
        machine.state = taken.target as u32;
        self.held.add(&machine.store);
        if taken.restarts_timer {
            self.restart_timer(layout, id, taken.target);
        }
        if observer.watches_steps() {
            self.show(
                layout,
                id,
                Cause::Record(letter, curr),
                (state, Some(taken)),
                observer,
            );
        }
        if self.only.is_none() && !(taken.target == 0 && self.forget_if_new(layout, id)) {
            if !layout.ends_silently {
                self.table.touch(id);
            }
            self.check_keys(layout, id, line)?;
        }
        self.held.check(|| Some(self.at(line.number, line.text)))
    }

    /// Moves the clock on to `now`, and fires the timers that are due.
    #[inline(never)]
    pub fn advance(
        &mut self,
        layout: &Layout,
        now: Number,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        while let Some((id, due)) = self.scheduler.advance(now, |id, from| {
            layout.deadline(self.table[id].state as usize, from)
        }) {
            self.fire(layout, id, due, observer)?;
        }
        Ok(())
    }

    /// Writes the `end` word of each machine, the longest idle first.
    pub fn finish(
        &mut self,
        layout: &Layout,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        if layout.ends_silently && !observer.watches_steps() {
            return Ok(());
        }
        while let Some(id) = self.table.oldest() {
            let machine = &mut self.table[id];
            let state = machine.state as usize;
            self.sink.origin = machine.line;
            let (is_live, memory) = (machine.state != REJECTED, machine.store.memory());
            if is_live && !self.steps.end(state, memory, &mut self.sink) {
                self.reject(layout, id, None, observer)?;
            } else if is_live && observer.watches_steps() {
                self.show(layout, id, Cause::End, (state, None), observer);
            }
            self.table.remove(id);
        }
        Ok(())
    }

    #[inline(always)]
    fn machine_for(&mut self, layout: &Layout, curr: &Curr<'_>) -> KeyId {
        if let Some(only) = self.only {
            return only;
        }
        let bytes = key::encode(&layout.key, curr, &mut self.key_room);
        match self.table.find_by(
            &key::Bytes(bytes),
            #[inline(always)]
            |key| same(key.borrow(), bytes),
        ) {
            Ok(id) => id,
            Err(absent) => {
                let spare = Key::is_long(bytes).then(|| self.spare_keys.pop());
                let mut key = spare.flatten().unwrap_or_default();
                key.set(Some(bytes));
                self.start(layout, absent, key)
            }
        }
    }

    fn start(&mut self, layout: &Layout, absent: Absent, key: Key) -> KeyId {
        let machine = Machine {
            state: 0,
            input: 0,
            line: 0,
            store: self.spares.pop().unwrap_or_else(|| self.steps.store()),
        };
        let id = self.table.insert(absent, key, machine);
        self.restart_timer(layout, id, 0);
        id
    }

    fn fire(
        &mut self,
        layout: &Layout,
        id: KeyId,
        due: Number,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        let machine = &mut self.table[id];
        self.held.remove(&machine.store);
        let (state, memory) = (machine.state as usize, machine.store.memory());
        let (input, line) = (machine.input, machine.line);
        self.sink.origin = line;
        let taken = self.steps.fire(state, memory, &mut self.sink);
        self.held.add(&machine.store);
        let target = taken.map_or(state, |taken| taken.target);
        machine.state = target as u32;
        if taken.is_some_and(|taken| taken.restarts_timer) {
            self.restart_timer(layout, id, target);
        }
        if observer.watches_steps() {
            self.show(layout, id, Cause::Timer(due), (state, taken), observer);
        }
        if self.only.is_none() && target == 0 {
            self.forget_if_new(layout, id);
        }
        self.held.check(|| earlier(input, line))
    }

    #[inline]
    fn restart_timer(&mut self, layout: &Layout, id: KeyId, state: usize) {
        self.scheduler
            .restart(id, |from| layout.deadline(state, from));
    }

    /// For a machine in the first state. If it may be forgotten at all, that state has no timer.
    #[inline(always)]
    fn forget_if_new(&mut self, layout: &Layout, id: KeyId) -> bool {
        let is_blank = |live| is_blank(&self.table[id].store.memory(), live);
        let is_new = layout.live_at_start.as_ref().is_some_and(is_blank);
        if is_new {
            self.forget(id);
        }
        is_new
    }

    fn forget(&mut self, id: KeyId) {
        let (key, machine) = self.table.remove(id);
        if matches!(key, Key::Long(_)) && self.spare_keys.len() < MOST_SPARES {
            self.spare_keys.push(key);
        }
        if self.spares.len() < MOST_SPARES {
            self.spares.push(machine.store);
        }
    }

    #[inline(always)]
    fn check_keys(&self, layout: &Layout, id: KeyId, line: &Line<'_>) -> Result<(), RecordError> {
        if self.table.len() <= self.max_keys {
            return Ok(());
        }
        let (key, most) = (self.show_key(layout, id).unwrap_or_default(), self.max_keys);
        Err(Reason::TooManyKeys { key, most }.at(Some(self.at(line.number, line.text))))
    }

    /// `record` has the letter and the text of the one that did not fit, unless it is the end.
    #[cold]
    fn reject(
        &mut self,
        layout: &Layout,
        id: KeyId,
        record: Option<(usize, &str)>,
        observer: &mut impl Observer<C>,
    ) -> Result<(), RecordError> {
        let machine = &self.table[id];
        let state = &layout.states[machine.state as usize];
        let rejection = Rejection {
            key: self.show_key(layout, id),
            letter: record.map(|(letter, _)| layout.schema.letters[letter].name.clone()),
            state: state.name.clone(),
            expected: state.expected.clone(),
        };
        let error = Reason::Rejected(rejection).at(match record {
            Some((_, text)) => Some(self.at(machine.line, text)),
            None => earlier(machine.input, machine.line),
        });
        if self.only.is_some() {
            return Err(error);
        }
        let machine = &mut self.table[id];
        (machine.state, machine.store) = (REJECTED, self.steps.store());
        self.scheduler.stop(id);
        self.rejected_keys += 1;
        observer.key_rejected(error, &mut self.sink.output)
    }

    #[cold]
    fn show(
        &mut self,
        layout: &Layout,
        id: KeyId,
        cause: Cause<'_>,
        (state, taken): (usize, Option<Taken>),
        observer: &mut impl Observer<C>,
    ) {
        let (key, machine) = (self.show_key(layout, id), &mut self.table[id]);
        let clock = self.scheduler.clock();
        let after = layout.states[machine.state as usize].after;
        let step = Observed {
            cause,
            key,
            line: machine.line,
            state,
            arm: taken.map(|taken| taken.arm),
            target: machine.state as usize,
            memory: machine.store.memory(),
            due: clock.map_or(after, |_| self.scheduler.due(id)),
            clock,
        };
        observer.step(step, &mut self.sink.output);
    }

    fn show_key(&self, layout: &Layout, id: KeyId) -> Option<String> {
        key::show(layout, self.table.key(id).borrow())
    }
}

/// The place of a machine's last record, if it has had one.
fn earlier(input: u32, line: u64) -> Option<At> {
    let (input, text) = (input as usize, String::new());
    (line > 0).then_some(At { input, line, text })
}

#[inline(always)]
fn is_blank<C>(memory: &Memory<'_, C>, live: &Slots) -> bool {
    memory.variables.iter().all(Rope::is_empty)
        && live
            .texts
            .iter()
            .all(|&slot| memory.texts[slot].get().is_none())
        && live
            .numbers
            .iter()
            .all(|&slot| memory.numbers[slot].is_none())
        && live.counters.iter().all(|&slot| memory.counters[slot] == 0)
}
