//! Sweeps over two states at once, where the byte before tells which one the machine is in.
//!
//! Collapsing white space is such a job: it changes state at every word, but a vector can
//! compare each byte with its neighbour.

use std::collections::BTreeSet;

use super::byte_texts::{Texts, text, text_place};
use super::estimates::{MOST_TRANSLATIONS, commonest};
use super::kinds::{Action, Context, Sweep};
use super::steps_by_byte::Lookup;
use crate::model::{LetterId, LetterSet};
use crate::plan::Simple;
use crate::plan::class::{Class, byte_set};

/// Each of the states must sweep this many of the bytes, or most blocks would stop early.
const FEWEST_SWEPT: usize = 128;

pub(super) fn plan(here: &Lookup) -> Option<Sweep> {
    here.neighbours()
        .filter(|other| other.plan.targets().any(|target| target == here.plan.id))
        .find_map(|other| plan_pair(here, &other))
}

fn plan_pair(here: &Lookup, other: &Lookup) -> Option<Sweep> {
    let variables = here.whole.variables;
    let steps = [here.plain_steps()?, other.plain_steps()?];
    let leads_there = |byte| steps[0][usize::from(byte)].is_some_and(|s| s.target == other.plan.id);
    let switching = byte_set(leads_there);
    let places = |steps: &[Option<Simple>]| {
        commonest(steps.iter().map(|step| text_place((*step)?.ops, variables)))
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
            text(&here.transducer.extensions, step.ops, place, byte)
                .filter(|text| fits && text.len() <= 1)
        })
    });
    let swept = texts.each_ref().map(Texts::swept);
    let goes_and_returns = !swept[0].intersection(&switching).is_empty()
        && !swept[1].difference(&switching).is_empty();
    // Where the states write the same, looking ahead serves, and needs no filter.
    if !goes_and_returns
        || !texts[0].contradicts(&texts[1])
        || swept.iter().any(|set| set.len() < FEWEST_SWEPT)
    {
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
        detours: Vec::new(),
        context: Context::State(other.plan.id, switching),
    })
}
