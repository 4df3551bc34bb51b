//! Seeded random transducers with fields, order, counters, keys and timers, and inputs for them.
//!
//! Each source has an alphabet `E` with the letters `A`, `B` and `C`, and a transducer `T` that
//! passes the checks, perhaps with warnings.

mod rows;
mod sources;

pub use rows::{Form, Row, Sample, records, rows, text};
pub use sources::{source, source_without_branches};
