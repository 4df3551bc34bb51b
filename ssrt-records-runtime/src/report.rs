//! Why a run could not go on. The texts name no option, as each caller has its own.

use std::fmt::{self, Display};
use std::io;

use ssrt_records::{Cause, Fault};

use crate::value::Refusal;

/// Why a transducer over records of text could not go on.
///
/// Its text names the line and the cause, and how to mend the source or the input.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RecordError(Box<Failure>);

/// The kind of a [`RecordError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordErrorKind {
    /// The input is not text of the alphabet's format, or lacks a column.
    Unreadable,
    /// A record is malformed, and the alphabet has no letter for that.
    Malformed,
    /// No letter's condition holds for a record.
    NoLetter,
    /// No arm fits a record, or the input ends where a machine's state has no `end`.
    Rejected,
    /// A cap on the keys or on the held bytes is passed.
    Limit,
    /// `advance_clock` was given something that is no value of the clock.
    Clock,
}

impl RecordError {
    /// What kind of thing went wrong.
    #[must_use]
    pub fn kind(&self) -> RecordErrorKind {
        match self.0.reason {
            Reason::Unreadable(_) => RecordErrorKind::Unreadable,
            Reason::Malformed(_) | Reason::BadField { .. } => RecordErrorKind::Malformed,
            Reason::NoLetter { .. } => RecordErrorKind::NoLetter,
            Reason::Rejected(_) => RecordErrorKind::Rejected,
            Reason::TooManyKeys { .. } | Reason::TooMuchHeld(_) => RecordErrorKind::Limit,
            Reason::Clock(_) => RecordErrorKind::Clock,
        }
    }

    /// The line on which the record at fault starts, from 1.
    /// For a rejection at the end, it is that of the machine's last record.
    #[must_use]
    pub fn line(&self) -> Option<u64> {
        self.0.at.as_ref().map(|at| at.line)
    }

    pub(crate) fn exceptional(mut self, is_exception: bool) -> Self {
        self.0.is_exception = is_exception;
        self
    }

    #[doc(hidden)]
    #[must_use]
    pub fn into_failure(self) -> Failure {
        *self.0
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    pub at: Option<At>,
    pub reason: Reason,
    /// Whether the record is malformed where an earlier one was not, so that a letter for it
    /// would not take them all.
    pub is_exception: bool,
}

/// A record's place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct At {
    /// Which of the inputs it is in, from 0.
    pub input: usize,
    pub line: u64,
    /// Empty if the record is no longer at hand.
    pub text: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reason {
    Unreadable(Cause),
    Malformed(Fault),
    BadField {
        field: String,
        text: String,
        refusal: Refusal,
    },
    NoLetter {
        is_blank: bool,
    },
    Rejected(Rejection),
    TooManyKeys {
        key: String,
        most: usize,
    },
    TooMuchHeld(usize),
    Clock(String),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rejection {
    /// As it is shown.
    pub key: Option<String>,
    /// None at the end of the input.
    pub letter: Option<String>,
    pub state: String,
    pub expected: String,
}

impl Failure {
    /// What to change in the source.
    pub fn help(&self) -> Option<&str> {
        match &self.reason {
            Reason::BadField { refusal, .. } if refusal.help.is_some() => refusal.help.as_deref(),
            Reason::Malformed(_) | Reason::BadField { .. } if self.is_exception => {
                Some("to take such records, add the letter `Junk if malformed` to the alphabet")
            }
            Reason::BadField { .. } => Some(
                "no earlier record has this field, so check its type in `fields` against the input",
            ),
            Reason::NoLetter { .. } => Some(
                "to take such records, end the alphabet with a letter that has no condition, such as `Other`",
            ),
            _ => None,
        }
    }
}

impl Reason {
    #[cold]
    pub(crate) fn at(self, at: Option<At>) -> RecordError {
        let (reason, is_exception) = (self, false);
        RecordError(Box::new(Failure {
            at,
            reason,
            is_exception,
        }))
    }

    /// What else there is to say.
    fn advice(&self) -> Option<String> {
        match self {
            Self::Unreadable(Cause::NoColumn { columns, .. }) => {
                let shown: Vec<_> = columns.iter().take(20).map(|name| quoted(name)).collect();
                Some(format!("the header has {}", shown.join(", ")))
            }
            Self::Unreadable(cause) => cause.help(),
            Self::Malformed(fault) => fault.help(),
            Self::Rejected(rejection) => Some(format!("expected {}", rejection.expected)),
            _ => None,
        }
    }
}

/// A text of the user's in backquotes: short, on one line, and inert on a terminal.
pub fn quoted(text: &str) -> String {
    format!("`{}`", escaped(text, 60))
}

/// Whether a character cannot be seen, or would act on a terminal or turn the text round.
pub fn is_hidden(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Cut after `most` characters, with an escape for each hidden one.
pub fn escaped(text: &str, most: usize) -> String {
    let mut characters = text.chars();
    let shown = characters.by_ref().take(most).map(|c| match is_hidden(c) {
        true => c.escape_debug().to_string(),
        false => c.to_string(),
    });
    shown.collect::<String>() + characters.next().map_or("", |_| "...")
}

impl Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(cause) => cause.fmt(f),
            Self::Malformed(fault) => fault.fmt(f),
            Self::BadField {
                field,
                text,
                refusal,
            } => {
                let why = &refusal.why;
                write!(f, "the field `{field}` is {}, which {why}", quoted(text))
            }
            Self::NoLetter { is_blank } => {
                let what = if *is_blank { "blank line" } else { "record" };
                write!(f, "no letter's condition holds for this {what}")
            }
            Self::Rejected(Rejection {
                key, letter, state, ..
            }) => {
                match key {
                    Some(key) => write!(f, "key {key} is rejected: ")?,
                    None => f.write_str("the input is rejected: ")?,
                }
                match letter {
                    Some(letter) => write!(f, "`{letter}` does not fit in state `{state}`"),
                    None => write!(f, "it ends in state `{state}`, which has no `end`"),
                }
            }
            Self::TooManyKeys { key, most } => {
                write!(
                    f,
                    "key {key} is past the limit on live keys, which is {most}"
                )
            }
            Self::TooMuchHeld(most) => {
                write!(f, "the variables hold more bytes than the limit of {most}")
            }
            Self::Clock(why) => write!(f, "the clock cannot be moved: {why}"),
        }
    }
}

impl Display for RecordError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Failure { at, reason, .. } = &*self.0;
        match (at, reason) {
            (Some(at), _) => write!(f, "line {}: {reason}", at.line)?,
            (None, Reason::Unreadable(_)) => write!(f, "cannot read the input as text: {reason}")?,
            (None, _) => reason.fmt(f)?,
        }
        let advice = reason.advice();
        let mut more = advice.as_deref().into_iter().chain(self.0.help());
        more.try_for_each(|text| write!(f, "; {text}"))
    }
}

impl std::error::Error for RecordError {}

#[doc(hidden)]
impl From<ssrt_records::Error> for RecordError {
    fn from(error: ssrt_records::Error) -> Self {
        let at = |(line, text)| At {
            input: 0,
            line,
            text,
        };
        Reason::Unreadable(error.cause).at(error.line.map(at))
    }
}

/// It is `InvalidData` that holds the error.
impl From<RecordError> for io::Error {
    fn from(error: RecordError) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
