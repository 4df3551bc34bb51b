//! Sweeps over two states at once, where the byte before tells which one the machine is in.
//!
//! Collapsing white space is such a job: it changes state at every word, but a vector can
//! compare each byte with its neighbour.

use std::collections::BTreeSet;

use super::VariablePlan;
use super::class::{Class, byte_set};
use super::steps::{Step, tested};
use super::sweep::{Action, Context, Lookup, MOST_TRANSLATIONS, Sweep, commonest};
use super::texts::{Texts, text, text_place};
use crate::model::{IdVec, LetterId, LetterSet, RegisterSet, StateId, VariableId};

/// Each of the states must sweep this many of the bytes, or most blocks would stop early.
const FEWEST_SWEPT: usize = 128;

/// Tries the few states that `here` leads to by most bytes.
pub(super) fn plan<'a>(
    here: &Lookup,
    lookup: impl Fn(StateId) -> Lookup<'a>,
    variables: &IdVec<VariableId, VariablePlan>,
) -> Option<Sweep> {
    let mut steps: Vec<_> = here
        .plan
        .steps
        .iter()
        .filter(|s| s.target != here.plan.id)
        .collect();
    steps.sort_by_key(|step| std::cmp::Reverse(step.letters.len()));
    let others = steps.iter().take(3).map(|step| lookup(step.target));
    others
        .filter(|other| {
            other
                .plan
                .steps
                .iter()
                .any(|step| step.target == here.plan.id)
        })
        .find_map(|other| plan_pair(here, &other, variables))
}

fn plan_pair(
    here: &Lookup,
    other: &Lookup,
    variables: &IdVec<VariableId, VariablePlan>,
) -> Option<Sweep> {
    let none = RegisterSet::default();
    if tested(here.model) != none || tested(other.model) != none {
        return None;
    }
    let steps = [here.steps(none), other.steps(none)];
    let leads_there = |byte| steps[0][usize::from(byte)].is_some_and(|s| s.target == other.plan.id);
    let switching = byte_set(leads_there);
    let places = |steps: &[Option<&Step>]| {
        commonest(
            steps
                .iter()
                .map(|step| text_place(&(*step)?.ops, variables)),
        )
    };
    let place = places(&steps[0]).or_else(|| places(&steps[1]))?;
    let texts = steps.each_ref().map(|steps| {
        Texts::new(|byte| {
            let step = steps[usize::from(byte)]?;
            let switches = switching.contains(LetterId(byte.into()));
            let expected = if switches {
                other.plan.id
            } else {
                here.plan.id
            };
            let fits = step.target == expected && step.stores.is_empty();
            text(&step.ops, place, byte).filter(|text| fits && text.len() <= 1)
        })
    });
    let swept = texts.each_ref().map(Texts::swept);
    let goes_and_returns = !swept[0].intersection(&switching).is_empty()
        && !swept[1].difference(&switching).is_empty();
    if !goes_and_returns || swept.iter().any(|set| set.len() < FEWEST_SWEPT) {
        return None;
    }

    let by_state = |[ours, theirs]: [LetterSet; 2]| {
        let after = Class::After(Box::new(Class::of(&switching)));
        let there = after.clone().among(&theirs.difference(&ours));
        let here = after.inverse().among(&ours.difference(&theirs));
        Class::of(&ours.intersection(&theirs)).or(there).or(here)
    };
    let maps = [texts[0].translations()?, texts[1].translations()?];
    let kinds: BTreeSet<_> = maps.iter().flat_map(|map| map.keys().copied()).collect();
    if kinds.len() > MOST_TRANSLATIONS {
        return None;
    }
    let class_of = |how| {
        by_state(
            maps.each_ref()
                .map(|m| m.get(&how).cloned().unwrap_or_default()),
        )
    };
    Some(Sweep {
        exits: by_state(swept.map(|set| LetterSet::all(256).difference(&set))),
        action: Action::Filter {
            place,
            dropped: by_state(texts.each_ref().map(Texts::dropped)),
            translations: kinds.into_iter().map(|how| (class_of(how), how)).collect(),
        },
        stores: Vec::new(),
        context: Context::State(other.plan.id, switching),
    })
}
