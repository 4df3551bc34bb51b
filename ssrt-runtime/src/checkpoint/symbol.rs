//! Output symbols as a checkpoint has them: letters by name, so alphabets need no serde.

use alloc::string::String;
use core::marker::PhantomData;
use core::mem::discriminant;

use serde::ser::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::fault::{Fault, Named};
use crate::Origins;
use crate::chunk::ByteCell;
use crate::words::{Steps, Unkeyed};

/// What checking needs of a symbol that was read.
pub(super) trait Saved {
    fn origin(&self) -> Option<u64>;
}

pub(super) struct SavedSymbol<N, D, O> {
    letter: N,
    value: D,
    origin: Option<u64>,
    origins: PhantomData<O>,
}

/// `None` if the letter cannot be told from another.
type LetterName = Option<&'static str>;

/// An output alphabet may be any type of the user's with constants for letters. One that is not
/// `PartialEq` has only its discriminant to go by, which names a letter if no other shares it.
fn name_of<T: Unkeyed>(letter: &T::Out) -> LetterName {
    let letters = T::OUTPUTS.iter();
    let mut alike = letters.filter(|(other, _)| discriminant(other) == discriminant(letter));
    let found = match T::OUTPUT_EQUALITY {
        Some(equal) => alike.find(|(other, _)| equal(other, letter)),
        None => alike.next().filter(|_| alike.next().is_none()),
    };
    found.map(|&(_, name)| name)
}

impl<'a, D, O: Origins> SavedSymbol<LetterName, &'a D, O> {
    pub fn of<T: Unkeyed>(cell: &'a O::Symbol<T::Out, D>) -> Self {
        let (letter, value, origin) = O::parts(cell);
        Self {
            letter: name_of::<T>(letter),
            value,
            origin,
            origins: PhantomData,
        }
    }
}

impl<D, O: Origins> SavedSymbol<String, D, O> {
    pub fn into_cell<T: Unkeyed>(self) -> Result<O::Symbol<T::Out, D>, Fault> {
        match T::OUTPUTS.iter().find(|(_, name)| *name == self.letter) {
            Some(&(letter, _)) => Ok(O::symbol(letter, self.value, self.origin.unwrap_or(0))),
            None => Err(Fault::Unknown(Named::Letter, self.letter)),
        }
    }

    pub fn same<T: Steps<D>>(&self, other: &Self) -> bool {
        (&self.letter, self.origin) == (&other.letter, other.origin)
            && !T::differ(&self.value, &other.value)
    }
}

impl<D, O> Saved for SavedSymbol<String, D, O> {
    fn origin(&self) -> Option<u64> {
        self.origin
    }
}

impl<D: Serialize, O> Serialize for SavedSymbol<LetterName, D, O> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let letter = self.letter.ok_or_else(|| {
            S::Error::custom(
                "cannot write a checkpoint, as the output alphabet's letters cannot be told apart; \
                 derive `PartialEq` for its type, or use an enum without fields",
            )
        })?;
        match self.origin {
            Some(origin) => (letter, &self.value, origin).serialize(serializer),
            None => (letter, &self.value).serialize(serializer),
        }
    }
}

impl<'de, D: Deserialize<'de>, O: Origins> Deserialize<'de> for SavedSymbol<String, D, O> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let (letter, value, origin) = if O::KEPT {
            let (letter, value, origin) = Deserialize::deserialize(source)?;
            (letter, value, Some(origin))
        } else {
            let (letter, value) = Deserialize::deserialize(source)?;
            (letter, value, None)
        };
        Ok(Self {
            letter,
            value,
            origin,
            origins: PhantomData,
        })
    }
}

pub(super) struct SavedByte<O: Origins>(pub O::Byte);

impl<O: Origins> Saved for SavedByte<O> {
    fn origin(&self) -> Option<u64> {
        self.0.parts().1
    }
}

impl<O: Origins> SavedByte<O> {
    pub fn same(&self, other: &Self) -> bool {
        self.0.parts() == other.0.parts()
    }
}

impl<O: Origins> Serialize for SavedByte<O> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.parts() {
            (byte, Some(origin)) => (byte, origin).serialize(serializer),
            (byte, None) => byte.serialize(serializer),
        }
    }
}

impl<'de, O: Origins> Deserialize<'de> for SavedByte<O> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        let (byte, origin) = if O::KEPT {
            Deserialize::deserialize(source)?
        } else {
            (u8::deserialize(source)?, 0)
        };
        Ok(Self(O::Byte::new(byte, origin)))
    }
}
