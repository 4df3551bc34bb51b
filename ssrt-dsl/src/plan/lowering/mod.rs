//! Turns arms into steps: operations on storage, in an order that a `match` can try.

mod arm_order;
mod operations;

pub use arm_order::Step;
pub use operations::{Op, Part, Place, Side, Source};

pub(super) use arm_order::{order, outcomes, tests_counters};
pub(super) use operations::{Words, lower};
