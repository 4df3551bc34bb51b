//! What a transducer reads and writes, ready for look-up.

use std::sync::Arc;

use super::field_table::FieldTable;
use super::names::{Table, spelled};
use crate::diagnostic::{Diagnostic, Kind, Report, Span};
use crate::model::{self, Alphabet, IdVec, LetterId, Schema};

/// An alphabet.
pub struct Letters<'s> {
    pub alphabet: Arc<Alphabet>,
    pub table: Table<'s, LetterId>,
    pub values: Values,
}

/// What an alphabet's symbols carry.
pub enum Values {
    Plain,
    Rust,
    Text(Arc<Schema>, Box<FieldTable>),
    /// The alphabet is at fault, so nothing is said of its fields.
    Unknown,
}

#[derive(Clone, Copy)]
pub enum Sides<'a, 's> {
    Bytes,
    Alphabets {
        input: &'a Letters<'s>,
        output: &'a Letters<'s>,
    },
    /// From records of text to bytes.
    Records {
        input: &'a Letters<'s>,
    },
}

impl Letters<'_> {
    /// Stands in for an alphabet that is at fault. It has no letters, and blames none.
    pub fn missing() -> Self {
        Self {
            alphabet: Arc::new(Alphabet::new(String::new(), IdVec::default())),
            table: Table::new(false),
            values: Values::Unknown,
        }
    }

    pub fn forget(&mut self) {
        self.table.complete = false;
        self.values = Values::Unknown;
    }
}

impl<'a, 's> Sides<'a, 's> {
    /// `None` stands for `bytes`. Fails, with an error, if the two cannot go together.
    pub fn of(
        input: &'a Letters<'s>,
        (output, output_span): (Option<&'a Letters<'s>>, &Span),
        report: &mut Report,
    ) -> Option<Self> {
        let name = spelled(&input.alphabet.name);
        let (message, help) = match (&input.values, output.map(|output| (output, &output.values))) {
            (Values::Text(..), None) => return Some(Self::Records { input }),
            (Values::Unknown, None) | (Values::Text(..), Some((_, Values::Unknown))) => {
                return None;
            }
            (Values::Text(..), Some(_)) => (
                "a transducer that reads records of text writes `bytes`",
                format!("write `{name} -> bytes`, and end each line with `\"\\n\"`"),
            ),
            (_, Some((_, Values::Text(..)))) => (
                "an alphabet of records of text can only be read",
                "name an alphabet without `from` here".to_owned(),
            ),
            (_, Some((output, _))) => return Some(Self::Alphabets { input, output }),
            (_, None) => (
                "only bytes, or records of text, can be turned into `bytes`",
                format!(
                    "name an alphabet on each side; or declare `alphabet {name} from lines`, \
                     `from csv` or `from json`"
                ),
            ),
        };
        report.push(Diagnostic::new(Kind::Syntax, output_span, message).help(help));
        None
    }

    pub fn input(self) -> Option<&'a Letters<'s>> {
        match self {
            Self::Bytes => None,
            Self::Alphabets { input, .. } | Self::Records { input } => Some(input),
        }
    }

    pub fn has_all_letters(self) -> bool {
        match self {
            Self::Bytes => true,
            Self::Alphabets { input, output } => input.table.complete && output.table.complete,
            Self::Records { input } => input.table.complete,
        }
    }

    pub fn model(self) -> model::Sides {
        let Some(Letters {
            alphabet, values, ..
        }) = self.input()
        else {
            return model::Sides::Bytes;
        };
        let input = Arc::clone(alphabet);
        match (self, values) {
            (Self::Alphabets { output, .. }, _) => model::Sides::Alphabets {
                input,
                output: Arc::clone(&output.alphabet),
            },
            (_, Values::Text(schema, _)) => model::Sides::Records {
                input,
                schema: Arc::clone(schema),
            },
            // Only while an alphabet's own conditions are resolved, which write nothing.
            _ => model::Sides::Bytes,
        }
    }
}
