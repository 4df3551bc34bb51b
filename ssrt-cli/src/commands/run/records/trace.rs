//! `--trace`. It shows what a machine really keeps: the parts of its registers, its counters and
//! its variables that can still be read, and its timer.

use anstyle::Style;
use ssrt_dsl::model::{Access, Holder, Id, StateId, Transducer};
use ssrt_dsl::plan::records::{RecordPlan, RecordState, Slot};
use ssrt_dsl::source::inert;
use ssrt_records_runtime::__private::prelude::{ByteCell, Curr, Layout, Memory, Number};
use ssrt_records_runtime::__private::{Cause, Observed};
use ssrt_runtime::__private::Rope;

const BOLD: Style = Style::new().bold();

/// How many characters of a text are shown.
const MOST_SHOWN: usize = 60;

pub struct Trace<'a> {
    transducer: &'a Transducer,
    plan: &'a RecordPlan,
    layout: &'a Layout,
}

impl<'a> Trace<'a> {
    pub fn new(transducer: &'a Transducer, plan: &'a RecordPlan, layout: &'a Layout) -> Self {
        Self {
            transducer,
            plan,
            layout,
        }
    }

    pub fn show<C: ByteCell>(&self, step: &Observed<'_, C>) -> String {
        let (transducer, id) = (self.transducer, StateId::new(step.state));
        let state = &transducer.states[id];
        let key = step.key.iter().map(|key| format!(", key {key}"));
        let key: String = key.collect();
        let heading = match step.cause {
            Cause::Record(letter, curr) => {
                let letter = &self.layout.schema.letters[letter].name;
                format!("line {}{key}: {letter}({})", step.line, self.fields(curr))
            }
            Cause::Timer(due) => format!("timer at {}{key}", self.time(due)),
            Cause::End => {
                let word = transducer.show_end(id).unwrap_or_default();
                return format!("{BOLD}end{key}{BOLD:#}\n    {}: end => {word}", state.name);
            }
        };
        let arm = step.arm.map(|arm| &state.arms[arm]);
        let target = StateId::new(step.target);
        let taken = arm.map_or("no `after` arm fits".to_owned(), |arm| {
            format!(
                "{} => {}",
                transducer.show_condition(arm),
                transducer.states[target].name
            )
        });
        let mut lines = vec![
            format!("{BOLD}{}{BOLD:#}", inert(&heading)),
            format!("{}: {taken}", state.name),
        ];
        lines.extend(self.holdings(&self.plan.states[target], &step.memory));
        lines.extend(step.due.map(|due| match step.clock {
            Some(_) => format!("timer due at {}", self.time(due)),
            None => format!("timer due {due} after the first clock"),
        }));
        lines.join("\n    ")
    }

    /// Those that are present, or else the record.
    fn fields(&self, curr: &Curr<'_>) -> String {
        let fields = self.layout.schema.fields.iter().enumerate();
        let present = fields.filter_map(|(index, field)| {
            Some(format!(
                "{} = {}",
                field.name,
                text(Some(curr.text(index)?))
            ))
        });
        let shown = present.reduce(|all, field| format!("{all}, {field}"));
        shown.unwrap_or_else(|| text(curr.whole()))
    }

    fn holdings<C: ByteCell>(&self, state: &RecordState, memory: &Memory<'_, C>) -> Vec<String> {
        let (transducer, table) = (self.transducer, &self.plan.slots);
        let mut slots: Vec<_> = state
            .live_slots
            .iter()
            .map(|&slot| (table.stored_in(slot), slot))
            .collect();
        slots.sort();
        slots.dedup_by_key(|(stored, _)| *stored);
        let slots = slots.into_iter().map(|((register, field), slot)| {
            let value = match (
                slot,
                field.map(|field| &self.layout.schema.fields[field.index()].kind),
            ) {
                (Slot::Number(index), Some(kind)) => {
                    memory.numbers[index].map_or(text(None), |number| kind.show(number))
                }
                _ => text(memory.texts[slot.index()].get()),
            };
            (
                transducer.show_access(&Access::new(Holder::Register(register), field)),
                value,
            )
        });
        let counters = state
            .live_counters
            .iter()
            .filter(|&&it| Some(it) != transducer.extensions.goto)
            .map(|&counter| {
                (
                    transducer.extensions.counters[counter].clone(),
                    memory.counters[counter.index()].to_string(),
                )
            });
        let variables = self.plan.variables.iter().zip(memory.variables.iter());
        let variables = variables.filter(|(id, _)| state.held.contains(id));
        let variables =
            variables.map(|(&id, rope)| (transducer.variables[id].clone(), content(rope)));
        let all = slots.chain(counters).chain(variables);
        all.map(|(name, value)| format!("{name} = {value}"))
            .collect()
    }

    fn time(&self, value: Number) -> String {
        let kind = self
            .layout
            .clock
            .map(|field| &self.layout.schema.fields[field].kind);
        kind.map_or(value.to_string(), |kind| kind.show(value))
    }
}

fn text(bytes: Option<&[u8]>) -> String {
    bytes.map_or("absent".to_owned(), |bytes| {
        let whole = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * MOST_SHOWN + 4)]);
        let mut characters = whole.chars();
        let start: String = characters.by_ref().take(MOST_SHOWN).collect();
        format!("{start:?}{}", characters.next().map_or("", |_| "..."))
    })
}

/// Only its start is read, so that a step takes constant time.
fn content<C: ByteCell>(rope: &Rope<C>) -> String {
    let cells = rope.chunks().flatten().take(4 * MOST_SHOWN + 4);
    let start: Vec<_> = cells.map(|cell| cell.parts().0).collect();
    match rope.len() {
        length if length > MOST_SHOWN => format!("[{}] ({length} bytes)", text(Some(&start))),
        0 => "[]".to_owned(),
        _ => format!("[{}]", text(Some(&start))),
    }
}
