//! The operations that can be done without a branch, whether or not they count.

use crate::model::{Item, LetterId, Value, VariableId};
use crate::plan::{Op, Part, Place, Side, Simple, States, Storage};

#[derive(Clone, Copy)]
pub(super) struct CheapOp {
    /// The allocation that it works on: only operations on the same one have an order.
    pub place: Place,
    pub kind: Kind,
    /// What a symbol is written with; `None` for a bare `curr`.
    pub letter: Option<LetterId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Clear(VariableId),
    Commit,
    Push(Place, Side, Value),

    Swap(VariableId, VariableId),
}

/// Stands for the allocations that a place may use.
fn home(plan: &States, place: Place) -> Place {
    match place {
        Place::Variable(variable) if plan.mark != Some(variable) => {
            let first = plan.variables[variable].cycle.iter().next();
            Place::Variable(first.unwrap_or(variable))
        }
        _ => Place::Output,
    }
}

/// A step's operations, if all are cheap. A swap counts as cheap here, but is so only if every step has it.
pub(super) fn cheap_ops(plan: &States, step: Simple) -> Option<Vec<CheapOp>> {
    let cheap = |op: &Op| {
        let (place, kind, letter) = match *op {
            Op::Clear(variable) if plan.variables[variable].storage != Storage::Rope => {
                (Place::Variable(variable), Kind::Clear(variable), None)
            }
            Op::Swap(a, b) => (Place::Variable(a), Kind::Swap(a, b), None),
            Op::Commit => (Place::Output, Kind::Commit, None),
            Op::Put(place, side, Part::Symbol(item)) => {
                let place = match (home(plan, place), side) {
                    (Place::Output, Side::Front) => return None,
                    (Place::Output, Side::Back) => Place::Output,
                    (Place::Variable(_), _) => place,
                };
                let letter = match item {
                    Item::Symbol(letter, _) => Some(letter),
                    _ => None,
                };
                (place, Kind::Push(place, side, item.value()?), letter)
            }
            _ => return None,
        };
        Some(CheapOp {
            place: home(plan, place),
            kind,
            letter,
        })
    };
    step.ops.iter().map(cheap).collect()
}
