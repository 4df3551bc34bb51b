//! Orders a state's arms for a Rust `match`, in which the first that fits is taken.

use super::step::Step;
use crate::model::{LetterSet, RegisterSet, State, tested};

/// Past this many arm tests a state keeps its guards as they are.
const GUARD_BUDGET: usize = 1 << 14;

/// Every subset of `registers`; the `i`th has the registers at the set bits of `i`.
pub(in crate::plan) fn outcomes(
    registers: RegisterSet,
) -> impl Iterator<Item = RegisterSet> + Clone {
    (0..1_u64 << registers.iter().count()).map(move |bits| {
        let numbered = registers.iter().enumerate();
        numbered
            .filter(|(index, _)| bits >> index & 1 == 1)
            .map(|(_, r)| r)
            .collect()
    })
}

/// Returns the steps in order, and whether they take every symbol.
pub(in crate::plan) fn order(
    state: &State,
    mut steps: Vec<Step>,
    letter_count: usize,
) -> (Vec<Step>, bool) {
    steps.sort_by_key(|step| state.arms[step.arm].rank);
    let registers = tested(&state.arms);
    // Arms of one rank do not overlap, so only lower ranks can use up an arm's letters.
    let (mut used_up, mut rank_start) = (LetterSet::default(), 0);
    let mut ordered: Vec<Step> = Vec::with_capacity(steps.len());
    let mut steps = steps.into_iter().peekable();
    while let Some(mut step) = steps.next() {
        let rank = state.arms[step.arm].rank;
        step.letters = step.letters.difference(&used_up);
        if step.guard.is_some() && takes_the_rest(state, registers, &ordered, &step) {
            step.guard = None;
        }
        if !step.letters.is_empty() {
            ordered.push(step);
        }
        if steps
            .peek()
            .is_none_or(|next| state.arms[next.arm].rank != rank)
        {
            let unguarded = ordered[rank_start..]
                .iter()
                .filter(|step| step.guard.is_none());
            let taken = unguarded.flat_map(|step| step.letters.ranges());
            used_up = LetterSet::from_ranges(used_up.ranges().chain(taken));
            rank_start = ordered.len();
        }
    }
    (ordered, used_up.len() == letter_count)
}

/// Whether a step's guard holds wherever the earlier steps fail, so that a comparison is saved.
fn takes_the_rest(state: &State, registers: RegisterSet, earlier: &[Step], step: &Step) -> bool {
    let count = registers.iter().count();
    let arms = state.arms.len();
    if count > 6
        || step.letters.is_empty()
        || (step.letters.len() * arms * arms) << count > GUARD_BUDGET
        || tests_counters(state)
        || state
            .arms
            .iter()
            .any(|arm| arm.guard.tests().next().is_some())
    {
        return false;
    }
    step.letters.iter().all(|letter| {
        outcomes(registers).all(|equal| {
            let mut arms = earlier
                .iter()
                .chain([step])
                .map(|step| &state.arms[step.arm]);
            arms.any(|arm| arm.letters.contains(letter) && arm.guard.holds(equal))
        })
    })
}

pub(in crate::plan) fn tests_counters(state: &State) -> bool {
    state
        .arms
        .iter()
        .any(|arm| !arm.guard.counter_tests().is_empty())
}
