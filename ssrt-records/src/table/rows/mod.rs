//! The rows of a table, and the other lines that stand among them.

mod open_quote;

use std::mem::take;

use super::cells::{Cells, Split, trimmed};
use super::columns::Columns;
use super::header::{Header, is_comment, is_prose_comment};
use super::plain::{PlainRow, PlainRows};
use crate::event::{Batch, Event, Fields, Flow, Line, LineEnd, Record, Sink, Slot};
use crate::options::Options;
use crate::positions::Positions;
use crate::problem::{Fault, Warning};

const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub struct Table {
    /// What stands before the present line.
    pub line_end: Option<LineEnd>,
    options: Options,
    columns: Columns,
    /// The lines above the header, which come again where files were joined.
    titles: Vec<String>,
    cells: Cells,
    separators: Positions,
    fields: Fields,
    /// The number of the line on which a quote opened that is still open, and the lines since.
    open: Option<u64>,
    open_text: String,
    /// Whether that row keeps its line ends. Where rows end with LF, a CR in quotes is data.
    keeps_line_ends: bool,
    /// What is wrong with one of the current row's lines.
    fault: Option<Fault>,
    /// Whether there was a row that does not start with `#`.
    has_plain_rows: bool,
}

impl Table {
    pub(super) fn new(columns: Columns, titles: Vec<String>, options: &Options) -> Self {
        Self {
            line_end: None,
            options: options.clone(),
            columns,
            titles,
            cells: Cells::default(),
            separators: Positions::default(),
            fields: Fields::new(),
            open: None,
            open_text: String::new(),
            fault: None,
            keeps_line_ends: false,
            has_plain_rows: false,
        }
    }

    /// The names in the header.
    pub fn names(&self) -> &[String] {
        self.columns
            .header
            .as_ref()
            .map_or(&[], |header| header.names.all())
    }

    /// Does what [`Self::line`] would do with each.
    pub fn batch(&mut self, batch: Batch<'_>, sink: &mut Sink<'_>) -> Flow {
        let (dialect, mut room) = (self.columns.dialect, take(&mut self.separators));
        let mut lines = batch.lines();
        if let Some(mut rows) = PlainRows::new(batch, dialect, &mut room) {
            for (start, line) in lines.by_ref() {
                if let Some(row) = rows.next(start..start + line.text.len(), self.columns.width)
                    && self.is_ordinary(line.text, &row)
                {
                    self.ordinary_row(line, &row, sink)?;
                    continue;
                }
                self.line_of(batch, start, line, sink)?;
                if self.columns.dialect != dialect {
                    break;
                }
            }
        }
        self.separators = room;
        lines.try_for_each(|(start, line)| self.line_of(batch, start, line, sink))
    }

    #[inline(always)]
    fn line_of(
        &mut self,
        batch: Batch<'_>,
        start: usize,
        line: Line<'_>,
        sink: &mut Sink<'_>,
    ) -> Flow {
        self.line_end = batch.end_before(start).or(self.line_end);
        self.line(line, sink)
    }

    /// Whether it can be nothing but a record: no comment, title, header or blank, and no part of a row.
    #[inline(always)]
    fn is_ordinary(&self, text: &str, row: &PlainRow<'_>) -> bool {
        let Columns {
            dialect, header, ..
        } = &self.columns;
        matches!(text.as_bytes(), &[first @ b'$'..=b'~', ..] if first != dialect.separator)
            && self.open.is_none()
            && !self.titles.iter().any(|title| title == text)
            && header.as_ref().is_none_or(|it| it.are_far_from(text, row))
    }

    #[inline(always)]
    fn ordinary_row(&mut self, line: Line<'_>, row: &PlainRow<'_>, sink: &mut Sink<'_>) -> Flow {
        self.has_plain_rows = true;
        self.fields.clear();
        for &column in &self.columns.of_fields {
            self.fields.slots.push(match row.cell(column) {
                Some(cell) => Slot::Text(trimmed(line.text, cell)),
                None => Slot::Omitted,
            });
        }
        sink(Event::Record(Record::new(line, &self.fields)))
    }

    pub fn line(&mut self, line: Line<'_>, sink: &mut Sink<'_>) -> Flow {
        if let Some(number) = self.open {
            return self.continue_row(number, line, sink);
        }
        let split = self.cells.split(line.text, self.columns.dialect);
        if matches!(line.text.as_bytes(), [b'#' | b' ', ..])
            && self.skips_comment(line, split, sink)?
        {
            return Ok(());
        }
        if split == Split::Complete {
            return self.row(line, sink);
        }
        if self.titles.iter().any(|title| title == line.text) {
            return Ok(());
        }
        if split == Split::TextAfterQuote {
            return sink(Event::Malformed(line, Fault::TextAfterQuote(line.number)));
        }
        self.open = Some(line.number);
        self.keeps_line_ends = self.line_end == Some(LineEnd::Lf);
        line.text.clone_into(&mut self.open_text);
        Ok(())
    }

    /// Takes a line that makes its row malformed.
    pub fn faulty_line(&mut self, line: Line<'_>, fault: Fault, sink: &mut Sink<'_>) -> Flow {
        if self.open.is_none() && self.cells.split(line.text, self.columns.dialect) != Split::Open {
            return sink(Event::Malformed(line, fault));
        }
        self.fault = Some(fault);
        self.line(line, sink)?;
        self.fault = self.open.and(self.fault.take());
        Ok(())
    }

