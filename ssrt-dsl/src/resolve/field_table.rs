//! The fields that an alphabet or a transducer has named so far.

use std::collections::{HashMap, HashSet};

use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Field, FieldId, FieldKind, FieldSource, IdVec};

/// Which names are fields, besides those that are known already.
#[derive(Clone, Default, PartialEq, Eq)]
pub enum Offer {
    /// The input has no fields.
    #[default]
    Nothing,
    /// rustc will judge them.
    Rust,
    /// Any, as a header or a record may have it.
    Any,
    /// Those of a table without a header row.
    Columns(Vec<String>),
    /// None: a line has only captures.
    Captures,
    /// The alphabet is at fault, so nothing is said of its fields.
    Unknown,
}

#[derive(Clone, Default)]
pub struct FieldTable {
    pub offer: Offer,
    pub fields: IdVec<FieldId, Field>,
    ids: HashMap<String, FieldId>,
    /// Where `fields` declares them.
    pub declared: HashMap<FieldId, Span>,
    /// Those whose name or type is at fault, so that nothing is said of their uses.
    pub faulty: HashSet<FieldId>,
    /// Those about times wait here for the arm or the item, which knows whether it allows them.
    pub warnings: Vec<Diagnostic>,
}

impl FieldTable {
    pub fn new(offer: Offer) -> Self {
        Self {
            offer,
            ..Self::default()
        }
    }

    /// What a copy of it counts towards the expanded size.
    pub fn size(&self) -> usize {
        let columns = match &self.offer {
            Offer::Columns(columns) => &columns[..],
            _ => &[],
        };
        let names = self.fields.iter().map(|field| &field.name).chain(columns);
        names.map(String::len).sum::<usize>() + self.fields.len() + columns.len()
    }

    pub fn get(&self, name: &str) -> Option<FieldId> {
        self.ids.get(name).copied()
    }

    pub fn add(&mut self, name: &str, source: FieldSource) -> FieldId {
        let id = self.fields.push(Field {
            name: name.to_owned(),
            source,
            kind: FieldKind::Undeclared,
        });
        self.ids.insert(name.to_owned(), id);
        id
    }

    pub fn captures(&self) -> impl Iterator<Item = &str> + Clone {
        let fields = self.fields.iter();
        let captures = fields.filter(|field| field.source == FieldSource::Capture);
        captures.map(|field| field.name.as_str())
    }
}
