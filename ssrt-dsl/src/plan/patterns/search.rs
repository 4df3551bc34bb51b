//! Chooses what a sweep looks for in order to find a state's matches.
//!
//! ```text
//! regex(r"\w+@\w+") => { ... }    else => { emit [curr]; }
//! ```
//!
//! That need not be the start of a match. Here the sweep looks for `@` before a word's byte, and
//! then backs up over the bytes that `\w+` can match. No match starts earlier: it would have its own
//! `@` at the place found or later, and nothing but such bytes before that.
//!
//! `\w+\s+\w+` defeats it: each of its parts is as common as its start.

use super::matcher::Matcher;
use super::outlines::{Outline, outlines};
use super::probes::{self, STOPS};
use crate::model::{LetterId, LetterSet, Regex, State, Transducer};
use crate::plan::Class;
use crate::plan::byte_odds::odds;

/// Only so many expressions are searched for by an inner part, and only by their first so many parts.
const MOST_SPLIT: usize = 12;
const MOST_PARTS: usize = 16;
const MOST_STRETCHES: usize = 5;
/// A search by the start that costs less than this is left as it is.
const CHEAP: f64 = 12.0;
/// An inner part must cost less than this share of the start.
const GAIN: f64 = 0.6;
/// With candidates at more than this share of the bytes, attempts often start inside one another.
const FREQUENT: f64 = 0.02;

#[derive(Debug, Clone)]
pub struct Search {
    /// Holds at some byte of each match, or at its start if the search does not back up.
    pub candidates: Class,
    /// The stretches that may lie between a match's start and its candidate, the nearest first.
    pub back_up: Vec<BackUp>,
    /// The share of the bytes that are expected to be candidates.
    pub(super) odds: f64,
    /// Whether one attempt is likely to be followed by another in the same text.
    pub(super) retries: bool,
}

/// A stretch of a match that the search goes back over.
#[derive(Debug, Clone)]
pub struct BackUp {
    /// It starts after the last of these.
    pub until: Class,
    pub at_most: Option<usize>,
}

/// The bytes that some parts of an expression can match, and how many.
struct Stretch {
    bytes: LetterSet,
    at_most: Option<usize>,
}

pub(super) fn plan(
    transducer: &Transducer,
    state: &State,
    matcher: &Matcher,
    may_back_up: bool,
) -> Search {
    let (leads, mut expressions) = (matcher.leads(), Vec::new());
    for pattern in matcher
        .arms
        .iter()
        .filter_map(|&arm| state.arms[arm].pattern)
    {
        for alternative in &transducer.extensions.patterns[pattern].alternatives {
            add_branches(&alternative.regex, &mut expressions);
        }
    }
    let starts = expressions.iter().map(|parts| {
        let matches = outlines(parts)
            .into_iter()
            .filter(|outline| !outline.is_empty());
        matches
            .filter_map(|outline| outline.starting_with(&leads))
            .collect()
    });
    let mut families: Vec<Vec<Outline>> = starts.collect();
    let by_starts = probes::cheapest(&families);
    let mut search = Search {
        retries: by_starts.odds > FREQUENT,
        odds: by_starts.odds,
        candidates: by_starts.class.clone(),
        back_up: Vec::new(),
    };
    if !may_back_up || by_starts.price() < CHEAP {
        return search;
    }
    let mut heads = Vec::new();
    let splittable = expressions
        .iter()
        .zip(&mut families)
        .filter(|(parts, _)| parts.len() > 1);
    for (parts, family) in splittable.take(MOST_SPLIT) {
        if let Some((head, inner)) = best_split(parts, family) {
            *family = inner;
            heads.push(head);
        }
    }
    let stretches = match heads[..] {
        [] => return search,
        [head] => stretches(head),
        _ => vec![Stretch {
            bytes: bytes_in(&heads.concat()),
            at_most: heads
                .iter()
                .try_fold(0, |most, head| Some(most_bytes(head)?.max(most))),
        }],
    };
    let inner = probes::cheapest(&families);
    if inner.price() + backing_price(inner.odds, &stretches) < by_starts.price() {
        (search.candidates, search.odds) = (inner.class, inner.odds);
        let back_up = stretches.iter().map(|stretch| BackUp {
            until: Class::of(&LetterSet::all(256).difference(&stretch.bytes)),
            at_most: stretch.at_most,
        });
        search.back_up = back_up.collect();
    }
    search
}

