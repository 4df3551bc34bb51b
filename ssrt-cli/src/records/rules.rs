//! Giving a record its letter and its key.

use std::borrow::Cow;

use regex::Regex;
use ssrt_dsl::model::{Alphabet, Id, LetterId};

use super::{Fields, Record, RecordOptions};
use crate::message::{Message, quoted};
use crate::names::{self, Names};
use crate::text_form;

const SKIP: &str = "`--skip-unmatched` leaves such records out";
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
    skip_unmatched: bool,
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
            skip_unmatched: options.skip_unmatched,
        })
    }

    pub fn text_form(&self, line: &str) -> Result<Option<(LetterId, Record)>, Message> {
        let lettered = || {
            let first = line.split_whitespace().next().unwrap_or_default();
            !self.letters.candidates(first).is_empty()
        };
        match text_form::parse(line, &self.letters) {
            Ok((letter, value)) => Ok(Some((letter, Record::new(&value, &value)))),
            Err(message) if lettered() => Err(message),
            Err(_) if self.skip_unmatched => Ok(None),
            Err(message) => Err(message.help(OTHER_FORMS)),
        }
    }

    pub fn apply(
        &self,
        record: &str,
        fields: &Fields<Cow<'_, str>>,
    ) -> Result<Option<(LetterId, Record)>, Message> {
        let Some(letter) = self.letter(record, fields.letter.as_deref())? else {
            return Ok(None);
        };
        let key = self.key(fields.key.as_deref().unwrap_or(record))?;
        Ok(key.map(|key| (letter, Record::new(record, key))))
    }

    fn letter(&self, record: &str, field: Option<&str>) -> Result<Option<LetterId>, Message> {
        if !self.matches.is_empty() {
            let text = field.unwrap_or(record);
            return match self.matches.iter().find(|(_, regex)| regex.is_match(text)) {
                Some(&(letter, _)) => Ok(Some(letter)),
                None => self.unmatched(|| {
                    Message::new("no `--match` fits this record")
                        .help("a last `--match LETTER=` gives LETTER to all the rest")
                }),
            };
        }
        // With neither, the alphabet has one letter.
        let Some(name) = field else {
            return Ok(Some(LetterId(0)));
        };
        if self.skip_unmatched && self.letters.candidates(name).is_empty() {
            return Ok(None);
        }
        let found = match name.trim() {
            "" => Err(Message::new("the field that holds the letter is empty")),
            name => self.letters.find(name, "letter"),
        };
        let help = "`--match LETTER=REGEX` maps the field's values to letters";
        let index = found.map_err(|message| message.help(format!("{help}; {SKIP}")))?;
        Ok(Some(LetterId::new(index)))
    }

    fn key<'t>(&self, text: &'t str) -> Result<Option<&'t str>, Message> {
        let Some(regex) = self.key else {
            return Ok(Some(text));
        };
        match regex.captures(text) {
            Some(groups) if groups.len() == 1 => Ok(groups.get(0).map(|whole| whole.as_str())),
            // Of alternatives, each with a group, the one that matched gives the key.
            Some(groups) => {
                let first = groups.iter().skip(1).flatten().next();
                Ok(Some(first.map_or("", |group| group.as_str())))
            }
            None => self.unmatched(|| {
                let regex = quoted(regex.as_str());
                Message::new(format!("this record has no key: {regex} does not match"))
                    .help("end `--key` with `|$` to give such records the empty key")
            }),
        }
    }

    fn unmatched<T>(&self, fault: impl FnOnce() -> Message) -> Result<Option<T>, Message> {
        match self.skip_unmatched {
            true => Ok(None),
            false => Err(fault().help(SKIP)),
        }
    }
}
