//! How a command ends.

use std::fmt::Display;
use std::io;

use crate::message::{Message, file_name};

/// The end of a command that could do its job.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    /// Status 0.
    Yes,
    /// Status 1: faults found, input rejected, not equivalent.
    No,
}

/// The end of a command that could not.
#[derive(Debug)]
pub enum Error {
    /// Status 2: the call, a file or a limit is at fault.
    Message(Message),
    /// Status 2, with the reasons already printed.
    Reported,
    /// Status 0, in silence: the reader of standard output has seen all that it wants.
    ClosedPipe,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn new(text: impl Display) -> Self {
        Message::new(text).into()
    }

    /// "cannot `verb` `name`: the cause".
    pub fn io(verb: &str, name: impl Display, cause: &io::Error) -> Self {
        Self::new(format!("cannot {verb} {}: {cause}", file_name(name)))
    }

    /// A failed write to one of the standard streams.
    pub fn writing(stream: &str, cause: &io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::io("write to", stream, cause),
        }
    }
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Self::Message(message)
    }
}
