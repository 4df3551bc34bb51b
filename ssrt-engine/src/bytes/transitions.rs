//! A table of transitions by state and byte, which is built lazily.
//!
//! Most steps of a large machine only append a short text to the output. Such an entry holds that
//! text, so a run of them is a plain table-driven loop. Entries are filled when they are first
//! needed, and the pages of the others are never touched.

use ssrt_dsl::model::{Id, Item, LetterId, Operand, StateId};
use ssrt_dsl::plan::{Op, Part, Place, Side, Step};
use ssrt_runtime::__private::prelude::ByteCell;

use super::program::Program;
use super::store::Store;
use super::sweep::Input;

/// A text, its length at [`LONGEST`], and a little-endian link: a number, over eight bits of flags.
/// As an array of bytes, a table of them is allocated as zeros.
type Entry = [u8; 16];

const LONGEST: usize = 11;
const FLAGS: usize = 0xff;
/// Without this flag, the entry is not filled yet.
const KNOWN: usize = 1;
/// The entry has the step's text, and its number is the next state. Otherwise the number is the
/// index of the first step that may fit.
const TEXT: usize = 2;
/// The next state has a sweep.
const SWEEPS: usize = 4;
/// A pattern may start with the byte.
const LEADS: usize = 8;

pub struct LazyTable(Vec<Entry>);

/// What is left to do for a byte whose step is more than a short text.
pub struct Choice {
    pub may_match: bool,
    pub first_step: usize,
}

#[inline(always)]
fn link(entry: &Entry) -> usize {
    let [.., a, b, c, d] = *entry;
    u32::from_le_bytes([a, b, c, d]) as usize
}

impl LazyTable {
    pub fn new(program: &Program<'_>) -> Self {
        Self(vec![[0; 16]; program.states.len() << 8])
    }

    /// Takes steps from the index `at`. It stops at a byte whose entry has no text, and gives its choice,
    /// or on coming to a state with a sweep at the index `sweeps_from` or later.
    #[inline]
    pub fn follow<C: ByteCell>(
        &mut self,
        program: &Program<'_>,
        store: &mut Store<C>,
        input: Input<'_>,
        mut at: usize,
        sweeps_from: usize,
    ) -> (usize, Option<Choice>) {
        let (entries, output) = (&mut self.0[..], &mut store.output);
        let (mut row, mut choice) = (store.state.index() << 8, None);
        while let Some(byte) = input.get(at) {
            let entry = &mut entries[row + usize::from(byte)];
            let link = link(entry);
            if link & TEXT != 0 {
                output.append_padded(entry, entry[LONGEST].into(), input.origin(at));
                (row, at) = (link & !FLAGS, at + 1);
                if at >= sweeps_from && link & SWEEPS != 0 {
                    break;
                }
            } else if link & KNOWN != 0 {
                choice = Some(Choice {
                    may_match: link & LEADS != 0,
                    first_step: link >> 8,
                });
                break;
            } else {
                *entry = fill(program, StateId::new(row >> 8), byte);
            }
        }
        store.state = StateId::new(row >> 8);
        (at, choice)
    }
}

#[cold]
fn fill(program: &Program<'_>, state: StateId, byte: u8) -> Entry {
    let (state, letter) = (&program.states[state], LetterId(byte.into()));
    let leads = (state.patterns.as_ref()).is_some_and(|all| all.leads.contains(letter));
    let first = (state.steps.iter()).position(|step| step.letters.contains(letter));
    let step = first.filter(|_| !leads).map(|index| &state.steps[index]);
    let mut entry = [0; 16];
    let link = match step.and_then(|step| text(program, step, byte)) {
        Some((text, target)) => {
            entry[..text.len()].copy_from_slice(&text);
            entry[LONGEST] = text.len() as u8;
            let sweeps =
                program.states[target].sweep.is_some() || program.states[target].blocks.is_some();
            target.index() << 8 | TEXT | if sweeps { SWEEPS } else { 0 }
        }
        None => first.unwrap_or(state.steps.len()) << 8 | if leads { LEADS } else { 0 },
    };
    let link = u32::try_from(link | KNOWN).expect("the limits keep lists short");
    entry[LONGEST + 1..].copy_from_slice(&link.to_le_bytes());
    entry
}

/// What a step appends to the output buffer on `byte`, if that is short and is all that it does,
/// and its target.
fn text(program: &Program<'_>, step: &Step, byte: u8) -> Option<(Vec<u8>, StateId)> {
    let step = step
        .simple()
        .filter(|_| step.guard.is_none())?
        .without_stores()?;
    let mut text = Vec::new();
    for op in step.ops {
        let Op::Put(place, Side::Back, part) = op else {
            return None;
        };
        if matches!(*place, Place::Variable(id) if Some(id) != program.mark) {
            return None;
        }
        match part {
            Part::Symbol(Item::Curr) => text.push(byte),
            Part::Symbol(Item::Computed(id)) => {
                let computed = &program.transducer.extensions.computed[*id];
                if computed.operands().iter().any(|&one| one != Operand::Curr) {
                    return None;
                }
                text.push(computed.evaluate(&|_| byte)?);
            }
            Part::Text(more) => text.extend(more),
            Part::Mapped(_, map) => text.extend(map.text(byte)),
            _ => return None,
        }
    }
    (text.len() <= LONGEST).then_some((text, step.target))
}
