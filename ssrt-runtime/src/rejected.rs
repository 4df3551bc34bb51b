//! The error of an input that a transducer does not accept.

use core::fmt;

/// No arm fitted a symbol, or the input ended in a state without an `end`.
///
/// Its text names the state, the letter and what would have fitted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejected {
    pub(crate) position: u64,
    pub(crate) found: Found,
    pub(crate) state: &'static str,
    pub(crate) expected: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Found {
    Letter(&'static str),
    Byte(u8),
    End,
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
}

impl fmt::Display for Rejected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            position,
            state,
            expected,
            ..
        } = self;
        match self.found {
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
        write!(f, ": state `{state}` expects {expected}")
    }
}

impl core::error::Error for Rejected {}
