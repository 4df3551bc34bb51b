//! Transducers over bytes.

#[doc(hidden)]
mod cell;
#[doc(hidden)]
mod chunk;
mod machine;
#[cfg(feature = "std")]
mod pipe;
mod span;
mod transducer;

pub use cell::ByteCell;
pub use chunk::Chunk;
pub use machine::{ByteMachine, feed_portably};
pub use span::Span;
pub use transducer::{ByteTransducer, Written};
