//! The limits of running by key.

use core::fmt;

use crate::position::LAST_POSITION;

/// A limit that a symbol would pass, in a [`KeyedRunner`](crate::optional::KeyedRunner) or under `key`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// This cap on the live keys.
    Keys(usize),
    /// This cap on the symbols held.
    Symbols(usize),
    /// Positions are from 1 to `i64::MAX`, and this one is not.
    Position(u64),
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MEND: &str = "finish a key or raise the cap, then push the symbol again";
        match self {
            Self::Keys(most) => write!(f, "the cap on live keys ({most}) is reached; {MEND}"),
            Self::Symbols(most) => write!(f, "the cap on held symbols ({most}) is reached; {MEND}"),
            Self::Position(at) => write!(f, "position {at} is not from 1 to {LAST_POSITION}"),
        }
    }
}
