//! The machine of one key: its guards and its words.

use std::mem::take;

use super::record::{Datum, Exact, Piece, Record};
use crate::interpret::configuration::run_bytes;
use crate::model::{
    Access, Arm, Comparand, Comparison, CounterId, Decimal, Guard, Holder, IdVec, Item, Reading,
    RegisterId, StateId, Test, Text, Transducer, Value, VariableId,
};

/// Output with origins.
pub type Content = Vec<(Piece, u64)>;

#[derive(Clone)]
pub struct Machine {
    pub state: StateId,
    registers: IdVec<RegisterId, Option<Record>>,
    variables: IdVec<VariableId, Content>,
    counters: IdVec<CounterId, u64>,
    /// The record being read, or else the last one.
    curr: Option<Record>,
}

impl Machine {
    pub fn new(transducer: &Transducer) -> Self {
        Self {
            state: StateId::INITIAL,
            registers: transducer.registers.map(|_| None),
            variables: transducer.variables.map(|_| Content::new()),
            counters: transducer.extensions.counters.map(|_| 0),
            curr: None,
        }
    }

    pub fn origin(&self) -> u64 {
        self.curr.as_ref().map_or(0, |record| record.origin)
    }

    /// Takes the arm that fits a record or, for `None`, the timer. If none does, nothing changes.
    pub fn step<'t>(
        &mut self,
        transducer: &'t Transducer,
        record: Option<&Record>,
        output: &mut Content,
    ) -> Option<&'t Arm> {
        let last = self.curr.clone();
        self.curr = record.or(last.as_ref()).cloned();
        let arms = transducer.states[self.state].arms.iter();
        let arms = arms.filter(|arm| match record {
            Some(record) => arm.letters.contains(record.letter),
            None => arm.after.is_some(),
        });
        let fitting: Vec<_> = arms.filter(|arm| self.holds(&arm.guard)).collect();
        let Some(&arm) = fitting.iter().min_by_key(|arm| arm.rank) else {
            self.curr = last;
            return None;
        };
        let rivals = fitting.iter().filter(|other| other.rank == arm.rank);
        assert_eq!(rivals.count(), 1, "the `overlap` check passed");

        let before = self.clone();
        for (&variable, word) in &arm.update.variables {
            self.variables[variable] = before.word(transducer, word);
        }
        for (&register, &value) in &arm.update.registers {
            self.registers[register] = before.value(value).cloned();
        }
        for (&counter, change) in &arm.update.counters {
            self.counters[counter] = change.apply(before.counters[counter]);
        }
        if let Some(emitted) = transducer.emitted {
            output.extend(take(&mut self.variables[emitted]));
        }
        self.state = arm.target;
        Some(arm)
    }

    pub fn end(&self, transducer: &Transducer) -> Option<Content> {
        let word = transducer.states[self.state].end.as_ref()?;
        Some(self.word(transducer, word))
    }

    fn holds(&self, guard: &Guard) -> bool {
        guard.holds_if(&mut |leaf| match leaf {
            Guard::Count(test) => test.holds(self.counters[test.counter]),
            Guard::Equal(register) => {
                let whole = |value| Some(&self.value(value)?.whole.as_ref()?.exact);
                whole(Value::Curr).is_some()
                    && whole(Value::Curr) == whole(Value::Register(*register))
            }
            Guard::Test(test) => match &**test {
                Test::Has(access) => self.read(access).is_some(),
                Test::Compare(comparison) => self.compare(comparison) == Some(true),
                Test::Search(_) => unreachable!("only letters search"),
            },
            _ => unreachable!("it is not a leaf"),
        })
    }

    /// `None` if an operand is absent.
    fn compare(&self, comparison: &Comparison) -> Option<bool> {
        let left = match &comparison.minus {
            Some(minus) => Exact::Amount(self.difference(&comparison.left, minus)?),
            None => self.read(&comparison.left)?.exact.clone(),
        };
        let right = match &comparison.right {
            Comparand::Access(access) => self.read(access)?.exact.clone(),
            Comparand::Literal(literal) => Exact::from(&literal.value),
        };
        Some(comparison.relation.holds(left.cmp(&right)))
    }

    fn difference(&self, left: &Access, right: &Access) -> Option<Decimal> {
        Some(Decimal(
            self.read(left)?.amount().0 - self.read(right)?.amount().0,
        ))
    }

    fn value(&self, value: Value) -> Option<&Record> {
        match value {
            Value::Curr => self.curr.as_ref(),
            Value::Register(register) => self.registers[register].as_ref(),
            Value::Computed(_) => unreachable!("only bytes are computed"),
        }
    }

    fn read(&self, access: &Access) -> Option<&Datum> {
        let record = match access.holder {
            Holder::Curr => &self.curr,
            Holder::Register(register) => &self.registers[register],
        };
        record.as_ref()?.part(access.field)
    }

    fn word(&self, transducer: &Transducer, word: &[Item]) -> Content {
        let mut content = Content::new();
        for &item in word {
            let mut read = transducer.extensions.registers_read(item).iter();
            assert!(
                read.all(|register| self.registers[register].is_some()),
                "the `unset` check passed"
            );
            let set = |value| self.value(value).expect("the `unset` check passed");
            let bytes = |bytes: Vec<u8>| bytes.into_iter().map(Piece::Byte).collect();
            let pieces: Vec<_> = match item {
                Item::Variable(variable) => {
                    content.extend(&self.variables[variable]);
                    continue;
                }
                Item::Byte(byte) => bytes(vec![byte]),
                Item::Count(counter, amount) => bytes(
                    self.counters[counter]
                        .saturating_add(amount)
                        .to_string()
                        .into(),
                ),
                Item::Text(text) => bytes(self.text(transducer, text)),
                Item::Symbol(letter, value) => vec![Piece::Symbol(letter, set(value).origin)],
                Item::Curr => {
                    let letter = transducer.sides.namesake(set(Value::Curr).letter);
                    vec![Piece::Symbol(
                        letter.expect("the `name` check passed"),
                        self.origin(),
                    )]
                }
                Item::Register(_) | Item::Computed(_) => unreachable!("they are single bytes"),
            };
            content.extend(pieces.into_iter().map(|piece| (piece, self.origin())));
        }
        content
    }

    fn text(&self, transducer: &Transducer, text: Text) -> Vec<u8> {
        let extensions = &transducer.extensions;
        match text {
            Text::Reading(reading) => self
                .reading(&extensions.readings[reading])
                .unwrap_or_default()
                .into(),
            Text::Call(call) => {
                let call = extensions.calls[call];
                let callee = &extensions.callees[call.callee].item.transducer;
                let output = run_bytes(callee, &self.text(transducer, call.argument));
                let output = output.expect("the `partial` check passed");
                output.into_iter().map(|(byte, _)| byte).collect()
            }
            Text::Match | Text::Capture(_) => unreachable!("only patterns match"),
        }
    }

    fn reading(&self, reading: &Reading) -> Option<String> {
        Some(match reading {
            Reading::Text(access) => self.read(access)?.text.clone(),
            Reading::Difference(left, right) => self.difference(left, right)?.to_string(),
            Reading::Sum(access, amount) => {
                Decimal(self.read(access)?.amount().0 + amount.0).to_string()
            }
        })
    }
}
