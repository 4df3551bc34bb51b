//! A whole run: from bytes to records, and from each record to its key's machine.

mod held;
mod key;
mod layout;
mod machines;
mod observer;
mod runner;
mod steps;

pub use layout::{Layout, Slots, StateLayout};
pub use observer::{Cause, Observed, Observer};
pub use runner::Runner;
pub use steps::{ByteSet, Scratch, Sink, Steps, Taken};
