//! Seeded mutants of valid sources.

use std::collections::BTreeSet;
use std::fs;

use fastrand::Rng;
use ssrt_dsl::compile::{analyze, expand};

pub const FOLDERS: [&str; 3] = [
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../machines"),
    concat!(env!("CARGO_MANIFEST_DIR"), "/../frozen"),
    concat!(env!("CARGO_MANIFEST_DIR"), "/../conformance/runs"),
];

const TOKENS: &str = r##"{ } [ ] ( ) , ; : = => -> += == != && || ! | _ ..= # /* */ // /// ' " r#" \ $
    curr end else if true false bytes state registers variables alphabet transducer pub pub(crate)
    0 255 256 0x80 b'a' 'é' "" "text" b"\xff" r#type r#self r#curr Self fn é 変 😀"##;

pub struct Mutator {
    rng: Rng,
    seeds: Vec<String>,
    /// Every word in generated code: the names most likely to clash with it.
    names: Vec<String>,
}

impl Mutator {
    pub fn new(seed: u64) -> Self {
        let seeds = seeds();
        let code: String = seeds.iter().map(|s| expand(&analyze(s).program)).collect();
        Self {
            rng: Rng::with_seed(seed),
            names: words(&code),
            seeds,
        }
    }

    pub fn mutant(&mut self) -> String {
        let mut text = self.rng.choice(&self.seeds).unwrap().clone();
        for _ in 0..self.rng.usize(1..4) {
            text = match self.rng.usize(..5) {
                0 => self.change_line(&text),
                1 => self.change_token(&text),
                2 | 3 => self.change_name(&text),
                _ => self.rename(&text),
            };
        }
        text
    }

    fn change_line(&mut self, text: &str) -> String {
        let mut lines: Vec<_> = text.split('\n').collect();
        let (a, b) = (self.rng.usize(..lines.len()), self.rng.usize(..lines.len()));
        match self.rng.usize(..4) {
            0 => lines.swap(a, b),
            1 => lines.insert(a, lines[b]),
            _ => lines[a] = "",
        }
        lines.join("\n")
    }

    fn change_token(&mut self, text: &str) -> String {
        let mut tokens = split(text);
        let others: Vec<_> = TOKENS.split_whitespace().collect();
        let (at, other) = (
            self.rng.usize(..tokens.len()),
            self.rng.choice(others).unwrap(),
        );
        match self.rng.usize(..10) {
            0 => tokens.truncate(at + 1),
            1..3 => tokens[at] = " ",
            3..5 => tokens.insert(at, other),
            5..7 => tokens[at] = other,
            _ => tokens[at] = tokens[self.rng.usize(..tokens.len())],
        }
        tokens.concat()
    }

    /// Puts a name in place of another that follows the same token, which often still parses.
    fn change_name(&mut self, text: &str) -> String {
        let mut tokens = split(text);
        let solid: Vec<_> = (0..tokens.len())
            .filter(|&i| !tokens[i].trim().is_empty())
            .collect();
        let mut places: Vec<_> = solid
            .windows(2)
            .map(|pair| (tokens[pair[0]], pair[1]))
            .collect();
        places.retain(|&(before, at)| !is_word(before) && is_word(tokens[at]));
        if let Some(&(context, to)) = self.rng.choice(&places) {
            places.retain(|&(before, _)| before == context);
            tokens[to] = tokens[self.rng.choice(&places).unwrap().1];
        }
        tokens.concat()
    }

    /// Gives one of the source's own names another spelling throughout.
    fn rename(&mut self, text: &str) -> String {
        let tokens = split(text);
        let declares = |words: &[&str]| {
            matches!(
                words[0],
                "alphabet" | "transducer" | "state" | "registers" | "variables" | "{" | ","
            )
        };
        let solid: Vec<_> = tokens
            .iter()
            .copied()
            .filter(|t| !t.trim().is_empty())
            .collect();
        let declared = solid
            .windows(2)
            .filter(|pair| declares(pair) && is_word(pair[1]));
        let old = self
            .rng
            .choice(declared.map(|pair| pair[1]).collect::<Vec<_>>());
        let prefix = if self.rng.usize(..4) == 0 { "r#" } else { "" };
        let new = format!("{prefix}{}", self.rng.choice(&self.names).unwrap());
        let renamed = tokens
            .iter()
            .map(|&token| if Some(token) == old { &new } else { token });
        renamed.collect()
    }
}

/// The sources without expressions, which the compiler's own tests of patterns mutate.
pub fn seeds() -> Vec<String> {
    let entries = FOLDERS.iter().flat_map(|f| fs::read_dir(f).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == "ssrt"));
    paths.sort();
    paths
        .iter()
        .map(|p| fs::read_to_string(p).unwrap())
        .filter(|source| !source.contains("regex("))
        .collect()
}

/// Sorted, each once.
pub fn words(text: &str) -> Vec<String> {
    let words: BTreeSet<_> = split(text).into_iter().filter(|t| is_word(t)).collect();
    words.into_iter().map(str::to_owned).collect()
}

fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// Words, runs of space, and single other characters. Together they are the whole text.
fn split(mut text: &str) -> Vec<&str> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let length = match first {
            _ if in_word(first) => text.find(|c| !in_word(c)),
            ' ' => text.find(|c| c != ' '),
            _ => Some(first.len_utf8()),
        };
        let (token, rest) = text.split_at(length.unwrap_or(text.len()));
        tokens.push(token);
        text = rest;
    }
    tokens
}
