//! Checkpoints of a keyed runner.

use alloc::string::String;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::additions::{Additions, OfRunner, Version};
use super::check::check_position;
use super::envelope::{Content, Header, Kind};
use super::fault::Fault;
use super::record::{Read, Record};
use super::symbol::SavedSymbol;
use crate::Origins;
use crate::keyed_runner::{Idleness, KeyedRunner};
use crate::position::LAST_POSITION;
use crate::words::{Steps, Unkeyed};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Runner", deny_unknown_fields)]
pub(super) struct RunnerRecord<Keys> {
    position: u64,
    max_keys: Option<u64>,
    max_symbols: Option<u64>,
    /// Pairs of a key and its machine, longest idle first.
    keys: Keys,
    #[serde(
        default = "Additions::absent",
        skip_serializing_if = "Additions::is_absent"
    )]
    additions: Additions<OfRunner>,
}

pub(super) type ReadRunner<K, D, O> = RunnerRecord<Vec<(K, Read<D, SavedSymbol<String, D, O>>)>>;

#[derive(Deserialize)]
#[serde(rename = "Runner", deny_unknown_fields)]
pub(super) struct FirstRunnerRecord<K, M> {
    position: u64,
    max_keys: Option<u64>,
    max_symbols: Option<u64>,
    keys: Vec<(K, M)>,
}

impl<'de, K: Deserialize<'de>, M: Content<'de>> Content<'de> for RunnerRecord<Vec<(K, M)>> {
    type First = FirstRunnerRecord<K, M::First>;

    fn from_first(first: Self::First) -> Self {
        let keys = first.keys.into_iter();
        Self {
            position: first.position,
            max_keys: first.max_keys,
            max_symbols: first.max_symbols,
            keys: keys
                .map(|(key, machine)| (key, M::from_first(machine)))
                .collect(),
            additions: Additions::absent(),
        }
    }
}

/// Writes the machines one by one, so that saving takes little memory.
struct Machines<'a, T: Unkeyed, K, D, O: Origins, H>(&'a KeyedRunner<T, K, D, O, H>, Version);

impl<T: Unkeyed, K: Serialize, D: Serialize, O: Origins, H> Serialize
    for Machines<'_, T, K, D, O, H>
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let machines = &self.0.machines;
        serializer.collect_seq(self.0.idleness.ids(machines).into_iter().map(|id| {
            let (key, machine) = (machines.key(id), &machines[id]);
            let save = SavedSymbol::<_, _, O>::of::<T>;
            (key, Record::of(&machine.configuration, self.1, save))
        }))
    }
}

impl<T: Unkeyed, K: Serialize, D: Serialize, O: Origins, H> KeyedRunner<T, K, D, O, H> {
    pub(super) fn record(&self, version: Version) -> impl Serialize {
        let mut record = RunnerRecord {
            position: self.position,
            max_keys: self.machines.max_keys().map(|most| most as u64),
            max_symbols: self.max_symbols.map(|most| most as u64),
            keys: Machines(self, version),
            additions: Additions::empty(version),
        };
        if self.forgets_ended {
            record.additions.push(OfRunner::ForgetEnded);
        }
        record
    }
}

impl<K: Hash + Eq, D, O: Origins> ReadRunner<K, D, O> {
    pub fn into_runner<T: Steps<D>, H: BuildHasher + Default, E: Error>(
        mut self,
        version: Version,
    ) -> Result<KeyedRunner<T, K, D, O, H>, E> {
        check_position(self.position, LAST_POSITION).map_err(E::custom)?;
        let cap = |most: u64| usize::try_from(most).unwrap_or(usize::MAX);
        let mut runner = KeyedRunner::with_hasher(Default::default());
        runner.position = self.position;
        runner.set_max_keys(self.max_keys.map(cap));
        runner.set_max_symbols(self.max_symbols.map(cap));
        for addition in self.additions.take(version).map_err(E::custom)? {
            match addition {
                OfRunner::ForgetEnded => runner.set_forget_ended(true),
            }
        }
        if !(self.keys).is_sorted_by(|(_, older), (_, newer)| older.position < newer.position) {
            runner.idleness = Idleness::InTable;
        }
        for (number, (key, machine)) in (1_u64..).zip(self.keys) {
            let located = |fault| E::custom(format_args!("{fault} (key number {number})"));
            let machine = machine.into_machine::<T>(version, runner.position, false);
            let machine = machine.map_err(located)?;
            let Err(absent) = runner.machines.find(&key) else {
                return Err(located(Fault::RepeatedKey));
            };
            runner.buffered += machine.buffered();
            runner.machines.insert(absent, key, machine);
        }
        Ok(runner)
    }
}

/// Writes a checkpoint, with the caps and the settings. Needs the feature `serde`.
impl<T: Unkeyed, K: Serialize, D: Serialize, O: Origins, H> Serialize
    for KeyedRunner<T, K, D, O, H>
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut header = Header::of::<T, O>(Kind::Runner);
        if self.forgets_ended {
            header.version = Version::Second;
        }
        header.write(&self.record(header.version), serializer)
    }
}

/// Reads a checkpoint, and refuses one that is of another transducer or does not fit this one.
/// Needs the feature `serde`.
impl<'de, T, K, D, O, H> Deserialize<'de> for KeyedRunner<T, K, D, O, H>
where
    T: Steps<D>,
    K: Deserialize<'de> + Hash + Eq,
    D: Deserialize<'de>,
    O: Origins,
    H: BuildHasher + Default,
{
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let (version, record): (_, ReadRunner<K, D, O>) =
            Header::of::<T, O>(Kind::Runner).read(source)?;
        record.into_runner(version)
    }
}
