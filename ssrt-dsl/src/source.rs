//! Source files: their size, encoding and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::{error, fmt};

use crate::limits;

/// Decoded text with no byte-order mark, whose lines all end in `\n`.
#[derive(Debug, Clone)]
pub struct Source {
    /// How messages name it.
    pub name: String,
    pub text: String,
}

#[derive(Debug)]
pub struct SourceError {
    pub name: String,
    pub cause: Cause,
}

#[derive(Debug)]
pub enum Cause {
    Io(io::Error),
    TooLarge,
    Encoding { line: usize, problem: &'static str },
}

impl Source {
    pub fn read(path: impl AsRef<Path>) -> Result<Self, SourceError> {
        let name = path.as_ref().display().to_string();
        let mut bytes = Vec::new();
        let most = limits::SOURCE_BYTES as u64 + 1;
        match File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)) {
            Ok(_) => Self::from_bytes(name, &bytes),
            Err(error) => Err(SourceError {
                name,
                cause: Cause::Io(error),
            }),
        }
    }

    pub fn from_bytes(
        name: impl Into<String>,
        bytes: impl AsRef<[u8]>,
    ) -> Result<Self, SourceError> {
        let name = name.into();
        match decode(bytes.as_ref()) {
            Ok(text) => Ok(Self { name, text }),
            Err(cause) => Err(SourceError { name, cause }),
        }
    }

    /// The line and column of a byte offset, both from 1. Columns count characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

/// Whether a terminal acts on a character, or reorders the text around it.
#[doc(hidden)]
pub fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A text with its control characters escaped, except for tabs and line feeds.
#[doc(hidden)]
pub fn inert(text: &str) -> Cow<'_, str> {
    let is_active = |character| is_control(character) && !matches!(character, '\t' | '\n');
    if !text.contains(is_active) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match is_active(character) {
            true => shown.extend(character.escape_debug()),
            false => shown.push(character),
        }
    }
    shown.into()
}

/// A file's name for a message: on one line, and inert on a terminal.
#[doc(hidden)]
pub fn shown_name(name: &str) -> String {
    inert(name).replace('\t', "\\t").replace('\n', "\\n")
}

fn decode(bytes: &[u8]) -> Result<String, Cause> {
    if bytes.len() > limits::SOURCE_BYTES {
        return Err(Cause::TooLarge);
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(fault("", "this is UTF-32")),
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        [0, _, ..] | [_, 0, ..] => Err(fault("", "this looks like UTF-16 with no byte-order mark")),
        _ => decode_utf8(bytes),
    }?;
    Ok(with_plain_line_ends(text.trim_start_matches('\u{feff}')))
}

fn decode_utf8(bytes: &[u8]) -> Result<String, Cause> {
    String::from_utf8(bytes.to_vec()).map_err(|error| {
        let before = String::from_utf8_lossy(&bytes[..error.utf8_error().valid_up_to()]);
        fault(&before, "this line is not UTF-8")
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Cause> {
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| fault(&text, "this line is not valid UTF-16"))?);
    }
    if !rest.is_empty() {
        return Err(fault(&text, "the file ends inside a UTF-16 character"));
    }
    Ok(text)
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn fault(before: &str, problem: &'static str) -> Cause {
    let line = with_plain_line_ends(before).matches('\n').count() + 1;
    Cause::Encoding { line, problem }
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = shown_name(&self.name);
        match &self.cause {
            Cause::Io(error) => write!(f, "cannot read {name}: {error}"),
            Cause::TooLarge => {
                let most = limits::SOURCE_BYTES >> 20;
                write!(f, "{name} is past the source size limit of {most} MiB")
            }
            Cause::Encoding { line, problem } => {
                write!(f, "{name}:{line}: {problem}; save the file as UTF-8")
            }
        }
    }
}

impl error::Error for SourceError {}
