//! The checks of guards on fields, against trying every assignment of values.

use std::collections::HashMap;

use fastrand::Rng;
use ssrt_dsl::compile::analyze;

use crate::source;

const OPERANDS: [&str; 3] = ["curr.n", "curr.t", "r.n"];
const DIFFERENCE: &str = "curr.n - r.n";

/// The operands, the difference, and the counter. `None` is absent.
type Values = [Option<f64>; 5];
type Meaning = Box<dyn Fn(&Values) -> bool>;

fn test(rng: &mut Rng) -> (String, Meaning) {
    let (literal, other) = (f64::from(rng.u8(1..3)), rng.usize(..3));
    let (left, right) = match rng.u8(..8) {
        0 => {
            return (
                format!("has({})", OPERANDS[other]),
                Box::new(move |values| values[other].is_some()),
            );
        }
        1 => (3, None),
        2 => (4, None),
        _ => (rng.usize(..2), rng.bool().then_some(other)),
    };
    let sign = rng.choice(["==", "!=", "<", "<=", ">", ">="]).unwrap();
    let name = [OPERANDS[0], OPERANDS[1], OPERANDS[2], DIFFERENCE, "c"][left];
    let shown = right.map_or(literal.to_string(), |right| OPERANDS[right].to_owned());
    let meaning = move |values: &Values| {
        let number = |at: usize| values[at].unwrap_or(f64::NAN);
        let (left, right) = (number(left), right.map_or(literal, number));
        match sign {
            "==" => left == right,
            "!=" => left != right,
            "<" => left < right,
            "<=" => left <= right,
            ">" => left > right,
            _ => left >= right,
        }
    };
    (format!("{name} {sign} {shown}"), Box::new(meaning))
}

fn guard(rng: &mut Rng, depth: usize) -> (String, Meaning) {
    if depth == 0 {
        return test(rng);
    }
    let ((first, a), (second, b)) = (guard(rng, depth - 1), guard(rng, depth - 1));
    match rng.u8(..6) {
        0 => (format!("!({first})"), Box::new(move |v| !a(v))),
        1 => (
            format!("({first} || {second})"),
            Box::new(move |v| a(v) || b(v)),
        ),
        2 => (first, a),
        _ => (
            format!("({first} && {second})"),
            Box::new(move |v| a(v) && b(v)),
        ),
    }
}

/// Enough for three values to lie in any order on, between and beside the literals 1 and 2.
fn assignments() -> Vec<Values> {
    let grid = || {
        (1..12)
            .map(|quarter| Some(f64::from(quarter) / 4.0))
            .chain([None])
    };
    let mut all = Vec::new();
    for (n, t) in grid().flat_map(|n| grid().map(move |t| (n, t))) {
        for (held, count) in
            grid().flat_map(|held| (0..4).map(move |count| (held, f64::from(count))))
        {
            let differences = if n.and(held).is_some() { 1..6 } else { 0..1 };
            all.extend(differences.map(|half| {
                [
                    n,
                    t,
                    held,
                    n.and(held).map(|_| f64::from(half) / 2.0),
                    Some(count),
                ]
            }));
        }
    }
    all
}

/// The values in "... when `curr.n` is 1.5 and `r.n` is absent". Those left out do not matter.
fn shown_values(message: &str) -> Values {
    let facts = message
        .split_once(" when ")
        .unwrap()
        .1
        .replace(" and ", ", ");
    let facts: HashMap<_, _> = facts
        .split(", ")
        .map(|fact| fact.split_once(" is ").unwrap())
        .collect();
    let value = |name: &str| match facts.get(&*format!("`{name}`")) {
        Some(&"absent") => None,
        Some(&"present") | None => Some(0.0),
        Some(number) => Some(number.parse().unwrap()),
    };
    let [n, t, held] = OPERANDS.map(value);
    [n, t, held, n.and(held).and(value(DIFFERENCE)), value("c")]
}

#[test]
fn overlaps_leftovers_and_proofs_are_exact_and_examples_fit() {
    let (mut rng, all) = (Rng::with_seed(12), assignments());
    let (mut overlaps, mut proofs) = (0, 0);
    for _ in 0..200 {
        let ((first, a), (second, b)) = (guard(&mut rng, 2), guard(&mut rng, 2));
        let analyze = |arms: String| {
            analyze(&source(&format!(
                "registers r; counters c; state S {{ {arms} B => {{ r = curr; }} end => [] }}"
            )))
        };
        let both = analyze(format!(
            "A if {first} => {{}} A if {second} => {{}} A else => {{}}"
        ));
        let context = format!("{first} beside {second}: {:#?}", both.diagnostics);
        assert_eq!(
            both.has_errors(),
            all.iter().any(|v| a(v) && b(v)),
            "{context}"
        );
        if both.has_errors() {
            overlaps += 1;
            if format!("{first}{second}").contains("curr") {
                let values = shown_values(&both.diagnostics[0].message);
                assert!(a(&values) && b(&values), "{context}");
            }
        } else {
            let fits = [
                all.iter().any(&a),
                all.iter().any(&b),
                all.iter().any(|v| !a(v) && !b(v)),
            ];
            assert_eq!(
                both.program.transducers[0].facts.first().unwrap().arm_fits[..3],
                fits,
                "{context}"
            );
        }
        let proves = all.iter().all(|v| !a(v) || v[2].is_some());
        assert_eq!(
            !analyze(format!("A if {first} => {{ emit [r]; }}")).has_errors(),
            proves,
            "{first}"
        );
        proofs += usize::from(proves);
    }
    assert!(
        (30..170).contains(&overlaps) && proofs > 20,
        "{overlaps} {proofs}"
    );
}
