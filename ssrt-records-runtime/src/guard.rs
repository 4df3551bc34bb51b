//! Decides tests of fields: the letters' conditions, and the guards that the command runs.

use ssrt_records::{Place, Record, same};
use ssrt_step::{Amount, Id, NumberOperand, Relation, Test, TextOperand};

use crate::memory::Text;
use crate::value::Number;

/// The record being read, with its fields.
#[derive(Clone, Copy)]
pub struct Curr<'a> {
    pub(crate) record: &'a Record<'a>,
    pub(crate) values: &'a [Value],
}

/// What a field is in the record being read.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    pub place: Place,
    pub number: Option<Number>,
}

impl<'a> Curr<'a> {
    #[inline(always)]
    pub fn whole(&self) -> Option<&'a [u8]> {
        Some(self.record.line.text.as_bytes())
    }

    #[inline(always)]
    pub fn text(&self, field: usize) -> Option<&'a [u8]> {
        self.record.bytes_at(self.values[field].place)
    }

    #[inline(always)]
    pub fn number(&self, field: usize) -> Option<Number> {
        self.values[field].number
    }
}

/// It is false if either side is absent.
#[inline(always)]
pub fn compare_texts(left: Option<&[u8]>, relation: Relation, right: Option<&[u8]>) -> bool {
    match (relation, left, right) {
        (Relation::Equal, Some(left), Some(right)) => same(left, right),
        _ => relation.between(left, right),
    }
}

/// All that operands can name.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// A timer's arm and an `end` word have none.
    pub curr: Option<&'a Curr<'a>>,
    pub texts: &'a [Text],
    pub numbers: &'a [Option<Number>],
}

impl<'a> Scope<'a> {
    #[inline(always)]
    pub fn text(&self, operand: &'a TextOperand) -> Option<&'a [u8]> {
        match *operand {
            TextOperand::Record => self.curr?.whole(),
            TextOperand::Field(field) => self.curr?.text(field.index()),
            TextOperand::Slot(slot) => self.texts[slot].get(),
            TextOperand::Literal(ref text) => Some(text),
        }
    }

    #[inline(always)]
    pub fn number(&self, operand: &NumberOperand) -> Option<Number> {
        match *operand {
            NumberOperand::Field(field) => self.curr?.number(field.index()),
            NumberOperand::Slot(slot) => self.numbers[slot],
        }
    }

    #[inline(always)]
    pub fn amount(&self, amount: &Amount) -> Option<Number> {
        amount.value(&|operand| self.number(operand))
    }

    #[inline(always)]
    pub fn decide(&self, test: &'a Test) -> bool {
        match test {
            Test::Texts(left, relation, right) => {
                compare_texts(self.text(left), *relation, self.text(right))
            }
            Test::Numbers(left, relation, right) => {
                relation.between(self.amount(left), self.amount(right))
            }
            Test::HasText(operand) => self.text(operand).is_some(),
            Test::HasNumber(operand) => self.number(operand).is_some(),
        }
    }
}
