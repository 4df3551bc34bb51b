//! Every optimisation decision, as data. `emit` prints it as Rust, and `explain` for people.

mod branch_free;
mod class;
mod explain;
mod flow;
mod lowering;
mod restated_arms;
mod storage;
mod sweeps;
mod variable_set;

use std::ops::Range;

pub use branch_free::{BranchFree, Choice, Condition, Effect, Factors};
pub use class::Class;
pub use explain::explain;
pub use flow::{Flow, StateFlow};
pub use lowering::{Op, Part, Place, Side, Step};
pub use storage::{Storage, VariablePlan};
pub use sweeps::{Action, Context, Reset, Sweep, Translation, Turn};
pub use variable_set::VariableSet;

use crate::model::{
    Facts, Guard, Id, IdVec, RegisterId, Sides, StateId, Transducer, Value, VariableId, Word,
};
use restated_arms::Move;

/// The weight of states that one function takes. The optimiser's time grows faster than a
/// function's size, so a large transducer is cut into many.
const GROUP_WEIGHT: usize = 240;

/// Past this weight in all, operations are called rather than inlined.
const MOST_INLINED: usize = 2 * GROUP_WEIGHT + GROUP_WEIGHT / 2;

#[derive(Debug, Clone)]
pub struct Plan {
    pub flow: Flow,
    pub variables: IdVec<VariableId, VariablePlan>,
    /// The variable that lies behind the settled output, if one does.
    pub mark: Option<VariableId>,
    /// An extra register for the last value read, if an `end` word writes it.
    pub last: Option<RegisterId>,
    /// The reachable states, in the order of their ids.
    pub states: Vec<StatePlan>,
    /// The runs of `states` that share a function.
    pub groups: Vec<Range<usize>>,
    /// Whether operations and sweeps are calls to shared code, to keep the build short.
    pub outlined: bool,
    pub branch_free: Option<BranchFree>,
}

#[derive(Debug, Clone)]
pub struct StatePlan {
    pub id: StateId,
    /// The first that fits is taken.
    pub steps: Vec<Step>,
    /// Whether the steps take every symbol.
    pub total: bool,
    pub sweep: Option<Sweep>,
    /// The `end` word, less what is settled.
    pub end: Option<Vec<Part>>,
}

impl Plan {
    pub fn of(transducer: &Transducer, facts: &Facts) -> Self {
        let flow = Flow::of(transducer, facts);
        let moves = restated_arms::restate(transducer, facts, &flow);
        let reachable = transducer.states.ids().filter(|&id| facts[id].reachable);
        let end = |id| restated_arms::restate_end(transducer, &flow, id);
        let ends: Vec<Word> = reachable.clone().filter_map(end).collect();
        let variables = storage::choose(transducer, &moves, &ends);
        let reads_last = ends.iter().any(writes_curr);
        let mut plan = Self {
            mark: variables.id_of(|variable| variable.storage == Storage::Mark),
            last: reads_last.then(|| RegisterId::new(transducer.registers.len())),
            flow,
            variables,
            states: Vec::new(),
            groups: Vec::new(),
            outlined: false,
            branch_free: None,
        };
        let mut later = &moves[..];
        for id in reachable {
            let (own, rest) = later.split_at(later.partition_point(|step| step.source == id));
            plan.states.push(plan.state(transducer, id, own));
            later = rest;
        }
        if transducer.sides == Sides::Bytes {
            plan.add_sweeps(transducer);
        } else {
            plan.branch_free = branch_free::plan(transducer, &plan);
        }
        plan.groups = group(&plan.states);
        plan.outlined = plan.states.iter().map(weight).sum::<usize>() > MOST_INLINED;
        plan
    }

    /// The place of a reachable state in `states`.
    pub fn index_of(&self, state: StateId) -> usize {
        self.states.partition_point(|other| other.id < state)
    }

    /// Whether the states are tried in order, so that a step to a later one is a direct jump.
    pub fn falls_through(&self) -> bool {
        self.states.len() > 2 && !self.outlined
    }

    /// Whether any arm settles output.
    pub fn streams(&self) -> bool {
        self.states
            .iter()
            .any(|state| !self.flow.states[state.id].settled.is_empty())
    }

    /// Whether nothing is written in a loop, or in a state that a loop leads to.
    pub fn is_bounded(&self) -> bool {
        let targets = |index: usize| {
            self.states[index]
                .steps
                .iter()
                .map(|s| self.index_of(s.target))
        };
        let mut entries = vec![0; self.states.len()];
        (0..entries.len())
            .flat_map(targets)
            .for_each(|target| entries[target] += 1);
        let mut free: Vec<_> = (0..entries.len())
            .filter(|&index| entries[index] == 0)
            .collect();
        while let Some(index) = free.pop() {
            for target in targets(index) {
                entries[target] -= 1;
                free.extend((entries[target] == 0).then_some(target));
            }
        }
        let looping = self
            .states
            .iter()
            .zip(entries)
            .filter(|&(_, entries)| entries > 0);
        looping
            .flat_map(|(state, _)| &state.steps)
            .all(|step| step.ops.is_empty())
    }

    fn state(&self, transducer: &Transducer, id: StateId, moves: &[Move]) -> StatePlan {
        let steps = moves
            .iter()
            .map(|step| self.step(transducer, step))
            .collect();
        let letter_count = transducer.sides.letter_count();
        let (steps, total) = lowering::order(&transducer.states[id], steps, letter_count);
        let end = restated_arms::restate_end(transducer, &self.flow, id)
            .map(|word| lowering::parts(&word));
        StatePlan {
            id,
            steps,
            total,
            sweep: None,
            end,
        }
    }

    fn step(&self, transducer: &Transducer, step: &Move) -> Step {
        let arm = &transducer.states[step.source].arms[step.arm];
        let stores = arm
            .update
            .registers
            .iter()
            .map(|(&register, &value)| (register, value));
        let stores = stores.filter(|&(register, value)| value != Value::Register(register));
        let end = transducer.states[arm.target].end.as_ref();
        let last = self.last.filter(|_| end.is_some_and(writes_curr));
        Step {
            arm: step.arm,
            letters: arm.letters.clone(),
            guard: (arm.guard != Guard::TRUE).then(|| arm.guard.clone()),
            ops: lowering::lower(step, &self.variables, self.mark),
            stores: stores.chain(last.map(|last| (last, Value::Curr))).collect(),
            target: arm.target,
        }
    }

    fn add_sweeps(&mut self, transducer: &Transducer) {
        for index in 0..self.states.len() {
            self.states[index].sweep = sweeps::plan(transducer, self, self.states[index].id);
        }
    }
}

fn writes_curr(word: &Word) -> bool {
    word.iter().any(|item| item.value() == Some(Value::Curr))
}

/// Roughly, how much code a state takes.
fn weight(state: &StatePlan) -> usize {
    let steps: usize = state.steps.iter().map(|step| 1 + step.ops.len()).sum();
    1 + steps + state.sweep.as_ref().map_or(0, |_| 6)
}

fn group(states: &[StatePlan]) -> Vec<Range<usize>> {
    let (mut groups, mut start, mut total) = (Vec::new(), 0, 0);
    for (index, state) in states.iter().enumerate() {
        total += weight(state);
        if total >= GROUP_WEIGHT || index + 1 == states.len() {
            groups.push(start..index + 1);
            (start, total) = (index + 1, 0);
        }
    }
    groups
}
