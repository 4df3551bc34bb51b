//! Rewrites a source at random, so that its blocks have nested `if`s and `goto`s, and its `end`s are blocks.
//!
//! It works on the text of any kind of transducer whose blocks have no `if` yet. Each rewrite is kept
//! only if the source still passes the checks, so this knows nothing of what is allowed where.

use std::ops::Range;

use fastrand::Rng;
use ssrt_dsl::compile::analyze;

/// How often a new text is tried for one block.
const TRIES: usize = 3;
/// Each try checks the whole source, so only about this many blocks of a large transducer get one.
const BLOCKS: usize = 16;

/// A source with branches.
pub fn with_branches(source: &str, seed: u64) -> String {
    let [source, _] = twins(source, seed);
    source
}

/// Two sources that mean the same: the second has the opposite of each guard, and its branches swapped.
pub fn twins(source: &str, seed: u64) -> [String; 2] {
    let mut rng = Rng::with_seed(seed);
    let starts = source.match_indices("transducer ").map(|found| found.0);
    let bounds: Vec<_> = starts.chain([source.len()]).collect();
    let mut twins = [source, source].map(str::to_owned);
    // From the back, so that what is rewritten moves nothing that is still to come.
    for bounds in bounds.windows(2).rev() {
        let (start, text) = (bounds[0], &source[bounds[0]..bounds[1]]);
        let inside = start + text.find('{').expect("a transducer has braces") + 1;
        let mut writer = Writer::new(text, &mut rng);
        let counter = " counters tick;";
        twins
            .iter_mut()
            .for_each(|twin| twin.insert_str(inside, counter));
        let actions = actions(text);
        let count = actions.len();
        for (range, is_end) in actions.into_iter().rev() {
            let written = &text[range.start + 1..range.end - 1];
            let at = start + counter.len();
            let range = at + range.start..at + range.end;
            let is_left =
                writer.rng.u8(..4) == 0 || (count > BLOCKS && writer.rng.usize(..count) >= BLOCKS);
            for _ in 0..if is_left { 0 } else { TRIES } {
                let statements = match is_end {
                    true => vec![format!("emit [{written}];")],
                    false => statements(written),
                };
                let blocks = writer.block(&statements, !is_end, 2);
                if replace(&mut twins, &range, blocks) {
                    break;
                }
            }
        }
        if rng.bool() {
            replace(
                &mut twins,
                &(inside..inside),
                [" finally [\"~.\"];"; 2].map(str::to_owned),
            );
        }
    }
    twins
}

/// Returns whether the result passes the checks. If not, nothing changes.
fn replace(twins: &mut [String; 2], range: &Range<usize>, texts: [String; 2]) -> bool {
    let mut candidate = twins[0].clone();
    candidate.replace_range(range.clone(), &texts[0]);
    let passes = !analyze(&candidate).has_errors();
    if passes {
        twins[0] = candidate;
        twins[1].replace_range(range.clone(), &texts[1]);
    }
    passes
}

/// The bytes of a text that stand outside its string and byte literals, with their places.
fn code(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut quote, mut is_escaped) = (None, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        let was_inside = quote.is_some();
        match quote {
            Some(_) if std::mem::take(&mut is_escaped) => {}
            Some(_) if byte == b'\\' => is_escaped = true,
            Some(open) if open == byte => quote = None,
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            _ => {}
        }
        !was_inside && quote.is_none()
    })
}

/// Each arm's block and each `end` word, with its brackets, and whether it is the latter.
fn actions(text: &str) -> Vec<(Range<usize>, bool)> {
    let (mut found, mut follows_arrow, mut open) = (Vec::new(), false, None);
    for (at, byte) in code(text) {
        match (open, byte) {
            (Some((start, close)), _) if byte == close => {
                found.push((start..at + 1, close == b']'));
                open = None;
            }
            (Some(_), _) => {}
            (None, b'>') => follows_arrow = text[..at].ends_with('='),
            (None, b'{' | b'[') if std::mem::take(&mut follows_arrow) => {
                open = Some((at, if byte == b'{' { b'}' } else { b']' }));
            }
            (None, b',' | b'}') => follows_arrow = false,
            (None, _) => {}
        }
    }
    found
}

