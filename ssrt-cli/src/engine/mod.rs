//! The streaming interpreter behind `ssrt run`. It takes constant time a step, hands over settled
//! output at once, and stores only what may still reach the output.

mod bytes;
mod parked;
mod script;
#[cfg(test)]
mod tests;

use std::mem::swap;

use ssrt_dsl::interpret::Symbol;
use ssrt_dsl::model::{
    IdVec, Item, LetterId, RegisterId, RegisterSet, StateId, Transducer, TransducerItem, Value,
    VariableId,
};
use ssrt_runtime::__private::Rope;

use crate::error::Result;
pub use parked::Parked;
use script::{Move, Script, Target};

/// What variables and the output are made of: a symbol, with its origin or without.
pub trait Cell: Clone {
    type Symbol: Symbol;

    fn new(symbol: Self::Symbol, origin: u64) -> Self;
}

impl Cell for u8 {
    type Symbol = u8;

    fn new(byte: u8, _: u64) -> Self {
        byte
    }
}

impl<S: Symbol> Cell for (S, u64) {
    type Symbol = S;

    fn new(symbol: S, origin: u64) -> Self {
        (symbol, origin)
    }
}

pub type ValueOf<C> = <<C as Cell>::Symbol as Symbol>::Value;

/// Where settled output goes.
pub trait Sink<C> {
    fn write(&mut self, cells: &[C]) -> Result<()>;
}

/// One run's configuration. Many may share an [`Engine`].
pub struct Machine<C: Cell> {
    pub state: StateId,
    pub registers: IdVec<RegisterId, Option<ValueOf<C>>>,
    variables: IdVec<VariableId, Rope<C>>,
    pub last: Option<(LetterId, ValueOf<C>)>,
    /// That of the last symbol taken.
    pub position: u64,
}

impl<C: Cell> Machine<C> {
    /// How many symbols the variables hold.
    pub fn held(&self) -> u64 {
        self.variables.iter().map(|rope| rope.len() as u64).sum()
    }

    #[inline]
    fn read(&self, value: Value) -> Option<ValueOf<C>> {
        match value {
            Value::Curr => self.last.as_ref().map(|(_, value)| value.clone()),
            Value::Register(register) => self.registers[register].clone(),
            Value::Computed(_) => unreachable!("no source yields one yet"),
        }
    }
}

pub struct Engine<'t, C: Cell> {
    pub transducer: &'t Transducer,
    script: Script,
    /// Scratch space of one step: old contents, and new values of registers.
    aside: IdVec<VariableId, Rope<C>>,
    copies: Vec<(RegisterId, Option<ValueOf<C>>)>,
}

impl<'t, C: Cell> Engine<'t, C> {
    pub fn new(item: &'t TransducerItem) -> Self {
        Self {
            transducer: &item.transducer,
            script: Script::new(item),
            aside: item.transducer.variables.map(|_| Rope::default()),
            copies: Vec::new(),
        }
    }

    pub fn start(&self) -> Machine<C> {
        Machine {
            state: StateId::INITIAL,
            registers: self.transducer.registers.map(|_| None),
            variables: self.transducer.variables.map(|_| Rope::default()),
            last: None,
            position: 0,
        }
    }

    /// Whether any machine may still have output to write when its input ends.
    pub fn may_write_at_end(&self) -> bool {
        self.script.may_write_at_end
    }

    /// The index of the arm that fits a symbol, if one does.
    pub fn choose(
        &self,
        machine: &Machine<C>,
        letter: LetterId,
        value: &ValueOf<C>,
    ) -> Option<usize> {
        let registers = machine.registers.entries();
        let equal = registers.filter(|(_, held)| held.as_ref() == Some(value));
        let equal: RegisterSet = equal.map(|(register, _)| register).collect();
        self.transducer.states[machine.state].choose(letter, equal)
    }

    /// Reads the symbol at `position` of the input by the arm that was chosen for it.
    #[inline(always)]
    pub fn take(
        &mut self,
        machine: &mut Machine<C>,
        arm: usize,
        symbol: (LetterId, ValueOf<C>),
        position: u64,
        sink: &mut impl Sink<C>,
    ) -> Result<()> {
        machine.last = Some(symbol);
        machine.position = position;
        let arm = &self.script.states[machine.state].arms[arm];
        perform(&arm.moves, &self.script, machine, &mut self.aside, sink)?;
        for &(register, source) in &arm.copies {
            self.copies
                .push((register, machine.registers[source].clone()));
        }
        while let Some((register, value)) = self.copies.pop() {
            machine.registers[register] = value;
        }
        for &register in &arm.stores {
            machine.registers[register] = machine.read(Value::Curr);
        }
        machine.state = arm.target;
        Ok(())
    }

    /// Writes the rest of the output, and says whether the input may end here.
    pub fn finish(&mut self, machine: &mut Machine<C>, sink: &mut impl Sink<C>) -> Result<bool> {
        let Some(moves) = &self.script.states[machine.state].end else {
            return Ok(false);
        };
        perform(moves, &self.script, machine, &mut self.aside, sink)?;
        Ok(true)
    }
}

#[inline(always)]
fn perform<C: Cell>(
    moves: &[Move],
    script: &Script,
    machine: &mut Machine<C>,
    aside: &mut IdVec<VariableId, Rope<C>>,
    sink: &mut impl Sink<C>,
) -> Result<()> {
    for &step in moves {
        match step {
            Move::SetAside(v) => swap(&mut machine.variables[v], &mut aside[v]),
            Move::Clear(v) => machine.variables[v].clear(),
            Move::Write(target, Item::Variable(source)) => {
                let content = &mut aside[source];
                match target {
                    Target::Back(v) => machine.variables[v].join_back(content),
                    Target::Front(v) => machine.variables[v].join_front(content),
                    Target::Output => {
                        content.chunks().try_for_each(|cells| sink.write(cells))?;
                        content.clear();
                    }
                }
            }
            Move::Write(target, item) => {
                let cell = C::new(symbol(item, script, machine), machine.position);
                match target {
                    Target::Back(v) => machine.variables[v].back().push_back(cell),
                    Target::Front(v) => machine.variables[v].front().push_front(cell),
                    Target::Output => sink.write(&[cell])?,
                }
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn symbol<C: Cell>(item: Item, script: &Script, machine: &Machine<C>) -> C::Symbol {
    let (letter, value) = match item {
        Item::Byte(byte) => return Symbol::constant(byte),
        Item::Computed(_) | Item::Text(_) | Item::Count(..) => {
            unreachable!("no source yields one yet")
        }
        Item::Symbol(letter, value) => (letter, value),
        // A byte has no letter apart from its value.
        Item::Register(register) => (LetterId(0), Value::Register(register)),
        Item::Curr => {
            let namesake = machine
                .last
                .as_ref()
                .and_then(|last| script.namesakes[last.0]);
            (namesake.expect("the `name` check passed"), Value::Curr)
        }
        Item::Variable(_) => unreachable!("variables are moved whole"),
    };
    Symbol::new(
        letter,
        machine.read(value).expect("the `unset` check passed"),
    )
}
