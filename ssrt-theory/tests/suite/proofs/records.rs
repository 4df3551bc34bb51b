//! Equivalence with fields, order, keys and timers.

use fastrand::Rng;
use ssrt_dsl::compile::analyze;
use ssrt_dsl::interpret::records::run;
use ssrt_theory::{Difference, Error};

use super::{Answers, difference, parse};
use crate::common::seeds;
use ssrt_test_support::random_records::{self, Form, records, rows};

const CHANGES: [(&str, &str); 12] = [
    (" <= ", " < "),
    (" > ", " >= "),
    (" == ", " != "),
    (" && ", " || "),
    ("r = curr", "s = curr"),
    ("curr.a", "curr.k"),
    ("r.", "s."),
    ("c += 1", "c += 2"),
    ("=> S0", "=>"),
    ("=> S1", "=> S0"),
    ("x = []", "y = []"),
    ("after ", "after 1"),
];

/// Changes one place after the alphabet.
fn mutated(seed: u64, source: &str) -> Option<String> {
    let (mut rng, start) = (Rng::with_seed(seed), source.find("state S0")?);
    let mut mutants = (0..50).filter_map(|_| {
        let (old, new) = CHANGES[rng.u32(..CHANGES.len() as u32) as usize];
        let places = Vec::from_iter(source[start..].match_indices(old));
        let at = start
            + places
                .get(rng.u32(..places.len().max(1) as u32) as usize)?
                .0;
        Some([&source[..at], new, &source[at + old.len()..]].concat())
    });
    mutants.find(|mutant| !analyze(mutant).has_errors())
}

#[test]
fn mutants_agree_with_brute_force() {
    let mut answers = Answers::default();
    for seed in seeds(16) {
        let form = [Form::Json, Form::Csv, Form::Rust, Form::Lines][seed as usize % 4];
        let source = random_records::source(seed, form);
        let original = parse(&source);
        let renamed = source
            .replace("registers r, s", "registers s, r")
            .replace("variables x, y", "variables y, x");
        assert_eq!(
            difference(&original, &parse(&renamed), true),
            Ok(None),
            "{source}"
        );
        let Some(mutant) = mutated(seed, &source) else {
            continue;
        };
        let machines = [original, parse(&mutant)];
        let answer = difference(&machines[0], &machines[1], true);
        if !answers.count(&answer, || format!("{source}\n{mutant}")) {
            continue;
        }
        for rows in (0..100).map(rows) {
            let [first, second] = machines
                .each_ref()
                .map(|machine| run(machine.model(), &records(machine.model(), &rows, form)).ok());
            assert_eq!(first, second, "{rows:?}\n{source}\n{mutant}");
        }
    }
    println!("{answers:?}");
    assert!(
        answers.yes > 0 && answers.no > 2 * answers.unknown,
        "{answers:?}"
    );
}

/// Compares two sources that differ in what stands for `HOLE`.
fn compare(source: &str, first: &str, second: &str) -> Result<Option<Difference>, Error> {
    let [first, second] = [first, second].map(|text| parse(&source.replace("HOLE", text)));
    difference(&first, &second, true)
}

const DIFFER: Result<Option<Difference>, Error> = Ok(Some(Difference::Symbols));

#[test]
fn order_and_absence_are_exact() {
    let source = r#"alphabet Row from json { fields n: number; A }
        transducer T: Row -> bytes {
            registers best;
            state S { A if has(curr.n) => U { best = curr; } else => {} end => [] }
            state U { A if HOLE => { emit [curr.name, "\n"]; best = curr; } else => {} end => [] }
        }"#;
    let greater = "curr.n > best.n";
    assert_eq!(
        compare(source, greater, "curr.n >= best.n && curr.n != best.n"),
        Ok(None)
    );
    assert_eq!(
        compare(source, greater, "has(curr.n) && !(curr.n <= best.n)"),
        Ok(None)
    );
    assert_eq!(compare(source, greater, "!(curr.n <= best.n)"), DIFFER);
    assert_eq!(compare(source, "curr.n > 5", "curr.n >= 6"), DIFFER);
}

#[test]
fn rust_integers_have_no_fractions_and_no_nan() {
    let source = "alphabet E for Sale { A }
        transducer T: E -> E { state S { A if HOLE => { emit [curr]; } else => {} end => [] } }";
    assert_eq!(
        compare(source, "curr.count > 5", "!(curr.count < 6)"),
        Ok(None)
    );
    assert_eq!(
        compare(source, "curr.price > 5.0", "!(curr.price <= 5.0)"),
        DIFFER
    );
}

