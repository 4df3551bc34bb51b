//! Words and blocks as source text.

use super::show::{byte_literal, source_name, string_literal};
use super::{
    Arm, CaptureId, Change, Computed, Item, Operand, PatternId, RegisterId, Sides, StateId,
    Statement, Text, Transducer, Update, Value, VariableId, WrittenEnd,
};

impl Transducer {
    /// A word that names no capture.
    pub fn show_word(&self, word: &[Item]) -> String {
        Shown(self, None).word(word)
    }

    /// An `end` word without what has been emitted.
    pub fn after_emitted<'w>(&self, word: &'w [Item]) -> &'w [Item] {
        let emitted = self.emitted.map(Item::Variable);
        word.strip_prefix(emitted.as_slice()).unwrap_or(word)
    }

    /// What follows a state's `end =>`, if it has one.
    pub fn show_end(&self, state: StateId) -> Option<String> {
        let written = self.extensions.written.get(state);
        if let Some(WrittenEnd::Block(statements)) = written.and_then(|it| it.end.as_deref()) {
            let lines = Shown(self, None).written(statements);
            let lines = lines.iter().map(|line| format!(" {}", line.trim_start()));
            return Some(format!("{{{} }}", lines.collect::<String>()));
        }
        let mut word = self.after_emitted(self.states[state].end_word()?);
        if self.extensions.key.is_empty() {
            word = &word[..word.len() - self.extensions.finally.len()];
        }
        Some(self.show_word(word))
    }

    /// Lines of statements that do what an arm of a state does. Unless it branches, they are folded.
    pub fn show_statements(&self, state: StateId, arm: usize) -> Vec<String> {
        let Arm { pattern, body, .. } = &self.states[state].arms[arm];
        let shown = Shown(self, *pattern);
        match self
            .extensions
            .written
            .get(state)
            .filter(|_| body.branches())
        {
            Some(written) => shown.written(&written.arms[arm].statements),
            None => shown.statements(&body.entry.effect),
        }
    }
}

fn indented(lines: Vec<String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("    {line}"))
}

/// A transducer, and the pattern that names the captures.
struct Shown<'t>(&'t Transducer, Option<PatternId>);

