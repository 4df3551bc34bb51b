//! Takes the self-loops of a state a vector at a time.
//!
//! ```text
//! state Text { '\n' => Next, else => { emit [curr]; } }
//! ```
//!
//! The bytes that loop with the same operations can be done together, up to the first that does not.

use super::byte_texts::{Texts, text, text_place};
use super::detours::detours;
use super::estimates::{BROAD, MOST_TRANSLATIONS, commonest};
use super::kinds::{Action, Context, Reset, Sweep};
use super::repeats::Repeats;
use super::runs::{dealt, resets, run_places};
use super::steps_by_byte::Lookup;
use crate::model::{LetterId, LetterSet, RegisterSet, tested};
use crate::plan::class::{Class, byte_set};
use crate::plan::{Op, Simple};

/// The most registers whose bytes a sweep looks for.
const MOST_HELD: usize = 3;
/// A state that writes for no more bytes than this is quicker stopping at each than filtering.
const FEW_WRITTEN: usize = 4;

/// A loop on fewer bytes, such as blanks, most likely ends before a vector would pay.
const FEWEST_SWEPT: usize = 5;
pub(super) fn plan(state: &Lookup) -> Option<Sweep> {
    let mut loops = state.loops(RegisterSet::default());
    let mut detours = detours(state, &mut loops);
    let (stores, usual) = commonest(loops.iter().map(|step| step.map(|s| (s.stores, s.ops))))?;
    let stored: Vec<_> = stores.iter().map(|store| store.0).collect();
    let (previous, mut held): (Vec<_>, Vec<_>) = tested(&state.model.arms)
        .iter()
        .partition(|register| stored.contains(register));
    if previous.len() > 1 {
        return None;
    }
    let mut unknown = LetterSet::default();
    for register in held.split_off(held.len().min(MOST_HELD)) {
        unknown = unknown.union(&state.guarded_by(register));
    }
    for (byte, step) in (0..).zip(&mut loops) {
        *step = step.filter(|step| step.stores == stores && !unknown.contains(LetterId(byte)));
    }

    let repeats = previous
        .first()
        .map(|&register| Repeats::new(state, register, &loops));
    let drops_repeats = repeats
        .as_ref()
        .is_some_and(|repeats| !repeats.dropped.is_empty());
    let (swept, mut action) = choose_action(&loops, usual, drops_repeats, state)?;

    let mut exits = Class::of(&LetterSet::all(256).difference(&swept));
    detours.retain(|detour| !detour.bytes.intersection(&swept).is_empty());
    for detour in &detours {
        exits = exits.or(detour.matters.clone().among(&detour.bytes));
    }
    for register in held {
        if !state.guarded_by(register).intersection(&swept).is_empty() {
            exits = exits.or(Class::Held(register));
        }
    }
    if let Some(Repeats {
        mut stopping,
        dropped: repeats,
    }) = repeats
    {
        match &mut action {
            Action::Filter { dropped, .. } => {
                *dropped = dropped.clone().or(Class::Repeated.among(&repeats));
            }
            _ => stopping = stopping.union(&repeats),
        }
        exits = exits.or(Class::Repeated.among(&stopping));
    }
    let context = previous
        .first()
        .map_or(Context::Nothing, |&r| Context::Register(r));
    (swept.len() >= FEWEST_SWEPT).then_some(Sweep {
        exits,
        action,
        stores: stored,
        context,
        detours: detours.iter().map(|detour| detour.state).collect(),
    })
}

/// The bytes to sweep and what to do with them, given the operations that most bytes have.
fn choose_action(
    loops: &[Option<Simple>],
    usual: &[Op],
    must_filter: bool,
    state: &Lookup,
) -> Option<(LetterSet, Action)> {
    let ops = |byte: u8| loops[usize::from(byte)].map(|step| step.ops);
    let alike = byte_set(|byte| ops(byte) == Some(usual));
    if let Some(hands) = dealt(usual) {
        return Some((alike, Action::Deal(hands)));
    }
    let run = run_places(usual).map(|places| {
        let resetting = |byte| ops(byte).filter(|ops| resets(ops, &places, state.whole.mark));
        let chosen = commonest((0..=u8::MAX).map(resetting)).filter(|_| alike.len() >= BROAD);
        let bytes = byte_set(|byte| chosen.is_some() && ops(byte) == chosen);
        let reset = chosen.map(|ops| Reset {
            bytes: Class::of(&bytes),
            ops: ops.to_vec(),
        });
        (alike.union(&bytes), Action::Run { places, reset })
    });
    let places = (0..=u8::MAX).map(|byte| text_place(ops(byte)?, state.whole.variables));
    let Some(place) = commonest(places) else {
        return run;
    };
    let texts = Texts::new(|byte| text(&state.transducer.extensions, ops(byte)?, place, byte));
    let swept = texts.swept();
    let gained = swept.difference(&alike).len();
    let least = if usual.is_empty() { FEW_WRITTEN } else { 0 };
    if !alike.difference(&swept).is_empty() || (run.is_some() && gained <= least && !must_filter) {
        return run;
    }
    let action = match texts
        .translations()
        .filter(|all| all.len() <= MOST_TRANSLATIONS)
    {
        Some(all) => Action::Filter {
            place,
            dropped: Class::of(&texts.dropped()),
            translations: all
                .iter()
                .map(|(&how, set)| (Class::of(set), how))
                .collect(),
        },
        None => Action::Rewrite {
            place,
            changed: Class::of(&texts.changed()),
            texts: texts.changes(),
        },
    };
    Some((swept, action))
}
