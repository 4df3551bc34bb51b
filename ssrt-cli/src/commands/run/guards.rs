//! The guards that `--by-key` makes meaningless.
//!
//! A key's machine sees only values of that key, which are all equal. So `curr == r` tells only
//! whether `r` is set, and never that something has changed.

use ssrt_dsl::model::{Arm, Item, RegisterId, Transducer, tested};

use crate::message::Message;

pub fn warn_of_meaningless(transducer: &Transducer) {
    let arms = || transducer.states.iter().flat_map(|state| &state.arms);
    let is_idle = |&register: &RegisterId| !arms().any(|arm| starts_afresh(arm, register));
    let Some(register) = tested(arms()).iter().find(is_idle) else {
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
    let variables = &arm.update.variables;
    let is_kept = |variable| {
        variables
            .values()
            .any(|word| word.contains(&Item::Variable(variable)))
    };
    arm.guard.registers().contains(register)
        && arm.update.registers.contains_key(&register)
        && variables.keys().any(|&variable| !is_kept(variable))
}
