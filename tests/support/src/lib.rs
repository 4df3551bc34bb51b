//! Seeded random sources and inputs, for the tests of several crates.

pub mod random_branches;
pub mod random_records;
