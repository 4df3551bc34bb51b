//! Finds the slots that are live at each point, and has each block store in just those.

use std::collections::BTreeSet;

use ssrt_step::{NumberOperand, TextOperand};

use super::operands::{Read, Slot, SlotTable};
use super::steps::{LoweredEdge, Op, SlotStore};
use crate::control_flow::ControlFlow;
use crate::model::{Access, Holder, IdVec, Next, PointId, StateId, Update, Value};

pub(super) type LiveSlots = IdVec<PointId, BTreeSet<Slot>>;

/// `at_end` has what each state's `end` word reads, and `edges` go with those of the graph.
pub(super) fn add_stores(
    graph: &ControlFlow<'_>,
    edges: &mut [LoweredEdge],
    at_end: impl Iterator<Item = (StateId, Read)>,
    table: &mut SlotTable,
) -> LiveSlots {
    let of_edges = graph.edges.iter().zip(&*edges);
    let of_edges =
        of_edges.flat_map(|(edge, lowered)| lowered.reads().map(|read| (edge.from, read)));
    let reads = of_edges.chain(at_end.map(|(state, read)| (state.into(), read)));
    let reads = reads.filter_map(|(point, read)| Some((point, read.slot()?)));
    let live = find_live(graph, reads.collect(), table);
    let has_keys = !graph.transducer.extensions.key.is_empty();
    for (edge, lowered) in graph.edges.iter().zip(edges) {
        let (before, after) = (&live[edge.from], &live[edge.to]);
        lowered
            .ops
            .extend(stores(edge.update, after, table).into_iter().map(Op::Store));
        // A key that is back in the first state is mostly forgotten, and its room used again.
        if has_keys && edge.to != StateId::INITIAL.into() && edge.next != Next::End {
            lowered
                .ops
                .extend(before.difference(after).filter_map(|slot| match *slot {
                    Slot::Text(index) => Some(Op::Store(SlotStore::DropText(index))),
                    Slot::Number(_) => None,
                }));
        }
    }
    live
}

fn find_live(
    graph: &ControlFlow<'_>,
    mut pending: Vec<(PointId, Slot)>,
    table: &mut SlotTable,
) -> LiveSlots {
    let mut live = graph.map(|_| BTreeSet::new());
    while let Some((point, slot)) = pending.pop() {
        if live[point].insert(slot) {
            let edges = graph.incoming(point);
            pending.extend(
                edges.filter_map(|edge| Some((edge.from, source(edge.update, slot, table)?))),
            );
        }
    }
    live
}

/// The slot from which an update fills this one, unless it does so from `curr`.
fn source(update: &Update, slot: Slot, table: &mut SlotTable) -> Option<Slot> {
    match update.stored(table.stored_in(slot).0) {
        Value::Register(register) => Some(table.counterpart(slot, register)),
        Value::Curr | Value::Computed(_) => None,
    }
}

/// The operations that give the `live` slots their new values, all as at once.
fn stores(update: &Update, live: &BTreeSet<Slot>, table: &mut SlotTable) -> Vec<SlotStore> {
    let (mut copies, mut from_curr) = (Vec::new(), Vec::new());
    for &slot in live {
        let access = Access::new(Holder::Curr, table.stored_in(slot).1);
        match (source(update, slot, table), slot) {
            (Some(from), _) => copies.extend((from != slot).then_some((slot, from))),
            (None, Slot::Text(index)) => {
                from_curr.push(SlotStore::Text(index, table.text(&access)))
            }
            (None, Slot::Number(index)) => {
                from_curr.push(SlotStore::Number(index, table.number(&access)))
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
                SlotStore::Swap(to, from)
            }
            (Slot::Text(_), _) if may_move => SlotStore::Swap(to, from),
            (Slot::Text(to), _) => SlotStore::Text(to, TextOperand::Slot(from.index())),
            (Slot::Number(to), _) => SlotStore::Number(to, NumberOperand::Slot(from.index())),
        });
    }
    operations.extend(from_curr);
    operations
}
