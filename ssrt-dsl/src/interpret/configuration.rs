//! A machine between two steps, and what a step makes of it.

use std::cmp::Reverse;
use std::collections::LinkedList;
use std::mem::take;
use std::ops::Range;

use super::matching::{Engines, Match};
use super::symbol::Symbol;
use crate::model::{
    Arm, CaptureId, CounterId, IdVec, Item, LetterId, Operand, RegisterId, RegisterSet, StateId,
    Text, Transducer, Value, VariableId,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rejection {
    /// The symbol's number, from 1; at the end, the input's length.
    pub position: u64,
    pub at_end: bool,
    pub state: StateId,
}

/// Symbols with their origins. A list, so that joining takes constant time.
pub type Content<S> = LinkedList<(S, u64)>;

/// Bytes with their origins.
type Bytes = Vec<(u8, u64)>;

/// One step on bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    /// Its index in the state.
    pub arm: usize,
    /// How many bytes it took.
    pub length: usize,
    /// Ranges of the input. One that took no part is empty.
    pub captures: IdVec<CaptureId, Range<usize>>,
}

#[derive(Clone)]
pub struct Configuration<S: Symbol> {
    pub state: StateId,
    pub registers: IdVec<RegisterId, Option<S::Value>>,
    pub variables: IdVec<VariableId, Content<S>>,
    pub counters: IdVec<CounterId, u64>,
    pub position: u64,
    pub last: Option<(LetterId, S::Value)>,
    engines: Engines,
}

/// What a pattern has matched. A byte arm and an `end` word have only the last byte.
#[derive(Default)]
struct Matched {
    text: Option<Bytes>,
    captures: IdVec<CaptureId, Bytes>,
}

impl<S: Symbol> Configuration<S> {
    pub fn new(transducer: &Transducer) -> Self {
        Self {
            state: StateId::INITIAL,
            registers: transducer.registers.map(|_| None),
            variables: transducer.variables.map(|_| Content::new()),
            counters: transducer.extensions.counters.map(|_| 0),
            position: 0,
            last: None,
            engines: Engines::default(),
        }
    }

    /// Reads one symbol in a state without patterns, and returns the index of the arm taken.
    /// A rejection changes nothing.
    pub fn step(
        &mut self,
        transducer: &Transducer,
        letter: LetterId,
        value: S::Value,
    ) -> Result<usize, Rejection> {
        let state = &transducer.states[self.state];
        assert!(!state.has_patterns(), "patterns need `step_at`");
        let index = state.choose_counting(letter, self.equal_to(&value), &self.counters);
        let index = index.ok_or(self.no_arm())?;
        self.position += 1;
        self.last = Some((letter, value));
        self.take_arm(transducer, &state.arms[index], &Matched::default());
        Ok(index)
    }

    /// The whole output: the text of `begin`, and the state's `end` word.
    pub fn finish(mut self, transducer: &Transducer) -> Result<Vec<(S, u64)>, Rejection> {
        self.output(transducer)
    }

    fn output(&mut self, transducer: &Transducer) -> Result<Vec<(S, u64)>, Rejection> {
        let word = transducer.states[self.state]
            .end
            .as_ref()
            .ok_or(Rejection {
                position: self.position,
                at_end: true,
                state: self.state,
            })?;
        let begin = transducer
            .extensions
            .begin
            .iter()
            .map(|&byte| (S::constant(byte), 0));
        Ok(begin
            .chain(self.evaluate(transducer, word, &Matched::default()))
            .collect())
    }

    fn no_arm(&self) -> Rejection {
        Rejection {
            position: self.position + 1,
            at_end: false,
            state: self.state,
        }
    }

    fn equal_to(&self, value: &S::Value) -> RegisterSet {
        let registers = self.registers.ids();
        registers
            .filter(|&register| self.registers[register].as_ref() == Some(value))
            .collect()
    }

    fn take_arm(&mut self, transducer: &Transducer, arm: &Arm, matched: &Matched) {
        let words = arm.update.variables.iter();
        let contents: Vec<_> = words
            .map(|(&variable, word)| (variable, self.evaluate(transducer, word, matched)))
            .collect();
        let stores = arm.update.registers.iter();
        let values: Vec<_> = stores
            .map(|(&register, &value)| (register, self.read(transducer, value, matched)))
            .collect();
        for (variable, content) in contents {
            self.variables[variable] = content;
        }
        for (register, value) in values {
            self.registers[register] = value;
        }
        for (&counter, change) in &arm.update.counters {
            self.counters[counter] = change.apply(self.counters[counter]);
        }
        self.state = arm.target;
    }

    fn read(&self, transducer: &Transducer, value: Value, matched: &Matched) -> Option<S::Value> {
        match value {
            Value::Curr => self.last.as_ref().map(|(_, value)| value.clone()),
            Value::Register(register) => self.registers[register].clone(),
            Value::Computed(computed) => {
                let byte = |value| S::byte_of(&self.read_set(transducer, value, matched));
                let result =
                    transducer.extensions.computed[computed].evaluate(&|operand| match operand {
                        Operand::Curr => byte(Value::Curr),
                        Operand::Register(register) => byte(Value::Register(register)),
                        Operand::Capture(capture) => matched.captures[capture][0].0,
                    });
                Some(S::value_of(result.expect("the `range` check passed")))
            }
        }
    }

    fn read_set(&self, transducer: &Transducer, value: Value, matched: &Matched) -> S::Value {
        self.read(transducer, value, matched)
            .expect("the `unset` check passed")
    }

