//! Why an input was rejected.

use std::collections::BTreeSet;

use ssrt_dsl::model::{LetterId, RegisterSet, Sides, TransducerItem, tested};
use ssrt_engine::Snapshot;

use super::trace::Show;
use crate::message::Message;

/// No arm fits the symbol at `position`. `subject` is "the input", or a key.
pub fn at_symbol<S: Show>(
    item: &TransducerItem,
    machine: &Snapshot<'_, S::Value>,
    subject: &str,
    (letter, value): (LetterId, &S::Value),
    position: u64,
) -> Message {
    let transducer = &item.transducer;
    let state = &transducer.states[machine.state];
    let unit = if transducer.sides == Sides::Bytes {
        "byte"
    } else {
        "symbol"
    };
    let shown = transducer.show_letter(letter);
    let what = match state.has_patterns() {
        true => format!("the text that starts with `{shown}`"),
        false => format!("`{shown}`"),
    };
    let message = Message::new(format!(
        "{subject} is rejected at {unit} {position}: {what} does not fit in state `{}`",
        state.name
    ));
    let mut message = message.note(expected(item, machine));
    if state.has_patterns() {
        message = message.help(
            "to keep other text, add `else => { emit [curr]; }` to that state; to drop it, `else => {}`",
        );
    }

    // Where the letter may have an arm, only the values tell why its guard failed.
    let arms = state.arms.iter();
    let arms = arms.filter(|arm| arm.letters.contains(letter) || arm.pattern.is_some());
    let registers = tested(arms.clone());
    let mut values = Vec::new();
    if registers != RegisterSet::default() {
        values.push(format!("`curr` is {}", S::show_value(value)));
    }
    for register in registers.iter() {
        let value = machine.registers[register].as_ref();
        let value = value.map_or("unset".to_owned(), S::show_value);
        values.push(format!("`{}` is {value}", transducer.registers[register]));
    }
    let tests = arms.flat_map(|arm| arm.guard.counter_tests());
    for counter in tests.map(|test| test.counter).collect::<BTreeSet<_>>() {
        let name = &transducer.extensions.counters[counter];
        values.push(format!("`{name}` is {}", machine.counters[counter]));
    }
    match values[..] {
        [] => message,
        _ => message.note(values.join(", ")),
    }
}

/// The state has no `end`.
pub fn at_end<V>(item: &TransducerItem, machine: &Snapshot<'_, V>, subject: &str) -> Message {
    let state = &item.transducer.states[machine.state].name;
    let how = if machine.is_new {
        "it is empty"
    } else {
        "it ends"
    };
    let text = format!("{subject} is rejected: {how} in state `{state}`, which has no `end`");
    Message::new(text).note(expected(item, machine))
}

fn expected<V>(item: &TransducerItem, machine: &Snapshot<'_, V>) -> String {
    let fits = &item.facts[machine.state].arm_fits;
    format!(
        "expected {}",
        item.transducer.show_expected(machine.state, fits)
    )
}
