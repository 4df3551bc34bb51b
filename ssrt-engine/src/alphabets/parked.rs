//! A machine between its symbols, in little memory: a run by key may have millions of them.

use std::mem;

use ssrt_dsl::model::{CounterId, LetterId, RegisterId, RegisterSet, StateId, VariableId};
use ssrt_runtime::__private::Rope;

use super::machine::{Cell, Engine, Machine};

/// A variable with more symbols than this is smaller, and quicker to move, as a rope.
const SHORT: usize = 2;

/// Just what can still matter of a machine.
pub struct Parked<V> {
    state: StateId,
    last: Option<(LetterId, V)>,
    position: u64,
    /// The registers that equal the last value and will only be compared, so it can stand for them.
    like_last: RegisterSet,
    parts: Box<[Part<V>]>,
}

enum Part<V> {
    Register(RegisterId, V),
    /// One that is not 0, and may be read before it is set.
    Counter(CounterId, u64),
    /// The next symbol of a short variable.
    Symbol(VariableId, Cell<V>),
    Rope(VariableId, Box<Rope<Cell<V>>>),
}

impl<V: Clone + Eq> Engine<'_, V> {
    /// Moves a machine's configuration out, which leaves it new.
    pub fn park(&self, machine: &mut Machine<V>) -> Parked<V> {
        let Machine {
            state,
            registers,
            counters,
            variables,
            last,
            position,
        } = machine;
        let live = &self.live[*state];
        let mut like_last = RegisterSet::default();
        for id in registers.ids() {
            let equals_last = registers[id].as_ref() == last.as_ref().map(|(_, value)| value);
            let is_like = equals_last && live.registers.contains(id) && !live.written.contains(id);
            if is_like {
                like_last.insert(id);
            }
            if is_like || !live.registers.contains(id) {
                registers[id] = None;
            }
        }
        for id in counters.ids().filter(|&id| !live.has_counter(id)) {
            counters[id] = 0;
        }
        let size = |rope: &Rope<Cell<V>>| if rope.len() > SHORT { 1 } else { rope.len() };
        let count = registers.iter().flatten().count()
            + counters.iter().filter(|&&count| count != 0).count()
            + variables.iter().map(size).sum::<usize>();
        let mut parts = Vec::with_capacity(count);
        for id in registers.ids() {
            parts.extend(registers[id].take().map(|value| Part::Register(id, value)));
        }
        for id in counters.ids() {
            if counters[id] != 0 {
                parts.push(Part::Counter(id, mem::take(&mut counters[id])));
            }
        }
        for id in variables.ids() {
            let rope = &mut variables[id];
            if rope.len() > SHORT {
                parts.push(Part::Rope(id, Box::new(mem::take(rope))));
            } else if !rope.is_empty() {
                parts.extend(
                    rope.chunks()
                        .flatten()
                        .map(|cell| Part::Symbol(id, cell.clone())),
                );
                rope.clear();
            }
        }
        Parked {
            state: mem::replace(state, StateId::INITIAL),
            last: last.take(),
            position: mem::take(position),
            like_last,
            parts: parts.into_boxed_slice(),
        }
    }

    /// Whether a new machine would do the same on any further input, and its end would do nothing.
    pub fn is_as_good_as_new(&self, parked: &Parked<V>) -> bool {
        parked.state == StateId::INITIAL
            && parked.parts.is_empty()
            && parked.like_last == RegisterSet::default()
            && self.new_ends_silently()
    }
}

impl<V: Clone> Parked<V> {
    /// Moves the configuration into a machine that is new.
    pub fn resume(self, machine: &mut Machine<V>) {
        for id in self.like_last.iter() {
            machine.registers[id] = self.last.as_ref().map(|(_, value)| value.clone());
        }
        for part in self.parts {
            match part {
                Part::Register(id, value) => machine.registers[id] = Some(value),
                Part::Counter(id, count) => machine.counters[id] = count,
                Part::Symbol(id, cell) => machine.variables[id].back().push_back(cell),
                Part::Rope(id, rope) => machine.variables[id] = *rope,
            }
        }
        (machine.state, machine.last, machine.position) = (self.state, self.last, self.position);
    }
}
