//! Finds the self-loops of a byte transducer that can be taken a vector at a time.

use std::collections::BTreeMap;

use super::class::{Class, byte_set};
use super::steps::{Step, tested};
use super::texts::{Texts, Translation, text, text_place};
use super::{Op, Part, Place, Side, StatePlan, VariablePlan};
use crate::model::{
    IdVec, Item, LetterId, LetterSet, RegisterId, RegisterSet, State, StateId, Value, VariableId,
};

/// Each costs instructions in every block; with more, a table is as fast.
pub(super) const MOST_TRANSLATIONS: usize = 4;
/// The most registers whose bytes a sweep looks for.
const MOST_HELD: usize = 3;
/// A state that writes for no more bytes than this is quicker stopping at each than filtering.
const FEW_WRITTEN: usize = 4;

#[derive(Debug, Clone)]
pub struct Sweep {
    /// Where it stops, for the state's arms to take over.
    pub exits: Class,
    pub action: Action,
    /// The registers in which every swept byte is stored.
    pub stores: Vec<RegisterId>,
    pub context: Context,
}

#[derive(Debug, Clone)]
pub enum Action {
    /// Puts every byte in each of these places, of which there may be none.
    Run(Vec<(Place, Side)>),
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
        matches!(self.action, Action::Run(_)) && !self.exits.reads_registers()
    }
}

/// A state's steps by byte.
pub(super) struct Lookup<'a> {
    pub model: &'a State,
    pub plan: &'a StatePlan,
}

impl<'a> Lookup<'a> {
    /// The step for each byte when just the registers `equal` hold it.
    pub fn steps(&self, equal: RegisterSet) -> Vec<Option<&'a Step>> {
        let mut steps = vec![None; 256];
        for step in self.plan.steps.iter().rev() {
            if self.model.arms[step.arm].guard.holds(equal) {
                step.letters
                    .iter()
                    .for_each(|byte| steps[byte.0 as usize] = Some(step));
            }
        }
        steps
    }

    /// As [`Self::steps`], for those that stay in the state and store nothing but `curr`.
    fn loops(&self, equal: RegisterSet) -> Vec<Option<&'a Step>> {
        let stays = |step: &&Step| {
            step.target == self.plan.id && step.stores.iter().all(|store| store.1 == Value::Curr)
        };
        self.steps(equal)
            .into_iter()
            .map(|step| step.filter(stays))
            .collect()
    }

    /// The bytes whose step may depend on a register.
    fn guarded_by(&self, register: RegisterId) -> LetterSet {
        let arms = self.model.arms.iter();
        let arms = arms.filter(|arm| arm.guard.registers().contains(register));
        LetterSet::from_ranges(arms.flat_map(|arm| arm.letters.ranges()))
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

pub(super) fn plan(state: &Lookup, variables: &IdVec<VariableId, VariablePlan>) -> Option<Sweep> {
    let mut loops = state.loops(RegisterSet::default());
    let (stores, usual) = commonest(loops.iter().map(|step| step.map(|s| (&s.stores, &s.ops))))?;
    let stored: Vec<_> = stores.iter().map(|store| store.0).collect();
    let (previous, mut held): (Vec<_>, Vec<_>) = tested(state.model)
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
    let (swept, mut action) = choose_action(&loops, usual, drops_repeats, variables)?;

    let mut exits = Class::of(&LetterSet::all(256).difference(&swept));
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
    (!swept.is_empty()).then_some(Sweep {
        exits,
        action,
        stores: stored,
        context,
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
    variables: &IdVec<VariableId, VariablePlan>,
) -> Option<(LetterSet, Action)> {
    let ops = |byte: u8| loops[usize::from(byte)].map(|step| &step.ops[..]);
    let alike = byte_set(|byte| ops(byte) == Some(usual));
    let run = run_places(usual).map(|places| (alike.clone(), Action::Run(places)));
    let places = (0..=u8::MAX).map(|byte| text_place(ops(byte)?, variables));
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

/// The places that `ops` put `curr` in, if that is all they do, and at most once at each side.
fn run_places(ops: &[Op]) -> Option<Vec<(Place, Side)>> {
    let mut places = Vec::new();
    for op in ops {
        match *op {
            Op::Put(place, side, Part::Symbol(Item::Curr)) if !places.contains(&(place, side)) => {
                places.push((place, side));
            }
            _ => return None,
        }
    }
    Some(places)
}
