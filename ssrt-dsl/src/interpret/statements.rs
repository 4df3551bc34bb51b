//! Runs the statements of one arm or one `end`, top to bottom.

use std::mem::take;

use super::configuration::{Bytes, Configuration, Content, Matched, run_with};
use super::symbol::Symbol;
use crate::model::{
    Assignment, Change, CounterId, Item, LetterId, Operand, RegisterId, StateId, Statement, Text,
    Transducer, Update, Value, VariableId, WrittenWord,
};

pub struct Execution<'a, S: Symbol> {
    transducer: &'a Transducer,
    machine: &'a mut Configuration<S>,
    matched: &'a Matched,
    /// The state that the arm names, or else its latest `goto`.
    pub named: Option<StateId>,
    /// The variables that have been given something unset. A block may do that, if it discards them.
    undefined: Vec<VariableId>,
}

/// A word's symbols, or `None` if something in it is unset.
type Evaluated<S> = Option<Content<S>>;

impl<'a, S: Symbol> Execution<'a, S> {
    pub fn new(
        transducer: &'a Transducer,
        machine: &'a mut Configuration<S>,
        matched: &'a Matched,
    ) -> Self {
        Self {
            transducer,
            machine,
            matched,
            named: None,
            undefined: Vec::new(),
        }
    }

    pub fn block(&mut self, statements: &[Statement]) {
        self.statements(statements);
        assert!(self.undefined.is_empty(), "the `unset` check passed");
    }

