//! Functions that no transducer computes. Each witness is checked against the function.

use std::cell::Cell;

use ssrt_theory::learn::{Failure, Learner, Reason};
use ssrt_theory::{Function, Output, Permutation, Symbol, Transduction, Value, replace};

use super::{positions, quick};

fn function(closure: impl Fn(&[Symbol]) -> Output) -> impl Transduction {
    Function::new(["A", "B"], ["A", "B"], move |word| Some(closure(word)))
}

fn failure(f: &impl Transduction) -> Failure {
    Learner::new().learn(f).unwrap_err()
}

#[track_caller]
fn assert_not_invariant(f: &impl Transduction) {
    let failure = failure(f);
    let Reason::NotInvariant {
        inputs, outputs, ..
    } = failure.reason()
    else {
        panic!("{failure}")
    };
    assert_eq!(inputs.each_ref().map(|input| f.apply(input)), *outputs);
    let renaming = Permutation::between(&inputs[0], &inputs[1]).unwrap();
    assert_ne!(outputs[0].as_ref().map(|o| renaming.output(o)), outputs[1]);
}

#[test]
fn looking_at_values_is_not_invariant() {
    let sorted = |word: &[Symbol]| {
        let mut output: Output = positions(word).collect();
        output.sort_by_key(|triple| triple.value);
        output
    };
    assert_not_invariant(&function(sorted));
    // With the origins in order, sorting peeks as well.
    let renumbered = |word: &[Symbol]| {
        let symbols: Vec<_> = sorted(word).iter().map(|triple| triple.symbol()).collect();
        positions(&symbols).collect()
    };
    assert_not_invariant(&function(renumbered));
    assert_not_invariant(&function(|w| {
        positions(w).filter(|t| t.value.0 != 0).collect()
    }));
}

#[test]
fn writing_a_value_before_it_is_read_peeks() {
    let next = function(|word| positions(word.get(1..).unwrap_or_default()).collect());
    let failure = failure(&next);
    let Reason::Peeks { input, triple, .. } = failure.reason() else {
        panic!("{failure}")
    };
    assert_eq!(input.len(), 2);
    assert!(next.apply(input).unwrap().contains(triple));
    assert!(
        input[..triple.origin]
            .iter()
            .all(|symbol| symbol.value != triple.value)
    );
}

#[test]
fn a_constant_value_peeks() {
    let constant = function(|word| {
        positions(word)
            .map(|t| Symbol::new(0, 77).at(t.origin))
            .collect()
    });
    assert!(matches!(failure(&constant).reason(), Reason::Peeks { .. }));
}

#[test]
fn the_empty_word_has_no_value_to_write() {
    let failure = failure(&function(|_| vec![Symbol::new(0, 1).at(0)]));
    assert!(matches!(failure.reason(), Reason::Peeks { input, .. } if input.is_empty()));
}

#[test]
fn all_prefixes_blow_up() {
    let prefixes = function(|w| (1..=w.len()).flat_map(|n| positions(&w[..n])).collect());
    let failure = failure(&prefixes);
    let Reason::BlowsUp {
        input,
        origin,
        count,
        ..
    } = failure.reason()
    else {
        panic!("{failure}")
    };
    let output = prefixes.apply(input).unwrap();
    assert_eq!(
        output.iter().filter(|t| t.origin == *origin).count(),
        *count
    );
    assert!(*count > Learner::DEFAULT_MAX_PER_ORIGIN);
    assert!(failure.to_string().contains("no proof"));
}

#[test]
fn a_large_bound_is_no_blow_up_once_it_is_given() {
    let forty = function(|word| positions(word).take(1).flat_map(|t| [t; 40]).collect());
    assert!(matches!(
        failure(&forty).reason(),
        Reason::BlowsUp { count: 40, .. }
    ));
    assert!(quick().max_per_origin(40).learn(&forty).is_ok());
}

#[test]
fn dropping_every_repeated_value_takes_ever_more_registers() {
    let unique = function(|word| {
        let is_new =
            |t: &ssrt_theory::Triple| word[..t.origin - 1].iter().all(|s| s.value != t.value);
        positions(word).filter(is_new).collect()
    });
    let failure = failure(&unique);
    let Reason::TooManyValues {
        prefix, witnesses, ..
    } = failure.reason()
    else {
        panic!("{failure}")
    };
    assert!(witnesses.len() > Learner::DEFAULT_MAX_REGISTERS);
    for (value, suffix) in witnesses {
        let length = |prefix: &[Symbol]| unique.apply(&[prefix, suffix].concat()).unwrap().len();
        assert_ne!(length(prefix), length(&replace(prefix, *value, Value(999))));
    }
    assert!(failure.to_string().contains("no proof"));
}

#[test]
fn counting_takes_ever_more_classes() {
    let balance =
        |word: &[Symbol]| -> i64 { word.iter().map(|s| 1 - 2 * i64::from(s.letter.0)).sum() };
    let balanced = Function::new(["A", "B"], ["A"], |word| {
        (balance(word) == 0).then(Vec::new)
    });
    let failure = Learner::new()
        .max_classes(100)
        .learn(&balanced)
        .unwrap_err();
    let Reason::TooManyClasses { prefixes, .. } = failure.reason() else {
        panic!("{failure}")
    };
    let balances: std::collections::HashSet<_> = prefixes.iter().map(|p| balance(p)).collect();
    assert_eq!(balances.len(), 5);
}

#[test]
fn a_function_with_a_memory_is_told_from_one_that_looks_at_values() {
    let calls = Cell::new(0);
    let moody = function(|word| {
        calls.set(calls.get() + 1);
        positions(word).take(calls.get() % 3).collect()
    });
    assert!(matches!(
        failure(&moody).reason(),
        Reason::Inconsistent { .. }
    ));
}

#[test]
fn origins_and_letters_must_exist() {
    for (letter, origin, phrase) in [
        (0, 0, "from 1 to 1"),
        (0, 2, "from 1 to 1"),
        (2, 1, "no such letter"),
    ] {
        let wrong = function(|w| {
            w.iter()
                .map(|s| Symbol::new(letter, s.value.0).at(origin))
                .collect()
        });
        let failure = failure(&wrong);
        assert!(matches!(failure.reason(), Reason::Malformed { .. }));
        assert!(failure.to_string().contains(phrase), "{failure}");
    }
}

#[test]
fn the_limit_on_queries_holds() {
    let copy = function(|word| positions(word).collect());
    let failure = Learner::new().max_queries(2_000).learn(&copy).unwrap_err();
    assert_eq!(*failure.reason(), Reason::TooManyQueries(2_000));
    assert!((1_000..=2_000).contains(&failure.queries()));
    // A depth that cannot be met is refused before the first query.
    let failure = Learner::new().depth(usize::MAX).learn(&copy).unwrap_err();
    assert_eq!(failure.queries(), 0);
}

#[test]
fn names_that_no_source_can_have_are_refused_at_once() {
    let alphabets: [&[&str]; 7] = [
        &[],
        &[""],
        &["A", "A"],
        &["A, B"],
        &["1"],
        &["self"],
        &["A } //"],
    ];
    for letters in alphabets {
        let unasked = Function::new(letters.iter().copied(), ["A"], |_| unreachable!());
        assert!(
            matches!(failure(&unasked).reason(), Reason::Undeclarable(_)),
            "{letters:?}"
        );
    }
}
