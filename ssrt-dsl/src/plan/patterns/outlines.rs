//! What the first few bytes of a match look like.

use std::collections::BTreeMap;

use crate::automaton::Neighbour;
use crate::model::{LetterId, LetterSet, Look, Regex};

/// An outline has at most this many bytes.
pub(super) const DEPTH: usize = 8;
/// With more outlines than this, those of one length are merged.
const MOST: usize = 4096;
/// The outlines that may be made for one expression. Past that, they stay as short as they are.
const FUEL: usize = 100_000;

/// Every match fits one of its expression's outlines, where the input has all the bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Outline {
    /// The byte before the match, the bytes so far, and the one that follows them.
    sets: Vec<LetterSet>,
    /// Whether the next part of the expression starts right after the bytes so far.
    open: bool,
}

fn any_byte() -> LetterSet {
    LetterSet::all(256)
}

impl Outline {
    /// The bytes that may stand at an index, where 0 is the byte before the match.
    pub fn set(&self, index: usize) -> Option<&LetterSet> {
        self.sets.get(index)
    }

    /// Whether it is that of a whole, empty match.
    pub fn is_empty(&self) -> bool {
        self.open && self.sets.len() == 2
    }

    /// Takes in only the matches whose first byte is in `set`.
    pub fn starting_with(mut self, set: &LetterSet) -> Option<Self> {
        self.sets[1] = self.sets[1].intersection(set);
        (!self.sets[1].is_empty()).then_some(self)
    }

    /// Also takes in what `other` does.
    pub fn widen(&mut self, other: &Self) {
        self.sets.truncate(other.sets.len());
        for (set, other) in self
            .sets
            .iter_mut()
            .zip(&other.sets)
            .filter(|(a, b)| a != b)
        {
            *set = set.union(other);
        }
    }

    fn read(mut self, set: &LetterSet) -> Option<Self> {
        if !self.open {
            return Some(self);
        }
        let next = self.sets.last_mut()?;
        *next = if next.len() == 256 {
            set.clone()
        } else {
            next.intersection(set)
        };
        if next.is_empty() {
            return None;
        }
        self.open = self.sets.len() <= DEPTH;
        self.sets.extend(self.open.then(any_byte));
        Some(self)
    }

    /// At an edge of the input there is no byte to test, so an impossible neighbour rules out nothing.
    fn between(mut self, before: &LetterSet, after: &LetterSet) -> Option<Self> {
        let len = self.sets.len();
        for (index, set) in [(len - 2, before), (len - 1, after)] {
            let narrowed = self.sets[index].intersection(set);
            match narrowed.is_empty() {
                false => self.sets[index] = narrowed,
                true if index == len - 2 && index > 0 => return None,
                true => {}
            }
        }
        Some(self)
    }
}

/// The outlines of `parts` in a row.
pub(super) fn outlines(parts: &[&Regex]) -> Vec<Outline> {
    let start = Outline {
        sets: vec![any_byte(), any_byte()],
        open: true,
    };
    let mut fuel = FUEL;
    (parts.iter()).fold(vec![start], |so_far, part| extend(so_far, part, &mut fuel))
}

fn close(mut outlines: Vec<Outline>) -> Vec<Outline> {
    outlines.iter_mut().for_each(|outline| outline.open = false);
    outlines
}

fn extend(outlines: Vec<Outline>, regex: &Regex, fuel: &mut usize) -> Vec<Outline> {
    let (open, mut result): (Vec<_>, Vec<_>) = outlines.into_iter().partition(|o| o.open);
    *fuel = fuel.saturating_sub(open.len() + result.len() / 8);
    if open.is_empty() || *fuel == 0 {
        result.extend(close(open));
        return result;
    }
    match regex {
        Regex::Literal(bytes) => result.extend(open.into_iter().filter_map(|outline| {
            bytes
                .iter()
                .take(DEPTH)
                .try_fold(outline, |outline, &byte| {
                    outline.read(&LetterSet::from_iter([LetterId(byte.into())]))
                })
        })),
        Regex::Class(set) => result.extend(open.into_iter().filter_map(|o| o.read(set))),
        Regex::Look(look) => {
            for (before, after) in sides(*look) {
                result.extend(
                    open.iter()
                        .filter_map(|o| o.clone().between(&before, &after)),
                );
            }
        }
        Regex::Capture(_, inner) => result.extend(extend(open, inner, fuel)),
        Regex::Concat(parts) => {
            result.extend(
                parts
                    .iter()
                    .fold(open, |so_far, part| extend(so_far, part, fuel)),
            );
        }
        Regex::Alternation(branches) => {
            let open = if open.len() * branches.len() > MOST / 8 {
                merge(open)
            } else {
                open
            };
            for branch in branches {
                result.extend(extend(open.clone(), branch, fuel));
            }
        }
        Regex::Repeat {
            inner, min, max, ..
        } => result.extend(repeat(open, inner, *min, *max, fuel)),
    }
    if result.len() > MOST {
        merge(result)
    } else {
        result
    }
}

fn repeat(
    mut so_far: Vec<Outline>,
    inner: &Regex,
    min: u32,
    max: Option<u32>,
    fuel: &mut usize,
) -> Vec<Outline> {
    const MOST_OPTIONAL: u32 = 3;
    for _ in 0..min.min(DEPTH as u32) {
        so_far = extend(so_far, inner, fuel);
    }
    if min > DEPTH as u32 {
        return close(so_far);
    }
    let optional = max
        .map(|max| max - min)
        .filter(|&count| count <= MOST_OPTIONAL);
    let mut result = so_far.clone();
    for _ in 0..optional.unwrap_or(1) {
        so_far.retain(|outline| outline.open);
        so_far = extend(so_far, inner, fuel);
        result.extend(if optional.is_some() {
            so_far.clone()
        } else {
            close(so_far.clone())
        });
    }
    result
}

fn merge(outlines: Vec<Outline>) -> Vec<Outline> {
    let mut merged: BTreeMap<_, Outline> = BTreeMap::new();
    for outline in outlines {
        let entry = merged.entry((outline.sets.len(), outline.open));
        entry
            .and_modify(|known| known.widen(&outline))
            .or_insert(outline);
    }
    merged.into_values().collect()
}

/// The bytes that an assertion allows on its two sides, in one or two cases.
fn sides(look: Look) -> Vec<(LetterSet, LetterSet)> {
    let (word, line_feed) = (Neighbour::Word.bytes(), Neighbour::LineFeed.bytes());
    let (other, line_end) = (
        any_byte().difference(&word),
        line_feed.union(&Neighbour::Return.bytes()),
    );
    match look {
        Look::InputStart | Look::LineStart => vec![(line_feed, any_byte())],
        Look::InputEnd | Look::LineEnd => vec![(any_byte(), line_feed)],
        Look::CrlfLineStart => vec![(line_end, any_byte())],
        Look::CrlfLineEnd => vec![(any_byte(), line_end)],
        Look::WordBoundary => vec![(word.clone(), other.clone()), (other, word)],
        Look::NoWordBoundary => vec![(word.clone(), word), (other.clone(), other)],
        Look::WordStart => vec![(other, word)],
        Look::WordEnd => vec![(word, other)],
        Look::NoWordBefore => vec![(other, any_byte())],
        Look::NoWordAfter => vec![(any_byte(), other)],
    }
}
