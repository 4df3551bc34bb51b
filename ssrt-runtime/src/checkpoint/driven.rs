//! Checkpoints of transducers with `key` or `clock`.

use alloc::string::String;
use alloc::vec::Vec;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::additions::Version;
use super::check::check_origins;
use super::clock::ClockRecord;
use super::envelope::{Content, Header, Kind};
use super::fault::Fault;
use super::keyed_runner::ReadRunner;
use super::machine::{Restore, Save};
use super::record::{Read, Record};
use super::symbol::SavedSymbol;
use crate::Origins;
use crate::driven::{ByKey, KeyOf, Keys, NO_CLOCK_YET, Timed, Timing};
use crate::key_table::Timers;
use crate::store::Buffer;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Timed", deny_unknown_fields)]
struct TimedRecord<M> {
    clock: Option<ClockRecord>,
    machine: M,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Keyed", deny_unknown_fields)]
struct KeyedRecord<S, R> {
    clock: Option<ClockRecord>,
    output: Vec<S>,
    runner: R,
}

// Version 1 has neither kind, and the envelope refuses it.

impl<'de, M: Deserialize<'de>> Content<'de> for TimedRecord<M> {
    type First = Self;

    fn from_first(first: Self) -> Self {
        first
    }
}

impl<'de, S: Deserialize<'de>, R: Deserialize<'de>> Content<'de> for KeyedRecord<S, R> {
    type First = Self;

    fn from_first(first: Self) -> Self {
        first
    }
}

impl<T: Timing<D>, D: Serialize, O: Origins> Save<O> for Timed<T, D, O> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let configuration = &self.machine.configuration;
        let awaits_clock = self.clock.is_none() && T::wait(configuration.state).is_some();
        let due = self.due.or(awaits_clock.then_some(NO_CLOCK_YET));
        let save = SavedSymbol::<_, _, O>::of::<T>;
        let record = TimedRecord {
            clock: ClockRecord::of(T::SCALE, self.clock, due.map(|due| (0, due)).into_iter())?,
            machine: Record::of(configuration, Version::Second, save),
        };
        Header::of::<T, O>(Kind::Timed).write(&record, serializer)
    }
}

impl<'de, T: Timing<D>, D: Deserialize<'de>, O: Origins> Restore<'de, O> for Timed<T, D, O> {
    fn restore<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let (version, record): (_, TimedRecord<Read<D, SavedSymbol<_, D, O>>>) =
            Header::of::<T, O>(Kind::Timed).read(source)?;
        let latest = record.machine.position;
        let machine = record.machine.into_machine::<T>(version, latest, true);
        let machine = machine.map_err(S::Error::custom)?;
        let times = ClockRecord::check::<T, D>(record.clock, &[machine.configuration.state]);
        let times = times.map_err(S::Error::custom)?;
        Ok(Self {
            machine,
            clock: times.now,
            due: times.now.and(times.timers.first()).map(|timer| timer.1),
        })
    }
}

impl<T: Timing<D>, D: Serialize, O: Origins> Save<O> for ByKey<T, D, O> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut places = Vec::new();
        let ids = self.runner.idleness.ids(&self.runner.machines);
        for (place, id) in ids.into_iter().enumerate() {
            places.resize(places.len().max(id.index() + 1), 0);
            places[id.index()] = place;
        }
        let timers = self.timers.iter();
        let timers = timers.map(|(id, &due)| (places[id.index()], due));
        let output = self.output.as_slice().iter();
        let record = KeyedRecord {
            clock: ClockRecord::of(T::SCALE, self.clock, timers)?,
            output: output.map(SavedSymbol::<_, _, O>::of::<T>).collect(),
            runner: self.runner.record(Version::Second),
        };
        Header::of::<T, O>(Kind::Keyed).write(&record, serializer)
    }
}

type ReadKeyed<T, D, O> = KeyedRecord<SavedSymbol<String, D, O>, ReadRunner<KeyOf<T, D>, D, O>>;

impl<'de, T: Keys<D>, D: Deserialize<'de>, O: Origins> Restore<'de, O> for ByKey<T, D, O> {
    fn restore<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let (version, record) = Header::of::<T, O>(Kind::Keyed).read(source)?;
        let KeyedRecord {
            clock,
            output: symbols,
            runner,
        }: ReadKeyed<T, D, O> = record;
        let runner = runner.into_runner::<T, _, S::Error>(version)?;
        let ids: Vec<_> = runner.machines.ids().collect();
        let machines = ids.iter().map(|&id| &runner.machines[id].configuration);
        if machines.clone().any(|machine| machine.settled() != 0) {
            return Err(S::Error::custom(Fault::OutputOfKey));
        }
        let states: Vec<_> = machines.map(|machine| machine.state).collect();
        let times = ClockRecord::check::<T, D>(clock, &states).map_err(S::Error::custom)?;
        let mut timers = Timers::default();
        for (place, due) in times.timers {
            timers.start(ids[place], due);
        }
        check_origins(symbols.iter(), runner.position).map_err(S::Error::custom)?;
        let mut output = Buffer::default();
        for symbol in symbols {
            output.push_back(symbol.into_cell::<T>().map_err(S::Error::custom)?);
        }
        Ok(Self {
            runner,
            output,
            clock: times.now,
            timers,
        })
    }
}

impl<T, D: Serialize> Serialize for KeyOf<T, D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, T, D: Deserialize<'de>> Deserialize<'de> for KeyOf<T, D> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        D::deserialize(source).map(Self::new)
    }
}
