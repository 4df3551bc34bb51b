//! What a transducer reads and writes.

use std::sync::Arc;

use super::{Guard, IdVec, LetterId, Search};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Sides {
    Alphabets {
        input: Arc<Alphabet>,
        output: Arc<Alphabet>,
    },
    Bytes,
    /// An alphabet `from` a format. The output is bytes.
    Records {
        input: Arc<Alphabet>,
        schema: Arc<Schema>,
    },
}

/// How text becomes records with letters and fields.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Schema {
    pub format: Format,
    /// They apply in order, before any condition.
    pub extracts: Vec<Search>,
    /// A record gets the first letter whose condition holds.
    pub conditions: IdVec<LetterId, Condition>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Format {
    Lines,
    /// With the names of its columns, if it has no header row.
    Csv(Option<Vec<String>>),
    Json,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Condition {
    /// On `curr` alone, evaluated left to right and no further than needed.
    /// A letter without a condition has [`Guard::TRUE`].
    Guard(Guard),
    Header,
    Malformed,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Alphabet {
    pub name: String,
    pub letters: IdVec<LetterId, String>,
    /// The letters in the order of their names.
    by_name: Vec<LetterId>,
}

impl Sides {
    /// How many letters the input has.
    pub fn letter_count(&self) -> usize {
        match self {
            Self::Alphabets { input, .. } | Self::Records { input, .. } => input.letters.len(),
            Self::Bytes => 256,
        }
    }

    /// The output letter that a bare `curr` writes for an input letter.
    pub fn namesake(&self, letter: LetterId) -> Option<LetterId> {
        match self {
            Self::Alphabets { input, output } => output.letter(&input.letters[letter]),
            Self::Bytes => Some(letter),
            Self::Records { .. } => None,
        }
    }
}

impl Alphabet {
    pub fn new(name: String, letters: IdVec<LetterId, String>) -> Self {
        let mut by_name: Vec<_> = letters.ids().collect();
        by_name.sort_by_key(|&letter| &letters[letter]);
        Self {
            name,
            letters,
            by_name,
        }
    }

    pub fn letter(&self, name: &str) -> Option<LetterId> {
        let at = self
            .by_name
            .partition_point(|&letter| *self.letters[letter] < *name);
        let found = self.by_name.get(at).copied();
        found.filter(|&letter| self.letters[letter] == name)
    }
}
