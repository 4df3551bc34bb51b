//! What to type after a syntax error: a mend for each habit that people bring from elsewhere.

use super::failure::{Failure, Input, is_literal, is_word};
use super::{Rule, is_name, record_hints, rust_hints, text_hints};
use crate::diagnostic::brief;

pub fn mend(failure: &Failure<'_>) -> String {
    let before: Vec<_> = without_attributes(&failure.before)
        .iter()
        .map(|t| brief(t))
        .collect();
    let after: Vec<_> = failure.after.iter().map(|token| brief(token)).collect();
    let before: Vec<_> = before.iter().map(String::as_str).collect();
    let after: Vec<_> = after.iter().map(String::as_str).collect();
    let found = failure.found();
    let describes_nothing =
        before.is_empty() && !failure.before.is_empty() && matches!(found, "}" | "");
    if is_doc(found) || describes_nothing {
        return "a doc comment or attribute stands above what it describes; for a plain comment, write `//`".to_owned();
    }
    if let Some(mend) = found.chars().next().and_then(pasted) {
        return mend.to_owned();
    }
    let habits = [
        record_hints::in_alphabet,
        rust_hints::mend,
        record_hints::mend,
        text_hints::mend,
    ];
    if let Some(mend) = habits
        .iter()
        .find_map(|mend| mend(failure, &before, &after))
    {
        return mend;
    }
    let unclosed = |open, close| {
        let count = |token| before.iter().filter(|&&other| other == token).count();
        count(open) > count(close)
    };
    match failure.piece {
        _ if before.first() == Some(&"#") => {
            "attributes are Rust's, or `#[ssrt(allow(warning))]` and `#[ssrt(crate = path)]`".into()
        }
        Rule::statement | Rule::arm if unclosed("[", "]") => word(failure, &before, &after),
        Rule::statement => statement(failure, &before, &after),
        Rule::arm if before.first() == Some(&"end") => end(failure.input, &before, &after),
        Rule::arm if before.contains(&"=>") => action(&before, &after),
        Rule::arm if before.contains(&"if") => guard(failure, &before, &after),
        Rule::arm => pattern(failure, &before, &after),
        Rule::member => member(&before, &after),
        Rule::letters => letters(&before, &after),
        _ => item(&before, &after),
    }
}

/// Characters that come along with text copied from a web page, a document or a terminal.
fn pasted(character: char) -> Option<&'static str> {
    match character {
        '‘' | '’' | '“' | '”' => Some("write straight quotes: `'` or `\"`"),
        '\u{200b}' | '\u{feff}' => Some("remove this invisible character"),
        _ if character.is_whitespace() => Some("this only looks like a space; type a plain one"),
        _ if character.is_control() => Some("remove this control character"),
        _ => None,
    }
}

fn without_attributes<'t, 's>(mut tokens: &'t [&'s str]) -> &'t [&'s str] {
    loop {
        let mut depth = 0;
        let closes = |token: &&str| {
            depth += i32::from(*token == "[") - i32::from(*token == "]");
            *token == "]" && depth == 0
        };
        tokens = match tokens {
            [doc, rest @ ..] if is_doc(doc) => rest,
            ["#", rest @ ..] => match rest.iter().position(closes) {
                Some(end) => &rest[end + 1..],
                None => return tokens,
            },
            _ => return tokens,
        };
    }
}

pub fn is_doc(token: &str) -> bool {
    token.starts_with("///") || token.starts_with("/**")
}

