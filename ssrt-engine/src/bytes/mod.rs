//! The engine for bytes. It follows the plan that `emit` prints as Rust, on the same runtime:
//! in each state the sweep, then the patterns' table, then the steps that take one byte.

mod classes;
mod growth;
mod interpreter;
mod machine;
mod program;
mod steps;
mod store;
mod sweep;
mod tables;
#[cfg(test)]
mod tests;
mod transitions;

pub use interpreter::TextCalls;
pub use machine::{Fed, Machine};
pub use tables::rewrites;
