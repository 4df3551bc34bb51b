//! What a keyed runner answers.

use alloc::vec::Vec;
use core::fmt;

use crate::Rejected;
use crate::limit::Limit;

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

impl<K: fmt::Debug, L, D> fmt::Display for Refused<K, L, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rejected { key, rejected } => write!(f, "key {key:?}: {rejected}"),
            Self::Limit { key, limit, .. } => write!(f, "key {key:?}: {limit}"),
        }
    }
}

impl<K: fmt::Debug, L: fmt::Debug, D: fmt::Debug> core::error::Error for Refused<K, L, D> {}
