//! Recognises grouped digits, so that a message does not pass a separator off as a decimal mark.

use super::Refusal;

const SEPARATORS: [char; 9] = [
    ',', '.', '\'', '’', '_', ' ', '\u{a0}', '\u{2009}', '\u{202f}',
];

/// For a text that is no number with this mark, but would be one without its separators.
pub fn refusal(text: &[u8], mark: u8) -> Option<Refusal> {
    let digits = str::from_utf8(text).ok()?.trim_start_matches(['-', '+']);
    let separator = digits.chars().find(|c| SEPARATORS.contains(c))?;
    let other_marks = [',', '.'].into_iter().filter(|&other| other != separator);
    let split = other_marks
        .filter_map(|other| digits.split_once(other))
        .next();
    let (whole, fraction) = split.unwrap_or((digits, ""));
    let groups = Vec::from_iter(whole.split(separator));
    let [first, middle @ .., last] = &groups[..] else {
        return None;
    };
    let is_digits = |text: &&str| text.bytes().all(|byte| byte.is_ascii_digit());
    // In India, the groups before the last have two digits.
    let is_grouped = groups.iter().chain([&fraction]).all(is_digits)
        && matches!(first.as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3)
        && middle.iter().all(|group| matches!(group.len(), 2 | 3))
        && last.len() == 3;
    let may_be_mark = ",.".contains(separator) && middle.is_empty() && split.is_none();
    let shown = crate::report::quoted(&separator.to_string());
    let remove = "no type reads grouped digits, so write the file without the separators";
    is_grouped.then(|| match may_be_mark {
        true => Refusal {
            why: format!(
                "is not a number with the mark `{}`: its {shown} may be a thousands separator",
                char::from(mark)
            ),
            help: Some(format!(
                "{remove}; only if {shown} is the decimal mark, declare the field as `{}`",
                declaration(separator)
            )),
        },
        false => Refusal {
            why: format!("is not a number, as it has the thousands separator {shown}"),
            help: Some(remove.to_owned()),
        },
    })
}

/// The type that has this decimal mark.
pub fn declaration(mark: char) -> &'static str {
    if mark == ',' { "number(',')" } else { "number" }
}
