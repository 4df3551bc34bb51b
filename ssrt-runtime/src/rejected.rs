//! The error of an input that a transducer does not accept.

use alloc::boxed::Box;
use core::fmt;

#[cfg(feature = "keyed")]
use crate::limit::Limit;

/// No arm fitted a symbol, or the input ended in a state without an `end`.
///
/// Its text names the state, the letter and what would have fitted. Under `key` it names the key too,
/// and may instead be about a cap.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejected {
    pub(crate) position: u64,
    pub(crate) found: Found,
    pub(crate) state: &'static str,
    pub(crate) expected: &'static str,
    pub(crate) has_patterns: bool,
    pub(crate) key: Option<Box<str>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Found {
    Letter(&'static str),
    Byte(u8),
    End,
    #[cfg(feature = "keyed")]
    Limit(Limit),
}

impl Rejected {
    /// The rejected symbol's number, from 1; at the end, the input's length.
    #[must_use]
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Whether every symbol fitted, but the input may not end where it did.
    #[must_use]
    pub fn at_end(&self) -> bool {
        self.found == Found::End
    }

    /// The name of the state that the machine was in.
    #[must_use]
    pub fn state(&self) -> &'static str {
        self.state
    }

    /// For a transducer with `key`, the key as `Debug` shows it. A part that is not `Debug` is `_`.
    #[must_use]
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The cap that the symbol would have passed, if that is why it was not read.
    ///
    /// Needs the feature `keyed`.
    #[cfg(feature = "keyed")]
    #[must_use]
    pub fn limit(&self) -> Option<Limit> {
        match self.found {
            Found::Limit(limit) => Some(limit),
            _ => None,
        }
    }
}

impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            position,
            state,
            expected,
            ..
        } = self;
        if let Some(key) = &self.key {
            write!(f, "key {key}: ")?;
        }
        match self.found {
            #[cfg(feature = "keyed")]
            Found::Limit(limit) => return write!(f, "at position {position}, {limit}"),
            Found::Letter(letter) => write!(f, "unexpected `{letter}` at position {position}"),
            Found::Byte(byte) => {
                write!(
                    f,
                    "unexpected `b'{}'` at position {position}",
                    byte.escape_ascii()
                )
            }
            Found::End => write!(f, "unexpected end of input after position {position}"),
        }?;
        write!(f, ": state `{state}` expects {expected}")?;
        if self.has_patterns && !self.at_end() {
            f.write_str("; to keep other text, add `else => { emit [curr]; }`")?;
        }
        Ok(())
    }
}

impl core::error::Error for Rejected {}