fn item(before: &[&str], after: &[&str]) -> String {
    let keyword = before
        .iter()
        .position(|&t| matches!(t, "alphabet" | "transducer"));
    match (&before[keyword.unwrap_or(before.len())..], after) {
        ([], ["enum", name, ..]) => format!(
            "write `alphabet {name} {{ ... }}`, which becomes an enum; for one that is declared \
             elsewhere, `alphabet {name} = path::to::{name} {{ ... }}`"
        ),
        (
            [],
            [
                "use" | "fn" | "struct" | "impl" | "mod" | "type" | "static",
                ..,
            ],
        ) => "move Rust items out of the ssrt source, which holds only alphabets, constants and transducers"
            .into(),
        ([], [";" | ",", ..]) => format!("remove the `{}`", after[0]),
        ([], ["}", ..]) => "remove it, or the one that closes the transducer too early".into(),
        ([], ["state" | "registers" | "variables" | "counters", ..]) => {
            "put it inside `transducer Name: Input -> Output { ... }`".into()
        }
        (["transducer", name, ":", input], ["=>", ..]) => {
            format!("write `->` between the sides: `transducer {name}: {input} -> ...`")
        }
        (["transducer", _, ":", ..], ["::", ..]) => {
            "a side is an alphabet of this source; bring an enum in with \
             `alphabet Name = path::to::Name { A, B }`"
                .into()
        }
        (["transducer", name, ..], _) => format!(
            "say what it reads and writes: `transducer {name}: bytes -> bytes {{ ... }}`, \
             or `{name}: Input -> Output` with two alphabets"
        ),
        (["alphabet", name, "=", _, ..], _) => {
            format!("list all the enum's variants too: `alphabet {name} = path {{ A, B }}`")
        }
        (["alphabet", name, ..], _) => format!("write `alphabet {name} {{ A, B }}`"),
        _ => "write `alphabet Name { A, B }` or `transducer Name: Input -> Output { ... }`".into(),
    }
}

fn letters(before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        ([.., letter], ["(" | "{", ..]) if is_word(letter) => format!(
            "write `{letter}` alone: a letter has no fields, and each symbol brings its own value"
        ),
        ([.., letter], ["=", ..]) if is_word(letter) => format!(
            "write `{letter}` alone; for discriminants, declare the enum in Rust and name it with \
             `alphabet Name = path {{ ... }}`"
        ),
        (_, [literal, ..]) if is_literal(literal) => {
            "letters are names; to read characters, write `transducer Name: bytes -> bytes`, \
             which needs no alphabet"
                .into()
        }
        (["{"], ["}", ..]) => "give it at least one letter: `{ Item }`".into(),
        _ => "separate the letters with commas: `{ A, B }`".into(),
    }
}

fn member(before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        ([], ["register" | "reg" | "regs", name, ..]) => format!("write `registers {name};`"),
        ([], ["let", "mut", name, ..] | ["variable" | "var" | "vars" | "let", name, ..]) => {
            format!("write `variables {name};`, or `registers {name};` for a single value")
        }
        ([], ["initial" | "start", ..]) => {
            "remove it: the first state named is the initial one".into()
        }
        ([], ["final" | "accept" | "accepting", ..]) => {
            "remove it: a state accepts if it has an `end => [...]` arm".into()
        }
        ([], ["states", ..]) => "states need no list; write a `state Name { ... }` for each".into(),
        ([], ["alphabet" | "transducer" | "pub", ..]) => "move it outside this transducer".into(),
        ([], [";" | ",", ..]) => format!("remove the `{}`", after[0]),
        ([], [name, "{", ..]) if is_name(name) => format!("write `state {name} {{ ... }}`"),
        ([], rest) if rest.contains(&"=>") || rest.contains(&"if") => {
            "put the arms inside a state: `state Start { ... }`".into()
        }
        ([keyword @ ("registers" | "variables"), .., name], [":" | "=", ..]) => format!(
            "write `{keyword} {name};` with no type or value: registers start unset, variables empty"
        ),
        (
            ["registers" | "variables" | "counters", .., name],
            [
                "state" | "registers" | "variables" | "counters" | "begin" | "}",
                ..,
            ],
        ) => {
            format!("add `;` after `{name}`")
        }
        ([keyword @ ("registers" | "variables" | "counters"), ..], _) => {
            format!("write `{keyword} a, b;`, or leave the line out if there are none")
        }
        (["state", name], [";", ..]) => {
            format!("give it a body, even an empty one: `state {name} {{}}`")
        }
        (["state", ..], _) => {
            "write `state Name { ... }`, or `state A, B { ... }` to share arms".into()
        }
        _ => "write `registers a, b;`, `variables x, y;`, `counters n;` or `state Name { ... }`"
            .into(),
    }
}

