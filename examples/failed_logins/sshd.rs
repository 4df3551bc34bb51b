//! Reads an sshd log as symbols, and prints a report of it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::memmem::Finder;
use ssrt::Keyed;

use super::{Line, Report};

/// A longer line is an error, so that a file which is not a log cannot fill the memory.
const LONGEST_LINE: usize = 16 << 20;

/// The digits of a process id, so that none is too large. Lines without one share the empty key.
pub type Pid = Vec<u8>;

/// A line's bytes, which need not be UTF-8. Machines compare it by its process id.
pub type Entry = Keyed<Pid, Vec<u8>>;

/// One symbol for each line of a file, so that origins are line numbers.
pub struct Log {
    path: PathBuf,
    reader: BufReader<Box<dyn Read>>,
    failure: Finder<'static>,
    line: Vec<u8>,
    number: u64,
    pid: Pid,
}

impl Log {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> io::Result<Self> {
        let open = || match path.to_str() {
            Some("-") => decode(io::stdin()),
            _ => decode(File::open(path)?),
        };
        Ok(Self {
            path: path.to_owned(),
            reader: BufReader::new(open().map_err(|error| unreadable(path, &error))?),
            failure: Finder::new("Failed password"),
            line: Vec::new(),
            number: 0,
            pid: Pid::new(),
        })
    }

    fn read(&mut self) -> io::Result<Option<(Line, Entry)>> {
        self.line.clear();
        self.number += 1;
        let mut limited = (&mut self.reader).take(LONGEST_LINE as u64 + 1);
        match limited.read_until(b'\n', &mut self.line)? {
            0 => return Ok(None),
            1..=LONGEST_LINE => {}
            _ => {
                let (number, most) = (self.number, LONGEST_LINE >> 20);
                return Err(io::Error::other(format!(
                    "line {number} is longer than {most} MiB"
                )));
            }
        }
        let mut text = &self.line[..];
        while let [rest @ .., b'\r' | b'\n'] = text {
            text = rest;
        }
        if self.number == 1 && !self.line.ends_with(b"\n") && text.contains(&b'\r') {
            return Err(io::Error::other(
                "its lines end in CR alone; convert them to LF",
            ));
        }
        // A blank line does not interrupt a connection.
        if !text.trim_ascii().is_empty() {
            pid(text).clone_into(&mut self.pid);
        }
        let letter = match self.failure.find(text) {
            Some(_) => Line::Failure,
            None => Line::Info,
        };
        let (key, value) = (self.pid.clone(), text.to_vec());
        Ok(Some((letter, Keyed { key, value })))
    }
}

impl Iterator for Log {
    type Item = io::Result<(Line, Entry)>;

    fn next(&mut self) -> Option<Self::Item> {
        let symbol = self.read().map_err(|error| unreadable(&self.path, &error));
        symbol.transpose()
    }
}

/// Prints `origin<TAB>letter<TAB>line`, unless the line is blank.
pub fn print(
    out: &mut impl Write,
    (letter, entry, origin): &(Report, Entry, u64),
) -> io::Result<()> {
    if entry.value.trim_ascii().is_empty() {
        return Ok(());
    }
    write!(out, "{origin}\t{letter:?}\t")?;
    out.write_all(&entry.value)?;
    out.write_all(b"\n")
}

/// Whether the error only says that the reader of our output, such as `head`, has had enough.
pub fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
}

/// The first number that stands alone in square brackets, less its leading zeros.
fn pid(line: &[u8]) -> &[u8] {
    let mut numbers = memchr::memchr_iter(b'[', line).filter_map(|open| {
        let rest = &line[open + 1..];
        let len = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (len > 0 && rest.get(len) == Some(&b']')).then(|| &rest[..len])
    });
    let mut digits = numbers.next().unwrap_or_default();
    while let [b'0', _, ..] = digits {
        digits = &digits[1..];
    }
    digits
}

/// Turns UTF-16 into UTF-8 and drops a byte-order mark. All other bytes pass as they are.
fn decode(mut file: impl Read + 'static) -> io::Result<Box<dyn Read>> {
    let mut start = Vec::new();
    (&mut file).take(4).read_to_end(&mut start)?;
    let unmarked = match start[..] {
        [0x1f, 0x8b, ..] => return Err(io::Error::other("it is compressed; unpack it first")),
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(io::Error::other("it is UTF-32; save it as UTF-8"));
        }
        [1..=255, 0, 1..=255, 0] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255] => Some(UTF_16BE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true);
    Ok(Box::new(decoder.build(io::Cursor::new(start).chain(file))))
}

fn unreadable(path: &Path, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot read {}: {error}", path.display()))
}
