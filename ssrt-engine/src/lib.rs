//! The streaming engines behind `ssrt run`. They serve the other ssrt crates, which pin their version.
//!
//! Each takes linear time, hands over settled output at once, and stores only what may still reach
//! the output. None reads a file or writes to a terminal.
#![doc(hidden)]

pub mod alphabets;
pub mod bytes;
pub mod records;
#[cfg(test)]
mod testing;

use ssrt_step::{CounterId, IdVec, RegisterId, StateId};

/// Where settled output goes.
pub trait Sink<C> {
    type Error;

    fn write(&mut self, cells: &[C]) -> Result<(), Self::Error>;
}

/// The parts of a machine with values `V` that explain why it has rejected its input.
pub struct Snapshot<'a, V> {
    pub state: StateId,
    pub registers: &'a IdVec<RegisterId, Option<V>>,
    pub counters: &'a IdVec<CounterId, u64>,
    /// Whether it has taken no step.
    pub is_new: bool,
}
