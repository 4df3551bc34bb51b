//! Keeps a variable as a range of the input.
//!
//! ```text
//! state First { ' ' => Second, else => { word += [curr]; } }
//! ```
//!
//! No byte is left out between two that the variable takes, so the first and the last tell all.

use super::kinds::VariablePlan;
use crate::control_flow::ControlFlow;
use crate::model::VariableSet;
use crate::model::{IdVec, Item, VariableId};
use crate::plan::transfers::Transfer;

/// The candidates that only ever take `curr`, at one side, and never after a byte has passed them by.
pub(super) fn spans(
    mut candidates: VariableSet,
    graph: &ControlFlow<'_>,
    plans: &IdVec<VariableId, VariablePlan>,
    transfers: &[Transfer],
) -> VariableSet {
    let mut passed_by = graph.map(|_| VariableSet::default());
    for transfer in transfers {
        let changed = transfer.variables.keys().copied().collect();
        passed_by[transfer.edge.to].absorb(transfer.held.0.difference(changed));
    }
    for transfer in transfers {
        for (&variable, word) in &transfer.variables {
            let contiguous = match word[..] {
                [] | [Item::Curr] => true,
                [Item::Variable(own), Item::Curr] | [Item::Curr, Item::Variable(own)] => {
                    let one_sided = plans[variable].prepended != plans[variable].appended;
                    own == variable
                        && one_sided
                        && !passed_by[transfer.edge.from].contains(variable)
                }
                _ => false,
            };
            // Only such an arm reads one byte in one block, and so can take each byte just once.
            let arm = (transfer.edge.arm)
                .map(|arm| &graph.transducer.states[transfer.edge.state].arms[arm]);
            let is_bytewise = arm.is_some_and(|arm| arm.pattern.is_none() && !arm.body.branches());
            if !contiguous || !(is_bytewise || word.is_empty()) {
                candidates.set(variable, false);
            }
        }
    }
    candidates
}
