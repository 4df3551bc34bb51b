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

use super::transfers::Transfer;
use crate::control_flow::ControlFlow;
use crate::model::VariableSet;
use crate::model::{IdVec, Sides, Transducer, VariableId, Word};
use cycles::{cycles, note_use};
use mark::best_mark;
use mirror::mirrors;
use span::spans;

/// Just buffers and ropes.
pub(super) fn unoptimised(
    transducer: &Transducer,
    transfers: &[Transfer],
) -> IdVec<VariableId, VariablePlan> {
    let mut plans = cycles(transducer, transfers);
    for transfer in transfers {
        note_use(&mut plans, transfer);
    }
    plans
}

pub(super) fn choose(
    graph: &ControlFlow<'_>,
    transfers: &[Transfer],
    ends: &[Word],
) -> IdVec<VariableId, VariablePlan> {
    let transducer = graph.transducer;
    let bytes = transducer.sides == Sides::Bytes;
    let mut plans = unoptimised(transducer, transfers);
    let ids = plans.ids();
    for plan in plans.iter_mut() {
        let alone = plan.storage == Storage::Buffer && plan.cycle.len() == 1;
        if bytes && alone && plan.grows && plan.prepended {
            plan.storage = Storage::Stack;
        }
    }
    for (mirror, original) in mirrors(&plans, transfers, ends) {
        plans[mirror].storage = Storage::Mirror(original);
        plans[original].storage = Storage::Buffer;
    }
    let mirrored = |v| plans.iter().any(|plan| plan.storage == Storage::Mirror(v));
    let free = ids.filter(|&v| plans[v].storage == Storage::Buffer && !mirrored(v));
    let mut free: VariableSet = free.collect();
    if let Some(variable) = best_mark(free, transfers, ends) {
        plans[variable].storage = Storage::Mark;
        free.set(variable, false);
    }
    if bytes {
        for variable in spans(free, graph, &plans, transfers).iter() {
            plans[variable].storage = Storage::Span;
        }
    }
    plans
}
