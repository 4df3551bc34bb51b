//! Numbered lines of text, whatever the file's encoding and line ends.

use std::ops::Range;

use encoding_rs::{Encoding, WINDOWS_1252};
use memchr::{memchr, memchr2};

use super::decode::Decoded;
use super::{CHUNK, Input};
use crate::error::Result;
use crate::message::{Message, Place};

const MAX_RECORD_BYTES: usize = 16 << 20;

#[derive(Debug, Clone, clap::Args)]
pub struct LineOptions {
    /// The input's encoding, such as windows-1251 or shift_jis, where no byte-order mark tells it
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,

    /// Refuse a line or record that is longer than this
    #[arg(long, value_name = "N", default_value_t = MAX_RECORD_BYTES)]
    pub max_record_bytes: usize,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    // Windows calls these by number, which the Encoding Standard's labels lack.
    let label = match name.to_ascii_lowercase().as_str() {
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk")
}

/// What a carriage return means where no line feed follows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LoneCr {
    EndsLine,
    /// As in logs of programs that redraw a line; but not in a file that has no other line ends.
    IsText,
}

pub struct Lines<'a> {
    decoded: Decoded<'a>,
    lone_cr: LoneCr,
    pub max_record_bytes: usize,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    start: usize,
    more: bool,
    after_cr: bool,
    warned: bool,
    text: String,
    number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(input: Input<'a>, options: &LineOptions, lone_cr: LoneCr) -> Result<Self> {
        let mut lines = Self {
            decoded: Decoded::new(input, options.encoding)?,
            lone_cr,
            max_record_bytes: options.max_record_bytes,
            buffer: Vec::new(),
            start: 0,
            more: true,
            after_cr: false,
            warned: false,
            text: String::new(),
            number: 0,
        };
        if lone_cr == LoneCr::IsText && lines.has_only_cr_line_ends()? {
            lines.lone_cr = LoneCr::EndsLine;
        }
        Ok(lines)
    }

    fn has_only_cr_line_ends(&mut self) -> Result<bool> {
        while self.more && self.buffer.len() < CHUNK && memchr(b'\n', &self.buffer).is_none() {
            self.refill()?;
        }
        let head = &self.buffer[..self.buffer.len().min(CHUNK)];
        Ok(!head.contains(&b'\n') && head.contains(&b'\r'))
    }

    pub fn name(&self) -> &str {
        &self.decoded.input.name
    }

    /// The current line, without its line end.
    pub fn text(&self) -> &str {
        // Files that were joined have a byte-order mark at each seam.
        self.text.strip_prefix('\u{feff}').unwrap_or(&self.text)
    }

    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn place(&self) -> Place {
        Place::line(self.name(), self.number, self.text())
    }

    /// Moves to the next line, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let Some(line) = self.find_line()? else {
            return Ok(false);
        };
        self.number += 1;
        let mut bytes = &self.buffer[line];
        while let [rest @ .., b'\r'] = bytes {
            bytes = rest;
        }
        self.text.clear();
        match str::from_utf8(bytes) {
            Ok(text) => self.text.push_str(text),
            Err(_) => {
                decode_strays(bytes, self.decoded.encoding.is_none(), &mut self.text);
                self.report_strays()?;
            }
        }
        Ok(true)
    }

    pub fn advance_past_blanks(&mut self) -> Result<bool> {
        while self.advance()? {
            if !self.text().trim_start().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn find_line(&mut self) -> Result<Option<Range<usize>>> {
        let mut searched = 0;
        loop {
            if self.after_cr && self.start < self.buffer.len() {
                self.start += usize::from(self.buffer[self.start] == b'\n');
                self.after_cr = false;
            }
            let rest = &self.buffer[self.start..];
            let found = match self.lone_cr {
                LoneCr::EndsLine => memchr2(b'\n', b'\r', &rest[searched..]),
                LoneCr::IsText => memchr(b'\n', &rest[searched..]),
            };
            searched = found.map_or(rest.len(), |offset| searched + offset);
            if searched - usize::from(rest[..searched].ends_with(b"\r")) > self.max_record_bytes {
                let head = String::from_utf8_lossy(&rest[..searched.min(1024)]);
                let place = Place::line(self.name(), self.number + 1, &head);
                return Err(self.too_long().at(place).into());
            }
            let line = self.start..self.start + searched;
            if found.is_some() {
                self.after_cr = self.buffer[line.end] == b'\r';
                self.start = line.end + 1;
                return Ok(Some(line));
            }
            if !self.more {
                self.start = line.end;
                return Ok((!line.is_empty()).then_some(line));
            }
            self.refill()?;
        }
    }

    fn refill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.more = self.decoded.read_into(&mut self.buffer)?;
        Ok(())
    }

    pub fn too_long(&self) -> Message {
        let most = self.max_record_bytes;
        Message::new(format!(
            "this record is longer than the limit of {most} bytes"
        ))
        .help("if it is meant to be, raise `--max-record-bytes`")
    }

    /// Bytes that break a known encoding are an error; a guess at an unknown one is told once.
    fn report_strays(&mut self) -> Result<()> {
        if let Some(encoding) = self.decoded.encoding {
            let text = format!("this line is not valid {}", encoding.name());
            return Err(Message::new(text).at(self.place()).into());
        }
        if !std::mem::replace(&mut self.warned, true) {
            Message::new("this line is not UTF-8, so its other bytes are read as Windows-1252")
                .at(self.place())
                .note("so are those of later lines")
                .help("name the code page with `--encoding`, as in `--encoding windows-1251`")
                .warning();
        }
        Ok(())
    }
}

/// Keeps what is UTF-8. Windows-1252 gives each other byte a character of its own.
fn decode_strays(bytes: &[u8], guess: bool, text: &mut String) {
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        if guess {
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        } else if !chunk.invalid().is_empty() {
            text.push(char::REPLACEMENT_CHARACTER);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::{self, Read};

    use super::*;

    /// Hands over `size` bytes at a time.
    struct Trickle<'a>(&'a [u8], usize);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            (&mut self.0).take(self.1 as u64).read(buffer)
        }
    }

    fn assert_lines(bytes: &[u8], lone_cr: LoneCr, expected: &[&str]) {
        for size in 1..=bytes.len() {
            let input = Input::new("test", Trickle(bytes, size));
            let options = LineOptions {
                encoding: None,
                max_record_bytes: MAX_RECORD_BYTES,
            };
            let mut lines = Lines::new(input, &options, lone_cr).unwrap();
            let mut found = Vec::new();
            while lines.advance().unwrap() {
                found.push(lines.text().to_owned());
            }
            assert_eq!(found, expected, "{} by {size}", bytes.escape_ascii());
        }
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_lines_in_any_pieces() {
        let expected = ["ab", "", "é 🦀", "z"];
        for end in ["\n", "\r\n", "\r"] {
            for (mark, last) in [("", ""), ("", end), ("\u{feff}", end)] {
                let text = format!("{mark}{}{last}", expected.join(end));
                let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [little, big, text.into_bytes()] {
                    assert_lines(&bytes, LoneCr::EndsLine, &expected);
                    assert_lines(&bytes, LoneCr::IsText, &expected);
                }
            }
        }
    }

    #[test]
    fn a_log_keeps_a_lone_carriage_return() {
        assert_lines(b"10%\r90%\r\ndone", LoneCr::IsText, &["10%\r90%", "done"]);
    }
}
