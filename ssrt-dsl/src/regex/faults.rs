//! Words the faults of a regular expression, each with what to type in its place.

use regex_syntax::{ast, hir};

use super::parts::Fault;
use crate::diagnostic::{Kind, Span, brief};
use crate::limits;

const BACK_REFERENCES: &str = "back-references are not supported";

pub fn offsets(span: &ast::Span) -> Span {
    span.start.offset..span.end.offset
}

fn fault(span: Span, message: impl Into<String>, help: impl Into<String>) -> Fault {
    Fault {
        kind: Kind::Syntax,
        span: Some(span),
        message: message.into(),
        help: help.into(),
    }
}

pub fn too_large() -> Fault {
    let (most, class) = (limits::PATTERN_SIZE, limits::UNICODE_CLASS_SIZE);
    let (most, class) = (limits::grouped(most), limits::grouped(class));
    Fault {
        kind: Kind::Limit,
        span: None,
        message: format!("this expression is past the pattern size limit of {most}"),
        help: format!(
            "repeat with `+` in place of a large count, and use fewer Unicode classes, \
             which count {class} each"
        ),
    }
}

pub fn unicode_boundary(text: &str, span: Span) -> Fault {
    let written = brief(&text[span.clone()]);
    let message = format!("a Unicode `{written}` is not supported, as it reads whole characters");
    let help = format!(
        "write `(?-u:{written})` for ASCII words; or take each whole word with `(?u)\\w+`, \
         in an `else` arm beside this one"
    );
    fault(span, message, help)
}

pub fn of_syntax(text: &str, error: &ast::Error) -> Fault {
    use ast::ErrorKind::*;
    let span = offsets(error.span());
    let (before, rest) = (&text[..span.start], &text[span.start..]);
    let written = brief(&text[span.clone()]);
    let help = match error.kind() {
        UnsupportedLookAround if written.contains('<') => {
            let help = "match the text before too, and write it back: \
                `regex(r\"(?<before>a)b\") => { emit [before, ...]; }`; or let it lead to \
                another state; `^` and `\\b` can look back";
            return fault(span, "look-behind is not supported", help);
        }
        UnsupportedLookAround if written.contains('!') => {
            let help = "give the text to avoid an arm of its own, which wins by being longer: \
                `\"ab\" => { emit [curr]; }` beside `\"a\" => ...`; `$` and `\\b` can look ahead";
            return fault(span, "look-ahead is not supported", help);
        }
        UnsupportedLookAround => {
            let help = "match the text after too, and write it back: \
                `regex(r\"a(?<after>b)\") => { emit [..., after]; }`; `$` and `\\b` can look ahead";
            return fault(span, "look-ahead is not supported", help);
        }
        UnsupportedBackreference if written == r"\0" => {
            return fault(span, r"`\0` is not an escape here", r"write `\x00`");
        }
        UnsupportedBackreference => return back_reference(span),
        EscapeUnrecognized if matches!(&*written, r"\k" | r"\g") => return back_reference(span),
        FlagUnrecognized if rest.starts_with("P=") => return back_reference(span),
        NestLimitExceeded(most) => {
            let message = format!("this expression is past the nesting limit of {most} levels");
            let help = "remove needless groups; each constant in it is one too";
            return Fault {
                kind: Kind::Limit,
                ..fault(span, message, help)
            };
        }
        GroupNameDuplicate { .. } => {
            let message = format!("the capture `{written}` is named twice in one expression");
            let help = "rename one; or write `regex(...) | regex(...)`, \
                since the alternatives of an arm may share a name";
            return Fault {
                kind: Kind::Name,
                ..fault(span, message, help)
            };
        }
        EscapeUnrecognized => unknown_escape(&written),
        FlagUnrecognized => match foreign_group(rest).filter(|_| before.ends_with("(?")) {
            Some((message, help)) => return fault(span, message, help),
            None if rest.starts_with('g') => {
                "remove it: with `else => { emit [curr]; }`, every match is replaced".to_owned()
            }
            None => "the flags are `i`, `m`, `s`, `R`, `U`, `u` and `x`".to_owned(),
        },
        GroupUnclosed => r"close it with `)`, or write `\(` for the character".to_owned(),
        GroupUnopened => r"open it with `(`, or write `\)` for the character".to_owned(),
        ClassUnclosed => r"close it with `]`, or write `\[` for the character".to_owned(),
        ClassRangeInvalid => {
            r"put the smaller end first, or write `\-` for the character".to_owned()
        }
        ClassRangeLiteral => {
            r"write `\-` for the character, or put it last in the class".to_owned()
        }
        ClassEscapeInvalid => r"move it out of the brackets; a backspace is `\x08`".to_owned(),
        RepetitionMissing if rest.starts_with('*') && !before.ends_with('(') => {
            r"write `.*` for any text, or `\*` for the character".to_owned()
        }
        RepetitionMissing => {
            let operator = rest.chars().next().unwrap_or('+');
            format!(
                "put what is to be repeated before it, or write `\\{operator}` for the character"
            )
        }
        RepetitionCountDecimalEmpty | RepetitionCountUnclosed | DecimalEmpty => {
            r"write a count as `{3}`, `{3,}` or `{0,3}`, or `\{` for the character".to_owned()
        }
        RepetitionCountInvalid => "put the smaller count first, as in `{2,5}`".to_owned(),
        DecimalInvalid => "write a smaller count, or `+` for any".to_owned(),
        GroupNameEmpty | GroupNameInvalid | GroupNameUnexpectedEof => {
            "name a group as a variable is named: `(?<name>...)`".to_owned()
        }
        EscapeUnexpectedEof => r"finish the escape, or write `\\` for a backslash".to_owned(),
        EscapeHexEmpty | EscapeHexInvalid | EscapeHexInvalidDigit => {
            r"write a byte as `\x1b`, or a character as `(?u)\x{20ac}`".to_owned()
        }
        _ => "write it in the syntax of the regex crate: https://docs.rs/regex/#syntax".to_owned(),
    };
    fault(
        span,
        format!("in this regular expression: {}", error.kind()),
        help,
    )
}

