//! Turns arms into steps: operations on storage, in an order that a `match` can try.

mod arm_order;
mod operations;
mod step;

pub use operations::{Op, Part, Source, Stores, reads_last_byte};
pub use step::{Body, End, Simple, Step};
pub(super) use step::{Lowering, weight};

pub(super) use arm_order::{order, outcomes, tests_counters};
pub(super) use operations::{Words, lower};
