//! Learning from answers alone. The benchmark has more machines, and the default settings for all.

mod conformance;
mod outside;

use std::cell::RefCell;
use std::collections::HashMap;

use ssrt_test_support::learnable::{self, CLASSICS, HARDER};
use ssrt_theory::learn::{Learned, Learner};
use ssrt_theory::random::{self, Shape};
use ssrt_theory::{Function, Output, Search, Ssrt, Symbol, Transduction};

fn load(name: &str) -> Ssrt {
    Ssrt::parse(&learnable::source(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// `machine` as a closure, so that the learner has nothing but its answers.
fn black_box(machine: &Ssrt) -> Function<impl Fn(&[Symbol]) -> Option<Output>> {
    let [input, output] = [machine.input(), machine.output()].map(|alphabet| {
        alphabet
            .letters()
            .filter_map(|letter| alphabet.name(letter))
    });
    Function::new(input, output, |word| machine.apply(word))
}

/// Fewer tests than the default, which an unoptimised build would take long over.
fn quick() -> Learner {
    Learner::new().depth(3).tests(300)
}

/// Reads the source back, as a user's compiler would.
#[track_caller]
fn assert_equal(learned: &Learned, original: &Ssrt) -> Ssrt {
    let source = learned.to_string();
    let diagnostics = ssrt_dsl::compile::analyze(&source).diagnostics;
    let accepts = learned.tested.defined > 0;
    assert!(
        diagnostics.is_empty() || !accepts,
        "{diagnostics:?} in\n{source}"
    );
    let machine = Ssrt::parse(&source).unwrap();
    if let Some(difference) = Search::new().distinguish(&machine, original).unwrap() {
        panic!("{difference}\n{source}\n{original}");
    }
    machine
}

#[track_caller]
fn assert_learns(learner: &Learner, name: &str) {
    let original = load(name);
    let learned = learner.learn(&black_box(&original)).unwrap();
    let machine = assert_equal(&learned, &original);
    assert!(
        machine.state_count() <= 3 * original.state_count(),
        "{learned}"
    );
    assert!(
        machine.variable_count() <= 3 * original.variable_count(),
        "{learned}"
    );
}

fn positions(word: &[Symbol]) -> impl DoubleEndedIterator<Item = ssrt_theory::Triple> {
    word.iter().enumerate().map(|(i, symbol)| symbol.at(i + 1))
}

#[test]
fn the_classics_are_recovered_and_small() {
    CLASSICS
        .iter()
        .for_each(|name| assert_learns(&quick(), name));
}

#[test]
fn harder_machines_are_recovered_and_small() {
    let slow = [
        "delay",
        "handshake",
        "orders",
        "period",
        "records",
        "swapper",
        "three_way",
        "verdict",
    ];
    for name in HARDER.iter().filter(|name| !slow.contains(name)) {
        assert_learns(&quick(), name);
    }
}

#[test]
fn random_machines_are_recovered() {
    for seed in 0..8 {
        let original = random::machine(seed, Shape::default());
        assert_equal(&quick().learn(&black_box(&original)).unwrap(), &original);
    }
}

#[test]
fn the_papers_example_is_learned_from_a_function_of_several_passes() {
    let half = |word: &[Symbol], index: usize| -> Output {
        match (word.get(index), word.last()) {
            (Some(chosen), Some(last)) if chosen.value != last.value => {
                positions(word).rev().collect()
            }
            _ => positions(word).collect(),
        }
    };
    let both = Function::new(["A"], ["A"], |word| {
        Some([half(word, 0), half(word, 1)].concat())
    });
    assert_equal(&Learner::new().learn(&both).unwrap(), &load("both_ways"));
}

#[test]
fn a_difference_that_only_a_long_word_shows_is_found() {
    let twentieth = Function::new(["A"], ["A"], |word| {
        Some(positions(word).skip(19).take(1).collect())
    });
    let machine = quick().learn(&twentieth).unwrap().machine;
    assert_eq!(machine.state_count(), 21);
    let word: Vec<_> = (0..500).map(|value| Symbol::new(0, value)).collect();
    assert_eq!(machine.apply(&word), Some(vec![word[19].at(20)]));
}

#[test]
fn a_function_with_no_output_says_so() {
    let nowhere = Function::new(["A"], ["A"], |_| None);
    let learned = quick().learn(&nowhere).unwrap();
    assert!(learned.to_string().contains(" 0 have an output."));
    assert_eq!(Ssrt::parse(&learned.to_string()).unwrap().apply(&[]), None);
}

#[test]
fn the_report_counts_what_was_really_asked() {
    let (dedup, calls) = (load("dedup"), RefCell::new(HashMap::<_, usize>::new()));
    let counted = Function::new(["Item"], ["Item"], |word| {
        *calls.borrow_mut().entry(word.to_vec()).or_default() += 1;
        dedup.apply(word)
    });
    let learned = quick().depth(5).learn(&counted).unwrap();
    let calls = calls.take();
    assert_eq!(learned.tested.queries, calls.values().sum());
    assert_eq!(
        learned.tested.longest,
        calls.keys().map(Vec::len).max().unwrap()
    );
    let shape = |word: &Vec<Symbol>| -> Vec<_> {
        word.iter()
            .map(|symbol| word.iter().position(|other| other == symbol))
            .collect()
    };
    let shapes: std::collections::HashSet<_> = calls.keys().map(shape).collect();
    assert_eq!(learned.tested.words, shapes.len());
    // Five positions can be grouped by equal values in 52 ways.
    assert_eq!(shapes.iter().filter(|shape| shape.len() == 5).count(), 52);
    assert!(learned.to_string().contains("not proved"));
}

#[test]
fn the_same_settings_give_the_same_source() {
    let original = load("committed_rows");
    let source = || quick().learn(&black_box(&original)).unwrap().to_string();
    assert_eq!(source(), source());
}

#[test]
fn keywords_can_be_letters() {
    let copy = Function::new(["end", "type"], ["if", "curr"], |word| {
        Some(positions(word).collect())
    });
    let source = quick().name("match").learn(&copy).unwrap().to_string();
    let machine = Ssrt::parse(&source).unwrap();
    assert_eq!((machine.name(), machine.input()), ("match", copy.input()));
}
