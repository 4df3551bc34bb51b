//! What a reader hands over.

use std::mem::replace;
use std::ops::Range;

use crate::problem::{Cause, Error, Fault, Warning};
use crate::scan::trim;

/// One thing that was found in the input.
#[derive(Debug)]
// A tag of its own keeps a record aligned, so that it is written once and not copied in pieces.
#[repr(usize)]
pub enum Event<'a> {
    /// A line, a row or an object.
    Record(Record<'a>),
    /// Many records at once, under [`Options::batches`](crate::Options::batches) only.
    Batch(Batch<'a>),
    /// A line of white space only, or a row of empty cells.
    Blank(Line<'a>),
    /// A table's header. It comes again only where the columns change.
    Header(Line<'a>),
    /// Text that should be a record and is not. Reading can go on after it.
    Malformed(Line<'a>, Fault),
    /// A guess that the user should know of. Each comes once for an input.
    Warning(Line<'a>, Warning),
}

/// A line of the input, or the lines of one row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Line<'a> {
    /// Of the first line, from 1.
    pub number: u64,
    /// In UTF-8, without the last line end. The lines of a row are joined by LF, but keep their
    /// own ends in a table whose rows end with LF.
    pub text: &'a str,
}

impl<'a> Line<'a> {
    #[inline(always)]
    pub(crate) fn new(number: u64, text: &'a str) -> Self {
        Self { number, text }
    }

    #[inline]
    pub(crate) fn is_blank(self) -> bool {
        let first = self
            .text
            .as_bytes()
            .iter()
            .find(|byte| !matches!(byte, b' ' | b'\t'));
        !first.is_some_and(u8::is_ascii_graphic) && self.text.trim_start().is_empty()
    }

    /// An error at this line.
    pub(crate) fn error(self, cause: Cause) -> Stop {
        Stop::Error(Box::new(Error {
            line: Some((self.number, self.text.to_owned())),
            cause,
        }))
    }
}

/// Lines that follow each other and need no repair. Blank ones are among them.
///
/// Its taker saves a call for each line, and can search all of them at once.
#[derive(Debug, Clone, Copy)]
pub struct Batch<'a> {
    /// All the lines, with their ends.
    pub text: &'a str,
    pub(crate) first_number: u64,
    /// The position of each LF.
    pub(crate) ends: &'a [usize],
    /// How many lines at the start have been read, and are no longer part of it.
    pub(crate) passed: usize,
}

impl<'a> Batch<'a> {
    /// Each line, and where in [`text`](Self::text) it starts.
    #[inline(always)]
    pub fn lines(self) -> impl Iterator<Item = (usize, Line<'a>)> {
        let (passed, ends) = self.ends.split_at(self.passed);
        let first_number = self.first_number + passed.len() as u64;
        let mut next = passed.last().map_or(0, |end| end + 1);
        ends.iter().enumerate().map(
            #[inline(always)]
            move |(index, &end)| {
                let start = replace(&mut next, end + 1);
                let (skipped, text) = trim(&self.text[start..end]);
                (
                    start + skipped,
                    Line::new(first_number + index as u64, text),
                )
            },
        )
    }

    /// What stands before the line at `start`, unless that is the first.
    #[inline(always)]
    pub(crate) fn end_before(self, start: usize) -> Option<LineEnd> {
        let before = &self.text.as_bytes()[..start];
        LineEnd::of_last(before.strip_suffix("\u{feff}".as_bytes()).unwrap_or(before))
    }
}

/// A record, with the fields that were asked for.
#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    /// Its place and its text.
    pub line: Line<'a>,
    fields: &'a Fields,
}

impl<'a> Record<'a> {
    #[inline]
    pub(crate) fn new(line: Line<'a>, fields: &'a Fields) -> Self {
        // Copied whole, a line that was just written in pieces would stall the processor.
        let line = Line::new(line.number, line.text);
        Self { line, fields }
    }

    /// The field at this position of [`Options::fields`](crate::Options::fields).
    #[inline(always)]
    pub fn field(&self, index: usize) -> Field<'a> {
        let text = self.line.text;
        match self.fields.slots.get(index).cloned() {
            Some(Slot::Absent) => Field::Absent,
            None | Some(Slot::Omitted) => Field::Omitted,
            Some(Slot::Null) => Field::Null,
            Some(Slot::Text(range)) => Field::Text(&text[range]),
            Some(Slot::Decoded(range)) => Field::Text(&self.fields.decoded[range]),
            Some(Slot::Object(range)) => Field::Object(&text[range]),
            Some(Slot::Array(range)) => Field::Array(&text[range]),
        }
    }

    /// Where that field's text is, for a caller that keeps no borrow of the record.
    #[inline(always)]
    pub fn place(&self, index: usize) -> Place {
        match self.fields.slots.get(index) {
            None | Some(Slot::Absent | Slot::Omitted | Slot::Null) => Place::Nowhere,
            Some(Slot::Text(range) | Slot::Object(range) | Slot::Array(range)) => {
                Place::Line(range.start, range.end)
            }
            Some(Slot::Decoded(range)) => Place::Decoded(range.start, range.end),
        }
    }

    /// The text at a place of this record.
    #[inline(always)]
    pub fn bytes_at(&self, place: Place) -> Option<&'a [u8]> {
        match place {
            Place::Nowhere => None,
            Place::Line(start, end) => self.line.text.as_bytes().get(start..end),
            Place::Decoded(start, end) => self.fields.decoded.as_bytes().get(start..end),
        }
    }
}

