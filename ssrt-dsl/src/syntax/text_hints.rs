//! What to type after a syntax error in a pattern, a constant or what writes text: a mend for each
//! habit that people bring from sed, the regex crate, logos and Rust's own strings.

use super::failure::{Failure, Input, is_literal, is_word};
use super::{Rule, is_name};
use crate::diagnostic::brief;

/// `before` and `after` are the failure's tokens, cut short and without attributes.
pub fn mend(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> Option<String> {
    let input = failure.input;
    if let ["#", "[", kind @ ("regex" | "token"), "(", text, ..] = failure.before[..] {
        return Some(as_pattern(input, logos_rule(kind, text)));
    }
    if let Some(at) = before.iter().rposition(|&token| token == "regex")
        && !before[at..].contains(&")")
        && let Some(mend) = in_regex(&before[at + 1..], after)
    {
        let is_pattern = failure.piece == Rule::arm && !before.contains(&"if");
        return Some(match is_pattern {
            true => as_pattern(input, mend.to_owned()),
            false => mend.to_owned(),
        });
    }
    let is_in_word = before.contains(&"[") && !before.ends_with(&["]"]);
    match failure.piece {
        Rule::statement | Rule::arm if is_in_word => word(input, before, after),
        Rule::statement => statement(input, before, after),
        Rule::arm if before.contains(&"=>") => action(input, before, after),
        Rule::arm if before.contains(&"if") => guard(input, before, after),
        Rule::arm => pattern(before, after).map(|mend| as_pattern(input, mend)),
        Rule::member => member(input, before, after),
        _ => constant(before, after),
    }
}

/// The arm for a `#[regex(...)]` or a `#[token(...)]`.
pub fn logos_rule(kind: &str, text: &str) -> String {
    let text = brief(text);
    match kind {
        "regex" => format!("a pattern stands before the arrow: `regex({text}) => {{ ... }}`"),
        _ => format!("a pattern stands before the arrow: `{text} => {{ ... }}`"),
    }
}

/// A mend that makes an arm match text, or what stands in for it where arms match letters.
pub fn as_pattern(input: Input, mend: String) -> String {
    match input {
        Input::Bytes => mend,
        Input::Text => {
            "an arm names letters; add `Hit if curr ~ regex(r\"...\"),` to the alphabet, \
            and write the arm `Hit => ...`"
                .into()
        }
        Input::Plain | Input::Rust => {
            "an arm names letters, as in `A | B => ...`, and takes one symbol; \
            only a `bytes -> bytes` transducer matches text"
                .into()
        }
    }
}

const NO_TEXT: &str =
    "with alphabets, every value written comes from the input, as in `emit [curr];`";

fn is_string(token: &str) -> bool {
    is_literal(token) && token.contains('"') && !token.ends_with('\'')
}

/// `inside` follows the word `regex`.
fn in_regex(inside: &[&str], after: &[&str]) -> Option<&'static str> {
    Some(match (inside, after) {
        (["(", _, ","], _) => {
            "it takes one string: flags go inside, as in `(?i)`; \
             there are no priorities, but `else` after a pattern makes it lose ties"
        }
        (["(", _], ["+", ..]) => "put a constant inside the string: `regex(r\"a(?&NAME)\")`",
        (["(", _], ["=>" | ";", ..]) => "add the `)`",
        (["(", ..], _) | ([], ["!", ..]) => {
            "write the expression as a raw string: `regex(r\"\\d+\")`"
        }
        ([], [text, ..]) if is_string(text) => "put the string in parentheses: `regex(r\"\\d+\")`",
        _ => return None,
    })
}

fn pattern(before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        (["s"], ["/", ..]) => "write a substitution as `regex(r\"old\") => { emit [\"new\"]; }`, \
            and keep the rest with `else => { emit [curr]; }`"
            .into(),
        ([] | [.., "|"], ["/" | "[" | "\\" | "^" | "$", ..]) => {
            "write a regular expression as a raw string, with no slashes: `regex(r\"[a-z]+\") => ...`".into()
        }
        ([.., "Regex"], ["::", "new", "(", text, ..]) => format!("write `regex({text})`"),
        ([.., "token"], ["(", text, ..]) if is_string(text) => format!("write the string alone: `{text} => ...`"),
        ([.., name], ["(", text, ..]) if is_word(name) && is_string(text) => format!("write `regex({text})`"),
        ([name], ["@", ..] | [":", "regex", ..]) => format!(
            "the whole match is `curr`; to name a part, write `regex(r\"(?<{name}>...)\")`"
        ),
        ([.., name], ["+" | "*" | "?", ..]) if is_word(name) => {
            format!("repeat and join inside a regular expression: `regex(r\"(?&{name}){}\")`", after[0])
        }
        ([.., last], [next, ..]) if is_literal(last) && (matches!(*next, "+" | "*" | "?") || is_literal(next)) => {
            "repeat and join inside a regular expression, as in `regex(r\"0x[0-9a-f]+\")`; \
             `|` separates alternatives"
                .into()
        }
        _ => return None,
    })
}

fn guard(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        ([.., "curr", ".", "len"], _) if input == Input::Bytes => {
            "put the length in the pattern: `regex(r\"\\w{4,}\")` takes four bytes or more".into()
        }
        ([.., name], ["%" | "+" | "-" | "*" | "/", ..]) if is_name(name) => {
            format!(
                "a guard has no arithmetic; compare the counter with a number, as in `{name} == 2`, \
             and start it again with `{name} = 0;`"
            )
        }
        _ => return None,
    })
}

