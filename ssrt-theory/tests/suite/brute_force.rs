//! The exact procedures beside the literal definitions, on seeded random machines.

use crate::common::{byte_words, seeds, shape, words};
use ssrt_theory::random::{machine, mutation, padded, shuffled};
use ssrt_theory::{
    DataWord, Factored, Influence, Part, Search, Ssrt, Symbol, Transduction, Value, by_freshness,
    is_safe_replacement, replace,
};

/// Checks one pair, and tells whether it is equivalent.
fn agree(first: &Ssrt, second: &Ssrt, inputs: &[DataWord]) -> bool {
    let by_force = inputs
        .iter()
        .find(|input| first.apply(input) != second.apply(input));
    let Some(found) = Search::new().distinguish(first, second).unwrap() else {
        assert_eq!(by_force, None, "{first}\n{second}");
        return true;
    };
    let outputs = [first, second].map(|machine| machine.apply(&found.input));
    assert_ne!(outputs[0], outputs[1], "{first}\n{second}\n{found}");
    assert_eq!(outputs, found.outputs);
    assert!(
        by_force.is_none_or(|input| input.len() >= found.input.len()),
        "{first}\n{second}\n{found}"
    );
    false
}

fn check_equivalence(bytes: bool, count: u64) {
    let inputs = |letters| {
        if bytes {
            byte_words("abcdz", 3)
        } else {
            words(letters, 0, 6 - letters)
        }
    };
    let inputs = [inputs(1), inputs(2)];
    let mut equivalent = 0;
    for seed in seeds(count) {
        let shape = shape(seed, bytes);
        let original = machine(seed, shape);
        let changed = shuffled(seed, &padded(seed, &mutation(seed, &original)), 2);
        equivalent += usize::from(agree(&original, &changed, &inputs[shape.letters - 1]));
    }
    let share = 100 * equivalent / seeds(count).count();
    assert!(
        (10..90).contains(&share),
        "both answers should be common: {share}%"
    );
}

#[test]
fn equivalence_of_mutants() {
    check_equivalence(false, 400);
}

#[test]
fn equivalence_of_byte_mutants() {
    check_equivalence(true, 300);
}

#[test]
fn disguises_are_equivalent_for_keyed_values_too() {
    for seed in seeds(60) {
        let original = machine(seed, shape(seed, seed % 2 == 1));
        let disguised = shuffled(seed, &padded(seed, &original), 2);
        assert_eq!(
            Search::new().distinguish_keyed(&original, &disguised),
            Ok(None),
            "{original}"
        );
    }
}

fn hiding(part: Part, f: &Ssrt, left: &[Symbol], right: &[Symbol]) -> Option<Factored> {
    Some(f.factor(left, right)?.hide(part))
}

fn is_memorable(f: &Ssrt, u: &[Symbol], (d, e): (Value, Value), v: &[Symbol]) -> bool {
    is_safe_replacement(u, d, e)
        && hiding(Part::Left, f, &replace(u, d, e), v) != hiding(Part::Left, f, u, v)
}

fn is_vulnerable(
    f: &Ssrt,
    u: &[Symbol],
    (d, e): (Value, Value),
    (middle, v): (&[Symbol], &[Symbol]),
) -> bool {
    let left = [u, middle].concat();
    middle.iter().all(|symbol| symbol.value != d)
        && v.iter().any(|symbol| symbol.value == d)
        && is_safe_replacement(&[&left, v].concat(), d, e)
        && hiding(Part::Right, f, &left, &replace(v, d, e)) != hiding(Part::Right, f, &left, v)
}

/// Checks each value of `u`, and counts those that are memorable, vulnerable and neither.
fn check_prefix(
    f: &Ssrt,
    u: &[Symbol],
    suffixes: &[DataWord],
    replacements: impl Fn(Value) -> Vec<Value>,
) -> [usize; 3] {
    let influences = Search::new().influencing(f, u).unwrap();
    let mut counts = [0; 3];
    for d in by_freshness(u) {
        let context = || format!("{f}\n{d:?} in {}", f.input().show_word(u));
        let influence = influences.iter().find(|influence| influence.value == d);
        let memorable = influence.and_then(|influence: &Influence| influence.memorable.as_ref());
        let vulnerable = influence.and_then(|influence| influence.vulnerable.as_ref());
        let mut attempts = suffixes
            .iter()
            .flat_map(|v| replacements(d).into_iter().map(move |e| (v, (d, e))));
        match memorable {
            Some(proof) => assert!(
                is_memorable(f, u, (d, proof.replacement), &proof.suffix),
                "{}",
                context()
            ),
            None => assert!(
                !attempts
                    .clone()
                    .any(|(v, swap)| is_memorable(f, u, swap, v)),
                "{}",
                context()
            ),
        }
        let any_cut = |(v, swap): (&DataWord, _)| {
            (0..v.len()).any(|cut| is_vulnerable(f, u, swap, v.split_at(cut)))
        };
        match vulnerable {
            Some(proof) => assert!(
                is_vulnerable(f, u, (d, proof.replacement), (&proof.middle, &proof.suffix)),
                "{}",
                context()
            ),
            None => assert!(!attempts.any(any_cut), "{}", context()),
        }
        counts[0] += usize::from(memorable.is_some());
        counts[1] += usize::from(vulnerable.is_some());
        counts[2] += usize::from(influence.is_none());
    }
    counts
}

fn assert_each_answer_is_common(counts: impl Iterator<Item = [usize; 3]>) {
    let totals = counts.fold([0; 3], |sum, counts| [0, 1, 2].map(|i| sum[i] + counts[i]));
    assert!(totals.iter().all(|&total| total >= 10), "{totals:?}");
}

#[test]
fn influence() {
    let tables = [1, 2].map(|letters| (words(letters, 0, 3), words(letters, 4, 3)));
    assert_each_answer_is_common(seeds(100).map(|seed| {
        let shape = shape(seed, false);
        let (prefixes, suffixes) = &tables[shape.letters - 1];
        let prefix = &prefixes[seed as usize * 17 % prefixes.len()];
        check_prefix(&machine(seed, shape), prefix, suffixes, |_| vec![Value(4)])
    }));
}

#[test]
fn influence_of_bytes() {
    // The patterns are `a..=b` and the rest, and `a`, `b` and `z` are constants.
    let (prefixes, suffixes) = (byte_words("acz", 3), byte_words("abcdz", 3));
    let replacements = |d: Value| {
        let class = if d.0 == b'a'.into() { "b" } else { "cdz" };
        class.bytes().map(|byte| Value(byte.into())).collect()
    };
    assert_each_answer_is_common(seeds(100).map(|seed| {
        let prefix = &prefixes[seed as usize * 17 % prefixes.len()];
        check_prefix(
            &machine(seed, shape(seed, true)),
            prefix,
            &suffixes,
            replacements,
        )
    }));
}
