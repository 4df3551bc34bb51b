//! Every optimisation decision, as data. `emit` prints it as Rust, and `explain` for people.

mod branch_free;
mod byte_odds;
mod calls;
mod class;
mod explain;
mod flow;
mod kernels;
mod lending;
mod loops;
mod lowering;
mod patterns;
pub mod records;
mod restated_arms;
mod storage;
mod sweeps;
mod tables;
mod variable_set;

use std::collections::BTreeSet;
use std::ops::Range;

pub use branch_free::{BranchFree, Choice, Condition, Effect, Factors, Pieces};
pub use calls::ByteMap;
pub use class::{Bucket, Class};
pub use explain::explain;
pub use flow::{Flow, StateFlow};
pub use kernels::{Blocks, Field, Kernel, Quotes, Sequences};
pub use lending::{Lending, Loan};
pub use lowering::{Op, Part, Place, Side, Source, Step};
pub use patterns::{
    ALWAYS, Accept, BackUp, Effect as MatchEffect, Matcher, Patterns, Search, Table, TableEffect,
};
pub use storage::{Storage, VariablePlan};
pub use sweeps::{Action, Context, Reset, Sweep, Translation, Turn};
pub use tables::{DenseTable, Lagging, StateTable, TableAction};
pub use variable_set::VariableSet;

use crate::model::{
    Facts, Guard, Id, IdVec, LetterSet, RegisterId, Sides, StateId, Transducer, Value, VariableId,
    Word,
};
use calls::Calls;
use lowering::Words;
use restated_arms::Move;

/// The weight of states that one function takes. The optimiser's time grows faster than a
/// function's size, so a large transducer is cut into many.
const GROUP_WEIGHT: usize = 240;

/// Past this weight in all, operations are called rather than inlined.
const MOST_INLINED: usize = 2 * GROUP_WEIGHT + GROUP_WEIGHT / 2;

/// The most weight that the actions of a table may have, as they stand in one function.
const MOST_TABLE_ACTIONS: usize = 4000;

/// Only so many states are tried as the home of a kernel, which keeps planning linear.
const MOST_KERNEL_HOMES: usize = 16;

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
    /// If the states run from a table. There is then one group.
    pub table: Option<StateTable>,
    pub dense: Option<DenseTable>,
    pub branch_free: Option<BranchFree>,
    pub lending: Option<Lending>,
}

