//! Checks short sequences by comparing each byte with the few before it.
//!
//! ```text
//! 0x00..=0x7f => {}    regex(r"[\xc2-\xdf][\x80-\xbf]") => {}
//! ```
//!
//! No byte that continues a sequence can start one, and the first byte tells the length. So where a
//! byte stands in its sequence can be seen from the bytes before it, with no state carried along.
//!
//! `"\r\n"` beside `else` defeats it, as the line feed can also stand alone.

use std::collections::HashMap;

use super::unfolded::{HOME, Unfolded};
use crate::model::{LetterId, LetterSet};
use crate::plan::{Class, Place};

/// The runtime looks back one byte less than this.
const LONGEST: usize = 4;
const MOST_COST: usize = 100;

#[derive(Debug, Clone)]
pub struct Sequences {
    /// Where all the bytes go, unless all are dropped.
    pub place: Option<Place>,
    /// The bytes that are not a sequence on their own.
    pub irregular: Class,
    /// The bytes that continue one.
    pub continuing: LetterSet,
    /// Holds inside a sequence, by the bytes before.
    pub expected: Class,
    /// Holds at a byte that starts nothing, or does not fit the first of its sequence.
    pub faults: Class,
}

pub(super) fn plan(unfolded: &Unfolded) -> Option<Sequences> {
    let keeps = unfolded.bytes(HOME, |step| step.keeps).len()
        > unfolded.bytes(HOME, |step| !step.keeps).len();
    let single = unfolded.bytes(HOME, |step| step.keeps == keeps && step.target == HOME);
    let mut leads = Vec::new();
    for node in 1..unfolded.moves.len() {
        let bytes = unfolded.bytes(HOME, |step| step.keeps == keeps && step.target == node);
        if !bytes.is_empty() {
            leads.push((bytes, rest_of_sequence(unfolded, node, keeps)?));
        }
    }
    let continuing = union(leads.iter().flat_map(|lead| &lead.1));
    let starting = union(leads.iter().map(|lead| &lead.0)).union(&single);
    if continuing.is_empty() || !continuing.intersection(&starting).is_empty() {
        return None;
    }
    let mut faults = Class::of(&LetterSet::all(256).difference(&starting.union(&continuing)));
    let mut expected = Class::Never;
    for offset in 1..LONGEST {
        let back = |bytes: &LetterSet| {
            (0..offset).fold(Class::of(bytes), |class, _| Class::After(Box::new(class)))
        };
        let mut by_allowed: HashMap<_, LetterSet> = HashMap::new();
        for (bytes, rest) in leads.iter().filter(|lead| lead.1.len() >= offset) {
            let entry = by_allowed.entry(&rest[offset - 1]).or_default();
            *entry = entry.union(bytes);
        }
        let mut groups = Vec::from_iter(by_allowed);
        groups.sort_by_key(|group| group.1.iter().next());
        if !groups.is_empty() {
            expected = expected.or(back(&union(groups.iter().map(|group| &group.1))));
        }
        for (allowed, bytes) in groups {
            faults = faults.or(back(&bytes).among(&continuing.difference(allowed)));
        }
    }
    (faults.cost() + expected.cost() <= MOST_COST).then(|| Sequences {
        place: keeps.then_some(unfolded.place),
        irregular: Class::of(&LetterSet::all(256).difference(&single)),
        continuing,
        expected,
        faults,
    })
}

fn union<'a>(sets: impl Iterator<Item = &'a LetterSet>) -> LetterSet {
    LetterSet::from_ranges(sets.flat_map(LetterSet::ranges))
}

/// The bytes that are sure to fit at each later place, if all paths home from a node are as long.
fn rest_of_sequence(unfolded: &Unfolded, node: usize, keeps: bool) -> Option<Vec<LetterSet>> {
    let (mut nodes, mut rest) = (vec![node], Vec::new());
    while nodes != [HOME] {
        if nodes.is_empty() || nodes.contains(&HOME) || rest.len() + 1 == LONGEST {
            return None;
        }
        let fitting = nodes
            .iter()
            .map(|&node| unfolded.bytes(node, |step| step.keeps == keeps));
        let allowed = fitting.reduce(|a, b| a.intersection(&b))?;
        let target =
            |node: usize, byte: LetterId| Some(unfolded.moves[node][byte.0 as usize]?.target);
        let targets = nodes
            .iter()
            .flat_map(|&node| allowed.iter().filter_map(move |byte| target(node, byte)));
        nodes = targets.collect();
        nodes.sort_unstable();
        nodes.dedup();
        rest.push(allowed);
    }
    Some(rest)
}
