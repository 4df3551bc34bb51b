//! An alphabet `from` a format, as data.

use ssrt_records::{Format, Options};
use ssrt_step::{Formula, Test};

use crate::search::Needle;
use crate::value::Kind;

pub struct Schema {
    pub format: Format,
    pub fields: Vec<Field>,
    /// They apply in order, before any condition.
    pub extracts: Vec<Search>,
    /// Those that cannot affect a record's letter, and run only for the letters that need them.
    pub late_extracts: Vec<Search>,
    pub letters: Vec<Letter>,
}

pub struct Field {
    pub name: String,
    pub source: Source,
    pub kind: Kind,
}

pub enum Source {
    /// The column or member of the field's name.
    Named,
    /// That of this name, taken literally.
    Renamed(String),
    Capture,
}

pub struct Letter {
    pub name: String,
    pub condition: Condition,
    /// Its indices in [`Schema::late_extracts`].
    pub late_extracts: Vec<usize>,
    /// Whether every state takes it and does nothing.
    pub is_inert: bool,
}

pub enum Condition {
    Guard(Formula<Check>),
    Header,
    Malformed,
}

pub enum Check {
    Test(Test),
    Search(Search),
}

pub struct Search {
    /// A field, or else the record.
    pub(super) subject: Option<usize>,
    pub(super) needle: Needle,
    /// The index of each group that is needed, and its field.
    pub(super) captures: Vec<(usize, usize)>,
}

impl Search {
    pub fn text(subject: Option<usize>, text: &str) -> Self {
        Self {
            subject,
            needle: Needle::text(text),
            captures: Vec::new(),
        }
    }

    pub fn expression(
        subject: Option<usize>,
        expression: &str,
        captures: &[(usize, usize)],
    ) -> Self {
        let groups: Vec<_> = captures.iter().map(|capture| capture.0).collect();
        Self {
            subject,
            needle: Needle::expression(expression, &groups),
            captures: captures.to_vec(),
        }
    }
}

impl Field {
    /// The name of its column or member, if it is one.
    pub fn name_in_file(&self) -> Option<&str> {
        match &self.source {
            Source::Named => Some(&self.name),
            Source::Renamed(name) => Some(name),
            Source::Capture => None,
        }
    }
}

impl Schema {
    /// What makes a reader give the columns or members in the order of the fields.
    pub fn reader_options(&self) -> Options {
        let read = || {
            self.fields
                .iter()
                .filter(|field| field.name_in_file().is_some())
        };
        let renamed = read().enumerate();
        let renamed = renamed.filter(|(_, field)| matches!(field.source, Source::Renamed(_)));
        let typed = read()
            .enumerate()
            .filter(|(_, field)| field.kind != Kind::Text);
        Options {
            batches: true,
            trimmed_fields: typed.map(|(index, _)| index).collect(),
            literal_fields: renamed.map(|(index, _)| index).collect(),
            ..Options::new(self.format.clone(), read().filter_map(Field::name_in_file))
        }
    }

    pub(crate) fn letter_if(&self, is_it: impl Fn(&Condition) -> bool) -> Option<usize> {
        self.letters
            .iter()
            .position(|letter| is_it(&letter.condition))
    }
}
