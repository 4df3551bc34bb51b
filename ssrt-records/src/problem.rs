//! What can be wrong with an input. The texts name no option, as each caller has its own.

use std::fmt::{self, Display};

use crate::options::MAX_COLUMNS;

const ONE_A_LINE: &str = "JSON Lines has one whole object on each line";

/// Why no more of an input can be read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// The number of the line at fault and the start of its text, unless the whole input is.
    pub line: Option<(u64, String)>,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong in an [`Error`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cause {
    /// The input starts as a kind of file that is not text.
    NotText {
        /// What it is, such as "compressed".
        kind: &'static str,
        /// How to make text of it.
        mend: &'static str,
    },
    /// The input is gzip, but does not unpack to its end.
    DamagedGzip,
    /// A line is longer than this many bytes.
    TooLong(usize),
    /// The header, or the number of a field, passes the limit on columns.
    TooManyColumns,
    /// No row has all the fields. The line is the one that is most like a header.
    NoColumn {
        /// The first field that it lacks.
        field: String,
        /// The names that it has.
        columns: Vec<String>,
    },
    /// A field's name fits several columns.
    AmbiguousColumn {
        /// The field.
        field: String,
        /// The header's names.
        columns: Vec<String>,
    },
    /// The columns have no names, and this field is no number from 1.
    NotColumnNumber(String),
    /// The first lines show that the input has another format.
    Start(Fault),
}

/// Why some text is no record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fault {
    /// The line has bytes that the encoding of this name forbids.
    Encoding(&'static str),
    /// The row has more cells than the table has columns.
    TooManyCells {
        /// How many it has.
        found: usize,
        /// How many columns there are.
        columns: usize,
        /// What stands between them.
        separator: char,
    },
    /// The input ends inside a quoted cell.
    UnclosedQuote,
    /// A quoted cell makes the row longer than this many bytes.
    QuoteTooLong(usize),
    /// A cell goes on after its closing quote, on the line of this number.
    TextAfterQuote(u64),
    /// The line breaks the grammar of a JSON object.
    NotJson {
        /// What the grammar allows there.
        expected: &'static str,
        /// From 1, in characters.
        column: usize,
    },
    /// The line ends inside a JSON object.
    UnfinishedJson,
    /// The line starts a JSON array.
    JsonArray,
    /// The line consists of `name=value` pairs.
    Logfmt,
    /// A field's name fits members of several spellings, and none is its own.
    AmbiguousMember(String),
}

/// A guess at what an input means.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Warning {
    /// Bytes that are not UTF-8 are read as Windows-1252.
    NotUtf8,
    /// The line is read as UTF-16, though the input did not start so.
    Utf16Line,
    /// The input is read as UTF-16, but this line seems to be UTF-8.
    Utf8Line,
    /// The line has NUL characters, which stay in it.
    Nul,
    /// A long run of NUL characters is taken for a line end.
    NulGap,
    /// The line has a terminal's escape codes, which stay in it.
    Colours,
    /// The header may be a row of data, as a row above it is as wide.
    DoubtfulHeader,
    /// The header may be a row of data, as a field's name could be the number of a column.
    NumberAsName,
    /// The row is taken as the header of a table with other columns.
    NewHeader,
    /// The row is read as data, but holds names of columns.
    LikeHeader,
    /// The row is skipped as a repeated header, but could be the data of the only column.
    RepeatedName,
    /// The line is skipped as a comment, but could be a row.
    CommentLikeRow,
    /// The line is read as a row, but could be a comment.
    RowLikeComment,
    /// The line is read as a row, but has no separator and could be a title or a note.
    RowLikeNote,
    /// The first row lacks a column that was asked for by its number.
    ShortFirstRow,
    /// This separator is taken, but another would split the first row too.
    Separator(char),
    /// A quote in a table with tabs is read as text.
    QuoteAsText,
    /// A quoted cell holds what could be rows.
    QuoteOverRows,
    /// The object has this field's member more than once, and the last is taken.
    RepeatedMember(String),
    /// This field's string has half of a surrogate pair, which is read as U+FFFD.
    HalfSurrogate(String),
    /// An earlier record gave this field a member that may be another than the present one.
    RespelledMember(String),
    /// This field is read from the member that another field names exactly.
    SharedMember(String),
}

impl Cause {
    /// What to do with the input.
    pub fn help(&self) -> Option<String> {
        match self {
            Self::NotText { mend, .. } => Some((*mend).to_owned()),
            Self::Start(fault) => fault.help(),
            _ => None,
        }
    }
}

