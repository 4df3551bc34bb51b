//! Compares with a value that has been written, in place of a clone in a register.
//!
//! ```text
//! Item if curr != previous => { previous = curr; emit [curr]; }
//! ```
//!
//! If a register is only ever compared, any equal value serves. So the last symbol of a buffer, the
//! *lender*, stands in for it, and is cloned into the register only if that buffer is about to change.
//! Only `run` does this, as there no output leaves the machine, and nobody sees its registers.

use std::collections::BTreeMap;

use super::lowering::outcomes;
use super::{Op, Part, Place, Side, StatePlan, States, Step, Storage};
use crate::model::{Id, RegisterId, StateId, Transducer, Value, tested};

/// A guard is tried on every outcome of its registers, so it may have only this many.
const MOST_TESTED: usize = 6;

#[derive(Debug, Clone)]
pub struct Lending {
    pub register: RegisterId,
    /// The buffers that may lend.
    pub lenders: Vec<Place>,
    /// By a step's state and arm.
    pub loans: BTreeMap<(StateId, usize), Loan>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Loan {
    /// The step stores `curr`, and leaves it last in this buffer.
    From(Place),
    /// The step finds `curr` equal, and leaves it last in this buffer, which takes over any loan.
    Renewed(Place),
    /// The step stores in the register itself.
    Own,
    /// The step changes these buffers. With each goes the one that then ends as it did, if one does.
    Kept(Vec<(Place, Option<Place>)>),
}

pub(super) fn plan(whole: &States) -> Option<Lending> {
    let transducer = whole.transducer;
    // An `if`, or a test of fields, would read the register behind the lender's back.
    if transducer.first_record_feature().is_some()
        || transducer.bodies().any(|body| body.branches())
    {
        return None;
    }
    let steps = || {
        whole
            .all
            .iter()
            .flat_map(|state| state.steps.iter().map(move |step| (state, step)))
    };
    let saves_a_clone = |register| {
        steps().any(|(_, step)| {
            stored(step, register) == Some(Value::Curr) && holder(whole, step).is_some()
        })
    };
    let mut registers = (0..transducer.registers.len()).map(RegisterId::new);
    let register = registers
        .find(|&register| is_only_compared(transducer, register) && saves_a_clone(register))?;
    let loans = steps().map(|(state, step)| {
        (
            (state.id, step.arm),
            loan(transducer, whole, register, state, step),
        )
    });
    let loans: BTreeMap<_, _> = loans.collect();
    let mut lenders: Vec<_> = loans
        .values()
        .flat_map(|loan| match loan {
            Loan::From(place) | Loan::Renewed(place) => vec![*place],
            Loan::Own => Vec::new(),
            Loan::Kept(changed) => changed.iter().filter_map(|change| change.1).collect(),
        })
        .collect();
    lenders.sort();
    lenders.dedup();
    Some(Lending {
        register,
        lenders,
        loans,
    })
}

fn is_only_compared(transducer: &Transducer, register: RegisterId) -> bool {
    let held = Value::Register(register);
    let arms = || transducer.states.iter().flat_map(|state| &state.arms);
    let mut updates = transducer.bodies().flat_map(|body| body.effects());
    tested(arms()).contains(register)
        && transducer.items().all(|item| item.value() != Some(held))
        && updates.all(|update| update.registers.values().all(|&value| value != held))
}

fn stored(step: &Step, register: RegisterId) -> Option<Value> {
    step.ops().find_map(|op| match op {
        Op::Store(stores) => stores
            .iter()
            .find(|store| store.0 == register)
            .map(|store| store.1),
        _ => None,
    })
}

/// The allocation that a place is in, if that is a single buffer.
fn buffer(whole: &States, place: Place) -> Option<Place> {
    match place {
        Place::Variable(variable) => match whole.variables[variable].storage {
            Storage::Mark => Some(Place::Output),
            Storage::Buffer => Some(place),
            _ => None,
        },
        Place::Output => Some(place),
    }
}

/// The buffers whose last symbol an operation may change.
fn changed(whole: &States, op: &Op) -> Vec<Place> {
    let places = match *op {
        Op::Commit | Op::Store(_) | Op::Count(..) => Vec::new(),
        Op::Clear(variable) => vec![Place::Variable(variable)],
        Op::Swap(a, b) => vec![Place::Variable(a), Place::Variable(b)],
        Op::Put(place, _, Part::Content(source)) => vec![place, Place::Variable(source)],
        Op::Put(place, ..) => vec![place],
    };
    places
        .into_iter()
        .filter_map(|place| buffer(whole, place))
        .collect()
}

/// The buffers that the step appends to last, each with what it appends.
fn last_appended<'a>(
    whole: &'a States,
    step: &'a Step,
) -> impl Iterator<Item = (usize, Place, &'a Part)> {
    step.ops().enumerate().filter_map(|(index, op)| {
        let Op::Put(place, Side::Back, part) = op else {
            return None;
        };
        let (place, mut later) = (
            buffer(whole, *place)?,
            step.body.entry.effect[index + 1..].iter(),
        );
        later
            .all(|op| !changed(whole, op).contains(&place))
            .then_some((index, place, part))
    })
}

/// A buffer that ends in the value of `curr` after the step.
fn holder(whole: &States, step: &Step) -> Option<Place> {
    let is_curr =
        |part: &Part| matches!(part, Part::Symbol(item) if item.value() == Some(Value::Curr));
    last_appended(whole, step)
        .find(|last| is_curr(last.2))
        .map(|last| last.1)
}

fn loan(
    transducer: &Transducer,
    whole: &States,
    register: RegisterId,
    state: &StatePlan,
    step: &Step,
) -> Loan {
    let guard = &transducer.states[state.id].arms[step.arm].guard;
    let finds_equal = guard.counter_tests().is_empty()
        && guard.registers().iter().count() <= MOST_TESTED
        && outcomes(guard.registers()).all(|equal| equal.contains(register) || !guard.holds(equal));
    match (stored(step, register), holder(whole, step)) {
        (Some(Value::Curr), Some(place)) => Loan::From(place),
        (None, Some(place)) if finds_equal => Loan::Renewed(place),
        (Some(_), _) => Loan::Own,
        (None, _) => {
            let mut places: Vec<_> = step.ops().flat_map(|op| changed(whole, op)).collect();
            places.sort();
            places.dedup();
            let heir = |place| {
                let moved = |&(index, _, part): &(usize, Place, &Part)| {
                    matches!(*part, Part::Content(source) if Place::Variable(source) == place)
                        && step.body.entry.effect[..index]
                            .iter()
                            .all(|op| !changed(whole, op).contains(&place))
                };
                last_appended(whole, step).find(moved).map(|last| last.1)
            };
            Loan::Kept(
                places
                    .into_iter()
                    .map(|place| (place, heir(place)))
                    .collect(),
            )
        }
    }
}
