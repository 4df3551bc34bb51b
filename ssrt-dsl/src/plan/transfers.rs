//! Restates each block with settled output set apart, and without empty or dead variables.
//!
//! Afterwards a variable holds something only at a point whose flow says that it is held.

use std::collections::BTreeMap;

use super::flow::Flow;
use crate::control_flow::{ControlFlow, Edge};
use crate::model::{Item, StateId, Transducer, VariableId, VariableSet, Word};

/// What one block does to the variables that are stored, and to the settled output.
#[derive(Debug)]
pub(super) struct Transfer<'t> {
    pub edge: Edge<'t>,
    /// What is held before the block, and after it.
    pub held: (VariableSet, VariableSet),
    /// What the block appends to the settled output.
    pub output: Word,
    /// The variables that change.
    pub variables: BTreeMap<VariableId, Word>,
}

/// One for each edge, in their order.
pub(super) fn transfers<'t>(graph: &ControlFlow<'t>, flow: &Flow) -> Vec<Transfer<'t>> {
    graph
        .edges
        .iter()
        .map(|&edge| Transfer::new(flow, edge))
        .collect()
}

/// Those of each of a state's bodies that can be taken: its arms, and then an `end` block.
pub(super) fn by_body<'a, 't>(
    all: &'a [Transfer<'t>],
    state: StateId,
) -> impl Iterator<Item = &'a [Transfer<'t>]> + Clone {
    let own = &all[all.partition_point(|it| it.edge.state < state)..];
    let own = &own[..own.partition_point(|it| it.edge.state == state)];
    // `ChunkBy` is not `Clone` in Rust 1.88.
    Vec::from_iter(own.chunk_by(|a, b| a.edge.arm == b.edge.arm)).into_iter()
}

/// A state's `end` word, less what is settled already.
pub(super) fn unsettled_end(transducer: &Transducer, flow: &Flow, state: StateId) -> Option<Word> {
    let (word, flow) = (transducer.states[state].end_word()?, &flow[state]);
    Some(flow.strip(word).skip(flow.settled.len()).collect())
}

impl<'t> Transfer<'t> {
    fn new(flow: &Flow, edge: Edge<'t>) -> Self {
        let (before, after, update) = (&flow[edge.from], &flow[edge.to], edge.update);
        let held = (before.held(), after.held());
        let settled = after
            .settled
            .iter()
            .flat_map(|&variable| before.assigned(update, variable));
        let mut variables = BTreeMap::new();
        let assigned = update.variables.keys().copied();
        for variable in assigned.chain(held.0.difference(held.1).iter()) {
            let word: Word = match held.1.contains(variable) {
                true => before.assigned(update, variable).collect(),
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
            edge,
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
