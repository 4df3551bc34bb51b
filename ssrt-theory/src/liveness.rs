//! Which registers and variables of each state can still affect the result.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use ssrt_dsl::model::{
    Arm, Id, IdVec, Item, RegisterId, RegisterSet, State, StateId, Transducer, Update, Value,
    VariableId, tested,
};

pub type Liveness = IdVec<StateId, Live>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Live {
    /// The registers whose values may yet be compared or written.
    pub registers: RegisterSet,
    /// Those of them whose values may yet be written.
    pub written: RegisterSet,
    /// Of any size: a machine may be past the language's limit until it is minimised.
    variables: FixedBitSet,
}

impl Live {
    pub fn has(&self, variable: VariableId) -> bool {
        self.variables.contains(variable.index())
    }

    pub fn variables(&self) -> impl Iterator<Item = VariableId> + '_ {
        self.variables.ones().map(VariableId::new)
    }

    fn of(model: &Transducer, state: &State) -> Self {
        let mut live = Self {
            registers: tested(&state.arms),
            written: RegisterSet::default(),
            variables: FixedBitSet::with_capacity(model.variables.len()),
        };
        live.read(state.end.as_deref().unwrap_or_default());
        live
    }

    fn read(&mut self, word: &[Item]) {
        for item in word {
            if let Some(variable) = item.variable() {
                self.variables.insert(variable.index());
            } else if let Some(Value::Register(register)) = item.value() {
                self.registers.insert(register);
                self.written.insert(register);
            }
        }
    }

    /// Adds what `update` reads in order to give what is live `after` it.
    fn pull(&mut self, update: &Update, after: &Self) {
        for variable in after.variables() {
            match update.variables.get(&variable) {
                Some(word) => self.read(word),
                None => self.variables.insert(variable.index()),
            }
        }
        for register in after.registers.iter() {
            if let Value::Register(source) = stored(update, register) {
                self.registers.insert(source);
                if after.written.contains(register) {
                    self.written.insert(source);
                }
            }
        }
    }
}

pub fn liveness(model: &Transducer) -> Liveness {
    let incoming = incoming(model);
    let mut live = model.states.map(|state| Live::of(model, state));
    let mut pending: BTreeSet<_> = live.ids().collect();
    while let Some(state) = pending.pop_last() {
        for &(source, arm) in &incoming[state] {
            let mut before = live[source].clone();
            before.pull(&arm.update, &live[state]);
            if before != live[source] {
                live[source] = before;
                pending.insert(source);
            }
        }
    }
    live
}

/// For each state, the arms that lead to it and the states that they leave.
pub fn incoming(model: &Transducer) -> IdVec<StateId, Vec<(StateId, &Arm)>> {
    let mut incoming = model.states.map(|_| Vec::new());
    for (id, state) in model.states.entries() {
        for arm in &state.arms {
            incoming[arm.target].push((id, arm));
        }
    }
    incoming
}

/// What `register` holds after `update`.
pub fn stored(update: &Update, register: RegisterId) -> Value {
    let value = update.registers.get(&register);
    value.copied().unwrap_or(Value::Register(register))
}
