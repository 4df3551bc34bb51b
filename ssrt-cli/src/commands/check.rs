//! `ssrt check`.

use std::path::PathBuf;

use serde::Serialize;
use ssrt_dsl::compile::analyze;
use ssrt_dsl::diagnostic::{Diagnostic, Kind, Span};
use ssrt_dsl::render::{self, Style};
use ssrt_dsl::source::{Cause, Source, SourceError, is_control};

use crate::error::{Answer, Error, Result};
use crate::message::{self, count};
use crate::{load, output};

const EXAMPLES: &str = "\
Examples:
  ssrt check machines/*.ssrt
  ssrt check dedup.ssrt --message-format json | jq .message";

/// Report the faults of sources
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .ssrt sources, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// How to report them
    #[arg(long, value_enum, value_name = "FORMAT", default_value_t = Format::Human)]
    message_format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// With excerpts, on standard error
    Human,
    /// One object a line, on standard output
    Json,
}

pub fn run(args: &Args) -> Result<Answer> {
    let (mut errors, mut warnings, mut unreadable) = (0, 0, false);
    for path in &args.files {
        match load::read_source(path)? {
            Ok(source) => {
                let diagnostics = analyze(&source.text).diagnostics;
                let found = diagnostics.iter().filter(|one| one.is_error()).count();
                errors += found as u64;
                warnings += (diagnostics.len() - found) as u64;
                match args.message_format {
                    Format::Human => load::report(&source, &diagnostics),
                    Format::Json => print(diagnostics.iter().map(|one| Json::of(&source, one)))?,
                }
            }
            Err(fault) => {
                unreadable = true;
                match args.message_format {
                    Format::Human => load::report_unreadable(&fault),
                    Format::Json => print([Json::unreadable(&fault)])?,
                }
            }
        }
    }
    if args.message_format == Format::Human && errors + warnings > 0 {
        let (errors, warnings) = (count(errors, "error"), count(warnings, "warning"));
        message::say(format_args!("{errors}, {warnings}"));
    }
    match (unreadable, errors) {
        (true, _) => Err(Error::Reported),
        (false, 0) => Ok(Answer::Yes),
        (false, _) => Ok(Answer::No),
    }
}

fn print<'a>(objects: impl IntoIterator<Item = Json<'a>>) -> Result<()> {
    let mut text = String::new();
    for object in objects {
        let line = serde_json::to_string(&object).expect("it is plain data");
        // serde_json escapes only the controls below the space.
        for character in line.chars() {
            match is_control(character) {
                true => text += &format!("\\u{:04x}", u32::from(character)),
                false => text.push(character),
            }
        }
        text.push('\n');
    }
    output::print(text)
}

#[derive(Serialize)]
struct Json<'a> {
    file: &'a str,
    severity: &'static str,
    kind: &'static str,
    message: String,
    #[serde(flatten)]
    place: Place<'a>,
    related: Vec<Place<'a>>,
    notes: &'a [String],
    help: Option<&'a str>,
    rendered: String,
}

#[derive(Default, Serialize)]
struct Place<'a> {
    line: Option<usize>,
    column: Option<usize>,
    end_line: Option<usize>,
    end_column: Option<usize>,
    label: &'a str,
}

impl<'a> Place<'a> {
    fn new(source: &Source, span: &Span, label: &'a str) -> Self {
        let (start, end) = (source.position(span.start), source.position(span.end));
        Self {
            line: Some(start.0),
            column: Some(start.1),
            end_line: Some(end.0),
            end_column: Some(end.1),
            label,
        }
    }
}

impl<'a> Json<'a> {
    fn of(source: &'a Source, diagnostic: &'a Diagnostic) -> Self {
        let related = diagnostic.related.iter();
        Self {
            file: &source.name,
            severity: diagnostic.severity(),
            kind: diagnostic.kind.name(),
            message: diagnostic.message.clone(),
            place: Place::new(source, &diagnostic.span, &diagnostic.label),
            related: related
                .map(|l| Place::new(source, &l.span, &l.text))
                .collect(),
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
            rendered: render::diagnostic(source, diagnostic, Style::Plain),
        }
    }

    fn unreadable(fault: &'a SourceError) -> Self {
        let (kind, line) = match fault.cause {
            Cause::Io(_) => ("file", None),
            Cause::TooLarge => (Kind::Limit.name(), None),
            Cause::Encoding { line, .. } => (Kind::Syntax.name(), Some(line)),
        };
        Self {
            file: &fault.name,
            severity: "error",
            kind,
            message: fault.to_string(),
            place: Place {
                line,
                ..Place::default()
            },
            related: Vec::new(),
            notes: &[],
            help: None,
            rendered: render::source_error(fault, Style::Plain),
        }
    }
}
