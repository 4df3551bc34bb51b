//! What a run reads and writes.

use crate::model::LetterId;

/// What an output holds at one position, besides the origin.
pub trait Symbol: Clone {
    type Value: Clone + Eq;

    fn new(letter: LetterId, value: Self::Value) -> Self;
    fn constant(byte: u8) -> Self;

    /// For computed bytes and calls, which only a run on real bytes can have.
    fn byte_of(_: &Self::Value) -> u8 {
        unreachable!("these values are not bytes")
    }

    fn value_of(_: u8) -> Self::Value {
        unreachable!("these values are not bytes")
    }
}

impl<D: Clone + Eq> Symbol for (LetterId, D) {
    type Value = D;

    fn new(letter: LetterId, value: D) -> Self {
        (letter, value)
    }

    fn constant(_: u8) -> Self {
        unreachable!("only byte transducers write constants")
    }
}

impl Symbol for u8 {
    type Value = u8;

    fn new(_: LetterId, value: u8) -> Self {
        value
    }

    fn constant(byte: u8) -> Self {
        byte
    }

    fn byte_of(value: &u8) -> u8 {
        *value
    }

    fn value_of(byte: u8) -> u8 {
        byte
    }
}
