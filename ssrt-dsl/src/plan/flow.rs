//! Where the variables' contents can go: which are empty, which are dead, which are settled output.

use std::collections::VecDeque;

use super::VariableSet;
use crate::liveness::{Incoming, incoming_along, liveness_along};
use crate::model::{Arm, Facts, IdVec, Item, StateId, Transducer, VariableId};

#[derive(Debug, Clone)]
pub struct Flow {
    pub states: IdVec<StateId, StateFlow>,
}

#[derive(Debug, Clone, Default)]
pub struct StateFlow {
    /// The variables that may hold something here.
    pub filled: VariableSet,
    /// The variables whose content may still reach the output.
    pub live: VariableSet,
    /// The variables whose contents, in this order, begin the output however the input goes on.
    pub settled: Vec<VariableId>,
}

impl StateFlow {
    /// The variables that must be stored here: filled and live, but not yet settled.
    pub fn held(&self) -> VariableSet {
        let mut held = self.filled.intersection(self.live);
        self.settled.iter().for_each(|&v| held.set(v, false));
        held
    }

    /// `word` without the variables that are empty here.
    pub fn strip<'a>(&'a self, word: &'a [Item]) -> impl Iterator<Item = Item> + 'a {
        word.iter().copied().filter(|&item| self.may_write(item))
    }

    /// What `arm`, leaving this state, puts in `variable`, less the empty variables.
    pub fn assigned<'a>(
        &'a self,
        arm: &'a Arm,
        variable: VariableId,
    ) -> impl Iterator<Item = Item> + 'a {
        let word = arm.update.variables.get(&variable);
        let kept = word.is_none().then_some(Item::Variable(variable));
        let items = word.into_iter().flatten().copied().chain(kept);
        items.filter(|&item| self.may_write(item))
    }

    fn may_write(&self, item: Item) -> bool {
        item.variable().is_none_or(|v| self.filled.contains(v))
    }
}

/// The arms of a state that some input takes, with their indices.
pub(super) fn taken_arms<'a>(
    transducer: &'a Transducer,
    facts: &'a Facts,
    state: StateId,
) -> impl Iterator<Item = (usize, &'a Arm)> {
    let facts = &facts[state];
    let arms = transducer.states[state].arms.iter().enumerate();
    arms.filter(move |&(index, _)| facts.reachable && facts.arm_fits[index])
}

/// States waiting for a visit, each at most once.
struct Worklist {
    queue: VecDeque<StateId>,
    queued: IdVec<StateId, bool>,
}

impl Worklist {
    pub fn new(state_count: usize, first: impl IntoIterator<Item = StateId>) -> Self {
        let mut list = Self {
            queue: VecDeque::new(),
            queued: (0..state_count).map(|_| false).collect(),
        };
        first.into_iter().for_each(|state| list.push(state));
        list
    }

    pub fn push(&mut self, state: StateId) {
        if !std::mem::replace(&mut self.queued[state], true) {
            self.queue.push_back(state);
        }
    }

    pub fn pop(&mut self) -> Option<StateId> {
        let state = self.queue.pop_front()?;
        self.queued[state] = false;
        Some(state)
    }
}

impl Flow {
    pub fn of(transducer: &Transducer, facts: &Facts) -> Self {
        let taken =
            |state: StateId, arm: usize| facts[state].reachable && facts[state].arm_fits[arm];
        let states = liveness_along(transducer, taken).map(|live| StateFlow {
            live: live.variables().collect(),
            ..StateFlow::default()
        });
        let mut flow = Self { states };
        flow.find_filled(transducer, facts);
        if transducer.extensions.key.is_empty() {
            flow.find_settled(transducer, &incoming_along(transducer, taken));
        } else {
            flow.settle_only(transducer.emitted);
        }
        flow
    }

    /// Under `key`, every `end` word comes after all that any key emits.
    fn settle_only(&mut self, emitted: Option<VariableId>) {
        for id in self.states.ids() {
            let flow = &mut self.states[id];
            flow.settled = Vec::from_iter(emitted.filter(|&v| flow.filled.contains(v)));
        }
    }

    fn find_filled(&mut self, transducer: &Transducer, facts: &Facts) {
        let mut pending = Worklist::new(self.states.len(), self.states.ids());
        while let Some(state) = pending.pop() {
            for (_, arm) in taken_arms(transducer, facts, state) {
                let source = &self.states[state];
                let mut filled = source.filled;
                for (&variable, word) in &arm.update.variables {
                    filled.set(variable, source.strip(word).next().is_some());
                }
                if self.states[arm.target].filled.absorb(filled) {
                    pending.push(arm.target);
                }
            }
        }
    }

    /// The longest run of variables that begins the `end` word, and what every arm settles.
    /// A state that cannot accept asks nothing of the states before it.
    fn find_settled(&mut self, transducer: &Transducer, incoming: &Incoming) {
        let ends = transducer.states.entries().map(|(id, state)| {
            let word = state.end.as_ref()?;
            Some(leading_variables(self.states[id].strip(word)))
        });
        let mut settled: IdVec<StateId, Option<Vec<VariableId>>> = ends.collect();
        let mut pending = Worklist::new(settled.len(), settled.ids().rev());
        while let Some(state) = pending.pop() {
            let Some(after) = settled[state].clone() else {
                continue;
            };
            for &(source, arm) in &incoming[state] {
                let flow = &self.states[source];
                let mut common =
                    leading_variables(after.iter().flat_map(|&v| flow.assigned(arm, v)));
                if let Some(known) = &settled[source] {
                    common.truncate(
                        known
                            .iter()
                            .zip(&common)
                            .take_while(|(a, b)| a == b)
                            .count(),
                    );
                }
                if settled[source].as_ref() != Some(&common) {
                    settled[source] = Some(common);
                    pending.push(source);
                }
            }
        }
        for id in settled.ids() {
            self.states[id].settled = settled[id].take().unwrap_or_default();
        }
    }
}

fn leading_variables(items: impl Iterator<Item = Item>) -> Vec<VariableId> {
    items.map_while(Item::variable).collect()
}
