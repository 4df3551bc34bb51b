//! The place at which a piece of source stopped parsing.

use super::Rule;

/// Where parsing stopped.
pub struct Failure<'s> {
    /// The rule that the whole piece should have been.
    pub piece: Rule,
    pub expected: Vec<Rule>,
    /// The piece's tokens up to there.
    pub before: Vec<&'s str>,
    /// The next few, from there on.
    pub after: Vec<&'s str>,
    /// Whether the piece starts right after a `}` on the same line.
    pub follows_block: bool,
    pub input: Input,
}

/// What the transducer or alphabet around a failure reads. A mend may offer only the forms that
/// this allows. Outside those items it is `Bytes`, whose constants have every form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    Bytes,
    Plain,
    /// An alphabet `for` a type.
    Rust,
    /// An alphabet `from` a format.
    Text,
}

impl Input {
    pub fn has_fields(self) -> bool {
        matches!(self, Self::Rust | Self::Text)
    }

    pub fn writes_bytes(self) -> bool {
        matches!(self, Self::Bytes | Self::Text)
    }
}

impl<'s> Failure<'s> {
    pub fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }

    /// Empty at the end of the source.
    pub fn found(&self) -> &'s str {
        self.after.first().copied().unwrap_or_default()
    }
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_') && !is_literal(token)
}

pub fn is_literal(token: &str) -> bool {
    token.len() > 1 && (token.ends_with(['\'', '"']) || token.ends_with("\"#"))
        || token.starts_with(|first: char| first.is_ascii_digit())
}
