//! Gives a small transducer a loop without branches, for input on which its sweeps keep stopping.
//!
//! ```text
//! state Bare { ',' => Field { emit ["\",\""]; } else => { emit [curr]; } }
//! ```
//!
//! All steps must only append short texts to one place. The next states of a byte then fit in one
//! word, so a step is a shift. The runtime stays in that loop while it meets enough *events*: the
//! steps that a sweep would have stopped or slowed down for.

use crate::model::StateId;
use crate::plan::kernels::Kernels;
use crate::plan::states::is_bounded;
use crate::plan::sweeps::{Lookup, text, text_place};
use crate::plan::{Context, Place, StatePlan, States};

/// A word has a byte for each.
const MOST_STATES: usize = 8;

const REJECTS: u8 = 1;
const LENGTH_SHIFT: u32 = 5;
const EVENT: u8 = 0x40;
const KEEPS: u8 = 0x80;

/// The runtime's type of this name describes the formats.
#[derive(Debug, Clone)]
pub struct DenseTable {
    pub place: Place,
    pub targets: Vec<u8>,
    pub texts: Vec<u8>,
    pub only_filters: bool,
}

pub(in crate::plan) fn plan(whole: &States, kernels: &Kernels) -> Option<DenseTable> {
    // These take changes of state in their stride.
    let spans_states = |state: &StatePlan| {
        kernels.contains_key(&state.id)
            || state
                .sweep
                .as_ref()
                .is_some_and(|sweep| matches!(sweep.context, Context::State(..)))
    };
    let passes_over = |from: StateId, to: StateId| {
        whole
            .get(from)
            .sweep
            .as_ref()
            .is_some_and(|sweep| sweep.detours.contains(&to))
    };
    let (transducer, states) = (whole.transducer, whole.all);
    if !(2..=MOST_STATES).contains(&states.len())
        || states.iter().any(spans_states)
        || is_bounded(states)
    {
        return None;
    }
    let mut steps = states.iter().flat_map(|state| &state.steps);
    let mut table = DenseTable {
        place: steps.find_map(|step| text_place(step.simple()?.ops, whole.variables))?,
        targets: vec![0; 256 * MOST_STATES],
        texts: vec![0; 256 * MOST_STATES * 8],
        only_filters: true,
    };
    for (index, state) in states.iter().enumerate() {
        for (byte, step) in (0..=u8::MAX).zip(Lookup::new(whole, state.id).plain_steps()?) {
            let mut entry = [0, 0, 0, 0, 0, 0, 0, REJECTS];
            if let Some(step) = step {
                let step = step.without_stores()?;
                let text = text(&transducer.extensions, step.ops, table.place, byte)?;
                let (from, to) = (state.id, step.target);
                let is_swept = (from == to && state.sweep.is_some())
                    || passes_over(from, to)
                    || passes_over(to, from);
                let is_event = !is_swept || text.len() > 1;
                entry[..text.len()].copy_from_slice(&text);
                entry[7] = (text.len() as u8) << LENGTH_SHIFT;
                let keeps = text == [byte];
                table.only_filters &= keeps || text.is_empty();
                let flags = (u8::from(is_event) * EVENT) | (u8::from(keeps) * KEEPS);
                table.targets[usize::from(byte) * MOST_STATES + index] =
                    (8 * whole.index_of(step.target) as u8) | flags;
            } else {
                table.only_filters = false;
            }
            table.texts.as_chunks_mut().0[usize::from(byte) * MOST_STATES + index] = entry;
        }
    }
    Some(table)
}
