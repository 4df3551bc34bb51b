//! Two configurations side by side, without their variables.

use std::num::NonZeroU8;

use ssrt_dsl::model::StateId;

use crate::Value;

/// What a register holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Held {
    pub value: Value,
    /// Tells apart equal values that came from different input symbols, where that matters.
    pub record: NonZeroU8,
}

impl Held {
    /// The record of a value whose source does not matter.
    pub const ANY_RECORD: NonZeroU8 = NonZeroU8::MIN;
    /// The record of the symbol being read, which no register has yet.
    pub const NEW_RECORD: NonZeroU8 = NonZeroU8::MAX;

    pub fn plain(value: Value) -> Self {
        let record = Self::ANY_RECORD;
        Self { value, record }
    }
}

/// How the symbols that the runs write are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Phase {
    /// In full.
    Shown,
    /// In full, and so far the runs are one. When the value in the register `watched` is read, the
    /// second run takes it for a new one, and the phase becomes `Hidden`.
    Shared { watched: u8 },
    /// Only in where they stand among the symbols of the other phases.
    Hidden,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Pair {
    /// `None` once that run has rejected.
    pub states: [Option<StateId>; 2],
    /// The first machine's, then the second's.
    pub registers: Box<[Option<Held>]>,
    pub phase: Phase,
}

impl Pair {
    pub fn new(states: [StateId; 2], registers: impl IntoIterator<Item = Option<Held>>) -> Self {
        Self {
            states: states.map(Some),
            registers: registers.into_iter().collect(),
            phase: Phase::Shown,
        }
    }

    /// The distinct values in the registers.
    pub fn held(&self) -> Vec<Value> {
        let mut values = Vec::new();
        for held in self.registers.iter().flatten() {
            if !values.contains(&held.value) {
                values.push(held.value);
            }
        }
        values
    }

    /// The value that ends the phase `Shared`.
    pub fn watched(&self) -> Option<Value> {
        match self.phase {
            Phase::Shared { watched } => Some(self.registers[usize::from(watched)]?.value),
            Phase::Shown | Phase::Hidden => None,
        }
    }

    /// Whether the two runs are still one.
    pub fn is_shared(&self) -> bool {
        matches!(self.phase, Phase::Shared { .. })
    }
}
