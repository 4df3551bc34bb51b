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
mod states;
mod storage;
mod strategy;
mod sweeps;
mod tables;
mod transfers;

pub use branch_free::{BranchFree, Choice, Condition, Effect, Factors};
pub use calls::ByteMap;
pub use class::{Bucket, Class};
pub use explain::explain;
pub use flow::{Flow, PointFlow, flow};
pub use kernels::{Blocks, Field, Kernel, Quotes, Sequences};
pub use lending::{Lending, Loan};
pub use lowering::{Body, End, Op, Part, Simple, Source, Step, Stores, reads_last_byte};
pub use patterns::{
    ALWAYS, Accept, BackUp, Effect as MatchEffect, Matcher, Patterns, Search, Table, TableEffect,
};
pub use ssrt_step::{Place, Side};
pub use states::{Memo, StatePlan};
pub use storage::{Storage, VariablePlan};
pub use strategy::Strategy;
pub use sweeps::{Action, Context, Reset, Sweep, Translation, Turn};
pub use tables::{DenseTable, Lagging, StateTable, TableAction};

use crate::control_flow::ControlFlow;
use crate::liveness::needs_last;
use crate::model::{
    Facts, Id, IdVec, LetterSet, RegisterId, Sides, StateId, Transducer, VariableId,
};
use lowering::Lowering;
use states::States;

#[derive(Debug, Clone)]
pub struct Plan {
    pub flow: Flow,
    pub variables: IdVec<VariableId, VariablePlan>,
    /// The variable that lies behind the settled output, if one does.
    pub mark: Option<VariableId>,
    /// An extra register for the last value read, if an `end` uses it.
    pub last: Option<RegisterId>,
    /// The reachable states, in the order of their ids.
    pub states: Vec<StatePlan>,
    pub strategy: Strategy,
    /// A second loop for `run`, beside the strategy's.
    pub branch_free: Option<BranchFree>,
}

impl Plan {
    pub fn of(transducer: &Transducer, facts: &Facts) -> Self {
        let mut planner = patterns::Planner::default();
        let lowered = Lowered::new(transducer, facts, Tuning::Full, &mut planner);
        let Lowered {
            flow,
            variables,
            mark,
            last,
            mut states,
        } = lowered;
        let is_bytes = transducer.sides == Sides::Bytes;
        let without_states = States {
            transducer,
            all: &[],
            variables: &variables,
            mark,
        };
        if is_bytes {
            let sweeps = sweeps::plan(&States {
                all: &states,
                ..without_states
            });
            (states.iter_mut().zip(sweeps)).for_each(|(state, sweep)| state.sweep = sweep);
        }
        let view = States {
            all: &states,
            ..without_states
        };
        let kernels = if is_bytes {
            kernels::plan(&view)
        } else {
            kernels::Kernels::new()
        };
        let strategy = Strategy::choose(&view, &kernels);
        let branch_free = (!is_bytes).then(|| branch_free::plan(&view)).flatten();
        for (state, kernel) in kernels.into_iter().filter(|_| strategy.runs_kernels()) {
            let index = states::index_of(&states, state);
            states[index].kernel = Some(kernel);
        }
        for state in &mut states {
            if let Some(patterns) = &mut state.patterns {
                // A failed attempt is a rejection where no one-byte step follows it.
                let remembers = strategy.is_one_function() && !state.steps.is_empty();
                let model = &transducer.states[state.id];
                planner.tune(transducer, model, patterns, &mut state.sweep, remembers);
                patterns.direct = !strategy.is_outlined() && patterns.matcher.suits_code();
            }
        }
        Self {
            flow,
            variables,
            mark,
            last,
            states,
            strategy,
            branch_free,
        }
    }

    /// The plan of a reachable state.
    pub fn state(&self, state: StateId) -> &StatePlan {
        &self.states[states::index_of(&self.states, state)]
    }

    /// Whether the states are tried in order, so that a step to a later one is a direct jump.
    pub fn falls_through(&self) -> bool {
        self.states.len() > 2
            && !self.strategy.is_outlined()
            && self.strategy.state_table().is_none()
    }

    /// The letters that are sure to leave a new machine as it is, so that their key needs none.
    pub fn ignored_at_start(&self) -> LetterSet {
        let first = &self.states[0];
        let idle = Simple {
            ops: &[],
            stores: &[],
            target: first.id,
        };
        let (mut ignored, mut heeded) = (LetterSet::default(), LetterSet::default());
        for step in &first.steps {
            if step.simple() != Some(idle) {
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
            .any(|state| !self.flow[state.id].settled.is_empty())
    }

    /// Whether nothing is written in a loop, or in a state that a loop leads to.
    pub fn is_bounded(&self) -> bool {
        states::is_bounded(&self.states)
    }
}

/// A transducer's steps on some storage, before any loop is tuned.
pub struct Lowered {
    pub flow: Flow,
    variables: IdVec<VariableId, VariablePlan>,
    mark: Option<VariableId>,
    last: Option<RegisterId>,
    /// The reachable states, in the order of their ids.
    pub states: Vec<StatePlan>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tuning {
    None,
    Full,
}

impl Lowered {
    /// For an engine that keeps each variable in a rope, and knows the last value read.
    pub fn plainly(transducer: &Transducer, facts: &Facts) -> Self {
        Self::new(
            transducer,
            facts,
            Tuning::None,
            &mut patterns::Planner::default(),
        )
    }

    fn new(
        transducer: &Transducer,
        facts: &Facts,
        tuning: Tuning,
        planner: &mut patterns::Planner,
    ) -> Self {
        let graph = ControlFlow::of_reachable(transducer, facts);
        let flow = flow(&graph);
        let transfers = transfers::transfers(&graph, &flow);
        let reachable = transducer.states.ids().filter(|&id| facts[id].reachable);
        let ends =
            (reachable.clone()).filter_map(|id| transfers::unsettled_end(transducer, &flow, id));
        let variables = match tuning {
            Tuning::Full => storage::choose(&graph, &transfers, &ends.collect::<Vec<_>>()),
            Tuning::None => storage::unoptimised(transducer, &transfers),
        };
        let mark = variables.id_of(|variable| variable.storage == Storage::Mark);
        let reads_last = reachable.clone().any(|id| transducer.end_reads_curr(id));
        let last = (reads_last && tuning == Tuning::Full)
            .then(|| RegisterId::new(transducer.registers.len()));
        let lowering = Lowering {
            transducer,
            calls: calls::plan(transducer),
            variables: &variables,
            mark,
            last: last.map(|last| (last, needs_last(&graph))),
        };
        let states = reachable.map(|id| {
            let draft = planner.draft(&transducer.states[id], &facts[id]);
            StatePlan::new(id, &lowering, (&flow, &transfers), draft)
        });
        let states = states.collect();
        Self {
            flow,
            variables,
            mark,
            last,
            states,
        }
    }
}
