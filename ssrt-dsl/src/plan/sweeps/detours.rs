//! Finds the states that a sweep can pass over by looking ahead.
//!
//! A search for "error" leaves its loop at every `e`, and nearly always comes straight back having
//! done just what the loop would have. Such a byte need only be an exit where the next ones differ.

use std::collections::BTreeMap;

use super::estimates::BROAD;
use super::steps_by_byte::Lookup;
use crate::model::{LetterId, LetterSet, StateId};
use crate::plan::Simple;
use crate::plan::class::{Class, byte_set};

/// A detour is followed for this many bytes.
const DEPTH: usize = 2;
/// A detour must rejoin the loop on this many of the next bytes.
const FEWEST_REJOINING: usize = 192;
/// The most vector instructions for one detour's test.
const MOST_COST: usize = 12;

pub(super) struct Detour {
    pub state: StateId,
    /// The bytes that lead there.
    pub bytes: LetterSet,
    /// Holds at a byte unless the next ones are sure to have the same effect from either state.
    pub matters: Class,
}

type Steps<'a> = [Option<Simple<'a>>];

/// Returns the detours of a state, and counts the steps into them among its `loops`.
pub(super) fn detours<'a>(here: &Lookup<'a>, loops: &mut Steps<'a>) -> Vec<Detour> {
    let Some(ours) = here
        .plain_steps()
        .filter(|_| loops.iter().flatten().count() >= BROAD)
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for other in here.neighbours() {
        let Some(theirs) = other.plain_steps() else {
            continue;
        };
        if byte_set(|byte| rejoins(&ours, &theirs, byte)).len() < FEWEST_REJOINING {
            continue;
        }
        let mut tests = (1..=DEPTH)
            .rev()
            .map(|depth| matters(here, &ours, &theirs, depth));
        let Some(matters) = tests.find(|test| test.cost() <= MOST_COST) else {
            continue;
        };
        let enters = |step: Simple| step.target == other.plan.id && step.stores.is_empty();
        let bytes = byte_set(|byte| ours[usize::from(byte)].is_some_and(enters));
        bytes
            .iter()
            .for_each(|byte| loops[byte.0 as usize] = ours[byte.0 as usize]);
        found.push(Detour {
            state: other.plan.id,
            bytes,
            matters,
        });
    }
    found
}

/// The steps of both states on a byte, if they do the same. A rejection names its state, so differs.
fn alike<'a>(ours: &Steps<'a>, theirs: &Steps<'a>, byte: u8) -> Option<(Simple<'a>, Simple<'a>)> {
    let pair = ours[usize::from(byte)].zip(theirs[usize::from(byte)]);
    pair.filter(|(a, b)| a.ops == b.ops && a.stores == b.stores)
}

fn rejoins(ours: &Steps, theirs: &Steps, byte: u8) -> bool {
    alike(ours, theirs, byte).is_some_and(|(a, b)| a.target == b.target)
}

fn matters(here: &Lookup, ours: &Steps, theirs: &Steps, depth: usize) -> Class {
    let mut differing = byte_set(|byte| !rejoins(ours, theirs, byte));
    let mut onward: BTreeMap<StateId, Vec<LetterId>> = BTreeMap::new();
    for byte in differing.iter().filter(|_| depth > 1) {
        let stays = alike(ours, theirs, byte.0 as u8).filter(|(a, _)| a.target == here.plan.id);
        if let Some((_, step)) = stays {
            onward.entry(step.target).or_default().push(byte);
        }
    }
    let mut later = Class::Never;
    for (state, bytes) in onward.into_iter().take(2) {
        if let Some(next) = here.other(state).plain_steps() {
            let bytes: LetterSet = bytes.into_iter().collect();
            later = later.or(matters(here, ours, &next, depth - 1).among(&bytes));
            differing = differing.difference(&bytes);
        }
    }
    // Even a test that never holds must look ahead: the input may not end inside a detour.
    Class::Ahead(1, Box::new(Class::of(&differing).or(later)))
}
