//! Tests of fields as data: the letters' conditions, and the guards that the command runs.

use std::cmp::Ordering;

use ssrt_records::{Place, Record, same};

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

pub enum Guard<T> {
    Test(T),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl<T> Guard<T> {
    pub fn opposite(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub(crate) fn tests(&self) -> Vec<&T> {
        match self {
            Self::Test(test) => vec![test],
            Self::Not(inner) => inner.tests(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::tests).collect(),
        }
    }

    /// Asks `decide` about its tests from left to right, and no further than needed.
    #[inline(always)]
    pub fn holds(&self, decide: &mut impl FnMut(&T) -> bool) -> bool {
        let (plain, is_negated) = match self {
            Self::Not(inner) => (&**inner, true),
            _ => (self, false),
        };
        match plain {
            Self::Test(test) => decide(test) != is_negated,
            _ => self.holds_by_parts(decide),
        }
    }

    fn holds_by_parts(&self, decide: &mut impl FnMut(&T) -> bool) -> bool {
        match self {
            Self::Test(test) => decide(test),
            Self::Not(inner) => !inner.holds(decide),
            Self::All(parts) => parts.iter().all(|part| part.holds(decide)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(decide)),
        }
    }
}

/// It is false if an operand is absent.
pub enum Test {
    Texts(TextOperand, Relation, TextOperand),
    Numbers(NumberOperand, Relation, NumberOperand),
    /// The first minus the second, against the last.
    Difference(NumberOperand, NumberOperand, Relation, Number),
    HasText(TextOperand),
    HasNumber(NumberOperand),
}

pub enum TextOperand {
    Record,
    Field(usize),
    Slot(usize),
    Literal(Vec<u8>),
}

pub enum NumberOperand {
    Field(usize),
    Slot(usize),
    Literal(Number),
}

#[derive(Clone, Copy)]
pub enum Relation {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    #[inline(always)]
    pub fn between_texts(self, left: Option<&[u8]>, right: Option<&[u8]>) -> bool {
        match (self, left, right) {
            (Self::Equal, Some(left), Some(right)) => same(left, right),
            _ => self.between(left, right),
        }
    }

    #[inline(always)]
    pub fn between<T: Ord>(self, left: Option<T>, right: Option<T>) -> bool {
        let (Some(left), Some(right)) = (left, right) else {
            return false;
        };
        let is_wanted = match self {
            Self::Equal => return left == right,
            Self::Less => Ordering::is_lt,
            Self::LessOrEqual => Ordering::is_le,
            Self::Greater => Ordering::is_gt,
            Self::GreaterOrEqual => Ordering::is_ge,
        };
        is_wanted(left.cmp(&right))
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
            TextOperand::Field(field) => self.curr?.text(field),
            TextOperand::Slot(slot) => self.texts[slot].get(),
            TextOperand::Literal(ref text) => Some(text),
        }
    }

    #[inline(always)]
    pub fn number(&self, operand: &NumberOperand) -> Option<Number> {
        match *operand {
            NumberOperand::Field(field) => self.curr?.number(field),
            NumberOperand::Slot(slot) => self.numbers[slot],
            NumberOperand::Literal(number) => Some(number),
        }
    }

    #[inline(always)]
    pub fn decide(&self, test: &'a Test) -> bool {
        match test {
            Test::Texts(left, relation, right) => {
                relation.between_texts(self.text(left), self.text(right))
            }
            Test::Numbers(left, relation, right) => {
                relation.between(self.number(left), self.number(right))
            }
            Test::Difference(left, minus, relation, right) => {
                let difference = Number::difference(self.number(left), self.number(minus));
                relation.between(difference, Some(*right))
            }
            Test::HasText(operand) => self.text(operand).is_some(),
            Test::HasNumber(operand) => self.number(operand).is_some(),
        }
    }
}

impl Test {
    pub(crate) fn reads(&self, field: usize) -> bool {
        let is_text = |operand: &_| matches!(operand, TextOperand::Field(own) if *own == field);
        let is_number = |operand: &_| matches!(operand, NumberOperand::Field(own) if *own == field);
        match self {
            Self::Texts(left, _, right) => is_text(left) || is_text(right),
            Self::Numbers(left, _, right) | Self::Difference(left, right, ..) => {
                is_number(left) || is_number(right)
            }
            Self::HasText(operand) => is_text(operand),
            Self::HasNumber(operand) => is_number(operand),
        }
    }
}
