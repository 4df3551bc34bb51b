//! Rows that are full and have no quotes, which most are.
//!
//! The separators of a whole batch are found at once. A row then costs only the cells that are used.

use std::ops::Range;

use memchr::{memchr, memchr_iter};

use super::cells::Dialect;
use crate::event::Batch;
use crate::positions::Positions;

/// Goes through the lines of one batch, in order.
pub struct PlainRows<'a> {
    text: &'a [u8],
    /// Those from the present line on.
    separators: &'a [usize],
    /// None stands between the start of the present line and this position.
    quote: usize,
}

impl<'a> PlainRows<'a> {
    /// `None` if so many rows may have quotes that the search would be wasted.
    pub fn new(batch: Batch<'a>, dialect: Dialect, room: &'a mut Positions) -> Option<Self> {
        let text = batch.text.as_bytes();
        if dialect.quoting && memchr_iter(b'"', text).count() > batch.ends.len() {
            return None;
        }
        let quote = dialect.quoting.then(|| memchr(b'"', text)).flatten();
        let separators = room.find(text, [dialect.separator; 2]);
        let (start, _) = batch.lines().next()?;
        Some(Self {
            text,
            separators: &separators[separators.partition_point(|&at| at < start)..],
            quote: quote.unwrap_or(text.len()),
        })
    }

    /// The next line, which lies at `line`, if it is a plain row of `width` cells.
    #[inline(always)]
    pub fn next(&mut self, line: Range<usize>, width: usize) -> Option<PlainRow<'a>> {
        if let Some((separators, rest)) = self.separators.split_at_checked(width.wrapping_sub(1))
            && separators.last().is_none_or(|&last| last < line.end)
            && rest.first().is_none_or(|&next| next > line.end)
            && self.quote >= line.end
        {
            self.separators = rest;
            return Some(PlainRow { line, separators });
        }
        let passed = self.separators.iter().take_while(|&&at| at < line.end);
        self.separators = &self.separators[passed.count()..];
        if self.quote < line.end {
            let rest = &self.text[line.end..];
            self.quote = line.end + memchr(b'"', rest).unwrap_or(rest.len());
        }
        None
    }
}

/// Its positions are those in the batch.
pub struct PlainRow<'a> {
    line: Range<usize>,
    separators: &'a [usize],
}

impl PlainRow<'_> {
    /// Where in the row a cell is, with its outer spaces.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> Option<Range<usize>> {
        let start = match column {
            0 => self.line.start,
            _ => self.separators.get(column - 1)? + 1,
        };
        let end = *self.separators.get(column).unwrap_or(&self.line.end);
        Some(start - self.line.start..end - self.line.start)
    }

    #[inline(always)]
    pub fn cells(&self) -> impl Iterator<Item = Range<usize>> {
        (0..).map_while(|column| self.cell(column))
    }
}
