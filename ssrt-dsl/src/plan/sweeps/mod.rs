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

use super::Plan;
use crate::model::{StateId, Transducer};

pub(super) use byte_texts::{text, text_place};
pub(super) use steps_by_byte::Lookup;

pub(super) fn plan(transducer: &Transducer, whole: &Plan, state: StateId) -> Option<Sweep> {
    let here = Lookup::new(transducer, whole, state);
    state_pairs::plan(&here).or_else(|| self_loops::plan(&here))
}
