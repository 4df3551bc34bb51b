//! Why an input was rejected.

use ssrt_dsl::model::{LetterId, Sides, TransducerItem};

use super::trace::Show;
use crate::engine::{Cell, Machine, ValueOf};
use crate::message::Message;

/// No arm fits the symbol at `position`. `subject` is "the input", or a key.
pub fn at_symbol<C: Cell<Symbol: Show>>(
    item: &TransducerItem,
    machine: &Machine<C>,
    subject: &str,
    (letter, value): (LetterId, &ValueOf<C>),
    position: u64,
) -> Message {
    let transducer = &item.transducer;
    let state = &transducer.states[machine.state];
    let unit = if transducer.sides == Sides::Bytes {
        "byte"
    } else {
        "symbol"
    };
    let message = Message::new(format!(
        "{subject} is rejected at {unit} {position}: `{}` does not fit in state `{}`",
        transducer.show_letter(letter),
        state.name
    ));
    let message = message.note(expected(item, machine));

    // Where the letter has an arm, only the values tell why its guard failed.
    let arms = state.arms.iter().filter(|arm| arm.letters.contains(letter));
    let mut tested: Vec<_> = arms.flat_map(|arm| arm.guard.registers().iter()).collect();
    tested.sort();
    tested.dedup();
    if tested.is_empty() {
        return message;
    }
    let registers = tested.into_iter().map(|register| {
        let value = machine.registers[register].as_ref();
        let value = value.map_or("unset".to_owned(), C::Symbol::show_value);
        format!(", `{}` is {value}", transducer.registers[register])
    });
    let registers: String = registers.collect();
    message.note(format!(
        "`curr` is {}{registers}",
        C::Symbol::show_value(value)
    ))
}

/// The state has no `end`.
pub fn at_end<C: Cell>(item: &TransducerItem, machine: &Machine<C>, subject: &str) -> Message {
    let state = &item.transducer.states[machine.state].name;
    let how = if machine.last.is_none() {
        "it is empty"
    } else {
        "it ends"
    };
    let text = format!("{subject} is rejected: {how} in state `{state}`, which has no `end`");
    Message::new(text).note(expected(item, machine))
}

fn expected<C: Cell>(item: &TransducerItem, machine: &Machine<C>) -> String {
    let fits = &item.facts[machine.state].arm_fits;
    format!(
        "expected {}",
        item.transducer.show_expected(machine.state, fits)
    )
}
