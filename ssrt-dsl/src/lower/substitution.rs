//! Restates what a statement reads in terms of the registers before its block.

use std::collections::HashMap;
use std::hash::Hash;

use crate::limits;
use crate::model::{
    Access, Amount, Call, CallId, Computed, ComputedId, Extensions, Holder, Id, IdVec, Item,
    Operand, Pattern, PatternId, Reading, ReadingId, RegisterId, Text, Value,
};

/// Gives equal values one id.
pub struct Interner<I, T>(HashMap<T, I>);

/// The ids that the entries of a transducer's tables have been given.
#[derive(Default)]
pub struct Interned {
    pub patterns: Interner<PatternId, Pattern>,
    pub computed: Interner<ComputedId, Computed>,
    pub calls: Interner<CallId, Call>,
    pub readings: Interner<ReadingId, Reading>,
}

/// A transducer's tables, to which a substitution adds what it makes.
pub struct Tables<'a> {
    pub extensions: &'a mut Extensions,
    pub interned: &'a mut Interned,
}

/// A computed byte would have more than [`limits::COMPUTED_SIZE`].
pub struct TooManyOperations;

/// What each register holds by now.
type Held<'a> = &'a dyn Fn(RegisterId) -> Value;

impl<I, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn id(&mut self, value: T, values: &mut IdVec<I, T>) -> I {
        *self
            .0
            .entry(value)
            .or_insert_with_key(|value| values.push(value.clone()))
    }
}

impl Tables<'_> {
    pub fn value(&mut self, value: Value, held: Held) -> Result<Value, TooManyOperations> {
        Ok(match value {
            Value::Curr => value,
            Value::Register(register) => held(register),
            Value::Computed(id) => {
                let computed = self.computed(id, held)?;
                self.intern(computed)
            }
        })
    }

    /// It leaves variables and counters as they are.
    pub fn item(&mut self, item: Item, held: Held) -> Result<Item, TooManyOperations> {
        Ok(match item {
            Item::Variable(_) | Item::Count(..) | Item::Curr | Item::Byte(_) => item,
            Item::Symbol(letter, value) => Item::Symbol(letter, self.value(value, held)?),
            Item::Register(register) => Item::of(held(register)),
            Item::Computed(id) => match self.computed(id, held)? {
                Computed::Literal(byte) => Item::Byte(byte),
                computed => Item::of(self.intern(computed)),
            },
            Item::Text(text) => Item::Text(self.text(text, held)),
        })
    }

    fn intern(&mut self, computed: Computed) -> Value {
        let all = &mut self.extensions.computed;
        Value::Computed(self.interned.computed.id(computed, all))
    }

    fn computed(&self, id: ComputedId, held: Held) -> Result<Computed, TooManyOperations> {
        let computed = self.substituted(&self.extensions.computed[id], held);
        match computed.operations() > limits::COMPUTED_SIZE {
            true => Err(TooManyOperations),
            false => Ok(computed.evaluated_if_constant()),
        }
    }

    fn substituted(&self, computed: &Computed, held: Held) -> Computed {
        computed.map(
            &|&byte| byte,
            &mut |&operand| match operand.register().map(held) {
                None => Computed::Operand(operand),
                Some(Value::Curr) => Computed::Operand(Operand::Curr),
                Some(Value::Register(old)) => Computed::Operand(Operand::Register(old)),
                Some(Value::Computed(id)) => self.extensions.computed[id].clone(),
            },
        )
    }

    fn text(&mut self, text: Text, held: Held) -> Text {
        match text {
            Text::Match | Text::Capture(_) => text,
            Text::Call(id) => {
                let mut call = self.extensions.calls[id];
                call.argument = self.text(call.argument, held);
                Text::Call(self.interned.calls.id(call, &mut self.extensions.calls))
            }
            Text::Reading(id) => {
                let reading = match &self.extensions.readings[id] {
                    Reading::Text(only) => Reading::Text(moved(only, held)),
                    Reading::Number(amount) => {
                        Reading::Number(amount.map(&|&value| value, &mut |access| {
                            Amount::Operand(moved(access, held))
                        }))
                    }
                };
                let all = &mut self.extensions.readings;
                Text::Reading(self.interned.readings.id(reading, all))
            }
        }
    }
}

fn moved(access: &Access, held: Held) -> Access {
    let holder = match access.register().map(held) {
        Some(Value::Register(old)) => Holder::Register(old),
        _ => Holder::Curr,
    };
    Access {
        holder,
        ..access.clone()
    }
}
