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

pub use fields::{LetterPlan, SchemaPlan, Takes, Wanted};
pub use formula::{Check, Formula};
pub use operands::{Slot, SlotTable, Stored};
pub use ssrt_step::{Amount, Constant, NumberOperand, Test, TextOperand};
pub use states::RecordState;
pub use steps::{Body, Op, Piece, RecordStep, SlotStore, Transform};

use super::{flow, storage, transfers};
use crate::control_flow::ControlFlow;
use crate::liveness::liveness_in;
use crate::model::{
    End, IdVec, Item, Next, Schema, StateId, Transducer, TransducerItem, VariableId,
};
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
        let graph = ControlFlow::of_reachable(&emitting, facts);
        let (flow, live) = (flow(&graph), liveness_in(&graph));
        let transfers = transfers::transfers(&graph, &flow);
        let mut lowering = Lowering::new(transducer, storage::unoptimised(transducer, &transfers));
        let mut edges: Vec<_> = transfers.iter().map(|it| lowering.edge(it)).collect();
        let words = transducer.states.ids().map(|id| {
            let word =
                transfers::unsettled_end(transducer, &flow, id).filter(|_| facts[id].reachable)?;
            Some(lowering.end_word(&word))
        });
        let words: IdVec<StateId, _> = words.collect();
        let at_end = words.entries().flat_map(|(id, ops)| {
            ops.iter()
                .flatten()
                .flat_map(steps::reads)
                .map(move |read| (id, read))
        });
        let Lowering {
            mut slots,
            variables,
            ..
        } = lowering;
        let live_slots = slots::add_stores(&graph, &mut edges, at_end, &mut slots);
        let states = transducer.states.entries().map(|(id, state)| {
            let edges_of =
                |arm| Some(&edges[graph.range_of(id, arm)]).filter(|edges| !edges.is_empty());
            let arms = (0..state.arms.len()).filter_map(|arm| Some((arm, edges_of(Some(arm))?)));
            let (steps, timeouts) = states::steps(transducer, id, arms.collect());
            let block = state.end_block().zip(edges_of(None));
            let word = words[id].clone().map(|ops| Body::new(ops, Next::End));
            let counters = transducer.extensions.counters.ids();
            RecordState {
                is_reachable: facts[id].reachable,
                steps,
                timeouts,
                after: state
                    .after()
                    .and_then(|after| after.value.decimal())
                    .map(Constant::from),
                end: word.or(block.map(|(body, edges)| states::assemble(body, edges))),
                live_slots: live_slots[id].clone(),
                live_counters: counters
                    .filter(|&counter| live[id].has_counter(counter))
                    .collect(),
                held: flow[id].held().iter().collect(),
            }
        });
        let states = states.collect();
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
        reachable.all(|state| {
            state
                .end
                .as_ref()
                .is_some_and(|end| end.effects().all(Vec::is_empty))
        })
    }

    /// Whether a machine that is back in the first state, and holds nothing, needs no memory.
    pub fn forgets_keys(&self) -> bool {
        let first = &self.states[StateId::INITIAL];
        let is_content = |op: &Op| matches!(op, Op::Put(_, _, Piece::Content(_)));
        first.after.is_none()
            && first
                .end
                .as_ref()
                .is_some_and(|end| end.effects().flatten().all(is_content))
    }
}

/// A copy in which a state without an `end` has an empty one, so that no `emit` counts as dead.
fn always_emitting(transducer: &Transducer) -> Transducer {
    let mut copy = transducer.clone();
    if let Some(emitted) = transducer.emitted {
        for state in copy.states.iter_mut() {
            state
                .end
                .get_or_insert_with(|| End::Word(vec![Item::Variable(emitted)]));
        }
    }
    copy
}