impl Fault {
    /// What to do with the input.
    pub fn help(&self) -> Option<String> {
        Some(match self {
            Self::TooManyCells { separator, .. } => {
                format!("fields are separated by {separator:?}; quote any that holds one")
            }
            Self::UnclosedQuote | Self::QuoteTooLong(_) | Self::TextAfterQuote(_) => {
                "a quoted field ends with `\"`, and writes each `\"` inside it as `\"\"`".to_owned()
            }
            Self::NotJson { .. } => ONE_A_LINE.to_owned(),
            Self::UnfinishedJson => format!("{ONE_A_LINE}, as `jq -c .` writes them"),
            Self::JsonArray => format!("{ONE_A_LINE}, as `jq -c '.[]'` writes them"),
            Self::Logfmt => "read it as lines, and find each value with an expression".to_owned(),
            Self::Encoding(_) | Self::AmbiguousMember(_) => return None,
        })
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.line {
            Some((number, _)) => write!(f, "line {number}: {}", self.cause)?,
            None => write!(f, "cannot read the input as text: {}", self.cause)?,
        }
        self.cause
            .help()
            .map_or(Ok(()), |help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Error {}

impl Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotText { kind, .. } => write!(f, "it is {kind}"),
            Self::DamagedGzip => f.write_str("its gzip data is damaged or cut short"),
            Self::TooLong(most) => {
                write!(f, "this record is longer than the limit of {most} bytes")
            }
            Self::TooManyColumns => {
                write!(f, "this table passes the limit of {MAX_COLUMNS} columns")
            }
            Self::NoColumn { field, .. } => write!(f, "there is no column {}", Name(field)),
            Self::AmbiguousColumn { field, .. } => {
                write!(f, "{} could mean more than one column", Name(field))
            }
            Self::NotColumnNumber(field) => {
                write!(f, "{} is not the number of a column, from 1", Name(field))
            }
            Self::Start(fault) => fault.fmt(f),
        }
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Encoding(name) => write!(f, "this line is not valid {name}"),
            Self::TooManyCells { found, columns, .. } => {
                write!(
                    f,
                    "this row has {found} fields, but the table has {columns}"
                )
            }
            Self::UnclosedQuote => f.write_str("a quote opens in this row and is never closed"),
            Self::QuoteTooLong(most) => write!(
                f,
                "a quote opens in this row and is not closed within the limit of {most} bytes"
            ),
            Self::TextAfterQuote(line) => write!(
                f,
                "a quoted field has more text after its closing quote, on line {line}"
            ),
            Self::NotJson { expected, column } => write!(
                f,
                "this line is not a JSON object: expected {expected} at column {column}"
            ),
            Self::UnfinishedJson => f.write_str(
                "this line is not a JSON object: the object spans lines, or was cut short",
            ),
            Self::JsonArray => f.write_str("this is a JSON array, not JSON Lines"),
            Self::Logfmt => f.write_str("this line is logfmt, not a JSON object or a table's row"),
            Self::AmbiguousMember(field) => {
                write!(f, "{} could mean more than one field", Name(field))
            }
        }
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotUtf8 => "this line has bytes that are not UTF-8, which are read as Windows-1252",
            Self::Utf16Line => {
                "this line is UTF-16, unlike those above it, so letters beyond Latin-1 may be misread"
            }
            Self::Utf8Line => "this line seems to be UTF-8, but is read as UTF-16 like those above it",
            Self::Nul => "this line has NUL bytes, so it may be binary data or UTF-16",
            Self::NulGap => "this line has a run of NUL bytes, which is read as a line end",
            Self::Colours => "this line has colour codes, which are part of its text",
            Self::DoubtfulHeader => "this line is taken as the header, and those above it are skipped",
            Self::NumberAsName => {
                "this line is taken as the header, with a number as the name of a column"
            }
            Self::NewHeader => "this line is taken as the header of a table with other columns",
            Self::LikeHeader => "this line is read as a row, but may be the header of another table",
            Self::RepeatedName => "this line is skipped as a repeated header, but may be a row",
            Self::CommentLikeRow => "this line is skipped as a comment, but may be a row",
            Self::RowLikeComment => "this line is read as a row, but may be a comment",
            Self::RowLikeNote => "this line has no separator, and is read as a row of one field",
            Self::ShortFirstRow => "this first row has fewer fields than the column asked for",
            Self::Separator(taken) => {
                return write!(f, "fields are taken to be separated by {taken:?}, but another separator fits too");
            }
            Self::QuoteAsText => "a quote in this row is read as text, since it would join fields or rows",
            Self::QuoteOverRows => "a quoted field in this row takes in lines that may be rows",
            Self::RepeatedMember(field) => {
                return write!(f, "this record has the field {} more than once, and the last is taken", Name(field));
            }
            Self::HalfSurrogate(field) => {
                return write!(f, "the field {} has an escape for half of a surrogate pair, which is read as U+FFFD", Name(field));
            }
            Self::RespelledMember(field) => {
                return write!(f, "the field {} is spelled differently here than in an earlier record, so the two may be different members", Name(field));
            }
            Self::SharedMember(field) => {
                return write!(f, "this record has no member {}, so that field is read from the member of another", Name(field));
            }
        })
    }
}

/// A name of the user's, inert on a terminal.
struct Name<'a>(&'a str);

impl Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("`")?;
        self.0.chars().try_for_each(|c| match c.is_control() {
            true => c.escape_debug().fmt(f),
            false => c.fmt(f),
        })?;
        f.write_str("`")
    }
}
