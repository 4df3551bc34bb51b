//! The fingerprint by which a checkpoint names its transducer.
//!
//! Saved checkpoints hold it, so it must never change. `docs/checkpoints.md` specifies it.

use crate::built_in::CSV_FINGERPRINT;
use crate::model::{
    Arm, Body, CaptureId, Change, Computed, Condition, End, Field, FieldKind, FieldName,
    FieldSource, Format, Guard, Item, LetterSet, Operand, Pattern, Rank, Sides, State, StateId,
    Statement, Text, Transducer, Update, Value, VariableId, WrittenEnd,
};

const FNV_OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
const FNV_PRIME: u128 = 0x0000_0000_0100_0000_0000_0000_0000_013b;

/// The 128-bit FNV-1a hash of the canonical text, in hexadecimal.
pub fn fingerprint(transducer: &Transducer) -> String {
    let mix = |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul(FNV_PRIME);
    let hash = canonical_text(transducer).bytes().fold(FNV_OFFSET, mix);
    format!("{hash:032x}")
}

/// The folded transducer by its names, with everything sorted whose order has no meaning.
pub fn canonical_text(transducer: &Transducer) -> String {
    let names = |names: &[String]| sorted(names.iter().cloned(), ",");
    let sides = match &transducer.sides {
        Sides::Alphabets { input, output } => {
            format!("{} -> {}", names(&input.letters), names(&output.letters))
        }
        Sides::Bytes => "bytes".to_owned(),
        Sides::Records { input, .. } => format!("{} -> bytes", names(&input.letters)),
    };
    let extensions = &transducer.extensions;
    // These lines are left out where they would be empty, as older transducers have none.
    let mut extended = record_lines(transducer);
    for variable in transducer.variables.ids() {
        if !extensions.key.is_empty() && passes_for_emitted(transducer, variable) {
            extended += &format!("declared {}\n", transducer.variables[variable]);
        }
    }
    let counters = extensions.declared_counters().map(|(_, name)| name.clone());
    if counters.clone().next().is_some() {
        extended += &format!("counters({})\n", sorted(counters, ","));
    }
    if !extensions.begin.is_empty() {
        extended += &format!("begin {}\n", quoted(&extensions.begin));
    }
    if !extensions.finally.is_empty() {
        extended += &format!("finally {}\n", quoted(&extensions.finally));
    }
    let callees = extensions.callees.iter().map(|callee| {
        match callee.built_in && callee.item.transducer.name == "Csv" {
            true => CSV_FINGERPRINT.to_owned(),
            false => fingerprint(&callee.item.transducer),
        }
    });
    let callees: Vec<_> = callees.collect();
    let writer = Writer {
        transducer,
        callees: &callees,
        pattern: None,
    };
    format!(
        "{sides}\nregisters({})\nvariables({})\n{extended}start {}\n{}",
        names(&transducer.registers),
        names(&transducer.variables),
        transducer.states[StateId::INITIAL].name,
        sorted(transducer.states.ids().map(|id| writer.state(id)), ""),
    )
}

/// Whether the text of a declared variable is just what `emit` would give. Under `key` the two
/// differ, as only what is emitted comes out before the end.
fn passes_for_emitted(transducer: &Transducer, variable: VariableId) -> bool {
    let counters = transducer.extensions.counters.iter();
    let stores = transducer.registers.iter().chain(counters);
    let others = transducer
        .variables
        .entries()
        .filter(|other| other.0 != variable);
    let taken: Vec<_> = stores.chain(others.map(|other| other.1)).collect();
    let mut hidden = "emitted".to_owned();
    while taken.contains(&&hidden) {
        hidden.push('_');
    }
    let leads = |word: &[Item]| word.first() == Some(&Item::Variable(variable));
    let only_grows = |state: &State| {
        let mut words = state
            .bodies()
            .flat_map(Body::effects)
            .filter_map(|update| update.variables.get(&variable));
        words.all(|word| leads(word)) && state.end_word().is_none_or(|word| leads(word))
    };
    transducer.emitted != Some(variable)
        && transducer.variables[variable] == hidden
        && transducer.states.iter().all(only_grows)
}

