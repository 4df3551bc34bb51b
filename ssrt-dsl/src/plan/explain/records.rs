//! Fields, counters, keys and timers.

use std::collections::BTreeSet;

use crate::diagnostic::brief;
use crate::field_liveness::{Parts, field_liveness};
use crate::model::{
    Change, Condition, Field, FieldKind, FieldName, FieldSource, Format, Guard, Sides, Transducer,
    string_literal,
};

/// How the input is read, and what each letter's arms need of it.
pub fn input(transducer: &Transducer) -> Vec<String> {
    let mut lines = Vec::new();
    if let Sides::Records { schema, .. } = &transducer.sides {
        lines.push(format!(
            "A record is {}.",
            match &schema.format {
                Format::Lines => "a line",
                Format::Csv(None) => "a row of a table with a header",
                Format::Csv(Some(_)) => "a row of a table without a header",
                Format::Json => "a line that holds a JSON object",
            }
        ));
        lines.extend(transducer.extensions.fields.iter().map(field));
    }
    for (letter, parts) in field_liveness(transducer).curr.entries() {
        let condition = match &transducer.sides {
            Sides::Records { schema, .. } => match &schema.conditions[letter] {
                Condition::Header => " if header".to_owned(),
                Condition::Malformed => " if malformed".to_owned(),
                Condition::Guard(Guard::Constant(true)) => String::new(),
                Condition::Guard(guard) => format!(" if {}", brief(&transducer.show_guard(guard))),
            },
            _ => String::new(),
        };
        let (letter, parts) = (transducer.show_letter(letter), list(transducer, parts));
        lines.push(format!("`{letter}{condition}` is read for {parts}"));
    }
    lines
}

fn field(field: &Field) -> String {
    let kind = match &field.kind {
        FieldKind::Undeclared | FieldKind::Text => "text".to_owned(),
        FieldKind::Number(_) => "a number".to_owned(),
        FieldKind::Time(None) => "a time".to_owned(),
        FieldKind::Time(Some(format)) => format!("a time as {}", string_literal(format.as_bytes())),
    };
    let source = match &field.source {
        FieldSource::Capture => ", captured".to_owned(),
        FieldSource::Renamed(name) => format!(", from {name:?}"),
        FieldSource::Named | FieldSource::Rust => String::new(),
    };
    format!("{}: {kind}{source}", field.name)
}

/// What can still be read of each register.
pub fn registers(transducer: &Transducer) -> Vec<String> {
    let live = field_liveness(transducer).registers;
    let line = |(register, name)| {
        let mut parts = Parts::default();
        live.iter()
            .for_each(|state| _ = parts.absorb(&state[register]));
        format!("{name} is kept for {}", list(transducer, &parts))
    };
    transducer.registers.entries().map(line).collect()
}

pub fn counters(transducer: &Transducer) -> Vec<String> {
    let updates = || transducer.bodies().flat_map(|body| body.effects());
    let line = |(counter, name)| {
        let changes = updates().filter_map(|update| update.counters.get(&counter));
        let changes = changes
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(|change| match change {
                Change::Set(value) => format!("set to {value}"),
                Change::Add(amount) => format!("raised by {amount}"),
            });
        match changes.collect::<Vec<_>>().join(", ") {
            changes if changes.is_empty() => format!("{name}: one machine word, always 0"),
            changes => format!("{name}: one machine word, {changes}"),
        }
    };
    transducer
        .extensions
        .declared_counters()
        .map(line)
        .collect()
}

pub fn keys_and_time(transducer: &Transducer) -> Vec<String> {
    let extensions = &transducer.extensions;
    let name = |name: &FieldName| format!("`{}`", extensions.fields[name.field].name);
    let mut lines = Vec::new();
    if !extensions.key.is_empty() {
        let names: Vec<_> = extensions.key.iter().map(name).collect();
        lines.push(format!(
            "One machine runs for each value of {}.",
            names.join(", ")
        ));
    }
    lines.extend(
        (extensions.clock.iter())
            .map(|clock| format!("The clock is the greatest {} so far.", name(clock))),
    );
    for state in transducer.states.iter() {
        for arm in state.arms.iter().filter(|arm| arm.after.is_some()) {
            let effects = arm
                .body
                .targets()
                .map(|target| match target.restarts_timer {
                    true => format!("leads to {}", transducer.states[target.state].name),
                    false => "fires once".to_owned(),
                });
            let effect = Vec::from_iter(effects.collect::<BTreeSet<_>>()).join(", or ");
            lines.push(format!(
                "In {}, `{}` {effect}",
                state.name,
                transducer.show_condition(arm)
            ));
        }
    }
    lines
}

fn list(transducer: &Transducer, parts: &Parts) -> String {
    if parts.is_empty() {
        return "nothing".to_owned();
    }
    let whole = parts.whole.then(|| "its whole value".to_owned());
    let fields = parts
        .fields
        .iter()
        .map(|&field| format!("`{}`", transducer.extensions.fields[field].name));
    whole
        .into_iter()
        .chain(fields)
        .collect::<Vec<_>>()
        .join(", ")
}
