//! JSON Lines: one object a line, checked and searched for the fields in one pass.

mod memo;
mod paths;
mod syntax;

use std::cmp::Ordering;
use std::ops::Range;

use crate::event::{Fields, Line, Record, Slot};
use crate::options::Options;
use crate::problem::Fault;
use memo::{Meaning, Memo, Name};
use paths::{Goal, Match, Paths, Rank};
use syntax::{Cursor, Expected, Parsed, Quoted, unescape};

/// No field is looked for below this many objects, which bounds the stack.
const MOST_DEPTH: usize = 128;

/// The best member so far for a field.
#[derive(Clone)]
struct Hit {
    rank: Rank,
    value: Range<usize>,
    has_escapes: bool,
    is_ambiguous: bool,
}

pub struct Objects {
    names: Vec<String>,
    paths: Paths,
    memo: Memo,
    /// A stack, with the goals of each open object above those of the one around it.
    goals: Vec<Goal>,
    /// A stack of the fields that the open members are.
    claims: Vec<(usize, Rank)>,
    hits: Vec<Option<Hit>>,
    closers: Vec<u8>,
    fields: Fields,
}

impl Objects {
    pub fn new(options: &Options) -> Self {
        let names = &options.fields;
        let (paths, goals) = Paths::new(names, &options.literal_fields);
        Self {
            names: names.to_vec(),
            paths,
            memo: Memo::new(),
            goals,
            claims: Vec::new(),
            hits: vec![None; names.len()],
            closers: Vec::new(),
            fields: Fields::new(),
        }
    }

    pub fn read<'a>(&'a mut self, line: Line<'a>) -> Result<Record<'a>, Fault> {
        self.goals.truncate(self.names.len());
        self.claims.clear();
        self.hits.fill(None);
        let mut cursor = Cursor::new(line.text);
        if let Err(Expected(expected)) = self.object(&mut cursor, 0, 0) {
            return Err(fault(line.text, cursor.at, expected));
        }
        if cursor.peek().is_some() && !line.text[cursor.at..].trim_start().is_empty() {
            return Err(fault(line.text, cursor.at, "the end of the line"));
        }
        self.fields.clear();
        for (hit, name) in self.hits.iter().zip(&self.names) {
            let slot = match hit {
                None => Slot::Absent,
                Some(hit) if hit.is_ambiguous => return Err(Fault::AmbiguousMember(name.clone())),
                Some(hit) => slot(line.text, hit, &mut self.fields.decoded)
                    .ok_or_else(|| Fault::NotUnicode(name.clone()))?,
            };
            self.fields.slots.push(slot);
        }
        Ok(Record::new(line, &self.fields))
    }

    /// Reads an object, and looks in it for the goals from `first_goal` on.
    fn object(&mut self, cursor: &mut Cursor<'_>, first_goal: usize, depth: usize) -> Parsed {
        let (inner_goals, outer_claims) = (self.goals.len(), self.claims.len());
        cursor.object(|cursor, name| {
            let name = meaning(name, &mut self.fields.decoded);
            let short = if depth == 0 { Name::of(name) } else { None };
            if let Some(known) = short.and_then(|name| self.memo.get(name)) {
                cursor.peek();
                let (start, has_escapes) = (cursor.at, cursor.value(&mut self.closers)?);
                if let Meaning::Field(field, rank) = known {
                    offer(&mut self.hits[field], rank, start..cursor.at, has_escapes);
                }
                return Ok(());
            }
            for index in first_goal..inner_goals {
                match self.paths.fit(self.goals[index], name, depth) {
                    None => {}
                    Some(Match::Whole(field, rank)) => self.claims.push((field, rank)),
                    Some(Match::Within(goal)) => self.goals.push(goal),
                }
            }
            match (
                short.filter(|_| self.goals.len() == inner_goals),
                &self.claims[..],
            ) {
                (Some(name), []) => self.memo.set(name, Meaning::Nothing),
                (Some(name), &[(field, rank)]) => self.memo.set(name, Meaning::Field(field, rank)),
                _ => {}
            }
            let (first, start) = (cursor.peek(), cursor.at);
            let enters = self.goals.len() > inner_goals && first == Some(b'{');
            let has_escapes = match enters && depth < MOST_DEPTH {
                true => self
                    .object(cursor, inner_goals, depth + 1)
                    .map(|()| false)?,
                false => cursor.value(&mut self.closers)?,
            };
            self.goals.truncate(inner_goals);
            if self.claims.len() > outer_claims {
                self.settle(outer_claims, start..cursor.at, has_escapes);
            }
            Ok(())
        })
    }

