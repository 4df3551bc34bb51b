//! Strings and regular expressions, over bytes.

use std::sync::Arc;

use super::{CaptureId, IdVec, LetterId, LetterSet};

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

impl Pattern {
    /// The bytes that a match can be, if it is always exactly one.
    pub fn only_byte(&self) -> Option<LetterSet> {
        let mut bytes = LetterSet::default();
        for alternative in &self.alternatives {
            // An empty match is never taken.
            alternative.regex.lengths().1.filter(|&most| most <= 1)?;
            bytes = bytes.union(&alternative.regex.bytes());
        }
        Some(bytes)
    }

    /// The bytes that a capture can be, if it is always exactly one.
    pub fn only_byte_of(&self, capture: CaptureId) -> Option<LetterSet> {
        let mut bytes = LetterSet::default();
        for alternative in &self.alternatives {
            let group = alternative.regex.certain_group(capture)?;
            if group.lengths() != (1, Some(1)) {
                return None;
            }
            bytes = bytes.union(&group.bytes());
        }
        Some(bytes)
    }
}

impl Regex {
    /// Its parts, with each repetition written out.
    pub fn unrolled_size(&self) -> usize {
        match self {
            Self::Literal(bytes) => bytes.len().max(1),
            Self::Class(_) | Self::Look(_) => 1,
            Self::Capture(_, inner) => inner.unrolled_size().saturating_add(1),
            Self::Concat(parts) | Self::Alternation(parts) => parts
                .iter()
                .map(Self::unrolled_size)
                .fold(0, usize::saturating_add),
            Self::Repeat {
                inner, min, max, ..
            } => inner
                .unrolled_size()
                .saturating_mul(max.unwrap_or(*min).max(1) as usize),
        }
    }

    /// The size of its largest class: a rough measure of how general it is.
    pub fn breadth(&self) -> usize {
        match self {
            Self::Literal(_) | Self::Look(_) => 1,
            Self::Class(bytes) => bytes.len(),
            Self::Capture(_, inner) | Self::Repeat { inner, .. } => inner.breadth(),
            Self::Concat(parts) | Self::Alternation(parts) => {
                parts.iter().map(Self::breadth).max().unwrap_or(0)
            }
        }
    }

    /// Every byte that can stand in a match.
    fn bytes(&self) -> LetterSet {
        match self {
            Self::Literal(bytes) => bytes.iter().map(|&byte| LetterId(byte.into())).collect(),
            Self::Class(bytes) => bytes.clone(),
            Self::Look(_) => LetterSet::default(),
            Self::Capture(_, inner) | Self::Repeat { inner, .. } => inner.bytes(),
            Self::Concat(parts) | Self::Alternation(parts) => {
                (parts.iter()).fold(LetterSet::default(), |all, part| all.union(&part.bytes()))
            }
        }
    }

    /// What a capture holds, if it takes part in every match. A name stands once in an expression.
    fn certain_group(&self, capture: CaptureId) -> Option<&Self> {
        match self {
            Self::Capture(id, inner) if *id == capture => Some(inner),
            Self::Capture(_, inner)
            | Self::Repeat {
                inner, min: 1.., ..
            } => inner.certain_group(capture),
            Self::Concat(parts) => parts.iter().find_map(|part| part.certain_group(capture)),
            _ => None,
        }
    }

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
