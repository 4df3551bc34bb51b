//! Lets a sweep compare each byte with the one before it.
//!
//! ```text
//! _ if curr == last => {}    else => { emit [curr]; last = curr; }
//! ```
//!
//! After every step of the loop the register holds the byte just read, so a shifted vector stands for it.

use super::steps_by_byte::Lookup;
use crate::model::{LetterSet, RegisterId, RegisterSet};
use crate::plan::Simple;
use crate::plan::class::byte_set;

/// How a byte's step differs when it equals the byte before it, which a register holds.
pub(super) struct Repeats {
    pub dropped: LetterSet,
    pub stopping: LetterSet,
}

impl Repeats {
    pub fn new(state: &Lookup, register: RegisterId, loops: &[Option<Simple>]) -> Self {
        let again = state.loops(RegisterSet::from_iter([register]));
        // Storing an equal byte changes nothing, so the step may leave that store out.
        let others = |step: Simple| {
            step.stores
                .iter()
                .map(|store| store.0)
                .filter(|&r| r != register)
                .collect::<Vec<_>>()
        };
        let pair = |byte: u8| {
            let pair = loops[usize::from(byte)].zip(again[usize::from(byte)]);
            pair.filter(|&(first, again)| others(first) == others(again))
        };
        let same = byte_set(|byte| pair(byte).is_some_and(|(first, again)| first.ops == again.ops));
        let silent = byte_set(|byte| pair(byte).is_some_and(|(_, again)| again.ops.is_empty()));
        Self {
            dropped: silent.difference(&same),
            stopping: LetterSet::all(256).difference(&same.union(&silent)),
        }
    }
}
