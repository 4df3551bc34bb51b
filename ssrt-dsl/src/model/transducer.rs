//! One transducer. Names are stored without `r#`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{IdVec, LetterId, LetterSet, RegisterId, RegisterSet, StateId, VariableId};

/// A deterministic, copyless transducer that never writes an unset register.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Transducer {
    pub name: String,
    pub sides: Sides,
    pub registers: IdVec<RegisterId, String>,
    pub variables: IdVec<VariableId, String>,
    /// The first is the initial one.
    pub states: IdVec<StateId, State>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Sides {
    Alphabets {
        input: Arc<Alphabet>,
        output: Arc<Alphabet>,
    },
    Bytes,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Alphabet {
    pub name: String,
    pub letters: IdVec<LetterId, String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub name: String,
    /// In source order, which has no meaning: see [`Rank`].
    pub arms: Vec<Arm>,
    pub end: Option<Word>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Arm {
    pub rank: Rank,
    /// For a bare `else`, every letter.
    pub letters: LetterSet,
    /// For either kind of `else`, [`Guard::TRUE`].
    pub guard: Guard,
    pub target: StateId,
    pub update: Update,
}

/// Of the arms that fit a symbol, the one of lowest rank is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    Plain,
    LetteredElse,
    BareElse,
}

/// Chains of `&&` and `||` are flat, so a guard is no deeper than its nesting in the source.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    Constant(bool),
    /// `curr == register`, which is false while the register is unset.
    Equal(RegisterId),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

/// One simultaneous assignment: right sides read the old contents, and what is not listed is kept.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Update {
    pub registers: BTreeMap<RegisterId, Value>,
    pub variables: BTreeMap<VariableId, Word>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Curr,
    Register(RegisterId),
}

pub type Word = Vec<Item>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Variable(VariableId),
    /// The symbol being read; with alphabets, under the output letter of the same name.
    /// In an `end` word it stands only for bytes, and is the last one read.
    Curr,
    /// `Letter(value)`. Alphabets only.
    Symbol(LetterId, Value),
    /// A constant. Bytes only.
    Byte(u8),
    /// The byte that a register holds. Bytes only.
    Register(RegisterId),
}

impl Sides {
    /// How many letters the input has.
    pub fn letter_count(&self) -> usize {
        match self {
            Self::Alphabets { input, .. } => input.letters.len(),
            Self::Bytes => 256,
        }
    }

    /// The output letter that a bare `curr` writes for an input letter.
    pub fn namesake(&self, letter: LetterId) -> Option<LetterId> {
        match self {
            Self::Alphabets { input, output } => output.letter(&input.letters[letter]),
            Self::Bytes => Some(letter),
        }
    }
}

impl Alphabet {
    pub fn letter(&self, name: &str) -> Option<LetterId> {
        self.letters.id_of(|letter| letter == name)
    }
}

impl State {
    /// The index of the arm taken on `letter` when its value is held by just the registers `equal`.
    pub fn choose(&self, letter: LetterId, equal: RegisterSet) -> Option<usize> {
        let fitting = self.arms.iter().enumerate();
        fitting
            .filter(|(_, arm)| arm.letters.contains(letter) && arm.guard.holds(equal))
            .min_by_key(|(_, arm)| arm.rank)
            .map(|(index, _)| index)
    }
}

/// The registers that the guards of `arms` mention.
pub fn tested<'a>(arms: impl IntoIterator<Item = &'a Arm>) -> RegisterSet {
    RegisterSet(
        arms.into_iter()
            .fold(0, |set, arm| set | arm.guard.registers().0),
    )
}

impl Guard {
    pub const TRUE: Self = Self::Constant(true);

    pub fn holds(&self, equal: RegisterSet) -> bool {
        match self {
            Self::Constant(value) => *value,
            Self::Equal(register) => equal.contains(*register),
            Self::Not(inner) => !inner.holds(equal),
            Self::All(parts) => parts.iter().all(|part| part.holds(equal)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(equal)),
        }
    }

    /// The registers that it mentions.
    pub fn registers(&self) -> RegisterSet {
        match self {
            Self::Constant(_) => RegisterSet::default(),
            Self::Equal(register) => RegisterSet::from_iter([*register]),
            Self::Not(inner) => inner.registers(),
            Self::All(parts) | Self::Any(parts) => {
                RegisterSet(parts.iter().fold(0, |set, part| set | part.registers().0))
            }
        }
    }
}

impl Item {
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Self::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Where the value that it writes comes from.
    pub fn value(self) -> Option<Value> {
        match self {
            Self::Curr => Some(Value::Curr),
            Self::Symbol(_, value) => Some(value),
            Self::Register(register) => Some(Value::Register(register)),
            Self::Variable(_) | Self::Byte(_) => None,
        }
    }
}
