//! The options that say how to read records.

use regex::Regex;
use ssrt_dsl::model;
use ssrt_records::{Encoding, Format, MAX_RECORD_BYTES, Options};

#[derive(clap::Args)]
#[command(
    next_help_heading = "Records (a symbol's value is the whole record, compared by its key)",
    group = clap::ArgGroup::new("fields").multiple(true)
)]
pub struct RecordOptions {
    /// Give LETTER to the records that hold REGEX; repeat it, and the first that matches wins
    #[arg(long = "match", value_name = "LETTER=REGEX", value_parser = parse_match)]
    pub(super) matches: Vec<Match>,

    /// The key is the first group of REGEX, or its whole match if it has no group
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    pub(super) key: Option<Regex>,

    /// Read CSV, TSV or JSON Lines; this field holds the letter, or the text that --match searches
    #[arg(long, value_name = "NAME", group = "fields")]
    pub(super) letter_field: Option<String>,

    /// Read CSV, TSV or JSON Lines; this field holds the key, or the text that --key searches;
    /// repeat it for a key of several fields
    #[arg(long = "key-field", value_name = "NAME", group = "fields")]
    pub(super) key_fields: Vec<String>,

    /// The table has no header, so its fields are named by number, from 1
    #[arg(long)]
    no_header: bool,

    /// Quotes in the table are ordinary text
    #[arg(long)]
    no_quotes: bool,

    /// The character between the table's fields, or `tab`, where the first row does not tell it
    #[arg(long, value_name = "CHAR", value_parser = parse_separator)]
    separator: Option<u8>,

    /// Leave out the records that get no letter or no key, instead of stopping
    #[arg(long)]
    pub(super) skip_unmatched: bool,

    /// Leave out malformed records, instead of stopping, and count them on standard error
    #[arg(long)]
    pub(super) skip_malformed: bool,

    /// Read blank lines as records, instead of skipping them
    #[arg(long)]
    pub(super) keep_blank: bool,

    /// The input's encoding, such as windows-1251 or shift_jis, where no byte-order mark tells it
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<Encoding>,

    /// Any CR ends a line of a log, so that a live log with CR line ends is read without a wait
    #[arg(long)]
    cr_ends_lines: bool,

    /// Refuse a line or record that is longer than this
    #[arg(long, value_name = "N", default_value_t = MAX_RECORD_BYTES)]
    max_record_bytes: usize,
}

impl RecordOptions {
    /// One of the options given, if any is; none applies to bytes.
    pub fn any_given(&self) -> Option<&'static str> {
        let options = [
            (!self.matches.is_empty(), "--match"),
            (self.key.is_some(), "--key"),
            (self.letter_field.is_some(), "--letter-field"),
            (!self.key_fields.is_empty(), "--key-field"),
            (self.skip_unmatched, "--skip-unmatched"),
            (self.skip_malformed, "--skip-malformed"),
            (self.keep_blank, "--keep-blank"),
            (self.encoding.is_some(), "--encoding"),
            (self.cr_ends_lines, "--cr-ends-lines"),
        ];
        options.iter().find(|(given, _)| *given).map(|o| o.1)
    }

    /// One of the options given that are about a table.
    pub fn table_option(&self) -> Option<&'static str> {
        let options = [
            (self.no_header, "--no-header"),
            (self.no_quotes, "--no-quotes"),
            (self.separator.is_some(), "--separator"),
        ];
        options.iter().find(|(given, _)| *given).map(|o| o.1)
    }

    /// One of the options given that do not suit an alphabet `from` this format, and what to do.
    pub fn unfit_for(&self, format: &model::Format) -> Option<(&'static str, &'static str)> {
        const KEY: &str = "name the field in the transducer, as in `key user;`";
        let options = [
            (
                !self.matches.is_empty(),
                "--match",
                "give the letter a condition, as in `Failure if curr ~ regex(\"failed\")`",
            ),
            (
                self.key.is_some(),
                "--key",
                "capture the key with `extract`, and name it as in `key user;`",
            ),
            (
                self.letter_field.is_some(),
                "--letter-field",
                "give the letter a condition, as in `Begin if curr.op == \"BEGIN\"`",
            ),
            (!self.key_fields.is_empty(), "--key-field", KEY),
            (
                self.no_header,
                "--no-header",
                "name the columns in the alphabet, as in `from csv(\"time\", \"user\")`",
            ),
            (
                self.skip_unmatched,
                "--skip-unmatched",
                "end the alphabet with a letter that has no condition, such as `Other`",
            ),
            (
                self.skip_malformed,
                "--skip-malformed",
                "add the letter `Junk if malformed` to the alphabet",
            ),
            (
                self.keep_blank,
                "--keep-blank",
                "blank lines are records `from lines`, and are skipped in other formats",
            ),
        ];
        let given = options.into_iter().find(|option| option.0);
        let for_table = self
            .table_option()
            .filter(|_| !matches!(format, model::Format::Csv(_)));
        (given.map(|option| (option.1, option.2)))
            .or(for_table.map(|option| (option, "it is for an alphabet `from csv`")))
    }

    pub fn has_key(&self) -> bool {
        self.key.is_some() || !self.key_fields.is_empty()
    }

    pub fn is_text_form(&self) -> bool {
        self.matches.is_empty() && self.key.is_none() && !self.has_fields()
    }

    pub fn has_fields(&self) -> bool {
        self.fields().next().is_some()
    }

    /// The fields to find: those of the key, and then that of the letter.
    pub(super) fn fields(&self) -> impl Iterator<Item = &String> {
        self.key_fields.iter().chain(&self.letter_field)
    }

    pub(super) fn for_reader(&self) -> Options {
        let format = if self.is_text_form() {
            Format::LiteralLines
        } else if !self.has_fields() {
            Format::Lines
        } else if self.no_header {
            Format::Rows(Vec::new())
        } else {
            Format::TableOrJson
        };
        self.adjust(Options {
            trimmed_fields: (0..self.fields().count()).collect(),
            ..Options::new(format, self.fields())
        })
    }

    /// Adds what the options say of how the files were saved.
    pub fn adjust(&self, options: Options) -> Options {
        Options {
            encoding: self.encoding,
            cr_ends_lines: self.cr_ends_lines,
            separator: self.separator,
            quoting: !self.no_quotes,
            max_record_bytes: self.max_record_bytes,
            ..options
        }
    }
}

#[derive(Debug, Clone)]
pub struct Match {
    pub letter: String,
    pub regex: Regex,
}

fn parse_match(argument: &str) -> Result<Match, String> {
    let (letter, regex) = argument.split_once('=').ok_or(
        "expected LETTER=REGEX, as in 'Failure=Failed password', or 'Info=' for any record",
    )?;
    Ok(Match {
        letter: letter.trim().to_owned(),
        regex: Regex::new(regex).map_err(|cause| cause.to_string())?,
    })
}

fn parse_separator(argument: &str) -> Result<u8, &'static str> {
    match argument.as_bytes() {
        b"tab" | br"\t" => Ok(b'\t'),
        &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(byte),
        _ => Err("expected `tab`, or one ASCII character that is no quote or line end"),
    }
}

fn parse_encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name)
        .ok_or("expected a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk")
}
