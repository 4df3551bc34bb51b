//! Seeded random transducers with fields, order, counters, keys and timers, and inputs for them.
//!
//! The tests of several crates include this file with `#[path]`. It needs `fastrand`, and
//! `ssrt-dsl` with the feature `interpret`. Each source has an alphabet `E` with the letters `A`,
//! `B` and `C`, and a transducer `T` that passes the checks, perhaps with warnings.

#![allow(dead_code, reason = "each test takes only a part")]

#[path = "random_records/rows.rs"]
mod rows;
#[path = "random_records/sources.rs"]
mod sources;

#[allow(unused_imports, reason = "each test takes only a part")]
pub use {
    rows::{Form, Row, Sample, records, rows, text},
    sources::source,
};
