//! Keeps a variable as a range of the input.
//!
//! ```text
//! state First { ' ' => Second, else => { word += [curr]; } }
//! ```
//!
//! No byte is left out between two that the variable takes, so the first and the last tell all.

use super::kinds::VariablePlan;
use crate::model::{IdVec, Item, StateId, Transducer, VariableId};
use crate::plan::VariableSet;
use crate::plan::restated_arms::Move;

/// The candidates that only ever take `curr`, at one side, and never after a byte has passed them by.
pub(super) fn spans(
    mut candidates: VariableSet,
    transducer: &Transducer,
    plans: &IdVec<VariableId, VariablePlan>,
    moves: &[Move],
) -> VariableSet {
    let mut passed_by: IdVec<StateId, _> = transducer.states.map(|_| VariableSet::default());
    for step in moves {
        let changed = step.variables.keys().copied().collect();
        passed_by[step.target].absorb(step.held.0.difference(changed));
    }
    for step in moves {
        for (&variable, word) in &step.variables {
            let contiguous = match word[..] {
                [] | [Item::Curr] => true,
                [Item::Variable(own), Item::Curr] | [Item::Curr, Item::Variable(own)] => {
                    let one_sided = plans[variable].prepended != plans[variable].appended;
                    own == variable && one_sided && !passed_by[step.source].contains(variable)
                }
                _ => false,
            };
            let is_pattern = transducer.states[step.source].arms[step.arm]
                .pattern
                .is_some();
            if !contiguous || (is_pattern && !word.is_empty()) {
                candidates.set(variable, false);
            }
        }
    }
    candidates
}
