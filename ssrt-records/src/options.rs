//! What to read, and how.

/// The default of [`Options::max_record_bytes`].
pub const MAX_RECORD_BYTES: usize = 16 << 20;

/// The most columns of a table. It bounds the memory that the cells of a row take.
pub(crate) const MAX_COLUMNS: usize = 1_000_000;

/// What a record is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Format {
    /// A line of a log. A lone CR is part of its line, as programs redraw a line with it, unless
    /// the input has no other line ends.
    Lines,
    /// A line that any CR ends, and in which NUL and escape characters are ordinary text.
    LiteralLines,
    /// A row of a table, whose header has all the fields.
    Table,
    /// A row of a table without a header, whose columns have these names. If there are none, the
    /// fields are numbers of columns, from 1.
    Rows(Vec<String>),
    /// A line that holds a JSON object. A field with dots in its name may be nested.
    Json,
    /// [`Format::Table`] or [`Format::Json`], as the content tells.
    TableOrJson,
}

/// The settings of a [`Reader`](crate::Reader).
#[derive(Debug, Clone)]
pub struct Options {
    /// What a record is.
    pub format: Format,
    /// The names of the fields to find. A record gives each by its position here.
    pub fields: Vec<String>,
    /// The positions of those in whose names a dot never leads into a JSON object.
    pub literal_fields: Vec<usize>,
    /// The positions of those that lose their outer spaces even inside a cell's quotes.
    pub trimmed_fields: Vec<usize>,
    /// Whether any CR ends a line of [`Format::Lines`]. If not, a first line with a CR waits for an
    /// LF, or for enough bytes to show that there is none.
    pub cr_ends_lines: bool,
    /// The encoding of an input that has no byte-order mark.
    pub encoding: Option<Encoding>,
    /// The ASCII character between a table's cells. Without it, the first row tells.
    pub separator: Option<u8>,
    /// Whether a cell that starts with `"` is quoted.
    pub quoting: bool,
    /// The length of the longest line or row, which bounds the reader's memory.
    pub max_record_bytes: usize,
    /// Whether the records of [`Format::Lines`] may come as [`Event::Batch`](crate::Event::Batch).
    pub batches: bool,
}

impl Options {
    /// Reads these fields of that format, and detects all the rest.
    pub fn new(format: Format, fields: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            format,
            fields: fields.into_iter().map(Into::into).collect(),
            literal_fields: Vec::new(),
            trimmed_fields: Vec::new(),
            cr_ends_lines: false,
            encoding: None,
            separator: None,
            quoting: true,
            max_record_bytes: MAX_RECORD_BYTES,
            batches: false,
        }
    }
}

/// A character encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding of that name, such as `windows-1251` or `shift_jis`.
    pub fn named(name: &str) -> Option<Self> {
        // Windows calls these by number, which the Encoding Standard's labels lack.
        let label = match name.to_ascii_lowercase().as_str() {
            "cp874" => "windows-874",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            _ => name,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self)
    }
}
