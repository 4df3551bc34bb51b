//! The engine against the reference interpreter, on seeded random transducers.

use fastrand::Rng;
use ssrt_dsl::compile::analyze;
use ssrt_dsl::interpret::{self, Rejection};
use ssrt_theory::random::{self, Shape};

use super::*;
use crate::records::Record;

impl<C: Clone> Sink<C> for Vec<C> {
    fn write(&mut self, cells: &[C]) -> Result<()> {
        self.extend_from_slice(cells);
        Ok(())
    }
}

fn compile(source: &str) -> TransducerItem {
    let mut analysis = analyze(source);
    assert!(!analysis.has_errors(), "{source}");
    analysis.program.transducers.remove(0)
}

fn random_source(seed: u64, bytes: bool) -> String {
    let mut random = Rng::with_seed(seed);
    let shape = Shape {
        states: random.usize(1..5),
        registers: random.usize(..3),
        variables: random.usize(1..5),
        letters: 3,
        bytes,
        partial: seed.is_multiple_of(3),
    };
    random::machine(seed, shape).to_string()
}

/// Mostly short, but some long enough to make ropes of several chunks.
fn random_length(random: &mut Rng, round: usize) -> usize {
    if round == 0 { 1500 } else { random.usize(..12) }
}

fn rejection<C: Cell>(machine: &Machine<C>, at_end: bool) -> Rejection {
    Rejection {
        position: machine.position + u64::from(!at_end),
        at_end,
        state: machine.state,
    }
}

fn finish<C: Cell>(
    mut engine: Engine<'_, C>,
    mut machine: Machine<C>,
    mut output: Vec<C>,
) -> Result<Vec<C>, Rejection> {
    let accepted = engine.finish(&mut machine, &mut output).unwrap();
    accepted.then_some(output).ok_or(rejection(&machine, true))
}

/// Now and then the machine is parked, and if it is as good as new, forgotten.
fn run_steps<C: Cell>(
    item: &TransducerItem,
    input: impl IntoIterator<Item = (LetterId, ValueOf<C>)>,
) -> Result<Vec<C>, Rejection> {
    let mut engine = Engine::new(item);
    let (mut machine, mut output) = (engine.start(), Vec::new());
    for (symbol, position) in input.into_iter().zip(1..) {
        let arm = engine.choose(&machine, symbol.0, &symbol.1);
        let arm = arm.ok_or(rejection(&machine, false))?;
        engine
            .take(&mut machine, arm, symbol, position, &mut output)
            .unwrap();
        if position % 3 == 0 {
            let parked = engine.park(&mut machine);
            if engine.is_as_good_as_new(&parked) {
                machine.position = position;
            } else {
                parked.resume(&mut machine);
            }
        }
    }
    finish(engine, machine, output)
}

fn run_pieces(item: &TransducerItem, input: &[u8], size: usize) -> Result<Vec<u8>, Rejection> {
    let mut engine = Engine::new(item);
    let (mut tables, mut machine, mut output) = (engine.byte_tables(), engine.start(), Vec::new());
    for piece in input.chunks(size) {
        if engine
            .feed(&mut tables, &mut machine, piece, &mut output)
            .unwrap()
            < piece.len()
        {
            return Err(rejection(&machine, false));
        }
    }
    finish(engine, machine, output)
}

#[test]
fn words_agree_with_the_interpreter() {
    type Cells = Vec<((LetterId, Record), u64)>;
    // Records with equal keys are equal, so only their texts show that the right one was written.
    let texts = |cells: Cells| -> Vec<_> {
        let cells = cells.into_iter();
        cells
            .map(|((letter, record), origin)| (letter, record.text().to_owned(), origin))
            .collect()
    };
    let mut written = 0;
    for seed in 0..150 {
        let (source, mut random) = (random_source(seed, false), Rng::with_seed(seed));
        let item = compile(&source);
        for round in 0..12 {
            let input = (0..random_length(&mut random, round)).map(|index| {
                let record = Record::new(&index.to_string(), ["a", "b", "c"][random.usize(..3)]);
                (LetterId(random.u32(..3)), record)
            });
            let input: Vec<_> = input.collect();
            let expected = interpret::run(&item.transducer, input.clone()).map(texts);
            assert_eq!(run_steps(&item, input).map(texts), expected, "{source}");
            written += expected.map_or(0, |output| output.len());
        }
    }
    assert!(
        written > 10_000,
        "the machines wrote only {written} symbols"
    );
}

#[test]
fn bytes_agree_with_the_interpreter_in_any_pieces() {
    let mut written = 0;
    for seed in 0..150 {
        let (source, mut random) = (random_source(seed, true), Rng::with_seed(seed));
        let item = compile(&source);
        for round in 0..12 {
            let length = random_length(&mut random, round);
            let input: Vec<u8> = (0..length).map(|_| random.u8(b'a'..=b'f')).collect();
            let expected = interpret::run_bytes(&item.transducer, &input);
            let symbols = input.iter().map(|&byte| (LetterId(byte.into()), byte));
            assert_eq!(run_steps(&item, symbols), expected, "{source}");

            let expected = expected.map(|cells| cells.into_iter().map(|cell| cell.0).collect());
            let size = random.usize(1..=length + 1);
            assert_eq!(run_pieces(&item, &input, size), expected, "{source}");
            written += expected.map_or(0, |output: Vec<u8>| output.len());
        }
    }
    assert!(written > 10_000, "the machines wrote only {written} bytes");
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
    let mut engine = Engine::new(&item);
    let (mut tables, mut machine, mut output) = (engine.byte_tables(), engine.start(), Vec::new());
    engine
        .feed(&mut tables, &mut machine, b"one\ntwo", &mut output)
        .unwrap();
    assert_eq!((&output[..], machine.held()), (&b"eno\n"[..], 3));
}
