//! The backtracker against the regex crate's simplest engine.

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;

use super::program::Program;
use super::{Lookout, Matcher, Needle, backtrack};

#[rustfmt::skip]
const ATOMS: &[&str] = &[
    "a", "b", "ab", " ", "é", "aé", "ababababa", ".", "(?s:.)", "[ab]", "[^a]", "[^é]", "[é-ü1]",
    r"\s", r"\S", r"(?-u:\w)", "(?i:A)", "(?:ab|[^a])", "(?:[b ]|a.)", "",
];
#[rustfmt::skip]
const LOOKS: &[&str] = &[
    "^", "$", "(?m:^)", "(?m:$)", "(?Rm:^)", "(?Rm:$)", r"\b", r"\B", r"(?-u:\b)", r"\<", r"\>",
    r"(?-u:\<)", r"(?-u:\>)", r"\b{start-half}", r"\b{end-half}", r"(?-u:\b{end-half})",
];
const REPEATS: &[&str] = &[
    "*", "+", "?", "*?", "+?", "??", "{2}", "{1,3}", "{0,2}?", "{2,}",
];
const PIECES: &[&str] = &[
    "a", "a", "b", "ab", "abababab", " ", "é", "1", "\u{2003}", "\n", "\r",
];

fn pick(random: &mut Rng, options: &[&str]) -> String {
    options[random.usize(..options.len())].to_owned()
}

fn expression(random: &mut Rng, depth: u32) -> String {
    let form = if depth == 0 { 0 } else { random.u8(..8) };
    let (look, atom, repeat) = (
        pick(random, LOOKS),
        pick(random, ATOMS),
        pick(random, REPEATS),
    );
    let is_look = random.u8(..6) == 0;
    let mut part = || expression(random, depth - 1);
    match form {
        0 if is_look => look,
        0 => atom,
        1 => format!("(?:{atom}){repeat}"),
        2 => format!("({}){repeat}", part()),
        3 => format!("({})", part()),
        4 => format!("({}|{})", part(), part()),
        _ => part() + &part(),
    }
}

#[test]
fn matches_and_groups_are_those_of_the_regex_crate() {
    let mut random = Rng::with_seed(1);
    let (mut matcher, mut backtracked) = (Matcher::default(), 0);
    for _ in 0..1000 {
        let source = expression(&mut random, 4);
        let reference = PikeVM::new(&source).unwrap();
        let (mut cache, mut expected) = (reference.create_cache(), reference.create_captures());
        let groups = 1..expected.group_info().all_group_len();
        let groups: Vec<_> = groups.filter(|_| random.bool()).collect();
        let needle = Needle::expression(&source, &groups);
        let tree = regex_syntax::parse(&source).unwrap();
        backtracked += usize::from(Program::new(&tree, &groups).is_some());
        for _ in 0..20 {
            let pieces = (0..random.usize(..8)).map(|_| pick(&mut random, PIECES));
            let text: String = pieces.collect();
            reference.captures(&mut cache, &text, &mut expected);
            let found = matcher.finds(&needle, text.as_bytes(), !text.contains('\n'));
            assert_eq!(found, expected.is_match(), "{source} in {text:?}");
            for &group in groups.iter().filter(|_| found) {
                let expected = expected.get_group(group).map(|span| span.range());
                assert_eq!(matcher.group(group), expected, "{source} in {text:?}");
            }
        }
    }
    assert!(backtracked > 650, "{backtracked}");
}

#[test]
fn a_line_of_a_batch_matches_as_it_does_alone() {
    let mut random = Rng::with_seed(2);
    let (mut alone, mut batched, mut clues) = (Matcher::default(), Matcher::default(), 0);
    for _ in 0..1000 {
        let (depth, literal) = (
            random.u32(..4),
            pick(&mut random, PIECES) + &pick(&mut random, PIECES),
        );
        let source = format!("({})", expression(&mut random, depth));
        let (needle, groups): (_, &[_]) = match random.u8(..5) {
            0 => (Needle::text(&literal), &[]),
            1 => (Needle::expression(&format!("{literal}a|bab"), &[]), &[]),
            2 => (Needle::expression(&source, &[]), &[]),
            _ => (Needle::expression(&source, &[1]), &[1]),
        };
        clues += usize::from(needle.clue.is_some());
        let batch: String = (0..60).map(|_| pick(&mut random, PIECES)).collect();
        let (mut lookout, mut start) = (Lookout::default(), 0);
        for line in batch.split('\n') {
            let (text, part) = (batch.as_bytes(), start..start + line.len());
            start = part.end + 1;
            let found = batched.finds_in_batch(&needle, &mut lookout, text, part);
            let expected = alone.finds(&needle, line.as_bytes(), true);
            assert_eq!(found, expected, "{source} or {literal:?} in {line:?}");
            for &group in groups.iter().filter(|_| found) {
                assert_eq!(
                    batched.group(group),
                    alone.group(group),
                    "{source} in {line:?}"
                );
            }
        }
    }
    assert!(clues > 400, "{clues}");
}

#[test]
fn a_search_that_would_take_too_long_goes_to_the_automata() {
    let (source, text) = ("^(?:(a+)+b|(a*)c)", "a".repeat(100) + "c");
    let program = Program::new(&regex_syntax::parse(source).unwrap(), &[2]).unwrap();
    let outcome = backtrack::search(
        &program,
        text.as_bytes(),
        true,
        None,
        &mut [None; 6],
        &mut Vec::new(),
    );
    assert!(outcome.is_err());
    let mut matcher = Matcher::default();
    assert!(matcher.finds(&Needle::expression(source, &[2]), text.as_bytes(), true));
    assert_eq!(matcher.group(2), Some(0..100));
}
