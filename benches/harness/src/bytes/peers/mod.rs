//! Hand-written safe Rust for each byte job. Each returns a fresh `Vec`, as `run` does.

pub mod columns;
pub mod filters;
pub mod formats;
pub mod lines;
pub mod spans;
mod table;
