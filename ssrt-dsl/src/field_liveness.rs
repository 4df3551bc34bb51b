//! Which parts of each register, and of each letter's values, can still affect the result.

use std::collections::BTreeSet;

use crate::liveness::{Liveness, incoming, liveness, stored};
use crate::model::{
    Access, Arm, FieldId, Guard, Holder, IdVec, Item, LetterId, LetterSet, RegisterId, State,
    StateId, Transducer, Value,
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
    /// What may yet be compared or written, on arrival in each state.
    pub registers: IdVec<StateId, IdVec<RegisterId, Parts>>,
    /// What each letter's arms compare, write, or store for later, and the key and the clock.
    /// What the alphabet needs to choose the letter, or to find a record malformed, is not here.
    pub curr: IdVec<LetterId, Parts>,
}

/// What is read of the values that are there before a step.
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

    /// Adds an arm's guard and words, and what it keeps for the `later` reads of registers.
    fn arm(
        &mut self,
        model: &Transducer,
        arm: &Arm,
        live: &Liveness,
        later: &IdVec<RegisterId, Parts>,
    ) {
        for leaf in arm.guard.leaves() {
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
        for (&variable, word) in &arm.update.variables {
            if live[arm.target].has(variable) {
                self.word(model, word);
            }
        }
        for (register, parts) in later.entries() {
            self.of(stored(&arm.update, register)).absorb(parts);
        }
    }

    fn at_end(model: &Transducer, state: &State) -> Self {
        let mut reads = Self::none(model);
        reads.word(model, state.end.as_deref().unwrap_or_default());
        reads
    }
}

/// For a transducer that reads an alphabet. It takes it that every arm can be taken.
pub fn field_liveness(model: &Transducer) -> FieldLiveness {
    let (live, incoming) = (liveness(model), incoming(model));
    let ends = model.states.map(|state| Reads::at_end(model, state));
    let mut registers = ends.map(|reads| reads.registers.clone());
    let mut pending: BTreeSet<_> = model.states.ids().collect();
    while let Some(state) = pending.pop_last() {
        for &(source, arm) in &incoming[state] {
            let mut reads = Reads::none(model);
            reads.arm(model, arm, &live, &registers[state]);
            for (register, parts) in reads.registers.entries() {
                if registers[source][register].absorb(parts) {
                    pending.insert(source);
                }
            }
        }
    }

    let extensions = &model.extensions;
    let always = Parts {
        // An `end` word may write the last value read, whatever its letter was.
        whole: ends.iter().any(|reads| reads.curr.whole),
        fields: (extensions.key.iter().chain(&extensions.clock))
            .map(|name| name.field)
            .collect(),
    };
    let mut curr: IdVec<LetterId, _> = (0..model.sides.letter_count())
        .map(|_| always.clone())
        .collect();
    for state in model.states.iter() {
        let left = state.left_for_each_rank(&LetterSet::all(curr.len()));
        for arm in &state.arms {
            let mut reads = Reads::none(model);
            reads.arm(model, arm, &live, &registers[arm.target]);
            for letter in left[arm.rank as usize].intersection(&arm.letters).iter() {
                curr[letter].absorb(&reads.curr);
            }
        }
    }
    FieldLiveness { registers, curr }
}
