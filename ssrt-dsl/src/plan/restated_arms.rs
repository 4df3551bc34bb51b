//! Restates each arm with settled output set apart, and without empty or dead variables.
//!
//! Afterwards a variable holds something only in a state whose flow says that it is held.

use std::collections::BTreeMap;

use super::VariableSet;
use super::flow::{Flow, taken_arms};
use crate::model::{Arm, Facts, Item, StateId, Transducer, VariableId, Word};

#[derive(Debug)]
pub(super) struct Move {
    pub source: StateId,
    /// The arm's index in its state.
    pub arm: usize,
    pub target: StateId,
    /// What is held before the arm, and after it.
    pub held: (VariableSet, VariableSet),
    /// What the arm appends to the settled output.
    pub output: Word,
    /// The variables that change.
    pub variables: BTreeMap<VariableId, Word>,
}

pub(super) fn restate(transducer: &Transducer, facts: &Facts, flow: &Flow) -> Vec<Move> {
    let states = transducer.states.ids();
    let arms =
        states.flat_map(|state| taken_arms(transducer, facts, state).map(move |a| (state, a)));
    arms.map(|(state, (index, arm))| Move::new(flow, state, index, arm))
        .collect()
}

/// A state's `end` word, less what is settled already.
pub(super) fn restate_end(transducer: &Transducer, flow: &Flow, state: StateId) -> Option<Word> {
    let (word, flow) = (transducer.states[state].end.as_ref()?, &flow.states[state]);
    Some(flow.strip(word).skip(flow.settled.len()).collect())
}

impl Move {
    fn new(flow: &Flow, source: StateId, index: usize, arm: &Arm) -> Self {
        let (before, after) = (&flow.states[source], &flow.states[arm.target]);
        let held = (before.held(), after.held());
        let settled = after
            .settled
            .iter()
            .flat_map(|&variable| before.assigned(arm, variable));
        let mut variables = BTreeMap::new();
        let assigned = arm.update.variables.keys().copied();
        for variable in assigned.chain(held.0.difference(held.1).iter()) {
            let word: Word = match held.1.contains(variable) {
                true => before.assigned(arm, variable).collect(),
                false => Word::new(),
            };
            let unchanged = held
                .0
                .contains(variable)
                .then_some(Item::Variable(variable));
            if word != unchanged.as_slice() {
                variables.insert(variable, word);
            }
        }
        Self {
            source,
            arm: index,
            target: arm.target,
            held,
            output: settled.skip(before.settled.len()).collect(),
            variables,
        }
    }

    /// The variables whose old content goes nowhere.
    pub fn discarded(&self) -> VariableSet {
        let changed: VariableSet = self.variables.keys().copied().collect();
        let words = self.variables.values().chain([&self.output]);
        let used = words.flat_map(|word| variables_in(word)).collect();
        changed.intersection(self.held.0).difference(used)
    }
}

pub(super) fn variables_in(word: &[Item]) -> impl Iterator<Item = VariableId> {
    word.iter().filter_map(|item| item.variable())
}
