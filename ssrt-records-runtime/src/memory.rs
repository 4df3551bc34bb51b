//! What one machine holds between its steps.
//!
//! A register is not kept as a record. Each part of it that can still be read has a *slot*.

use std::borrow::Borrow;

use ssrt_runtime::__private::Rope;

use crate::value::Number;

/// A text that may be absent. A short one needs no allocation, and a long one's is used again.
///
/// By default, short is as much as fits beside a tag and a length in the room that a long one needs.
#[derive(Clone)]
pub enum Text<const SHORT: usize = 30> {
    /// A length past the bytes stands for an absent text.
    Short(u8, [u8; SHORT]),
    Long(Vec<u8>),
}

impl<const SHORT: usize> Default for Text<SHORT> {
    fn default() -> Self {
        Self::ABSENT
    }
}

impl<const SHORT: usize> Text<SHORT> {
    pub const ABSENT: Self = Self::Short(u8::MAX, [0; SHORT]);

    /// Whether it needs an allocation.
    #[inline(always)]
    pub fn is_long(text: &[u8]) -> bool {
        text.len() > SHORT
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&[u8]> {
        match self {
            Self::Short(length, bytes) => bytes.get(..usize::from(*length)),
            Self::Long(bytes) => Some(bytes),
        }
    }

    #[inline]
    pub fn set(&mut self, text: Option<&[u8]>) {
        match (&mut *self, text) {
            (_, None) => *self = Self::ABSENT,
            (Self::Long(bytes), Some(text)) => text.clone_into(bytes),
            (_, Some(text)) if Self::is_long(text) => *self = Self::Long(text.to_vec()),
            (Self::Short(length, bytes), Some(text)) => {
                *length = text.len() as u8;
                copy_short(&mut bytes[..text.len()], text);
            }
        }
    }

    #[inline]
    pub fn copy(slots: &mut [Self], from: usize, to: usize) {
        if let Ok([from, to]) = slots.get_disjoint_mut([from, to]) {
            to.set(from.get());
        }
    }
}

impl<const SHORT: usize> Borrow<[u8]> for Text<SHORT> {
    #[inline(always)]
    fn borrow(&self) -> &[u8] {
        self.get().unwrap_or_default()
    }
}

/// Two moves that overlap are quicker than a call of `memcpy`. The lengths are equal.
#[inline(always)]
fn copy_short(to: &mut [u8], from: &[u8]) {
    #[inline(always)]
    fn edges<const N: usize>(to: &mut [u8], from: &[u8]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..][..N].copy_from_slice(&from[last..]);
    }
    match from.len() {
        1 => to[0] = from[0],
        2..4 => edges::<2>(to, from),
        4..8 => edges::<4>(to, from),
        8..16 => edges::<8>(to, from),
        16..=32 => edges::<16>(to, from),
        _ => to.copy_from_slice(from),
    }
}

pub struct Memory<'a, C> {
    pub texts: &'a mut [Text],
    pub numbers: &'a mut [Option<Number>],
    pub counters: &'a mut [u64],
    pub variables: &'a mut [Rope<C>],
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn move_to_back<C>(variables: &mut [Rope<C>], from: usize, to: usize) {
    let [from, to] = variables.get_disjoint_mut([from, to]).expect(COPYLESS);
    match to.is_empty() {
        true if from.back().len() == from.len() => std::mem::swap(to.back(), from.back()),
        true => std::mem::swap(to, from),
        false => to.join_back(from),
    }
}

#[inline]
pub fn move_to_front<C>(variables: &mut [Rope<C>], from: usize, to: usize) {
    let [from, to] = variables.get_disjoint_mut([from, to]).expect(COPYLESS);
    to.join_front(from);
}

const COPYLESS: &str = "no variable is joined to itself";

/// The owner of a machine's [`Memory`].
pub trait Store<C> {
    fn memory(&mut self) -> Memory<'_, C>;

    fn variables(&self) -> &[Rope<C>];

    /// How many bytes the variables hold.
    fn held(&self) -> usize {
        self.variables().iter().map(Rope::len).sum()
    }
}

/// The store of compiled code, which knows how many it has of each.
pub struct Arrays<
    C,
    const TEXTS: usize,
    const NUMBERS: usize,
    const COUNTERS: usize,
    const VARIABLES: usize,
> {
    texts: [Text; TEXTS],
    numbers: [Option<Number>; NUMBERS],
    counters: [u64; COUNTERS],
    variables: [Rope<C>; VARIABLES],
}

impl<C, const T: usize, const N: usize, const K: usize, const V: usize> Default
    for Arrays<C, T, N, K, V>
{
    #[inline]
    fn default() -> Self {
        Self {
            texts: [Text::ABSENT; T],
            numbers: [None; N],
            counters: [0; K],
            variables: std::array::from_fn(|_| Rope::default()),
        }
    }
}

impl<C, const T: usize, const N: usize, const K: usize, const V: usize> Store<C>
    for Arrays<C, T, N, K, V>
{
    fn variables(&self) -> &[Rope<C>] {
        &self.variables
    }

    #[inline(always)]
    fn memory(&mut self) -> Memory<'_, C> {
        Memory {
            texts: &mut self.texts,
            numbers: &mut self.numbers,
            counters: &mut self.counters,
            variables: &mut self.variables,
        }
    }
}

#[test]
fn a_text_of_any_length_is_kept_whole() {
    let (bytes, mut text) = (Vec::from_iter(1..=60), Text::<46>::ABSENT);
    for length in 0..bytes.len() {
        let wanted = &bytes[bytes.len() - length..];
        text.set(Some(wanted));
        assert_eq!(text.get(), Some(wanted));
    }
}
