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
use crate::scheduled::{ByKey, KeyOf, Keys, Timed, Timing};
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
        let place = |()| T::wait(configuration.state).map(|_| 0);
        let save = SavedSymbol::<_, _, O>::of::<T>;
        let record = TimedRecord {
            clock: ClockRecord::of(T::SCALE, &self.scheduler, place)?,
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
        let machines = [((), machine.configuration.state)];
        let scheduler = ClockRecord::restore::<T, D, _>(record.clock, &machines);
        let scheduler = scheduler.map_err(S::Error::custom)?;
        Ok(Self { machine, scheduler })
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
        let output = self.output.as_slice().iter();
        let record = KeyedRecord {
            clock: ClockRecord::of(T::SCALE, &self.scheduler, |id| Some(places[id.index()]))?,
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
        let machine = |id| &runner.machines[id].configuration;
        if runner.machines.ids().any(|id| machine(id).settled() != 0) {
            return Err(S::Error::custom(Fault::OutputOfKey));
        }
        let machines = Vec::from_iter(runner.machines.ids().map(|id| (id, machine(id).state)));
        let scheduler = ClockRecord::restore::<T, D, _>(clock, &machines);
        let scheduler = scheduler.map_err(S::Error::custom)?;
        check_origins(symbols.iter(), runner.position).map_err(S::Error::custom)?;
        let mut output = Buffer::default();
        for symbol in symbols {
            output.push_back(symbol.into_cell::<T>().map_err(S::Error::custom)?);
        }
        Ok(Self {
            runner,
            output,
            scheduler,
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
