//! The systematic tests: what they find, and what the result says of them.

use ssrt_test_support::learnable::SYSTEMS;
use ssrt_theory::Search;
use ssrt_theory::learn::{Guarantee, Learned, Learner, Reason};

use super::{assert_equal, quick};
use super::{black_box, load};

/// As few other tests as can be.
fn systematic(extra_states: usize) -> Learner {
    Learner::new().depth(1).tests(0).extra_states(extra_states)
}

fn learn(learner: &Learner, name: &str) -> Learned {
    learner.learn(&black_box(&load(name))).unwrap()
}

#[test]
fn a_rare_state_that_looks_like_another_is_found_with_every_seed() {
    let original = load("session");
    let mut missed_without = 0;
    for seed in 0..3 {
        let learned = learn(&systematic(1).seed(seed), "session");
        assert_equal(&learned, &original);
        let shallow = learn(&systematic(0).seed(seed), "session").machine;
        missed_without += Search::new()
            .distinguish(&shallow, &original)
            .unwrap()
            .iter()
            .count();
    }
    assert!(
        missed_without > 0,
        "the machine is too easy to show anything"
    );
}

#[test]
fn a_lock_opens_to_as_many_extra_states_as_it_hides() {
    assert_equal(&learn(&systematic(5), "safe"), &load("safe"));
}

#[test]
fn values_that_are_only_carried_make_no_classes() {
    for name in ["queue5", "stack5"] {
        let learned = learn(&quick().max_classes(70).extra_states(1), name);
        assert_eq!(assert_equal(&learned, &load(name)).state_count(), 6);
    }
}

#[test]
fn containers_that_compare_some_values_and_carry_others_are_recovered() {
    for name in ["set3", "unique_queue3", "searchable_stack2", "map3"] {
        let learned = learn(&quick().max_registers(6).extra_states(0), name);
        assert_equal(&learned, &load(name));
    }
}

#[test]
fn the_benchmarks_systems_pass_the_checks() {
    assert!(SYSTEMS.into_iter().all(|name| load(name).state_count() > 1));
}

#[test]
fn the_result_claims_no_more_than_its_tests_show() {
    let streaming = learn(&systematic(2), "dedup");
    assert!(matches!(
        streaming.tested.guarantee,
        Guarantee::Complete {
            extra_states: 2,
            ..
        }
    ));
    assert!(
        streaming
            .to_string()
            .contains("more than 2 symbols beyond those found")
    );

    let reordering = learn(&systematic(2), "reverse");
    assert!(matches!(
        reordering.tested.guarantee,
        Guarantee::Covered {
            extra_states: 2,
            ..
        }
    ));
    assert!(reordering.to_string().contains("guarantees nothing"));

    let untested = learn(&quick().tests(0), "dedup");
    assert_eq!(untested.tested.guarantee, Guarantee::None);
}

#[test]
fn tests_that_were_not_asked_for_give_way_to_the_limit_on_queries() {
    let limit = learn(&quick(), "committed_rows").tested.queries * 3 / 4;
    let learned = learn(&quick().max_queries(limit), "committed_rows");
    assert_equal(&learned, &load("committed_rows"));

    let insisting = quick().max_queries(limit).extra_states(usize::MAX);
    let failure = insisting
        .learn(&black_box(&load("committed_rows")))
        .unwrap_err();
    assert_eq!(*failure.reason(), Reason::TooManyQueries(limit));
}
