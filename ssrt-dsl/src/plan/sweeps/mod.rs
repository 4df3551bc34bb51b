//! Sweeps: the loops of a byte transducer that are taken a vector at a time.
//!
//! A state's arms are complete without its sweep, so a sweep may stop anywhere.

mod byte_texts;
mod detours;
mod estimates;
mod kinds;
mod repeats;
mod runs;
mod self_loops;
mod state_pairs;
mod steps_by_byte;

pub use kinds::{Action, Context, Reset, Sweep, Translation, Turn};

use super::States;

pub(super) use byte_texts::{text, text_place};
pub(super) use steps_by_byte::Lookup;

/// The sweep of each state that has one.
pub(super) fn plan(states: &States) -> Vec<Option<Sweep>> {
    let each = states.all.iter().map(|state| Lookup::new(states, state.id));
    each.map(|here| state_pairs::plan(&here).or_else(|| self_loops::plan(&here)))
        .collect()
}
