//! A record as the value of a symbol.

use std::borrow::Cow;
use std::rc::Rc;

use crate::text_form;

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

    #[inline]
    pub fn key(&self) -> &str {
        &self.joined[self.key_start..]
    }
}

impl PartialEq for Record {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Record {}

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
