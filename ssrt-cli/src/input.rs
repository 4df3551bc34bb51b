//! Reading the bytes of files, or of standard input.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::message::file_name;

/// How much is asked of the system at once.
pub const CHUNK: usize = 64 << 10;

/// Told how many bytes have been read.
type Hook<'a> = Box<dyn FnMut(u64) -> Result<()> + 'a>;

pub struct Input<'a> {
    /// Of the current file, for messages.
    pub name: String,
    /// Of all the files, if they are regular ones.
    pub length: Option<u64>,
    /// Whether any of it comes from a terminal.
    pub is_typed: bool,
    reader: Box<dyn Read + 'a>,
    waiting: VecDeque<PathBuf>,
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
        Self::open_all(path)
    }

    /// The same for several, which [`Self::next_file`] goes through.
    pub fn open_all<'p>(paths: impl IntoIterator<Item = &'p Path>) -> Result<Self> {
        let mut input = Self::new("", io::empty());
        input.waiting = paths.into_iter().map(Path::to_owned).collect();
        if input.waiting.is_empty() {
            input.waiting.push_back("-".into());
        }
        // A mistyped name is told before any work is done.
        let lengths = input.waiting.iter().map(|path| length(path));
        input.length = lengths.collect::<Result<Vec<_>>>()?.into_iter().sum();
        input.is_typed =
            input.waiting.iter().any(|path| is_stdin(path)) && io::stdin().is_terminal();
        input.next_file()?;
        Ok(input)
    }

    pub fn new(name: &str, reader: impl Read + 'a) -> Self {
        Self {
            name: name.to_owned(),
            length: None,
            is_typed: false,
            reader: Box::new(reader),
            waiting: VecDeque::new(),
            consumed: 0,
            before_read: None,
        }
    }

    /// Moves to the next file, if there is one.
    pub fn next_file(&mut self) -> Result<bool> {
        let Some(path) = self.waiting.pop_front() else {
            return Ok(false);
        };
        if is_stdin(&path) {
            (self.name, self.reader) = ("standard input".to_owned(), Box::new(io::stdin()));
        } else {
            let file =
                File::open(&path).map_err(|cause| Error::io("read", path.display(), &cause))?;
            (self.name, self.reader) = (file_name(path.display()), Box::new(file));
        }
        Ok(true)
    }

    /// Has `hook` called before each read, as any of them may wait for a long time.
    pub fn before_read(&mut self, hook: impl FnMut(u64) -> Result<()> + 'a) {
        self.before_read = Some(Box::new(hook));
    }

    /// Fills the start of `buffer` with what is at hand; 0 bytes only at the end of a file.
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

fn length(path: &Path) -> Result<Option<u64>> {
    if is_stdin(path) {
        return Ok(None);
    }
    let metadata = path
        .metadata()
        .map_err(|cause| Error::io("read", path.display(), &cause))?;
    Ok(metadata.is_file().then_some(metadata.len()))
}
