//! Finds the arm that a state's patterns choose: in linear time, however the input is split.
//!
//! This is complete for every automaton. Generated code has quicker ways for the common cases,
//! and comes here for the rest.

mod failures;
mod found;
mod held;
mod scanner;
mod table;

pub use found::Found;
pub use held::HeldInput;
pub use scanner::{Attempt, Scanner};
pub use table::{Accept, Effect, HERE, Table};
