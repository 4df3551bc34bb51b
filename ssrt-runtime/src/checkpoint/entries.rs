//! Maps from names, in the order of the file.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::{fmt, iter};

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A map that keeps repeated names, so that they can be refused.
pub(super) struct Entries<N, V>(pub Vec<(N, V)>);

impl<'a, V> Entries<&'static str, &'a V> {
    pub fn set(names: &[&'static str], values: &'a [Option<V>]) -> Self {
        let entries = iter::zip(names, values);
        Self(
            entries
                .filter_map(|(&name, value)| Some((name, value.as_ref()?)))
                .collect(),
        )
    }
}

impl<N: Serialize, V: Serialize> Serialize for Entries<N, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de, N: Deserialize<'de>, V: Deserialize<'de>> Deserialize<'de> for Entries<N, V> {
    fn deserialize<S: Deserializer<'de>>(source: S) -> Result<Self, S::Error> {
        source.deserialize_map(EntriesReader(PhantomData))
    }
}

struct EntriesReader<N, V>(PhantomData<(N, V)>);

impl<'de, N: Deserialize<'de>, V: Deserialize<'de>> Visitor<'de> for EntriesReader<N, V> {
    type Value = Entries<N, V>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from names")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let entries = iter::from_fn(|| map.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Entries)
    }
}
