//! What the short names of the outermost objects have meant, as the same few come in every record.

use super::paths::Fit;
use crate::scan::edges;

const BITS: u32 = 7;

/// What a member of some name is to the fields.
#[derive(Clone, Copy)]
pub enum Meaning {
    Nothing,
    /// It is this field, and leads to no other.
    Field(usize, Fit),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Name(u64, u64, usize);

/// A name takes the place of any other with its hash.
pub struct Memo(Box<[Option<(Name, Meaning)>; 1 << BITS]>);

impl Name {
    #[inline(always)]
    pub fn of(text: &str) -> Option<Self> {
        edges(text.as_bytes()).map(|(first, last)| Self(first, last, text.len()))
    }

    #[inline(always)]
    fn place(self) -> usize {
        let mixed = (self.0 ^ self.1.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> (u64::BITS - BITS)) as usize
    }
}

impl Memo {
    pub fn new() -> Self {
        Self(Box::new([None; 1 << BITS]))
    }

    #[inline(always)]
    pub fn get(&self, name: Name) -> Option<Meaning> {
        let (known, meaning) = self.0[name.place()].as_ref()?;
        (*known == name).then_some(*meaning)
    }

    pub fn set(&mut self, name: Name, meaning: Meaning) {
        self.0[name.place()] = Some((name, meaning));
    }
}