/// A name in a place where these words have a meaning of their own.
fn beside(words: &[&str], name: &str) -> String {
    let escape = if words.contains(&name) { "r#" } else { "" };
    format!("{escape}{name}")
}

/// The lines for a format, the types of fields, a key and a clock.
fn record_lines(transducer: &Transducer) -> String {
    let extensions = &transducer.extensions;
    let mut lines = Vec::new();
    if let Sides::Records { input, schema } = &transducer.sides {
        lines.push(match &schema.format {
            Format::Lines => "from lines".to_owned(),
            Format::Json => "from json".to_owned(),
            Format::Csv(None) => "from csv".to_owned(),
            Format::Csv(Some(columns)) => {
                let columns: Vec<_> = columns.iter().map(|name| quoted(name.as_bytes())).collect();
                format!("from csv({})", columns.join(","))
            }
        });
        lines.push(format!(
            "fields({})",
            sorted(extensions.fields.iter().map(field), ",")
        ));
        lines.extend(
            schema
                .extracts
                .iter()
                .map(|search| format!("extract {}", transducer.show_search(search))),
        );
        lines.extend(schema.conditions.entries().map(|(letter, condition)| {
            let condition = match condition {
                Condition::Header => "header".to_owned(),
                Condition::Malformed => "malformed".to_owned(),
                // Not sorted as a guard is, since the order decides what is captured.
                Condition::Guard(guard) => transducer.show_guard(guard),
            };
            format!("letter {} {condition}", input.letters[letter])
        }));
    }
    let name = |name: &FieldName| extensions.fields[name.field].name.as_str();
    if !extensions.key.is_empty() {
        lines.push(format!(
            "key({})",
            extensions
                .key
                .iter()
                .map(name)
                .collect::<Vec<_>>()
                .join(",")
        ));
    }
    lines.extend(
        extensions
            .clock
            .iter()
            .map(|clock| format!("clock {}", name(clock))),
    );
    lines.into_iter().map(|line| line + "\n").collect()
}

fn field(field: &Field) -> String {
    let column = match &field.source {
        FieldSource::Renamed(name) => format!("={}", quoted(name.as_bytes())),
        _ => String::new(),
    };
    let kind = match &field.kind {
        FieldKind::Undeclared | FieldKind::Text => String::new(),
        FieldKind::Number(mark) => format!(":number{}", char::from(*mark)),
        FieldKind::Time(None) => ":time".to_owned(),
        FieldKind::Time(Some(format)) => format!(":time{}", quoted(format.as_bytes())),
    };
    format!("{}{column}{kind}", field.name)
}

fn sorted(parts: impl Iterator<Item = String>, separator: &str) -> String {
    let mut parts: Vec<_> = parts.collect();
    parts.sort_unstable();
    parts.join(separator)
}

fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    transducer: &'a Transducer,
    /// The fingerprint of each.
    callees: &'a [String],
    /// That of the arm being written.
    pattern: Option<&'a Pattern>,
}

