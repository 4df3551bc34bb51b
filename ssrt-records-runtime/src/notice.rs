//! The warnings of a run. The texts name no option, as each caller has its own.

use std::fmt::{self, Display};

use ssrt_records::Warning;

use crate::report::{At, Reason, quoted};
use crate::value::Guess;

/// Something that the user should know of, although the run goes on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Notice {
    Guess(At, Warning),
    /// The record lags the clock by this much, in seconds if it is a time.
    Late {
        at: At,
        lag: String,
    },
    /// The record's time was given a day or a year that may be wrong.
    Placed {
        at: At,
        field: String,
        is_clock: bool,
        guess: Guess,
    },
    /// No record had this member. The first had those that are `known`.
    NoSuchMember {
        name: String,
        /// The number of records, unless the input has ended. The same holds below.
        so_far: Option<u64>,
        known: Vec<String>,
        /// The start of the name, if that is an array in the first record.
        array: Option<String>,
    },
    NoSuchCapture {
        names: Vec<String>,
        so_far: Option<u64>,
    },
    AllMalformed {
        first: Reason,
        /// Otherwise it is every record that has the field at fault in the first.
        is_whole_input: bool,
        so_far: Option<u64>,
    },
}

impl Notice {
    pub fn at(&self) -> Option<&At> {
        match self {
            Self::Guess(at, _) | Self::Late { at, .. } | Self::Placed { at, .. } => Some(at),
            Self::NoSuchMember { .. } | Self::NoSuchCapture { .. } | Self::AllMalformed { .. } => {
                None
            }
        }
    }
}

impl Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |so_far: &Option<u64>| {
            so_far.map_or(String::new(), |count| format!(", of the {count} so far"))
        };
        match self {
            Self::Guess(_, warning) => warning.fmt(f),
            Self::Late { lag, .. } => {
                write!(
                    f,
                    "the input is not in time order: this record is {lag} behind the clock"
                )
            }
            Self::Placed { field, guess, .. } => {
                let lack = if guess.has_date { "year" } else { "date" };
                let side = if guess.step < 0 { "before" } else { "after" };
                let span = match guess.step.abs() {
                    seconds @ ..5400 => format!("{} minutes", (seconds + 30) / 60),
                    seconds @ ..172_800 => format!("{} hours", (seconds + 1800) / 3600),
                    seconds => format!("{} days", (seconds + 43_200) / 86_400),
                };
                write!(
                    f,
                    "the field `{field}` has no {lack}, and this time is guessed to be {span} {side} the last"
                )
            }
            Self::NoSuchMember {
                name,
                so_far,
                array,
                ..
            } => {
                write!(
                    f,
                    "no record has the field {}{}",
                    quoted(name),
                    count(so_far)
                )?;
                array.iter().try_for_each(|array| {
                    write!(
                        f,
                        ": {} is an array, and a dot looks only into an object",
                        quoted(array)
                    )
                })
            }
            Self::NoSuchCapture { names, so_far } => {
                let names = Vec::from_iter(names.iter().map(|name| quoted(name)));
                let names = match &names[..] {
                    [rest @ .., last] if !rest.is_empty() => {
                        format!("{} or {last}", rest.join(", "))
                    }
                    _ => names.concat(),
                };
                write!(
                    f,
                    "no record has the field {names}{}: no expression has captured it",
                    count(so_far)
                )
            }
            Self::AllMalformed {
                first,
                is_whole_input,
                so_far,
            } => {
                let which = match first {
                    Reason::BadField { field, .. } if !is_whole_input => {
                        format!(" with the field {}", quoted(field))
                    }
                    _ => String::new(),
                };
                write!(
                    f,
                    "every record{which} is malformed{}; in the first, {first}",
                    count(so_far)
                )
            }
        }
    }
}
