//! What to type after a syntax error near fields, keys and timers: a mend for each habit that
//! people bring from awk, jq and SQL.

use super::Rule;
use super::failure::{Failure, Input, is_literal, is_word};
use super::rust_hints::{NO_CONDITIONS, tell_apart};

const NEEDS_FORMAT: &str = "this needs an alphabet `from lines`, `from csv` or `from json`";

/// The mends among letters that come before all others, as they hold whatever follows.
pub fn in_alphabet(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> Option<String> {
    let before = Some(last_declaration(before)).filter(|_| failure.piece == Rule::letters)?;
    Some(match (before, after) {
        ([.., "key" | "clock"], [next, ..]) if is_word(next) => {
            "move this line into the transducer, above its first `state`".into()
        }
        ([], ["}", ..]) => "give it at least one letter: `{ Item }`".into(),
        _ if failure.input == Input::Rust
            && (before.contains(&"if") || alphabet(failure, before, after).is_some()) =>
        {
            NO_CONDITIONS.into()
        }
        _ => return None,
    })
}

fn last_declaration<'t, 's>(tokens: &'t [&'s str]) -> &'t [&'s str] {
    let start = tokens.iter().rposition(|&t| matches!(t, ";" | "{"));
    &tokens[start.map_or(0, |at| at + 1)..]
}

/// `before` and `after` are the failure's tokens, cut short and without attributes.
pub fn mend(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> Option<String> {
    let is_in_word = before.contains(&"[") && !before.ends_with(&["]"]);
    match failure.piece {
        Rule::letters => {
            let mend = alphabet(failure, last_declaration(before), after)?;
            Some(match failure.input {
                Input::Text => mend,
                _ => format!("{mend}; {NEEDS_FORMAT}"),
            })
        }
        Rule::statement | Rule::arm if !failure.input.has_fields() => None,
        Rule::statement | Rule::arm if is_in_word && failure.input == Input::Rust => {
            let is_part = matches!(
                (before, after),
                ([.., ".", _] | [.., "."], _) | (_, ["$", ..])
            );
            is_part.then(|| "a Rust value is written whole, as in `Letter(curr)`; take its parts from the output".into())
        }
        Rule::statement | Rule::arm if is_in_word => field(before, after),
        Rule::statement => statement(failure.input, before, after),
        Rule::arm if before.contains(&"=>") => None,
        Rule::arm if before.contains(&"if") => test(failure, before, after),
        Rule::arm => arm(before, after),
        Rule::member => member(failure.input, before, after),
        _ => head(before, after),
    }
}

fn has_type_parameter(before: &[&str], after: &[&str]) -> bool {
    let is_bound = |&token: &&str| matches!(token, "impl" | "where" | ":");
    match (before, after) {
        ([.., "alphabet" | "transducer", _], ["<", name, ..]) => !name.starts_with('\''),
        _ => before
            .iter()
            .position(|&token| token == "for")
            .is_some_and(|at| {
                let written = [&before[at + 1..], &after[..after.len().min(1)]].concat();
                written.first() == Some(&"<") || written.iter().any(is_bound)
            }),
    }
}

fn head(before: &[&str], after: &[&str]) -> Option<String> {
    if has_type_parameter(before, after) {
        return Some(
            "a source has no type parameters: a plain alphabet takes any values that are \
             `Clone + Eq`, and `alphabet Name for Message<String>` takes that one type"
                .into(),
        );
    }
    let at = before.iter().position(|&token| token == "alphabet")?;
    let rest = before.get(at + 2..)?;
    Some(match (rest, after) {
        (["from"], [file, ..]) if is_literal(file) => {
            "name the format, which is `lines`, `csv` or `json`; the file is given when it runs".into()
        }
        (["from", ..], _) => {
            "write `from lines`, `from json`, `from csv` or `from csv(\"a\", \"b\")`, and then the letters: `{ A, B }`".into()
        }
        (["for", ..], _) => {
            "write a type such as `Sale` or `Sale<'a>`, and then the letters: `{ A, B }`; \
             give a long or unusual type a name with `type` in Rust"
                .into()
        }
        ([], [":" | "<" | "of" | "over", ..]) => format!(
            "write `alphabet {0} for Type {{ ... }}` for Rust values, or `alphabet {0} from json {{ ... }}` for text",
            before[at + 1]
        ),
        _ => return None,
    })
}

/// `before` starts after the last whole declaration.
fn alphabet(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        ([.., ",", "extract" | "fields"], [next, ..]) if is_word(next) => {
            "move this line above the first letter".into()
        }
        (["field" | "columns" | "column"], [name, ..]) if is_word(name) => {
            format!("write `fields {name}: number;`; a field that is text needs no declaration")
        }
        (["fields", ..], [name, ..]) if name.ends_with('"') && !before.ends_with(&["("]) => {
            format!("give the column a name first: `fields name = {name}: number;`")
        }
        (["fields", .., ":", _] | ["fields", .., ")"], ["=", ..]) => {
            "the column comes before the type: `fields price = \"Price (€)\": number;`".into()
        }
        (["fields", .., name], [kind @ ("number" | "time" | "text"), ..]) => {
            format!("write `{name}: {kind}`")
        }
        (["fields", ..], _) => {
            "write `fields status: number, at: time;`, with a `;` before the letters".into()
        }
        (["extract", .., last], _) if failure.expects(Rule::semicolon) => {
            format!("add `;` after `{last}`")
        }
        (["extract", .., "~"], ["/", ..]) => no_slashes(),
        (["extract", ..], _) => {
            "write `extract curr ~ regex(r\"(?<name>...)\");`, whose named groups become fields"
                .into()
        }
        ([.., letter], ["where" | "when" | "WHERE" | "~" | ":", ..]) if !before.contains(&"if") => {
            format!("a condition starts with `if`: `{letter} if curr ~ \"text\"`")
        }
        ([.., letter], ["else", ..]) => {
            format!("write `{letter}` alone and last: a letter with no condition takes any record")
        }
        ([.., "header" | "malformed"], ["&&" | "||", ..])
        | ([.., "!" | "&&" | "||", "header" | "malformed"], _) => {
            "`header` and `malformed` stand alone, and no other letter takes those records".into()
        }
        _ if before.contains(&"if") => return test(failure, before, after),
        _ => return None,
    })
}

