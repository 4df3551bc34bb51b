//! How the states are laid out as code. Each strategy accepts a transducer or declines it, and the
//! first that accepts is taken.

use std::ops::Range;

use super::States;
use super::kernels::Kernels;
use super::{DenseTable, Lending, StatePlan, StateTable, lending, tables};
use crate::model::Sides;

/// The weight of states that one function takes. The optimiser's time grows faster than a
/// function's size, so a large transducer is cut into many.
const GROUP_WEIGHT: usize = 240;
/// Past this weight in all, operations are called rather than inlined.
const MOST_INLINED: usize = 2 * GROUP_WEIGHT + GROUP_WEIGHT / 2;
/// The most weight that the actions of a table may have, as they stand in one function.
const MOST_TABLE_ACTIONS: usize = 4000;

#[derive(Debug, Clone)]
pub enum Strategy {
    /// One loop looks up each step. Bytes only.
    Table {
        table: Box<StateTable>,
        outlined: bool,
    },
    /// One function has a loop for each state, and every operation is inlined.
    Inline {
        dense: Option<DenseTable>,
        lending: Option<Lending>,
    },
    /// Each of these runs of the states has a function.
    Split {
        groups: Vec<Range<usize>>,
        outlined: bool,
    },
}

impl Strategy {
    /// `kernels` are those that the states would have, if the strategy runs any.
    pub(super) fn choose(states: &States, kernels: &Kernels) -> Self {
        let groups = group(states.all);
        let outlined = states.all.iter().map(weight).sum::<usize>() > MOST_INLINED;
        let is_bytes = states.transducer.sides == Sides::Bytes;
        let table = is_bytes
            .then(|| tables::plan_states(states, kernels))
            .flatten();
        let table = table.filter(|table| groups.len() > 1 || table.lagging.is_some());
        if let Some(strategy) = table.and_then(|table| Self::table(states, table)) {
            return strategy;
        }
        if groups.len() > 1 || outlined {
            return Self::Split { groups, outlined };
        }
        Self::Inline {
            dense: is_bytes
                .then(|| tables::plan_dense(states, kernels))
                .flatten(),
            lending: (!is_bytes).then(|| lending::plan(states)).flatten(),
        }
    }

    fn table(states: &States, table: StateTable) -> Option<Self> {
        let coded = states.all.iter().filter(|state| !state.fits_a_table());
        let (own, shared) = (coded.map(weight).sum::<usize>(), table.weight());
        let outlined = own + shared > MOST_INLINED;
        (own <= MOST_INLINED && shared <= MOST_TABLE_ACTIONS).then_some(Self::Table {
            table: Box::new(table),
            outlined,
        })
    }

    /// Whether operations and sweeps are calls to shared code, to keep the build short.
    pub fn is_outlined(&self) -> bool {
        match *self {
            Self::Table { outlined, .. } | Self::Split { outlined, .. } => outlined,
            Self::Inline { .. } => false,
        }
    }

    /// Whether what a state has learned of the input ahead is still known when the machine comes
    /// back to it. Each function starts afresh.
    pub(super) fn is_one_function(&self) -> bool {
        match self {
            Self::Table { .. } | Self::Inline { .. } => true,
            Self::Split { groups, .. } => groups.len() == 1,
        }
    }

    /// A kernel must remember how far it has looked, and needs its instructions as a type.
    pub(super) fn runs_kernels(&self) -> bool {
        match self {
            Self::Table { .. } | Self::Inline { .. } => true,
            Self::Split { .. } => false,
        }
    }

    pub fn state_table(&self) -> Option<&StateTable> {
        match self {
            Self::Table { table, .. } => Some(table),
            Self::Inline { .. } | Self::Split { .. } => None,
        }
    }
}

/// Roughly, how much code a state takes.
fn weight(state: &StatePlan) -> usize {
    let blocks = state.all_steps().flat_map(|step| step.body.effects());
    let steps: usize = blocks.map(|ops| super::lowering::weight(ops)).sum();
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
