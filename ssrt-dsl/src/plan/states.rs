//! The plan of each state, which the optimisations read.

use super::lowering::{self, End, Lowering, Source, Step};
use super::patterns::{Draft, Patterns};
use super::transfers::{Transfer, by_body, unsettled_end};
use super::{Flow, Kernel, Op, Sweep, VariablePlan, loops};
use crate::automaton::NodeId;
use crate::model::{Id, IdVec, LetterSet, StateId, Transducer, VariableId};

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
    pub end: Option<End>,
}

/// Something that a state's code has learned of the chunk, and uses when the machine comes back.
#[derive(Debug, Clone, Copy)]
pub enum Memo {
    /// The exits of the sweep in the block that it has tested last.
    Window,
    /// The same for the runs inside a match that end as this node's does.
    RunWindow(NodeId),
    /// How far the sweep had come when it backed up.
    Searched,
    /// How far the kernel has counted quotes.
    Counted,
    /// No match starts before this index.
    Clear,
}

/// The reachable states and the storage, from which the later decisions are made.
#[derive(Clone, Copy)]
pub(super) struct States<'a> {
    pub transducer: &'a Transducer,
    /// In the order of their ids.
    pub all: &'a [StatePlan],
    pub variables: &'a IdVec<VariableId, VariablePlan>,
    pub mark: Option<VariableId>,
}

impl StatePlan {
    /// Its steps, without a sweep or a kernel. `draft` has its patterns.
    pub(super) fn new(
        id: StateId,
        lowering: &Lowering,
        (flow, transfers): (&Flow, &[Transfer]),
        draft: Option<Draft>,
    ) -> Self {
        let (transducer, bodies) = (lowering.transducer, by_body(transfers, id));
        let state = &transducer.states[id];
        let arms = bodies
            .clone()
            .filter_map(|own| Some((own[0].edge.arm?, own)));
        let single_bytes = draft.as_ref().map_or(&[][..], |draft| &draft.single_bytes);
        let steps = arms.clone().map(|(arm, own)| {
            let single = single_bytes.iter().find(|single| single.0 == arm);
            let letters = single.map_or(&state.arms[arm].letters, |single| &single.1);
            lowering.step(own, letters.clone(), Source::Curr)
        });
        let (mut timeouts, steps): (Vec<_>, _) =
            steps.partition(|step| state.arms[step.arm].after.is_some());
        timeouts.sort_by_key(|step| state.arms[step.arm].rank);
        let (steps, total) = lowering::order(state, steps, transducer.sides.letter_count());
        let draft = draft.filter(|draft| !draft.matcher.leads().is_empty());
        let patterns = draft.map(|draft| {
            let arms = arms.filter(|&(arm, _)| state.arms[arm].pattern.is_some());
            let steps =
                arms.map(|(_, own)| lowering.step(own, LetterSet::default(), Source::Match));
            Patterns {
                steps: steps.collect(),
                matcher: draft.matcher,
                guards: draft.guards,
                direct: false,
                search: None,
                passes_failures: false,
            }
        });
        let block = state.end_block().zip(bodies.last());
        let end = block.map(|(body, own)| lowering.end_block(body, own));
        let word = || Some(lowering.end_word(&unsettled_end(transducer, flow, id)?));
        Self {
            id,
            patterns,
            steps,
            total,
            kernel: None,
            timeouts,
            sweep: None,
            end: end.or_else(word),
        }
    }

    /// Those of the patterns and the timer too.
    pub fn all_steps(&self) -> impl Iterator<Item = &Step> + Clone {
        let of_patterns = self.patterns.iter().flat_map(|patterns| &patterns.steps);
        self.steps.iter().chain(of_patterns).chain(&self.timeouts)
    }

    /// Where its steps may lead.
    pub fn targets(&self) -> impl Iterator<Item = StateId> {
        let targets = self.all_steps().flat_map(|step| step.body.targets());
        targets.map(|target| target.state)
    }

    pub fn memos(&self) -> impl Iterator<Item = Memo> {
        let (sweep, patterns) = (self.sweep.as_ref(), self.patterns.as_ref());
        let own = [
            (Memo::Window, sweep.is_some_and(Sweep::keeps_window)),
            (
                Memo::Searched,
                sweep.and(patterns).and_then(Patterns::back_up).is_some(),
            ),
            (
                Memo::Counted,
                matches!(self.kernel, Some(Kernel::Quotes(_))),
            ),
            (
                Memo::Clear,
                patterns.is_some_and(Patterns::remembers_failures),
            ),
        ];
        let direct = patterns.filter(|patterns| patterns.direct);
        let runs = direct.into_iter().flat_map(|patterns| {
            let runs = patterns.matcher.run_classes();
            let is_first = move |&node: &NodeId| {
                runs[node].is_some() && runs.id_of(|run| *run == runs[node]) == Some(node)
            };
            patterns
                .matcher
                .nodes
                .ids()
                .filter(is_first)
                .map(Memo::RunWindow)
        });
        own.into_iter()
            .filter_map(|(memo, is_kept)| is_kept.then_some(memo))
            .chain(runs)
    }

    /// Whether each of its steps takes one byte and has one target, as an entry of a table does.
    pub fn fits_a_table(&self) -> bool {
        self.patterns.is_none() && self.steps.iter().all(|step| !step.body.branches())
    }
}

/// The place of a reachable state among all of them.
pub(super) fn index_of(states: &[StatePlan], state: StateId) -> usize {
    states.partition_point(|other| other.id < state)
}

/// Whether nothing is written in a loop, or in a state that a loop leads to.
pub(super) fn is_bounded(states: &[StatePlan]) -> bool {
    let index = |target| StateId::new(index_of(states, target));
    let targets = states
        .iter()
        .map(|state| state.targets().map(index).collect());
    let looping = loops::after_cycles(&targets.collect());
    states.iter().zip(looping.iter()).all(|(state, &looping)| {
        let mut ops = state.all_steps().flat_map(Step::ops);
        ops.all(|op| matches!(op, Op::Store(_) | Op::Count(..)))
            || (!looping && state.patterns.is_none())
    })
}

impl<'a> States<'a> {
    pub fn index_of(&self, state: StateId) -> usize {
        index_of(self.all, state)
    }

    pub fn get(&self, state: StateId) -> &'a StatePlan {
        &self.all[self.index_of(state)]
    }
}
