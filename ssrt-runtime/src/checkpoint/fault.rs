//! The ways in which a checkpoint can be inconsistent.

use alloc::string::String;
use core::fmt;

#[derive(Clone, Copy)]
pub(super) enum Named {
    State,
    Register,
    Counter,
    Variable,
    Letter,
}

pub(super) enum Fault {
    Unknown(Named, String),
    Repeated(Named, String),
    /// A register, and the state.
    Unset(&'static str, &'static str),
    /// A variable, and the state.
    NotEmpty(&'static str, &'static str),
    NotReverse(&'static str, &'static str),
    NoLast(&'static str),
    SeveralLast,
    NotFresh,
    /// The field `additions` is there, or is not, against this version.
    Additions(u32),
    RepeatedAddition,
    NoPatterns,
    NoByteBefore,
    /// The position of the byte.
    UndecidedRejected(u64),
    /// The number found, and the most that it may be.
    Position(u64, u64),
    Origin(u64, u64),
    #[cfg(feature = "keyed")]
    RepeatedKey,
    #[cfg(feature = "keyed")]
    OutputOfKey,
    #[cfg(feature = "keyed")]
    Clock(ClockFault),
}

/// A timer goes by its machine's number.
#[cfg(feature = "keyed")]
pub(super) enum ClockFault {
    /// The one found, and the transducer's.
    Unit(Option<String>, Option<&'static str>),
    Time(String),
    NoSuchTimer(u64),
    MissingTimer(usize),
    Due(u64),
}

#[cfg(feature = "keyed")]
impl From<ClockFault> for Fault {
    fn from(fault: ClockFault) -> Self {
        Self::Clock(fault)
    }
}

#[cfg(feature = "keyed")]
impl fmt::Display for ClockFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit(None, _) => f.write_str("it lacks the clock"),
            Self::Unit(_, None) => f.write_str("the transducer has no clock that can be saved"),
            Self::Unit(Some(found), Some(unit)) => {
                write!(f, "the unit of its clock is {found:?}, not {unit:?}")
            }
            Self::Time(text) => write!(f, "{text:?} is not a time"),
            Self::NoSuchTimer(number) => write!(f, "machine {number} cannot have this timer"),
            Self::MissingTimer(number) => write!(f, "machine {number} lacks its timer"),
            Self::Due(number) => write!(
                f,
                "the timer of machine {number} is out of order, or cannot be due at that time"
            ),
        }
    }
}

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::State => "reachable state",
            Self::Register => "register",
            Self::Counter => "counter",
            Self::Variable => "variable",
            Self::Letter => "output letter",
        })
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("this checkpoint is inconsistent: ")?;
        match self {
            Self::Unknown(kind, name) => {
                write!(f, "the transducer has no {kind} `{}`", name.escape_debug())
            }
            Self::Repeated(kind, name) => write!(f, "it has the {kind} `{name}` twice"),
            Self::Unset(name, state) => {
                write!(f, "the register `{name}` must be set in state `{state}`")
            }
            Self::NotEmpty(name, state) => {
                write!(f, "the variable `{name}` must be empty in state `{state}`")
            }
            Self::NotReverse(one, other) => {
                write!(f, "the variable `{one}` must be the reverse of `{other}`")
            }
            Self::NoLast(state) => write!(f, "state `{state}` needs the last value read"),
            Self::SeveralLast => f.write_str("it has more than one last value"),
            Self::NotFresh => f.write_str("its position is 0, but it has read something"),
            Self::Additions(1) => f.write_str("version 1 has no field `additions`"),
            Self::Additions(version) => write!(f, "version {version} needs the field `additions`"),
            Self::RepeatedAddition => f.write_str("it has one kind of addition twice"),
            Self::NoPatterns => f.write_str(
                "it has `before` or `undecided`, but no step needs more than one symbol",
            ),
            Self::NoByteBefore => f.write_str("the patterns need the byte `before`"),
            Self::UndecidedRejected(at) => {
                write!(f, "no arm fits the undecided byte at position {at}")
            }
            Self::Position(at, most) => write!(f, "the position {at} is past {most}"),
            Self::Origin(at, most) => write!(f, "the origin {at} is not from 1 to {most}"),
            #[cfg(feature = "keyed")]
            Self::RepeatedKey => f.write_str("it has a key twice"),
            #[cfg(feature = "keyed")]
            Self::OutputOfKey => f.write_str("a key has settled output apart from the others'"),
            #[cfg(feature = "keyed")]
            Self::Clock(fault) => fault.fmt(f),
        }
    }
}