fn action(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        (["end", ..], _) => return None,
        (["begin", "=>"], ["[", ..]) if !input.writes_bytes() => NO_TEXT.into(),
        ([.., "=>"], [text, ..]) if is_literal(text) && !input.writes_bytes() => NO_TEXT.into(),
        (["begin", "=>"], ["[", ..]) => "write `begin [...];` above the first state".into(),
        ([.., "=>"], [text, ..]) if is_literal(text) => {
            format!("write it in a block: `=> {{ emit [{text}]; }}`")
        }
        ([.., "=>", "emit"], _) => "put statements in braces: `=> { emit [...]; }`".into(),
        _ => return None,
    })
}

fn statement(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        ([name], ["-=", ..] | ["-", "-", ..]) => format!(
            "a counter only goes up, or is set: count with `{name} += 1;` towards a bound, \
             test `if {name} < 5`, and start again with `{name} = 0;`"
        ),
        ([name], ["+", "+", ..]) => format!("write `{name} += 1;`"),
        (["emit"], ["(", item, ..] | [item, ..]) if is_literal(item) && !input.writes_bytes() => {
            NO_TEXT.into()
        }
        (["emit"], ["(", item, ")", ..] | [item, ";" | "}", ..]) => {
            format!("put it in brackets: `emit [{item}];`")
        }
        (["emit"], _) if !input.writes_bytes() => {
            "put what is to be written in brackets: `emit [curr];`".into()
        }
        (["emit"], _) => {
            "put what is to be written in brackets: `emit [\"<\", curr, \">\"];`".into()
        }
        ([_, "=", ..], ["/" | "%" | "as", ..]) if input != Input::Bytes => {
            "a register stores `curr` or another register, and a counter is set to a whole number"
                .into()
        }
        ([_, "=", ..], _) => return arithmetic(input, before, after),
        _ => return None,
    })
}

fn word(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        (_, ["$" | "&", name, ..]) if is_word(name) => format!("write the name alone: `{name}`"),
        ([.., "format"], ["!", ..]) => "list the parts: `emit [\"<\", curr, \">\"];`".into(),
        _ if input != Input::Bytes => return arithmetic(input, before, after),
        (_, ["$", "0", ..] | ["&", "," | "]", ..]) => "the whole match is `curr`".into(),
        (_, ["$" | "\\", ..]) | ([.., "caps" | "captures" | "cap", "["], [_, ..]) => {
            "name the group, as in `(?<user>...)`, and write that name: `emit [user];`".into()
        }
        ([.., text, ".", "to_uppercase" | "to_ascii_uppercase"], _) => format!("write `Upper({text})`"),
        ([.., text, ".", "to_lowercase" | "to_ascii_lowercase"], _) => format!("write `Lower({text})`"),
        ([.., ".", "slice"], _) => "the matched text is `curr`".into(),
        (_, [".." | "..=", ..]) => {
            "there are no slices; name that part in the pattern, as in `(?<rest>.*)`, and write its name".into()
        }
        _ => return arithmetic(input, before, after),
    })
}

fn arithmetic(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        (_, ["/" | "%" | "as" | "!" | "~", ..]) if input == Input::Text => {
            "a word can only subtract two fields, or add a literal to one; \
             write the fields, and compute the rest from the output"
                .into()
        }
        (_, ["/" | "%" | "as" | "!" | "~", ..]) if input != Input::Bytes => {
            "with alphabets, values have no arithmetic; write the symbol, and compute from the output".into()
        }
        (_, ["/" | "%", ..]) => {
            "bytes have `* + - << >> & ^ |`: write `>> 4` for `/ 16`, and `& 15` \
            for `% 16`; for other divisors, look the result up in a string, as in `TABLE[curr]`"
                .into()
        }
        (_, ["as", ..]) => "remove the cast: each operand and each result is a byte".into(),
        (_, ["!" | "~", next, ..]) if is_word(next) => format!("write `{next} ^ 255`"),
        _ => return None,
    })
}

fn member(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        ([], ["const", ..]) => "move the constant outside the transducer".into(),
        ([], ["counter", name, ..]) => format!("write `counters {name};`"),
        (["counters", .., name], [":" | "=", ..]) => {
            format!("write `counters {name};` with no type or value: a counter starts at 0")
        }
        (["begin", ..], _) | ([], ["BEGIN", ..]) if !input.writes_bytes() => {
            format!("remove it: {NO_TEXT}")
        }
        (["begin", ..], _) | ([], ["BEGIN", ..]) => "write `begin [\"text\"];`".into(),
        (["state"], ["*", ..]) => "write `state _ { ... }` to give arms to every state".into(),
        _ => return None,
    })
}

fn constant(before: &[&str], after: &[&str]) -> Option<String> {
    let keyword = before.iter().position(|&token| token == "const");
    Some(match (&before[keyword.unwrap_or(0)..], after) {
        ([], ["static" | "let", name, "=" | ":", ..]) => {
            format!("write `const {name} = ...;`, with no type")
        }
        (["const", name], [":", ..]) => format!("leave the type out: `const {name} = ...;`"),
        (["const", name, "=", "Regex"], ["::", "new", "(", text, ..]) => {
            format!("write `const {name} = regex({text});`")
        }
        (["const", _, "=", ..], ["|" | "+" | "..=", ..]) => {
            "a constant is one literal or one `regex(...)`; join texts inside that, \
             as in `regex(r\"if|else|(?&NAME)\")`"
                .into()
        }
        (["const", _, "=", .., last], [next, ..])
            if is_word(next) || next.starts_with(['#', '/']) =>
        {
            format!("add `;` after `{last}`")
        }
        (["const", ..], _) => {
            "write `const NAME = \"text\";`, `const NAME = regex(r\"...\");` or `const NAME = 500;`"
                .into()
        }
        _ => return None,
    })
}