/// One that empties a variable stays with the one before it, which has most likely moved that.
fn statements(block: &str) -> Vec<String> {
    let (mut all, mut start) = (Vec::<String>::new(), 0);
    for (at, _) in code(block).filter(|&(_, byte)| byte == b';') {
        let statement = &block[std::mem::replace(&mut start, at + 1)..=at];
        match all.last_mut() {
            Some(last) if statement.ends_with("= [];") => last.push_str(statement),
            _ => all.push(statement.trim().to_owned()),
        }
    }
    all
}

/// The names that a transducer declares after a keyword.
fn declared<'a>(text: &'a str, keyword: &'a str) -> impl Iterator<Item = &'a str> {
    let lists = text
        .split(keyword)
        .skip(1)
        .filter_map(|rest| rest.split([';', '{']).next());
    lists.flat_map(|list| list.split(',')).map(str::trim)
}

struct Writer<'a> {
    rng: &'a mut Rng,
    guards: Vec<String>,
    states: Vec<&'a str>,
}

impl<'a> Writer<'a> {
    fn new(text: &'a str, rng: &'a mut Rng) -> Self {
        let counters = declared(text, "counters ").chain(["tick"]);
        let counts =
            counters.flat_map(|name| ["< 2", "== 1", ">= 3"].map(|test| format!("{name} {test}")));
        // A user's type need not implement `PartialEq` unless the source compares whole values.
        let compares = text.contains("curr == ") || text.contains("curr != ");
        let registers = declared(text, "registers ")
            .filter(|_| compares)
            .flat_map(|name| ["==", "!="].map(|test| format!("curr {test} {name}")));
        let of_arms = text
            .split(" if ")
            .skip(1)
            .filter_map(|rest| rest.split("=>").next());
        Self {
            rng,
            guards: counts
                .chain(registers)
                .chain(of_arms.take(6).map(str::to_owned))
                .collect(),
            states: declared(text, "state ")
                .filter(|&name| name != "_")
                .collect(),
        }
    }

    /// A block for each twin that has these statements, at least on some of its paths.
    fn block(&mut self, statements: &[String], may_go: bool, depth: usize) -> [String; 2] {
        let mut twins = ["{ ", "{ "].map(str::to_owned);
        let mut rest = statements;
        for left in (0..self.rng.usize(1..=1 + depth)).rev() {
            let own;
            (own, rest) = rest.split_at(if left == 0 {
                rest.len()
            } else {
                self.rng.usize(..=rest.len())
            });
            let texts = match depth > 0 && self.rng.u8(..3) > 0 {
                true => self.choice(own, may_go, depth - 1),
                false => {
                    let text = own.join(" ") + &self.extra(may_go);
                    [text.clone(), text]
                }
            };
            (twins.iter_mut().zip(texts)).for_each(|(twin, text)| *twin += &(text + " "));
        }
        twins.map(|twin| twin + "}")
    }

    fn choice(&mut self, statements: &[String], may_go: bool, depth: usize) -> [String; 2] {
        let some = &statements[..self.rng.usize(..=statements.len())];
        let mut twins = match self.rng.u8(..4) {
            0 => ["{}", "{}"].map(str::to_owned),
            1 => self.choice(some, may_go, 0),
            _ => self.block(some, may_go, depth),
        };
        let (guard, [then, twin]) = (
            self.guards[self.rng.usize(..self.guards.len())].clone(),
            self.block(statements, may_go, depth),
        );
        twins[0] = match twins[0].as_str() {
            "{}" => format!("if {guard} {then}"),
            otherwise => format!("if {guard} {then} else {otherwise}"),
        };
        twins[1] = match twins[1].as_str() {
            block if block.starts_with('{') => format!("if !({guard}) {block} else {twin}"),
            chain => format!("if !({guard}) {{ {chain} }} else {twin}"),
        };
        twins
    }

    /// A statement that the source did not have, or none.
    fn extra(&mut self, may_go: bool) -> String {
        match self.rng.u8(..8) {
            0 | 1 => " tick += 1;".to_owned(),
            2 => " tick = 0;".to_owned(),
            3 | 4 if may_go => format!(
                " goto {};",
                self.states[self.rng.usize(..self.states.len())]
            ),
            _ => String::new(),
        }
    }
}
