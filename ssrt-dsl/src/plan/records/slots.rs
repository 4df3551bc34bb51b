//! Finds the slots that are live in each state, and has each step store in just those.

use std::collections::BTreeSet;

use super::operands::{NumberOperand, Read, Slot, SlotTable, TextOperand};
use super::states::RecordState;
use super::steps::{Operation, RecordStep};
use crate::liveness::stored;
use crate::model::{Access, Holder, IdVec, StateId, Transducer, Update, Value};

type States = IdVec<StateId, RecordState>;

pub(super) fn add_stores(transducer: &Transducer, states: &mut States, table: &mut SlotTable) {
    let live = find_live(transducer, states, table);
    let has_keys = !transducer.extensions.key.is_empty();
    for id in states.ids() {
        let state = &mut states[id];
        for step in state.steps.iter_mut().chain(&mut state.timeouts) {
            let (update, after) = (
                &transducer.states[id].arms[step.arm].update,
                &live[step.target],
            );
            step.operations.extend(stores(update, after, table));
            // A key that is back in the first state is mostly forgotten, and its room used again.
            if has_keys && step.target != StateId::INITIAL {
                let dead = live[id].difference(after).filter_map(|slot| match *slot {
                    Slot::Text(index) => Some(Operation::DropText(index)),
                    Slot::Number(_) => None,
                });
                step.operations.extend(dead);
            }
        }
        state.live_slots.clone_from(&live[id]);
    }
}

fn find_live(
    transducer: &Transducer,
    states: &States,
    table: &mut SlotTable,
) -> IdVec<StateId, BTreeSet<Slot>> {
    let mut incoming: IdVec<StateId, Vec<(StateId, &Update)>> = states.map(|_| Vec::new());
    let mut pending = Vec::new();
    for (id, state) in states.entries() {
        for step in state.all_steps() {
            incoming[step.target].push((id, &transducer.states[id].arms[step.arm].update));
        }
        let at_end = state.end.iter().flatten().flat_map(Operation::reads);
        let reads = state.all_steps().flat_map(RecordStep::reads).chain(at_end);
        pending.extend(reads.filter_map(Read::slot).map(|slot| (id, slot)));
    }
    let mut live = states.map(|_| BTreeSet::new());
    while let Some((state, slot)) = pending.pop() {
        if live[state].insert(slot) {
            let sources = incoming[state].iter();
            pending.extend(
                sources.filter_map(|&(id, update)| Some((id, source(update, slot, table)?))),
            );
        }
    }
    live
}

/// The slot from which an update fills this one, unless it does so from `curr`.
fn source(update: &Update, slot: Slot, table: &mut SlotTable) -> Option<Slot> {
    match stored(update, table.stored_in(slot).0) {
        Value::Register(register) => Some(table.counterpart(slot, register)),
        Value::Curr | Value::Computed(_) => None,
    }
}

/// The operations that give the `live` slots their new values, all as at once.
fn stores(update: &Update, live: &BTreeSet<Slot>, table: &mut SlotTable) -> Vec<Operation> {
    let (mut copies, mut from_curr) = (Vec::new(), Vec::new());
    for &slot in live {
        let access = Access::new(Holder::Curr, table.stored_in(slot).1);
        match (source(update, slot, table), slot) {
            (Some(from), _) => copies.extend((from != slot).then_some((slot, from))),
            (None, Slot::Text(index)) => {
                from_curr.push(Operation::SetText(index, table.text(&access)))
            }
            (None, Slot::Number(index)) => {
                from_curr.push(Operation::SetNumber(index, table.number(&access)))
            }
        }
    }
    let is_kept = |slot: Slot, table: &mut _| {
        live.contains(&slot) && source(update, slot, table) == Some(slot)
    };
    let mut operations = Vec::new();
    while !copies.is_empty() {
        let is_read = |copies: &[(Slot, Slot)], slot| copies.iter().any(|copy| copy.1 == slot);
        let ready = copies.iter().position(|&(to, _)| !is_read(&copies, to));
        let (to, from) = copies.swap_remove(ready.unwrap_or(0));
        // A text that is not needed where it was moves, so that a window shifts in constant time.
        let may_move = !is_read(&copies, from) && !is_kept(from, table);
        operations.push(match (to, from) {
            _ if ready.is_none() => {
                // Only cycles are left. What `to` held is now in `from`.
                for copy in copies.iter_mut().filter(|copy| copy.1 == to) {
                    copy.1 = from;
                }
                copies.retain(|copy| copy.0 != copy.1);
                Operation::SwapSlots(to, from)
            }
            (Slot::Text(_), _) if may_move => Operation::SwapSlots(to, from),
            (Slot::Text(to), _) => Operation::SetText(to, TextOperand::Slot(from.index())),
            (Slot::Number(to), _) => Operation::SetNumber(to, NumberOperand::Slot(from.index())),
        });
    }
    operations.extend(from_curr);
    operations
}
