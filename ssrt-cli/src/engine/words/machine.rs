//! A machine over alphabets, and its steps.

use std::mem::swap;

use ssrt_dsl::model::{
    CounterId, IdVec, Item, LetterId, RegisterId, RegisterSet, StateId, Transducer, TransducerItem,
    Value, VariableId,
};
use ssrt_runtime::__private::Rope;

use super::script::{Move, Script, Target};
use crate::engine::{Sink, Standing};
use crate::error::Result;
use crate::records::Record;

/// What variables and the output are made of: a symbol and its origin.
pub type Cell = ((LetterId, Record), u64);

/// One run's configuration. Many may share an [`Engine`].
pub struct Machine {
    pub state: StateId,
    pub registers: IdVec<RegisterId, Option<Record>>,
    pub counters: IdVec<CounterId, u64>,
    pub(super) variables: IdVec<VariableId, Rope<Cell>>,
    pub last: Option<(LetterId, Record)>,
    /// That of the last symbol taken.
    pub position: u64,
}

impl Machine {
    /// How many symbols the variables hold.
    pub fn held(&self) -> u64 {
        self.variables.iter().map(|rope| rope.len() as u64).sum()
    }

    pub fn standing(&self) -> Standing<'_, Record> {
        Standing {
            state: self.state,
            registers: &self.registers,
            counters: &self.counters,
            is_new: self.last.is_none(),
        }
    }

    #[inline]
    fn read(&self, value: Value) -> Option<Record> {
        match value {
            Value::Curr => self.last.as_ref().map(|(_, value)| value.clone()),
            Value::Register(register) => self.registers[register].clone(),
            Value::Computed(_) => unreachable!("only bytes are computed"),
        }
    }
}

pub struct Engine<'t> {
    pub transducer: &'t Transducer,
    pub(super) script: Script,
    /// Scratch space of one step: old contents, and new values of registers.
    aside: IdVec<VariableId, Rope<Cell>>,
    copies: Vec<(RegisterId, Option<Record>)>,
}

impl<'t> Engine<'t> {
    pub fn new(item: &'t TransducerItem) -> Self {
        Self {
            transducer: &item.transducer,
            script: Script::new(item),
            aside: item.transducer.variables.map(|_| Rope::default()),
            copies: Vec::new(),
        }
    }

    pub fn start(&self) -> Machine {
        Machine {
            state: StateId::INITIAL,
            registers: self.transducer.registers.map(|_| None),
            counters: self.transducer.extensions.counters.map(|_| 0),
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
    pub fn choose(&self, machine: &Machine, letter: LetterId, value: &Record) -> Option<usize> {
        let registers = machine.registers.entries();
        let equal = registers.filter(|(_, held)| held.as_ref() == Some(value));
        let equal: RegisterSet = equal.map(|(register, _)| register).collect();
        self.transducer.states[machine.state].choose_counting(letter, equal, &machine.counters)
    }

    /// Reads the symbol at `position` of the input by the arm that was chosen for it.
    #[inline(always)]
    pub fn take(
        &mut self,
        machine: &mut Machine,
        arm: usize,
        symbol: (LetterId, Record),
        position: u64,
        sink: &mut impl Sink<Cell>,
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
        for &(counter, change) in &arm.counts {
            machine.counters[counter] = change.apply(machine.counters[counter]);
        }
        machine.state = arm.target;
        Ok(())
    }

    /// Writes the rest of the output, and says whether the input may end here.
    pub fn finish(&mut self, machine: &mut Machine, sink: &mut impl Sink<Cell>) -> Result<bool> {
        let Some(moves) = &self.script.states[machine.state].end else {
            return Ok(false);
        };
        perform(moves, &self.script, machine, &mut self.aside, sink)?;
        Ok(true)
    }
}

#[inline(always)]
fn perform(
    moves: &[Move],
    script: &Script,
    machine: &mut Machine,
    aside: &mut IdVec<VariableId, Rope<Cell>>,
    sink: &mut impl Sink<Cell>,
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
                let cell = (symbol(item, script, machine), machine.position);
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
fn symbol(item: Item, script: &Script, machine: &Machine) -> (LetterId, Record) {
    let (letter, value) = match item {
        Item::Symbol(letter, value) => (letter, value),
        Item::Curr => {
            let namesake = machine
                .last
                .as_ref()
                .and_then(|last| script.namesakes[last.0]);
            (namesake.expect("the `name` check passed"), Value::Curr)
        }
        _ => unreachable!("variables are moved whole, and the other items are for bytes"),
    };
    (
        letter,
        machine.read(value).expect("the `unset` check passed"),
    )
}
