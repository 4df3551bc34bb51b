//! JSON Lines: one object a line, checked and searched for the fields in one pass.

mod choice;
mod memo;
mod paths;
mod syntax;

use std::ops::Range;

use crate::event::{Event, Fields, Flow, Line, Record, Sink, Slot};
use crate::options::Options;
use crate::problem::{Fault, Warning};
use choice::{Choice, Hit};
use memo::{Meaning, Memo, Name};
use paths::{EXACT, Fit, Goal, Match, Paths};
use syntax::{Cursor, Expected, Parsed, Quoted, unescape};

/// No field is looked for below this many objects, which bounds the stack.
const MOST_DEPTH: usize = 128;

pub struct Objects {
    names: Vec<String>,
    paths: Paths,
    memo: Memo,
    /// A stack, with the goals of each open object above those of the one around it.
    goals: Vec<Goal>,
    /// A stack of the fields that the open members are.
    claims: Vec<(usize, Fit)>,
    choices: Vec<Choice>,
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
            choices: vec![Choice::default(); names.len()],
            closers: Vec::new(),
            fields: Fields::new(),
        }
    }

    pub fn line(&mut self, line: Line<'_>, sink: &mut Sink<'_>) -> Flow {
        if let Err(fault) = self.choose_members(line.text) {
            return sink(Event::Malformed(line, fault));
        }
        self.fields.clear();
        for (field, choice) in self.choices.iter().enumerate() {
            let name = || self.names[field].clone();
            if choice.is_ambiguous {
                return sink(Event::Malformed(line, Fault::AmbiguousMember(name())));
            }
            if choice.is_repeated {
                sink(Event::Warning(line, Warning::RepeatedMember(name())))?;
            }
            let Some(hit) = &choice.best else {
                self.fields.slots.push(Slot::Absent);
                continue;
            };
            let (slot, is_unicode) = slot(line.text, hit, &mut self.fields.decoded);
            if !is_unicode {
                sink(Event::Warning(line, Warning::HalfSurrogate(name())))?;
            }
            self.fields.slots.push(slot);
        }
        if self.choices.iter().any(Choice::has_new_spelling) {
            self.note_spellings(line, sink)?;
        }
        sink(Event::Record(Record::new(line, &self.fields)))
    }

    #[inline(always)]
    fn choose_members(&mut self, text: &str) -> Result<(), Fault> {
        self.goals.truncate(self.names.len());
        self.claims.clear();
        self.choices.iter_mut().for_each(Choice::start_record);
        let mut cursor = Cursor::new(text);
        if let Err(Expected(expected)) = self.object(&mut cursor, 0, 0) {
            return Err(fault(text, cursor.at, expected));
        }
        if cursor.peek().is_some() && !text[cursor.at..].trim_start().is_empty() {
            return Err(fault(text, cursor.at, "the end of the line"));
        }
        Ok(())
    }

    /// Warns where a member that fits only loosely may stand in for one that is absent.
    #[cold]
    fn note_spellings(&mut self, line: Line<'_>, sink: &mut Sink<'_>) -> Flow {
        for (field, name) in self.names.iter().enumerate() {
            let choice = &self.choices[field];
            let Some(hit) = choice.best.as_ref().filter(|_| choice.has_new_spelling()) else {
                continue;
            };
            let mut hits = self.choices.iter().flat_map(|other| &other.best);
            let is_owner = |other: &Hit| other.value == hit.value && other.fit.spelling == EXACT;
            let spelling = hit.fit.spelling;
            let is_shared = spelling.is_marked && hits.any(is_owner);
            if self.choices[field].takes_doubtful(spelling) {
                sink(Event::Warning(line, Warning::RespelledMember(name.clone())))?;
            } else if is_shared {
                sink(Event::Warning(line, Warning::SharedMember(name.clone())))?;
            }
        }
        Ok(())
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
                if let Meaning::Field(field, fit) = known {
                    let value = start..cursor.at;
                    self.choices[field].offer(Hit {
                        fit,
                        value,
                        has_escapes,
                    });
                }
                return Ok(());
            }
            for index in first_goal..inner_goals {
                match self.paths.fit(self.goals[index], name, depth) {
                    None => {}
                    Some(Match::Whole(field, fit)) => self.claims.push((field, fit)),
                    Some(Match::Within(field, goal)) => {
                        self.choices[field].enter(goal.fit, depth);
                        self.goals.push(goal);
                    }
                }
            }
            match (
                short.filter(|_| self.goals.len() == inner_goals),
                &self.claims[..],
            ) {
                (Some(name), []) => self.memo.set(name, Meaning::Nothing),
                (Some(name), &[(field, fit)]) => self.memo.set(name, Meaning::Field(field, fit)),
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
        for (field, fit) in self.claims.drain(first_claim..) {
            let value = value.clone();
            self.choices[field].offer(Hit {
                fit,
                value,
                has_escapes,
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
    match unescape(name.text, buffer) {
        true => buffer,
        false => name.text,
    }
}

/// A member's value, and whether it is all Unicode. Numbers stay as they were written, so that ids
/// too long for a float stay apart.
#[inline(always)]
fn slot(text: &str, hit: &Hit, decoded: &mut String) -> (Slot, bool) {
    let Range { start, end } = hit.value;
    let slot = match text.as_bytes()[start] {
        b'"' if hit.has_escapes => {
            let before = decoded.len();
            let is_unicode = unescape(&text[start + 1..end - 1], decoded);
            return (Slot::Decoded(before..decoded.len()), is_unicode);
        }
        b'"' => Slot::Text(start + 1..end - 1),
        b'{' => Slot::Object(start..end),
        b'[' => Slot::Array(start..end),
        b'n' => Slot::Null,
        _ => Slot::Text(start..end),
    };
    (slot, true)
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
