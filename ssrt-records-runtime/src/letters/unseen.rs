//! Finds the JSON members that a source names and no record has, which are likely misspelt.

use ssrt_records::{Field, Format, Record, member_names};

use super::schema::Schema;
use crate::report::Notice;

pub struct Unseen {
    /// Each with its index among the reader's fields.
    names: Vec<(usize, String)>,
    /// The members of the first record, once there is one.
    known: Option<Vec<String>>,
}

impl Unseen {
    pub fn new(schema: &Schema) -> Self {
        let names = schema.reader_options().fields.into_iter().enumerate();
        Self {
            names: names.filter(|_| schema.format == Format::Json).collect(),
            known: None,
        }
    }

    #[inline(always)]
    pub fn see(&mut self, record: &Record<'_>) {
        if !self.names.is_empty() {
            (self.known).get_or_insert_with(|| member_names(record.line.text));
            (self.names).retain(|&(index, _)| record.field(index) == Field::Absent);
        }
    }

    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        self.known.iter().flat_map(|known| {
            self.names.iter().map(|(_, name)| Notice::NoSuchMember {
                name: name.clone(),
                known: known.clone(),
            })
        })
    }
}