fn no_slashes() -> String {
    "write a regular expression as a raw string, with no slashes: `curr ~ regex(r\"^error\")`"
        .into()
}

/// The access that ends `tokens`, if it has a field.
fn last_field(tokens: &[&str]) -> Option<String> {
    let pairs = tokens.rchunks_exact(2).take_while(|pair| pair[0] == ".");
    let start = tokens.len().checked_sub(2 * pairs.count() + 1)?;
    (start + 1 < tokens.len()).then(|| tokens[start..].concat())
}

fn test(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> Option<String> {
    let known = last_field(before);
    let text = known.as_deref().unwrap_or("curr");
    let lower = after.first().map(|word| word.to_lowercase());
    let is_rust = failure.input == Input::Rust;
    if let Some(mend) = search(before, after, text) {
        return Some(match failure.piece {
            _ if is_rust => format!("a guard cannot search; {}", tell_apart(Input::Rust)),
            Rule::letters => mend,
            _ => format!(
                "{mend}; only a letter's condition can search, so move the test to the alphabet"
            ),
        });
    }
    Some(match (before, lower.as_deref()?, &after[1..]) {
        (_, "is", _) | ([.., "has", "("], _, _) if is_rust => {
            format!(
                "a Rust value has all its fields; {}",
                tell_apart(Input::Rust)
            )
        }
        (_, "is", [next, ..]) if next.eq_ignore_ascii_case("not") => format!("write `has({text})`"),
        (_, "is", _) => {
            format!("write `!has({text})` for a field that is absent, or compare with `==`")
        }
        (_, "in", _) => format!("write `{text} == ... || {text} == ...`"),
        (_, "between", _) => format!("write `{text} >= ... && {text} <= ...`"),
        ([.., "<"], ">", _) => "write `!=`".into(),
        ([.., "not" | "NOT"], _, _) => "write `!(...)`".into(),
        ([.., "has", "("], _, _) => "write the field itself: `has(curr.name)`".into(),
        (_, "and", _) => "write `&&`".into(),
        (_, "or", _) => "write `||`".into(),
        (_, "=", _) if known.is_some() => format!("compare with `==`: `{text} == ...`"),
        (_, "=>" | "&&" | "||" | "," | "}" | ")", _)
            if known.is_some() && failure.expects(Rule::equal) =>
        {
            match is_rust {
                true => format!("write `{text} == true`"),
                false => {
                    format!("write `has({text})` to ask whether it is there, or `{text} == true`")
                }
            }
        }
        (_, "*" | "/" | "%" | "+" | "-", _) if before.contains(&".") => {
            "the only arithmetic in a guard is one difference: `curr.at - first.at <= 60s`".into()
        }
        (_, "<" | "<=" | ">" | ">=", _) if known.is_some() => {
            format!(
                "write two comparisons, joined as in `... && {text} {} ...`",
                after[0]
            )
        }
        ([.., count], unit, _) if count.parse::<u64>().is_ok() && is_unit(unit) => {
            duration(count, unit)
        }
        ([.., ".", _] | [.., "curr"], "(" | "[", _) | (_, "$", _) | ([.., "."], _, _)
            if is_rust =>
        {
            format!(
                "a guard reads only fields, as in `curr.name`; {}",
                tell_apart(Input::Rust)
            )
        }
        _ => return field(before, after),
    })
}

/// Other ways to search `text`.
fn search(before: &[&str], after: &[&str], text: &str) -> Option<String> {
    let with_tilde = |text: &str| {
        format!("search with `~`: `{text} ~ \"text\"` or `{text} ~ regex(r\"^a.*z$\")`")
    };
    Some(
        match (before, &*after.first()?.to_lowercase(), &after[1..]) {
            ([.., "if" | "~" | "&&" | "||" | "!"], "/", _) => no_slashes(),
            ([.., "regex"], "(", _) if !before.contains(&"~") => {
                "say what is searched, and use `~`: `curr ~ regex(...)`".into()
            }
            (_, "!", ["~", ..]) => format!("write `!({text} ~ ...)`"),
            (_, "=", ["~", ..]) | (_, "like" | "ilike" | "contains" | "matches", _) => {
                with_tilde(text)
            }
            (
                [
                    subject @ ..,
                    ".",
                    "contains" | "starts_with" | "ends_with" | "startswith" | "test" | "matches",
                ],
                "(",
                _,
            ) => with_tilde(last_field(subject).as_deref().unwrap_or("curr")),
            _ => return None,
        },
    )
}

fn is_unit(word: &str) -> bool {
    let units = [
        "ms", "s", "m", "h", "d", "sec", "second", "min", "minute", "hour", "day",
    ];
    units.contains(&word)
        || word
            .strip_suffix('s')
            .is_some_and(|one| units.contains(&one))
}

fn duration(count: &str, unit: &str) -> String {
    let unit = if unit == "ms" { unit } else { &unit[..1] };
    format!("write `{count}{unit}`")
}

/// Other ways to name a field, in a guard or a word.
fn field(before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        (_, ["$", "0", ..]) => "the whole record is `curr`".into(),
        (_, ["$", ..]) => "fields have names, as in `curr.user`: a table's come from its header, \
            and a line's from `extract curr ~ regex(r\"^(?<user>\\S+)\");` in the alphabet"
            .into(),
        ([.., last], [".", name, ..])
            if (*last == "if" || !is_word(last) && !is_literal(last)) && is_word(name) =>
        {
            format!("write `curr.{name}`")
        }
        ([.., "curr"], ["[", name, ..]) | ([.., "."], [name, ..]) if name.ends_with('"') => {
            format!("name it in the alphabet, with `fields name = {name};`, and write `curr.name`")
        }
        ([.., "."], ["@", name, ..]) => {
            format!(
                "name it in the alphabet, with `fields {name} = \"@{name}\";`, and write `curr.{name}`"
            )
        }
        ([.., ".", _], ["[", ..]) => {
            "a field cannot be indexed; take a part of its text with `extract` in the alphabet"
                .into()
        }
        ([.., ".", _], ["(", ..]) => "there are no methods; a word can call a transducer, as in \
            `Lower(curr.name)`, and an alphabet can `extract` a part"
            .into(),
        ([.., ".", _], ["/", ..]) => {
            "a word can only subtract two fields, or add a literal to one".into()
        }
        _ => return None,
    })
}

