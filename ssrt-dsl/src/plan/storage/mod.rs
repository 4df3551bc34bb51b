//! Picks the cheapest storage that each variable's use allows.
//!
//! A symbol is copied only when it moves to a variable that it can never come back from,
//! so it is copied a bounded number of times, and time is linear in the input.

mod cycles;
mod kinds;
mod mark;
mod mirror;
mod span;

pub use kinds::{Storage, VariablePlan};

pub(super) use cycles::host_in;

use super::VariableSet;
use super::restated_arms::Move;
use crate::model::{IdVec, Sides, Transducer, VariableId, Word};
use cycles::{cycles, note_use};
use mark::best_mark;
use mirror::mirrors;
use span::spans;

/// Just buffers and ropes.
pub(super) fn unoptimised(
    transducer: &Transducer,
    moves: &[Move],
) -> IdVec<VariableId, VariablePlan> {
    let mut plans = cycles(transducer, moves);
    for step in moves {
        note_use(&mut plans, step);
    }
    plans
}

pub(super) fn choose(
    transducer: &Transducer,
    moves: &[Move],
    ends: &[Word],
) -> IdVec<VariableId, VariablePlan> {
    let bytes = transducer.sides == Sides::Bytes;
    let mut plans = unoptimised(transducer, moves);
    let ids = plans.ids();
    for plan in plans.iter_mut() {
        let alone = plan.storage == Storage::Buffer && plan.cycle.len() == 1;
        if bytes && alone && plan.grows && plan.prepended {
            plan.storage = Storage::Stack;
        }
    }
    for (mirror, original) in mirrors(&plans, moves, ends) {
        plans[mirror].storage = Storage::Mirror(original);
        plans[original].storage = Storage::Buffer;
    }
    let mirrored = |v| plans.iter().any(|plan| plan.storage == Storage::Mirror(v));
    let free = ids.filter(|&v| plans[v].storage == Storage::Buffer && !mirrored(v));
    let mut free: VariableSet = free.collect();
    if let Some(variable) = best_mark(free, moves, ends) {
        plans[variable].storage = Storage::Mark;
        free.set(variable, false);
    }
    if bytes {
        for variable in spans(free, transducer, &plans, moves).iter() {
            plans[variable].storage = Storage::Span;
        }
    }
    plans
}
