//! Giving a record its letter and its key.

use std::borrow::Cow;

use regex::{CaptureLocations, Regex};
use ssrt_dsl::model::{Alphabet, Id, LetterId};
use ssrt_records::{Field, member_names};

use super::options::{Match, RecordOptions};
use super::reach;
use super::value::Record;
use crate::message::{Message, quoted};
use crate::names::{self, Names};
use crate::text_form;

const OTHER_FORMS: &str = "each line must be a letter, a tab or spaces, and a value; \
    read log lines with `--match`, and CSV, TSV or JSON Lines with `--letter-field`";
const MAP_VALUES: &str = "`--match LETTER=REGEX` maps the field's values to letters";

/// Why a record is no symbol.
pub enum Refusal<'t> {
    Unmatched(Unmatched<'t>),
    Malformed(Message),
}

/// What a record lacks. It is no message yet, as `--skip-unmatched` may pass over millions.
pub enum Unmatched<'t> {
    Member(&'t str),
    Letter(&'t str),
    Match,
    Key(&'t Regex),
}

impl From<Message> for Refusal<'_> {
    fn from(message: Message) -> Self {
        Self::Malformed(message)
    }
}

pub struct Rules<'a> {
    options: &'a RecordOptions,
    letters: Names,
    matches: Vec<(LetterId, &'a Regex)>,
    key: Option<(&'a Regex, CaptureLocations)>,
    /// Whether a group of `--key` has matched text that is not in the key.
    pub has_dropped_group: bool,
}

impl<'a> Rules<'a> {
    pub fn new(options: &'a RecordOptions, alphabet: &Alphabet) -> Result<Self, Message> {
        let letters = Names::new(alphabet.letters.iter());
        let resolve = |rule: &'a Match| match letters.find(&rule.letter, "letter") {
            Ok(index) => Ok((LetterId::new(index), &rule.regex)),
            Err(message) => Err(message.note("it is named by `--match`")),
        };
        let matches = options.matches.iter().map(resolve);
        let matches = matches.collect::<Result<Vec<_>, _>>()?;
        let lettered = options.is_text_form() || options.letter_field.is_some();
        if !lettered && matches.is_empty() && alphabet.letters.len() > 1 {
            let known = names::list(alphabet.letters.iter().map(String::as_str));
            return Err(Message::new("nothing says which letter a record has")
                .note(format!("the letters are {known}"))
                .help("add `--match LETTER=REGEX` or `--letter-field NAME`"));
        }
        if options.keep_blank && options.is_text_form() {
            return Err(
                Message::new("`--keep-blank` does not apply to the text form")
                    .note("a blank line has no letter")
                    .help("read whole lines as records with `--match LETTER=REGEX`"),
            );
        }
        warn_of_unreachable_matches(options);
        Ok(Self {
            options,
            letters,
            matches,
            key: options
                .key
                .as_ref()
                .map(|key| (key, key.capture_locations())),
            has_dropped_group: false,
        })
    }

    pub fn symbol<'t>(
        &mut self,
        record: ssrt_records::Record<'t>,
    ) -> Result<(LetterId, Record), Refusal<'t>>
    where
        'a: 't,
    {
        let (options, text) = (self.options, record.line.text);
        if options.is_text_form() {
            let (letter, value) = text_form::split(text);
            let (letter, value) = (self.letter_named(letter)?, text_form::unescape(value)?);
            return Ok((letter, Record::new(&value, &value)));
        }
        let field = |index, name| field_text(record.field(index), name);
        let letter_field = options.letter_field.as_ref();
        let letter_field = letter_field.map(|name| field(options.key_fields.len(), name));
        let letter_field = letter_field.transpose()?;
        let key_text = match &options.key_fields[..] {
            [] => Cow::Borrowed(text),
            [name] => field(0, name)?.into(),
            names => {
                let parts = names
                    .iter()
                    .enumerate()
                    .map(|(index, name)| field(index, name));
                joined(parts)?.into()
            }
        };
        let plain = (!options.has_fields())
            .then(|| without_colours(text))
            .flatten();
        let letter = match letter_field {
            _ if !self.matches.is_empty() => {
                self.matching_letter(letter_field.unwrap_or(text), plain.as_deref())?
            }
            Some(name) => self.letter_named(name.trim())?,
            // `new` saw to it that the alphabet has only this one.
            None => LetterId::new(0),
        };
        let key = match plain.as_deref().map(|plain| self.key(plain)) {
            Some(Ok(key)) => key,
            _ => self.key(&key_text)?,
        };
        Ok((letter, Record::new(text, key)))
    }

    fn matching_letter(&self, text: &str, plain: Option<&str>) -> Result<LetterId, Refusal<'a>> {
        let fits = |regex: &Regex| {
            plain.is_some_and(|plain| regex.is_match(plain)) || regex.is_match(text)
        };
        let found = self.matches.iter().find(|(_, regex)| fits(regex));
        found
            .map(|&(letter, _)| letter)
            .ok_or(Refusal::Unmatched(Unmatched::Match))
    }

    /// A name that is unknown leaves the record unmatched; one that is ambiguous is worse.
    fn letter_named<'t>(&self, name: &'t str) -> Result<LetterId, Refusal<'t>> {
        match self.letters.candidates(name) {
            [] => Err(Refusal::Unmatched(Unmatched::Letter(name))),
            &[index] => Ok(LetterId::new(index)),
            _ => Ok(LetterId::new(self.letters.find(name, "letter")?)),
        }
    }

    fn key<'t>(&mut self, text: &'t str) -> Result<&'t str, Refusal<'a>> {
        let Some((regex, groups)) = &mut self.key else {
            return Ok(text);
        };
        regex
            .captures_read(groups, text)
            .ok_or(Refusal::Unmatched(Unmatched::Key(regex)))?;
        // Group 0 is the whole match. Of alternatives with a group each, the one taken counts.
        let numbers = usize::from(groups.len() > 1)..groups.len();
        let mut taken = numbers.filter_map(|number| groups.get(number));
        let (start, end) = taken.next().unwrap_or_default();
        self.has_dropped_group |= taken.any(|(from, to)| from < start || to > end);
        Ok(&text[start..end])
    }

    /// Says what the record of this text lacks.
    pub fn explain(&self, unmatched: &Unmatched<'_>, text: &str) -> Message {
        match unmatched {
            Unmatched::Member(name) => Names::new(member_names(text)).unknown(name, "field"),
            Unmatched::Letter("") => Message::new("the letter's field is empty").help(MAP_VALUES),
            Unmatched::Letter(name) => {
                let help = if self.options.is_text_form() {
                    OTHER_FORMS
                } else {
                    MAP_VALUES
                };
                self.letters.unknown(name, "letter").help(help)
            }
            Unmatched::Match => Message::new("no `--match` fits this record")
                .help("a last `--match LETTER=` gives LETTER to all the rest"),
            Unmatched::Key(regex) => {
                let regex = quoted(regex.as_str());
                Message::new(format!("this record has no key: {regex} does not match"))
                    .help("end `--key` with `|$` to give such records the empty key")
            }
        }
    }
}

