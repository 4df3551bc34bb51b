//! Vector loops that take several states, or matches of several bytes, at once.
//!
//! Like a sweep, each may stop early. It stops in the state that it started in, between two steps.

mod quotes;
mod sequences;

pub use quotes::Zone;
