//! What a keyed runner answers.

use alloc::vec::Vec;
use core::fmt;

use crate::Rejected;
use crate::position::LAST_POSITION;

/// A key whose input was ended, with output symbols `S`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use = "it holds the rest of the key's output"]
#[non_exhaustive]
pub struct Finished<K, S> {
    /// The key, which is no longer live.
    pub key: K,
    /// The output that was not yet handed over. After a rejection it is just the settled part.
    pub output: Vec<S>,
    /// An error if the key's machine was in a state without an `end`.
    pub verdict: Result<(), Rejected>,
}

/// Why a [`KeyedRunner`](super::KeyedRunner) did not read a symbol with the letter `L`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refused<K, L, D> {
    /// The key's machine rejected it. That machine is as it was, and the others are not concerned.
    Rejected {
        /// The symbol's key.
        key: K,
        /// Its position is one in the whole stream.
        rejected: Rejected,
    },
    /// It is past a limit, so here it is again, unread.
    Limit {
        /// Which limit.
        limit: Limit,
        /// The symbol's key.
        key: K,
        /// The symbol's letter.
        letter: L,
        /// The symbol's value.
        value: D,
    },
}

/// A limit of a [`KeyedRunner`](super::KeyedRunner) that a symbol would pass.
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

impl<K: fmt::Debug, L, D> fmt::Display for Refused<K, L, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rejected { key, rejected } => write!(f, "key {key:?}: {rejected}"),
            Self::Limit { key, limit, .. } => write!(f, "key {key:?}: {limit}"),
        }
    }
}

impl<K: fmt::Debug, L: fmt::Debug, D: fmt::Debug> core::error::Error for Refused<K, L, D> {}
