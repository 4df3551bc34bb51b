//! Cutting bytes into numbered lines, whatever their line ends.

use std::mem::{replace, take};

use memchr::{memchr, memchr2, memrchr2};

use super::decode::Strays;
use super::repair::{self, Repairer, trimmed, without_padding};
use crate::event::{Batch, Flow, Line, LineEnd, LineSink, Stop};
use crate::options::{Format, Options};
use crate::positions::Positions;
use crate::problem::{Cause, Warning};

/// A log with a CR and no LF in this many bytes has CR line ends. Until then, its lines cannot be
/// told from a first line that a progress bar redraws.
const PROBE: usize = 64 << 10;

/// How much of a line that is too long goes into the error.
const EXCERPT: usize = 1024;

pub struct Splitter {
    /// The byte beside LF that ends a line: CR, or LF again. `None` until a log has shown which.
    other_end: Option<u8>,
    most: usize,
    /// The start of a line whose end has not come yet.
    partial: Vec<u8>,
    last_end: Option<LineEnd>,
    number: u64,
    repairer: Repairer,
    ends: Positions,
}

impl Splitter {
    pub fn new(options: &Options) -> Self {
        let cr_ends_lines = options.cr_ends_lines || options.format != Format::Lines;
        Self {
            other_end: cr_ends_lines.then_some(b'\r'),
            most: options.max_record_bytes,
            partial: Vec::new(),
            last_end: None,
            number: 0,
            ends: Positions::default(),
            repairer: Repairer::new(options.format == Format::LiteralLines),
        }
    }

    pub fn feed(
        &mut self,
        bytes: &[u8],
        last: bool,
        strays: Strays,
        out: &mut impl LineSink,
    ) -> Flow {
        let Some(other_end) = self.other_end else {
            self.partial.extend_from_slice(bytes);
            if !last && self.partial.len() < PROBE && memchr(b'\n', bytes).is_none() {
                return Ok(());
            }
            let start = take(&mut self.partial);
            let probe = &start[..start.len().min(PROBE)];
            let only_cr = !probe.contains(&b'\n') && probe.contains(&b'\r');
            self.other_end = Some(if only_cr { b'\r' } else { b'\n' });
            return self.feed(&start, last, strays, out);
        };
        let ended = memrchr2(b'\n', other_end, bytes).map_or(0, |end| end + 1);
        let (mut whole, rest) = bytes.split_at(ended);
        if !self.partial.is_empty()
            && let Some(end) = memchr2(b'\n', other_end, whole)
        {
            self.hold(&whole[..end])?;
            self.release(whole[end], strays, out)?;
            whole = &whole[end + 1..];
        }
        let mut ends = take(&mut self.ends);
        self.split(whole, other_end, &mut ends, strays, out)?;
        self.ends = ends;
        self.hold(rest)?;
        if last && !self.partial.is_empty() && self.partial != "\u{feff}".as_bytes() {
            if repair::is_utf8_read_as_utf16(&self.partial, strays) {
                let text = String::from_utf8_lossy(&self.partial);
                out.warning(Line::new(self.number + 1, &text), Warning::Utf8Line)?;
            }
            self.release(b'\n', strays, out)?;
        }
        Ok(())
    }

    /// Reads lines that all have their ends.
    fn split(
        &mut self,
        mut whole: &[u8],
        other_end: u8,
        ends: &mut Positions,
        strays: Strays,
        out: &mut impl LineSink,
    ) -> Flow {
        if let (Some(LineEnd::Cr), [b'\n', rest @ ..]) = (self.last_end, whole) {
            (self.last_end, whole) = (Some(LineEnd::CrLf), rest);
        }
        let sound = repair::as_sound(whole);
        if let Some(text) = sound
            && whole.len() <= self.most
            && (other_end == b'\n' || !has_lone_cr(whole))
        {
            if let Some(end) = self.last_end {
                out.follows(end);
            }
            self.last_end = LineEnd::of_last(whole).or(self.last_end);
            let ends = ends.find(whole, [b'\n'; 2]);
            let first_number = self.number + 1;
            self.number += ends.len() as u64;
            return out.batch(Batch {
                text,
                first_number,
                ends,
                passed: 0,
            });
        }
        let mut start = 0;
        for &end in ends.find(whole, [b'\n', other_end]) {
            let range = replace(&mut start, end + 1)..end;
            let Some(text) = sound else {
                self.doubtful_line(without_padding(&whole[range]), whole[end], strays, out)?;
                continue;
            };
            let text = &text[range];
            if self.count(text.as_bytes(), whole[end], out)? {
                out.line(Line::new(self.number, trimmed(text)))?;
            }
        }
        Ok(())
    }

    fn hold(&mut self, bytes: &[u8]) -> Flow {
        // Padding can be far longer than any record.
        let at_start = self.partial.is_empty();
        self.partial.extend_from_slice(if at_start {
            without_padding(bytes)
        } else {
            bytes
        });
        self.check_length(&self.partial)
    }

    fn release(&mut self, end: u8, strays: Strays, out: &mut impl LineSink) -> Flow {
        let mut line = take(&mut self.partial);
        self.doubtful_line(&line, end, strays, out)?;
        line.clear();
        self.partial = line;
        Ok(())
    }

    fn doubtful_line(
        &mut self,
        bytes: &[u8],
        end: u8,
        strays: Strays,
        out: &mut impl LineSink,
    ) -> Flow {
        match self.count(bytes, end, out)? {
            true => self.repairer.line(self.number, bytes, strays, out),
            false => Ok(()),
        }
    }

    /// Counts the bytes before `end` as a line, unless they are the nothing between CR and LF.
    #[inline]
    fn count(&mut self, bytes: &[u8], end: u8, out: &mut impl LineSink) -> Flow<bool> {
        if self.last_end == Some(LineEnd::Cr) && end == b'\n' && bytes.is_empty() {
            self.last_end = Some(LineEnd::CrLf);
            return Ok(false);
        }
        if let Some(before) = replace(&mut self.last_end, LineEnd::of_last(&[end])) {
            out.follows(before);
        }
        self.check_length(bytes)?;
        self.number += 1;
        Ok(true)
    }

    #[inline]
    fn check_length(&self, line: &[u8]) -> Flow {
        if line.len() > self.most && line.strip_suffix(b"\r").unwrap_or(line).len() > self.most {
            return Err(self.too_long(line));
        }
        Ok(())
    }

    #[cold]
    fn too_long(&self, line: &[u8]) -> Stop {
        let start = String::from_utf8_lossy(&line[..self.most.min(EXCERPT)]);
        Line::new(self.number + 1, &start).error(Cause::TooLong(self.most))
    }
}

/// Whether there is a CR that no LF follows. The comparisons become vector instructions.
fn has_lone_cr(bytes: &[u8]) -> bool {
    let rest = &bytes[memchr(b'\r', bytes).unwrap_or(bytes.len())..];
    let pairs = rest.iter().zip(rest.get(1..).unwrap_or_default());
    let is_lone = |(&byte, &next): (&u8, &u8)| (byte == b'\r') & (next != b'\n');
    rest.ends_with(b"\r") || pairs.fold(false, |found, pair| found | is_lone(pair))
}
