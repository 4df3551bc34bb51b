//! A row whose first line leaves a quote open: a cell with line breaks, or else a stray quote.

use std::mem::take;

use super::{LINE_ENDS, Table};
use crate::event::{Event, Flow, Line, LineEnd, Sink};
use crate::problem::{Fault, Warning};
use crate::table::cells::Split;

impl Table {
    pub fn finish(&mut self, sink: &mut Sink<'_>) -> Flow {
        while let Some(number) = self.open {
            match self.may_be_unquoted() {
                true => self.read_quote_as_text(number, sink)?,
                false => self.give_up_row(number, &Fault::UnclosedQuote, sink)?,
            }
        }
        Ok(())
    }

    /// Adds a line to the row that started on line `number`.
    pub(super) fn continue_row(
        &mut self,
        number: u64,
        line: Line<'_>,
        sink: &mut Sink<'_>,
    ) -> Flow {
        let is_second = line.number <= number + 1;
        if is_second && self.is_full_without_quotes(line.text) && self.may_be_unquoted() {
            self.read_quote_as_text(number, sink)?;
            return self.line(line, sink);
        }
        let end = self.line_end.filter(|_| self.keeps_line_ends);
        self.open_text
            .extend([end.unwrap_or(LineEnd::Lf).text(), line.text]);
        let most = self.options.max_record_bytes;
        if self.open_text.len() > most {
            return self.give_up_row(number, &Fault::QuoteTooLong(most), sink);
        }
        match self.cells.resume(&self.open_text, self.columns.dialect) {
            Split::Open => Ok(()),
            Split::TextAfterQuote => {
                self.give_up_row(number, &Fault::TextAfterQuote(line.number), sink)
            }
            Split::Complete => {
                let text = take(&mut self.open_text);
                let row = Line::new(number, &text);
                self.open = None;
                if self.may_hold_rows(&text) {
                    sink(Event::Warning(row, Warning::QuoteOverRows))?;
                }
                self.row(row, sink)?;
                self.open_text = text;
                Ok(())
            }
        }
    }

    /// Whether the quotes that join the lines of this row may be two stray ones.
    fn may_hold_rows(&self, row: &str) -> bool {
        let (dialect, width) = (self.columns.dialect, self.columns.width);
        if dialect.doubts_quotes() {
            let mut cells = self.cells.raw(row);
            return cells.any(|cell| cell.contains(LINE_ENDS) && cell.contains('\t'));
        }
        // Commas are common in prose, so it takes several, and as many as a row has on nearly
        // every line. One blank or short line must not hide a thousand rows.
        let is_full = |line: &str| line.split(char::from(dialect.separator)).count() == width;
        let full = lines(row).filter(|line| is_full(line)).count();
        let all = lines(row).filter(|line| !line.is_empty()).count();
        full * 4 >= all * 3 && full * (width - 1) > 2
    }

    /// Whether the open row is one line, which is a full row of TSV if its quotes are text.
    fn may_be_unquoted(&self) -> bool {
        !self.open_text.contains(LINE_ENDS) && self.is_full_without_quotes(&self.open_text)
    }

    fn read_quote_as_text(&mut self, number: u64, sink: &mut Sink<'_>) -> Flow {
        self.open = None;
        let text = take(&mut self.open_text);
        let row = Line::new(number, &text);
        sink(Event::Warning(row, Warning::QuoteAsText))?;
        self.cells.split(&text, self.columns.dialect.unquoted());
        self.row(row, sink)
    }

    /// The likely cause is a stray quote, so the lines after the first are read again as rows.
    ///
    /// If one of them but the last opens a quote, the rest have just been read inside a quote, and
    /// would lead to the same fault. So that line is given up at once. No line is read a third
    /// time, and time is linear.
    #[cold]
    fn give_up_row(&mut self, number: u64, fault: &Fault, sink: &mut Sink<'_>) -> Flow {
        self.open = None;
        let (text, undecoded) = (take(&mut self.open_text), self.fault.take());
        let mut lines = (number..)
            .zip(lines(&text))
            .map(|(n, text)| Line::new(n, text));
        if let Some(first) = lines.next() {
            sink(Event::Malformed(first, fault.clone()))?;
        }
        for line in lines {
            match self.open {
                None => {}
                Some(open) if self.may_be_unquoted() => self.read_quote_as_text(open, sink)?,
                Some(open) => self.give_up_row(open, fault, sink)?,
            }
            match &undecoded {
                Some(fault) if line.text.contains(char::REPLACEMENT_CHARACTER) => {
                    self.faulty_line(line, fault.clone(), sink)?;
                }
                _ => self.line(line, sink)?,
            }
        }
        Ok(())
    }
}

fn lines(row: &str) -> impl Iterator<Item = &str> {
    let lines = row.split('\n');
    lines.flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}
