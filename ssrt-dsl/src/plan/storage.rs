//! Picks the cheapest storage that each variable's use allows.
//!
//! A symbol is copied only when it moves to a variable that it can never come back from,
//! so it is copied a bounded number of times, and time is linear in the input.

use std::collections::HashMap;

use super::VariableSet;
use super::moves::{Move, variables_in};
use crate::model::{IdVec, Item, Sides, StateId, Transducer, VariableId, Word};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// It is only ever empty, dead or settled.
    Nowhere,
    /// The end of the output, past a mark: flushing it moves the mark, discarding it truncates.
    Mark,
    /// A range of the input; read backwards if it is prepended to.
    Span,
    /// It is always the reverse of another variable, and only that one is built.
    Mirror(VariableId),
    /// One allocation that grows at either end.
    Buffer,
    /// Linked chunks, because content is joined and can come back to it.
    Rope,
    /// Linked chunks, because it grows at the front without bound.
    Stack,
}

#[derive(Debug, Clone)]
pub struct VariablePlan {
    pub storage: Storage,
    /// The variables that it can trade content with, itself included.
    pub cycle: VariableSet,
    /// How many variables its content can reach, itself included.
    pub reach: usize,
    /// Whether nothing leaves its cycle before the input ends.
    pub grows: bool,
    pub prepended: bool,
    pub appended: bool,
}

pub(super) fn choose(
    transducer: &Transducer,
    moves: &[Move],
    ends: &[Word],
) -> IdVec<VariableId, VariablePlan> {
    let bytes = transducer.sides == Sides::Bytes;
    let mut plans = cycles(transducer, moves);
    let ids = plans.ids();
    for step in moves {
        note_use(&mut plans, step);
    }
    for plan in plans.iter_mut() {
        let alone = plan.storage == Storage::Buffer && plan.cycle.len() == 1;
        if bytes && alone && plan.grows && plan.prepended {
            plan.storage = Storage::Stack;
        }
    }
    for (mirror, original) in mirrors(&plans, moves, ends) {
        plans[mirror].storage = Storage::Mirror(original);
        plans[original].storage = Storage::Buffer;
    }
    let mirrored = |v| plans.iter().any(|plan| plan.storage == Storage::Mirror(v));
    let free = ids.filter(|&v| plans[v].storage == Storage::Buffer && !mirrored(v));
    let mut free: VariableSet = free.collect();
    if let Some(variable) = best_mark(free, moves, ends) {
        plans[variable].storage = Storage::Mark;
        free.set(variable, false);
    }
    if bytes {
        for variable in spans(free, transducer, &plans, moves).iter() {
            plans[variable].storage = Storage::Span;
        }
    }
    plans
}

/// Groups the variables by the cycles of the graph in which content moves.
fn cycles(transducer: &Transducer, moves: &[Move]) -> IdVec<VariableId, VariablePlan> {
    let ids = transducer.variables.ids();
    let mut reaches: IdVec<VariableId, VariableSet> =
        ids.clone().map(|v| VariableSet::from_iter([v])).collect();
    for (&target, word) in moves.iter().flat_map(|step| &step.variables) {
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

fn note_use(plans: &mut IdVec<VariableId, VariablePlan>, step: &Move) {
    let mut leaving = step.discarded();
    leaving.absorb(variables_in(&step.output).collect());
    for (&target, word) in &step.variables {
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
pub(super) fn host_in(word: &[Item], target: VariableId, cycle: VariableSet) -> Option<usize> {
    let itself = word.iter().position(|&item| item == Item::Variable(target));
    itself.or_else(|| {
        word.iter()
            .position(|item| item.variable().is_some_and(|v| cycle.contains(v)))
    })
}

/// Pairs of a variable and the one that it reverses. Both keep to themselves until the end.
fn mirrors(
    plans: &IdVec<VariableId, VariablePlan>,
    moves: &[Move],
    ends: &[Word],
) -> Vec<(VariableId, VariableId)> {
    /// A variable's assignments by arm, with `None` for its own content.
    type History = Vec<(usize, Vec<Option<Item>>)>;
    let mut histories: IdVec<VariableId, History> = plans.map(|_| Vec::new());
    let mut mixed = VariableSet::default();
    for (index, step) in moves.iter().enumerate() {
        mixed.absorb(variables_in(&step.output).collect());
        for (&target, word) in &step.variables {
            for other in variables_in(word).filter(|&other| other != target) {
                mixed.absorb([other, target].into_iter().collect());
            }
            let items = word
                .iter()
                .map(|&item| item.variable().is_none().then_some(item));
            histories[target].push((index, items.collect()));
        }
    }
    let mut candidates: Vec<_> = plans.ids().filter(|&v| !mixed.contains(v)).collect();
    candidates.retain(|&v| plans[v].storage != Storage::Nowhere);
    // Of a pair, build the one that is appended to.
    candidates.sort_by_key(|&v| plans[v].prepended);
    let (mut originals, mut pairs) = (HashMap::new(), Vec::new());
    for variable in candidates {
        let mut reversed = histories[variable].clone();
        reversed.iter_mut().for_each(|(_, word)| word.reverse());
        let together = |other| {
            let both = [Item::Variable(variable), Item::Variable(other)];
            ends.iter()
                .any(|word| both.iter().all(|item| word.contains(item)))
        };
        match originals.remove(&reversed) {
            Some(original) if !together(original) => pairs.push((variable, original)),
            _ => drop(originals.insert(&histories[variable], variable)),
        }
    }
    pairs
}

/// The busiest variable that can lie just behind the settled output.
fn best_mark(mut candidates: VariableSet, moves: &[Move], ends: &[Word]) -> Option<VariableId> {
    let not_first = |word: &Word| variables_in(word.get(1..).unwrap_or_default()).collect();
    for word in ends {
        candidates = candidates.difference(not_first(word));
    }
    for step in moves {
        candidates = candidates.difference(not_first(&step.output));
        if !step.output.is_empty() {
            // The output cannot grow while something that stays lies behind it.
            let mut gone = step.discarded();
            gone.absorb(variables_in(&step.output).collect());
            candidates = candidates.difference(step.held.0.difference(gone));
        }
        for (&target, word) in &step.variables {
            let own = usize::from(word.first() == Some(&Item::Variable(target)));
            candidates = candidates.difference(variables_in(&word[own..]).collect());
        }
    }
    let writes = |v| {
        moves
            .iter()
            .filter(|step| step.variables.contains_key(&v))
            .count()
    };
    candidates.iter().max_by_key(|&v| writes(v))
}

/// The candidates that only ever take `curr`, at one side, and never after a byte has passed them by.
fn spans(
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
            if !contiguous {
                candidates.set(variable, false);
            }
        }
    }
    candidates
}
