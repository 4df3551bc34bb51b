//! What the readers report, as messages that name the option that mends it.

use ssrt_records::{Cause, Error, Fault, Line, Warning, member_names};

use super::options::RecordOptions;
use crate::message::{Message, Place, excerpt};
use crate::names::Names;

const NO_HEADER: &str = "for a table without a header, add `--no-header` and name fields by number";
const NAME_COLUMNS: &str =
    r#"for a table without a header, name its columns, as in `from csv("time", "user")`"#;
const NO_QUOTES: &str = "if quotes are ordinary text in this table, add `--no-quotes`";
const SEVERAL_INPUTS: &str = "give each file as an input of its own, instead of joining them";
const CUT_CHARACTER: &str = "if it is UTF-8, a line may have been cut inside a character; \
    to join such lines, first pipe it through a `bytes -> bytes` transducer, which decodes nothing";
const RAISE_LIMIT: &str = "if it is meant to be that long, raise `--max-record-bytes`";

/// All that may stand before a name of logfmt: nothing, or up to a space that is outside quotes.
const BEFORE_NAME: &str = r#"^(?:(?:[^"]|"(?:[^"\\]|\\.)*")*\s)?"#;
const INSIDE_QUOTES: &str = r#"(?:[^"\\]|\\.)*"#;

/// What says how to read the records, and so what a message asks to change.
#[derive(Clone, Copy)]
pub enum Setting<'a> {
    Options(&'a RecordOptions),
    Source,
}

/// A message shows the first line of a row.
pub fn place(file: &str, line: Line<'_>) -> Place {
    Place::line(
        file,
        line.number,
        line.text.lines().next().unwrap_or_default(),
    )
}

pub fn error(file: &str, error: &Error, setting: Setting<'_>) -> Message {
    let cause = &error.cause;
    let Some((number, text)) = &error.line else {
        let message = Message::new(format!("cannot read {file} as text: {cause}"));
        return cause.help().into_iter().fold(message, Message::help);
    };
    let line = Line {
        number: *number,
        text,
    };
    let message = match cause {
        Cause::NoColumn { field, columns } if matches!(setting, Setting::Source) => {
            let message = Names::new(columns).unknown(field, "column");
            match columns
                .iter()
                .any(|name| name.starts_with(|c: char| c.is_ascii_digit()))
            {
                true => message.help(NAME_COLUMNS),
                false => message,
            }
        }
        Cause::NoColumn { field, columns } if field.parse::<usize>().is_ok() => {
            Names::new(columns).unknown(field, "column").help(NO_HEADER)
        }
        Cause::NoColumn { field, columns } | Cause::AmbiguousColumn { field, columns } => {
            why_not_found(&Names::new(columns), field, "column", cause)
        }
        Cause::NotColumnNumber(_) => Message::new(cause).note("`--no-header` is given"),
        Cause::TooLong(_) => Message::new(cause).help(RAISE_LIMIT),
        Cause::Start(fault) => malformed(line, fault, setting),
        Cause::NotText { .. } | Cause::DamagedGzip | Cause::TooManyColumns => Message::new(cause),
    };
    message.at(place(file, line))
}

pub fn malformed(line: Line<'_>, fault: &Fault, setting: Setting<'_>) -> Message {
    let message = fault
        .help()
        .into_iter()
        .fold(Message::new(fault), Message::help);
    match fault {
        Fault::UnclosedQuote | Fault::TextAfterQuote(_) => message.help(NO_QUOTES),
        Fault::QuoteTooLong(_) => message.help(NO_QUOTES).help(RAISE_LIMIT),
        Fault::AmbiguousMember(field) => {
            why_not_found(&Names::new(member_names(line.text)), field, "field", fault)
        }
        Fault::Logfmt => logfmt(Message::new(fault), setting),
        _ => message,
    }
}

/// Adds the expressions that find a value of logfmt, and nothing inside another value or name.
fn logfmt(message: Message, setting: Setting<'_>) -> Message {
    let message = message.note("an expression leaves the escapes of a quoted value as they are");
    let Setting::Options(options) = setting else {
        let extract =
            |value: &str| format!(r##"`extract curr ~ regex(r#"{BEFORE_NAME}user={value}"#);`"##);
        let bare = extract(r#"(?<user>[^"\s]*)"#);
        let quoted = extract(&format!(r#""(?<user>{INSIDE_QUOTES})""#));
        return message
            .help(
                "read logfmt `from lines`, with two `extract`s for each field, as here for `user`",
            )
            .help(format!("for a bare value, {bare}"))
            .help(format!("and then for a quoted one, {quoted}"));
    };
    let pair = |field: &String| format!("{BEFORE_NAME}{}=", excerpt(&regex::escape(field), 60));
    let key = options.key_fields.first().map(pair);
    let key = key.map(|pair| format!(r#"`--key '{pair}(?:"({INSIDE_QUOTES})"|(\S*))'`"#));
    let letter = options.letter_field.as_ref().map(pair);
    let letter =
        letter.map(|pair| format!(r#"`--match 'LETTER={pair}(?:"VALUE"|VALUE)(?:\s|$)'`"#));
    let mends: Vec<_> = letter.into_iter().chain(key).collect();
    let mends = mends.join(" and ");
    message.help(format!(
        "read logfmt as a log, with {mends} in place of the fields"
    ))
}

/// The message of `names`, which lists what could be meant, or else `plain`.
fn why_not_found(names: &Names, field: &str, noun: &str, plain: impl std::fmt::Display) -> Message {
    names
        .find(field, noun)
        .err()
        .unwrap_or_else(|| Message::new(plain))
}

pub fn warning(warning: &Warning, setting: Setting<'_>) -> Message {
    let message = Message::new(warning);
    match warning {
        Warning::NotUtf8 => message
            .note("so are those of later lines")
            .help("if the file has a legacy code page, name it, as in `--encoding windows-1251`")
            .help(CUT_CHARACTER),
        Warning::Utf16Line | Warning::Utf8Line | Warning::LikeHeader => {
            message.help(SEVERAL_INPUTS)
        }
        Warning::Nul => message.help("if all of the file is UTF-16, add `--encoding utf-16le`"),
        Warning::Colours if !matches!(setting, Setting::Options(options) if !options.has_fields()) => {
            message.help("have the program that wrote the file leave them out")
        }
        Warning::Colours => message.note("`--match` and `--key` try each line without them first"),
        Warning::NumberAsName if matches!(setting, Setting::Source) => message.help(NAME_COLUMNS),
        Warning::NumberAsName => message.help(NO_HEADER),
        Warning::QuoteAsText | Warning::QuoteOverRows => message.help(NO_QUOTES),
        Warning::Separator(_) | Warning::ShortFirstRow => {
            message.help("`--separator` names the character between fields")
        }
        Warning::RespelledMember(_) | Warning::SharedMember(_) => {
            message.note("names match whatever their case, spaces, `_` and `-`")
        }
        Warning::HalfSurrogate(_) => message
            .note(r"a text that is cut inside an emoji leaves one of `\ud800` to `\udfff` alone"),
        Warning::RepeatedMember(_)
        | Warning::NulGap
        | Warning::DoubtfulHeader
        | Warning::NewHeader
        | Warning::RepeatedName
        | Warning::CommentLikeRow
        | Warning::RowLikeComment
        | Warning::RowLikeNote => message,
    }
}
