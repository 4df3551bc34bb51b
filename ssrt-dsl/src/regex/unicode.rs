//! A class of characters as a tree over their UTF-8 bytes.

use std::collections::HashMap;

use regex_syntax::hir::ClassUnicode;
use regex_syntax::utf8::{Utf8Range, Utf8Sequences};

use crate::model::{LetterId, LetterSet, Regex};

/// The branches at each level start with different bytes, and have different continuations.
pub fn trie(class: &ClassUnicode) -> Regex {
    let sequences = class
        .iter()
        .flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
    let sequences: Vec<_> = sequences.collect();
    branches(
        &sequences
            .iter()
            .map(|sequence| sequence.as_slice())
            .collect::<Vec<_>>(),
    )
}

/// The sequences are in order, so those that start with one range stand together.
fn branches(sequences: &[&[Utf8Range]]) -> Regex {
    let mut branches: Vec<(LetterSet, Option<Regex>)> = Vec::new();
    let mut places = HashMap::new();
    for group in sequences.chunk_by(|a, b| a[0] == b[0]) {
        let tails: Vec<_> = group.iter().map(|sequence| &sequence[1..]).collect();
        let rest = (!tails[0].is_empty()).then(|| self::branches(&tails));
        let place = *places.entry(rest).or_insert_with_key(|rest| {
            branches.push((LetterSet::default(), rest.clone()));
            branches.len() - 1
        });
        let Utf8Range { start, end } = group[0][0];
        let first = LetterSet::from_ranges([LetterId(start.into())..=LetterId(end.into())]);
        branches[place].0 = branches[place].0.union(&first);
    }
    let branches = branches.into_iter().map(|(first, rest)| match rest {
        Some(rest) => Regex::Concat(vec![Regex::Class(first), rest]),
        None => Regex::Class(first),
    });
    let mut branches: Vec<_> = branches.collect();
    match branches.len() {
        0 => Regex::Class(LetterSet::default()),
        1 => branches.remove(0),
        _ => Regex::Alternation(branches),
    }
}

#[cfg(test)]
mod tests {
    use regex_syntax::hir::{Class, HirKind};

    use super::*;

    fn rest<'t>(regex: &Regex, text: &'t [u8]) -> Option<&'t [u8]> {
        match regex {
            Regex::Class(bytes) => {
                let (&first, rest) = text.split_first()?;
                bytes.contains(LetterId(first.into())).then_some(rest)
            }
            Regex::Concat(parts) => parts.iter().try_fold(text, |text, part| rest(part, text)),
            Regex::Alternation(branches) => branches.iter().find_map(|branch| rest(branch, text)),
            _ => unreachable!("a trie has only classes"),
        }
    }

    #[test]
    fn a_trie_takes_just_the_characters_of_its_class() {
        for expression in [r"\w", r"[^a]", r"\p{Greek}", r"(?i)k"] {
            let HirKind::Class(Class::Unicode(class)) =
                regex_syntax::parse(expression).unwrap().into_kind()
            else {
                panic!("{expression} is a class");
            };
            let trie = trie(&class);
            let ends = class
                .iter()
                .flat_map(|range| [range.start(), range.end()])
                .map(u32::from);
            let nearby = ends.flat_map(|end| [end.saturating_sub(1), end, end + 1]);
            for character in nearby
                .chain((0..0x11_0000).step_by(211))
                .filter_map(char::from_u32)
            {
                let inside = class
                    .iter()
                    .any(|r| (r.start()..=r.end()).contains(&character));
                let taken = rest(&trie, character.to_string().as_bytes()) == Some(&[]);
                assert_eq!(taken, inside, "{expression} on {character:?}");
            }
        }
    }
}
