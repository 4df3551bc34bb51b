//! Splitting a row of CSV or TSV into its cells.
//!
//! csv-core finds a reading for any input, so a stray quote swallows rows in silence; it takes a
//! quote after a space for text; and it copies every cell. Here the first is a fault, the second
//! a quote, and a cell is a range of its row.

use std::borrow::Cow;
use std::mem::replace;
use std::ops::Range;

use crate::event::Slot;
use crate::options::MAX_COLUMNS;
use crate::scan::{each_before_quote, find_byte};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Dialect {
    pub separator: u8,
    pub quoting: bool,
}

impl Dialect {
    /// Most TSV is written with no quoting, so a quote in it may well be text.
    pub fn doubts_quotes(self) -> bool {
        self.quoting && self.separator == b'\t'
    }

    pub fn unquoted(self) -> Self {
        let quoting = false;
        Self { quoting, ..self }
    }

    /// The position after the white space at `at`.
    fn skip_padding(self, row: &str, at: usize) -> usize {
        let padding = |c: char| c.is_whitespace() && c != char::from(self.separator);
        row.len() - row[at..].trim_start_matches(padding).len()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Split {
    Complete,
    /// A quoted cell goes on in the next line.
    Open,
    TextAfterQuote,
}

/// A cell without its quotes.
#[derive(Clone, Copy)]
struct Span {
    start: usize,
    end: usize,
    is_quoted: bool,
    /// Whether it has `""` for a quote.
    has_escapes: bool,
}

impl Span {
    fn new(start: usize, end: usize) -> Self {
        Self {
            start,
            end,
            is_quoted: false,
            has_escapes: false,
        }
    }

    /// Whether it has nothing, or only spaces that no quotes keep.
    fn is_empty(self, row: &str) -> bool {
        self.start == self.end || !self.is_quoted && self.trimmed(row).is_empty()
    }

    #[inline(always)]
    fn trimmed(self, row: &str) -> Range<usize> {
        trimmed(row, self.start..self.end)
    }
}

/// A cell without its outer spaces.
#[inline(always)]
pub fn trimmed(row: &str, cell: Range<usize>) -> Range<usize> {
    #[inline(never)]
    fn trim(row: &str, cell: Range<usize>) -> Range<usize> {
        let rest = row[cell.clone()].trim_start();
        let start = cell.end - rest.len();
        start..start + rest.trim_end().len()
    }
    match &row.as_bytes()[cell.clone()] {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => trim(row, cell),
    }
}

/// Where the cells of one row are. It is reused from row to row.
#[derive(Default)]
pub struct Cells {
    /// After [`Split::Open`], the last is the open cell so far.
    spans: Vec<Span>,
    /// How many cells have no span. One span stands for all those past [`MAX_COLUMNS`], and is
    /// empty only if they all are.
    dropped: usize,
}

impl Cells {
    #[inline(always)]
    pub fn split(&mut self, row: &str, dialect: Dialect) -> Split {
        self.spans.clear();
        self.dropped = 0;
        if row.len() >= MAX_COLUMNS {
            return self.split_from(row, 0, dialect);
        }
        let mut start = 0;
        let is_plain = each_before_quote(row.as_bytes(), dialect.separator, |end| {
            self.spans
                .push(Span::new(replace(&mut start, end + 1), end));
        });
        if !is_plain {
            return self.split_from(row, start, dialect);
        }
        self.spans.push(Span::new(start, row.len()));
        Split::Complete
    }

    /// Goes on after [`Split::Open`], in the same row with one more line.
    pub fn resume(&mut self, row: &str, dialect: Dialect) -> Split {
        let open = self.spans.pop().expect("a cell is open");
        match self.quoted(row, open, dialect) {
            Ok(end) => {
                self.limit(row);
                match end == row.len() {
                    true => Split::Complete,
                    false => self.split_from(row, end + 1, dialect),
                }
            }
            Err(split) => split,
        }
    }

    fn split_from(&mut self, row: &str, mut at: usize, dialect: Dialect) -> Split {
        let bytes = row.as_bytes();
        loop {
            let quote = match bytes.get(at) {
                Some(b'#'..=b'~') => None,
                _ if !dialect.quoting => None,
                Some(b'"') => Some(at),
                _ => Some(dialect.skip_padding(row, at)).filter(|&at| bytes.get(at) == Some(&b'"')),
            };
            let quoted = quote.map(|at| self.quoted(row, Span::new(at + 1, at + 1), dialect));
            let end = match quoted {
                Some(Ok(end)) => end,
                Some(Err(split)) if split == Split::Open || !dialect.doubts_quotes() => {
                    return split;
                }
                // It has no quotes, or only starts with a quotation.
                _ => {
                    let end = find_byte(bytes, at, dialect.separator);
                    self.spans.push(Span::new(at, end));
                    end
                }
            };
            self.limit(row);
            if end == row.len() {
                return Split::Complete;
            }
            at = end + 1;
        }
    }

    /// Merges the cell that was just completed with the others past the limit, if it is one.
    #[inline(always)]
    fn limit(&mut self, row: &str) {
        if let Some(&[_, last]) = self.spans.get(MAX_COLUMNS..) {
            self.spans.pop();
            self.dropped += 1;
            if !last.is_empty(row) {
                self.spans[MAX_COLUMNS] = last;
            }
        }
    }

    /// Extends `span` to its closing quote, and gives the position of the separator or row end.
    fn quoted(&mut self, row: &str, mut span: Span, dialect: Dialect) -> Result<usize, Split> {
        let bytes = row.as_bytes();
        span.is_quoted = true;
        loop {
            span.end = find_byte(bytes, span.end, b'"');
            if span.end == row.len() {
                self.spans.push(span);
                return Err(Split::Open);
            }
            if bytes.get(span.end + 1) != Some(&b'"') {
                break;
            }
            span.end += 2;
            span.has_escapes = true;
        }
        let ends_cell = |at: usize| bytes.get(at).is_none_or(|&byte| byte == dialect.separator);
        let mut end = span.end + 1;
        if !ends_cell(end) {
            end = dialect.skip_padding(row, end);
        }
        if !ends_cell(end) {
            return Err(Split::TextAfterQuote);
        }
        self.spans.push(span);
        Ok(end)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.spans.len() + self.dropped
    }

    /// The first byte of a cell, unless it is empty.
    #[inline(always)]
    pub fn initial(&self, row: &str, column: usize) -> Option<u8> {
        let span = self.spans.get(column)?;
        row.as_bytes()[span.start..span.end].first().copied()
    }

    /// How many cells there are up to the last that is not empty.
    #[inline(always)]
    pub fn width(&self, row: &str) -> usize {
        let is_filled =
            |span: &Span| span.start < span.end && row.as_bytes()[span.start].is_ascii_graphic();
        if self.spans.last().is_some_and(is_filled) {
            return self.spans.len();
        }
        let mut spans = self.spans.iter();
        let last = spans.rposition(|span| !span.is_empty(row));
        last.map_or(0, |index| index + 1)
    }

    /// The cells, as [`Self::raw`] gives them, whose first and last bytes pass `test`.
    /// It sees them with their outer spaces.
    #[inline(always)]
    pub fn with_edges<'a>(
        &'a self,
        row: &'a str,
        test: impl Fn(u8, u8) -> bool,
    ) -> impl Iterator<Item = &'a str> {
        let bytes = row.as_bytes();
        let passes = move |span: &&Span| {
            span.start < span.end && test(bytes[span.start], bytes[span.end - 1])
        };
        self.spans
            .iter()
            .filter(passes)
            .map(|span| &row[span.trimmed(row)])
    }

