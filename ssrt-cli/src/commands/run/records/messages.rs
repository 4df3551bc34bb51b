//! What the runtime reports, as messages that name the option that mends it.

use ssrt_records::{Cause, Error, Line};
use ssrt_records_runtime::__private::{At, Failure, Notice, Reason};
use ssrt_records_runtime::RecordError;

use crate::message::{Message, Place};
use crate::names::{Names, list};
use crate::records::problems::{self, Setting};

const SETTING: Setting<'static> = Setting::Source;

/// `files` has the names of the inputs, up to the present one.
pub fn error(error: RecordError, files: &[String]) -> Message {
    let failure = error.into_failure();
    let Failure { at, reason, .. } = failure.clone();
    let message = match (&reason, &at) {
        (Reason::Unreadable(cause), _) => return unreadable(cause.clone(), at, files),
        (Reason::Malformed(fault), Some(at)) => problems::malformed(line(at), fault, SETTING),
        (Reason::Rejected(rejection), _) => {
            Message::new(&reason).note(format!("expected {}", rejection.expected))
        }
        (Reason::TooManyKeys { .. }, _) => Message::new(&reason)
            .help("raise `--max-keys`, or let `after` lead idle keys back to the first state"),
        (Reason::TooMuchHeld(_), _) => Message::new(&reason)
            .help("raise `--max-held`; `ssrt explain` says what is held, and why"),
        _ => Message::new(&reason),
    };
    let message = failure.help().into_iter().fold(message, Message::help);
    at.iter()
        .map(|at| place(at, files))
        .fold(message, Message::at)
}

pub fn notice(notice: &Notice, files: &[String]) -> Message {
    let message = match notice {
        Notice::Guess(_, warning) => problems::warning(warning, SETTING),
        Notice::Late { .. } => Message::new(notice)
            .note("timers follow the latest time so far, so they may have fired before it was read")
            .help("sort the input by time"),
        Notice::Placed { is_clock: true, .. } => Message::new(notice)
            .note("a stray time and a long gap look alike, so the guess goes by the pace of the input")
            .help("sort out the records whose clocks are wrong, or read a format with a whole date"),
        Notice::Placed { field, .. } => Message::new(notice)
            .help(format!("if its times only rise, add `clock {field};` to the transducer")),
        Notice::NoSuchMember { array: Some(_), .. } => Message::new(notice).help(
            "give each element a line of its own, as `jq -c '.NAME[]'` does, or `extract` from the array's text",
        ),
        Notice::NoSuchMember { name, known, .. } => {
            let shown = list(known.iter().map(String::as_str));
            let note = (!known.is_empty()).then(|| format!("the first record has {shown}"));
            let message = note.into_iter().fold(Message::new(notice), Message::note);
            Names::new(known).suggest(message, name)
        }
        Notice::NoSuchCapture { .. } => Message::new(notice)
            .help("if some record should match, check the expression against it; `--trace` shows each record's fields"),
        Notice::AllMalformed { first: Reason::BadField { refusal, .. }, .. } => {
            refusal.help.iter().fold(Message::new(notice), Message::help)
        }
        Notice::AllMalformed { .. } => Message::new(notice),
    };
    notice
        .at()
        .into_iter()
        .map(|at| place(at, files))
        .fold(message, Message::at)
}

fn unreadable(cause: Cause, at: Option<At>, files: &[String]) -> Message {
    let line = at.map(|at| (at.line, at.text));
    problems::error(
        files.last().map_or("", String::as_str),
        &Error { line, cause },
        SETTING,
    )
}

fn line(at: &At) -> Line<'_> {
    let (number, text) = (at.line, &at.text);
    Line { number, text }
}

fn place(at: &At, files: &[String]) -> Place {
    problems::place(&files[at.input], line(at))
}
