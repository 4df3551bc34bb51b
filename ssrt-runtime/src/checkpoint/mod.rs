//! Checkpoints, in the format that `docs/checkpoints.md` describes.
//!
//! What meets serde is generic over values but not over transducers, so it is compiled once.

mod additions;
mod check;
#[cfg(feature = "keyed")]
mod clock;
mod entries;
mod envelope;
mod fault;
#[cfg(feature = "keyed")]
mod keyed_runner;
mod machine;
mod record;
mod restore;
#[cfg(feature = "keyed")]
mod scheduled;
mod symbol;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{ByteMachine, ByteTransducer, Origins};
use additions::OfMachine;
use envelope::{Header, Kind};
use record::{Read, Record};
use symbol::SavedByte;

/// Writes a checkpoint. Needs the feature `serde`.
impl<T: ByteTransducer, O: Origins> Serialize for ByteMachine<T, O> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let header = Header::of::<T, O>(Kind::Machine);
        let mut record = Record::of(&self.configuration, header.version, |&cell| {
            SavedByte::<O>(cell)
        });
        if let Some(byte) = self.held.before() {
            record.additions.push(OfMachine::Before(byte));
        }
        if let bytes @ [_, ..] = self.held.bytes() {
            record.additions.push(OfMachine::Undecided(bytes.to_vec()));
        }
        header.write(&record, serializer)
    }
}

/// Reads a checkpoint, and refuses one that is of another transducer or does not fit this one.
/// Needs the feature `serde`.
impl<'de, T: ByteTransducer, O: Origins> Deserialize<'de> for ByteMachine<T, O> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let (version, record): (_, Read<u8, SavedByte<O>>) =
            Header::of::<T, O>(Kind::Machine).read(source)?;
        record.into_byte_machine(version).map_err(S::Error::custom)
    }
}
