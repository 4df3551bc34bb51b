//! From the lines of a file to symbols: the text form, log lines, tables and JSON Lines.

mod cells;
mod json;
mod rules;
mod table;

use std::borrow::Cow;
use std::rc::Rc;

use ssrt_dsl::model::{Alphabet, LetterId};

use crate::error::Result;
use crate::input::{Input, LineOptions, Lines, LoneCr};
use crate::message::{Message, Place};
use crate::names::Names;
use crate::text_form;
use rules::Rules;
use table::Table;

#[derive(clap::Args)]
#[command(
    next_help_heading = "Records (a symbol's value is the whole record, compared by its key)"
)]
pub struct RecordOptions {
    /// Give LETTER to the records that hold REGEX; repeat it, and the first that matches wins
    #[arg(long = "match", value_name = "LETTER=REGEX", value_parser = rules::parse_match)]
    matches: Vec<rules::Match>,

    /// The key is the first group of REGEX, or its whole match if it has no group
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    key: Option<regex::Regex>,

    /// Read CSV, TSV or JSON Lines; this field holds the letter, or the text that --match searches
    #[arg(long, value_name = "NAME")]
    letter_field: Option<String>,

    /// Read CSV, TSV or JSON Lines; this field holds the key, or the text that --key searches
    #[arg(long, value_name = "NAME")]
    key_field: Option<String>,

    /// Leave out the records that get no letter or no key, instead of stopping
    #[arg(long)]
    skip_unmatched: bool,

    #[command(flatten)]
    lines: LineOptions,
}

impl RecordOptions {
    /// One of the options given, if any is; none applies to bytes.
    pub fn any_given(&self) -> Option<&'static str> {
        let options = [
            (!self.matches.is_empty(), "--match"),
            (self.key.is_some(), "--key"),
            (self.letter_field.is_some(), "--letter-field"),
            (self.key_field.is_some(), "--key-field"),
            (self.skip_unmatched, "--skip-unmatched"),
            (self.lines.encoding.is_some(), "--encoding"),
        ];
        options.iter().find(|(given, _)| *given).map(|o| o.1)
    }

    pub fn has_key(&self) -> bool {
        self.key.is_some() || self.key_field.is_some()
    }

    pub fn is_text_form(&self) -> bool {
        self.matches.is_empty() && self.key.is_none() && !self.has_fields()
    }

    fn has_fields(&self) -> bool {
        self.letter_field.is_some() || self.key_field.is_some()
    }
}

/// A symbol's value: a whole record, which equals those with the same key.
#[derive(Debug, Clone)]
pub struct Record {
    /// The text, and then the key if that is another: one allocation, however often it is written.
    joined: Rc<str>,
    text_end: usize,
    key_start: usize,
}

impl Record {
    pub fn new(text: &str, key: &str) -> Self {
        let (joined, key_start) = match text == key {
            true => (text.into(), 0),
            false => ([text, key].concat().into(), text.len()),
        };
        Self {
            joined,
            text_end: text.len(),
            key_start,
        }
    }

    pub fn text(&self) -> &str {
        &self.joined[..self.text_end]
    }

