//! Which parts of each register, and of each letter's values, can still affect the result.

use std::collections::BTreeSet;

use crate::control_flow::{ControlFlow, Edge};
use crate::liveness::{Live, liveness_in};
use crate::model::{
    Access, FieldId, Guard, Holder, IdVec, Item, LetterId, LetterSet, PointId, RegisterId,
    Transducer, Value,
};

/// Some parts of a value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Parts {
    /// The value itself; for a record, its text.
    pub whole: bool,
    pub fields: BTreeSet<FieldId>,
}

#[derive(Debug, Clone)]
pub struct FieldLiveness {
    /// What may yet be compared or written, on arrival at each point.
    pub registers: IdVec<PointId, IdVec<RegisterId, Parts>>,
    /// What each letter's arms compare, write, or store for later, and the key and the clock.
    /// What the alphabet needs to choose the letter, or to find a record malformed, is not here.
    pub curr: IdVec<LetterId, Parts>,
}

/// What is read of the values that are there before a block.
#[derive(Clone)]
struct Reads {
    curr: Parts,
    registers: IdVec<RegisterId, Parts>,
}

impl Parts {
    pub fn is_empty(&self) -> bool {
        !self.whole && self.fields.is_empty()
    }

    /// Returns whether that added anything.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let before = (self.whole, self.fields.len());
        self.whole |= other.whole;
        self.fields.extend(&other.fields);
        before != (self.whole, self.fields.len())
    }
}

impl Reads {
    fn none(model: &Transducer) -> Self {
        Self {
            curr: Parts::default(),
            registers: model.registers.map(|_| Parts::default()),
        }
    }

    fn of(&mut self, value: Value) -> &mut Parts {
        match value {
            Value::Register(register) => &mut self.registers[register],
            Value::Curr | Value::Computed(_) => &mut self.curr,
        }
    }

    fn access(&mut self, access: &Access) {
        let parts = self.of(match access.holder {
            Holder::Curr => Value::Curr,
            Holder::Register(register) => Value::Register(register),
        });
        parts.whole |= access.field.is_none();
        parts.fields.extend(access.field);
    }

    fn word(&mut self, model: &Transducer, word: &[Item]) {
        for &item in word {
            if let Some(reading) = model.extensions.reading_in(item) {
                reading
                    .accesses()
                    .into_iter()
                    .for_each(|access| self.access(access));
            } else if let Some(value) = item.value() {
                self.of(value).whole = true;
            }
        }
    }

    /// What an edge's guard and words read, and what it keeps for the `later` reads.
    fn of_edge(
        model: &Transducer,
        edge: &Edge<'_>,
        live: &IdVec<PointId, Live>,
        later: &Self,
    ) -> Self {
        let mut reads = Self::none(model);
        reads.guard(edge.guard);
        for (&variable, word) in &edge.update.variables {
            if live[edge.to].has(variable) {
                reads.word(model, word);
            }
        }
        for (register, parts) in later.registers.entries() {
            reads.of(edge.update.stored(register)).absorb(parts);
        }
        // The next step has a `curr` of its own.
        if edge.next.target().is_none() {
            reads.curr.absorb(&later.curr);
        }
        reads
    }

    /// Returns whether that added anything.
    fn absorb(&mut self, other: &Self) -> bool {
        let registers = self.registers.iter_mut().zip(other.registers.iter());
        registers.fold(self.curr.absorb(&other.curr), |added, (own, other)| {
            own.absorb(other) | added
        })
    }

    fn guard(&mut self, guard: Option<&Guard>) {
        for leaf in guard.into_iter().flat_map(Guard::leaves) {
            match leaf {
                Guard::Equal(register) => {
                    (self.curr.whole, self.registers[*register].whole) = (true, true)
                }
                Guard::Test(test) => test
                    .accesses()
                    .iter()
                    .for_each(|access| self.access(access)),
                _ => {}
            }
        }
    }
}

/// For a transducer that reads an alphabet. It takes it that every arm can be taken.
pub fn field_liveness(model: &Transducer) -> FieldLiveness {
    let graph = ControlFlow::new(model);
    let live = liveness_in(&graph);
    let mut reads = graph.map(|point| {
        let mut reads = Reads::none(model);
        reads.word(model, graph.output_at(point).unwrap_or_default());
        reads
    });
    // An `end` may read the last value, whatever its letter was.
    let mut always = Parts::default();
    reads
        .iter()
        .for_each(|at_end| _ = always.absorb(&at_end.curr));
    graph.backward(|edge| {
        let before = Reads::of_edge(model, edge, &live, &reads[edge.to]);
        reads[edge.from].absorb(&before)
    });
    let extensions = &model.extensions;
    let names = extensions.key.iter().chain(&extensions.clock);
    always.fields.extend(names.map(|name| name.field));
    let mut curr: IdVec<LetterId, _> = (0..model.sides.letter_count())
        .map(|_| Parts::default())
        .collect();
    for (id, state) in model.states.entries() {
        let left = state.left_for_each_rank(&LetterSet::all(curr.len()));
        for edge in graph.outgoing(id.into()) {
            let read = Reads::of_edge(model, edge, &live, &reads[edge.to]).curr;
            let Some(arm) = edge.arm.map(|arm| &state.arms[arm]) else {
                always.absorb(&read);
                continue;
            };
            for letter in left[arm.rank as usize].intersection(&arm.letters).iter() {
                curr[letter].absorb(&read);
            }
        }
    }
    curr.iter_mut().for_each(|parts| _ = parts.absorb(&always));
    let registers = reads.map(|reads| reads.registers.clone());
    FieldLiveness { registers, curr }
}
