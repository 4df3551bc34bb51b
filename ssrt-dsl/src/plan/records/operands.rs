//! Where a step finds each text and number that it reads.

use std::collections::BTreeMap;

use ssrt_step::{Amount, Constant, NumberOperand, TextOperand};

use crate::model::{self, Access, Decimal, Field, FieldId, Holder, IdVec, RegisterId};

impl From<Decimal> for Constant {
    fn from(Decimal(units): Decimal) -> Self {
        const { assert!(Decimal::PLACES == 18) };
        Self {
            floor: units.div_euclid(Decimal::ONE.0),
            attos: units.rem_euclid(Decimal::ONE.0) as u64,
        }
    }
}

/// A place in a machine's texts or numbers. A typed field may have one of each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Text(usize),
    Number(usize),
}

impl Slot {
    pub fn index(self) -> usize {
        let (Self::Text(index) | Self::Number(index)) = self;
        index
    }
}

/// A register's field, or else its whole record.
pub type Stored = (RegisterId, Option<FieldId>);

/// What each slot holds.
#[derive(Debug, Clone, Default)]
pub struct SlotTable {
    pub texts: Vec<Stored>,
    pub numbers: Vec<Stored>,
    /// By what is stored, and whether as a number.
    places: BTreeMap<(Stored, bool), usize>,
}

/// A value that a step reads.
#[derive(Debug, Clone, Copy)]
pub(super) enum Read {
    Field(FieldId),
    Slot(Slot),
}

impl SlotTable {
    pub fn stored_in(&self, slot: Slot) -> Stored {
        match slot {
            Slot::Text(index) => self.texts[index],
            Slot::Number(index) => self.numbers[index],
        }
    }

    pub(super) fn text(&mut self, access: &Access) -> TextOperand {
        match access.holder {
            Holder::Curr => access.field.map_or(TextOperand::Record, TextOperand::Field),
            Holder::Register(from) => TextOperand::Slot(self.place((from, access.field), false)),
        }
    }

    pub(super) fn number(&mut self, access: &Access) -> NumberOperand {
        match access.holder {
            Holder::Curr => NumberOperand::Field(access.field.expect("a number is a field")),
            Holder::Register(from) => NumberOperand::Slot(self.place((from, access.field), true)),
        }
    }

    pub(super) fn amount(&mut self, amount: &model::Amount) -> Amount {
        amount.map(&|&value| value.into(), &mut |access| {
            Amount::Operand(self.number(access))
        })
    }

    /// The slot that holds the same part of another register.
    pub(super) fn counterpart(&mut self, slot: Slot, register: RegisterId) -> Slot {
        let stored = (register, self.stored_in(slot).1);
        match slot {
            Slot::Text(_) => Slot::Text(self.place(stored, false)),
            Slot::Number(_) => Slot::Number(self.place(stored, true)),
        }
    }

    fn place(&mut self, stored: Stored, is_number: bool) -> usize {
        let list = if is_number {
            &mut self.numbers
        } else {
            &mut self.texts
        };
        *self.places.entry((stored, is_number)).or_insert_with(|| {
            list.push(stored);
            list.len() - 1
        })
    }
}

/// Whether it is a number or a time.
pub(super) fn is_typed(fields: &IdVec<FieldId, Field>, access: &Access) -> bool {
    access
        .field
        .is_some_and(|field| fields[field].kind.is_parsed())
}

impl Read {
    pub fn of_text(operand: &TextOperand) -> Option<Self> {
        match *operand {
            TextOperand::Field(field) => Some(Self::Field(field)),
            TextOperand::Slot(index) => Some(Self::Slot(Slot::Text(index))),
            TextOperand::Record | TextOperand::Literal(_) => None,
        }
    }

    pub fn of_number(operand: &NumberOperand) -> Self {
        match *operand {
            NumberOperand::Field(field) => Self::Field(field),
            NumberOperand::Slot(index) => Self::Slot(Slot::Number(index)),
        }
    }

    pub fn of_amount(amount: &Amount) -> Vec<Self> {
        amount.leaves().into_iter().map(Self::of_number).collect()
    }

    pub fn field(self) -> Option<FieldId> {
        match self {
            Self::Field(field) => Some(field),
            Self::Slot(_) => None,
        }
    }

    pub fn slot(self) -> Option<Slot> {
        match self {
            Self::Field(_) => None,
            Self::Slot(slot) => Some(slot),
        }
    }
}
