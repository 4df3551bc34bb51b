//! The plan of one state.

use std::collections::BTreeSet;

use super::operands::{Constant, Slot};
use super::steps::{Operation, RecordStep};
use crate::model::{CounterId, VariableId};

#[derive(Debug, Clone)]
pub struct RecordState {
    pub is_reachable: bool,
    /// Of each list, the first that fits is taken.
    pub steps: Vec<RecordStep>,
    pub timeouts: Vec<RecordStep>,
    pub after: Option<Constant>,
    /// The `end` word, less what is settled.
    pub end: Option<Vec<Operation>>,
    /// What may be read before it is set again.
    pub live_slots: BTreeSet<Slot>,
    pub live_counters: Vec<CounterId>,
    /// The variables that may hold something that is not settled.
    pub held: Vec<VariableId>,
}

impl RecordState {
    pub fn all_steps(&self) -> impl Iterator<Item = &RecordStep> {
        self.steps.iter().chain(&self.timeouts)
    }

    /// The indices of the live texts, numbers and counters.
    pub fn live_indices(&self) -> [Vec<usize>; 3] {
        let (texts, numbers) =
            (self.live_slots.iter()).partition(|slot| matches!(slot, Slot::Text(_)));
        let indices = |slots: Vec<Slot>| slots.into_iter().map(Slot::index).collect();
        let counters = self.live_counters.iter().map(|counter| counter.0 as usize);
        [indices(texts), indices(numbers), counters.collect()]
    }
}
