//! The engine for plain alphabets. It takes constant time a step.

mod machine;
mod parked;

#[cfg(test)]
mod tests;

pub use machine::{Cell, Engine, Machine};
pub use parked::Parked;
