//! Reading a file or standard input: as bytes, or as lines in whatever encoding it was saved in.

mod decode;
mod lines;

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

pub use lines::{LineOptions, Lines, LoneCr};

use crate::error::{Error, Result};

/// How much is asked of the system at once.
pub const CHUNK: usize = 64 << 10;

/// Told how many bytes have been read.
type Hook<'a> = Box<dyn FnMut(u64) -> Result<()> + 'a>;

pub struct Input<'a> {
    /// For messages.
    pub name: String,
    /// Known for a regular file.
    pub length: Option<u64>,
    /// Whether it comes from a terminal.
    pub is_typed: bool,
    reader: Box<dyn Read + 'a>,
    consumed: u64,
    before_read: Option<Hook<'a>>,
}

/// Whether an argument means standard input.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl<'a> Input<'a> {
    /// `-` or no path is standard input.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_stdin(path)) else {
            return Ok(Self {
                is_typed: io::stdin().is_terminal(),
                ..Self::new("standard input", io::stdin().lock())
            });
        };
        let file = File::open(path).map_err(|cause| Error::io("read", path.display(), &cause))?;
        let metadata = file.metadata().ok().filter(|metadata| metadata.is_file());
        Ok(Self {
            length: metadata.map(|metadata| metadata.len()),
            ..Self::new(&path.display().to_string(), file)
        })
    }

    pub fn new(name: &str, reader: impl Read + 'a) -> Self {
        Self {
            name: name.to_owned(),
            length: None,
            is_typed: false,
            reader: Box::new(reader),
            consumed: 0,
            before_read: None,
        }
    }

    /// Has `hook` called before each read, as any of them may wait for a long time.
    pub fn before_read(&mut self, hook: impl FnMut(u64) -> Result<()> + 'a) {
        self.before_read = Some(Box::new(hook));
    }

    /// Fills the start of `buffer` with what is at hand; 0 bytes only at the end.
    pub fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if let Some(hook) = &mut self.before_read {
            hook(self.consumed)?;
        }
        loop {
            match self.reader.read(buffer) {
                Ok(count) => {
                    self.consumed += count as u64;
                    return Ok(count);
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(Error::io("read", &self.name, &cause)),
            }
        }
    }

    /// The bytes, untouched, but no more than `most`.
    pub fn read_up_to(self, most: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        match self.reader.take(most).read_to_end(&mut bytes) {
            Ok(_) => Ok(bytes),
            Err(cause) => Err(Error::io("read", &self.name, &cause)),
        }
    }
}
