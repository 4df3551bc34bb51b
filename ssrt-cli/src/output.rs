//! Results on standard output. Unlike `println!`, these end quietly on a closed pipe.

use std::fmt;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use crate::error::{Error, Result};
use crate::progress;

/// Writes a whole result, with no line end added. A closed pipe is no error here, so that the
/// exit status is still the command's answer, however little of the result is read.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::new();
    match output.write(text.as_ref()).and_then(|()| output.flush()) {
        Err(Error::ClosedPipe) => Ok(()),
        other => other,
    }
}

/// Buffered standard output.
pub struct Output {
    writer: BufWriter<StdoutLock<'static>>,
    on_terminal: bool,
}

impl Output {
    pub fn new() -> Self {
        Self {
            writer: BufWriter::with_capacity(64 << 10, io::stdout().lock()),
            on_terminal: io::stdout().is_terminal(),
        }
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer().write_all(bytes).map_err(failure)
    }

    /// For `write!`.
    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Result<()> {
        self.writer().write_fmt(text).map_err(failure)
    }

    #[inline]
    fn writer(&mut self) -> &mut impl Write {
        // A bar would draw over a line that is only partly written.
        if self.on_terminal {
            progress::clear();
        }
        &mut self.writer
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(failure)
    }
}

fn failure(cause: io::Error) -> Error {
    Error::writing("standard output", &cause)
}
