//! Equivalence without origins in the paper's model, beside brute force.

use ssrt_theory::random::{machine, mutation, padded, shuffled};
use ssrt_theory::{Difference, Search, Ssrt, Symbol, Transduction};

use super::{Answers, difference};
use crate::common::{byte_words, bytes, data, seeds, shape, words};

fn symbols(machine: &Ssrt, input: &[Symbol]) -> Option<Vec<Symbol>> {
    Some(
        machine
            .apply(input)?
            .into_iter()
            .map(|triple| triple.symbol())
            .collect(),
    )
}

fn check(is_bytes: bool, count: u64) {
    let mut answers = Answers::default();
    for seed in seeds(count) {
        let shape = shape(seed, is_bytes);
        let original = machine(seed, shape);
        let changed = shuffled(seed, &padded(seed, &mutation(seed, &original)), 1);
        // This goes on to compare values wherever the shortest witness differs in origins alone.
        let answer = difference(&original, &changed, true);
        let answer = answer.map(|found| found.filter(|&how| how != Difference::Origins));
        if answers.count(&answer, || format!("{original}\n{changed}")) {
            let inputs = match is_bytes {
                true => byte_words("abcdz", 3),
                false => words(shape.letters, 0, 6 - shape.letters),
            };
            for input in inputs {
                let outputs = [&original, &changed].map(|machine| symbols(machine, &input));
                assert_eq!(outputs[0], outputs[1], "{input:?}\n{original}\n{changed}");
            }
        }
    }
    answers.assert_mostly_known();
}

#[test]
fn mutants() {
    check(false, 100);
}

#[test]
fn byte_mutants() {
    check(true, 30);
}

/// Over one byte, outputs that are built in different ways are often the same.
#[test]
fn outputs_that_are_built_differently() {
    const WORDS: [&str; 6] = [
        "x, \"ab\"",
        "\"ab\", x",
        "x, \"ba\"",
        "\"a\", x, \"b\"",
        "\"b\", x, \"a\"",
        "x, \"abab\"",
    ];
    const ENDS: [&str; 4] = ["x, \"a\"", "\"a\", x", "\"b\", x", "x"];
    let all = WORDS.iter().flat_map(|word| {
        ENDS.map(|end| {
            bytes(&format!(
                "variables x; state S {{ 'a' => {{ x = [{word}]; }} end => [{end}] }}"
            ))
        })
    });
    let (all, inputs) = (Vec::from_iter(all), byte_words("a", 8));
    let mut equal = 0;
    for (index, first) in all.iter().enumerate() {
        for second in &all[..index] {
            let is_same = inputs
                .iter()
                .all(|input| symbols(first, input) == symbols(second, input));
            let found = Search::new()
                .distinguish_ignoring_origins(first, second)
                .unwrap();
            assert_eq!(found.is_none(), is_same, "{first}\n{second}");
            equal += usize::from(is_same);
        }
    }
    assert!(equal >= 5, "{equal}");
}

#[test]
fn origins_do_not_hide_a_wrong_value() {
    let mirror = |store: &str| {
        data(&format!(
            "registers f; variables x, y;
             state S {{ A => E {{ f = curr; x = [curr]; y = [curr]; }} end => [] }}
             state E, N {{
                 A if curr == f => E {{ x += [curr]; y = [curr, y]; }}
                 A else => N {{ x += [curr]; y = [curr, y]; {store} }}
             }}
             state E {{ end => [x] }}
             state N {{ end => [y] }}"
        ))
    };
    let (first, second) = (mirror(""), mirror("f = curr;"));
    assert_eq!(
        difference(&first, &second, true),
        Ok(Some(Difference::Symbols))
    );
}

#[test]
fn a_value_may_be_written_late() {
    let at_once = data("state S { A => { emit [curr]; } end => [] }");
    let late = |value: &str| {
        data(&format!(
            "registers r;
             state S {{ A => T {{ r = curr; }} end => [] }}
             state T {{ A if curr == r => {{ emit [A(curr)]; }} A else => {{ emit [A({value})]; r = curr; }} end => [A(r)] }}"
        ))
    };
    assert_eq!(
        difference(&at_once, &late("r"), true),
        Ok(Some(Difference::Origins))
    );
    assert_eq!(difference(&at_once, &late("r"), false), Ok(None));
    assert_eq!(
        difference(&at_once, &late("curr"), false),
        Ok(Some(Difference::Symbols))
    );
}
