//! Checkpoints of a transducer over alphabets.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::envelope::{Header, Kind};
use super::record::{Read, Record};
use super::symbol::SavedSymbol;
use crate::words::{Steps, Unkeyed, WordConfiguration};
use crate::{Alphabets, Machine, Origins};

/// What a `Machine` holds has this if its values are `Serialize`.
#[diagnostic::on_unimplemented(message = "this machine's values are not `Serialize`")]
pub trait Save<O> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error>;
}

/// What a `Machine` holds has this if its values are `Deserialize`.
#[diagnostic::on_unimplemented(message = "this machine's values are not `Deserialize`")]
pub trait Restore<'de, O>: Sized {
    fn restore<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error>;
}

/// Writes a checkpoint, if `D` is `Serialize`. Needs the feature `serde`.
impl<T: Alphabets, D, O: Origins> Serialize for Machine<T, D, O>
where
    T::Configuration<D, O>: Save<O>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.configuration.save(serializer)
    }
}

/// Reads a checkpoint if `D` is `Deserialize`, and refuses one that is of another transducer or
/// does not fit this one. Needs the feature `serde`.
impl<'de, T: Alphabets, D, O: Origins> Deserialize<'de> for Machine<T, D, O>
where
    T::Configuration<D, O>: Restore<'de, O>,
{
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        Restore::restore(source).map(|configuration| Self { configuration })
    }
}

impl<T: Unkeyed, D: Serialize, O: Origins> Save<O> for WordConfiguration<T, D, O> {
    fn save<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let header = Header::of::<T, O>(Kind::Machine);
        let record = Record::of(self, header.version, SavedSymbol::<_, _, O>::of::<T>);
        header.write(&record, serializer)
    }
}

impl<'de, T: Steps<D>, D: Deserialize<'de>, O: Origins> Restore<'de, O>
    for WordConfiguration<T, D, O>
{
    fn restore<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let (version, record): (_, Read<D, SavedSymbol<_, D, O>>) =
            Header::of::<T, O>(Kind::Machine).read(source)?;
        let latest = record.position;
        let machine = record.into_machine::<T>(version, latest, false);
        Ok(machine.map_err(S::Error::custom)?.configuration)
    }
}
