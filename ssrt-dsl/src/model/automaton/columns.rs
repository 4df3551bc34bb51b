//! What an automaton can tell apart in a byte.

use std::collections::HashMap;

use crate::model::{LetterId, LetterSet, Look};

/// What assertions can see of the byte on one side of a position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Neighbour {
    /// The input starts or ends here.
    Edge,
    Other,
    Word,
    LineFeed,
    Return,
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Neighbour {
    /// In the order in which the runtime numbers them.
    pub const ALL: [Self; 5] = [
        Self::Edge,
        Self::Other,
        Self::Word,
        Self::LineFeed,
        Self::Return,
    ];

    pub fn of(byte: Option<u8>) -> Self {
        match byte {
            None => Self::Edge,
            Some(b'\n') => Self::LineFeed,
            Some(b'\r') => Self::Return,
            Some(byte) if is_word(byte) => Self::Word,
            Some(_) => Self::Other,
        }
    }

    pub fn bytes(self) -> LetterSet {
        let bytes = (0..=u8::MAX).filter(|&byte| Self::of(Some(byte)) == self);
        bytes.map(|byte| LetterId(byte.into())).collect()
    }

    /// Whether an assertion holds between this neighbour and the one `after` it.
    pub fn satisfies(self, look: Look, after: Self) -> bool {
        use Neighbour::{Edge, LineFeed, Return, Word};
        let inside_crlf = self == Return && after == LineFeed;
        match look {
            Look::InputStart => self == Edge,
            Look::InputEnd => after == Edge,
            Look::LineStart => matches!(self, Edge | LineFeed),
            Look::LineEnd => matches!(after, Edge | LineFeed),
            Look::CrlfLineStart => matches!(self, Edge | LineFeed | Return) && !inside_crlf,
            Look::CrlfLineEnd => matches!(after, Edge | LineFeed | Return) && !inside_crlf,
            Look::WordBoundary => (self == Word) != (after == Word),
            Look::NoWordBoundary => (self == Word) == (after == Word),
            Look::WordStart => self != Word && after == Word,
            Look::WordEnd => self == Word && after != Word,
            Look::NoWordBefore => self != Word,
            Look::NoWordAfter => after != Word,
        }
    }
}

/// A class of bytes that every node treats alike, or the end of the input.
pub type Column = usize;

/// The classes of the bytes. The column after the last class is the end of the input.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Columns {
    pub of_byte: [u8; 256],
    /// For each class, the byte that reads best in a message.
    examples: Vec<u8>,
}

impl Columns {
    /// The fewest classes of which each set is a union.
    pub fn separating<'a>(sets: impl IntoIterator<Item = &'a LetterSet>) -> Self {
        let mut columns = Self::by_key(|_| ());
        for set in sets {
            if columns.end() < 256 {
                let inside = |byte: u8| set.contains(LetterId(byte.into()));
                columns = Self::by_key(|byte| (columns.of(byte), inside(byte)));
            }
        }
        columns
    }

    /// Bytes share a class if they have the same key.
    pub fn by_key<K: Eq + std::hash::Hash>(key: impl Fn(u8) -> K) -> Self {
        let (mut classes, mut of_byte, mut examples) = (HashMap::new(), [0; 256], Vec::new());
        let readable = (b'a'..=b'z').chain(b'0'..=b'9').chain(b' '..=b'~');
        for byte in readable.chain(0..=u8::MAX) {
            of_byte[usize::from(byte)] = *classes.entry(key(byte)).or_insert_with(|| {
                examples.push(byte);
                (examples.len() - 1) as u8
            });
        }
        Self { of_byte, examples }
    }

    pub fn of(&self, byte: u8) -> Column {
        self.of_byte[usize::from(byte)].into()
    }

    /// The column of the end of the input, which is also the number of classes.
    pub fn end(&self) -> Column {
        self.examples.len()
    }

    /// `None` for the end of the input.
    pub fn example(&self, column: Column) -> Option<u8> {
        self.examples.get(column).copied()
    }

    /// The bytes of the columns that are `wanted`.
    pub fn bytes(&self, wanted: impl Fn(Column) -> bool) -> LetterSet {
        let bytes = (0..=u8::MAX).filter(|&byte| wanted(self.of(byte)));
        bytes.map(|byte| LetterId(byte.into())).collect()
    }
}
