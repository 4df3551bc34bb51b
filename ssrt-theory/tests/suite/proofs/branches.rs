//! Equivalence of random sources with `if`, `goto` and `end` blocks, beside the interpreter.

use ssrt_dsl::compile::analyze;
use ssrt_dsl::interpret::records::run;
use ssrt_test_support::random_branches::twins;
use ssrt_theory::random::{self, Shape};
use ssrt_theory::{Question, Search, Ssrt, Symbol, Transduction};

use super::patterns::assert_same_outputs;
use super::{Answers, difference, parse};
use crate::common::seeds;
use ssrt_test_support::random_patterns::{Features, Source};
use ssrt_test_support::random_records::{Form, records, rows, source_without_branches};

/// Each of these may or may not change what a source computes.
const CHANGES: [(&str, &str); 5] = [
    ("if !(", "if ("),
    ("tick < 2", "tick < 3"),
    ("tick += 1", "tick += 2"),
    ("tick = 0;", ""),
    ("tick >= 3", "tick == 3"),
];

/// It keeps the tests short, and some answers unknown.
const BUDGET: u64 = 3_000_000;

/// A source equals its twin. A witness against a mutant has been confirmed by the interpreter, so
/// only the answer "equivalent" needs `brute_force`.
fn check(count: u64, source: impl Fn(u64) -> String, brute_force: impl Fn([&Ssrt; 2], u64)) {
    let mut answers = Answers::default();
    for seed in seeds(count) {
        let [text, twin] = twins(&source(seed), seed);
        let original = parse(&text);
        let mutants = CHANGES.iter().filter_map(|(old, new)| {
            let (before, after) = twin.split_once(old)?;
            Some([before, new, after].concat()).filter(|text| !analyze(text).has_errors())
        });
        for other in mutants.take(2).chain([twin.clone()]) {
            let (machine, context) = (parse(&other), || format!("seed {seed}\n{text}\n{other}"));
            let answer = Search::new().budget(BUDGET).compare(
                &original,
                &machine,
                Question {
                    origins: true,
                    keyed: false,
                },
            );
            assert!(
                other != twin || !matches!(answer, Ok(Some(_))),
                "{}",
                context()
            );
            if answers.count(&answer, context) {
                brute_force([&original, &machine], seed);
            }
        }
    }
    println!("{answers:?}");
    assert!(
        answers.no > 0 && answers.yes > 2 * answers.unknown,
        "{answers:?}"
    );
}

#[test]
fn over_bytes() {
    let features = |seed| [Features::Usual, Features::Rare, Features::Usual][seed as usize % 3];
    let source = |seed| Source::new(seed, features(seed)).text();
    check(4, source, |machines, seed| {
        assert_same_outputs(machines, true, seed)
    });
}

#[test]
fn over_alphabets() {
    let shape = Shape {
        states: 2,
        registers: 2,
        letters: 2,
        ..Shape::default()
    };
    let source = |seed| {
        let machine = random::machine(seed, shape);
        machine
            .to_string()
            .replace(&format!("transducer {}", machine.name()), "transducer T")
    };
    check(8, source, |[first, second], seed| {
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..200 {
            let word = (0..rng.u32(..9)).map(|_| Symbol::new(rng.u32(..2), rng.u32(1..4)));
            let word: Vec<_> = word.collect();
            assert_eq!(
                first.apply(&word),
                second.apply(&word),
                "{word:?}\n{first}\n{second}"
            );
        }
    });
}

#[test]
fn over_records() {
    let form = |seed| [Form::Json, Form::Rust][seed as usize % 2];
    // With branches, most random sources need more than the budget.
    let source = |seed| {
        let some = (0..6).map(|index| source_without_branches(6 * seed + index, form(seed)));
        some.min_by_key(String::len).unwrap()
    };
    check(10, source, |machines, seed| {
        for rows in (0..60).map(rows) {
            let [first, second] =
                machines.map(|it| run(it.model(), &records(it.model(), &rows, form(seed))).ok());
            assert_eq!(first, second, "{rows:?}\n{}\n{}", machines[0], machines[1]);
        }
    });
}

#[test]
fn an_if_equals_the_arms_that_it_stands_for() {
    let arms = parse(
        "transducer T: bytes -> bytes { registers last; counters n;
            state S {
                _ if curr == last => { n += 1; }
                else => { emit [curr]; last = curr; n = 0; }
            }
            state S { end => [\".\"] }
        }",
    );
    let block = |test: &str| {
        parse(&format!(
            "transducer T: bytes -> bytes {{ registers last; finally [\".\"];
                state S {{ _ => {{ if {test} {{ emit [curr]; }} last = curr; }} end => {{}} }}
            }}"
        ))
    };
    assert_eq!(difference(&arms, &block("curr != last"), true), Ok(None));
    let found = Search::new().distinguish(&arms, &block("true")).unwrap();
    assert_eq!(found.unwrap().input.len(), 2);
}

#[test]
fn sixteen_ifs_on_one_counter_have_only_their_real_paths() {
    let ifs = |separator: &str| {
        let each = (0..16).map(|n| format!("if n == {n} {{ emit [\"{n}\", curr]; }}"));
        let ifs = each.collect::<Vec<_>>().join(separator);
        parse(&format!(
            "transducer T: bytes -> bytes {{ counters n; state S {{ _ => {{ {ifs} n += 1; }} end => [] }} }}"
        ))
    };
    let found = Search::new()
        .budget(200_000)
        .distinguish(&ifs(" "), &ifs(" else "));
    assert_eq!(found, Ok(None));
}
