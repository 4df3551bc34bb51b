//! The reference interpreter: the language's semantics, literally. The rest is tested against it.
//!
//! It runs statements as they were written, and so shares nothing with `lower` or `plan`.
//! One [`Configuration`] serves bytes, alphabets and records; [`records`] adds keys and timers.

mod configuration;
mod fields;
mod matching;
mod record;
pub mod records;
mod statements;
mod symbol;

pub use configuration::{Configuration, Content, Rejection, Step, run, run_bytes};
pub use symbol::Symbol;