    pub fn statements(&mut self, statements: &[Statement]) {
        for (index, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Assign(all) => self.assignments(all, &statements[index..]),
                Statement::If(cases, otherwise) => {
                    let mut cases = cases.iter();
                    let taken = cases.find(|case| self.machine.holds(&case.guard));
                    self.statements(taken.map_or(otherwise, |case| &case.statements));
                }
                Statement::Goto(state) => self.named = Some(*state),
            }
        }
    }

    /// For a transducer that an analysis has built, which has no statements and copies nothing.
    pub fn update(&mut self, update: &Update) {
        let words = update.variables.iter();
        let words = words.map(|(&id, word)| (id, self.word(word.iter().copied(), |_| true)));
        let words = words.collect();
        let stores = update.registers.iter().map(|(&id, &value)| (id, value));
        let counts = update.counters.iter().map(|(&id, &change)| (id, change));
        self.assign(words, stores, counts);
        assert!(self.undefined.is_empty(), "the `unset` check passed");
    }

    /// An `end` word, which uses each variable at most once.
    pub fn output(&mut self, items: impl Iterator<Item = Item>) -> Content<S> {
        self.word(items, |_| true)
            .expect("the `unset` check passed")
    }

    /// `onward` has this statement, and those after it.
    fn assignments(&mut self, all: &[Assignment], onward: &[Statement]) {
        let is_spent = |variable| is_spent(variable, onward);
        let words = all.iter().filter_map(Assignment::word);
        let words = words.map(|(id, word)| (id, self.word(word.items(), is_spent)));
        let words = words.collect();
        let stores = all.iter().filter_map(|assignment| match *assignment {
            Assignment::Register(id, value, _) => Some((id, value)),
            _ => None,
        });
        let counts = all.iter().filter_map(|assignment| match *assignment {
            Assignment::Counter(id, change) => Some((id, change)),
            _ => None,
        });
        self.assign(words, stores, counts);
    }

    fn assign(
        &mut self,
        words: Vec<(VariableId, Evaluated<S>)>,
        stores: impl Iterator<Item = (RegisterId, Value)>,
        counts: impl Iterator<Item = (CounterId, Change)>,
    ) {
        let values: Vec<_> = stores.map(|(id, value)| (id, self.value(value))).collect();
        for (variable, content) in words {
            self.undefined.retain(|&other| other != variable);
            self.undefined.extend(content.is_none().then_some(variable));
            self.machine.variables[variable] = content.unwrap_or_default();
        }
        for (register, value) in values {
            self.machine.registers[register] = value;
        }
        for (counter, change) in counts {
            self.machine.counters[counter] = change.apply(self.machine.counters[counter]);
        }
    }

    fn value(&self, value: Value) -> Option<S::Value> {
        match value {
            Value::Curr => self.machine.last.as_ref().map(|(_, value)| value.clone()),
            Value::Register(register) => self.machine.registers[register].clone(),
            Value::Computed(id) => {
                let byte = |operand| match operand {
                    Operand::Curr => self.value(Value::Curr).as_ref().map(S::byte_of),
                    Operand::Register(id) => self.machine.registers[id].as_ref().map(S::byte_of),
                    Operand::Capture(capture) => Some(self.matched.captures[capture][0].0),
                };
                let computed = &self.transducer.extensions.computed[id];
                computed
                    .operands()
                    .into_iter()
                    .try_for_each(|operand| byte(operand).map(drop))?;
                let result = computed.evaluate(&|operand| byte(operand).unwrap_or_default());
                Some(S::value_of(result.expect("the `range` check passed")))
            }
        }
    }

    /// It copies each variable, unless nothing can read that one's content afterwards.
    fn word(
        &mut self,
        items: impl Iterator<Item = Item>,
        is_spent: impl Fn(VariableId) -> bool,
    ) -> Evaluated<S> {
        let (mut content, position) = (Content::new(), self.machine.position);
        let constants = |bytes: Bytes| bytes.into_iter().map(|(byte, at)| (S::constant(byte), at));
        for item in items {
            let (letter, value) = match item {
                Item::Variable(variable) if self.undefined.contains(&variable) => return None,
                Item::Variable(variable) => {
                    let old = &mut self.machine.variables[variable];
                    content.append(&mut if is_spent(variable) {
                        take(old)
                    } else {
                        old.clone()
                    });
                    continue;
                }
                Item::Text(text) => {
                    content.extend(constants(self.text(text)?));
                    continue;
                }
                Item::Count(counter, plus) => {
                    let digits = self.machine.counters[counter]
                        .saturating_add(plus)
                        .to_string();
                    content.extend(constants(self.here(&digits)));
                    continue;
                }
                Item::Byte(byte) => {
                    content.push_back((S::constant(byte), position));
                    continue;
                }
                Item::Curr => {
                    let letter = self.machine.last.as_ref()?.0;
                    (self.transducer.sides.namesake(letter)?, Value::Curr)
                }
                Item::Symbol(letter, value) => (letter, value),
                Item::Register(register) => (LetterId(0), Value::Register(register)),
                Item::Computed(computed) => (LetterId(0), Value::Computed(computed)),
            };
            content.push_back((S::new(letter, self.value(value)?), position));
        }
        Some(content)
    }

    /// A text that has the origin of the step.
    fn here(&self, text: &str) -> Bytes {
        text.bytes()
            .map(|byte| (byte, self.machine.position))
            .collect()
    }

    fn text(&mut self, text: Text) -> Option<Bytes> {
        let (extensions, position) = (&self.transducer.extensions, self.machine.position);
        Some(match text {
            Text::Match => match &self.matched.text {
                Some(text) => text.clone(),
                None => vec![(S::byte_of(&self.value(Value::Curr)?), position)],
            },
            Text::Capture(capture) => self.matched.captures[capture].clone(),
            Text::Reading(id) => {
                let reading = &extensions.readings[id];
                let mut registers = reading.registers().iter();
                registers.try_for_each(|id| self.machine.registers[id].as_ref().map(drop))?;
                self.here(&self.machine.fields().text(reading).unwrap_or_default())
            }
            Text::Call(call) => {
                let call = extensions.calls[call];
                let (input, origins): (Vec<_>, Vec<_>) =
                    self.text(call.argument)?.into_iter().unzip();
                let callee = &extensions.callees[call.callee].item.transducer;
                let output = run_with(callee, &input, &mut self.machine.engines);
                let origin = |k: u64| k.checked_sub(1).map_or(position, |k| origins[k as usize]);
                let output = output.expect("the `partial` check passed").into_iter();
                output.map(|(byte, k)| (byte, origin(k))).collect()
            }
        })
    }
}

/// Whether the first of the statements uses a variable once, and it is then assigned before any
/// other use. To take its content then is the same as to copy it, and keeps a run's time linear.
fn is_spent(variable: VariableId, statements: &[Statement]) -> bool {
    let mut uses = 0;
    for statement in statements {
        let Statement::Assign(all) = statement else {
            return false;
        };
        let mut words = all.iter().filter_map(Assignment::word);
        let used = words
            .clone()
            .map(|(_, word)| word)
            .flat_map(WrittenWord::variables);
        uses += used.filter(|used| used.0 == variable).count();
        if uses > 1 || words.any(|(assigned, _)| assigned == variable) {
            return uses == 1;
        }
    }
    false
}
