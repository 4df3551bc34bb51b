//! Strings and regular expressions, over bytes.

use std::sync::Arc;

use super::{CaptureId, IdVec, LetterSet};

/// The condition of an arm that has a string or a regular expression among its alternatives.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// In source order. A byte or a range beside them is an alternative too.
    pub alternatives: Vec<Alternative>,
    /// The named groups. Alternatives may share one.
    pub captures: IdVec<CaptureId, String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Alternative {
    /// As it stands in the source: `"GET "`, `regex(r"\d+")`, `IPV4` or `'a'..='z'`.
    pub written: String,
    /// The same in the regex crate's syntax, with constants written out.
    pub expression: String,
    pub regex: Arc<Regex>,
}

/// Where it can match in several ways, the earlier branch is preferred, as in the regex crate.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Regex {
    /// These bytes in a row, of which there may be none.
    Literal(Vec<u8>),
    /// One byte of the set.
    Class(LetterSet),
    Look(Look),
    Concat(Vec<Regex>),
    Alternation(Vec<Regex>),
    Repeat {
        inner: Box<Regex>,
        min: u32,
        max: Option<u32>,
        greedy: bool,
    },
    Capture(CaptureId, Box<Regex>),
}

/// A test of the bytes on both sides of a position. Words are ASCII.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Look {
    InputStart,
    InputEnd,
    LineStart,
    LineEnd,
    /// As [`Self::LineStart`] under `(?R)`: after CR too, but not inside CRLF.
    CrlfLineStart,
    CrlfLineEnd,
    WordBoundary,
    NoWordBoundary,
    WordStart,
    WordEnd,
    NoWordBefore,
    NoWordAfter,
}

impl Regex {
    /// The fewest and the most bytes that it can match, if assertions are taken to hold.
    pub fn lengths(&self) -> (usize, Option<usize>) {
        match self {
            Self::Literal(bytes) => (bytes.len(), Some(bytes.len())),
            Self::Class(_) => (1, Some(1)),
            Self::Look(_) => (0, Some(0)),
            Self::Capture(_, inner) => inner.lengths(),
            Self::Concat(parts) => parts.iter().map(Self::lengths).fold((0, Some(0)), |a, b| {
                let most = a.1.zip(b.1).and_then(|(a, b)| a.checked_add(b));
                (a.0.saturating_add(b.0), most)
            }),
            Self::Alternation(branches) => (branches.iter().map(Self::lengths))
                .reduce(|a, b| (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b))))
                .unwrap_or((1, Some(1))),
            Self::Repeat {
                inner, min, max, ..
            } => {
                let (fewest, most) = inner.lengths();
                let most = match (most, max) {
                    (Some(0), _) | (_, Some(0)) => Some(0),
                    _ => most.zip(*max).and_then(|(a, b)| a.checked_mul(b as usize)),
                };
                (fewest.saturating_mul(*min as usize), most)
            }
        }
    }
}
