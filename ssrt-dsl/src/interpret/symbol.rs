//! What a run reads and writes.

use super::record::{Piece, Record};
use crate::model::LetterId;

/// What an output holds at one position, besides the origin.
pub trait Symbol: Clone {
    type Value: Clone + Eq;

    fn new(letter: LetterId, value: Self::Value) -> Self;
    fn constant(byte: u8) -> Self;

    /// What `curr == register` asks.
    fn are_equal(one: &Self::Value, other: &Self::Value) -> bool {
        one == other
    }

    /// For fields and order, which only a run on records can have.
    fn record_of(_: &Self::Value) -> &Record {
        unreachable!("these values are not records")
    }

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

impl Symbol for Piece {
    type Value = Record;

    fn new(letter: LetterId, record: Record) -> Self {
        Self::Symbol(letter, record.origin)
    }

    fn constant(byte: u8) -> Self {
        Self::Byte(byte)
    }

    fn are_equal(one: &Record, other: &Record) -> bool {
        let wholes = one.whole.as_ref().zip(other.whole.as_ref());
        wholes.is_some_and(|(one, other)| one.exact == other.exact)
    }

    fn record_of(record: &Record) -> &Record {
        record
    }
}