fn pattern(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        ([], [";" | ",", ..]) => format!("remove the `{}`", after[0]),
        ([], ["if", ..]) => {
            "put letters before the guard, or `_` for any: `_ if curr == r => ...`".into()
        }
        ([], ["*" | "." | "..", ..]) => {
            "write `_` for any letter, or `else` for all that is left".into()
        }
        (["state"], [name, ..]) if is_word(name) => "close the state above with `}` first".into(),
        (["registers" | "variables" | "counters"], [name, ..]) if is_word(name) => {
            "move this line above the first `state`".into()
        }
        ([state], ["," | "}", ..]) if failure.follows_block && is_word(state) => next_state(state),
        ([.., "else"], ["if", ..]) => {
            "arms have no order, so there is no `else if`; write `_ if guard => ...`".into()
        }
        ([.., last], [arrow @ ("->" | ":" | "="), ..]) if !after.starts_with(&["=", "["]) => {
            format!("write `=>` in place of `{arrow}`: `{last} => ...`")
        }
        ([name], ["+=" | "=", ..]) => format!(
            "put statements in an arm: `_ => {{ {name} {} ... }}`",
            after[0]
        ),
        ([.., last], ["," | "||" | "or", next, ..]) if *next != "}" => {
            format!("join letters with `|`: `{last} | {next}`")
        }
        ([.., first], [".." | "..." | "-", last, ..]) if is_literal(first) => {
            let mend = format!("ranges include both ends: `{first}..={last}`");
            text_hints::as_pattern(failure.input, mend)
        }
        ([.., _], ["..=" | "..", ..]) => {
            "only bytes have ranges; list letters as `A | B | C`".into()
        }
        ([.., _], ["::", letter, ..]) => format!("write the letter alone: `{letter}`"),
        ([.., letter], ["(", ..]) => {
            format!("write `{letter}` alone; its value is always called `curr`")
        }
        ([.., letter], ["when" | "where" | "&&", ..]) => {
            format!("a guard starts with `if`: `{letter} if curr == r => ...`")
        }
        ([.., "|" | "..="], _) => "finish the pattern, as in `A | B` or `b'a'..=b'z'`".into(),
        ([.., last], [next, ..])
            if failure.expects(Rule::fat_arrow) && (*next == "{" || is_word(next)) =>
        {
            format!("add `=>` after `{last}`")
        }
        _ => "an arm looks like `Letter => NextState { variable += [curr]; }`".into(),
    }
}

fn guard(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        ([.., left], ["=", right, ..]) if failure.expects(Rule::equal) => {
            format!("compare with `==`: `{left} == {right}`")
        }
        (_, ["%" | "*" | "/", ..]) | ([.., ".", _], ["(", ..]) => {
            format!(
                "values can only be compared; {}",
                rust_hints::tell_apart(failure.input)
            )
        }
        (_, ["and" | "&", ..]) => "write `&&`".into(),
        (_, ["or" | "|", ..]) => "write `||`".into(),
        (_, ["->", ..]) => "write `=>` in place of `->`".into(),
        (_, ["else", ..]) => {
            "an arm has `if` or `else`, not both; write the `else` as its own arm".into()
        }
        ([.., last], _) if failure.expects(Rule::close_paren) => format!("add `)` after `{last}`"),
        ([.., last], _) if failure.expects(Rule::fat_arrow) => format!("add `=>` after `{last}`"),
        _ => "a guard looks like `Letter if curr == r && curr != s => ...`".into(),
    }
}

fn action(before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        ([.., "=>", name], [operator @ ("+=" | "="), ..]) => {
            format!("put statements in braces: `=> {{ {name} {operator} ...; }}`")
        }
        ([.., "=>", "goto" | "return" | "next" | "state"], [state, ..]) => {
            format!("write the state alone: `=> {state},`")
        }
        ([.., "=>", _], ["::", state, ..]) => format!("write the state alone: `=> {state},`"),
        ([.., "=>", state], [";", ..]) => format!("end the arm with a comma: `=> {state},`"),
        ([.., "=>"], ["[", ..]) => {
            "only `end` gives a word; write output in a block: `=> { emit [...]; }`".into()
        }
        ([.., "=>"], ["if", ..]) => "put the `if` in a block: `=> { if curr == r { ... } }`; \
             or test before the arrow: `Letter if curr == r => ...`"
            .into(),
        _ => "write `=> NextState,`, `=> NextState { ... }`, or `=> {}` to stay and do nothing"
            .into(),
    }
}