    /// The cells as they were written, without their quotes and outer spaces.
    #[inline(always)]
    pub fn raw<'a>(&'a self, row: &'a str) -> impl Iterator<Item = &'a str> {
        self.spans.iter().map(|span| &row[span.trimmed(row)])
    }

    /// The same, with each `""` as one quote.
    pub fn texts<'a>(&'a self, row: &'a str) -> impl Iterator<Item = Cow<'a, str>> {
        self.raw(row)
            .zip(&self.spans)
            .map(|(text, span)| match span.has_escapes {
                true => text.replace("\"\"", "\"").into(),
                false => text.into(),
            })
    }

    /// The cell of `column` as a field. Quotes keep its outer spaces, unless it `is_trimmed`.
    #[inline(always)]
    pub fn slot(
        &self,
        row: &str,
        column: usize,
        is_trimmed: impl Fn() -> bool,
        decoded: &mut String,
    ) -> Slot {
        let Some(span) = self.spans.get(column) else {
            return Slot::Omitted;
        };
        let mut cell = span.trimmed(row);
        if cell != (span.start..span.end) && span.is_quoted && !is_trimmed() {
            cell = span.start..span.end;
        }
        if !span.has_escapes {
            return Slot::Text(cell);
        }
        let before = decoded.len();
        // Quotes come in pairs, so every other piece is the second of a pair.
        decoded.extend(row[cell].split_inclusive('"').step_by(2));
        Slot::Decoded(before..decoded.len())
    }
}
