//! What format version 2 adds to a machine or a runner: a list of tagged entries.
//!
//! Only the entries that say something are written, so a new kind of entry changes no other file.
//! Compact formats number the variants, so a new one goes last.

use alloc::string::String;
use alloc::vec::Vec;
use core::mem::discriminant;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::entries::Entries;
use super::fault::Fault;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Version {
    First = 1,
    Second = 2,
}

/// With names `N`.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum OfMachine<N> {
    /// Those that are not 0.
    Counters(Entries<N, u64>),
    /// The last byte that a step took, which assertions see.
    Before(u8),
    /// The bytes after it.
    Undecided(Vec<u8>),
}

#[cfg(feature = "keyed")]
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum OfRunner {
    ForgetEnded,
}

/// The field `additions`, which version 1 does not have.
pub(super) struct Additions<A>(Option<Vec<A>>);

impl<A> Additions<A> {
    pub fn absent() -> Self {
        Self(None)
    }

    pub fn is_absent(&self) -> bool {
        self.0.is_none()
    }

    pub fn empty(version: Version) -> Self {
        Self((version >= Version::Second).then(Vec::new))
    }

    pub fn push(&mut self, addition: A) {
        let list = self
            .0
            .as_mut()
            .expect("what needs an addition has version 2");
        list.push(addition);
    }

    /// Leaves the list empty, and gives its entries if they fit the file's version.
    pub fn take(&mut self, version: Version) -> Result<Vec<A>, Fault> {
        if self.is_absent() != (version == Version::First) {
            return Err(Fault::Additions(version as u32));
        }
        let list = self.0.take().unwrap_or_default();
        // There are few kinds, so a long list has a repeat near its start.
        for (index, addition) in list.iter().enumerate() {
            if (list[..index].iter()).any(|other| discriminant(other) == discriminant(addition)) {
                return Err(Fault::RepeatedAddition);
            }
        }
        Ok(list)
    }
}

impl<A: Serialize> Serialize for Additions<A> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.as_deref().unwrap_or_default().serialize(serializer)
    }
}

impl<'de, A: Deserialize<'de>> Deserialize<'de> for Additions<A> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        Vec::deserialize(source).map(|list| Self(Some(list)))
    }
}

/// A machine's additions, as they were read.
#[derive(Default)]
pub(super) struct Added {
    pub counters: Vec<(String, u64)>,
    pub before: Option<u8>,
    pub undecided: Vec<u8>,
}

impl From<Vec<OfMachine<String>>> for Added {
    fn from(list: Vec<OfMachine<String>>) -> Self {
        let mut added = Self::default();
        for addition in list {
            match addition {
                OfMachine::Counters(counters) => added.counters = counters.0,
                OfMachine::Before(byte) => added.before = Some(byte),
                OfMachine::Undecided(bytes) => added.undecided = bytes,
            }
        }
        added
    }
}
