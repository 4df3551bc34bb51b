//! Vector tests for sets of bytes.

use crate::model::{LetterId, LetterSet, RegisterId};

/// A test of each byte in a block. The runtime has a type of the same name for each kind.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Class {
    Never,
    Byte(u8),
    Within(u8, u8),
    /// ASCII bytes that differ in their low four bits: one shuffle.
    Nibbles(Vec<u8>),
    /// Any bytes: three shuffles.
    Bitmap(Vec<u8>),
    Held(RegisterId),
    Repeated,
    After(Box<Class>),
    /// The class holds this many bytes further on.
    Ahead(usize, Box<Class>),
    /// One of up to eight groups of texts may start here.
    Buckets(Vec<Bucket>),
    /// One of these texts may start here, as far as the bits of the mask tell.
    Hashed {
        mask: [u8; 8],
        texts: Vec<[u8; 8]>,
    },
    /// The second class. The first is cheaper and holds wherever that does, so long gaps use it.
    Gated(Box<Class>, Box<Class>),
    Not(Box<Class>),
    Or(Box<Class>, Box<Class>),
    And(Box<Class>, Box<Class>),
}

/// The groups that allow each value of the low and of the high four bits, at one offset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bucket {
    pub offset: usize,
    pub low: [u8; 16],
    pub high: [u8; 16],
}

pub(super) fn byte_set(member: impl Fn(u8) -> bool) -> LetterSet {
    (0..=u8::MAX)
        .filter(|&byte| member(byte))
        .map(|byte| LetterId(byte.into()))
        .collect()
}

impl Class {
    /// The cheapest test for a set.
    pub fn of(set: &LetterSet) -> Self {
        let direct = Self::listing(set);
        let inverse = Self::listing(&LetterSet::all(256).difference(set)).inverse();
        if direct.cost() <= inverse.cost() {
            direct
        } else {
            inverse
        }
    }

    fn listing(set: &LetterSet) -> Self {
        let bytes: Vec<u8> = set.iter().map(|letter| letter.0 as u8).collect();
        let mut options = Vec::new();
        if set.ranges().len() <= 4 {
            let ranges =
                set.ranges()
                    .map(|range| match (range.start().0 as u8, range.end().0 as u8) {
                        (first, last) if first == last => Self::Byte(first),
                        (first, last) => Self::Within(first, last),
                    });
            options.push(ranges.fold(Self::Never, Self::or));
        }
        let nibbles = bytes
            .iter()
            .fold(0_u16, |seen, byte| seen | 1 << (byte % 16));
        if bytes.is_ascii() && nibbles.count_ones() as usize == bytes.len() {
            options.push(Self::Nibbles(bytes.clone()));
        }
        options.push(Self::Bitmap(bytes));
        options
            .into_iter()
            .min_by_key(Self::cost)
            .unwrap_or(Self::Never)
    }

    /// Roughly, the vector instructions that it takes.
    pub(super) fn cost(&self) -> usize {
        match self {
            Self::Never => 0,
            Self::Byte(_) | Self::Held(_) | Self::Repeated => 1,
            Self::Nibbles(_) => 2,
            Self::Within(..) => 2,
            Self::Bitmap(_) => 9,
            Self::Buckets(offsets) => 2 + 7 * offsets.len(),
            Self::Hashed { .. } => 110,
            Self::Gated(_, inner) => inner.cost(),
            Self::After(inner) | Self::Ahead(_, inner) | Self::Not(inner) => inner.cost() + 1,
            Self::Or(a, b) | Self::And(a, b) => a.cost() + b.cost() + 1,
        }
    }

    pub(super) fn inverse(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub(super) fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Never, only) | (only, Self::Never) => only,
            (a, b) => Self::Or(Box::new(a), Box::new(b)),
        }
    }

    /// Restricts the class to the bytes of a set.
    pub(super) fn among(self, set: &LetterSet) -> Self {
        match set.len() {
            _ if self == Self::Never => self,
            0 => Self::Never,
            256 => self,
            _ => Self::And(Box::new(self), Box::new(Self::of(set))),
        }
    }

    pub(super) fn reads_registers(&self) -> bool {
        match self {
            Self::Held(_) => true,
            Self::After(inner) | Self::Ahead(_, inner) | Self::Not(inner) => {
                inner.reads_registers()
            }
            Self::Or(a, b) | Self::And(a, b) => a.reads_registers() || b.reads_registers(),
            _ => false,
        }
    }
}
