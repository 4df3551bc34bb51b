//! Transducers over bytes.

mod calls;
#[doc(hidden)]
mod cell;
#[doc(hidden)]
mod chunk;
#[doc(hidden)]
mod dense_table;
#[doc(hidden)]
mod digits;
mod machine;
#[cfg(feature = "std")]
mod pipe;
mod span;
#[doc(hidden)]
mod state_table;
mod transducer;

pub use calls::{call_at_end, call_on_text};
pub use cell::ByteCell;
pub use chunk::Chunk;
pub use dense_table::DenseTable;
pub use digits::Digits;
pub use machine::{ByteMachine, feed_portably, run_portably};
pub use span::Span;
pub use state_table::StateTable;
pub use transducer::{ByteTransducer, Written};
