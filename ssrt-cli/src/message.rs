//! Messages on standard error, in colour on a terminal.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write as _};

use anstyle::{AnsiColor, Style};
use ssrt_dsl::source::inert;
use ssrt_records_runtime::__private::is_hidden;

use crate::progress;

const BOLD: Style = Style::new().bold();
const GUTTER: Style = AnsiColor::BrightBlue.on_default().bold();

/// A headline, then perhaps a line of a file, then notes and help.
#[derive(Debug, Clone)]
pub struct Message {
    text: String,
    place: Option<Box<Place>>,
    footers: Vec<(&'static str, String)>,
}

#[derive(Debug, Clone)]
pub struct Place {
    pub file: String,
    /// From 1.
    pub line: u64,
    /// From 1, in bytes.
    pub column: Option<u64>,
    /// What to show of the line, already fit for a terminal: see [`excerpt`].
    pub excerpt: String,
    /// How many characters of the excerpt stand before the one to point at.
    pub caret: Option<usize>,
}

impl Place {
    pub fn line(file: &str, line: u64, text: &str) -> Self {
        Self {
            file: file.to_owned(),
            line,
            column: None,
            excerpt: excerpt(text, 200),
            caret: None,
        }
    }
}

impl Message {
    pub fn new(text: impl Display) -> Self {
        Self {
            text: text.to_string(),
            place: None,
            footers: Vec::new(),
        }
    }

    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }

    /// Puts `heading` and a colon before the headline.
    pub fn under(mut self, heading: impl Display) -> Self {
        self.text = format!("{heading}: {}", self.text);
        self
    }

    pub fn note(mut self, text: impl Display) -> Self {
        self.footers.push(("note", text.to_string()));
        self
    }

    pub fn help(mut self, text: impl Display) -> Self {
        self.footers.push(("help", text.to_string()));
        self
    }

    pub fn error(&self) {
        self.print("error", AnsiColor::BrightRed);
    }

    pub fn warning(&self) {
        self.print("warning", AnsiColor::Yellow);
    }

    fn print(&self, level: &str, colour: AnsiColor) {
        let style = colour.on_default().bold();
        say(format_args!("{style}{level}{style:#}: {}", Styled(self)));
    }
}

struct Styled<'a>(&'a Message);

impl Display for Styled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(message) = self;
        write!(f, "{BOLD}{}{BOLD:#}", inert(&message.text))?;
        let number = message.place.as_ref().map(|place| place.line.to_string());
        let number = number.unwrap_or_default();
        let pad = " ".repeat(number.len().max(1));
        if let Some(place) = &message.place {
            write!(f, "\n{pad}{GUTTER}-->{GUTTER:#} {}", place.file)?;
            write!(f, ", line {number}")?;
            if let Some(column) = place.column {
                write!(f, ", column {column}")?;
            }
            if !place.excerpt.is_empty() {
                write!(f, "\n{GUTTER}{number} |{GUTTER:#} {}", place.excerpt)?;
            }
            if let Some(caret) = place.caret {
                write!(f, "\n{pad} {GUTTER}| {:caret$}^{GUTTER:#}", "")?;
            }
        }
        message.footers.iter().try_for_each(|(kind, text)| {
            let text = inert(text);
            write!(
                f,
                "\n{pad} {GUTTER}={GUTTER:#} {BOLD}{kind}{BOLD:#}: {text}"
            )
        })
    }
}

/// Writes a line to standard error, clear of any progress bar. Styles survive only on a terminal.
pub fn say(text: impl Display) {
    // There is nowhere left to report that this failed.
    let _ = try_say(text);
}

/// As [`say`], for a stream of lines that should stop once nobody reads them.
pub fn try_say(text: impl Display) -> io::Result<()> {
    let line = format!("{text}\n");
    progress::suspend(|| anstream::stderr().write_all(line.as_bytes()))
}

/// Users' text for a message: on one line, inert on a terminal, and cut after `most` characters.
pub fn excerpt(text: &str, most: usize) -> String {
    let mut shown = String::new();
    let mut characters = text.chars();
    for character in characters.by_ref().take(most) {
        match character {
            '\t' => shown.push_str("    "),
            _ if is_hidden(character) => {
                let _ = write!(shown, "{}", character.escape_debug());
            }
            _ => shown.push(character),
        }
    }
    shown.extend(characters.next().map(|_| "..."));
    shown
}

/// A file's name for a message: whole, on one line, and inert on a terminal.
pub fn file_name(name: impl Display) -> String {
    ssrt_dsl::source::shown_name(&name.to_string())
}

/// A name or value of the user's, in backquotes.
pub fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 60))
}

/// "1 key", "2 keys".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