/// A test that holds where one of some expressions matches, and the share of the bytes that may pass it.
pub(in crate::plan) fn probe_for(expressions: &[Regex]) -> (Class, f64) {
    let families: Vec<_> = expressions.iter().map(|regex| outlines(&[regex])).collect();
    let probe = probes::cheapest(&families);
    (probe.class, probe.odds)
}

/// The parts before the one that is best to look for, and the outlines from that one on.
fn best_split<'a>(
    parts: &'a [&'a Regex],
    start: &[Outline],
) -> Option<(&'a [&'a Regex], Vec<Outline>)> {
    let mut least = GAIN * probes::cheapest(&[start.to_vec()]).price();
    let mut best = None;
    for (head, tail) in (1..parts.len().min(MOST_PARTS)).map(|index| parts.split_at(index)) {
        if least < GAIN * CHEAP || most_bytes(head) == Some(0) {
            continue;
        }
        let inner = [outlines(tail)];
        let probe = probes::cheapest(&inner);
        let price = probe.price() + backing_price(probe.odds, &stretches(head));
        if price < least {
            let [inner] = inner;
            (least, best) = (price, Some((head, inner)));
        }
    }
    best
}

/// The last part first. Only loops get stretches of their own, as each stretch costs a test.
fn stretches(head: &[&Regex]) -> Vec<Stretch> {
    let is_bounded = |part: &Regex| part.lengths().1.is_some();
    let mut groups: Vec<_> = head
        .chunk_by(|a, b| is_bounded(a) && is_bounded(b))
        .collect();
    if groups.len() > MOST_STRETCHES {
        groups = vec![head];
    }
    let stretches = groups.into_iter().rev().map(|parts| Stretch {
        bytes: bytes_in(parts),
        at_most: most_bytes(parts),
    });
    stretches
        .filter(|stretch| stretch.at_most != Some(0))
        .collect()
}

/// What going back from each candidate, and forward again, adds to a probe's price.
fn backing_price(candidates: f64, stretches: &[Stretch]) -> f64 {
    const BYTES_A_STOP: f64 = 16.0;
    let stops = stretches.iter().map(|stretch| {
        let typical = 1.0 / (1.0 - odds(&stretch.bytes).min(0.97));
        0.3 + stretch
            .at_most
            .map_or(typical, |most| typical.min(most as f64))
            / BYTES_A_STOP
    });
    STOPS * candidates * stops.sum::<f64>()
}

/// Adds each branch of a choice, as its parts in a row.
fn add_branches<'a>(regex: &'a Regex, expressions: &mut Vec<Vec<&'a Regex>>) {
    match regex {
        Regex::Alternation(branches)
            if branches
                .iter()
                .any(|b| b.lengths().1.is_none_or(|most| most > 4)) =>
        {
            branches
                .iter()
                .for_each(|branch| add_branches(branch, expressions));
        }
        Regex::Capture(_, inner) => add_branches(inner, expressions),
        _ => {
            let mut parts = Vec::new();
            add_parts(regex, &mut parts);
            expressions.push(parts);
        }
    }
}

fn add_parts<'a>(regex: &'a Regex, parts: &mut Vec<&'a Regex>) {
    match regex {
        Regex::Concat(inner) => inner.iter().for_each(|part| add_parts(part, parts)),
        Regex::Capture(_, inner) => add_parts(inner, parts),
        _ => parts.push(regex),
    }
}

fn most_bytes(parts: &[&Regex]) -> Option<usize> {
    (parts.iter()).try_fold(0_usize, |sum, part| sum.checked_add(part.lengths().1?))
}

/// Every byte that the parts can match.
fn bytes_in(parts: &[&Regex]) -> LetterSet {
    let (mut ranges, mut pending) = (Vec::new(), parts.to_vec());
    while let Some(regex) = pending.pop() {
        match regex {
            Regex::Literal(bytes) => {
                ranges.extend(
                    bytes
                        .iter()
                        .map(|&byte| LetterId(byte.into())..=LetterId(byte.into())),
                );
            }
            Regex::Class(set) => ranges.extend(set.ranges()),
            Regex::Look(_) => {}
            Regex::Concat(inner) | Regex::Alternation(inner) => pending.extend(inner),
            Regex::Repeat { inner, .. } | Regex::Capture(_, inner) => pending.push(inner),
        }
    }
    LetterSet::from_ranges(ranges)
}
