//! The plan of one state.

use std::collections::BTreeSet;

use ssrt_step::Constant;

use super::operands::Slot;
use super::steps::{Body, LoweredEdge, RecordStep};
use crate::model::{self, CounterId, Guard, LetterSet, StateId, Transducer, VariableId};

#[derive(Debug, Clone)]
pub struct RecordState {
    pub is_reachable: bool,
    /// Of each list, the first that fits is taken.
    pub steps: Vec<RecordStep>,
    pub timeouts: Vec<RecordStep>,
    pub after: Option<Constant>,
    /// It writes what is not yet settled.
    pub end: Option<Body>,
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

/// A body of the model with its lowered `edges`.
pub(super) fn assemble(body: &model::Body, edges: &[LoweredEdge]) -> Body {
    let mut guards = edges[1..].iter().filter_map(|edge| edge.guard.clone());
    let mut blocks = edges.iter().map(|edge| edge.ops.clone());
    body.map(
        |_| guards.next().expect("each case has an edge with a guard"),
        |_| blocks.next().expect("each block has an edge"),
    )
}

/// The steps on records and those of the timer, given the index and the edges of each arm that can fit.
pub(super) fn steps(
    transducer: &Transducer,
    id: StateId,
    mut arms: Vec<(usize, &[LoweredEdge])>,
) -> (Vec<RecordStep>, Vec<RecordStep>) {
    let state = &transducer.states[id];
    arms.sort_by_key(|&(index, _)| state.arms[index].rank);
    let (mut steps, mut timeouts) = (Vec::new(), Vec::<RecordStep>::new());
    let mut used_up = LetterSet::default();
    for (index, edges) in arms {
        let arm = &state.arms[index];
        let mut step = RecordStep {
            arm: index,
            letters: arm.letters.difference(&used_up),
            guard: edges[0].guard.clone(),
            body: assemble(&arm.body, edges),
        };
        transducer.drop_idle_restarts(id, &mut step.body);
        if arm.guard == Guard::TRUE {
            used_up = used_up.union(&step.letters);
        }
        if !step.letters.is_empty() {
            steps.push(step);
        } else if arm.after.is_some() && timeouts.iter().all(|step| step.guard.is_some()) {
            timeouts.push(step);
        }
    }
    (steps, timeouts)
}
