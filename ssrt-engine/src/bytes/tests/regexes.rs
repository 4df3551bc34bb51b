//! One `regex` arm beside an `else` must do what `replace_all` does, wherever no match is empty.

use std::fs;

use fastrand::Rng;
use regex::bytes::{Regex, RegexBuilder};
use serde::Deserialize;

use super::random::{Expression, text};
use super::{Machine, random_pieces, run, seeds, try_compile};

/// Every split of a text is tried up to this length.
const SHORT: usize = 40;

fn regex(expression: &str) -> Option<Regex> {
    let mut builder = RegexBuilder::new(expression);
    builder.unicode(false).multi_line(true).build().ok()
}

/// How many of the texts were compared, unless the expression is refused.
fn compare(regex: &Regex, texts: &[Vec<u8>], random: &mut Rng) -> Option<usize> {
    let (mut word, mut replacement) = (String::new(), String::new());
    for name in regex.capture_names().flatten() {
        word += &format!("\"|\", {name}, ");
        replacement += &format!("|${{{name}}}");
    }
    let source = format!(
        "transducer T: bytes -> bytes {{ state S {{
            regex({:?}) => {{ emit [\"<\", curr, {word}\">\"]; }}
            else => {{ emit [curr]; }}
            end => [],
        }} }}",
        regex.as_str()
    );
    let (item, replacement) = (try_compile(&source)?, format!("<${{0}}{replacement}>"));
    let mut machine = Machine::<u8>::new(&item);
    // An iterator passes over an empty match that touches the one before.
    let is_empty_at = |text: &[u8], at| regex.find_at(text, at).is_some_and(|m| m.is_empty());
    let has_empty = |text: &[u8]| {
        is_empty_at(text, 0) || regex.find_iter(text).any(|m| is_empty_at(text, m.end()))
    };
    let texts: Vec<_> = texts.iter().filter(|text| !has_empty(text)).collect();
    for text in &texts {
        let expected = regex.replace_all(text, replacement.as_bytes());
        let cuts = (0..text.len()).filter(|_| text.len() <= SHORT);
        let halves = cuts.map(|cut| vec![&text[..cut], &text[cut..]]);
        let others = [
            vec![&text[..]],
            text.chunks(1).collect(),
            random_pieces(random, text),
        ];
        for pieces in others.into_iter().chain(halves) {
            let lengths: Vec<_> = pieces.iter().map(|piece| piece.len()).collect();
            let found = run(&mut machine, pieces).unwrap();
            let [text, shown, wanted] =
                [&text[..], &found[..], &expected[..]].map(<[u8]>::escape_ascii);
            assert!(
                found == *expected,
                "{regex}\non    {text}\ngives {shown}\nnot   {wanted}\nin pieces of {lengths:?}"
            );
        }
    }
    Some(texts.len())
}

#[test]
fn random_expressions_replace_as_the_regex_crate_does() {
    let (mut expressions, mut refused, mut compared) = (0, 0, 0);
    for seed in seeds(150) {
        let random = &mut Rng::with_seed(seed);
        let regex = regex(&Expression::new(random).whole()).unwrap();
        let texts = [1, 4, 9, 16, 24, 200, 700].map(|length| text(random, length));
        match compare(&regex, &texts, random) {
            Some(count) => compared += count,
            None => refused += 1,
        }
        expressions += 1;
    }
    println!("{expressions} expressions, {refused} refused, {compared} texts");
    assert!(refused * 20 < expressions && compared > 3 * expressions);
}

#[derive(Deserialize)]
struct Suite {
    test: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Case {
    regex: toml::Value,
    haystack: String,
    unicode: Option<bool>,
    #[serde(default)]
    case_insensitive: bool,
    #[serde(default)]
    unescape: bool,
}

impl Case {
    /// With its options as flags; `None` for a set of expressions.
    fn expression(&self) -> Option<String> {
        let unicode = if self.unicode == Some(false) {
            ""
        } else {
            "(?u)"
        };
        let case = if self.case_insensitive { "(?i)" } else { "" };
        Some(format!("{unicode}{case}(?-m){}", self.regex.as_str()?))
    }

    fn haystack(&self) -> Vec<u8> {
        let escapes = Regex::new(r"\\(x[[:xdigit:]]{2}|[nrt\\])").unwrap();
        let byte = |escape: &regex::bytes::Captures<'_>| match &escape[1] {
            _ if !self.unescape => escape[0].to_vec(),
            b"n" => vec![b'\n'],
            b"r" => vec![b'\r'],
            b"t" => vec![b'\t'],
            [b'x', digits @ ..] => {
                vec![u8::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap()]
            }
            other => other.to_vec(),
        };
        escapes.replace_all(self.haystack.as_bytes(), byte).into()
    }
}

#[test]
#[ignore = "set SSRT_REGEX_SUITE to a folder with the regex crate's TOML tests"]
fn the_suite_of_the_regex_crate() {
    let folder = std::env::var_os("SSRT_REGEX_SUITE").expect("SSRT_REGEX_SUITE is set");
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let (mut agreed, mut empty, mut refused, mut invalid) = (0, 0, 0, 0);
    let random = &mut Rng::with_seed(0);
    for path in paths.filter(|path| path.extension().is_some_and(|end| end == "toml")) {
        let suite: Suite = toml::from_str(&fs::read_to_string(path).unwrap()).unwrap();
        for case in suite.test {
            let Some(regex) = case.expression().as_deref().and_then(regex) else {
                invalid += 1;
                continue;
            };
            let haystack = case.haystack();
            let lines = [&haystack[..], b"\n"]
                .concat()
                .repeat(300 / (haystack.len() + 1) + 1);
            match compare(&regex, &[haystack, lines], random) {
                Some(0) => empty += 1,
                Some(_) => agreed += 1,
                None => {
                    println!("refused: {regex}");
                    refused += 1;
                }
            }
        }
    }
    println!(
        "{agreed} agree, {empty} match empty text, {refused} refused, {invalid} not one expression"
    );
    assert!(agreed > refused);
}
