//! The finite part of a symbol.

use ssrt_dsl::model::byte_literal;

use crate::{Letter, Symbol, Triple};

/// The names of the letters on one side of a transduction, or bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Alphabet {
    names: Vec<String>,
    bytes: bool,
}

impl Alphabet {
    /// An alphabet whose [`Letter`]s count through `names`.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            names: names.into_iter().map(Into::into).collect(),
            bytes: false,
        }
    }

    pub(crate) fn bytes() -> Self {
        Self {
            bytes: true,
            ..Self::new(["Byte"])
        }
    }

    /// Whether the symbols are bytes, as [`Symbol::byte`] makes them.
    pub fn is_bytes(&self) -> bool {
        self.bytes
    }

    /// Every letter, in order.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + Clone + use<> {
        (0..self.names.len() as u32).map(Letter)
    }

    /// The letter of that name.
    pub fn letter(&self, name: &str) -> Option<Letter> {
        self.letters().find(|&l| self.name(l) == Some(name))
    }

    /// The name of a letter, if the alphabet has it.
    pub fn name(&self, letter: Letter) -> Option<&str> {
        self.names.get(letter.0 as usize).map(String::as_str)
    }

    /// An input for people to read: `A(1) B(2)`, or `"ab"` for bytes.
    pub fn show_word(&self, word: &[Symbol]) -> String {
        if self.bytes {
            let bytes: Vec<u8> = word.iter().map(|symbol| symbol.value.0 as u8).collect();
            return format!("\"{}\"", bytes.escape_ascii());
        }
        spaced(word.iter().map(|&symbol| self.show_symbol(symbol)))
    }

    /// An output for people to read, with each origin after an `@`: `B(2)@2 A(1)@1`.
    pub fn show_output(&self, output: &[Triple]) -> String {
        let show =
            |triple: &Triple| format!("{}@{}", self.show_symbol(triple.symbol()), triple.origin);
        spaced(output.iter().map(show))
    }

    fn show_symbol(&self, Symbol { letter, value }: Symbol) -> String {
        match self.name(letter) {
            _ if self.bytes => byte_literal(value.0 as u8),
            Some(name) => format!("{name}({})", value.0),
            None => format!("#{}({})", letter.0, value.0),
        }
    }
}

pub(crate) fn spaced(parts: impl Iterator<Item = String>) -> String {
    let parts: Vec<_> = parts.collect();
    if parts.is_empty() {
        "(empty)".to_owned()
    } else {
        parts.join(" ")
    }
}
