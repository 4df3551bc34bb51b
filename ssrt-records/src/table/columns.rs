//! The columns of a table, and where the fields are among them.

use std::ops::Range;

use super::cells::{Cells, Dialect, Split};
use super::header::{Header, dialects};
use super::plain::PlainRow;
use crate::names::{Names, fold};
use crate::options::{MAX_COLUMNS, Options};
use crate::problem::{Cause, Warning};

pub struct Columns {
    pub dialect: Dialect,
    /// The column of each field.
    pub of_fields: Vec<usize>,
    /// How many cells a full row has.
    pub width: usize,
    /// Whether a row may have more, as nothing but the first row told the width.
    pub is_open_ended: bool,
    /// The names of the header, if there is one.
    pub header: Option<HeaderNames>,
}

impl Columns {
    pub fn of_header(header: Header, fields: &[String]) -> Result<Self, Cause> {
        if header.width() > MAX_COLUMNS {
            return Err(Cause::TooManyColumns);
        }
        Ok(Self {
            dialect: header.dialect,
            of_fields: find(&header.names, fields)?,
            width: header.width(),
            is_open_ended: false,
            header: Some(HeaderNames::new(header.names)),
        })
    }

    /// For a table without a header, whose first line is `first`. No `names` means numbers.
    pub fn of_first_row(
        first: &str,
        names: &[String],
        options: &Options,
    ) -> Result<(Self, Option<Warning>), Cause> {
        let mut cells = Cells::default();
        let widths = dialects(options).map(|dialect| match cells.split(first, dialect) {
            Split::TextAfterQuote => (dialect, 0),
            Split::Complete | Split::Open => (dialect, cells.len()),
        });
        let widths: Vec<_> = widths.collect();
        let mut columns = Self {
            dialect: widths[0].0,
            of_fields: Vec::new(),
            width: names.len(),
            is_open_ended: names.is_empty(),
            header: None,
        };
        if !names.is_empty() {
            let fitting = widths.iter().find(|(_, width)| *width == names.len());
            columns.dialect = fitting.unwrap_or(&widths[0]).0;
            columns.of_fields = find(&Names::new(names), &options.fields)?;
            return Ok((columns, None));
        }
        let column = |field: &String| {
            let index = field
                .parse()
                .ok()
                .and_then(|number: usize| number.checked_sub(1));
            index.ok_or_else(|| Cause::NotColumnNumber(field.clone()))
        };
        columns.of_fields = options
            .fields
            .iter()
            .map(column)
            .collect::<Result<_, _>>()?;
        let needed = columns.of_fields.iter().max().map_or(0, |last| last + 1);
        if needed > MAX_COLUMNS {
            return Err(Cause::TooManyColumns);
        }
        let is_tab = |dialect: Dialect| dialect.separator == b'\t';
        // A tab is seldom text. Of equals the last wins, as a comma is the likeliest to be text.
        let splitting = widths.iter().copied().filter(|&(_, width)| width > 1);
        let best = splitting
            .clone()
            .max_by_key(|&(dialect, width)| (width >= needed, is_tab(dialect), width));
        (columns.dialect, columns.width) = best.unwrap_or(widths[0]);
        let is_rival = |(dialect, width)| {
            dialect != columns.dialect && (!is_tab(columns.dialect) || width >= columns.width)
        };
        let warning = match splitting.clone().any(is_rival) {
            true => Some(Warning::Separator(columns.dialect.separator.into())),
            false => (columns.width < needed).then_some(Warning::ShortFirstRow),
        };
        Ok((columns, warning))
    }
}

fn find(names: &Names, fields: &[String]) -> Result<Vec<usize>, Cause> {
    let column = |field: &String| match names.candidates(field) {
        [column] => Ok(*column),
        others => {
            let (field, columns) = (field.clone(), names.all().to_vec());
            Err(match others {
                [] => Cause::NoColumn { field, columns },
                _ => Cause::AmbiguousColumn { field, columns },
            })
        }
    };
    fields.iter().map(column).collect()
}

/// The first column whose cells have all started with a digit so far.
enum Numbers {
    /// There was no row yet.
    Unknown,
    In(usize),
    Nowhere,
}

/// A header's names, for a quick test of each row for another header.
pub struct HeaderNames {
    pub names: Names,
    /// For each first byte of a cell, the last bytes, modulo 32, with which it could be a name.
    edges: [u32; 256],
    starts_with_digit: bool,
    numbers: Numbers,
    buffer: String,
}

