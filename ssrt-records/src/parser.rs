//! From lines to the records of a format.

use crate::event::{Batch, Event, Flow, Line, LineEnd, LineSink, Sink};
use crate::json::Objects;
use crate::options::{Format, Options};
use crate::problem::{Fault, Warning};
use crate::table::{Found, Search, Table};

pub struct Parser {
    state: State,
    /// The header that the inputs before this one ended with.
    last_header: Option<Vec<String>>,
    passes_batches: bool,
    /// What stands before the present line, for a table that has yet to be found.
    line_end: Option<LineEnd>,
}

enum State {
    Lines,
    /// The first lines have yet to tell the columns, or that this is JSON.
    Searching(Box<Search>),
    Table(Box<Table>),
    Json(Box<Objects>),
}

impl Parser {
    pub fn new(options: &Options) -> Self {
        let state = match options.format {
            Format::Lines | Format::LiteralLines => State::Lines,
            Format::Json => State::Json(Box::new(Objects::new(options))),
            Format::Table | Format::Rows(_) | Format::TableOrJson => {
                State::Searching(Box::new(Search::new(options)))
            }
        };
        Self {
            state,
            last_header: None,
            line_end: None,
            passes_batches: options.batches && options.format == Format::Lines,
        }
    }

    /// Gets ready for another input.
    pub fn restart(&mut self, options: &Options) {
        if let State::Table(table) = &self.state {
            self.last_header = Some(table.names().to_vec());
        }
        self.state = Self::new(options).state;
        self.line_end = None;
    }

    #[inline(always)]
    fn follows(&mut self, end: Option<LineEnd>) {
        match &mut self.state {
            State::Table(table) => table.line_end = end,
            _ => self.line_end = end,
        }
    }

    fn faulty_line(&mut self, line: Line<'_>, fault: Fault, sink: &mut Sink<'_>) -> Flow {
        if matches!(&self.state, State::Searching(search) if search.has_header()) {
            self.finish_search(sink)?;
        }
        match &mut self.state {
            // The line may be part of a longer row.
            State::Table(table) => table.faulty_line(line, fault, sink),
            _ => sink(Event::Malformed(line, fault)),
        }
    }

    #[inline(always)]
    fn line(&mut self, line: Line<'_>, sink: &mut Sink<'_>) -> Flow {
        match &mut self.state {
            State::Lines | State::Json(_) if line.is_blank() => sink(Event::Blank(line)),
            State::Lines => sink(Event::Record(line.into())),
            State::Json(objects) => objects.line(line, sink),
            State::Table(table) => table.line(line, sink),
            State::Searching(search) => match search.line(line)? {
                true => self.finish_search(sink),
                false => Ok(()),
            },
        }
    }

    fn batch(&mut self, mut batch: Batch<'_>, sink: &mut Sink<'_>) -> Flow {
        let mut lines = batch.lines();
        while let State::Searching(_) = self.state
            && let Some((start, line)) = lines.next()
        {
            self.follows(batch.end_before(start).or(self.line_end));
            self.line(line, sink)?;
            batch.passed += 1;
        }
        match &mut self.state {
            State::Lines if self.passes_batches => sink(Event::Batch(batch)),
            State::Table(table) => table.batch(batch, sink),
            _ => batch
                .lines()
                .try_for_each(|(_, line)| self.line(line, sink)),
        }
    }

    pub fn finish(&mut self, sink: &mut Sink<'_>) -> Flow {
        self.finish_search(sink)?;
        match &mut self.state {
            State::Table(table) => table.finish(sink),
            _ => Ok(()),
        }
    }

    #[cold]
    fn finish_search(&mut self, sink: &mut Sink<'_>) -> Flow {
        let State::Searching(search) = &mut self.state else {
            return Ok(());
        };
        let (found, unread) = search.conclude(self.last_header.as_deref(), sink)?;
        self.state = match found {
            Found::Nothing => return Ok(()),
            Found::Json => State::Json(Box::new(Objects::new(search.options()))),
            Found::Table(table) => State::Table(table),
        };
        self.follows(self.line_end);
        let mut unread = unread.iter();
        unread.try_for_each(|(number, text)| self.line(Line::new(*number, text), sink))
    }
}

/// A parser, and where its events go.
pub struct Parsing<'a, 's>(pub &'a mut Parser, pub &'a mut Sink<'s>);

impl LineSink for Parsing<'_, '_> {
    #[inline(always)]
    fn follows(&mut self, end: LineEnd) {
        self.0.follows(Some(end));
    }

    #[inline(always)]
    fn line(&mut self, line: Line<'_>) -> Flow {
        self.0.line(line, self.1)
    }

    fn batch(&mut self, batch: Batch<'_>) -> Flow {
        self.0.batch(batch, self.1)
    }

    fn faulty_line(&mut self, line: Line<'_>, fault: Fault) -> Flow {
        self.0.faulty_line(line, fault, self.1)
    }

    fn warning(&mut self, line: Line<'_>, warning: Warning) -> Flow {
        self.1(Event::Warning(line, warning))
    }
}
