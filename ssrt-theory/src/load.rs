//! From source to [`Ssrt`].

use std::path::{Path, PathBuf};

use ssrt_dsl::compile::analyze;
use ssrt_dsl::model::source_name;
use ssrt_dsl::render::{self, Style};
use ssrt_dsl::source::{Source, SourceError};

use crate::Ssrt;
use crate::error::{Error, Result};

/// How messages name a source that is given as text.
const TEXT: &str = "<source>";

/// Each of these fails with [`Error::Source`] if the source cannot be read, has errors, or does
/// not hold the transducer asked for. Warnings are ignored.
impl Ssrt {
    /// The only transducer of a source text.
    pub fn parse(source: &str) -> Result<Self> {
        load(Source::from_bytes(TEXT, source), None)
    }

    /// The transducer of that name in a source text.
    pub fn parse_named(source: &str, name: &str) -> Result<Self> {
        load(Source::from_bytes(TEXT, source), Some(name))
    }

    /// The only transducer of a `.ssrt` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        load(Source::read(path), None)
    }

    /// The transducer of that name in a `.ssrt` file.
    pub fn read_named(path: impl AsRef<Path>, name: &str) -> Result<Self> {
        load(Source::read(path), Some(name))
    }
}

fn load(source: std::result::Result<Source, SourceError>, name: Option<&str>) -> Result<Ssrt> {
    let source = source.map_err(|error| Error::Source(error.to_string()))?;
    let analysis = analyze(&source.text);
    if analysis.has_errors() {
        let text = render::diagnostics(&source, &analysis.diagnostics, Style::Plain);
        return Err(Error::Source(text));
    }
    let items = &analysis.program.transducers;
    let main = analysis
        .program
        .main_transducer()
        .map(|item| item.transducer.name.as_str());
    let wanted = name.map(|name| name.trim_start_matches("r#")).or(main);
    let mut fitting = items
        .iter()
        .filter(|item| wanted.is_none_or(|name| item.transducer.name == name));
    let names: Vec<_> = items
        .iter()
        .map(|item| source_name(&item.transducer.name))
        .collect();
    let (file, names) = (&source.name, names.join(", "));
    Err(Error::Source(
        match (fitting.next(), fitting.next(), name) {
            (Some(item), None, _) => {
                return Ok(Ssrt::from_item(&source.text, &analysis.program, item));
            }
            _ if items.is_empty() => format!("{file} has no transducer"),
            (.., Some(name)) => format!("{file} has no transducer `{name}`, only {names}"),
            (.., None) => format!(
                "{file} has several transducers ({names}); \
             pick one with `Ssrt::read_named` or `Ssrt::parse_named`"
            ),
        },
    ))
}

/// What the assertions take: an [`Ssrt`], a path, or a string.
///
/// A string with a `{` in it is source text, as every transducer has one. Any other is a path.
pub trait ToSsrt {
    /// Reads or parses the transducer.
    ///
    /// # Errors
    /// [`Error::Source`].
    fn to_ssrt(&self) -> Result<Ssrt>;
}

impl ToSsrt for Ssrt {
    fn to_ssrt(&self) -> Result<Ssrt> {
        Ok(self.clone())
    }
}

impl ToSsrt for str {
    fn to_ssrt(&self) -> Result<Ssrt> {
        if self.contains('{') {
            Ssrt::parse(self)
        } else {
            Ssrt::read(self)
        }
    }
}

impl ToSsrt for String {
    fn to_ssrt(&self) -> Result<Ssrt> {
        self.as_str().to_ssrt()
    }
}

impl ToSsrt for Path {
    fn to_ssrt(&self) -> Result<Ssrt> {
        Ssrt::read(self)
    }
}

impl ToSsrt for PathBuf {
    fn to_ssrt(&self) -> Result<Ssrt> {
        Ssrt::read(self)
    }
}

impl<T: ToSsrt + ?Sized> ToSsrt for &T {
    fn to_ssrt(&self) -> Result<Ssrt> {
        (**self).to_ssrt()
    }
}
