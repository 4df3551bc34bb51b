//! The checks of counters and patterns, against trying every case.

use fastrand::Rng;
use ssrt_dsl::interpret::Configuration;
use ssrt_dsl::model::{RegisterSet, StateId};

use crate::{checked, kinds};

fn guard(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..if depth == 0 { 4 } else { 8 }) {
        0 => "curr == r".to_owned(),
        1..4 => {
            let sign = rng.choice(["==", "!=", "<", "<=", ">", ">="]).unwrap();
            let bound = rng.choice([0, 1, 2, 3, u64::MAX]).unwrap();
            format!("{} {sign} {bound}", rng.choice(["n", "m"]).unwrap())
        }
        4 => format!("!({})", guard(rng, depth - 1)),
        5 => format!("({} || {})", guard(rng, depth - 1), guard(rng, depth - 1)),
        _ => format!("{} && {}", guard(rng, depth - 1), guard(rng, depth - 1)),
    }
}

#[test]
fn guards_on_counters_are_decided_exactly() {
    let with_arms =
        |arms: String| format!("registers r; counters n, m; state S {{ {arms} else => {{}} }}");
    let truth_table = |guard: &str| {
        let item = checked(&with_arms(format!("_ if {guard} => {{}}")));
        let guard = &item.transducer.states[StateId::INITIAL].arms[0].guard;
        let values = [0, 1, 2, 3, 4, u64::MAX];
        let counts = values.into_iter().flat_map(|n| values.map(|m| [n, m]));
        let table =
            counts.flat_map(|counts| [0, 1].map(|r| guard.holds_counting(RegisterSet(r), &counts)));
        table.collect::<Vec<_>>()
    };
    let (mut rng, mut overlaps) = (Rng::with_seed(1), 0);
    for _ in 0..300 {
        let (a, b) = (guard(&mut rng, 2), guard(&mut rng, 2));
        let outcomes: Vec<_> = truth_table(&a).into_iter().zip(truth_table(&b)).collect();
        let text = with_arms(format!("_ if {a} => {{}} _ if {b} => {{}}"));
        if outcomes.contains(&(true, true)) {
            assert_eq!(kinds(&text), ["overlap"], "{text}");
            overlaps += 1;
        } else {
            let fits =
                [(true, false), (false, true), (false, false)].map(|one| outcomes.contains(&one));
            assert_eq!(
                checked(&text).facts[StateId::INITIAL].arm_fits,
                fits,
                "{text}"
            );
        }
    }
    assert!((50..250).contains(&overlaps), "{overlaps}");
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..if depth == 0 { 1 } else { 6 }) {
        0 => rng
            .choice(["a", "a", "b", "[ab]", ".", " ", r"\b", "$", "^"])
            .unwrap()
            .to_owned(),
        1 => format!(
            "(?:{}|{})",
            expression(rng, depth - 1),
            expression(rng, depth - 1)
        ),
        2 => format!(
            "(?:{}){}",
            expression(rng, depth - 1),
            rng.choice(["*", "+", "?", "*?", "+?"]).unwrap()
        ),
        _ => expression(rng, depth - 1) + &expression(rng, depth - 1),
    }
}

/// The length of the arm's match at each position of each short input.
fn match_lengths(pattern: &str) -> Vec<Option<usize>> {
    let transducer = checked(&format!("state S {{ {pattern} => {{}} }}")).transducer;
    let mut machine = Configuration::<u8>::new(&transducer);
    let (mut inputs, mut lengths) = (vec![Vec::new()], Vec::new());
    for _ in 0..4 {
        inputs = inputs
            .iter()
            .flat_map(|input| b"ab ".map(|byte| [input, &[byte][..]].concat()))
            .collect();
        for input in &inputs {
            let steps = (0..input.len().min(2)).map(|at| machine.step_at(&transducer, input, at));
            lengths.extend(steps.map(|step| Some(step.ok()?.length)));
        }
    }
    lengths
}

#[test]
fn no_overlap_of_patterns_is_missed_and_no_arm_that_is_taken_is_ruled_out() {
    let (mut rng, mut overlaps) = (Rng::with_seed(2), 0);
    for _ in 0..150 {
        let [a, b] = [(); 2].map(|()| format!("regex(r\"{}\")", expression(&mut rng, 2)));
        let pairs: Vec<_> = match_lengths(&a)
            .into_iter()
            .zip(match_lengths(&b))
            .collect();
        if pairs.iter().any(|(a, b)| a.is_some() && a == b) {
            assert_eq!(
                kinds(&format!("state S {{ {a} => {{}} {b} => {{}} }}")),
                ["overlap"],
                "{a} {b}"
            );
            overlaps += 1;
        }
        let item = checked(&format!("state S {{ {a} => {{}} {b} else => {{}} }}"));
        let fits = &item.facts[StateId::INITIAL].arm_fits;
        assert!(fits[0] || pairs.iter().all(|(a, _)| a.is_none()), "{a}");
        assert!(fits[1] || pairs.iter().all(|(a, b)| a >= b), "{a} {b}");
    }
    assert!(overlaps > 10, "{overlaps}");
}