fn statement(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        (["curr"], [".", ..]) if input == Input::Rust => {
            "a value cannot be changed; write it whole, and change it in Rust, in the output".into()
        }
        (["curr"], [".", ..]) => {
            "a record cannot be changed; write the new one from its fields: `emit [curr.a, \",\", ...];`".into()
        }
        ([_], [".", _, "=", ..]) => "a register holds a whole value: `register = curr;`".into(),
        ([name], ["[", ..]) if *name != "emit" && after.contains(&".") => format!(
            "there are no arrays; declare `key` with that field, and each of its values has its own `{name}`"
        ),
        _ => return None,
    })
}

fn arm(before: &[&str], after: &[&str]) -> Option<String> {
    Some(match (before, after) {
        (["after", count], [unit, ..]) if is_literal(count) && is_unit(unit) => {
            duration(count, unit)
        }
        (["after"], ["(", ..]) => "write `after 60s => ...`, with no parentheses".into(),
        (["timeout" | "every" | "within" | "wait"], [duration, ..]) if is_literal(duration) => {
            format!("write `after {duration} => ...`, and name the time with `clock field;`")
        }
        (["key" | "clock"], [name, ..]) if is_word(name) => {
            "move this line above the first `state`".into()
        }
        _ => return None,
    })
}

fn member(input: Input, before: &[&str], after: &[&str]) -> Option<String> {
    let mend = match (before, after) {
        (
            [],
            ["group" | "GROUP" | "partition" | "PARTITION", _, name, ..]
            | ["keys" | "by", name, ..],
        ) => {
            format!("write `key {name};`")
        }
        ([], ["fields" | "extract", ..]) => {
            let mend = "move this line into the alphabet, above its letters";
            return Some(match input {
                Input::Text => mend.into(),
                Input::Rust => NO_CONDITIONS.into(),
                Input::Bytes | Input::Plain => format!("{mend}; {NEEDS_FORMAT}"),
            });
        }
        (["key", "by"], [name, ..]) if is_word(name) => format!("write `key {name};`"),
        (["key", ..], _) => "write `key field;` or `key one, other;`".into(),
        (["clock", ..], _) if input == Input::Text => {
            "write `clock field;`, and give its type in the alphabet: `fields field: time;`".into()
        }
        (["clock", ..], _) => "write `clock field;`".into(),
        _ => return None,
    };
    Some(match input.has_fields() {
        true => mend,
        false => format!("{mend}; this needs an input alphabet with `for` or `from`"),
    })
}