    pub fn key(&self) -> &str {
        &self.joined[self.key_start..]
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Record {}

/// Something for the letter's field and for the key's, where the user named one.
#[derive(Clone, Copy, Default)]
struct Fields<T> {
    letter: Option<T>,
    key: Option<T>,
}

impl<T> Fields<T> {
    fn iter(&self) -> impl Iterator<Item = &T> {
        self.letter.iter().chain(&self.key)
    }

    fn try_map<'a, U, E>(
        &'a self,
        mut convert: impl FnMut(&'a T) -> Result<U, E>,
    ) -> Result<Fields<U>, E> {
        Ok(Fields {
            letter: self.letter.as_ref().map(&mut convert).transpose()?,
            key: self.key.as_ref().map(&mut convert).transpose()?,
        })
    }
}

/// Why a record is no symbol.
enum Fault {
    /// It has no letter or no key, which `--skip-unmatched` forgives.
    Unmatched(Message),
    Malformed(Message),
}

impl Fault {
    /// A name that is unknown leaves the record unmatched; one that is ambiguous is worse.
    fn find(names: &Names, wanted: &str, noun: &str) -> Result<usize, Self> {
        let found = names.find(wanted, noun);
        found.map_err(|message| match names.candidates(wanted) {
            [] => Self::Unmatched(message),
            _ => Self::Malformed(message),
        })
    }

    fn help(self, text: &str) -> Self {
        match self {
            Self::Unmatched(message) => Self::Unmatched(message.help(text)),
            malformed => malformed,
        }
    }
}

impl From<Message> for Fault {
    fn from(message: Message) -> Self {
        Self::Malformed(message)
    }
}

enum Format {
    TextForm,
    Log,
    /// Fields are named, and the first lines will tell of what.
    Undetected,
    Table(Box<Table>),
    Json,
}

pub struct Reader<'a> {
    lines: Lines<'a>,
    format: Format,
    fields: Fields<&'a str>,
    rules: Rules<'a>,
    skip_unmatched: bool,
    /// Told if all are skipped, as a mistyped option is then the likely cause.
    first_skipped: Option<Message>,
    /// How many symbols have been read.
    pub position: u64,
}

impl<'a> Reader<'a> {
    pub fn new(input: Input<'a>, options: &'a RecordOptions, alphabet: &Alphabet) -> Result<Self> {
        // Before any read, so that a faulty call is told without waiting for input.
        let rules = Rules::new(options, alphabet)?;
        let (format, lone_cr) = if options.is_text_form() {
            (Format::TextForm, LoneCr::EndsLine)
        } else if options.has_fields() {
            (Format::Undetected, LoneCr::EndsLine)
        } else {
            (Format::Log, LoneCr::IsText)
        };
        Ok(Self {
            lines: Lines::new(input, &options.lines, lone_cr)?,
            format,
            fields: Fields {
                letter: options.letter_field.as_deref(),
                key: options.key_field.as_deref(),
            },
            rules,
            skip_unmatched: options.skip_unmatched,
            first_skipped: None,
            position: 0,
        })
    }

    pub fn next(&mut self) -> Result<Option<(LetterId, Record)>> {
        while self.lines.advance_past_blanks()? {
            if matches!(self.format, Format::Undetected) {
                if !json::starts_object(&self.lines)? {
                    let table = Table::find_header(&mut self.lines, self.fields)?;
                    self.format = Format::Table(Box::new(table));
                    continue;
                }
                self.format = Format::Json;
            }
            if let Format::Table(table) = &mut self.format
                && !table.read_row(&mut self.lines)?
            {
                continue;
            }
            let message = match self.symbol() {
                Ok(symbol) => {
                    self.position += 1;
                    return Ok(Some(symbol));
                }
                Err(Fault::Unmatched(message)) if self.skip_unmatched => {
                    if self.first_skipped.is_none() {
                        self.first_skipped = Some(message.at(self.place()));
                    }
                    continue;
                }
                Err(Fault::Unmatched(message)) => {
                    message.help("`--skip-unmatched` leaves such records out")
                }
                Err(Fault::Malformed(message)) => message,
            };
            return Err(message.at(self.place()).into());
        }
        if let Some(message) = self.first_skipped.take().filter(|_| self.position == 0) {
            message.note("every record was skipped").warning();
        }
        Ok(None)
    }

    fn symbol(&self) -> Result<(LetterId, Record), Fault> {
        let line = self.lines.text();
        match &self.format {
            Format::TextForm => self.rules.text_form(line),
            Format::Log | Format::Undetected => self.rules.apply(line, &Fields::default()),
            Format::Table(table) => self.rules.apply(table.row(), &table.fields()?),
            Format::Json => self.rules.apply(line, &json::fields(line, self.fields)?),
        }
    }

    pub fn name(&self) -> &str {
        self.lines.name()
    }

    /// The line on which the current record starts.
    pub fn line(&self) -> u64 {
        match &self.format {
            Format::Table(table) => table.line(),
            _ => self.lines.number(),
        }
    }

    pub fn place(&self) -> Place {
        match &self.format {
            Format::Table(table) => table.place(&self.lines),
            _ => self.lines.place(),
        }
    }
}

/// A record as the second column of an output line.
///
/// It is left as the file had it wherever the line can hold that, so that cutting off the first
/// column gives back the user's own lines. Only a value of the text form was written with its
/// outer spaces quoted, and must be again.
pub fn show_value(record: &Record, last_column: bool, text_form: bool) -> Cow<'_, str> {
    let text = record.text();
    let wanted =
        !last_column && text.contains('\t') || text_form && text_form::has_outer_spaces(text);
    text_form::quote_if(wanted, text)
}
