//! Kernels: loops through several states, or over matches of several bytes, that vectors take whole.
//!
//! A kernel starts and stops in one state, *home*, between two steps. The rules look at what the
//! transducer does and not at how it is written, so a pattern and its hand-made automaton get the same.

mod blocks;
mod fields;
mod quotes;
mod sequences;
mod unfolded;

pub use fields::{Blocks, Field};
pub use quotes::Quotes;
pub use sequences::Sequences;

use super::sweeps::Lookup;
use super::{Action, Plan};
use crate::model::{StateId, Transducer};
use unfolded::Unfolded;

#[derive(Debug, Clone)]
pub enum Kernel {
    Blocks(Blocks),
    Quotes(Quotes),
    Sequences(Sequences),
}

pub(super) fn plan(transducer: &Transducer, whole: &Plan, state: StateId) -> Option<Kernel> {
    let home = Lookup::new(transducer, whole, state);
    let action = home.plan.sweep.as_ref().map(|sweep| &sweep.action);
    if matches!(action, None | Some(Action::Rewrite { .. }))
        && let Some(blocks) = blocks::plan(&home)
    {
        return Some(Kernel::Blocks(blocks));
    }
    let unfolded = Unfolded::new(&home)?;
    let sequences = sequences::plan(&unfolded).map(Kernel::Sequences);
    sequences.or_else(|| quotes::plan(&unfolded).map(Kernel::Quotes))
}
