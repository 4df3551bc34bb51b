//! The ids that a transducer's patterns, computed bytes and calls have been given.

use std::collections::HashMap;
use std::hash::Hash;

use crate::model::{
    Call, CallId, CalleeId, Computed, ComputedId, Id, IdVec, Pattern, PatternId, Reading, ReadingId,
};

/// Gives equal values one id.
pub struct Interner<I, T>(HashMap<T, I>);

#[derive(Default)]
pub struct Interned {
    pub patterns: Interner<PatternId, Pattern>,
    pub computed: Interner<ComputedId, Computed>,
    pub calls: Interner<CallId, Call>,
    pub readings: Interner<ReadingId, Reading>,
    pub callees: HashMap<String, CalleeId>,
}

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn id(&mut self, value: T, values: &mut IdVec<I, T>) -> I {
        *self
            .0
            .entry(value)
            .or_insert_with_key(|value| values.push(value.clone()))
    }
}
