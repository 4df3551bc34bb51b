//! Vector loops that take several states, or matches of several bytes, at once.
//!
//! Like a sweep, each may stop early. It stops in the state that it started in, between two steps.

mod blocks;
mod quotes;
mod sequences;

pub use blocks::{Blocks, Field};
pub use quotes::Zone;
