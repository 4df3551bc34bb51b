//! The engine, and with it the plan, against the reference interpreter and the regex crate.
//!
//! `SSRT_ROUNDS` multiplies the number of random sources, and `SSRT_SEED` picks other ones.

mod random;
mod regexes;
mod streaming;

use std::convert::Infallible;
use std::fs;
use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use ssrt_dsl::interpret::{self, Rejection};
use ssrt_dsl::model::{Sides, TransducerItem};
use ssrt_runtime::__private::prelude::ByteCell;

use super::{Fed, Machine};
use crate::testing::{compile, random_length, random_source, sometimes_with_branches, try_compile};

fn seeds(count: u64) -> Range<u64> {
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let first = setting("SSRT_SEED", 0) << 32;
    first..first + count * setting("SSRT_ROUNDS", 1)
}

fn unobserved(_: &[u8], _: usize) -> Result<(), Infallible> {
    Ok(())
}

fn feed<C: ByteCell>(machine: &mut Machine<'_, C>, bytes: &[u8], output: &mut Vec<C>) -> Fed {
    let fed = machine.feed(bytes, false, unobserved).unwrap();
    machine.hand_over(output).unwrap();
    fed
}

/// Uses one machine for many inputs, as planning takes longer than running.
fn run<'a, C: ByteCell>(
    machine: &mut Machine<'_, C>,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Result<Vec<C>, Rejection> {
    machine.restart();
    let mut output = Vec::new();
    let taken = (pieces.into_iter()).all(|piece| feed(machine, piece, &mut output) == Fed::Taken)
        && machine.feed(&[], true, unobserved).unwrap() == Fed::Taken;
    if taken && machine.finish(&mut output).unwrap() {
        return Ok(output);
    }
    Err(Rejection {
        position: machine.position() + u64::from(!taken),
        at_end: taken,
        state: machine.snapshot().state,
    })
}

/// Pieces of mixed sizes, some of which are long enough for vectors.
fn random_pieces<'a>(random: &mut Rng, mut input: &'a [u8]) -> Vec<&'a [u8]> {
    let mut pieces = Vec::new();
    while !input.is_empty() {
        let most = [2, 9, 300][random.usize(..3)];
        pieces.extend(input.split_off(..random.usize(..=most).min(input.len())));
    }
    pieces
}

/// Returns how many bytes the transducer wrote.
fn compare_with_interpreter(
    source: &str,
    item: &TransducerItem,
    random: &mut Rng,
    inputs: &[Vec<u8>],
) -> usize {
    let (mut plain, mut with_origins) = (Machine::<u8>::new(item), Machine::new(item));
    let mut written = 0;
    for input in inputs {
        let expected = interpret::run_bytes(&item.transducer, input);
        let bytes = expected.clone();
        let bytes = bytes.map(|cells| cells.into_iter().map(|cell| cell.0).collect::<Vec<_>>());
        let shown = input.escape_ascii();
        for pieces in [
            vec![&input[..]],
            input.chunks(1).collect(),
            random_pieces(random, input),
        ] {
            let count = pieces.len();
            let found = run(&mut plain, pieces.clone());
            assert!(found == bytes, "{source}\n\"{shown}\" in {count} pieces");
            let found = run(&mut with_origins, pieces);
            assert!(
                found == expected,
                "{source}\norigins of \"{shown}\" in {count} pieces"
            );
        }
        written += bytes.map_or(0, |bytes| bytes.len());
    }
    written
}

#[test]
fn byte_arms_agree_with_the_interpreter() {
    let mut written = 0;
    for seed in seeds(150) {
        let (source, random) = (random_source(seed, true), &mut Rng::with_seed(seed));
        let inputs = (0..12).map(|round| {
            let length = random_length(random, round);
            (0..length).map(|_| random.u8(b'a'..=b'f')).collect()
        });
        let inputs: Vec<_> = inputs.collect();
        written += compare_with_interpreter(&source, &compile(&source), random, &inputs);
    }
    assert!(written > 10_000, "the machines wrote only {written} bytes");
}

#[test]
fn patterns_agree_with_the_interpreter() {
    let (mut compiled, mut written) = (0, 0);
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let source = sometimes_with_branches(random::source(random), seed);
        // Random arms often overlap.
        let Some(item) = try_compile(&source) else {
            continue;
        };
        let inputs = [0, 3, 8, 14, 20, 300].map(|length| random::text(random, length));
        written += compare_with_interpreter(&source, &item, random, &inputs);
        compiled += 1;
    }
    println!("{compiled} sources wrote {written} bytes");
    assert!(compiled > 40 && written > 5_000);
}

/// Between them they have each kind of sweep and of storage.
#[test]
fn the_machines_of_the_repository_agree_with_the_interpreter() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = ["machines", "tests/frozen", "benches/machines"];
    let folders = folders.map(|folder| workspace.join(folder));
    let mut written = 0;
    for entry in folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap())
    {
        let source = fs::read_to_string(entry.unwrap().path()).unwrap();
        let Some(item) = try_compile(&source).filter(|item| item.transducer.sides == Sides::Bytes)
        else {
            continue;
        };
        for seed in seeds(1) {
            let random = &mut Rng::with_seed(seed);
            let inputs = [3, 40].map(|gap| {
                let marks = [
                    ",", "\n", "\"", "'", "  ", "<", "/*", "*/", "//", "error", "12",
                ];
                let stretches = (0..1500 / gap).flat_map(|_| {
                    let plain = random.usize(..2 * gap);
                    [
                        random::text(random, plain),
                        marks[random.usize(..marks.len())].into(),
                    ]
                });
                stretches.flatten().collect()
            });
            written += compare_with_interpreter(&source, &item, random, &inputs);
        }
    }
    assert!(written > 30_000, "the machines wrote only {written} bytes");
}

#[test]
fn settled_and_dead_content_is_not_stored() {
    let item = compile(
        "transducer T: bytes -> bytes {
            variables line, doomed, out;
            state Run {
                '\\n' => { out += [line, curr]; line = []; }
                else => { line = [curr, line]; doomed = [curr, doomed]; }
                end => [out, line],
            }
        }",
    );
    let (mut machine, mut output) = (Machine::<u8>::new(&item), Vec::new());
    feed(&mut machine, b"one\ntwo", &mut output);
    assert_eq!((&output[..], machine.held()), (&b"eno\n"[..], 3));
}
