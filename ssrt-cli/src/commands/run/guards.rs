//! The guards that `--by-key` makes meaningless.
//!
//! A key's machine sees only values of that key, which are all equal. So `curr == r` tells only
//! whether `r` is set, and never that something has changed.

use ssrt_dsl::model::{Arm, Item, RegisterId, RegisterSet, Transducer, Update};

use crate::message::Message;

pub fn warn_of_meaningless(transducer: &Transducer) {
    let arms = || transducer.states.iter().flat_map(|state| &state.arms);
    let is_idle = |&register: &RegisterId| !arms().any(|arm| starts_afresh(arm, register));
    let tested: RegisterSet = transducer
        .guards()
        .flat_map(|guard| guard.registers().iter())
        .collect();
    let Some(register) = tested.iter().find(is_idle) else {
        return;
    };
    let name = &transducer.registers[register];
    Message::new(format!(
        "with `--by-key`, the guard `curr == {name}` is always true once `{name}` is set"
    ))
    .note("records are compared by their keys, and each machine sees one key")
    .help("to compare records of different keys, leave out `--by-key`")
    .warning();
}

/// Whether the arm discards what was held when the register changes. Such a guard only keeps the
/// records of different keys apart, so `--by-key` takes nothing from its meaning.
fn starts_afresh(arm: &Arm, register: RegisterId) -> bool {
    let discards = |update: &Update| {
        let words = || update.variables.values();
        (update.variables.keys())
            .any(|&variable| !words().any(|word| word.contains(&Item::Variable(variable))))
    };
    let mut guards = arm.body.guards().chain([&arm.guard]);
    guards.any(|guard| guard.registers().contains(register))
        && arm
            .body
            .effects()
            .any(|update| update.registers.contains_key(&register))
        && arm.body.effects().any(discards)
}
