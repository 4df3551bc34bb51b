//! What to type in place of Rust, which a source cannot hold even inside the macro.

use super::failure::{Failure, Input};
use super::{Rule, is_name};

pub const NO_CONDITIONS: &str =
    "remove it: the Rust type has the fields, and the caller gives each value its letter";

const OWN_CONSTANT: &str = "write the text itself; to name it, declare `const NAME = \"text\";` in \
    this source, and write `NAME`, or `(?&NAME)` inside a regular expression";

/// The name of the macro whose call the parser stopped at.
pub fn macro_called<'s>(before: &[&'s str], after: &[&'s str]) -> Option<&'s str> {
    let name = match (before, after) {
        ([.., name], ["!", "(" | "[" | "{", ..])
        | (_, [name, "!", "(" | "[" | "{", ..] | ["::", name, "!", ..]) => name,
        _ => return None,
    };
    is_name(name).then_some(name)
}

/// `before` and `after` are the failure's tokens, cut short and without attributes.
pub fn mend(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> Option<String> {
    let (input, called) = (failure.input, macro_called(before, after));
    let is_guard =
        before.contains(&"if") && !before.contains(&"=>") && failure.piece != Rule::statement;
    let is_pattern = failure.piece == Rule::arm && !before.contains(&"=>");
    let is_path = after.first() == Some(&"::") && before.last() != Some(&"Regex");
    let is_in_word = before.contains(&"[") && !before.ends_with(&["]"]);
    let help = match (called, before, after) {
        // These have mends of their own.
        (Some("regex"), ..) => return None,
        (Some("format"), ..) if input.writes_bytes() && is_in_word => return None,
        (Some(_), [_], _) if failure.piece == Rule::statement => return None,

        (Some("vec"), ..) => "a word is a list in plain brackets: `[curr]`, or `[]` for nothing",
        (Some("matches"), ..) if is_guard => tell_apart(input),
        (Some(_), [] | [_], _) if failure.piece != Rule::arm => {
            "write out what it stands for; Rust items go outside the source"
        }
        (Some(_), ..) if input.writes_bytes() => OWN_CONSTANT,
        (Some(_), ..) if is_guard => tell_apart(input),
        (Some(_), ..) if is_in_word => FROM_INPUT,
        (Some(_), ..) => "write out what it stands for",

        (_, [.., other, name], ["(", ..])
            if is_guard && *other != "." && is_name(name) && !matches!(*name, "regex" | "has") =>
        {
            return Some(format!(
                "a source cannot call Rust functions; {}",
                tell_apart(input)
            ));
        }
        _ if !is_path => return None,
        _ if is_guard => {
            let what = if input.has_fields() {
                "the literal"
            } else {
                "a counter's bound"
            };
            let other = tell_apart(input);
            return Some(format!(
                "a source cannot name Rust items; write {what} out, or {other}"
            ));
        }
        // `Alphabet::Letter(curr)` has a mend of its own.
        (_, [.., "[" | ",", _], ["::", letter, ..])
            if !input.writes_bytes() && letter.starts_with(char::is_uppercase) =>
        {
            return None;
        }
        _ if is_in_word && !input.writes_bytes() => {
            return Some(format!("a source holds no Rust expressions; {FROM_INPUT}"));
        }
        _ if is_in_word
            || (input == Input::Bytes && is_pattern)
            || before.first() == Some(&"const") =>
        {
            return Some(format!("a source cannot name Rust items; {OWN_CONSTANT}"));
        }
        _ => return None,
    };
    Some(help.to_owned())
}

const FROM_INPUT: &str = "every value written comes from the input, as in `Letter(curr)`, \
    so make a new one in Rust, from the output";

/// How to make a distinction that no guard can.
pub fn tell_apart(input: Input) -> &'static str {
    match input {
        Input::Bytes => "match such bytes with the arm's pattern, as in `b'0'..=b'9' => ...`",
        Input::Text => {
            "compare fields with `==` and `<`, or search them with `~` in a letter's condition"
        }
        Input::Plain | Input::Rust => {
            "test the value in Rust before it is fed, and feed it with a letter of its own"
        }
    }
}
