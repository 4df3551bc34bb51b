//! CSV and TSV. The header is the first row that has the fields asked for, and tells the separator.

use std::borrow::Cow;

use super::cells::{Cells, Split};
use super::{Fields, json};
use crate::error::Result;
use crate::input::Lines;
use crate::message::{Message, Place, count};
use crate::names::Names;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
const MOST_LINES_ABOVE_HEADER: usize = 50;

pub struct Table {
    separator: char,
    columns: Fields<usize>,
    /// The header's cells up to its last name, and in all.
    named: usize,
    width: usize,
    cells: Cells,
    row: String,
    line: u64,
}

/// One way to read a row as the header.
struct Candidate {
    /// How many of the fields asked for it has, then how many names.
    score: (usize, usize),
    separator: char,
    cells: Cells,
    place: Place,
}

impl Candidate {
    /// The best reading of `row`, if any separator makes it a whole one.
    fn best(row: &str, place: &Place, fields: Fields<&str>) -> Option<Self> {
        let read = |separator| {
            let (cells, Split::Complete) = Cells::of(row, separator)? else {
                return None;
            };
            let found = fields.iter().filter(|field| {
                let field = Names::new([**field]);
                cells.iter().any(|cell| !field.candidates(cell).is_empty())
            });
            let names = cells.iter().filter(|cell| !cell.is_empty());
            Some(Self {
                score: (found.count(), names.count()),
                separator,
                cells,
                place: place.clone(),
            })
        };
        // Of equals the last wins, which this order makes the comma.
        let readings = SEPARATORS.into_iter().rev().filter_map(read);
        readings.max_by_key(|reading| (reading.score, reading.cells.iter().len()))
    }

    fn into_table(self, fields: Fields<&str>) -> Result<Table> {
        let names = Names::new(self.cells.iter());
        let columns = fields.try_map(|field| names.find(field, "column"));
        let width = self.cells.iter().len();
        Ok(Table {
            separator: self.separator,
            columns: columns.map_err(|message| message.at(self.place))?,
            named: self.cells.width(),
            width,
            cells: self.cells,
            row: String::new(),
            line: 0,
        })
    }
}

impl Table {
    /// Reads from the current line up to the header.
    pub fn find_header(lines: &mut Lines<'_>, fields: Fields<&str>) -> Result<Self> {
        let first = lines.place();
        let mut likeliest: Option<Candidate> = None;
        // A column's name may have a line break in it.
        let mut unfinished: Option<(String, Place)> = None;
        for _ in 0..=MOST_LINES_ABOVE_HEADER {
            if json::starts_object(lines)? {
                let message = Message::new("this line is not a JSON object, as later ones are");
                return Err(message.at(first).into());
            }
            let alone = (lines.text().to_owned(), lines.place());
            let joined = unfinished.take();
            let joined = joined.map(|(row, place)| (row + "\n" + lines.text(), place));
            for (row, place) in joined.into_iter().chain([alone]) {
                if let Some(candidate) = Candidate::best(&row, &place, fields) {
                    if candidate.score.0 == fields.iter().count() {
                        warn_if_doubtful(&candidate, likeliest.as_ref());
                        return candidate.into_table(fields);
                    }
                    if likeliest.as_ref().is_none_or(|l| candidate.score > l.score) {
                        likeliest = Some(candidate);
                    }
                }
                let open =
                    |&separator| matches!(Cells::of(&row, separator), Some((_, Split::Open)));
                if row.len() <= lines.max_record_bytes && SEPARATORS.iter().any(open) {
                    unfinished.get_or_insert((row, place));
                }
            }
            if !lines.advance_past_blanks()? {
                break;
            }
        }
        match likeliest {
            // This fails, and says which name is missing.
            Some(candidate) => candidate.into_table(fields),
            None => Err(unclosed().at(first).into()),
        }
    }

    /// Reads the row that starts on the current line, and says whether it holds anything.
    pub fn read_row(&mut self, lines: &mut Lines<'_>) -> Result<bool> {
        self.line = lines.number();
        lines.text().clone_into(&mut self.row);
        let mut split = self.cells.start_row(lines.text(), self.separator);
        while split == Split::Open {
            if !lines.advance()? {
                return Err(unclosed().at(self.place(lines)).into());
            }
            self.row.extend(["\n", lines.text()]);
            if self.row.len() > lines.max_record_bytes {
                let message = lines
                    .too_long()
                    .help("else, close the quote that opens here");
                return Err(message.at(self.place(lines)).into());
            }
            split = self.cells.continue_row(lines.text(), self.separator);
        }
        if split == Split::TextAfterQuote {
            let line = lines.number();
            let text =
                format!("a quoted field has more text after its closing quote, on line {line}");
            return Err(Message::new(text)
                .at(self.place(lines))
                .help(QUOTING)
                .into());
        }
        Ok(self.cells.width() > 0)
    }

    /// A row of another width than the header may have its cells in the wrong columns.
    pub fn fields(&self) -> Result<Fields<Cow<'_, str>>, Message> {
        let found = self.cells.iter().len();
        if found < self.named || self.cells.width() > self.width {
            let (fields, width, separator) =
                (count(found as u64, "field"), self.width, self.separator);
            let text = format!("this row has {fields}, but the header has {width}");
            let note = format!("fields are separated by {separator:?}; quote any that holds one");
            return Err(Message::new(text).note(note));
        }
        let cell = |&column: &usize| Ok(Cow::Borrowed(self.cells.get(column)));
        self.columns.try_map(cell)
    }

    pub fn row(&self) -> &str {
        &self.row
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn place(&self, lines: &Lines<'_>) -> Place {
        let first_line = self.row.lines().next().unwrap_or_default();
        Place::line(lines.name(), self.line, first_line)
    }
}

const QUOTING: &str = "a quoted field ends with `\"`, and writes each `\"` inside it as `\"\"`";

fn unclosed() -> Message {
    Message::new("a quote opens in this row and is never closed").help(QUOTING)
}

/// A title is narrower than its table. Under a row as wide, a lone name may be a cell of data.
fn warn_if_doubtful(header: &Candidate, above: Option<&Candidate>) {
    if header.score.0 == 1 && above.is_some_and(|above| above.score.1 >= header.score.1) {
        Message::new("this line is taken as the header, and those above it are skipped")
            .at(header.place.clone())
            .warning();
    }
}
