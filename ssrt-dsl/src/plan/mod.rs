//! Every optimisation decision, as data.

mod flow;
mod variable_set;

pub use flow::{Flow, StateFlow};
pub use variable_set::VariableSet;
