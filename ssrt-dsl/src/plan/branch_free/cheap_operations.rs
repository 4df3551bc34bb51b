//! The operations that can be done without a branch, whether or not they count.

use crate::model::{Item, LetterId, StateId, Value, VariableId};
use crate::plan::{Op, Part, Place, Plan, Side, Step, Storage};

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
    Flush(Value),
}

/// A step's operations if all are cheap, with `gap` behind the output and one free slot.
pub(super) fn cheap_ops(
    plan: &Plan,
    state: StateId,
    step: &Step,
    gap: Option<VariableId>,
) -> Option<Vec<CheapOp>> {
    let home = |place| match place {
        Place::Variable(variable) if [plan.mark, gap].contains(&Some(variable)) => Place::Output,
        other => other,
    };
    let mut gap_is_empty = gap.is_none_or(|gap| !plan.flow.states[state].held().contains(gap));
    let (mut cheap, mut ops) = (Vec::new(), step.ops.iter().peekable());
    while let Some(op) = ops.next() {
        let (place, kind, letter) = match *op {
            Op::Clear(variable) if plan.variables[variable].storage != Storage::Rope => {
                gap_is_empty |= gap == Some(variable);
                (Place::Variable(variable), Kind::Clear(variable), None)
            }
            Op::Commit => (Place::Output, Kind::Commit, None),
            Op::Put(place, side, Part::Symbol(item)) => {
                let value = item.value()?;
                let kind = match (gap, place) {
                    (Some(gap), Place::Output) => {
                        let flush = Op::Put(Place::Output, Side::Back, Part::Content(gap));
                        gap_is_empty |= ops.next_if_eq(&&flush).is_some();
                        gap_is_empty.then_some(Kind::Flush(value))?
                    }
                    _ if side == Side::Front && home(place) == Place::Output => return None,
                    _ => Kind::Push(if gap.is_some() { place } else { home(place) }, side, value),
                };
                let letter = if let Item::Symbol(letter, _) = item {
                    Some(letter)
                } else {
                    None
                };
                (place, kind, letter)
            }
            _ => return None,
        };
        cheap.push(CheapOp {
            place: home(place),
            kind,
            letter,
        });
    }
    Some(cheap)
}
