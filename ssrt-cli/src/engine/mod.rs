//! The streaming engines behind `ssrt run`. They take linear time, hand over settled output at
//! once, and store only what may still reach the output.

pub mod bytes;
pub mod records;
#[cfg(test)]
mod testing;
pub mod words;

use ssrt_dsl::model::{CounterId, IdVec, RegisterId, StateId};

use crate::error::Result;

/// Where settled output goes.
pub trait Sink<C> {
    fn write(&mut self, cells: &[C]) -> Result<()>;
}

/// What tells why a machine with values `V` has rejected its input.
pub struct Standing<'a, V> {
    pub state: StateId,
    pub registers: &'a IdVec<RegisterId, Option<V>>,
    pub counters: &'a IdVec<CounterId, u64>,
    /// Whether it has taken no step.
    pub is_new: bool,
}
