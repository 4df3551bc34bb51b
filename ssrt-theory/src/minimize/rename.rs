//! Renaming the registers that a state reads.

use ssrt_dsl::liveness::Liveness;
use ssrt_dsl::model::{Guard, Item, RegisterId, State, Value};

use super::form::words_mut;
use crate::plain::PlainArm;
use crate::unsupported::refused;

/// `state` with `rename(r)` read wherever `r` was. What it stores, and where, stays the same.
pub fn with_reads_renamed(
    state: &State,
    live: &Liveness,
    rename: &dyn Fn(RegisterId) -> RegisterId,
) -> State {
    let mut state = state.clone();
    words_mut(&mut state)
        .flatten()
        .for_each(|item| *item = renamed(*item, rename));
    for arm in &mut state.arms {
        rename_guard(&mut arm.guard, rename);
        let store = |register| {
            (
                register,
                renamed_value(arm.update().stored(register), rename),
            )
        };
        arm.update_mut().registers = live[arm.target()].registers.iter().map(store).collect();
    }
    state
}

pub fn renamed(item: Item, rename: &dyn Fn(RegisterId) -> RegisterId) -> Item {
    match item {
        Item::Symbol(letter, value) => Item::Symbol(letter, renamed_value(value, rename)),
        Item::Register(register) => Item::Register(rename(register)),
        Item::Variable(_) | Item::Curr | Item::Byte(_) => item,
        Item::Computed(_) | Item::Text(_) | Item::Count(..) => refused(),
    }
}

pub fn renamed_value(value: Value, rename: &dyn Fn(RegisterId) -> RegisterId) -> Value {
    match value {
        Value::Curr => Value::Curr,
        Value::Register(register) => Value::Register(rename(register)),
        Value::Computed(_) => refused(),
    }
}

pub fn rename_guard(guard: &mut Guard, rename: &dyn Fn(RegisterId) -> RegisterId) {
    replace_tests(guard, &|register| Guard::Equal(rename(register)));
}

/// Puts `new(r)` in place of each `curr == r`.
pub fn replace_tests(guard: &mut Guard, new: &dyn Fn(RegisterId) -> Guard) {
    match guard {
        Guard::Constant(_) | Guard::Count(_) | Guard::Test(_) => {}
        Guard::Equal(register) => *guard = new(*register),
        Guard::Not(inner) => replace_tests(inner, new),
        Guard::All(parts) | Guard::Any(parts) => {
            parts.iter_mut().for_each(|part| replace_tests(part, new))
        }
    }
}
