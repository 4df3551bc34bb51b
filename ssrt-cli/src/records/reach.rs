//! Finding the `--match` options that no record can reach.
//!
//! One automaton runs all the expressions at once. A search of its states finds, for each
//! expression, a text that it is the first to match, or shows that there is none.

use std::collections::{HashSet, VecDeque};

use regex_automata::MatchKind;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;

/// The search gives up after this many steps, as it delays the start of every run.
const MOST_STEPS: usize = 200_000;

const MATCHES_NOTHING: &str = r"[^\s\S]";

/// The positions of the expressions that are sure never to be the first to match.
/// `texts` matches each text that they can be tried on.
pub fn unreachable(expressions: &[&str], texts: &str) -> Vec<usize> {
    if expressions.len() < 2 {
        return Vec::new();
    }
    let reached = search(expressions, texts).unwrap_or_default();
    let is_unreachable = |&index: &usize| {
        reached.get(index) == Some(&false) || expressions[..index].contains(&expressions[index])
    };
    (1..expressions.len()).filter(is_unreachable).collect()
}

fn search(expressions: &[&str], texts: &str) -> Option<Vec<bool>> {
    // An automaton cannot test a Unicode word boundary, so such an expression is left out, and
    // counts as reached if any text gets past it.
    let is_opaque = |text: &&str| text.contains('\\') && DFA::new(text).is_err();
    let opaque: Vec<_> = expressions.iter().map(is_opaque).collect();
    let known = expressions.iter().zip(&opaque);
    let known = known.map(|(text, &opaque)| if opaque { MATCHES_NOTHING } else { text });
    // Clearing the cache would change the states' ids.
    let config = DFA::config()
        .match_kind(MatchKind::All)
        .minimum_cache_clear_count(Some(0));
    let dfa = DFA::builder()
        .configure(config)
        .build_many(&known.chain([texts]).collect::<Vec<_>>());
    let (dfa, none) = (dfa.ok()?, expressions.len());
    let cache = &mut dfa.create_cache();
    let bytes: Vec<_> = dfa
        .byte_classes()
        .representatives(..)
        .filter_map(|unit| unit.as_u8())
        .collect();

    let mut reached = vec![false; none];
    // A state, and the first expression that has matched on the way to it.
    let start = (dfa.start_state(cache, &start::Config::new()).ok()?, none);
    let (mut seen, mut queue) = (HashSet::from([start]), VecDeque::from([start]));
    let mut steps = 0;
    while let Some((state, first)) = queue.pop_front() {
        let end = dfa.next_eoi_state(cache, state).ok()?;
        if matches(&dfa, cache, end).any(|index| index == none) {
            let winner = matches(&dfa, cache, end).fold(first, usize::min);
            for index in
                (0..none).filter(|&index| index == winner || opaque[index] && index < winner)
            {
                reached[index] = true;
            }
        }
        if reached.iter().take(first + 1).all(|&reached| reached) {
            continue;
        }
        steps += bytes.len();
        if steps > MOST_STEPS {
            return None;
        }
        for &byte in &bytes {
            let next = dfa.next_state(cache, state, byte).ok()?;
            let next = (next, matches(&dfa, cache, next).fold(first, usize::min));
            if seen.insert(next) {
                queue.push_back(next);
            }
        }
    }
    Some(reached)
}

fn matches(dfa: &DFA, cache: &Cache, state: LazyStateID) -> impl Iterator<Item = usize> {
    let count = if state.is_match() {
        dfa.match_len(cache, state)
    } else {
        0
    };
    (0..count).map(move |index| dfa.match_pattern(cache, state, index).as_usize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_just_the_expressions_that_earlier_ones_cover() {
        let cases: [(&[&str], &[usize]); 10] = [
            (&["", "a", "b"], &[1, 2]),
            (&[".", ""], &[1]),
            (&["ERROR", "^ERROR: disk", ""], &[1]),
            (&["(?i)warn", "WARNING"], &[1]),
            (&["^a", "^[^a]", "b"], &[2]),
            (&[".*", r"\bword\b"], &[1]),
            (&[r"\bword\b", r"\bword\b", "word"], &[1]),
            (&["ERROR: disk", "ERROR", ""], &[]),
            (&["[ -~]", "é", r"\bé"], &[]),
            (&["a[ab]{30}c", "a[ab]{30}d", ""], &[]),
        ];
        for (expressions, expected) in cases {
            assert_eq!(
                unreachable(expressions, r"\A.+\z"),
                expected,
                "{expressions:?}"
            );
        }
    }
}
