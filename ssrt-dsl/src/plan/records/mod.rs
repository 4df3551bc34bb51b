//! The plan of a transducer over records of text, which compiled code and the command both follow.
//!
//! ```text
//! Failure => Counting { first = curr; }        Failure else => { emit [first.at]; }
//! ```
//!
//! Here a machine keeps the text of one field, and not the record: a register has a *slot* for each
//! part of it that can still be read. Likewise a group of an expression is found only if it is read.

mod fields;
mod formula;
mod operands;
mod plain_texts;
mod slots;
mod states;
mod steps;

use std::collections::BTreeSet;

pub use fields::{LetterPlan, SchemaPlan, Takes, Wanted};
pub use formula::{Check, Formula};
pub use operands::{Constant, NumberOperand, Slot, SlotTable, Stored, TextOperand};
pub use states::RecordState;
pub use steps::{Operation, Piece, RecordStep, Target, Transform};

use super::{Flow, restated_arms, storage};
use crate::liveness::liveness_along;
use crate::model::{IdVec, Item, Schema, StateId, Transducer, TransducerItem, VariableId};
use steps::Lowering;

#[derive(Debug, Clone)]
pub struct RecordPlan {
    pub schema: SchemaPlan,
    pub slots: SlotTable,
    /// Those that are stored. Operations name them by their places here.
    pub variables: Vec<VariableId>,
    pub states: IdVec<StateId, RecordState>,
}

impl RecordPlan {
    pub fn of(item: &TransducerItem, schema: &Schema, wanted: Wanted) -> Self {
        let (transducer, facts) = (&item.transducer, &item.facts);
        let emitting = always_emitting(transducer);
        let flow = Flow::of(&emitting, facts);
        let moves = restated_arms::restate(&emitting, facts, &flow);
        let live = liveness_along(&emitting, |state, arm| facts[state].arm_fits[arm]);
        let mut lowering = Lowering::new(transducer, storage::unoptimised(transducer, &moves));
        let states = transducer.states.entries().map(|(id, state)| {
            let first = moves.partition_point(|step| step.source < id);
            let own = moves[first..].iter().take_while(|step| step.source == id);
            let (steps, timeouts) = lowering.steps(state, own.collect());
            let end = restated_arms::restate_end(transducer, &flow, id);
            let counters = transducer.extensions.counters.ids();
            RecordState {
                is_reachable: facts[id].reachable,
                steps,
                timeouts,
                after: state
                    .after()
                    .and_then(|after| after.value.decimal())
                    .map(Constant::from),
                end: end
                    .filter(|_| facts[id].reachable)
                    .map(|word| lowering.end(&word)),
                live_slots: BTreeSet::new(),
                live_counters: counters
                    .filter(|&counter| live[id].has_counter(counter))
                    .collect(),
                held: flow.states[id].held().iter().collect(),
            }
        });
        let mut states = states.collect();
        let (mut slots, variables) = lowering.into_tables();
        slots::add_stores(transducer, &mut states, &mut slots);
        Self {
            schema: SchemaPlan::new(transducer, schema, &states, wanted),
            slots,
            variables,
            states,
        }
    }

    /// Whether every state has an `end` that writes nothing.
    pub fn ends_silently(&self) -> bool {
        let mut reachable = self.states.iter().filter(|state| state.is_reachable);
        reachable.all(|state| state.end.as_ref().is_some_and(Vec::is_empty))
    }

    /// Whether a machine that is back in the first state, and holds nothing, needs no memory.
    pub fn forgets_keys(&self) -> bool {
        let first = &self.states[StateId::INITIAL];
        let is_content = |operation: &Operation| matches!(operation, Operation::Move(..));
        first.after.is_none()
            && first
                .end
                .as_ref()
                .is_some_and(|end| end.iter().all(is_content))
    }
}

/// A copy in which a state without an `end` has an empty one, so that no `emit` counts as dead.
fn always_emitting(transducer: &Transducer) -> Transducer {
    let mut copy = transducer.clone();
    if let Some(emitted) = transducer.emitted {
        for state in copy.states.iter_mut() {
            state
                .end
                .get_or_insert_with(|| vec![Item::Variable(emitted)]);
        }
    }
    copy
}