impl Writer<'_> {
    fn state(&self, id: StateId) -> String {
        let (state, extensions) = (&self.transducer.states[id], &self.transducer.extensions);
        let written = || {
            extensions
                .written
                .get(id)
                .expect("only a source has an `if`")
        };
        let arms = state.arms.iter().enumerate().map(|(index, arm)| {
            let writer = Writer {
                pattern: arm.pattern.map(|id| &extensions.patterns[id]),
                ..*self
            };
            let action = match arm.body.straight() {
                Some((update, target)) => {
                    let restarts = if target.restarts_timer { "^" } else { "" };
                    format!(
                        "{restarts}{} {}",
                        self.name_of(target.state),
                        writer.update(update)
                    )
                }
                None => {
                    let arm = &written().arms[index];
                    let target = arm.target.map_or("", |state| self.name_of(state));
                    format!("=>{target} {}", writer.statements(&arm.statements))
                }
            };
            format!("{} {action}\n", writer.condition(arm))
        });
        let end = state.end.iter().map(|end| match end {
            End::Word(word) => format!("end {}\n", self.word(word)),
            End::Block(_) => match written().end.as_deref() {
                Some(WrittenEnd::Block(statements)) => {
                    format!("end {}\n", self.statements(statements))
                }
                _ => unreachable!("a body is made from a block"),
            },
        });
        format!("state {}\n{}", state.name, sorted(arms.chain(end), ""))
    }

    fn name_of(&self, state: StateId) -> &str {
        &self.transducer.states[state].name
    }

    fn condition(&self, arm: &Arm) -> String {
        let rank = match arm.rank {
            Rank::Plain => "arm",
            Rank::LetteredElse => "else",
            Rank::BareElse => "rest",
        };
        let taken = match (&arm.after, self.pattern) {
            (Some(duration), _) => format!("after({})", duration.value),
            (None, Some(pattern)) => alternatives(pattern),
            (None, None) => self.letters(&arm.letters),
        };
        format!("{rank} {taken} {}", self.guard(&arm.guard))
    }

    /// A block with an `if` stands as it was written, so that lowering is free to change.
    fn statements(&self, statements: &[Statement]) -> String {
        let each = statements.iter().map(|statement| match statement {
            Statement::Assign(assignments) => self.update(&Update::from(&assignments[..])),
            Statement::Goto(state) => format!("goto {};", self.name_of(*state)),
            Statement::If(cases, otherwise) => {
                let cases = cases.iter().map(|case| {
                    format!(
                        "if {} {} else ",
                        self.guard(&case.guard),
                        self.statements(&case.statements)
                    )
                });
                cases.chain([self.statements(otherwise)]).collect()
            }
        });
        format!("{{{}}}", each.collect::<String>())
    }

    fn update(&self, update: &Update) -> String {
        let stores = update.registers.iter();
        let stores = stores
            .filter(|&(&register, &value)| value != Value::Register(register))
            .map(|(&r, &value)| format!("{}={}", self.transducer.registers[r], self.value(value)));
        let words = update.variables.iter();
        let words = words
            .filter(|&(&variable, word)| word[..] != [Item::Variable(variable)])
            .map(|(&v, word)| format!("{}={}", self.transducer.variables[v], self.word(word)));
        let counts = update.counters.iter().map(|(&counter, change)| {
            let name = &self.transducer.extensions.counters[counter];
            match change {
                Change::Set(value) => format!("{name}={value}"),
                Change::Add(amount) => format!("{name}+={amount}"),
            }
        });
        format!("{{{}}}", sorted(stores.chain(words).chain(counts), ";"))
    }

    fn letters(&self, letters: &LetterSet) -> String {
        match &self.transducer.sides {
            sides if letters.len() == sides.letter_count() => "_".to_owned(),
            Sides::Alphabets { input, .. } | Sides::Records { input, .. } => {
                sorted(letters.iter().map(|l| input.letters[l].clone()), "|")
            }
            Sides::Bytes => {
                let ranges = letters.ranges();
                let ranges = ranges.map(|r| format!("{:02x}-{:02x}", r.start().0, r.end().0));
                sorted(ranges, "|")
            }
        }
    }

    fn guard(&self, guard: &Guard) -> String {
        match guard {
            Guard::Constant(value) => value.to_string(),
            Guard::Equal(register) => {
                beside(&["true", "false"], &self.transducer.registers[*register])
            }
            Guard::Count(test) => format!(
                "{}:{}-{}",
                self.transducer.extensions.counters[test.counter], test.min, test.max
            ),
            Guard::Test(test) => format!("<{}>", self.transducer.show_test(test, false)),
            Guard::Not(inner) => format!("!{}", self.guard(inner)),
            Guard::All(_) => format!("({})", sorted(self.operands(guard).into_iter(), "&")),
            Guard::Any(_) => format!("({})", sorted(self.operands(guard).into_iter(), "|")),
        }
    }

    /// The operands of a chain of one operator, however it is parenthesised.
    fn operands(&self, chain: &Guard) -> Vec<String> {
        let (Guard::All(parts) | Guard::Any(parts)) = chain else {
            return Vec::new();
        };
        let operands = parts.iter().flat_map(|part| match (chain, part) {
            (Guard::All(_), Guard::All(_)) | (Guard::Any(_), Guard::Any(_)) => self.operands(part),
            _ => vec![self.guard(part)],
        });
        operands.collect()
    }

    fn word(&self, word: &[Item]) -> String {
        let items: Vec<_> = word.iter().map(|&item| self.item(item)).collect();
        format!("[{}]", items.join(","))
    }

    fn item(&self, item: Item) -> String {
        match (item, &self.transducer.sides) {
            (Item::Variable(variable), _) => {
                beside(&["curr"], &self.transducer.variables[variable])
            }
            (Item::Curr, _) => self.value(Value::Curr),
            (Item::Register(register), _) => self.value(Value::Register(register)),
            (Item::Byte(byte), _) => byte.to_string(),
            (Item::Computed(computed), _) => self.value(Value::Computed(computed)),
            (Item::Text(text), _) => self.text(text),
            (Item::Count(counter, amount), _) => {
                format!("{}+{amount}", self.transducer.extensions.counters[counter])
            }
            (Item::Symbol(letter, value), Sides::Alphabets { output, .. }) => {
                format!("{}({})", output.letters[letter], self.value(value))
            }
            (Item::Symbol(..), _) => unreachable!("bytes are written without letters"),
        }
    }

    fn value(&self, value: Value) -> String {
        match value {
            Value::Curr => "curr".to_owned(),
            Value::Register(register) => beside(&["curr"], &self.transducer.registers[register]),
            Value::Computed(id) => format!(
                "<{}>",
                self.computed(&self.transducer.extensions.computed[id])
            ),
        }
    }

    fn computed(&self, computed: &Computed) -> String {
        match computed {
            Computed::Literal(byte) => byte.to_string(),
            Computed::Operand(Operand::Curr) => self.value(Value::Curr),
            Computed::Operand(Operand::Register(register)) => {
                self.value(Value::Register(*register))
            }
            Computed::Operand(Operand::Capture(capture)) => self.capture(*capture),
            Computed::Binary(left, operator, right) => {
                format!(
                    "({}{}{})",
                    self.computed(left),
                    operator.symbol(),
                    self.computed(right)
                )
            }
            Computed::Index(string, index) => {
                format!("{}[{}]", quoted(string), self.computed(index))
            }
        }
    }

    fn text(&self, text: Text) -> String {
        match text {
            Text::Match => self.value(Value::Curr),
            Text::Capture(capture) => self.capture(capture),
            Text::Reading(id) => {
                let reading = &self.transducer.extensions.readings[id];
                format!("<{}>", self.transducer.show_reading(reading))
            }
            Text::Call(call) => {
                let call = self.transducer.extensions.calls[call];
                format!(
                    "{}({})",
                    self.callees[call.callee.0 as usize],
                    self.text(call.argument)
                )
            }
        }
    }

    fn capture(&self, capture: CaptureId) -> String {
        let pattern = self.pattern.expect("only a pattern has captures");
        format!("?{}", pattern.captures[capture])
    }
}

/// In their order, which decides whose captures count.
fn alternatives(pattern: &Pattern) -> String {
    let expressions = pattern
        .alternatives
        .iter()
        .map(|one| quoted(one.expression.as_bytes()));
    expressions.collect::<Vec<_>>().join("|")
}