/// Where some text of a [`Record`] starts and ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// There is no such text.
    Nowhere,
    /// In the record's own text.
    Line(usize, usize),
    /// Among the fields that had escapes.
    Decoded(usize, usize),
}

impl Place {
    /// The place of a range of this one's text.
    #[inline(always)]
    pub fn part(self, range: Range<usize>) -> Self {
        match self {
            Self::Nowhere => self,
            Self::Line(start, _) => Self::Line(start + range.start, start + range.end),
            Self::Decoded(start, _) => Self::Decoded(start + range.start, start + range.end),
        }
    }
}

impl<'a> From<Line<'a>> for Record<'a> {
    /// A record in which every field is omitted.
    #[inline]
    fn from(line: Line<'a>) -> Self {
        static NONE: Fields = Fields::new();
        Self::new(line, &NONE)
    }
}

/// The value of a field.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field<'a> {
    /// The object has no such member.
    Absent,
    /// The row ends before this cell.
    Omitted,
    /// JSON's `null`.
    Null,
    /// The inside of a cell's quotes, another cell without its outer spaces, a decoded string, or
    /// a number or a truth value as it was written.
    Text(&'a str),
    /// A JSON object, as it was written.
    Object(&'a str),
    /// A JSON array, as it was written.
    Array(&'a str),
}

impl<'a> Field<'a> {
    /// Its text, unless it is absent, omitted or `null`.
    #[inline]
    pub fn text(self) -> Option<&'a str> {
        match self {
            Self::Absent | Self::Omitted | Self::Null => None,
            Self::Text(text) | Self::Object(text) | Self::Array(text) => Some(text),
        }
    }
}

/// Where the fields of the current record are. It is reused from record to record.
#[derive(Debug)]
pub(crate) struct Fields {
    pub slots: Vec<Slot>,
    /// The fields that had escapes, without them.
    pub decoded: String,
}

impl Fields {
    pub const fn new() -> Self {
        Self {
            slots: Vec::new(),
            decoded: String::new(),
        }
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.decoded.clear();
    }
}

/// A [`Field`] as a range of the record, or of [`Fields::decoded`].
#[derive(Debug, Clone)]
pub(crate) enum Slot {
    Absent,
    Omitted,
    Null,
    Text(Range<usize>),
    Decoded(Range<usize>),
    Object(Range<usize>),
    Array(Range<usize>),
}

/// The caller's sink. It is not generic, so that the readers are compiled once, in this crate.
pub(crate) type Sink<'s> = dyn FnMut(Event<'_>) -> Flow + 's;

/// What ended a line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

impl LineEnd {
    /// The end of the last of these lines, if there are any.
    #[inline(always)]
    pub fn of_last(lines: &[u8]) -> Option<Self> {
        match lines {
            [.., b'\r', b'\n'] => Some(Self::CrLf),
            [.., b'\n'] => Some(Self::Lf),
            [.., b'\r'] => Some(Self::Cr),
            _ => None,
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Lf => "\n",
            Self::CrLf => "\r\n",
            Self::Cr => "\r",
        }
    }
}

/// What takes the lines of an input, before they are records.
pub(crate) trait LineSink {
    /// Says what stands before the next line or batch.
    fn follows(&mut self, end: LineEnd);
    fn line(&mut self, line: Line<'_>) -> Flow;
    fn batch(&mut self, batch: Batch<'_>) -> Flow;
    /// A line that could not be decoded.
    fn faulty_line(&mut self, line: Line<'_>, fault: Fault) -> Flow;
    fn warning(&mut self, line: Line<'_>, warning: Warning) -> Flow;
}

pub(crate) type Flow<T = ()> = Result<T, Stop>;

/// Why reading ends early.
pub(crate) enum Stop {
    /// The caller's sink gave an error of its own.
    Sink,
    Error(Box<Error>),
}

impl From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::Error(Box::new(Error { line: None, cause }))
    }
}
