//! Sources and inputs, most of them seeded and random, for the tests of several crates.

pub mod learnable;
pub mod mutants;
pub mod random_branches;
pub mod random_patterns;
pub mod random_records;
