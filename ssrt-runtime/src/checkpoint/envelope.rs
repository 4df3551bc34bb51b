//! What surrounds a checkpoint's content. Each field is checked as it is read,
//! so content in an unknown layout is never looked at.

use alloc::string::String;
use core::fmt;
use core::marker::PhantomData;

use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::additions::Version;
use crate::Origins;
use crate::shape::Shape;

const FIELDS: &[&str] = &["version", "kind", "transducer", "origins", "saved"];

/// In the order of [`FIELDS`].
#[derive(Clone, Copy, Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Field {
    Version,
    Kind,
    Transducer,
    Origins,
    Saved,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Machine,
    #[cfg(feature = "keyed")]
    Runner,
    #[cfg(feature = "keyed")]
    Timed,
    #[cfg(feature = "keyed")]
    Keyed,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Machine => "machine",
            #[cfg(feature = "keyed")]
            Self::Runner => "runner",
            #[cfg(feature = "keyed")]
            Self::Timed => "timed machine",
            #[cfg(feature = "keyed")]
            Self::Keyed => "keyed machine",
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Identity<N> {
    /// For messages alone: a transducer may be renamed.
    name: N,
    fingerprint: N,
}

/// What is `saved`, in the layout of the latest version.
pub(super) trait Content<'de>: Deserialize<'de> {
    /// The layout of version 1. Where fields have no names, a missing one would go unnoticed.
    type First: Deserialize<'de>;

    fn from_first(first: Self::First) -> Self;
}

pub(super) struct Header {
    /// The earliest version that can hold this transducer's machines.
    pub version: Version,
    kind: Kind,
    transducer: Identity<&'static str>,
    origins: bool,
}

impl Header {
    pub fn of<T: Shape, O: Origins>(kind: Kind) -> Self {
        let transducer = Identity {
            name: T::NAME,
            fingerprint: T::MODEL.fingerprint,
        };
        Self {
            version: if T::MODEL.is_extended {
                Version::Second
            } else {
                Version::First
            },
            kind,
            transducer,
            origins: O::KEPT,
        }
    }

    pub fn write<S: Serializer>(&self, saved: &impl Serialize, to: S) -> Result<S::Ok, S::Error> {
        let mut fields = to.serialize_struct("Checkpoint", FIELDS.len())?;
        fields.serialize_field("version", &(self.version as u32))?;
        fields.serialize_field("kind", self.kind.name())?;
        fields.serialize_field("transducer", &self.transducer)?;
        fields.serialize_field("origins", &self.origins)?;
        fields.serialize_field("saved", saved)?;
        fields.end()
    }

    pub fn read<'de, B: Content<'de>, S: Deserializer<'de>>(
        self,
        source: S,
    ) -> Result<(Version, B), S::Error> {
        source.deserialize_struct("Checkpoint", FIELDS, Reader(self, PhantomData))
    }

    fn check_kind<E: Error>(&self, found: &str) -> Result<(), E> {
        let wanted = self.kind.name();
        if found == wanted {
            return Ok(());
        }
        Err(E::custom(format_args!(
            "this checkpoint is of a {}, but it is being read as a {wanted}",
            found.escape_debug()
        )))
    }

    fn check_transducer<E: Error>(&self, found: &Identity<String>) -> Result<(), E> {
        let Identity { name, fingerprint } = self.transducer;
        if found.fingerprint == fingerprint {
            return Ok(());
        }
        let (other, its) = (found.name.escape_debug(), found.fingerprint.escape_debug());
        Err(E::custom(format_args!(
            "this checkpoint is of another transducer: `{other}` with the fingerprint {its}, \
             not `{name}` with {fingerprint}"
        )))
    }

    /// Another transducer is the likelier cause of too early a version, so this is checked later.
    fn check_capacity<E: Error>(&self, found: Version) -> Result<(), E> {
        if found >= self.version {
            return Ok(());
        }
        Err(E::custom(format_args!(
            "this checkpoint has format version {}, but those of `{}` have version {}",
            found as u32, self.transducer.name, self.version as u32
        )))
    }

    fn check_origins<E: Error>(&self, found: bool) -> Result<(), E> {
        match (found, self.origins) {
            (true, false) => Err(E::custom(
                "this checkpoint has origins; read it into a type with `WithOrigins`",
            )),
            (false, true) => Err(E::custom(
                "this checkpoint has no origins; read it into a type without `WithOrigins`",
            )),
            _ => Ok(()),
        }
    }
}

fn check_version<E: Error>(found: u32) -> Result<Version, E> {
    match found {
        1 => Ok(Version::First),
        2 => Ok(Version::Second),
        _ => Err(E::custom(format_args!(
            "this checkpoint has format version {found}, but this release of ssrt reads versions 1 and 2"
        ))),
    }
}

struct Reader<B>(Header, PhantomData<B>);

impl<'de, B: Content<'de>> Visitor<'de> for Reader<B> {
    type Value = (Version, B);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an ssrt checkpoint")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        fn next<'de, V: Deserialize<'de>, A: SeqAccess<'de>>(
            fields: &mut A,
            field: Field,
        ) -> Result<V, A::Error> {
            let missing = || A::Error::missing_field(FIELDS[field as usize]);
            fields.next_element()?.ok_or_else(missing)
        }
        let (header, fields) = (self.0, &mut fields);
        let version = check_version(next(fields, Field::Version)?)?;
        header.check_kind(&next::<String, _>(fields, Field::Kind)?)?;
        header.check_transducer(&next(fields, Field::Transducer)?)?;
        header.check_origins(next(fields, Field::Origins)?)?;
        header.check_capacity(version)?;
        let saved = match version {
            Version::First => B::from_first(next(fields, Field::Saved)?),
            Version::Second => next(fields, Field::Saved)?,
        };
        Ok((version, saved))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let (header, mut seen, mut saved) = (self.0, [false; FIELDS.len()], None);
        // It may come last, and named fields can be read without it.
        let mut version = Version::First;
        while let Some(field) = fields.next_key::<Field>()? {
            if core::mem::replace(&mut seen[field as usize], true) {
                return Err(A::Error::duplicate_field(FIELDS[field as usize]));
            }
            match field {
                Field::Version => version = check_version(fields.next_value()?)?,
                Field::Kind => header.check_kind(&fields.next_value::<String>()?)?,
                Field::Transducer => header.check_transducer(&fields.next_value()?)?,
                Field::Origins => header.check_origins(fields.next_value()?)?,
                Field::Saved => saved = Some(fields.next_value()?),
            }
        }
        match (seen.iter().position(|seen| !seen), saved) {
            (None, Some(saved)) => header.check_capacity(version).map(|()| (version, saved)),
            (missing, _) => Err(A::Error::missing_field(
                FIELDS[missing.unwrap_or(Field::Saved as usize)],
            )),
        }
    }
}
