//! Giving a record its letter and its key.

use std::borrow::Cow;

use regex::Regex;
use ssrt_dsl::model::{Alphabet, Id, LetterId};

use super::{Fault, Fields, Record, RecordOptions};
use crate::message::{Message, quoted};
use crate::names::{self, Names};
use crate::text_form;

const OTHER_FORMS: &str = "each line must be a letter, a tab or spaces, and a value; \
    read log lines with `--match`, and CSV, TSV or JSON Lines with `--letter-field`";

#[derive(Debug, Clone)]
pub struct Match {
    letter: String,
    regex: Regex,
}

pub fn parse_match(argument: &str) -> Result<Match, String> {
    let (letter, regex) = argument.split_once('=').ok_or(
        "expected LETTER=REGEX, as in 'Failure=Failed password', or 'Info=' for any record",
    )?;
    Ok(Match {
        letter: letter.trim().to_owned(),
        regex: Regex::new(regex).map_err(|cause| cause.to_string())?,
    })
}

pub struct Rules<'a> {
    letters: Names,
    matches: Vec<(LetterId, &'a Regex)>,
    key: Option<&'a Regex>,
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
        Ok(Self {
            letters,
            matches,
            key: options.key.as_ref(),
        })
    }

    pub fn text_form(&self, line: &str) -> Result<(LetterId, Record), Fault> {
        let (letter, value) = text_form::split(line);
        let letter =
            Fault::find(&self.letters, letter, "letter").map_err(|f| f.help(OTHER_FORMS))?;
        let value = text_form::unescape(value)?;
        Ok((LetterId::new(letter), Record::new(&value, &value)))
    }

    pub fn apply(
        &self,
        record: &str,
        fields: &Fields<Cow<'_, str>>,
    ) -> Result<(LetterId, Record), Fault> {
        let letter = self.letter(record, fields.letter.as_deref())?;
        let key = self.key(fields.key.as_deref().unwrap_or(record))?;
        Ok((letter, Record::new(record, key)))
    }

    fn letter(&self, record: &str, field: Option<&str>) -> Result<LetterId, Fault> {
        if !self.matches.is_empty() {
            let text = field.unwrap_or(record);
            let found = self.matches.iter().find(|(_, regex)| regex.is_match(text));
            return found.map(|&(letter, _)| letter).ok_or_else(|| {
                Fault::Unmatched(Message::new("no `--match` fits this record"))
                    .help("a last `--match LETTER=` gives LETTER to all the rest")
            });
        }
        let found = match field.map(str::trim) {
            // `new` saw to it that the alphabet has only this one.
            None => Ok(0),
            Some("") => Err(Fault::Unmatched(Message::new(
                "the letter's field is empty",
            ))),
            Some(name) => Fault::find(&self.letters, name, "letter"),
        };
        let help = "`--match LETTER=REGEX` maps the field's values to letters";
        found.map(LetterId::new).map_err(|fault| fault.help(help))
    }

    fn key<'t>(&self, text: &'t str) -> Result<&'t str, Fault> {
        let Some(regex) = self.key else {
            return Ok(text);
        };
        let Some(groups) = regex.captures(text) else {
            let text = format!(
                "this record has no key: {} does not match",
                quoted(regex.as_str())
            );
            let help = "end `--key` with `|$` to give such records the empty key";
            return Err(Fault::Unmatched(Message::new(text).help(help)));
        };
        // Group 0 is the whole match. Of alternatives with a group each, the one taken counts.
        let mut taken = groups.iter().skip(usize::from(groups.len() > 1)).flatten();
        Ok(taken.next().map_or("", |group| group.as_str()))
    }
}
