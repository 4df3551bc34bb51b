//! Checkpoints, in the format that `docs/checkpoints.md` describes.
//!
//! What meets serde is generic over values but not over transducers, so it is compiled once.

mod check;
mod envelope;
mod fault;
#[cfg(feature = "keyed")]
mod keyed_runner;
mod record;
mod restore;
mod symbol;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{ByteMachine, ByteTransducer, Machine, Origins, Transducer};
use envelope::{Header, Kind};
use record::{Read, Record};
use symbol::{SavedByte, SavedSymbol};

/// Writes a checkpoint. Needs the feature `serde`.
impl<T: Transducer, D: Serialize, O: Origins> Serialize for Machine<T, D, O> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = Record::of(&self.configuration, SavedSymbol::<_, _, O>::of::<T>);
        Header::of::<T, O>(Kind::Machine).write(&record, serializer)
    }
}

/// Reads a checkpoint, and refuses one that is of another transducer or does not fit this one.
/// Needs the feature `serde`.
impl<'de, T: Transducer, D: Deserialize<'de> + Eq, O: Origins> Deserialize<'de>
    for Machine<T, D, O>
{
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let record: Read<D, SavedSymbol<_, D, O>> =
            Header::of::<T, O>(Kind::Machine).read(source)?;
        let latest = record.position;
        let configuration = record.restore(latest, SavedSymbol::into_cell::<T>);
        let configuration = configuration.map_err(S::Error::custom)?;
        Ok(Self { configuration })
    }
}

/// Writes a checkpoint. Needs the feature `serde`.
impl<T: ByteTransducer, O: Origins> Serialize for ByteMachine<T, O> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let record = Record::of(&self.configuration, |&cell| SavedByte::<O>(cell));
        Header::of::<T, O>(Kind::Machine).write(&record, serializer)
    }
}

/// Reads a checkpoint, and refuses one that is of another transducer or does not fit this one.
/// Needs the feature `serde`.
impl<'de, T: ByteTransducer, O: Origins> Deserialize<'de> for ByteMachine<T, O> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let record: Read<u8, SavedByte<O>> = Header::of::<T, O>(Kind::Machine).read(source)?;
        let latest = record.position;
        let configuration = record.restore(latest, |byte| Ok(byte.0));
        let configuration = configuration.map_err(S::Error::custom)?;
        Ok(Self {
            configuration,
            held: Default::default(),
        })
    }
}
