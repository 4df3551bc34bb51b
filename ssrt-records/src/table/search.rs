//! Reading the first lines, until they tell a table's columns or show that this is JSON.
//!
//! The header is the first row that has all the fields. A title can have them too, as
//! `Account,12345` has `account`, so that row is held while what follows could be more titles,
//! and gives way to a better one. The first row that is plainly data ends the search, so that
//! a live input is not kept waiting.

use std::mem::take;

use super::cells::{Cells, Split};
use super::columns::Columns;
use super::header::{Header, dialects, is_comment, is_prose_comment};
use super::rows::Table;
use crate::event::{Event, Flow, Line, Sink};
use crate::json;
use crate::options::{Format, MAX_RECORD_BYTES, Options};
use crate::problem::{Cause, Fault, Warning};

/// How many lines may stand above a header, beside comments and blank lines.
const MOST_TITLES: usize = 50;

/// How many lines of any kind may stand above a header or the first JSON object.
const MOST_LINES: usize = 10_000;

/// How long a header may grow while a quote in it is open. It is split anew with each line.
const MOST_OPEN_BYTES: usize = 256 << 10;

/// Numbered lines that were kept.
pub type Held = Vec<(u64, String)>;

pub enum Found {
    /// There were only blank lines and comments.
    Nothing,
    Json,
    Table(Box<Table>),
}

#[derive(Clone)]
struct Candidate {
    header: Header,
    number: u64,
    text: String,
    /// How many of the held lines stand above it, and how many up to its end.
    above: usize,
    through: usize,
}

pub struct Search {
    options: Options,
    held: Held,
    held_bytes: usize,
    titles: usize,
    is_json: bool,
    /// The best row that has all the fields.
    chosen: Option<Candidate>,
    /// The last line, if it is as good as `chosen`. It is the header if numbers follow it.
    rival: Option<Candidate>,
    /// The best of the others, for a message, and the most names that one above `chosen` has.
    likeliest: Option<Candidate>,
    widest_title: usize,
    /// The held line at which a quote opened, as a column's name may have a line break in it.
    open: Option<usize>,
}

