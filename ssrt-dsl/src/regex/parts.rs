//! What the compiler knows of an expression's text with or without regex-syntax.

use std::fmt::Write;

use crate::diagnostic::{Kind, Span};

/// Spans are offsets in the expression's text.
#[derive(Default)]
pub struct Outline {
    /// Each `(?&NAME)`, in order.
    pub references: Vec<(String, Span)>,
    /// The name of each named group.
    pub names: Vec<(String, Span)>,
    /// How many groups capture, with a name or without.
    pub groups: usize,
    /// What it counts towards the size limit, without its constants.
    pub size: usize,
    /// Where it ends, less a last comment, which would swallow what is put after it.
    pub end: usize,
}

pub struct Fault {
    pub kind: Kind,
    /// In the expression's text. `None` stands for all of it.
    pub span: Option<Span>,
    pub message: String,
    pub help: String,
}

/// The settings with which an expression is read.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// In an arm: over bytes, with `^` and `$` at each line.
    #[default]
    Bytes,
    /// In an alphabet: the regex crate's defaults.
    Text,
}

impl Dialect {
    /// An expression as a group that starts with the default flags, whatever surrounds it.
    pub fn isolated(self, expression: &str) -> String {
        match self {
            Self::Bytes => format!("(?m-isuxRU:{expression})"),
            Self::Text => format!("(?u-imsxRU:{expression})"),
        }
    }

    /// The expression that matches just this string.
    pub fn escaped(self, bytes: &[u8]) -> String {
        match (self, str::from_utf8(bytes)) {
            (Self::Bytes, _) => escaped(bytes),
            (Self::Text, Err(_)) => format!("(?-u:{})", escaped(bytes)),
            (Self::Text, Ok(text)) => {
                let each = text.chars().map(|character| match character.is_ascii() {
                    true => escaped(&[character as u8]),
                    false => character.to_string(),
                });
                each.collect()
            }
        }
    }
}

/// The expression that matches just these bytes.
pub fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    for &byte in bytes {
        if byte.is_ascii_alphanumeric() {
            text.push(byte.into());
        } else {
            let _ = write!(text, "\\x{byte:02x}");
        }
    }
    text
}

pub fn escaped_range(first: u8, last: u8) -> String {
    format!("[{}-{}]", escaped(&[first]), escaped(&[last]))
}
