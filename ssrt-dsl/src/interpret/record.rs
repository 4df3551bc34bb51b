//! A symbol with its fields, however it was read.

use crate::model::{Decimal, FieldId, IdVec, LetterId, Scalar};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Record {
    pub letter: LetterId,
    /// Its line, or its place in the input.
    pub origin: u64,
    /// `None` for a Rust value that compares with nothing, as a NaN does.
    pub whole: Option<Datum>,
    /// One for each of the transducer's fields. `None` is absent.
    pub fields: IdVec<FieldId, Option<Datum>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Datum {
    /// What a word writes.
    pub text: String,
    pub exact: Exact,
}

/// What a guard compares.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Exact {
    Text(Vec<u8>),
    /// A number, or the seconds of a time or a duration.
    Amount(Decimal),
    Bool(bool),
}

/// One symbol of the output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Byte(u8),
    /// An output letter, with the value of the record that has this origin.
    Symbol(LetterId, u64),
}

impl Record {
    /// A field, or for `None` the whole.
    pub fn part(&self, field: Option<FieldId>) -> Option<&Datum> {
        field
            .map_or(&self.whole, |field| &self.fields[field])
            .as_ref()
    }
}

impl Datum {
    pub fn of_text(text: impl Into<String>) -> Self {
        let text = text.into();
        let exact = Exact::Text(text.clone().into_bytes());
        Self { text, exact }
    }

    pub fn of_amount(text: impl Into<String>, amount: Decimal) -> Self {
        let (text, exact) = (text.into(), Exact::Amount(amount));
        Self { text, exact }
    }

    pub(super) fn amount(&self) -> Decimal {
        match self.exact {
            Exact::Amount(amount) => amount,
            _ => panic!("{self:?} should be a number or a time"),
        }
    }
}

impl From<&Scalar> for Exact {
    fn from(literal: &Scalar) -> Self {
        match *literal {
            Scalar::Text(ref text) => Self::Text(text.to_vec()),
            Scalar::Bool(value) => Self::Bool(value),
            Scalar::Number { value, .. } | Scalar::Duration(value) | Scalar::Time(value) => {
                Self::Amount(value)
            }
        }
    }
}
