//! Equivalence of random sources with patterns, beside the interpreter.

use ssrt_dsl::interpret::run_bytes;
use ssrt_theory::{Difference, Search, Ssrt};

use super::{Answers, difference, parse};
use crate::common::{bytes, seeds};
use ssrt_test_support::random_patterns::{Features, Source, inputs};

pub fn assert_same_outputs(machines: [&Ssrt; 2], origins: bool, seed: u64) {
    for input in inputs(seed, 30) {
        let [first, second] = machines.map(|machine| {
            let output = run_bytes(machine.model(), &input).ok()?.into_iter();
            Some(Vec::from_iter(
                output.map(|(byte, origin)| (byte, origins.then_some(origin))),
            ))
        });
        assert_eq!(first, second, "{input:?}\n{}\n{}", machines[0], machines[1]);
    }
}

/// A witness is confirmed by the interpreter, so only the answer "equivalent" needs brute force.
fn check(features: Features, count: u64) {
    let mut answers = Answers::default();
    for seed in seeds(count) {
        let source = Source::new(seed, features);
        let (original, mutant) = (parse(&source.text()), source.mutated(seed));
        let others = [
            (source.disguised(), true, true),
            (source.with_other_origins(), false, true),
            (mutant.disguised(), true, false),
            (mutant.with_other_origins(), false, false),
        ];
        for (other, origins, is_equivalent) in others {
            let (other, search) = (parse(&other), Search::new());
            let answer = match origins {
                true => search.distinguish(&original, &other),
                false => search.distinguish_ignoring_origins(&original, &other),
            };
            let context = || format!("seed {seed}\n{original}\n{other}");
            if answers.count(&answer, context) && !is_equivalent {
                assert_same_outputs([&original, &other], origins, seed);
            }
            if let Ok(Some(found)) = answer {
                assert!(!is_equivalent, "{found}\n{}", context());
            }
        }
    }
    answers.assert_mostly_known();
}

#[test]
fn usual_sources() {
    check(Features::Usual, 12);
}

#[test]
fn sources_with_registers_and_nested_calls() {
    check(Features::Rare, 3);
}

#[test]
fn sources_that_write_a_counter() {
    check(Features::Counting, 4);
}

#[test]
fn a_counter_has_as_many_values_as_its_literals_need() {
    let cut = |test: &str| {
        bytes(&format!(
            "counters n; state S {{ _ if {test} => {{ n += 1; emit [curr]; }} else => {{}} end => [] }}"
        ))
    };
    assert_eq!(
        difference(&cut("n < 300"), &cut("n <= 299"), true),
        Ok(None)
    );
    let found = Search::new().distinguish(&cut("n < 300"), &cut("n <= 300"));
    assert_eq!(found.unwrap().unwrap().input.len(), 301);
}

#[test]
fn a_short_witness_is_found_in_machines_too_large_to_build() {
    let cut = |word: &str| {
        bytes(&format!(
            "counters n; state S {{ _ if n < 9000000000 => {{ n += 1; emit [{word}]; }} end => [] }}"
        ))
    };
    let search = Search::new().budget(200_000);
    assert!(
        search
            .distinguish(&cut("curr"), &cut("Upper(curr)"))
            .unwrap()
            .is_some()
    );
    assert!(search.distinguish(&cut("curr"), &cut("curr")).is_err());
}

#[test]
fn written_counters_are_equal_where_they_stand_alike() {
    let numbered = |block: &str| {
        bytes(&format!(
            r#"counters n; state S {{ regex(".*\n") => {{ {block} }} end => [] }}"#
        ))
    };
    let first = numbered("n += 1; emit [n, curr];");
    let later = numbered("emit [n, curr]; n += 1;");
    assert_eq!(
        difference(&first, &numbered("n += 1; emit [n]; emit [curr];"), true),
        Ok(None)
    );
    assert_eq!(
        difference(&first, &later, true),
        Ok(Some(Difference::Symbols))
    );
}

#[test]
fn begin_has_an_origin_of_its_own() {
    let with_begin = bytes(r#"begin ["x"]; state S { _ => T } state T { end => [] }"#);
    let without = bytes(r#"state S { _ => T } state T { end => ["x"] }"#);
    assert_eq!(
        difference(&with_begin, &without, true),
        Ok(Some(Difference::Origins))
    );
    assert_eq!(difference(&with_begin, &without, false), Ok(None));
}