    /// A line that starts with `#` is a comment, unless it is a row such as `#12,up`.
    #[cold]
    fn skips_comment(&mut self, line: Line<'_>, split: Split, sink: &mut Sink<'_>) -> Flow<bool> {
        if !is_comment(line.text) {
            return Ok(false);
        }
        let (cells, width) = (self.cells.len(), self.columns.width);
        let is_prose = is_prose_comment(line.text);
        if !is_prose && (cells > 1 || width == 1) {
            if self.has_plain_rows && !self.repeats_header(line) {
                sink(Event::Warning(line, Warning::RowLikeComment))?;
            }
            return Ok(false);
        }
        if (cells == width || split == Split::Open) && !self.repeats_header(line) {
            sink(Event::Warning(line, Warning::CommentLikeRow))?;
        }
        Ok(true)
    }

    fn repeats_header(&self, line: Line<'_>) -> bool {
        let row = Header::read(line.text, self.columns.dialect, &[]);
        row.is_some_and(|row| row.repeats(self.names()))
    }

    fn is_full_without_quotes(&self, line: &str) -> bool {
        let Columns { dialect, width, .. } = self.columns;
        dialect.doubts_quotes() && width > 1 && line.split('\t').count() == width
    }

    /// Takes a whole row, whose cells are known.
    #[inline(always)]
    fn row(&mut self, row: Line<'_>, sink: &mut Sink<'_>) -> Flow {
        if let Some(fault) = self.fault.take() {
            return sink(Event::Malformed(row, fault));
        }
        let used = self.cells.width(row.text);
        if used == 0 {
            return sink(Event::Blank(row));
        }
        if self.titles.iter().any(|title| title == row.text) {
            return Ok(());
        }
        let Columns {
            header,
            of_fields,
            width,
            ..
        } = &mut self.columns;
        let is_lone = self.cells.len() == 1 && *width > 1;
        if let Some(header) = header
            && (is_lone || header.are_in(row.text, &self.cells, of_fields))
            && self.takes_header(row, is_lone, sink)?
        {
            return Ok(());
        }
        if let Some(header) = &mut self.columns.header
            && header.breaks_numbers(row.text, &self.cells)
        {
            sink(Event::Warning(row, Warning::LikeHeader))?;
        }
        if self.cells.len() < self.columns.width {
            self.check_short_row(row, sink)?;
        } else if used > self.columns.width && !self.columns.is_open_ended {
            let fault = Fault::TooManyCells {
                found: self.cells.len(),
                columns: self.columns.width,
                separator: self.columns.dialect.separator.into(),
            };
            return sink(Event::Malformed(row, fault));
        }
        self.has_plain_rows |= !row.text.starts_with('#');
        self.fields.clear();
        for (field, &column) in self.columns.of_fields.iter().enumerate() {
            let is_trimmed = || self.options.trimmed_fields.contains(&field);
            let slot = self
                .cells
                .slot(row.text, column, is_trimmed, &mut self.fields.decoded);
            self.fields.slots.push(slot);
        }
        sink(Event::Record(Record::new(row, &self.fields)))
    }

    /// A row may lack its empty last cells. Some rows are short for another reason.
    fn check_short_row(&mut self, row: Line<'_>, sink: &mut Sink<'_>) -> Flow {
        if self.is_full_without_quotes(row.text) && !row.text.contains(LINE_ENDS) {
            self.cells.split(row.text, self.columns.dialect.unquoted());
            return sink(Event::Warning(row, Warning::QuoteAsText));
        }
        if self.cells.len() == 1 && !self.cells.raw(row.text).all(is_plain_value) {
            return sink(Event::Warning(row, Warning::RowLikeNote));
        }
        Ok(())
    }

    /// Whether the row is the header of a table that was joined to this one.
    #[cold]
    fn takes_header(&mut self, row: Line<'_>, is_lone: bool, sink: &mut Sink<'_>) -> Flow<bool> {
        let fields = &self.options.fields;
        let new = match is_lone {
            // Its table may have another separator.
            true if row.text.contains([',', ';', '\t', '|']) => {
                Header::best(row.text, &self.options)
            }
            true => None,
            false => Header::read(row.text, self.columns.dialect, fields),
        };
        let (Some(new), Some(old)) = (new, &self.columns.header) else {
            return Ok(false);
        };
        let old = &old.names;
        if new.repeats(old.all()) {
            self.columns.dialect = new.dialect;
            if new.filled == 1 {
                sink(Event::Warning(row, Warning::RepeatedName))?;
            }
            return Ok(true);
        }
        let named = new
            .names
            .all()
            .iter()
            .enumerate()
            .filter(|(_, name)| !name.is_empty());
        let known = named.map(|(at, name)| (at, old.candidates(name)));
        let known: Vec<_> = known.filter(|(_, columns)| !columns.is_empty()).collect();
        let has_fields = !fields.is_empty() && new.found == fields.len();
        let is_names = known.len() >= 2 && (2 * known.len() >= new.filled || !new.has_number());
        // Cells that merely equal their own columns' names are likelier to be data.
        let differs = new.width() != old.all().len()
            || known.iter().any(|(at, was)| was.binary_search(at).is_err());
        let is_like_header = is_names || has_fields && !new.has_number();
        if has_fields
            && is_names
            && differs
            && let Ok(columns) = Columns::of_header(new, fields)
        {
            self.columns = columns;
            sink(Event::Warning(row, Warning::NewHeader))?;
            sink(Event::Header(row))?;
            return Ok(true);
        }
        if is_like_header {
            sink(Event::Warning(row, Warning::LikeHeader))?;
        }
        Ok(false)
    }
}

/// Whether a cell is like an id, a number or a date, and unlike a note or a rule.
fn is_plain_value(cell: &str) -> bool {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.:/@+".contains(c);
    cell.contains(char::is_alphanumeric) && cell.chars().all(is_plain)
}
