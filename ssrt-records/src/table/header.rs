//! A row as a possible header.

use super::cells::{Cells, Dialect, Split};
use crate::names::{Names, folded};
use crate::options::Options;

const SEPARATORS: [u8; 4] = *b",;\t|";

/// The dialects that the options leave open, with the commonest first.
pub fn dialects(options: &Options) -> impl DoubleEndedIterator<Item = Dialect> {
    let separators = match &options.separator {
        Some(named) => std::slice::from_ref(named),
        None => &SEPARATORS,
    };
    let quoting = options.quoting;
    separators
        .iter()
        .map(move |&separator| Dialect { separator, quoting })
}

pub fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('#')
}

/// Whether the line starts with a `#` that stands alone, unlike that of `#fff` or `#12`.
pub fn is_prose_comment(line: &str) -> bool {
    let rest = line.trim_start().strip_prefix('#');
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '#']))
}

/// One way to read a row as names.
#[derive(Clone)]
pub struct Header {
    pub dialect: Dialect,
    pub names: Names,
    /// How many of the fields it has.
    pub found: usize,
    /// How many of its cells are not empty.
    pub filled: usize,
}

impl Header {
    /// `None` if the row is not whole in this dialect.
    pub fn read(row: &str, dialect: Dialect, fields: &[String]) -> Option<Self> {
        let mut cells = Cells::default();
        if cells.split(row, dialect) != Split::Complete {
            return None;
        }
        // A line break outside quotes ends a row.
        if let Some((first_line, _)) = row.split_once(['\n', '\r'])
            && Cells::default().split(first_line, dialect) != Split::Open
        {
            return None;
        }
        let names = Names::new(cells.texts(row));
        let found = fields.iter().filter(|field| names.has(field));
        Some(Self {
            dialect,
            found: found.count(),
            filled: names.all().iter().filter(|name| !name.is_empty()).count(),
            names,
        })
    }

    /// The reading with the most fields, and then the most names.
    pub fn best(row: &str, options: &Options) -> Option<Self> {
        // Of equals the last wins.
        let dialects = dialects(options).rev();
        let readings = dialects.filter_map(|dialect| Self::read(row, dialect, &options.fields));
        readings.max_by_key(|reading| (reading.score(), reading.width()))
    }

    pub fn score(&self) -> (usize, usize) {
        (self.found, self.filled)
    }

    pub fn width(&self) -> usize {
        self.names.all().len()
    }

    /// Whether a cell starts as amounts, dates and ids do, and few names.
    pub fn has_number(&self) -> bool {
        let mut names = self.names.all().iter();
        names.any(|name| name.starts_with(|first: char| first.is_ascii_digit()))
    }

    /// Whether it names the same columns in the same order, however it spells them.
    pub fn repeats(&self, names: &[String]) -> bool {
        fn used(names: &[String]) -> &[String] {
            let last = names.iter().rposition(|name| !name.is_empty());
            &names[..last.map_or(0, |last| last + 1)]
        }
        let (own, other) = (used(self.names.all()), used(names));
        own.len() == other.len() && own.iter().zip(other).all(|(a, b)| folded(a).eq(folded(b)))
    }
}
