//! The columns of a table, and where the fields are among them.

use super::cells::{Cells, Dialect, Split};
use super::header::{Header, dialects};
use crate::names::{Names, fold};
use crate::options::Options;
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
        // A tab is seldom text. Of equals the last wins, as a comma is the likeliest to be text.
        let splitting = widths.iter().filter(|(_, width)| *width > 1);
        let strength = |(dialect, width): &&(Dialect, usize)| (dialect.separator == b'\t', *width);
        (columns.dialect, columns.width) =
            *splitting.clone().max_by_key(strength).unwrap_or(&widths[0]);
        let separator = char::from(columns.dialect.separator);
        let warning = if splitting.count() > 1 && separator != '\t' {
            Some(Warning::Separator(separator))
        } else {
            let lacks = columns
                .of_fields
                .iter()
                .any(|&column| column >= columns.width);
            lacks.then_some(Warning::ShortFirstRow)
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

/// A header's names, for a quick test of each row for another header.
pub struct HeaderNames {
    pub names: Names,
    /// For the first byte of a folded name, the set of its last bytes, both modulo 32.
    edges: [u32; 32],
    starts_with_digit: bool,
    buffer: String,
}

impl HeaderNames {
    fn new(names: Names) -> Self {
        let mut edges = [0; 32];
        for name in names.all() {
            let folded = fold(name).into_bytes();
            if let Some((first, last)) = folded.first().zip(folded.last()) {
                edges[usize::from(first % 32)] |= 1 << (last % 32);
            }
        }
        Self {
            starts_with_digit: names
                .all()
                .first()
                .is_some_and(|name| starts_with_digit(name)),
            names,
            edges,
            buffer: String::new(),
        }
    }

    /// Whether the row has two of the names, or that of a column in `wanted`.
    #[inline]
    pub fn are_in(&mut self, row: &str, cells: &Cells, wanted: &[usize]) -> bool {
        if starts_with_digit(row) && !self.starts_with_digit {
            return false;
        }
        let mut count = 0;
        for cell in cells.raw(row) {
            if let Some(column) = self.column_named(cell) {
                count += if wanted.contains(&column) { 2 } else { 1 };
            }
        }
        count >= 2
    }

    #[inline]
    fn column_named(&mut self, cell: &str) -> Option<usize> {
        let (first, last) = (*cell.as_bytes().first()?, *cell.as_bytes().last()?);
        // Folding changes no other bytes than these, but for case, which the modulus drops.
        let may_fold = |byte: u8| !byte.is_ascii() || matches!(byte, b'_' | b'-');
        let may_be_name = self.edges[usize::from(first % 32)] & (1 << (last % 32)) != 0;
        if !may_be_name && !may_fold(first) && !may_fold(last) {
            return None;
        }
        self.names
            .candidates_with(cell, &mut self.buffer)
            .first()
            .copied()
    }
}

#[inline]
fn starts_with_digit(text: &str) -> bool {
    text.as_bytes().first().is_some_and(u8::is_ascii_digit)
}