    /// Moves the variables out: the transducer is copyless, so nothing else reads them.
    fn evaluate(
        &mut self,
        transducer: &Transducer,
        word: &[Item],
        matched: &Matched,
    ) -> Content<S> {
        let mut content = Content::new();
        for &item in word {
            let set = |value| self.read_set(transducer, value, matched);
            let symbol = match item {
                Item::Variable(variable) => {
                    content.append(&mut take(&mut self.variables[variable]));
                    continue;
                }
                Item::Text(text) => {
                    let bytes = self.text(transducer, text, matched).into_iter();
                    content.extend(bytes.map(|(byte, origin)| (S::constant(byte), origin)));
                    continue;
                }
                Item::Count(counter, amount) => {
                    let digits = self.counters[counter].saturating_add(amount).to_string();
                    content.extend(
                        digits
                            .bytes()
                            .map(|digit| (S::constant(digit), self.position)),
                    );
                    continue;
                }
                Item::Curr => {
                    let letter = self
                        .last
                        .as_ref()
                        .and_then(|last| transducer.sides.namesake(last.0));
                    S::new(letter.expect("the `name` check passed"), set(Value::Curr))
                }
                Item::Symbol(letter, value) => S::new(letter, set(value)),
                Item::Register(register) => S::new(LetterId(0), set(Value::Register(register))),
                Item::Computed(computed) => S::new(LetterId(0), set(Value::Computed(computed))),
                Item::Byte(byte) => S::constant(byte),
            };
            content.push_back((symbol, self.position));
        }
        content
    }

    fn text(&mut self, transducer: &Transducer, text: Text, matched: &Matched) -> Bytes {
        match text {
            Text::Match => matched.text.clone().unwrap_or_else(|| {
                let last = self.read_set(transducer, Value::Curr, matched);
                vec![(S::byte_of(&last), self.position)]
            }),
            Text::Capture(capture) => matched.captures[capture].clone(),
            Text::Reading(_) => unreachable!("records have an interpreter of their own"),
            Text::Call(call) => {
                let call = transducer.extensions.calls[call];
                let (input, origins): (Vec<_>, Vec<_>) = self
                    .text(transducer, call.argument, matched)
                    .into_iter()
                    .unzip();
                let callee = &transducer.extensions.callees[call.callee].item.transducer;
                let output = run_with(callee, &input, &mut self.engines)
                    .expect("the `partial` check passed");
                let origin = |k: u64| {
                    k.checked_sub(1)
                        .map_or(self.position, |k| origins[k as usize])
                };
                output
                    .into_iter()
                    .map(|(byte, k)| (byte, origin(k)))
                    .collect()
            }
        }
    }
}

impl Configuration<u8> {
    /// Takes one step from `input[at]`, which is the byte after [`Self::position`].
    /// A rejection changes nothing.
    ///
    /// Patterns take `input` for the whole input. A part of it gives the same step if it has the
    /// byte before `at`, and reaches far enough for the step to be decided.
    pub fn step_at(
        &mut self,
        transducer: &Transducer,
        input: &[u8],
        at: usize,
    ) -> Result<Step, Rejection> {
        let arms = &transducer.states[self.state].arms;
        // A guard compares `curr` only in an arm whose match is this one byte.
        let equal = self.equal_to(&input[at]);
        let mut fitting = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            let found = match arm.pattern {
                _ if !arm.guard.holds_counting(equal, &self.counters) => None,
                Some(id) => self
                    .engines
                    .longest(&transducer.extensions.patterns[id], input, at),
                None => arm
                    .letters
                    .contains(LetterId(input[at].into()))
                    .then(|| Match {
                        text: at..at + 1,
                        captures: IdVec::default(),
                    }),
            };
            fitting.extend(found.map(|found| (index, found)));
        }
        let best = fitting
            .into_iter()
            .min_by_key(|(arm, found)| (Reverse(found.text.len()), arms[*arm].rank));
        let (arm, Match { text, captures }) = best.ok_or(self.no_arm())?;

        let first = self.position + 1;
        let bytes = |range: &Range<usize>| {
            range
                .clone()
                .map(|i| (input[i], first + (i - at) as u64))
                .collect()
        };
        let matched = Matched {
            text: Some(bytes(&text)),
            captures: captures.map(bytes),
        };
        let (length, last) = (text.len(), input[text.end - 1]);
        self.position += length as u64;
        self.last = Some((LetterId(last.into()), last));
        self.take_arm(transducer, &arms[arm], &matched);
        Ok(Step {
            arm,
            length,
            captures,
        })
    }
}

/// The output of a transducer without patterns on a whole input, with origins.
pub fn run<S: Symbol>(
    transducer: &Transducer,
    input: impl IntoIterator<Item = (LetterId, S::Value)>,
) -> Result<Vec<(S, u64)>, Rejection> {
    let mut configuration = Configuration::new(transducer);
    for (letter, value) in input {
        configuration.step(transducer, letter, value)?;
    }
    configuration.finish(transducer)
}

pub fn run_bytes(transducer: &Transducer, input: &[u8]) -> Result<Vec<(u8, u64)>, Rejection> {
    run_with(transducer, input, &mut Engines::default())
}

/// A callee borrows its caller's engines, so that each is built once.
fn run_with(
    transducer: &Transducer,
    input: &[u8],
    engines: &mut Engines,
) -> Result<Bytes, Rejection> {
    let mut configuration = Configuration::new(transducer);
    configuration.engines = take(engines);
    let mut at = 0;
    while at < input.len() {
        at += configuration.step_at(transducer, input, at)?.length;
    }
    let output = configuration.output(transducer);
    *engines = configuration.engines;
    output
}
