//! Keys, the clock and timers, literally.
//!
//! Its input is already split into letters and fields, so it serves records of text and Rust
//! values alike. It keeps every key for ever, and finds a key or the next timer by looking at all.

use std::mem::take;

pub use super::record::{Datum, Exact, Piece, Record};

use super::configuration::{Configuration, Taken};
use crate::model::{Decimal, StateId, Transducer};

/// Output with origins.
type Content = Vec<(Piece, u64)>;

/// The values of the key's fields. Without a `key`, there are none.
pub type Key = Vec<Option<Exact>>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejection {
    pub key: Key,
    pub state: StateId,
    /// The origin of the record that no arm fits; at the end, that of the key's last record.
    pub origin: u64,
    pub at_end: bool,
}

#[derive(Clone)]
pub struct Run<'t> {
    transducer: &'t Transducer,
    /// Longest idle first.
    keyed: Vec<Keyed>,
    clock: Option<Decimal>,
    timers_started: usize,
    /// The origin of the last record, of any key.
    last: u64,
    output: Content,
}

#[derive(Clone)]
struct Keyed {
    key: Key,
    machine: Configuration<Piece>,
    timer: Option<Timer>,
}

#[derive(Clone, Copy)]
struct Timer {
    /// `None` if it was started before there was a clock.
    since: Option<Decimal>,
    duration: Decimal,
    /// How many were started before it.
    number: usize,
}

/// The whole output, with origins.
pub fn run(transducer: &Transducer, records: &[Record]) -> Result<Content, Rejection> {
    let mut run = Run::new(transducer);
    records.iter().try_for_each(|record| run.read(record))?;
    run.finish()?;
    Ok(run.output)
}

impl<'t> Run<'t> {
    pub fn new(transducer: &'t Transducer) -> Self {
        let begin = transducer.extensions.begin.iter();
        let mut run = Self {
            transducer,
            keyed: Vec::new(),
            clock: None,
            timers_started: 0,
            last: 0,
            output: begin.map(|&byte| (Piece::Byte(byte), 0)).collect(),
        };
        if transducer.extensions.key.is_empty() {
            run.place_of(Key::new());
        }
        run
    }

    /// `begin` and what has been emitted; after [`Self::finish`], the `end` words too.
    pub fn output(&self) -> &[(Piece, u64)] {
        &self.output
    }

    /// After a rejection the timers have fired, and the record's machine is as it was.
    pub fn read(&mut self, record: &Record) -> Result<(), Rejection> {
        let extensions = &self.transducer.extensions;
        let time = extensions
            .clock
            .as_ref()
            .and_then(|clock| record.fields[clock.field].as_ref());
        if let Some(time) = time {
            self.advance_clock(time.amount());
        }
        let value = |field| record.part(Some(field)).map(|datum| datum.exact.clone());
        let at = self.place_of(
            extensions
                .key
                .iter()
                .map(|name| value(name.field))
                .collect(),
        );
        let Keyed { key, machine, .. } = &mut self.keyed[at];
        self.last = record.origin;
        let symbol = (record.letter, record.clone());
        let Some(taken) = machine.read(self.transducer, symbol, record.origin) else {
            return Err(Rejection {
                key: key.clone(),
                state: machine.state,
                origin: record.origin,
                at_end: false,
            });
        };
        self.follow(at, &taken, self.clock);
        self.keyed[at..].rotate_left(1);
        Ok(())
    }

    pub fn advance_clock(&mut self, time: Decimal) {
        let clock = self.clock.map_or(time, |clock| clock.max(time));
        self.clock = Some(clock);
        loop {
            let timers = self.keyed.iter_mut().enumerate().filter_map(|(at, keyed)| {
                let timer = keyed.timer.as_mut()?;
                let since = *timer.since.get_or_insert(clock);
                Some((Decimal(since.0 + timer.duration.0), timer.number, at))
            });
            let Some((due, _, at)) = timers.min().filter(|first| first.0 <= clock) else {
                return;
            };
            self.keyed[at].timer = None;
            if let Some(taken) = self.keyed[at].machine.fire(self.transducer) {
                self.follow(at, &taken, Some(due));
            }
        }
    }

    /// Hands over what a key's step has emitted, and restarts its timer if the step named a state.
    fn follow(&mut self, at: usize, taken: &Taken, now: Option<Decimal>) {
        if let Some(emitted) = self.transducer.emitted {
            self.output
                .extend(take(&mut self.keyed[at].machine.variables[emitted]));
        }
        if taken.names_state {
            self.start_timer(at, now);
        }
    }

    /// Writes each key's `end`, up to the first key that has none, and then the text of `finally`.
    pub fn finish(&mut self) -> Result<(), Rejection> {
        for Keyed {
            key, mut machine, ..
        } in take(&mut self.keyed)
        {
            let (state, origin) = (machine.state, machine.position);
            self.output
                .extend(machine.end(self.transducer).ok_or(Rejection {
                    key,
                    state,
                    origin,
                    at_end: true,
                })?);
        }
        let finally = self.transducer.extensions.finally.iter();
        self.output
            .extend(finally.map(|&byte| (Piece::Byte(byte), self.last)));
        Ok(())
    }

    /// Makes the key's machine if it has none.
    fn place_of(&mut self, key: Key) -> usize {
        if let Some(at) = self.keyed.iter().position(|keyed| keyed.key == key) {
            return at;
        }
        let (machine, timer) = (Configuration::new(self.transducer), None);
        self.keyed.push(Keyed {
            key,
            machine,
            timer,
        });
        self.start_timer(self.keyed.len() - 1, self.clock);
        self.keyed.len() - 1
    }

    fn start_timer(&mut self, at: usize, since: Option<Decimal>) {
        let keyed = &mut self.keyed[at];
        let after = self.transducer.states[keyed.machine.state].after();
        keyed.timer = after.map(|after| Timer {
            since,
            duration: after.value.decimal().expect("a duration is an amount"),
            number: self.timers_started,
        });
        self.timers_started += 1;
    }
}
