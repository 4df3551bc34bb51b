//! Sets of bytes, and functions from the byte being read to a byte that is written.

use std::hash::Hash;
use std::ops::{BitAnd, BitOrAssign, Not};

use crate::exact::{IndexMap, IndexSet};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: Self = Self([u64::MAX; 4]);

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == [0; 4]
    }

    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn first(self) -> Option<u8> {
        let index = self.0.iter().position(|&word| word != 0)?;
        Some(index as u8 * 64 + self.0[index].trailing_zeros() as u8)
    }

    pub fn iter(mut self) -> impl Iterator<Item = u8> + Clone {
        std::iter::from_fn(move || {
            let byte = self.first()?;
            self.0[usize::from(byte / 64)] ^= 1 << (byte % 64);
            Some(byte)
        })
    }

    /// The bytes that both have, unless there are none.
    pub fn meet(self, other: Self) -> Option<Self> {
        Some(self & other).filter(|both| !both.is_empty())
    }

    /// Its bytes, with those that read best in a message first.
    pub fn by_readability(self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self.iter().collect();
        bytes.sort_by_key(|byte| {
            (
                !byte.is_ascii_lowercase(),
                !byte.is_ascii_alphanumeric(),
                !matches!(byte, b' '..=b'~'),
            )
        });
        bytes
    }

    /// The parts in which all bytes have the same key.
    pub fn split<K: Eq + Hash>(self, mut key: impl FnMut(u8) -> K) -> Vec<(K, Self)> {
        let mut parts = IndexMap::<K, Self>::default();
        for byte in self.iter() {
            parts.entry(key(byte)).or_default().insert(byte);
        }
        parts.into_iter().collect()
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}

impl BitAnd for ByteSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] & other.0[i]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 = std::array::from_fn(|i| self.0[i] | other.0[i]);
    }
}

impl Not for ByteSet {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// A byte that a step writes or stores.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Byte {
    Constant(u8),
    /// The entry for the byte being read, in this one of the [`Tables`].
    Lookup(u32),
}

impl Byte {
    pub const READ: Self = Self::Lookup(0);
}

pub struct Tables(IndexSet<[u8; 256]>);

impl Default for Tables {
    fn default() -> Self {
        Self(IndexSet::from_iter([std::array::from_fn(|i| i as u8)]))
    }
}

impl Tables {
    pub fn add(&mut self, function: impl Fn(u8) -> u8) -> Byte {
        let table: [u8; 256] = std::array::from_fn(|i| function(i as u8));
        if table.iter().all(|&byte| byte == table[0]) {
            return Byte::Constant(table[0]);
        }
        Byte::Lookup(self.0.insert_full(table).0 as u32)
    }

    pub fn value(&self, byte: Byte, read: u8) -> u8 {
        match byte {
            Byte::Constant(value) => value,
            Byte::Lookup(table) => self.0[table as usize][usize::from(read)],
        }
    }

    /// What `outer` is when the byte that it reads is `inner`.
    pub fn chain(&mut self, inner: Byte, outer: Byte) -> Byte {
        match (inner, outer) {
            (Byte::READ, other) | (other, Byte::READ) | (_, other @ Byte::Constant(_)) => other,
            (Byte::Constant(value), _) => Byte::Constant(self.value(outer, value)),
            (Byte::Lookup(inner), Byte::Lookup(outer)) => {
                let [inner, outer] = [inner, outer].map(|table| self.0[table as usize]);
                self.add(|read| outer[usize::from(inner[usize::from(read)])])
            }
        }
    }

    /// Those of the bytes `read` that make `byte` one of the `wanted`, unless there are none.
    pub fn giving(&self, byte: Byte, wanted: ByteSet, read: ByteSet) -> Option<ByteSet> {
        match byte {
            Byte::READ => read.meet(wanted),
            Byte::Constant(value) => wanted.contains(value).then_some(read),
            Byte::Lookup(_) => {
                let gives = |&read: &u8| wanted.contains(self.value(byte, read));
                read.meet(read.iter().filter(gives).collect())
            }
        }
    }
}
