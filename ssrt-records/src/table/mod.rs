//! CSV and TSV: finding the header, and reading the rows below it.

mod cells;
mod columns;
mod header;
mod plain;
mod rows;
mod search;

pub use rows::Table;
pub use search::{Found, Search};