impl HeaderNames {
    fn new(names: Names) -> Self {
        let mut edges = [0; 256];
        let mut any_last = 0;
        for name in names.all() {
            let folded = fold(name).into_bytes();
            if let Some((first, last)) = folded.first().zip(folded.last()) {
                // The modulus drops the case.
                any_last |= 1 << (last % 32);
                edges[usize::from(*first)] |= 1 << (last % 32);
                edges[usize::from(first.to_ascii_uppercase())] |= 1 << (last % 32);
            }
        }
        for first in (0..=u8::MAX).filter(|&first| may_fold(first)) {
            edges[usize::from(first)] = any_last;
        }
        Self {
            starts_with_digit: names
                .all()
                .first()
                .is_some_and(|name| starts_with_digit(name)),
            names,
            edges,
            numbers: Numbers::Unknown,
            buffer: String::new(),
        }
    }

    /// Whether the row is all words, and the first to have one in a column of numbers. So is a
    /// header that shares no name with this one.
    #[inline(always)]
    pub fn breaks_numbers(&mut self, row: &str, cells: &Cells) -> bool {
        match self.numbers {
            Numbers::Unknown => {
                let column = cells.raw(row).position(starts_with_digit);
                self.numbers = column.map_or(Numbers::Nowhere, Numbers::In);
                false
            }
            Numbers::In(column)
                if cells
                    .initial(row, column)
                    .is_some_and(|first| first.is_ascii_alphabetic()) =>
            {
                self.numbers = Numbers::Nowhere;
                cells.len() > 1 && cells.raw(row).all(is_word)
            }
            Numbers::In(_) | Numbers::Nowhere => false,
        }
    }

    /// Whether the row has two of the names, or that of a column in `wanted`.
    #[inline(always)]
    pub fn are_in(&mut self, row: &str, cells: &Cells, wanted: &[usize]) -> bool {
        if starts_with_digit(row) && !self.starts_with_digit {
            return false;
        }
        let may_be_name = |first, last| may_be_name(&self.edges, first, last);
        let mut count = 0;
        for cell in cells.with_edges(row, may_be_name) {
            if let [column, ..] = self.names.candidates_with(cell, &mut self.buffer)
                && !cell.is_empty()
            {
                count += if wanted.contains(column) { 2 } else { 1 };
            }
        }
        count >= 2
    }

    /// Whether it is clear at a glance that neither test above would hold or learn anything.
    #[inline(always)]
    pub fn are_far_from(&self, text: &str, row: &PlainRow<'_>) -> bool {
        let bytes = text.as_bytes();
        let keeps_numbers = match self.numbers {
            Numbers::Unknown => false,
            Numbers::In(column) => row
                .cell(column)
                .is_some_and(|cell| !bytes.get(cell.start).is_some_and(u8::is_ascii_alphabetic)),
            Numbers::Nowhere => true,
        };
        let is_no_name = |cell: Range<usize>| {
            cell.is_empty() || !may_be_name(&self.edges, bytes[cell.start], bytes[cell.end - 1])
        };
        keeps_numbers
            && ((starts_with_digit(text) && !self.starts_with_digit) || row.cells().all(is_no_name))
    }
}

/// Whether a cell with these bytes at its ends could be one of the names that have these `edges`.
#[inline(always)]
fn may_be_name(edges: &[u32; 256], first: u8, last: u8) -> bool {
    let lasts = edges[usize::from(first)];
    lasts != 0 && (lasts & (1 << (last % 32)) != 0 || may_fold(last))
}

/// Whether a cell could be a name, unlike the words that stand for a missing number.
fn is_word(cell: &str) -> bool {
    let is_missing = |word: &&str| cell.eq_ignore_ascii_case(word);
    cell.starts_with(char::is_alphabetic)
        && !["na", "n/a", "nan", "none", "null"].iter().any(is_missing)
}

/// Whether folding may do more to this byte than change its case.
#[inline]
fn may_fold(byte: u8) -> bool {
    matches!(byte, 0..=b' ' | b'_' | b'-' | 0x80..)
}

#[inline]
fn starts_with_digit(text: &str) -> bool {
    text.as_bytes().first().is_some_and(u8::is_ascii_digit)
}
