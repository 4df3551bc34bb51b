//! The few symbols that stand for all that two machines could read next.

use std::collections::BTreeSet;

use ssrt_dsl::model::{Item, LetterId, LetterSet, Transducer};

use crate::{DataWord, Permutation, Symbol, Value};

pub enum Domain {
    /// So many letters, and values without end.
    Data {
        letters: u32,
    },
    Bytes(ByteClasses),
}

impl Domain {
    /// Each letter with each held value and with one other. For data, that is `fresh`.
    pub fn choices(&self, held: &[Value], fresh: Value) -> Vec<Symbol> {
        match self {
            Self::Data { letters } => {
                let values = || [&fresh].into_iter().chain(held);
                let symbols = |letter| values().map(move |value| Symbol::new(letter, value.0));
                (0..*letters).flat_map(symbols).collect()
            }
            Self::Bytes(bytes) => {
                let classes = bytes.members.iter();
                let others = classes.filter_map(|class| class.iter().find(|b| !held.contains(b)));
                others.chain(held).map(|b| Symbol::new(0, b.0)).collect()
            }
        }
    }

    /// The name that `value` gets when the values before it have got the names `given`.
    pub fn next_name(&self, value: Value, given: &[Value]) -> Value {
        match self {
            Self::Data { .. } => Value(given.len() as u32),
            Self::Bytes(bytes) => {
                let free = bytes.class(value).iter().find(|b| !given.contains(b));
                *free.expect("a class has as many names as members")
            }
        }
    }

    /// Whether no renaming can turn `value` into another.
    pub fn is_constant(&self, value: Value) -> bool {
        matches!(self, Self::Bytes(bytes) if bytes.class(value).len() == 1)
    }

    /// `word`, and for bytes a renaming of it that moves every byte that can move.
    ///
    /// The search takes such a byte to differ from every constant. That holds in one of the two.
    pub fn renamings(&self, word: DataWord) -> Vec<DataWord> {
        let Self::Bytes(bytes) = self else {
            return vec![word];
        };
        let cycles = bytes.members.iter().flat_map(|class| {
            let free = class.iter().filter(|b| !bytes.given.contains(b)).copied();
            free.clone().zip(free.cycle().skip(1))
        });
        let rotated = Permutation::from_pairs(cycles).map(|rotation| rotation.word(&word));
        [word].into_iter().chain(rotated).collect()
    }
}

/// Sets of bytes that no pattern tells apart, each with its most readable members first.
pub struct ByteClasses {
    members: Vec<Vec<Value>>,
    /// The same sets.
    letters: Vec<LetterSet>,
    class_of: Vec<usize>,
    /// The bytes that the runs start with, which no renaming of the input may move.
    given: Vec<Value>,
}

impl ByteClasses {
    pub fn of(models: &[&Transducer]) -> Self {
        let mut bytes: Vec<u8> = (0..=255).collect();
        bytes.sort_by_key(|b| {
            (
                !b.is_ascii_lowercase(),
                !b.is_ascii_alphanumeric(),
                !b.is_ascii_graphic(),
            )
        });
        let mut members = vec![bytes.iter().map(|&b| Value(b.into())).collect::<Vec<_>>()];
        let arms = models
            .iter()
            .flat_map(|model| model.states.iter())
            .flat_map(|s| &s.arms);
        for pattern in arms.map(|arm| &arm.letters).collect::<super::IndexSet<_>>() {
            let split = |class: &Vec<Value>| {
                let (inside, outside) = class.iter().partition(|b| pattern.contains(LetterId(b.0)));
                [inside, outside]
            };
            members = members
                .iter()
                .flat_map(split)
                .filter(|class: &Vec<_>| !class.is_empty())
                .collect();
        }
        members.sort_by_key(|class| bytes.iter().position(|&b| Value(b.into()) == class[0]));
        Self::new(members, Vec::new())
    }

    fn new(members: Vec<Vec<Value>>, given: Vec<Value>) -> Self {
        let mut class_of = vec![usize::MAX; 256];
        for (index, class) in members.iter().enumerate() {
            class.iter().for_each(|b| class_of[b.0 as usize] = index);
        }
        let letters = |class: &Vec<Value>| class.iter().map(|b| LetterId(b.0)).collect();
        Self {
            letters: members.iter().map(letters).collect(),
            members,
            class_of,
            given,
        }
    }

    /// The bytes that the patterns treat as they do `byte`.
    pub fn class(&self, byte: Value) -> &[Value] {
        &self.members[self.class_of[byte.0 as usize]]
    }

    /// The same, as a pattern.
    pub fn letters(&self, byte: Value) -> &LetterSet {
        &self.letters[self.class_of[byte.0 as usize]]
    }

    /// The classes for runs that start with the bytes `given` and never read `banned`.
    pub fn around(
        &self,
        given: &[Value],
        constants: &BTreeSet<Value>,
        banned: Option<Value>,
    ) -> Self {
        let mut members = Vec::new();
        for class in &self.members {
            let class = class.iter().copied().filter(|&b| Some(b) != banned);
            let movable = class.clone().filter(|b| !given.contains(b)).count();
            let is_fixed = |b: &Value| movable < 2 || given.contains(b) && constants.contains(b);
            let (fixed, rest): (Vec<_>, Vec<_>) = class.partition(is_fixed);
            members.extend((!rest.is_empty()).then_some(rest));
            members.extend(fixed.into_iter().map(|b| vec![b]));
        }
        Self::new(members, given.to_vec())
    }
}

/// The bytes that a machine writes as constants.
pub fn constants(model: &Transducer) -> BTreeSet<Value> {
    let constant = |item: Item| match item {
        Item::Byte(byte) => Some(Value(byte.into())),
        _ => None,
    };
    model.items().filter_map(constant).collect()
}
