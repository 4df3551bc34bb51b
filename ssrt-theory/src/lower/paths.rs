//! The path that a body takes on given registers, counters and byte, as one update.
//!
//! A lowered machine has the registers and the compared counters in its states. An `if` can test
//! only those and a match of one byte, so a step's first byte decides its whole path. Only the
//! paths that some state takes are ever joined.

use ssrt_dsl::lower::{Interned, Tables};
use ssrt_dsl::model::{
    Body, Change, Extensions, Guard, Id, Item, Operand, RegisterSet, Target, Update, Value,
};

use crate::error::{Error, Result};

/// The outcome of each test that a path makes, which tells it from the body's other paths.
pub type Outcomes = Vec<bool>;

/// Whether the path through a body can depend on the byte.
pub fn tests_the_byte(body: &Body) -> bool {
    body.guards().any(Guard::reads_curr)
}

pub fn outcomes(
    body: &Body,
    extensions: &Extensions,
    registers: &[Option<u8>],
    counters: &[u64],
    byte: u8,
) -> Outcomes {
    if !body.branches() {
        return Outcomes::new();
    }
    let mut machine = (registers.to_vec(), counters.to_vec(), Outcomes::new());
    body.run(
        &mut machine,
        |(registers, counters, outcomes), guard| {
            let equal = guard
                .registers()
                .iter()
                .filter(|r| registers[r.index()] == Some(byte));
            let holds = guard.holds_counting(RegisterSet::from_iter(equal), counters);
            outcomes.push(holds);
            holds
        },
        |(registers, counters, _), update| {
            let before = registers.clone();
            for (register, &value) in &update.registers {
                registers[register.index()] = match value {
                    Value::Curr => Some(byte),
                    Value::Register(source) => before[source.index()],
                    // What is unset here is dead, and so is not compared.
                    Value::Computed(id) => {
                        extensions.computed[id].evaluate(&|operand| match operand {
                            Operand::Register(source) => before[source.index()].unwrap_or(0),
                            Operand::Curr | Operand::Capture(_) => byte,
                        })
                    }
                };
            }
            for (counter, change) in &update.counters {
                counters[counter.index()] = change.apply(counters[counter.index()]);
            }
        },
    );
    machine.2
}

/// The blocks of a path as one, and its target unless it is an `end`.
pub fn joined(
    body: &Body,
    outcomes: &[bool],
    extensions: &mut Extensions,
    interned: &mut Interned,
) -> Result<(Update, Option<Target>)> {
    let (mut outcomes, mut blocks) = (outcomes.iter(), Vec::new());
    let target = body.run(
        &mut blocks,
        |_, _| outcomes.next() == Some(&true),
        Vec::push,
    );
    let mut tables = Tables {
        extensions,
        interned,
    };
    let mut later = blocks[1..].iter();
    let update = later.try_fold(blocks[0].clone(), |first, second| {
        then(&first, second, &mut tables)
    });
    let too_large = Error::Unknown("a byte is computed in too many steps of one block");
    Ok((update.ok_or(too_large)?, target))
}

fn then(first: &Update, second: &Update, tables: &mut Tables) -> Option<Update> {
    let (mut both, held) = (first.clone(), |register| first.stored(register));
    let change = |counter| {
        first
            .counters
            .get(&counter)
            .copied()
            .unwrap_or(Change::Add(0))
    };
    for (&variable, word) in &second.variables {
        let mut items = Vec::new();
        for &item in word {
            match item {
                Item::Variable(source) => match first.variables.get(&source) {
                    Some(earlier) => items.extend(earlier),
                    None => items.push(item),
                },
                Item::Count(counter, plus) => match change(counter).then(Change::Add(plus)) {
                    Change::Set(value) => items.extend(value.to_string().bytes().map(Item::Byte)),
                    Change::Add(amount) => items.push(Item::Count(counter, amount)),
                },
                // A text comes from the match alone.
                Item::Text(_) => items.push(item),
                _ => items.push(tables.item(item, &held).ok()?),
            }
        }
        both.variables.insert(variable, items);
    }
    for (&register, &value) in &second.registers {
        both.registers
            .insert(register, tables.value(value, &held).ok()?);
    }
    for (&counter, &next) in &second.counters {
        both.counters.insert(counter, change(counter).then(next));
    }
    Some(both)
}
