//! The operations that can be done without a branch, whether or not they count.

use crate::model::{Item, LetterId, StateId, Value, VariableId};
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
    Flush(Value),
    Swap(VariableId, VariableId),
    Cut,
}

/// A variable whose content is moved only after the loop, piece by piece.
///
/// ```text
/// Item if curr != key => { out = [run, out]; run = [curr]; }
/// ```
///
/// The loop just appends to `run`, and notes where each piece ends. Nothing else in it may touch
/// either variable, so the delay cannot show.
#[derive(Debug, Clone, Copy)]
pub struct Pieces {
    pub variable: VariableId,
    pub target: (Place, Side),
}

/// What the steps of one loop have in common, which makes more of their operations cheap.
#[derive(Clone, Copy, Default)]
pub(super) enum Arrangement {
    #[default]
    Plain,
    /// This variable lies behind the output and one free slot.
    Gap(VariableId),
    Pieces(Pieces),
    /// Steps swap variables, and always the same two.
    Swaps,
}

impl Arrangement {
    pub fn gap(self) -> Option<VariableId> {
        match self {
            Self::Gap(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn pieces(self) -> Option<Pieces> {
        match self {
            Self::Pieces(pieces) => Some(pieces),
            _ => None,
        }
    }

    /// The arrangements that these steps allow, the simplest first.
    pub fn candidates(plan: &States, steps: &[Simple]) -> Vec<Self> {
        let is_buffer = |&v: &VariableId| plan.variables[v].storage == Storage::Buffer;
        let ops = || steps.iter().flat_map(|step| step.ops);
        let mut swaps = ops().filter(|op| matches!(op, Op::Swap(..)));
        if swaps
            .next()
            .is_some_and(|first| swaps.all(|op| op == first))
        {
            return vec![Self::Swaps];
        }
        let mut all = vec![Self::Plain];
        if plan.mark.is_none() {
            all.extend(plan.variables.ids().filter(is_buffer).map(Self::Gap));
        }
        let pieces = ops().find_map(|op| match *op {
            Op::Put(place, side, Part::Content(variable)) => Some(Pieces {
                variable,
                target: (place, side),
            }),
            _ => None,
        });
        let pieces = pieces.filter(|pieces| {
            is_buffer(&pieces.variable)
                && plan.variables[pieces.variable].cycle.len() == 1
                && ops().all(|op| pieces.allow(plan, op))
        });
        all.extend(pieces.map(Self::Pieces));
        all
    }
}

impl Pieces {
    fn allow(self, plan: &States, op: &Op) -> bool {
        let (own, (target, side)) = (Place::Variable(self.variable), self.target);
        let is_apart = |place| place != own && home(plan, None, place) != home(plan, None, target);
        match *op {
            Op::Put(place, Side::Back, Part::Symbol(_)) if place == own => true,
            Op::Put(_, _, Part::Content(_)) => {
                *op == Op::Put(target, side, Part::Content(self.variable))
            }
            Op::Put(place, ..) => is_apart(place),
            Op::Clear(variable) => is_apart(Place::Variable(variable)),
            Op::Commit => is_apart(Place::Output),
            Op::Swap(..) | Op::Store(_) | Op::Count(..) => false,
        }
    }
}

/// Stands for the allocations that a place may use.
fn home(plan: &States, gap: Option<VariableId>, place: Place) -> Place {
    match place {
        Place::Variable(variable) if ![plan.mark, gap].contains(&Some(variable)) => {
            let first = plan.variables[variable].cycle.iter().next();
            Place::Variable(first.unwrap_or(variable))
        }
        _ => Place::Output,
    }
}

/// A step's operations if all are cheap.
pub(super) fn cheap_ops(
    plan: &States,
    state: StateId,
    step: Simple,
    arrangement: Arrangement,
) -> Option<Vec<CheapOp>> {
    let gap = arrangement.gap();
    let home = |place| home(plan, gap, place);
    let mut gap_is_empty = gap.is_none_or(|gap| !plan.flow[state].held().contains(gap));
    let (mut cheap, mut ops) = (Vec::new(), step.ops.iter().peekable());
    while let Some(op) = ops.next() {
        let (place, kind, letter) = match *op {
            Op::Clear(variable) if plan.variables[variable].storage != Storage::Rope => {
                gap_is_empty |= gap == Some(variable);
                (Place::Variable(variable), Kind::Clear(variable), None)
            }
            Op::Swap(a, b) if matches!(arrangement, Arrangement::Swaps) => {
                (Place::Variable(a), Kind::Swap(a, b), None)
            }
            Op::Put(_, _, Part::Content(variable)) if arrangement.pieces().is_some() => {
                (Place::Variable(variable), Kind::Cut, None)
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
                    (None, _) if home(place) == Place::Output => {
                        Kind::Push(Place::Output, side, value)
                    }
                    _ => Kind::Push(place, side, value),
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
