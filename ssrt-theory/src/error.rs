//! Why an analysis has no answer.

use std::fmt;

/// Why an analysis has no answer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A source cannot be read, has faults, or does not hold the one transducer asked for.
    /// The text is what `ssrt check` would print.
    Source(String),
    /// The transducer uses a part of the language that this analysis does not take.
    Unsupported {
        /// Its name.
        transducer: String,
        /// Such as patterns, counters, fields or `key`.
        feature: &'static str,
    },
    /// One transducer reads bytes and the other data words.
    Incomparable,
    /// The search used up its budget, which is given. The answer could be either.
    OutOfBudget(u64),
    /// The search can neither prove nor refute it, for this reason.
    Unknown(&'static str),
    /// The regular expression of a claim has a fault, which the text describes.
    Expression(String),
    /// A result failed its own check, which is a bug in this crate. The text names the check.
    Unconfirmed(&'static str),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Source(text) | Self::Expression(text) => f.write_str(text.trim_end()),
            Self::Unsupported {
                transducer,
                feature,
            } => write!(
                f,
                "`{transducer}` uses {feature}, which this analysis does not take"
            ),
            Self::Incomparable => {
                f.write_str("cannot compare a transducer of bytes with a transducer of alphabets")
            }
            Self::OutOfBudget(steps) => write!(
                f,
                "the answer is not known: the search outgrew its budget of {steps} steps"
            ),
            Self::Unknown(reason) => write!(f, "the answer is not known: {reason}"),
            Self::Unconfirmed(check) => write!(f, "{check}; this is a bug in ssrt-theory"),
        }
    }
}

impl std::error::Error for Error {}
