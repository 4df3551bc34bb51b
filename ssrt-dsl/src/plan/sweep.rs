//! Finds the self-loops of a byte transducer that can be taken a vector at a time.

use std::collections::BTreeMap;

use super::class::{Class, byte_set};
use super::detour::detours;
use super::lookup::Lookup;
use super::runs::{dealt, resets, run_places};
use super::steps::Step;
use super::texts::{Texts, Translation, text, text_place};
use super::{Op, Place, Side};
use crate::model::{LetterId, LetterSet, RegisterId, RegisterSet, StateId, tested};

/// Each costs instructions in every block; with more, a table is as fast.
pub(super) const MOST_TRANSLATIONS: usize = 4;
/// The most registers whose bytes a sweep looks for.
const MOST_HELD: usize = 3;
/// A state that writes for no more bytes than this is quicker stopping at each than filtering.
const FEW_WRITTEN: usize = 4;

/// A loop on fewer bytes, such as blanks, most likely ends before a vector would pay.
const FEWEST_SWEPT: usize = 5;
/// Only a loop on this many bytes runs long enough to gain from passing over resets and detours.
pub(super) const BROAD: usize = 128;

#[derive(Debug, Clone)]
pub struct Sweep {
    /// Where it stops, for the state's arms to take over.
    pub exits: Class,
    pub action: Action,
    /// The registers in which every swept byte is stored.
    pub stores: Vec<RegisterId>,
    pub context: Context,
    /// The states that it passes over where the bytes ahead show that they change nothing.
    pub detours: Vec<StateId>,
}

#[derive(Debug, Clone)]
pub enum Action {
    /// Puts every byte in each of these places, of which there may be none.
    Run {
        places: Vec<(Place, Side)>,
        reset: Option<Reset>,
    },
    /// Two variables swap at each byte. Appends the first or the second of each two bytes.
    Deal(Vec<(Place, Turn)>),
    /// Appends the bytes that are not dropped, translated.
    Filter {
        place: Place,
        dropped: Class,
        translations: Vec<(Class, Translation)>,
    },
    /// Appends a text for each byte in the list, and the other bytes as they are.
    Rewrite {
        place: Place,
        changed: Class,
        texts: Vec<(u8, Vec<u8>)>,
    },
}

/// Bytes that empty a run's places, so that only the last of them need be found.
#[derive(Debug, Clone)]
pub struct Reset {
    pub bytes: Class,
    /// Done once, with `curr` standing for the run up to and including that byte.
    pub ops: Vec<Op>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    First,
    Second,
}

/// What the byte before the present one stands for.
#[derive(Debug, Clone)]
pub enum Context {
    Nothing,
    /// The content of this register.
    Register(RegisterId),
    /// The state: after these bytes the machine is in that one, and after others in this one.
    State(StateId, LetterSet),
}

impl Sweep {
    /// Whether exits that were found once hold the next time too.
    pub fn keeps_window(&self) -> bool {
        matches!(self.action, Action::Run { .. } | Action::Deal(_)) && !self.exits.reads_registers()
    }
}

/// The most frequent key, if printable bytes are the likeliest.
pub(super) fn commonest<K: Ord>(keys: impl Iterator<Item = Option<K>>) -> Option<K> {
    let mut weights: BTreeMap<K, usize> = BTreeMap::new();
    for (byte, key) in (0..=u8::MAX).zip(keys) {
        if let Some(key) = key {
            *weights.entry(key).or_default() += if byte.is_ascii_graphic() { 16 } else { 1 };
        }
    }
    weights
        .into_iter()
        .max_by_key(|&(_, weight)| weight)
        .map(|(key, _)| key)
}

pub(super) fn plan(state: &Lookup) -> Option<Sweep> {
    let mut loops = state.loops(RegisterSet::default());
    let mut detours = detours(state, &mut loops);
    let (stores, usual) = commonest(loops.iter().map(|step| step.map(|s| (&s.stores, &s.ops))))?;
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
        *step = step.filter(|step| step.stores == *stores && !unknown.contains(LetterId(byte)));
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

/// How a byte's step differs when it equals the byte before it, which a register holds.
struct Repeats {
    dropped: LetterSet,
    stopping: LetterSet,
}

impl Repeats {
    fn new(state: &Lookup, register: RegisterId, loops: &[Option<&Step>]) -> Self {
        let again = state.loops(RegisterSet::from_iter([register]));
        // Storing an equal byte changes nothing, so the step may leave that store out.
        let others = |step: &Step| {
            step.stores
                .iter()
                .map(|store| store.0)
                .filter(|&r| r != register)
                .collect::<Vec<_>>()
        };
        let pair = |byte: u8| {
            let pair = loops[usize::from(byte)].zip(again[usize::from(byte)]);
            pair.filter(|(first, again)| others(first) == others(again))
        };
        let same = byte_set(|byte| pair(byte).is_some_and(|(first, again)| first.ops == again.ops));
        let silent = byte_set(|byte| pair(byte).is_some_and(|(_, again)| again.ops.is_empty()));
        Self {
            dropped: silent.difference(&same),
            stopping: LetterSet::all(256).difference(&same.union(&silent)),
        }
    }
}

/// The bytes to sweep and what to do with them, given the operations that most bytes have.
fn choose_action(
    loops: &[Option<&Step>],
    usual: &[Op],
    must_filter: bool,
    state: &Lookup,
) -> Option<(LetterSet, Action)> {
    let ops = |byte: u8| loops[usize::from(byte)].map(|step| &step.ops[..]);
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
    let places = (0..=u8::MAX).map(|byte| text_place(ops(byte)?, &state.whole.variables));
    let Some(place) = commonest(places) else {
        return run;
    };
    let texts = Texts::new(|byte| text(ops(byte)?, place, byte));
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