impl Search {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            held: Held::new(),
            held_bytes: 0,
            titles: 0,
            is_json: false,
            chosen: None,
            rival: None,
            likeliest: None,
            widest_title: 0,
            open: None,
        }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn has_header(&self) -> bool {
        self.chosen.is_some()
    }

    /// Takes a line, and says whether the search is over.
    pub fn line(&mut self, line: Line<'_>) -> Flow<bool> {
        let has_header = !matches!(self.options.format, Format::Rows(_));
        if self.held.is_empty() && (line.is_blank() || !has_header && is_prose_comment(line.text)) {
            return Ok(false);
        }
        self.held.push((line.number, line.text.to_owned()));
        self.held_bytes += line.text.len();
        if !has_header {
            return Ok(true);
        }
        if self.options.format == Format::TableOrJson && self.chosen.is_none() {
            if json::starts_array(line.text) {
                return Err(line.error(Cause::Start(Fault::JsonArray)));
            }
            if json::starts_object(line.text) {
                self.is_json = true;
                return Ok(true);
            }
        }
        let is_full = self.held.len() > MOST_LINES || self.held_bytes > MAX_RECORD_BYTES;
        if line.is_blank() {
            return Ok(is_full);
        }
        self.titles += usize::from(!is_comment(line.text));
        if self.titles > MOST_TITLES + 1 {
            return Ok(is_full || !self.may_be_banner(line.text));
        }
        if let Some(rival) = self.rival.take() {
            let row = Header::read(line.text, rival.header.dialect, &[]);
            if row.is_some_and(|row| row.has_number()) {
                self.choose(rival);
            }
            return Ok(true);
        }
        let was_chosen = self.consider_last_line() || self.rival.is_some();
        let is_data = |chosen: &Candidate| !chosen.may_be_title_above(line.text);
        Ok(is_full || !was_chosen && self.chosen.as_ref().is_some_and(is_data))
    }

    /// Whether JSON may still follow, as this is no row of the table that came closest.
    fn may_be_banner(&self, line: &str) -> bool {
        let is_row = |likeliest: &Candidate| {
            let row = Header::read(line, likeliest.header.dialect, &[]);
            row.is_some_and(|row| row.width() > 1 && row.width() == likeliest.header.width())
        };
        self.options.format == Format::TableOrJson
            && self.chosen.is_none()
            && !self.likeliest.as_ref().is_some_and(is_row)
    }

    /// Tries the rows that end with the last line, and says whether one of them was chosen.
    fn consider_last_line(&mut self) -> bool {
        let through = self.held.len();
        for above in self.open.take().into_iter().chain([through - 1]) {
            let lines = self.held[above..].iter().map(|(_, text)| text.as_str());
            let text = lines.collect::<Vec<_>>().join("\n");
            let is_open = |dialect| Cells::default().split(&text, dialect) == Split::Open;
            let may_go_on = through - above <= MOST_TITLES && text.len() <= MOST_OPEN_BYTES;
            if may_go_on && dialects(&self.options).any(is_open) {
                self.open.get_or_insert(above);
            }
            let Some(header) = Header::best(&text, &self.options) else {
                continue;
            };
            let number = self.held[above].0;
            if self.consider(Candidate {
                header,
                number,
                text,
                above,
                through,
            }) {
                self.open = None;
                return true;
            }
        }
        false
    }

    fn consider(&mut self, row: Candidate) -> bool {
        if row.header.found < self.options.fields.len() {
            if self.chosen.is_none() {
                self.pass_over(&row);
            }
            let merit =
                |row: &Candidate| (row.header.found, !is_comment(&row.text), row.header.filled);
            if self
                .likeliest
                .as_ref()
                .is_none_or(|best| merit(&row) > merit(best))
            {
                self.likeliest = Some(row);
            }
            return false;
        }
        if let Some(chosen) = &self.chosen
            && !self.is_better(&row, chosen)
        {
            let (new, old) = (&row.header, &chosen.header);
            let is_names = new.found > 0 && !new.has_number() && !is_comment(&row.text);
            if is_names && new.filled > 1 && !new.repeats(old.names.all()) {
                self.rival = Some(row);
            }
            return false;
        }
        self.choose(row);
        true
    }

    fn choose(&mut self, row: Candidate) {
        if let Some(title) = self.chosen.replace(row) {
            self.pass_over(&title);
        }
    }

    fn pass_over(&mut self, title: &Candidate) {
        if !is_comment(&title.text) {
            self.widest_title = self.widest_title.max(title.header.filled);
        }
    }

    /// Whether `later` is the header, and `earlier` a title. Else `later` is data.
    fn is_better(&self, later: &Candidate, earlier: &Candidate) -> bool {
        let (new, old) = (&later.header, &earlier.header);
        let has_fields = !self.options.fields.is_empty();
        match (is_comment(&earlier.text), is_comment(&later.text)) {
            (false, true) => false,
            (true, true) => new.filled >= old.filled,
            (true, false) => new.width() != old.width() || has_fields && !new.has_number(),
            (false, false) if new.has_number() => has_fields && new.filled > old.width(),
            (false, false) if new.filled == old.filled => {
                let between = &self.held[earlier.through..later.above];
                let is_apart = between.iter().any(|(_, text)| text.trim().is_empty());
                let moves =
                    |field: &String| new.names.candidates(field) != old.names.candidates(field);
                has_fields && old.has_number() || is_apart && self.options.fields.iter().any(moves)
            }
            (false, false) => new.filled > old.filled,
        }
    }

    /// Reports the header, and gives the lines that are still to be read.
    pub fn conclude(
        &mut self,
        last: Option<&[String]>,
        sink: &mut Sink<'_>,
    ) -> Flow<(Found, Held)> {
        let mut held = take(&mut self.held);
        let Some((number, text)) = held.first() else {
            return Ok((Found::Nothing, held));
        };
        let first = Line::new(*number, text);
        if self.is_json {
            return Ok((Found::Json, held));
        }
        if let Format::Rows(names) = &self.options.format {
            let (columns, warning) = Columns::of_first_row(first.text, names, &self.options)
                .map_err(|cause| first.error(cause))?;
            if let Some(warning) = warning {
                sink(Event::Warning(first, warning))?;
            }
            let table = Table::new(columns, Vec::new(), &self.options);
            return Ok((Found::Table(Box::new(table)), held));
        }
        let mut logfmt = held.iter().filter(|(_, text)| self.is_logfmt(text));
        if self.chosen.is_none()
            && 2 * logfmt.clone().count() >= self.titles
            && let Some((number, text)) = logfmt.next()
        {
            return Err(Line::new(*number, text).error(Cause::Start(Fault::Logfmt)));
        }
        // The likeliest row fails below, and says which name it lacks.
        let Some(row) = self.chosen.take().or(self.likeliest.take()) else {
            return Err(first.error(Cause::Start(Fault::UnclosedQuote)));
        };
        let line = Line::new(row.number, &row.text);
        let (doubt, is_repeated) = (
            self.doubt(&row.header),
            last.map(|last| row.header.repeats(last)),
        );
        let columns = Columns::of_header(row.header, &self.options.fields)
            .map_err(|cause| line.error(cause))?;
        let is_doubtful = doubt.is_some();
        if let Some(warning) = doubt.or((is_repeated == Some(false)).then_some(Warning::NewHeader))
        {
            sink(Event::Warning(line, warning))?;
        }
        if is_repeated != Some(true) {
            sink(Event::Header(line))?;
        }
        let unread = held.split_off(row.through);
        // Above a doubtful header they may be data, which must not be skipped where it comes again.
        held.truncate(if is_doubtful { 0 } else { row.above });
        let titles = held.into_iter().map(|(_, text)| text);
        let titles = titles.filter(|text| !is_comment(text) && !text.trim().is_empty());
        let table = Table::new(columns, titles.collect(), &self.options);
        Ok((Found::Table(Box::new(table)), unread))
    }

    fn is_logfmt(&self, line: &str) -> bool {
        let is_assigned = |field: &String| line.starts_with(&format!("{field}="));
        json::is_logfmt(line) || self.options.fields.iter().any(is_assigned)
    }

    fn doubt(&self, header: &Header) -> Option<Warning> {
        let is_column = |field: &String| {
            field
                .parse()
                .is_ok_and(|n| (1..=header.width()).contains(&n))
        };
        if self.options.fields.iter().any(is_column) {
            return Some(Warning::NumberAsName);
        }
        // A title is narrower than its table. Under a row as wide, a lone name may be a cell of data.
        (header.found == 1 && self.widest_title >= header.filled).then_some(Warning::DoubtfulHeader)
    }
}

impl Candidate {
    /// Whether this row and `line`, which is below it, may both be titles.
    fn may_be_title_above(&self, line: &str) -> bool {
        if is_comment(line) {
            return true;
        }
        let header = &self.header;
        let Some(row) = Header::read(line, header.dialect, &[]) else {
            return false;
        };
        let starts = |row: &Header, test: fn(char) -> bool| row.names.all()[0].starts_with(test);
        // Such as `Period,March`.
        let is_labelled = |row: &Header| {
            row.filled <= 2 && starts(row, |first| first.is_alphabetic() && !first.is_lowercase())
        };
        let is_padded = header.filled + 1 < header.width()
            || header.filled <= 2 && header.filled < header.width();
        row.filled == 0
            || row.width() == 1 && header.width() > 1
            || is_labelled(header) && is_labelled(&row)
            || starts(&row, char::is_alphabetic)
                && (header.has_number() || is_padded && row.filled <= 2)
    }
}
