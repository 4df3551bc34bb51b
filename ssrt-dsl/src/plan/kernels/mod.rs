//! Kernels: loops through several states, or over matches of several bytes, that vectors take whole.
//!
//! A kernel starts and stops in one state, *home*, between two steps. The rules look at what the
//! transducer does and not at how it is written, so a pattern and its hand-made automaton get the same.

mod blocks;
mod fields;
mod quotes;
mod sequences;
mod unfolded;

use std::collections::{BTreeMap, BTreeSet};

pub use fields::{Blocks, Field};
pub use quotes::Quotes;
pub use sequences::Sequences;

use super::sweeps::Lookup;
use super::{Action, States};
use crate::model::StateId;
use unfolded::Unfolded;

/// Only so many states are tried as the home of a kernel, which keeps planning linear.
const MOST_HOMES: usize = 16;

#[derive(Debug, Clone)]
pub enum Kernel {
    Blocks(Blocks),
    Quotes(Quotes),
    Sequences(Sequences),
}

/// By their homes.
pub(super) type Kernels = BTreeMap<StateId, Kernel>;

pub(super) fn plan(states: &States) -> Kernels {
    // A loop has a step that leads back, to its own state or to an earlier one.
    let heads = states
        .all
        .iter()
        .flat_map(|state| state.targets().filter(|&to| to <= state.id));
    let homes = heads.collect::<BTreeSet<_>>().into_iter().take(MOST_HOMES);
    homes
        .filter_map(|id| Some((id, at_home(Lookup::new(states, id))?)))
        .collect()
}

fn at_home(home: Lookup) -> Option<Kernel> {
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