    /// Gives a value to the fields that claimed it.
    fn settle(&mut self, first_claim: usize, value: Range<usize>, has_escapes: bool) {
        for (field, rank) in self.claims.drain(first_claim..) {
            offer(&mut self.hits[field], rank, value.clone(), has_escapes);
        }
    }
}

#[inline(always)]
fn offer(best: &mut Option<Hit>, rank: Rank, value: Range<usize>, has_escapes: bool) {
    match best.as_mut().map(|best| (rank.cmp(&best.rank), best)) {
        Some((Ordering::Greater, _)) => {}
        Some((Ordering::Equal, best)) => best.is_ambiguous = true,
        Some((Ordering::Less, _)) | None => {
            *best = Some(Hit {
                rank,
                value,
                has_escapes,
                is_ambiguous: false,
            });
        }
    }
}

/// A member's name. One that is not Unicode stays as it was written.
#[inline(always)]
fn meaning<'a>(name: Quoted<'a>, buffer: &'a mut String) -> &'a str {
    if !name.has_escapes {
        return name.text;
    }
    buffer.clear();
    unescape(name.text, buffer).map_or(name.text, |()| buffer)
}

/// Numbers stay as they were written, so that ids too long for a float stay apart.
fn slot(text: &str, hit: &Hit, decoded: &mut String) -> Option<Slot> {
    let Range { start, end } = hit.value;
    Some(match text.as_bytes()[start] {
        b'"' if hit.has_escapes => {
            let before = decoded.len();
            unescape(&text[start + 1..end - 1], decoded)?;
            Slot::Decoded(before..decoded.len())
        }
        b'"' => Slot::Text(start + 1..end - 1),
        b'{' => Slot::Object(start..end),
        b'[' => Slot::Array(start..end),
        b'n' => Slot::Null,
        _ => Slot::Text(start..end),
    })
}

#[cold]
fn fault(text: &str, at: usize, expected: &'static str) -> Fault {
    if starts_array(text) {
        Fault::JsonArray
    } else if is_logfmt(text) {
        Fault::Logfmt
    } else if at == text.len() {
        Fault::UnfinishedJson
    } else {
        let column = text[..at].chars().count() + 1;
        Fault::NotJson { expected, column }
    }
}

pub fn starts_object(line: &str) -> bool {
    starts(line, '{', &['"', '\'', '}'])
}

/// Whether the line starts an array of objects.
pub fn starts_array(line: &str) -> bool {
    starts(line, '[', &['{', ']'])
}

fn starts(line: &str, opener: char, next: &[char]) -> bool {
    let rest = line.trim().strip_prefix(opener);
    rest.is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with(next))
}

/// Whether the line has several words of the form `name=value`.
pub fn is_logfmt(line: &str) -> bool {
    let in_name = |c: char| c.is_alphanumeric() || "_.-@".contains(c);
    let names = line
        .split_whitespace()
        .filter_map(|word| word.split_once('='));
    let mut names = names.filter(|(name, _)| !name.is_empty() && name.chars().all(in_name));
    !starts_object(line) && names.nth(1).is_some()
}

/// The names of the fields of a JSON object, with dots for nested ones, for a message about one
/// that is absent. Only the first thousand are given.
pub fn member_names(object: &str) -> Vec<String> {
    const MOST_NAMES: usize = 1000;
    const LONGEST_PATH: usize = 200;
    fn collect(cursor: &mut Cursor<'_>, prefix: &str, names: &mut Vec<String>) -> Parsed {
        cursor.object(|cursor, name| {
            let path = [prefix, meaning(name, &mut String::new())].concat();
            if cursor.peek() == Some(b'{') && path.len() < LONGEST_PATH {
                return collect(cursor, &(path + "."), names);
            }
            names.extend((names.len() < MOST_NAMES).then_some(path));
            cursor.value(&mut Vec::new()).map(drop)
        })
    }
    let mut names = Vec::new();
    // Text that is no object has the names before its fault.
    let _ = collect(&mut Cursor::new(object), "", &mut names);
    names
}
