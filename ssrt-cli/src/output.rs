//! Results on standard output. Unlike `println!`, these end quietly on a closed pipe.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use crate::error::{Error, Result};
use crate::progress;

/// Writes a whole result, with no line end added.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut output = Output::new();
    output.write(text.as_ref())?;
    output.flush()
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

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        // A bar would draw over a line that is only partly written.
        if self.on_terminal && !bytes.is_empty() {
            progress::clear();
        }
        self.writer.write_all(bytes).map_err(failure)
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(failure)
    }
}

fn failure(cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Error::io("write to", "standard output", &cause),
    }
}
