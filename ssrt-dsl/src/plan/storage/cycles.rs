//! Tells buffers from ropes, by whether content can come back to a variable that it has left.
//!
//! ```text
//! ',' => { (a, b) = ([b, a], []); }    ';' => { (a, b) = ([], [a]); }
//! ```
//!
//! Here `a` and `b` form a cycle and are joined, so copying could take quadratic time: both are ropes.

use super::kinds::{Storage, VariablePlan};
use crate::model::VariableSet;
use crate::model::{IdVec, Item, Transducer, VariableId};
use crate::plan::transfers::{Transfer, variables_in};

/// Groups the variables by the cycles of the graph in which content moves.
pub(super) fn cycles(
    transducer: &Transducer,
    transfers: &[Transfer],
) -> IdVec<VariableId, VariablePlan> {
    let ids = transducer.variables.ids();
    let mut reaches: IdVec<VariableId, VariableSet> =
        ids.clone().map(|v| VariableSet::from_iter([v])).collect();
    for (&target, word) in transfers.iter().flat_map(|transfer| &transfer.variables) {
        variables_in(word).for_each(|source| reaches[source].set(target, true));
    }
    for via in ids.clone() {
        let onward = reaches[via];
        for set in reaches.iter_mut().filter(|set| set.contains(via)) {
            set.absorb(onward);
        }
    }
    let plan = |variable: VariableId| VariablePlan {
        storage: Storage::Nowhere,
        cycle: reaches[variable]
            .iter()
            .filter(|&v| reaches[v].contains(variable))
            .collect(),
        reach: reaches[variable].len(),
        grows: true,
        prepended: false,
        appended: false,
    };
    ids.map(plan).collect()
}

pub(super) fn note_use(plans: &mut IdVec<VariableId, VariablePlan>, transfer: &Transfer) {
    let mut leaving = transfer.discarded();
    leaving.absorb(variables_in(&transfer.output).collect());
    for (&target, word) in &transfer.variables {
        let cycle = plans[target].cycle;
        let used: VariableSet = variables_in(word).collect();
        leaving.absorb(used.difference(cycle));
        if let Some(host) = host_in(word, target, cycle) {
            plans[target].prepended |= host > 0;
            plans[target].appended |= host + 1 < word.len();
        }
        if used.intersection(cycle).len() > 1 && plans[target].storage != Storage::Rope {
            cycle.iter().for_each(|v| plans[v].storage = Storage::Rope);
        } else if !word.is_empty() && plans[target].storage == Storage::Nowhere {
            plans[target].storage = Storage::Buffer;
        }
    }
    for variable in leaving.iter() {
        if plans[variable].grows {
            plans[variable]
                .cycle
                .iter()
                .for_each(|v| plans[v].grows = false);
        }
    }
}

/// The place in `target`'s word of the variable that the rest is built around.
pub(in crate::plan) fn host_in(
    word: &[Item],
    target: VariableId,
    cycle: VariableSet,
) -> Option<usize> {
    let itself = word.iter().position(|&item| item == Item::Variable(target));
    itself.or_else(|| {
        word.iter()
            .position(|item| item.variable().is_some_and(|v| cycle.contains(v)))
    })
}
