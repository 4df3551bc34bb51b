//! Byte transducers whose steps are looked up in a table, in place of code for each state.

mod dense;
mod lagging;
mod states;

pub use dense::DenseTable;
pub use states::{Lagging, StateTable, TableAction};

pub(super) use dense::plan as plan_dense;

pub(super) use states::plan as plan_states;