fn end(input: Input, before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        (["end"], ["if" | "|" | "else", ..]) => {
            "`end` stands alone; test in its block: `end => { if n > 0 { emit [...]; } }`".into()
        }
        (["end", "=>"], [item, ..])
            if is_word(item) || (is_literal(item) && input.writes_bytes()) =>
        {
            format!("put the output in brackets: `end => [{item}],`")
        }
        _ => "write `end => [variable],`".into(),
    }
}

fn statement(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        ([], [";", ..]) => "remove the `;`".into(),
        ([], ["else", ..]) => {
            "an `else` follows the `}` of an `if` directly, with no `;` between them".into()
        }
        (["if", ..], _) if failure.expects(Rule::open_brace) || failure.expects(Rule::block) => {
            "an `if` has its statements in braces: `if n < 5 { ... } else { ... }`".into()
        }
        (["if", ..], _) => guard(failure, before, after),
        (["match" | "switch"], _) => {
            "write `if n == 0 { ... } else if n == 1 { ... } else { ... }`".into()
        }
        (["while" | "for" | "loop"], _) => {
            "a block has no loops; it runs once for each symbol or match".into()
        }
        (["let"], ["mut", name, ..] | [name, ..]) => format!(
            "remove `let`, and declare it above the first state: \
             `variables {name};` for a word, `registers {name};` for one value"
        ),
        (["return" | "next"], [state, ..]) if is_word(state) => next_state(state),
        ([state], ["}" | ";", ..]) if state.starts_with(char::is_uppercase) => next_state(state),
        ([name], ["}" | ",", ..]) if is_word(name) => format!(
            "a variable is written with `emit [{name}];`, or at the end with `end => [{name}],`"
        ),
        (["curr"], [".", ..]) => "`curr` cannot be changed; write it with `emit [curr];`".into(),
        ([name], [".", "clear", ..]) => format!("write `{name} = [];`"),
        ([name], [".", ..]) => {
            format!(
                "there are no methods; append with `{name} += [curr];`, prepend with `{name} = [curr, {name}];`"
            )
        }
        ([_], ["(" | "!", ..]) | (["yield" | "print" | "output"], _) => {
            match failure.input.writes_bytes() {
                true => "write output with `emit [curr];`; a call stands in a word, as in `emit [Upper(curr)];`".into(),
                false => "write output with `emit [curr];`".into(),
            }
        }
        ([name, "=" | "+=", ..], ["+", ..]) | ([name, "=" | "+=", .., "+"], _) => {
            format!("join parts in one word, with commas: `{name} = [{name}, curr];`")
        }
        ([name], ["==" | ":", ..]) => format!("assign with `=`: `{name} = ...;`"),
        ([.., last], _) if failure.expects(Rule::semicolon) => format!("add `;` after `{last}`"),
        _ => "statements look like `emit [curr];`, `register = curr;` and `variable += [curr];`"
            .into(),
    }
}

fn next_state(state: &str) -> String {
    format!("write `goto {state};`, or name the state before the block: `=> {state} {{ ... }}`")
}

fn word(failure: &Failure<'_>, before: &[&str], after: &[&str]) -> String {
    match (before, after) {
        (_, ["::", letter, ..]) => format!("write the letter alone: `{letter}(curr)`"),
        ([.., callee, "("], _) if failure.input.writes_bytes() && is_word(callee) => {
            format!("a call takes text that was read: write `{callee}(curr)`")
        }
        ([.., letter, "("], _) if is_word(letter) => {
            format!("a value comes from the input: write `{letter}(curr)` or `{letter}(register)`")
        }
        (_, [".", ..]) | ([.., ".", _], ["(", ..]) => {
            "there are no methods; list variables and symbols as they are".into()
        }
        ([.., last], _) if failure.expects(Rule::close_paren) => format!("add `)` after `{last}`"),
        ([.., last], [next, rest @ ..])
            if failure.expects(Rule::comma)
                && (is_word(next) || is_literal(next))
                && !matches!(rest.first(), Some(&("=>" | "=" | "+="))) =>
        {
            format!("add a comma: `{last}, {next}`")
        }
        ([.., last], _) if failure.expects(Rule::comma) => format!("add `]` after `{last}`"),
        _ => "a word is a list such as `[variable, curr]`, or `[]` for nothing".into(),
    }
}
