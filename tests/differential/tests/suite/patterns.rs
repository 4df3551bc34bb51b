//! Transducers with patterns, on seeded inputs that are full of matches and near misses.

use std::fs;

use fastrand::Rng;
use ssrt_differential::{ByteCode, Code, Compiled, Path};
use ssrt_dsl::automaton::Automaton;
use ssrt_dsl::model::TransducerItem;
use ssrt_dsl::plan::{Plan, Strategy};

use crate::bytes::{Output, check_whole, interpreted, with_origins_if};
use crate::oracle;

/// For the transducers that spell out in states what others have as patterns.
const PHRASES: [&[u8]; 9] = [
    b"\"a b\"",
    b"\"\\\"\\\\\"",
    b"\\\\",
    b"\"",
    b"#",
    b"\xd0\xb0\xd1\x80",
    b"\xe0\xa4\xb9",
    b"\xe0\x84\xb9",
    b"\xc3\xa9 ",
];

/// A walk through an automaton, which may stop short of a match, or dwell in a loop.
fn walk(rng: &mut Rng, automaton: &Automaton, text: &mut Vec<u8>) {
    let (mut node, dwells) = (automaton.starts[rng.usize(..5)], rng.u8(..6) == 0);
    for _ in 0..rng.choice([3, 12, 60, 200]).unwrap_or(1) {
        let edges = automaton.nodes[node].iter().enumerate();
        let onward = edges.filter_map(|(column, edge)| Some((column, edge.target?)));
        let onward: Vec<_> = onward.collect();
        let stay = onward
            .iter()
            .find(|edge| edge.1 == node)
            .filter(|_| dwells && rng.u8(..80) != 0);
        let Some(&(column, target)) = stay.or_else(|| rng.choice(&onward)) else {
            return;
        };
        let bytes: Vec<_> = (0..=u8::MAX)
            .filter(|&byte| automaton.columns.of(byte) == column)
            .collect();
        text.extend(if rng.bool() {
            rng.choice(bytes)
        } else {
            automaton.columns.example(column)
        });
        node = target;
    }
}

pub fn text(rng: &mut Rng, item: &TransducerItem, len: usize) -> Vec<u8> {
    let automata: Vec<_> = item
        .facts
        .iter()
        .filter_map(|facts| facts.automaton.as_ref())
        .collect();
    let (mut text, gaps) = (Vec::new(), rng.choice([1, 1, 4, 150]).unwrap_or(1));
    let phrases = rng.choice([1, 10, 100]).unwrap_or(1);
    while text.len() < len {
        if let Some(automaton) = rng.choice(&automata) {
            walk(rng, automaton, &mut text);
        }
        text.extend(
            rng.choice(PHRASES)
                .filter(|_| rng.u8(..phrases) == 0)
                .unwrap_or_default(),
        );
        let filler = rng
            .choice([&b"ab1 ,\n@;<x\"\r"[..], b"uvw", b"- ", b"ijkl"])
            .unwrap_or_default();
        text.extend((0..rng.usize(..gaps)).filter_map(|_| rng.choice(filler)));
    }
    text
}

/// Feeds, drains, clones and reloads at random.
fn in_pieces(
    code: &dyn ByteCode,
    mut input: &[u8],
    origins: bool,
    path: Path,
    rng: &mut Rng,
) -> Output {
    let (mut run, mut drained) = (code.start(origins), Vec::new());
    let most = rng.choice([1, 7, 200, 2000]).unwrap_or(1);
    while !input.is_empty() {
        let piece;
        (piece, input) = input.split_at(rng.usize(..=most).min(input.len()));
        run.feed(piece, path).map_err(|r| oracle::observed(&r))?;
        match rng.u8(..40) {
            0 => run = run.fork(),
            1..8 => drained.extend(run.drain(rng.usize(..400))),
            _ => {}
        }
    }
    let rest = run.finish().map_err(|r| oracle::observed(&r))?;
    Ok([drained, rest].concat())
}

fn has_kernel(machine: &Compiled) -> bool {
    let plan = Plan::of(&machine.item.transducer, &machine.item.facts);
    matches!(
        plan.strategy,
        Strategy::Table { .. } | Strategy::Inline { dense: Some(_), .. }
    ) || plan.states.iter().any(|state| state.kernel.is_some())
}

fn check(machine: &Compiled, code: &dyn ByteCode, input: &[u8], rng: &mut Rng) -> Output {
    let expected = interpreted(machine, input);
    check_whole(machine, code, input, &expected, rng);
    for (origins, path) in [
        (false, Path::Detected),
        (false, Path::Portable),
        (true, Path::Detected),
    ] {
        assert!(
            in_pieces(code, input, origins, path, rng) == with_origins_if(origins, &expected),
            "{}, {path:?}, in pieces of b\"{}\"\n{}",
            machine.name,
            input.escape_ascii(),
            machine.source
        );
    }
    expected
}

#[test]
fn compiled_patterns_agree_with_the_interpreter() {
    for machine in ssrt_differential::all()
        .iter()
        .filter(|machine| machine.has_patterns() || has_kernel(machine))
    {
        let Code::Bytes(code) = &machine.code else {
            unreachable!("only bytes have patterns and kernels");
        };
        let mut rng = Rng::with_seed(17);
        for round in 0..oracle::rounds() {
            let len =
                rng.usize(..=[10, 300, if machine.has_patterns() { 700 } else { 4000 }][round % 3]);
            let input = text(&mut rng, &machine.item, len);
            let _ = check(machine, &**code, &input, &mut rng);
        }
    }
}

#[test]
fn compiled_jobs_give_their_expected_text() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../conformance/jobs");
    let mut checked = 0;
    for machine in ssrt_differential::all() {
        let read = |extension| fs::read(format!("{folder}/{}.{extension}", machine.name));
        if let (Code::Bytes(code), Ok(input)) = (&machine.code, read("input")) {
            let output = check(&machine, &**code, &input, &mut Rng::with_seed(19));
            let output: Vec<u8> = output
                .expect(machine.name)
                .iter()
                .map(|symbol| symbol.0)
                .collect();
            assert_eq!(output, read("expected").unwrap(), "{}", machine.name);
            checked += 1;
        }
    }
    assert!(checked >= 19, "only {checked} jobs were found");
}