#[test]
fn equal_texts_may_stand_for_each_other_but_not_equal_numbers() {
    let source = r#"alphabet Row from csv { fields n: number; A }
        transducer T: Row -> bytes {
            registers r;
            state S { A => U { r = curr; } end => [] }
            state U { A if curr.a == r.a && curr.n == r.n && curr.b == "x" => { emit [HOLE]; } else => {} end => [] }
        }"#;
    assert_eq!(
        compare(source, "curr.a, Upper(curr.b)", "r.a, \"X\""),
        Ok(None)
    );
    assert_eq!(compare(source, "curr.n", "r.n"), DIFFER);
    assert_eq!(compare(source, "curr.a", "Json(curr.a)"), DIFFER);
}

const BAN: &str = r#"alphabet Line from lines {
        extract curr ~ regex(r"^(?<at>.{15}) \S+ sshd\[\d+\]: (?<message>.*)");
        fields at: time("%b %e %H:%M:%S");
        Failure if curr.message ~ regex(r"^Failed password for .* from (?<ip>\S+)"),
        Other,
    }
    transducer T: Line -> bytes {
        key ip; clock at; registers first; counters failures;
        state Quiet { Failure => Counting { first = curr; failures = 1; } }
        state Counting {
            Failure if failures < 4 => { failures += 1; }
            Failure else => Banned { emit [curr.ip, " since ", first.at, "\n"]; }
            after 1m => Quiet,
        }
        state Banned { after 10m => Quiet }
        state _ { else => {} end => [] }
    }"#;

#[test]
fn keys_and_timers() {
    let change = |old: &str, new: &str| compare(&BAN.replace(old, "HOLE"), old, new);
    assert_eq!(change("failures < 4", "failures <= 3"), Ok(None));
    assert_eq!(change("after 1m", "after 60s"), Ok(None));
    assert_eq!(change("[curr.ip", "[first.ip"), Ok(None));
    assert_eq!(change("failures < 4", "failures < 5"), DIFFER);
    assert_eq!(change("after 1m", "after 2m"), DIFFER);
    assert_eq!(change("after 10m", "after 9m"), DIFFER);
    assert_eq!(change("4 => {", "4 => Counting {"), DIFFER);
    assert!(matches!(
        change("key ip", "key message"),
        Err(Error::Unknown(_))
    ));
}

#[test]
fn a_witness_can_need_a_search_to_fail() {
    let source = r#"alphabet Line from lines { First if curr ~ regex("^[^ ]"), More }
        transducer T: Line -> bytes { state S { More => { emit [HOLE]; } else => {} end => [] } }"#;
    assert_eq!(compare(source, "curr", "curr, curr"), DIFFER);
}

#[test]
fn with_keys_it_matters_what_is_held_back() {
    let source = "alphabet Row from json { A } transducer T: Row -> bytes {
        key k; variables x; state S { A => { HOLE [curr.a]; } end => [x, \";\"] } }";
    assert_eq!(compare(source, "emit", "x +="), DIFFER);
}

#[test]
fn times_without_a_date_are_placed_as_in_a_run() {
    let source = r#"alphabet Row from csv { fields a: time("%R"), b: time("%R"); Row }
        transducer T: Row -> bytes { state S { Row if HOLE => { emit ["x"]; } else => {} end => [] } }"#;
    assert_eq!(
        compare(source, "curr.a > curr.b", "curr.b < curr.a"),
        Ok(None)
    );
    assert_eq!(
        compare(source, "curr.a > curr.b", "curr.a >= curr.b"),
        DIFFER
    );
    // The difference leans `a` to the later side, which shows when it is 13 hours after `b`.
    let leaning = "curr.a > curr.b && (curr.a - curr.b > 1h || !(curr.a - curr.b > 1h))";
    assert!(matches!(
        compare(source, "curr.a > curr.b", leaning),
        Err(Error::Unknown(_))
    ));
}

/// The workspace lends regex-automata the feature for these, so this must also run in this crate alone.
#[test]
fn word_boundaries_have_witnesses() {
    let source = r#"alphabet Line from lines { Hit if curr ~ regex(r"\berror\b"), Other }
        transducer T: Line -> bytes { state S { Hit => { emit [HOLE]; } Other => {} end => [] } }"#;
    assert_eq!(compare(source, r#""a""#, r#""b""#), DIFFER);
}