impl Shown<'_> {
    fn word(&self, word: &[Item]) -> String {
        let runs = word.chunk_by(|a, b| matches!((a, b), (Item::Byte(_), Item::Byte(_))));
        let parts: Vec<_> = runs.map(|run| self.run(run)).collect();
        format!("[{}]", parts.join(", "))
    }

    /// One item, or several constant bytes.
    fn run(&self, run: &[Item]) -> String {
        match (run, &self.0.sides) {
            ([Item::Variable(variable)], _) => self.variable(*variable),
            ([Item::Curr], _) => "curr".to_owned(),
            ([Item::Register(register)], _) => self.register(*register),
            ([Item::Computed(computed)], _) => self.value(Value::Computed(*computed)),
            ([Item::Text(text)], _) => self.text(*text),
            ([Item::Count(counter, amount)], _) => {
                let name = source_name(&self.0.extensions.counters[*counter]);
                if *amount == 0 {
                    name
                } else {
                    format!("{name} + {amount}")
                }
            }
            ([Item::Symbol(letter, value)], Sides::Alphabets { output, .. }) => {
                let letter = source_name(&output.letters[*letter]);
                format!("{letter}({})", self.value(*value))
            }
            _ => {
                let bytes = run.iter().filter_map(|item| match item {
                    Item::Byte(byte) => Some(*byte),
                    _ => None,
                });
                string_literal(&bytes.collect::<Vec<_>>())
            }
        }
    }

    fn written(&self, statements: &[Statement]) -> Vec<String> {
        let mut lines = Vec::new();
        for statement in statements {
            match statement {
                Statement::Assign(assignments) => {
                    lines.extend(self.statements(&Update::from(&assignments[..])))
                }
                Statement::Goto(state) => lines.push(format!(
                    "goto {};",
                    source_name(&self.0.states[*state].name)
                )),
                Statement::If(cases, otherwise) => {
                    for (index, case) in cases.iter().enumerate() {
                        let start = if index == 0 { "if" } else { "} else if" };
                        lines.push(format!("{start} {} {{", self.0.show_guard(&case.guard)));
                        lines.extend(indented(self.written(&case.statements)));
                    }
                    if !otherwise.is_empty() {
                        lines.push("} else {".to_owned());
                        lines.extend(indented(self.written(otherwise)));
                    }
                    lines.push("}".to_owned());
                }
            }
        }
        lines
    }

    fn statements(&self, update: &Update) -> Vec<String> {
        let variables = update.variables.iter().map(|(&variable, word)| {
            let name = self.variable(variable);
            let alone = match word.split_first() {
                Some((&Item::Variable(first), rest)) if first == variable => {
                    if self.0.emitted == Some(variable) {
                        format!("emit {};", self.word(rest))
                    } else {
                        format!("{name} += {};", self.word(rest))
                    }
                }
                _ => format!("{name} = {};", self.word(word)),
            };
            let reads = word.iter().filter_map(|item| item.variable()).collect();
            Assignment::new(variable, reads, name, self.word(word), alone)
        });
        let registers = update.registers.iter().map(|(&register, &value)| {
            let (name, right) = (self.register(register), self.value(value));
            let alone = format!("{name} = {right};");
            let reads = self.0.extensions.registers_in(value).iter().collect();
            Assignment::new(register, reads, name, right, alone)
        });
        let counters = update.counters.iter().map(|(&counter, change)| {
            let name = source_name(&self.0.extensions.counters[counter]);
            match change {
                Change::Set(value) => format!("{name} = {value};"),
                Change::Add(amount) => format!("{name} += {amount};"),
            }
        });
        // Words read the old registers and counters, so they come first.
        let mut statements = sequence(variables.collect());
        statements.extend(sequence(registers.collect()));
        statements.extend(counters);
        statements
    }

    fn value(&self, value: Value) -> String {
        match value {
            Value::Curr => "curr".to_owned(),
            Value::Register(register) => self.register(register),
            Value::Computed(computed) => self.computed(&self.0.extensions.computed[computed]),
        }
    }

    fn computed(&self, computed: &Computed) -> String {
        let literal = |&byte: &u8, precedence| match precedence {
            0 => byte_literal(byte),
            _ => byte.to_string(),
        };
        self.0
            .show_expression(computed, 0, &literal, &|operand| match *operand {
                Operand::Curr => "curr".to_owned(),
                Operand::Register(register) => self.register(register),
                Operand::Capture(capture) => self.capture(capture),
            })
    }

    fn text(&self, text: Text) -> String {
        let extensions = &self.0.extensions;
        match text {
            Text::Match => "curr".to_owned(),
            Text::Capture(capture) => self.capture(capture),
            Text::Reading(reading) => self.0.show_reading(&extensions.readings[reading]),
            Text::Call(call) => {
                let call = extensions.calls[call];
                let callee = source_name(&extensions.callees[call.callee].item.transducer.name);
                format!("{callee}({})", self.text(call.argument))
            }
        }
    }

    fn capture(&self, capture: CaptureId) -> String {
        match self.1 {
            Some(pattern) => source_name(&self.0.extensions.patterns[pattern].captures[capture]),
            None => format!("capture {}", capture.0 + 1),
        }
    }

    fn register(&self, register: RegisterId) -> String {
        source_name(&self.0.registers[register])
    }

    fn variable(&self, variable: VariableId) -> String {
        source_name(&self.0.variables[variable])
    }
}

struct Assignment<T> {
    writes: T,
    reads: Vec<T>,
    left: String,
    right: String,
    alone: String,
}

impl<T> Assignment<T> {
    fn new(writes: T, reads: Vec<T>, left: String, right: String, alone: String) -> Self {
        Self {
            writes,
            reads,
            left,
            right,
            alone,
        }
    }
}

/// Puts each assignment after those that read its target; cycles are left for one tuple.
fn sequence<T: PartialEq>(mut pending: Vec<Assignment<T>>) -> Vec<String> {
    let mut statements = Vec::new();
    while let Some(free) = pending.iter().position(|candidate| {
        let mut others = pending
            .iter()
            .filter(|other| other.writes != candidate.writes);
        !others.any(|other| other.reads.contains(&candidate.writes))
    }) {
        statements.push(pending.remove(free).alone);
    }
    if !pending.is_empty() {
        let (left, right): (Vec<_>, Vec<_>) =
            pending.into_iter().map(|a| (a.left, a.right)).unzip();
        statements.push(format!("({}) = ({});", left.join(", "), right.join(", ")));
    }
    statements
}
