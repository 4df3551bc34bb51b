//! Arms and states as the paper has them: one update, one target and one output word.
//!
//! The analyses that use these have refused `if`. The others follow the graph of each body.

use std::collections::BTreeSet;

use ssrt_dsl::model::{Arm, Body, End, IdVec, Next, StateId, Target, Transducer, Update, Word};

use crate::unsupported::refused;

pub trait PlainArm {
    fn update(&self) -> &Update;
    fn update_mut(&mut self) -> &mut Update;
    fn target(&self) -> StateId;
    fn set_target(&mut self, state: StateId);
}

impl PlainArm for Arm {
    fn update(&self) -> &Update {
        self.body.straight().unwrap_or_else(|| refused()).0
    }

    fn update_mut(&mut self) -> &mut Update {
        match self.body.branches() {
            true => refused(),
            false => &mut self.body.entry.effect,
        }
    }

    fn target(&self) -> StateId {
        self.body.straight().unwrap_or_else(|| refused()).1.state
    }

    fn set_target(&mut self, state: StateId) {
        self.body = body(std::mem::take(self.update_mut()), state);
    }
}

pub fn body(update: Update, target: StateId) -> Body {
    Body::new(update, Next::State(Target::of(target)))
}

pub fn end_mut(end: &mut Option<End>) -> Option<&mut Word> {
    match end.as_mut()? {
        End::Word(word) => Some(word),
        End::Block(_) => refused(),
    }
}

/// For each state, those that have an arm to it.
pub fn predecessors(model: &Transducer) -> IdVec<StateId, BTreeSet<StateId>> {
    let mut sources = model.states.map(|_| BTreeSet::new());
    for (id, state) in model.states.entries() {
        state
            .arms
            .iter()
            .for_each(|arm| _ = sources[arm.target()].insert(id));
    }
    sources
}