/// As [`of_syntax`], for an expression in an alphabet, where the mends differ.
pub fn of_search(text: &str, error: &ast::Error) -> Fault {
    let fault = of_syntax(text, error);
    let rest = &text[error.span().start.offset..];
    let help = match error.kind() {
        ast::ErrorKind::FlagUnrecognized if rest.starts_with('g') => {
            "remove it: a search looks for one match"
        }
        ast::ErrorKind::EscapeUnrecognized if rest.starts_with(r"\K") => {
            "name only what to keep: `a=(?<value>\\w+)`"
        }
        ast::ErrorKind::EscapeUnrecognized if rest.starts_with(r"\G") => {
            "write `^` for the start of the text"
        }
        ast::ErrorKind::UnsupportedLookAround => {
            "match the text beside it too, and name only what to keep: `a=(?<value>\\w+)`; \
             to rule a text out, add `&& !(curr ~ ...)` to the letter's condition"
        }
        _ if fault.message == BACK_REFERENCES => {
            "name both groups, and compare them in the letter's condition: `&& curr.a == curr.b`"
        }
        ast::ErrorKind::GroupNameDuplicate { .. } => {
            "rename one; or write `curr ~ regex(...) || curr ~ regex(...)`, which may share a name"
        }
        _ => return fault,
    };
    Fault {
        help: help.to_owned(),
        ..fault
    }
}

fn back_reference(span: Span) -> Fault {
    let help = "write an alternative for each text, as in `\"[^\"]*\"|'[^']*'`; or keep a byte \
        in a register, and test it in the next state with `_ if curr == register`";
    fault(span, BACK_REFERENCES, help)
}

fn unknown_escape(written: &str) -> String {
    match written {
        r"\Z" => r"write `\z` for the end of the input, or `$` for that of a line".to_owned(),
        r"\h" => r"write `[ \t]` for a blank, or `[0-9a-fA-F]` for a hexadecimal digit".to_owned(),
        r"\R" => r"write `\r?\n`".to_owned(),
        r"\e" => r"write `\x1b`".to_owned(),
        r"\K" => "name the text before it, as in `(?<before>...)`, and write it back".to_owned(),
        r"\G" => "remove it: a pattern always starts at the present position".to_owned(),
        r"\Q" => "put the text in `const TEXT = \"...\";`, and write `(?&TEXT)`".to_owned(),
        _ => format!("remove the backslash, or write `\\{written}` to match one"),
    }
}

/// The message and the help for a `(?` group of another dialect, which the parser takes for a flag.
fn foreign_group(rest: &str) -> Option<(&'static str, &'static str)> {
    Some(match rest.as_bytes() {
        [b'&', ..] => (
            "this is not a reference to a constant",
            "refer to a constant as `(?&NAME)`",
        ),
        [b'>', ..] => (
            "atomic groups are not supported",
            "there is no backtracking to cut; write `(?:...)`",
        ),
        [b'#', ..] => (
            "comment groups are not supported",
            "write a `//` comment outside the string, or `# comment` under `(?x)`",
        ),
        [b'\'', ..] => (
            "a group's name cannot stand in quotes",
            "name a group as `(?<name>...)`",
        ),
        [b'|', ..] => (
            "branch-reset groups are not supported",
            "write `(?:...)`, and name the groups inside it",
        ),
        [b'(', ..] => (
            "conditional groups are not supported",
            "write an alternative for each case, with `|`",
        ),
        [b'0'..=b'9' | b'+', ..] | [b'P', b'>', ..] => (
            "recursion is not supported",
            "write the group out, or share it as `(?&NAME)`; for nesting, use a state for each level",
        ),
        _ => return None,
    })
}

pub fn of_meaning(text: &str, error: &hir::Error) -> Fault {
    let span = offsets(error.span());
    if *error.kind() == hir::ErrorKind::UnicodeNotAllowed {
        let message = format!(
            "`{}` needs Unicode, which is off",
            brief(&text[span.clone()])
        );
        let help = "start the expression with `(?u)`; without it, a class matches one byte";
        return fault(span, message, help);
    }
    if *error.kind() == hir::ErrorKind::InvalidUtf8 {
        let message = "this can match a part of a character, but a record is UTF-8 text";
        return fault(span, message, "leave Unicode on: remove the flag `-u`");
    }
    let help = r"write a category or a script, such as `\p{Letter}`, `\p{Lu}` or `\p{Greek}`";
    fault(
        span,
        format!("in this regular expression: {}", error.kind()),
        help,
    )
}
