//! Turns arms into steps: operations on storage, in an order that a `match` can try.

mod arm_order;
mod operations;

pub use arm_order::Step;
pub use operations::{Op, Part, Place, Side};

pub(super) use arm_order::{order, outcomes};
pub(super) use operations::{lower, parts};
