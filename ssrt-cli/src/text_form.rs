//! Data words as text: one symbol a line, as a letter, a tab or spaces, and a value.
//!
//! A value is literal, so that `C:\new` means what it says. One that a line cannot hold is
//! written whole in the shell's `$'...'` quotes, and only there does a backslash escape.

use std::borrow::Cow;
use std::fmt::Display;

use ssrt_dsl::model::{Alphabet, LetterId};

use crate::message::{Message, quoted};

const ESCAPES: [(char, char); 5] = [
    ('\\', '\\'),
    ('\'', '\''),
    ('\t', 't'),
    ('\n', 'n'),
    ('\r', 'r'),
];

/// The text that `ssrt run` reads as `word`.
pub fn show_word(
    alphabet: &Alphabet,
    word: impl IntoIterator<Item = (LetterId, impl Display)>,
) -> String {
    let line = |(letter, value): (LetterId, String)| {
        format!("{}\t{}\n", alphabet.letters[letter], escape(&value))
    };
    let symbols = word.into_iter().map(|(l, value)| (l, value.to_string()));
    symbols.map(line).collect()
}

/// A line's letter, and its value as written.
pub fn split(line: &str) -> (&str, &str) {
    let line = line.trim();
    let (letter, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (letter, value.trim_start())
}

/// A value as it may stand in any column, and be read back exactly.
pub fn escape(value: &str) -> Cow<'_, str> {
    quote_if(value.contains('\t') || has_outer_spaces(value), value)
}

pub fn has_outer_spaces(value: &str) -> bool {
    value.trim().len() != value.len()
}

/// Quotes a value that would break its line or pass for a quoted one, and any other if `wanted`.
pub fn quote_if(wanted: bool, value: &str) -> Cow<'_, str> {
    let breaks_line = memchr::memchr2(b'\n', b'\r', value.as_bytes()).is_some();
    if !(wanted || breaks_line || inside_quotes(value.trim()).is_some()) {
        return Cow::Borrowed(value);
    }
    let mut text = String::from("$'");
    for character in value.chars() {
        match ESCAPES.iter().find(|(meant, _)| *meant == character) {
            Some(&(_, written)) => text.extend(['\\', written]),
            None => text.push(character),
        }
    }
    Cow::Owned(text + "'")
}

fn inside_quotes(value: &str) -> Option<&str> {
    value.strip_prefix("$'")?.strip_suffix('\'')
}

pub fn unescape(value: &str) -> Result<Cow<'_, str>, Message> {
    let Some(inside) = inside_quotes(value) else {
        return Ok(Cow::Borrowed(value));
    };
    let fault = |found: &str| {
        Message::new(format!("{} cannot stand inside `$'...'`", quoted(found)))
            .help(r"the escapes are \\, \', \t, \n and \r; a value without the quotes needs none")
    };
    let mut text = String::new();
    let mut characters = inside.chars();
    while let Some(character) = characters.next() {
        text.push(match character {
            '\'' => return Err(fault("'")),
            '\\' => {
                let next = characters.next().ok_or_else(|| fault("\\"))?;
                let escape = ESCAPES.iter().find(|(_, written)| *written == next);
                escape.ok_or_else(|| fault(&format!("\\{next}")))?.0
            }
            _ => character,
        });
    }
    Ok(Cow::Owned(text))
}

#[cfg(test)]
mod tests {
    use clap::{Args, Command, FromArgMatches};

    use super::*;
    use crate::error::{Answer, Result};
    use crate::input::Input;
    use crate::records::{Reader, RecordOptions};

    fn alphabet() -> Alphabet {
        Alphabet::new(
            "Letter".to_owned(),
            ["A", "a", "type"].map(String::from).into_iter().collect(),
        )
    }

    fn read(text: &str) -> Result<Vec<(LetterId, String)>> {
        let defaults = RecordOptions::augment_args(Command::new("")).get_matches_from([""]);
        let options = RecordOptions::from_arg_matches(&defaults).unwrap();
        let mut reader = Reader::new(Input::new("text", text.as_bytes()), &options, &alphabet())?;
        let mut word = Vec::new();
        reader.read(|(letter, record), _| {
            word.push((letter, record.text().to_owned()));
            Ok(Answer::Yes)
        })?;
        Ok(word)
    }

    #[test]
    fn any_word_is_read_back() {
        let pieces = [
            "$'", "'", "\\", "\t", "\n", "\r", " ", "\u{a0}", "\u{feff}", "\0", "n", "é", "\"",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let mut symbol = || {
            let value = (0..random.usize(..6)).map(|_| pieces[random.usize(..pieces.len())]);
            let value: String = value.collect();
            (LetterId(random.u32(..3)), value)
        };
        let word: Vec<_> = (0..5000).map(|_| symbol()).collect();
        assert_eq!(read(&show_word(&alphabet(), word.clone())).unwrap(), word);
    }

    #[test]
    fn typed_values_are_literal() {
        for value in [r"C:\new\table", r#""C:\new""#, r"\\host\", "it's", "$'"] {
            let word = read(&format!("A  {value}")).unwrap();
            assert_eq!(word, [(LetterId(0), value.to_owned())]);
            assert_eq!(escape(value), value);
        }
    }

    #[test]
    fn faulty_quotes_are_refused() {
        for value in [r"$'C:\dir'", r"$'a'b'", r"$'a\'"] {
            assert!(read(&format!("A {value}")).is_err(), "{value}");
        }
    }
}
