//! The reference interpreter: the language's semantics, literally. The rest is tested against it.

mod configuration;
mod matching;
pub mod records;
mod symbol;

pub use configuration::{Configuration, Content, Rejection, Step, run, run_bytes};
pub use symbol::Symbol;
