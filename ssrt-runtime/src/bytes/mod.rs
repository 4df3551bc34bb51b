//! Transducers over bytes.

mod calls;
#[doc(hidden)]
mod dense_table;
#[doc(hidden)]
mod digits;
mod machine;
#[cfg(feature = "std")]
mod pipe;
#[doc(hidden)]
mod state_table;
mod transducer;

pub use calls::{call_at_end, call_on_text};
pub use dense_table::DenseTable;
pub use digits::Digits;
pub use machine::{ByteMachine, feed_portably, run_portably};
pub use state_table::StateTable;
pub use transducer::{ByteTransducer, Written};
