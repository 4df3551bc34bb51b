//! Parts of a transducer as source text, for messages, diagrams and printed machines.

use super::{
    Arm, Guard, Item, LetterId, LetterSet, Rank, RegisterId, Sides, StateId, Transducer, Update,
    Value, VariableId,
};

/// Sorted, for binary search.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "bytes", "const",
    "continue", "curr", "do", "dyn", "else", "end", "enum", "extern", "false", "final",
    "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod",
    "move", "mut", "override", "priv", "pub", "ref", "return", "static", "struct",
    "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual",
    "where", "while", "yield",
];

/// Whether a word is a name only with `r#`.
pub fn is_reserved(word: &str) -> bool {
    KEYWORDS.binary_search(&word).is_ok()
}

/// A name as a source must spell it: with `r#` if it is reserved.
pub fn source_name(name: &str) -> String {
    if is_reserved(name) {
        format!("r#{name}")
    } else {
        name.to_owned()
    }
}

pub fn byte_literal(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".to_owned(),
        b' '..=b'~' | b'\n' | b'\r' | b'\t' => format!("b'{}'", byte.escape_ascii()),
        _ => format!("{byte:#04x}"),
    }
}

impl Transducer {
    pub fn show_letter(&self, letter: LetterId) -> String {
        match &self.sides {
            Sides::Alphabets { input, .. } => source_name(&input.letters[letter]),
            Sides::Bytes => byte_literal(letter.0 as u8),
        }
    }

    pub fn show_letters(&self, letters: &LetterSet) -> String {
        let count = self.sides.letter_count();
        if letters.len() == count && count > 1 {
            return "_".to_owned();
        }
        let mut parts = Vec::new();
        for range in letters.ranges() {
            let (first, last) = range.into_inner();
            if self.sides == Sides::Bytes && last.0 - first.0 > 1 {
                let (first, last) = (self.show_letter(first), self.show_letter(last));
                parts.push(format!("{first}..={last}"));
            } else {
                parts.extend((first.0..=last.0).map(|letter| self.show_letter(LetterId(letter))));
            }
        }
        parts.join(" | ")
    }

    pub fn show_guard(&self, guard: &Guard) -> String {
        let join = |parts: &[Guard], operator| {
            let parts = parts.iter().map(|part| match part {
                Guard::All(_) | Guard::Any(_) => format!("({})", self.show_guard(part)),
                _ => self.show_guard(part),
            });
            parts.collect::<Vec<_>>().join(operator)
        };
        match guard {
            Guard::Constant(value) => value.to_string(),
            Guard::Count(_) => unreachable!("no source yields one yet"),
            Guard::Equal(register) => format!("curr == {}", self.show_register(*register)),
            Guard::Not(inner) => match **inner {
                Guard::Equal(register) => format!("curr != {}", self.show_register(register)),
                _ => format!("!({})", self.show_guard(inner)),
            },
            Guard::All(parts) | Guard::Any(parts) if parts.is_empty() => {
                matches!(guard, Guard::All(_)).to_string()
            }
            Guard::All(parts) => join(parts, " && "),
            Guard::Any(parts) => join(parts, " || "),
        }
    }

    /// What stands before an arm's `=>`.
    pub fn show_condition(&self, arm: &Arm) -> String {
        let letters = || self.show_letters(&arm.letters);
        match arm.rank {
            Rank::BareElse => "else".to_owned(),
            Rank::LetteredElse => format!("{} else", letters()),
            Rank::Plain if arm.guard == Guard::TRUE => letters(),
            Rank::Plain => format!("{} if {}", letters(), self.show_guard(&arm.guard)),
        }
    }

    /// What would fit in a state, given which of its arms can: "`A`, `B if curr == r` or the end".
    pub fn show_expected(&self, state: StateId, arm_fits: &[bool]) -> String {
        const MOST_SHOWN: usize = 12;
        let state = &self.states[state];
        let arms = state.arms.iter().zip(arm_fits).filter(|(_, fits)| **fits);
        let mut options = Vec::new();
        for (arm, _) in arms.clone().take(MOST_SHOWN) {
            options.push(match arm.rank {
                Rank::BareElse if self.sides == Sides::Bytes => "any byte".to_owned(),
                Rank::BareElse => "any letter".to_owned(),
                Rank::LetteredElse => format!("`{}`", self.show_letters(&arm.letters)),
                Rank::Plain => format!("`{}`", self.show_condition(arm)),
            });
        }
        let hidden = arms.count() - options.len();
        options.extend((hidden > 0).then(|| format!("{hidden} more")));
        options.extend(state.end.as_ref().map(|_| "the end".to_owned()));
        match options.split_last() {
            None => "nothing".to_owned(),
            Some((only, [])) => only.clone(),
            Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        }
    }

    pub fn show_word(&self, word: &[Item]) -> String {
        let runs = word.chunk_by(|a, b| matches!((a, b), (Item::Byte(_), Item::Byte(_))));
        let parts: Vec<_> = runs.map(|run| self.show_run(run)).collect();
        format!("[{}]", parts.join(", "))
    }

    /// One item, or several constant bytes.
    fn show_run(&self, run: &[Item]) -> String {
        match (run, &self.sides) {
            ([Item::Variable(variable)], _) => self.show_variable(*variable),
            ([Item::Curr], _) => "curr".to_owned(),
            ([Item::Register(register)], _) => self.show_register(*register),
            ([Item::Symbol(letter, value)], Sides::Alphabets { output, .. }) => {
                let letter = source_name(&output.letters[*letter]);
                format!("{letter}({})", self.show_value(*value))
            }
            _ => {
                let bytes = run.iter().filter_map(|item| match item {
                    Item::Byte(byte) => Some(*byte),
                    _ => None,
                });
                let bytes: Vec<u8> = bytes.collect();
                let prefix = if bytes.is_ascii() { "" } else { "b" };
                format!("{prefix}\"{}\"", bytes.escape_ascii())
            }
        }
    }

    /// Statements that fold back to `update`, each with its `;`.
    pub fn show_statements(&self, update: &Update) -> Vec<String> {
        let variables = update.variables.iter().map(|(&variable, word)| {
            let name = self.show_variable(variable);
            let alone = match word.split_first() {
                Some((&Item::Variable(first), rest)) if first == variable => {
                    format!("{name} += {};", self.show_word(rest))
                }
                _ => format!("{name} = {};", self.show_word(word)),
            };
            let reads = word.iter().filter_map(|item| item.variable()).collect();
            Assignment::new(variable, reads, name, self.show_word(word), alone)
        });
        let registers = update.registers.iter().map(|(&register, &value)| {
            let (name, right) = (self.show_register(register), self.show_value(value));
            let alone = format!("{name} = {right};");
            Assignment::new(Value::Register(register), vec![value], name, right, alone)
        });
        // Words read the old registers, so they come first.
        let mut statements = sequence(variables.collect());
        statements.extend(sequence(registers.collect()));
        statements
    }

    fn show_value(&self, value: Value) -> String {
        match value {
            Value::Curr => "curr".to_owned(),
            Value::Computed(_) => unreachable!("no source yields one yet"),
            Value::Register(register) => self.show_register(register),
        }
    }

    fn show_register(&self, register: RegisterId) -> String {
        source_name(&self.registers[register])
    }

    fn show_variable(&self, variable: VariableId) -> String {
        source_name(&self.variables[variable])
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
