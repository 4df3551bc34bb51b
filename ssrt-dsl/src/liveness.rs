//! Which registers, counters and variables of each state can still affect the result.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use crate::model::{
    Arm, Change, CounterId, Id, IdVec, Item, RegisterId, RegisterSet, State, StateId, Transducer,
    Update, Value, VariableId, tested,
};

pub type Liveness = IdVec<StateId, Live>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Live {
    /// The registers whose values may yet be compared or written.
    pub registers: RegisterSet,
    /// Those of them whose values may yet be written.
    pub written: RegisterSet,
    /// The counters that may be tested or written before they are set, as bits.
    pub counters: u64,
    /// Of any size: a machine may be past the language's limit until it is minimised.
    variables: FixedBitSet,
}

impl Live {
    pub fn has(&self, variable: VariableId) -> bool {
        self.variables.contains(variable.index())
    }

    pub fn has_counter(&self, counter: CounterId) -> bool {
        self.counters & bit(counter) != 0
    }

    pub fn variables(&self) -> impl Iterator<Item = VariableId> + '_ {
        self.variables.ones().map(VariableId::new)
    }

    fn of<'a>(
        model: &Transducer,
        state: &State,
        arms: impl Iterator<Item = &'a Arm> + Clone,
    ) -> Self {
        let tests = arms.clone().flat_map(|arm| arm.guard.counter_tests());
        let mut live = Self {
            counters: tests.fold(0, |bits, test| bits | bit(test.counter)),
            registers: tested(arms),
            written: RegisterSet::default(),
            variables: FixedBitSet::with_capacity(model.variables.len()),
        };
        live.read(model, state.end.as_deref().unwrap_or_default());
        // What a key emits goes out at once, whatever becomes of that key.
        if let (Some(emitted), [_, ..]) = (model.emitted, &model.extensions.key[..]) {
            live.variables.insert(emitted.index());
        }
        live
    }

    fn read(&mut self, model: &Transducer, word: &[Item]) {
        for item in word {
            if let Some(variable) = item.variable() {
                self.variables.insert(variable.index());
            } else if let Item::Count(counter, _) = *item {
                self.counters |= bit(counter);
            } else {
                let registers = model.extensions.registers_read(*item);
                self.registers.0 |= registers.0;
                self.written.0 |= registers.0;
            }
        }
    }

    /// Adds what `update` reads in order to give what is live `after` it.
    fn pull(&mut self, model: &Transducer, update: &Update, after: &Self) {
        let mut kept = after.variables.clone();
        for (&variable, word) in &update.variables {
            kept.set(variable.index(), false);
            if after.has(variable) {
                self.read(model, word);
            }
        }
        self.variables.union_with(&kept);
        let set = update
            .counters
            .iter()
            .filter(|(_, change)| matches!(change, Change::Set(_)));
        self.counters |= set.fold(after.counters, |bits, (&counter, _)| bits & !bit(counter));
        for register in after.registers.iter() {
            let sources = model.extensions.registers_in(stored(update, register));
            self.registers.0 |= sources.0;
            if after.written.contains(register) {
                self.written.0 |= sources.0;
            }
        }
    }
}

fn bit(counter: CounterId) -> u64 {
    const { assert!(crate::limits::COUNTERS <= u64::BITS as usize) };
    1 << counter.0
}

/// Takes it that every arm can be taken.
pub fn liveness(model: &Transducer) -> Liveness {
    liveness_along(model, |_, _| true)
}

/// Follows only the arms, by state and index, that can be `taken`.
pub fn liveness_along(model: &Transducer, taken: impl Fn(StateId, usize) -> bool) -> Liveness {
    let incoming = incoming_along(model, &taken);
    let states = model.states.entries().map(|(id, state)| {
        let arms = state.arms.iter().enumerate();
        let arms = arms.filter_map(|(index, arm)| taken(id, index).then_some(arm));
        Live::of(model, state, arms)
    });
    let mut live: Liveness = states.collect();
    let mut pending: BTreeSet<_> = live.ids().collect();
    while let Some(state) = pending.pop_last() {
        for &(source, arm) in &incoming[state] {
            let mut before = live[source].clone();
            before.pull(model, &arm.update, &live[state]);
            if before != live[source] {
                live[source] = before;
                pending.insert(source);
            }
        }
    }
    live
}

/// For each state, the arms that lead to it and the states that they leave.
pub type Incoming<'a> = IdVec<StateId, Vec<(StateId, &'a Arm)>>;

pub fn incoming(model: &Transducer) -> Incoming<'_> {
    incoming_along(model, |_, _| true)
}

pub fn incoming_along(model: &Transducer, taken: impl Fn(StateId, usize) -> bool) -> Incoming<'_> {
    let mut incoming = model.states.map(|_| Vec::new());
    for (id, state) in model.states.entries() {
        for (index, arm) in state.arms.iter().enumerate() {
            if taken(id, index) {
                incoming[arm.target].push((id, arm));
            }
        }
    }
    incoming
}

/// What `register` holds after `update`.
pub fn stored(update: &Update, register: RegisterId) -> Value {
    let value = update.registers.get(&register);
    value.copied().unwrap_or(Value::Register(register))
}
