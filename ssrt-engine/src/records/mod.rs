//! The engine for records of text. It follows the plan that `emit` prints as Rust, on the same runtime.

mod actions;
mod layout;
mod program;
#[cfg(test)]
mod tests;

pub use layout::layout;
pub use program::Program;
