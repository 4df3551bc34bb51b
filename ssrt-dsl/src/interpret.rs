//! The reference interpreter: the paper's semantics, literally. The rest is tested against it.

use std::collections::LinkedList;
use std::mem::take;

use crate::model::{
    IdVec, Item, LetterId, RegisterId, Sides, StateId, Transducer, Value, VariableId,
};

/// What an output holds at one position, besides the origin.
pub trait Symbol: Clone {
    type Value: Clone + Eq;

    fn new(letter: LetterId, value: Self::Value) -> Self;
    fn constant(byte: u8) -> Self;
}

impl<D: Clone + Eq> Symbol for (LetterId, D) {
    type Value = D;

    fn new(letter: LetterId, value: D) -> Self {
        (letter, value)
    }

    fn constant(_: u8) -> Self {
        unreachable!("only byte transducers write constants")
    }
}

impl Symbol for u8 {
    type Value = u8;

    fn new(_: LetterId, value: u8) -> Self {
        value
    }

    fn constant(byte: u8) -> Self {
        byte
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Rejection {
    /// The symbol's number, from 1; at the end, the input's length.
    pub position: u64,
    pub at_end: bool,
    pub state: StateId,
}

/// Symbols with their origins. A list, so that joining takes constant time.
pub type Content<S> = LinkedList<(S, u64)>;

#[derive(Clone)]
pub struct Configuration<S: Symbol> {
    pub state: StateId,
    pub registers: IdVec<RegisterId, Option<S::Value>>,
    pub variables: IdVec<VariableId, Content<S>>,
    pub position: u64,
    pub last: Option<(LetterId, S::Value)>,
}

impl<S: Symbol> Configuration<S> {
    pub fn new(transducer: &Transducer) -> Self {
        Self {
            state: StateId::INITIAL,
            registers: transducer.registers.map(|_| None),
            variables: transducer.variables.map(|_| Content::new()),
            position: 0,
            last: None,
        }
    }

    /// Reads one symbol, and returns the index of the arm taken. A rejection changes nothing.
    pub fn step(
        &mut self,
        transducer: &Transducer,
        letter: LetterId,
        value: S::Value,
    ) -> Result<usize, Rejection> {
        let state = &transducer.states[self.state];
        let equal = self.registers.ids();
        let equal = equal.filter(|&register| self.registers[register].as_ref() == Some(&value));
        let index = state.choose(letter, equal.collect()).ok_or(Rejection {
            position: self.position + 1,
            at_end: false,
            state: self.state,
        })?;
        let arm = &state.arms[index];
        self.position += 1;
        self.last = Some((letter, value));

        let words = arm.update.variables.iter();
        let contents: Vec<_> = words
            .map(|(&variable, word)| (variable, self.evaluate(&transducer.sides, word)))
            .collect();
        let stores = arm.update.registers.iter();
        let values: Vec<_> = stores
            .map(|(&register, &value)| (register, self.read(value)))
            .collect();
        for (variable, content) in contents {
            self.variables[variable] = content;
        }
        for (register, value) in values {
            self.registers[register] = value;
        }
        self.state = arm.target;
        Ok(index)
    }

    pub fn finish(mut self, transducer: &Transducer) -> Result<Vec<(S, u64)>, Rejection> {
        let word = transducer.states[self.state]
            .end
            .as_ref()
            .ok_or(Rejection {
                position: self.position,
                at_end: true,
                state: self.state,
            })?;
        Ok(self.evaluate(&transducer.sides, word).into_iter().collect())
    }

    fn read(&self, value: Value) -> Option<S::Value> {
        match value {
            Value::Curr => self.last.as_ref().map(|(_, value)| value.clone()),
            Value::Register(register) => self.registers[register].clone(),
            Value::Computed(_) => unreachable!("no source yields one yet"),
        }
    }

    /// Moves the variables out: the transducer is copyless, so nothing else reads them.
    fn evaluate(&mut self, sides: &Sides, word: &[Item]) -> Content<S> {
        let mut content = Content::new();
        for &item in word {
            let set = |value| self.read(value).expect("the `unset` check passed");
            let symbol = match item {
                Item::Variable(variable) => {
                    content.append(&mut take(&mut self.variables[variable]));
                    continue;
                }
                Item::Curr => {
                    let letter = self.last.as_ref().and_then(|last| sides.namesake(last.0));
                    S::new(letter.expect("the `name` check passed"), set(Value::Curr))
                }
                Item::Symbol(letter, value) => S::new(letter, set(value)),
                Item::Register(register) => S::new(LetterId(0), set(Value::Register(register))),
                Item::Byte(byte) => S::constant(byte),
                Item::Computed(_) | Item::Text(_) | Item::Count(..) => {
                    unreachable!("no source yields one yet")
                }
            };
            content.push_back((symbol, self.position));
        }
        content
    }
}

/// The output on a whole input, with origins.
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
    run(
        transducer,
        input.iter().map(|&byte| (LetterId(byte.into()), byte)),
    )
}