/// A cell that a row lacks is empty, as some programs leave out the empty last cells.
fn field_text<'t>(field: Field<'t>, name: &'t str) -> Result<&'t str, Refusal<'t>> {
    let fault = |text: &str| Message::new(format!("the field {} {text}", quoted(name)));
    match field {
        Field::Text(text) => Ok(text),
        Field::Absent => Err(Refusal::Unmatched(Unmatched::Member(name))),
        Field::Omitted | Field::Null => Ok(""),
        Field::Object(_) => {
            let example = quoted(&format!("{name}.FIELD"));
            Err(fault("is an object")
                .help(format!("name a field in it, as {example}"))
                .into())
        }
        Field::Array(_) => Err(fault("is an array, where a string or a number must be").into()),
    }
}

/// Several fields as one key: a row of CSV, so that different fields give different keys.
fn joined<'t, E>(parts: impl Iterator<Item = Result<&'t str, E>>) -> Result<String, E> {
    let mut key = String::new();
    for part in parts {
        match part? {
            part if part.contains([',', '"']) => {
                key.extend(["\"", &part.replace('"', "\"\""), "\","])
            }
            part => key.extend([part, ","]),
        }
    }
    key.pop();
    Ok(key)
}

/// The line as a terminal shows it, if that differs.
fn without_colours(line: &str) -> Option<String> {
    memchr::memchr(0x1b, line.as_bytes())?;
    Some(anstream::adapter::strip_str(line).collect())
}

fn warn_of_unreachable_matches(options: &RecordOptions) {
    let texts = match options.has_fields() || options.keep_blank {
        true => r"\A(?s:.)*\z",
        false => r"\A.+\z",
    };
    let expressions: Vec<_> = options
        .matches
        .iter()
        .map(|rule| rule.regex.as_str())
        .collect();
    for index in reach::unreachable(&expressions, texts) {
        let Match { letter, regex } = &options.matches[index];
        let option = quoted(&format!("--match {letter}={regex}"));
        Message::new(format!("{option} is never reached"))
            .note("each record that it fits is taken by an earlier `--match`")
            .help("put the narrowest first")
            .warning();
    }
}
