//! From files to symbols: the text form, log lines, tables and JSON Lines.

mod options;
pub mod problems;
mod reach;
mod reader;
mod rules;
mod value;

pub use options::RecordOptions;
pub use reader::{At, Reader, Spot};
pub use value::{Record, show_value};
