//! Tests of the texts and numbers in records, with the type and the place of each operand decided.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::{Expression, FieldId};

/// It is false if an operand is absent.
#[derive(Debug, Clone)]
pub enum Test {
    Texts(TextOperand, Relation, TextOperand),
    Numbers(Amount, Relation, Amount),
    HasText(TextOperand),
    HasNumber(NumberOperand),
}

/// A field is one of the record being read, and a slot holds a part of a register.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TextOperand {
    Record,
    Field(FieldId),
    Slot(usize),
    Literal(Vec<u8>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NumberOperand {
    Field(FieldId),
    Slot(usize),
}

/// A number, or a time in seconds.
pub type Amount = Expression<Constant, NumberOperand>;

/// `floor`, and so many times 1e-18 more.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Constant {
    pub floor: i128,
    pub attos: u64,
}

/// `a != b` is the negation of `a == b`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Test {
    pub fn reads(&self, field: FieldId) -> bool {
        let (text, number) = (&TextOperand::Field(field), &NumberOperand::Field(field));
        match self {
            Self::Texts(left, _, right) => left == text || right == text,
            Self::Numbers(left, _, right) => [left, right]
                .iter()
                .any(|side| side.leaves().contains(&number)),
            Self::HasText(only) => only == text,
            Self::HasNumber(only) => only == number,
        }
    }
}

impl Relation {
    #[inline(always)]
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }

    /// It is false if either side is absent.
    #[inline(always)]
    pub fn between<T: Ord>(self, left: Option<T>, right: Option<T>) -> bool {
        match (self, left, right) {
            (Self::Equal, Some(left), Some(right)) => left == right,
            (_, Some(left), Some(right)) => self.holds(left.cmp(&right)),
            _ => false,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}