#[derive(Debug, Clone)]
pub struct StatePlan {
    pub id: StateId,
    /// Tried first. Where none matches, the `steps` take one symbol.
    pub patterns: Option<Patterns>,
    /// The first that fits is taken.
    pub steps: Vec<Step>,
    /// Whether the steps take every symbol.
    pub total: bool,
    /// Runs before the sweep.
    pub kernel: Option<Kernel>,
    /// The steps that the timer may take. The first that fits is taken.
    pub timeouts: Vec<Step>,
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
        let reads_last = ends
            .iter()
            .flatten()
            .any(|&item| transducer.extensions.reads_curr(item));
        let mut plan = Self {
            mark: variables.id_of(|variable| variable.storage == Storage::Mark),
            last: reads_last.then(|| RegisterId::new(transducer.registers.len())),
            flow,
            variables,
            states: Vec::new(),
            groups: Vec::new(),
            outlined: false,
            table: None,
            dense: None,
            branch_free: None,
            lending: None,
        };
        let (calls, mut planner) = (calls::plan(transducer), patterns::Planner::default());
        let mut later = &moves[..];
        for id in reachable {
            let (own, rest) = later.split_at(later.partition_point(|step| step.source == id));
            let draft = planner.draft(&transducer.states[id], &facts[id]);
            plan.states
                .push(plan.state(transducer, &calls, id, own, draft));
            later = rest;
        }
        if transducer.sides == Sides::Bytes {
            plan.add_sweeps(transducer);
        } else {
            plan.branch_free = branch_free::plan(transducer, &plan);
        }
        plan.groups = group(&plan.states);
        plan.outlined = plan.states.iter().map(weight).sum::<usize>() > MOST_INLINED;
        if transducer.sides == Sides::Bytes {
            plan.add_tables(transducer);
        } else if plan.groups.len() == 1
            && !plan.outlined
            && transducer.first_record_feature().is_none()
        {
            plan.lending = lending::plan(transducer, &plan);
        }
        if plan.groups.len() > 1 || (plan.outlined && plan.table.is_none()) {
            // A kernel must remember how far it has looked, and needs its instructions as a type.
            plan.states.iter_mut().for_each(|state| state.kernel = None);
        }
        plan.tune_patterns(transducer, &mut planner);
        plan
    }

    /// The place of a reachable state in `states`.
    pub fn index_of(&self, state: StateId) -> usize {
        self.states.partition_point(|other| other.id < state)
    }

    /// Whether the states are tried in order, so that a step to a later one is a direct jump.
    pub fn falls_through(&self) -> bool {
        self.states.len() > 2 && !self.outlined && self.table.is_none()
    }

    /// The letters that are sure to leave a new machine as it is, so that their key needs none.
    pub fn ignored_at_start(&self) -> LetterSet {
        let first = &self.states[0];
        let (mut ignored, mut heeded) = (LetterSet::default(), LetterSet::default());
        for step in &first.steps {
            let is_idle = step.ops.is_empty() && step.stores.is_empty() && step.counts.is_empty();
            if !is_idle || step.target != first.id {
                heeded = heeded.union(&step.letters);
            } else if step.guard.is_none() {
                ignored = ignored.union(&step.letters);
            }
        }
        ignored.difference(&heeded)
    }

    /// Whether any arm settles output.
    pub fn streams(&self) -> bool {
        self.states
            .iter()
            .any(|state| !self.flow.states[state.id].settled.is_empty())
    }

    /// Whether nothing is written in a loop, or in a state that a loop leads to.
    pub fn is_bounded(&self) -> bool {
        let index = |step: &Step| StateId::new(self.index_of(step.target));
        let targets = self
            .states
            .iter()
            .map(|state| state.all_steps().map(index).collect());
        let looping = loops::after_cycles(&targets.collect());
        let mut states = self.states.iter().zip(looping.iter());
        states.all(|(state, &looping)| {
            state.all_steps().all(|step| step.ops.is_empty())
                || (!looping && state.patterns.is_none())
        })
    }

    fn state(
        &self,
        transducer: &Transducer,
        calls: &Calls,
        id: StateId,
        moves: &[Move],
        draft: Option<patterns::Draft>,
    ) -> StatePlan {
        let (state, extensions) = (&transducer.states[id], &transducer.extensions);
        let [one_byte, longer] = [Source::Curr, Source::Match].map(|matched| Words {
            extensions,
            calls,
            matched,
        });
        let single_bytes = draft.as_ref().map_or(&[][..], |draft| &draft.single_bytes);
        let steps = moves.iter().map(|step| {
            let single = single_bytes.iter().find(|single| single.0 == step.arm);
            let letters = single.map_or(&state.arms[step.arm].letters, |single| &single.1);
            self.step(transducer, step, letters.clone(), one_byte)
        });
        let (mut timeouts, steps): (Vec<_>, _) =
            steps.partition(|step| state.arms[step.arm].after.is_some());
        timeouts.sort_by_key(|step| state.arms[step.arm].rank);
        let (steps, total) = lowering::order(state, steps, transducer.sides.letter_count());
        let patterns = draft
            .filter(|draft| !draft.matcher.leads().is_empty())
            .map(|draft| {
                let moves = moves
                    .iter()
                    .filter(|step| state.arms[step.arm].pattern.is_some());
                let steps =
                    moves.map(|step| self.step(transducer, step, LetterSet::default(), longer));
                Patterns {
                    steps: steps.collect(),
                    matcher: draft.matcher,
                    guards: draft.guards,
                    direct: false,
                    search: None,
                    passes_failures: false,
                }
            });
        let end = restated_arms::restate_end(transducer, &self.flow, id);
        StatePlan {
            id,
            patterns,
            steps,
            total,
            kernel: None,
            timeouts,
            sweep: None,
            end: end.map(|word| one_byte.parts(&word)),
        }
    }

    fn step(&self, transducer: &Transducer, step: &Move, letters: LetterSet, words: Words) -> Step {
        let arm = &transducer.states[step.source].arms[step.arm];
        let stores = arm
            .update
            .registers
            .iter()
            .map(|(&register, &value)| (register, value));
        let stores = stores.filter(|&(register, value)| value != Value::Register(register));
        let end = transducer.states[arm.target].end.as_ref();
        let last = self.last.filter(|_| {
            end.into_iter()
                .flatten()
                .any(|&item| transducer.extensions.reads_curr(item))
        });
        Step {
            arm: step.arm,
            letters,
            guard: (arm.guard != Guard::TRUE).then(|| arm.guard.clone()),
            ops: lowering::lower(step, &self.variables, self.mark, words),
            stores: stores.chain(last.map(|last| (last, Value::Curr))).collect(),
            counts: arm
                .update
                .counters
                .iter()
                .map(|(&counter, &change)| (counter, change))
                .collect(),
            target: arm.target,
        }
    }

    fn tune_patterns(&mut self, transducer: &Transducer, planner: &mut patterns::Planner) {
        // Each function starts afresh with what it knows of the input ahead.
        let remembers = self.groups.len() == 1;
        for state in &mut self.states {
            if let Some(patterns) = &mut state.patterns {
                // A failed attempt is a rejection where no one-byte step follows it.
                let remembers = remembers && !state.steps.is_empty();
                planner.tune(
                    transducer,
                    &transducer.states[state.id],
                    patterns,
                    &mut state.sweep,
                    remembers,
                );
                patterns.direct = !self.outlined && patterns.matcher.suits_code();
            }
        }
    }

    fn add_sweeps(&mut self, transducer: &Transducer) {
        for index in 0..self.states.len() {
            self.states[index].sweep = sweeps::plan(transducer, self, self.states[index].id);
        }
        for index in self.loop_heads().into_iter().take(MOST_KERNEL_HOMES) {
            self.states[index].kernel = kernels::plan(transducer, self, self.states[index].id);
        }
    }

    /// The states that a step leads back to, from themselves or from a later one.
    fn loop_heads(&self) -> BTreeSet<usize> {
        let steps = self
            .states
            .iter()
            .flat_map(|state| state.all_steps().map(|step| (state.id, step.target)));
        steps
            .filter(|(from, to)| to <= from)
            .map(|(_, to)| self.index_of(to))
            .collect()
    }

    fn add_tables(&mut self, transducer: &Transducer) {
        let Some(mut table) = tables::plan_states(transducer, self) else {
            return;
        };
        table.lagging = tables::plan_lagging(transducer, self, &table);
        if self.groups.len() == 1 && table.lagging.is_none() {
            self.dense = tables::plan_dense(transducer, self).filter(|_| !self.outlined);
            return;
        }
        let with_patterns = self.states.iter().filter(|state| state.patterns.is_some());
        let (own, shared) = (with_patterns.map(weight).sum::<usize>(), table.weight());
        if own <= MOST_INLINED && shared <= MOST_TABLE_ACTIONS {
            self.groups = Vec::from_iter(std::iter::once(0..self.states.len()));
            self.outlined = own + shared > MOST_INLINED;
            self.table = Some(table);
        }
    }
}

impl StatePlan {
    /// Those of the patterns and the timer too.
    pub fn all_steps(&self) -> impl Iterator<Item = &Step> {
        let of_patterns = self.patterns.iter().flat_map(|patterns| &patterns.steps);
        self.steps.iter().chain(of_patterns).chain(&self.timeouts)
    }
}

/// Roughly, how much code a state takes.
fn weight(state: &StatePlan) -> usize {
    let steps: usize = state.all_steps().map(|step| 1 + step.ops.len()).sum();
    let matcher = state
        .patterns
        .as_ref()
        .map(|patterns| patterns.matcher.weight());
    1 + steps + matcher.unwrap_or(0) + state.sweep.as_ref().map_or(0, |_| 6)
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
